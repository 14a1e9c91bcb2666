package codepage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxTableSize limits the file of a table, in bytes.
const maxTableSize = 16 << 20

// Open returns the built-in page of the given name or, if there is none, the
// page whose table is in the file of that name. The name must come from the
// user who runs the program.
func Open(name string) (*Page, error) {
	p, unknown := Lookup(name)
	if unknown == nil {
		return p, nil
	}
	file, err := os.Open(name)
	switch {
	case errors.Is(err, os.ErrNotExist) && !strings.ContainsAny(name, `/\.`):
		return nil, fmt.Errorf("%w, or the path of a table", unknown)
	case err != nil:
		return nil, fmt.Errorf("the table of the encoding cannot be read: %w", err)
	}
	defer func() { _ = file.Close() }() // it was only read
	table, err := io.ReadAll(io.LimitReader(file, maxTableSize+1))
	if err == nil {
		p, err = parseTable(name, table)
	}
	if err != nil {
		return nil, fmt.Errorf("code page %s: %w", name, err)
	}
	return p, nil
}

// parseTable makes a page of a user's table, which is text or 256 bytes.
func parseTable(name string, table []byte) (*Page, error) {
	var mappings []mapping
	var err error
	switch {
	case len(table) > maxTableSize:
		return nil, fmt.Errorf("the table is longer than the limit of %d bytes", maxTableSize)
	case len(table) == 256 && bytes.IndexByte(table, 0) >= 0:
		for b, latin1 := range table {
			mappings = append(mappings, mapping{code: code(b), character: rune(latin1)})
		}
	default:
		if mappings, err = parseLines(plainText(table)); err != nil {
			return nil, err
		}
	}
	p := newPage(name, mappings)
	if blank := p.Blank(); p.runes[blank] != ' ' {
		return nil, errors.New(`neither X'40' nor X'20' is the blank; a table of changes starts with a line such as "base cp037"`)
	}
	return p, nil
}

// plainText returns a table's text with line feeds, and without a byte-order
// mark or the zeros of UTF-16. Only comments have more than ASCII.
func plainText(table []byte) string {
	text := strings.NewReplacer("\x00", "", "\x1a", "").Replace(string(table))
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		text = strings.TrimPrefix(text, mark)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
}

func parseLines(text string) (mappings []mapping, err error) {
	lineOf := map[code]int{}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		words := strings.FieldsFunc(strings.ToLower(line), func(r rune) bool { return strings.ContainsRune(" \t,;=", r) })
		switch {
		case len(words) == 0:
		case words[0] == "base" && len(words) == 2 && len(mappings) == 0:
			mappings, err = builtinMappings(words[1])
		default:
			var m mapping
			if m, err = parseLine(words); err == nil && lineOf[m.code] != 0 {
				err = fmt.Errorf("line %d has given X'%02X' a character already", lineOf[m.code], m.code)
			}
			mappings, lineOf[m.code] = append(mappings, m), i+1
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	return withSecondaries(mappings), nil
}

// parseLine reads a code and its character. Without one, it gets its stand-in.
func parseLine(words []string) (mapping, error) {
	number := func(word string, bits int, prefixes ...string) (uint64, error) {
		for _, prefix := range prefixes {
			word = strings.TrimPrefix(word, prefix)
		}
		return strconv.ParseUint(strings.Trim(word, "'"), 16, bits)
	}
	wrong := fmt.Errorf(`%.60q is not a code and its character, such as "C1 U+0041"`, strings.Join(words, " "))
	c, err := number(words[0], 16, "0x", "x")
	if err != nil || len(words) > 2 {
		return mapping{}, wrong
	}
	if c > uint64(maxByte) && (c>>8 < 0x40 || c&0xFF < 0x40) {
		return mapping{}, fmt.Errorf("X'%04X' is no double-byte code, since each of its bytes must be X'40' or more", c)
	}
	if len(words) == 1 {
		return mapping{code: code(c), character: standIn(code(c))}, nil
	}
	r, err := number(words[1], 31, "0x", "u+")
	if err != nil || !utf8.ValidRune(rune(r)) {
		return mapping{}, wrong
	}
	return mapping{code: code(c), character: rune(r)}, nil
}

// withSecondaries moves the secondary mappings to the front as primary ones, so
// that each counts if the user has given the primary code another character.
func withSecondaries(mappings []mapping) []mapping {
	var front []mapping
	for _, m := range mappings {
		if m.secondary {
			m.secondary = false
			front = append(front, m)
		}
	}
	return slices.Concat(front, mappings)
}
