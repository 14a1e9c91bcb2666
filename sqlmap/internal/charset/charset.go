// Package charset converts between UTF-8 and the encodings that a client of the
// server can ask for. It replaces no character unless it is told to.
package charset

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Charset is UTF8, or an encoding with one byte for each character that agrees with ASCII.
type Charset struct {
	Name  string // as PostgreSQL spells it
	table *charmap.Charmap
}

// UTF8 converts nothing, and checks nothing.
var UTF8 = &Charset{Name: "UTF8"}

var (
	latin1  = &Charset{"LATIN1", charmap.ISO8859_1}
	latin9  = &Charset{"LATIN9", charmap.ISO8859_15}
	win1252 = &Charset{"WIN1252", charmap.Windows1252}

	byName = map[string]*Charset{
		"utf8": UTF8, "unicode": UTF8,
		"sqlascii": UTF8, // asks for no conversion
		"latin1":   latin1, "iso88591": latin1,
		"latin9": latin9, "iso885915": latin9,
		"win1252": win1252, "windows1252": win1252,
	}
	punctuation = strings.NewReplacer("-", "", "_", "", "'", "", " ", "")
)

// Names lists the encodings for a message.
const Names = "UTF8, LATIN1, LATIN9 or WIN1252"

// Lookup returns the encoding with a name, whatever its case and punctuation, or nil.
func Lookup(name string) *Charset { return byName[strings.ToLower(punctuation.Replace(name))] }

// Decode returns text in UTF-8, perhaps in the same bytes. With an error it returns
// what comes before the fault.
func (c *Charset) Decode(text []byte) ([]byte, error) {
	if c.table == nil {
		return text, nil
	}
	decoded := make([]byte, 0, len(text))
	for _, b := range text {
		r := c.table.DecodeByte(b)
		if r == utf8.RuneError {
			return decoded, sqlerr.New(sqlerr.UntranslatableCharacter, "the byte 0x%02X is no character in %s", b, c.Name)
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return decoded, nil
}

// DecodeString is Decode for a string.
func (c *Charset) DecodeString(text string) (string, error) {
	if c.table == nil {
		return text, nil
	}
	decoded, err := c.Decode([]byte(text))
	return string(decoded), err
}

// Encode converts text from UTF-8 in place, and returns the part that it fills.
func (c *Charset) Encode(text []byte) ([]byte, error) {
	if c.table == nil {
		return text, nil
	}
	encoded := text[:0]
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		b, exists := c.table.EncodeRune(r)
		if !exists {
			return nil, sqlerr.New(sqlerr.UntranslatableCharacter, "the character %U does not exist in %s", r, c.Name).
				WithHint("use the encoding UTF8")
		}
		encoded, text = append(encoded, b), text[size:]
	}
	return encoded, nil
}

// Approximate converts a message or a label from UTF-8, with ? for what the encoding lacks.
func (c *Charset) Approximate(text string) string {
	if c.table == nil {
		return text
	}
	encoded := make([]byte, 0, len(text))
	for _, r := range text {
		b, exists := c.table.EncodeRune(r)
		if !exists {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	return string(encoded)
}
