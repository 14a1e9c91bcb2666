package document

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// MaxBinaryNumber is the length of the longest B field that is written as a
// number. Longer ones are written as hexadecimal digits after 0x.
const MaxBinaryNumber = 8

// Hex returns the bytes of a node written as 0x1F, \x1F or X'1F'.
func (n *Node) Hex() ([]byte, bool) {
	text := bytes.ToLower(n.trimmed())
	for _, form := range [][2]string{{"0x", ""}, {`\x`, ""}, {"x'", "'"}} {
		digits, starts := bytes.CutPrefix(text, []byte(form[0]))
		digits, ends := bytes.CutSuffix(digits, []byte(form[1]))
		if starts && ends {
			return decodeHex(digits)
		}
	}
	return nil, false
}

func decodeHex(digits []byte) ([]byte, bool) {
	data, err := hex.DecodeString("0"[:len(digits)%2] + string(digits))
	return data, err == nil
}

// BinaryColumn is a B field or BINARY column, and what its values have shown of
// their spelling.
//
// Bare digits are decimal. But SQL prints a BINARY value in hexadecimal, with
// all its leading zeros, so a column in which values have just that width and a
// letter or a leading zero is hexadecimal. What stays open is judged at the end.
type BinaryColumn struct {
	name  string
	width int // in hexadecimal digits
	inSQL bool

	letters, zeros bool // what has shown hexadecimal
	narrow         bool // a value has shown that the column is not padded
	// The first values with two meanings that were read one way and the other.
	asDecimal, asHex *stream.Fault
}

// BinaryColumn returns the column of a name, whose values have size bytes. In
// SQL, hexadecimal needs less proof.
func (s *Scalars) BinaryColumn(name string, size int, inSQL bool) *BinaryColumn {
	at := slices.IndexFunc(s.binaries, func(c *BinaryColumn) bool { return c.name == name })
	if at >= 0 {
		return s.binaries[at]
	}
	c := &BinaryColumn{name: name, width: 2 * size, inSQL: inSQL}
	s.binaries = append(s.binaries, c)
	return c
}

// Hexadecimal returns the bytes of a node of a column, or reports that it is to
// be read as a number.
func (s *Scalars) Hexadecimal(n *Node, c *BinaryColumn) (data []byte, isHex bool) {
	text := n.trimmed()
	switch data, marked := n.Hex(); {
	case marked:
		return data, true
	case s.options.Binary == format.Hexadecimal:
		return decodeHex(text)
	case s.options.Binary == format.Decimal || n.Kind == Number:
		return nil, false
	}
	data, isHex = decodeHex(text)
	full, digits := len(text) == c.width, spelling.IsInteger(text)
	if !isHex || !digits && !full && !c.inSQL {
		return nil, false
	}
	c.letters = c.letters || !digits
	c.zeros = c.zeros || full && text[0] == '0'
	c.narrow = c.narrow || !full
	isHex = c.letters || c.zeros && full
	if digits && len(bytes.TrimLeft(text, "0")) > 1 {
		first := &c.asDecimal
		if isHex {
			first = &c.asHex
		}
		s.remember(first, n, ambiguousDigits)
	}
	return data, isHex
}

func ambiguousDigits(text []byte) error {
	return fmt.Errorf("%s is ambiguous: the digits of this column may be decimal or hexadecimal; say which with --binary decimal or --binary hex", spelling.Quote(text))
}

// doubt returns a value that may have been misread, or nil.
func (c *BinaryColumn) doubt() *stream.Fault {
	switch {
	case c.asDecimal != nil && (c.letters || c.asHex != nil):
		return c.asDecimal
	case c.asHex != nil && (!c.inSQL && (!c.letters || c.narrow) || !c.letters && c.narrow):
		return c.asHex
	}
	return nil
}

// Warnings names the columns whose digits might have been meant the other way.
func (s *Scalars) Warnings() (warnings []string) {
	for _, c := range s.binaries {
		switch {
		case c.asHex != nil && !c.letters:
			warnings = append(warnings, fmt.Sprintf("%s was read as hexadecimal, since its values are padded as SQL prints them; if they are decimal, give --binary decimal", c.name))
		case c.asDecimal != nil && !c.narrow && (c.inSQL || c.zeros):
			warnings = append(warnings, fmt.Sprintf("%s was read as decimal; if its values are hexadecimal, as SQL prints them, give --binary hex", c.name))
		}
	}
	return warnings
}

// escapedBytes starts a CSV cell that holds, in hexadecimal, bytes which are not
// UTF-8. Only fields with option NV have such cells.
const escapedBytes = `\x`

// AppendEscaped appends the cell for bytes that are not UTF-8.
func AppendEscaped(dst, data []byte) []byte {
	return hex.AppendEncode(append(dst, escapedBytes...), data)
}

// Unescape returns the bytes that a cell stands for, if it is one of [AppendEscaped].
func Unescape(cell []byte) ([]byte, bool) {
	digits, marked := bytes.CutPrefix(cell, []byte(escapedBytes))
	if !marked {
		return nil, false
	}
	data, err := hex.AppendDecode(nil, digits)
	return data, err == nil && !utf8.Valid(data)
}
