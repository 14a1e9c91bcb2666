// Package copyformat reads and writes the text, CSV and binary formats of
// PostgreSQL's COPY. A row is a list of cells, of which nil is NULL.
package copyformat

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

const (
	signature = "PGCOPY\n\xff\r\n\x00"
	endMarker = `\.`
	// The letters after a backslash in the text format, and what they stand for.
	escapeLetters = "bfnrtv"
	escapedBytes  = "\b\f\n\r\t\v"
)

// Format is the options of one COPY.
type Format struct {
	Binary bool
	// Charset is that of the option ENCODING, or nil. Converting is the caller's job.
	Charset *charset.Charset

	csv, header              bool
	delimiter, quote, escape byte
	null                     []byte
	// The options that are about some columns, and for each of those the positions that it names.
	forceOptions                        []syntax.Option
	forceQuote, forceNull, forceNotNull []int
}

// New reads the options of a COPY statement.
func New(options []syntax.Option) (*Format, error) {
	f := &Format{delimiter: '\t', quote: '"', null: []byte(`\N`)}
	if at := slices.IndexFunc(options, func(o syntax.Option) bool { return o.Name == "format" }); at >= 0 {
		name := strings.ToLower(strings.Join(options[at].Values, ""))
		f.Binary, f.csv = name == "binary", name == "csv"
		if f.csv {
			f.delimiter, f.null = ',', []byte{}
		} else if !f.Binary && name != "text" {
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, "the formats of COPY are text, csv and binary, not %s", name).At(options[at].Pos())
		}
	}
	for _, o := range options {
		if f.csv && f.forced(o.Name) != nil && len(o.Values) > 0 {
			f.forceOptions = append(f.forceOptions, o)
		} else if !f.set(o.Name, strings.Join(o.Values, "")) {
			return nil, sqlerr.New(sqlerr.FeatureNotSupported, "COPY cannot have the option %s %s in this format", o.Name, strings.Join(o.Values, " ")).At(o.Pos())
		}
	}
	if f.escape == 0 {
		f.escape = f.quote
	}
	return f, nil
}

// forced returns the list of columns that an option fills, or nil.
func (f *Format) forced(option string) *[]int {
	return map[string]*[]int{"force_quote": &f.forceQuote, "force_null": &f.forceNull, "force_not_null": &f.forceNotNull}[option]
}

// SetColumns gives the names of the columns, which are read or else written, to the options that need them.
func (f *Format) SetColumns(names []string, reading bool) error {
	for _, o := range f.forceOptions {
		if reading == (o.Name == "force_quote") {
			return sqlerr.New(sqlerr.FeatureNotSupported, "the option %s is for the other direction of COPY", o.Name).At(o.Pos())
		}
		all := slices.Equal(o.Values, []string{"*"})
		for _, name := range o.Values {
			if !all && !slices.Contains(names, name) {
				return sqlerr.New(sqlerr.InvalidColumnReference, "the option %s names %s, which is no column of the COPY", o.Name, name).At(o.Pos())
			}
		}
		for i, name := range names {
			if list := f.forced(o.Name); all || slices.Contains(o.Values, name) {
				*list = append(*list, i)
			}
		}
	}
	return nil
}

func (f *Format) set(name, value string) (ok bool) {
	character := map[string]*byte{"delimiter": &f.delimiter, "quote": &f.quote, "escape": &f.escape}[name]
	switch lower := strings.ToLower(value); {
	case name == "format" || name == "freeze":
		return true
	case name == "encoding":
		f.Charset = charset.Lookup(value)
		return f.Charset != nil
	case f.Binary:
		return false
	case name == "null":
		f.null = []byte(value)
		return true
	case name == "header":
		f.header = slices.Contains([]string{"", "true", "on", "1"}, lower)
		return f.header || slices.Contains([]string{"false", "off", "0"}, lower)
	case character == nil || len(value) != 1 || value == "\n" || value == "\r":
		return false
	}
	*character = value[0]
	return f.csv || name == "delimiter" && value != `\`
}

// AppendStart appends what comes before the rows, given the names of the columns.
func (f *Format) AppendStart(dst []byte, names [][]byte) []byte {
	if f.Binary {
		return append(append(dst, signature...), make([]byte, 8)...)
	} else if f.header {
		plain := *f
		plain.forceQuote = nil
		return plain.AppendRow(dst, names)
	}
	return dst
}

// AppendEnd appends what comes after the rows.
func (f *Format) AppendEnd(dst []byte) []byte {
	if f.Binary {
		return append(dst, 0xFF, 0xFF)
	}
	return dst
}

// AppendRow appends a row.
func (f *Format) AppendRow(dst []byte, cells [][]byte) []byte {
	if f.Binary {
		dst = binary.BigEndian.AppendUint16(dst, uint16(len(cells)))
		for _, cell := range cells {
			if cell == nil {
				dst = append(dst, 0xFF, 0xFF, 0xFF, 0xFF)
			} else {
				dst = append(binary.BigEndian.AppendUint32(dst, uint32(len(cell))), cell...)
			}
		}
		return dst
	}
	for i, cell := range cells {
		if i > 0 {
			dst = append(dst, f.delimiter)
		}
		switch {
		case cell == nil:
			dst = append(dst, f.null...)
		case f.csv:
			dst = f.appendCSV(dst, cell, slices.Contains(f.forceQuote, i))
		default:
			dst = f.appendText(dst, cell)
		}
	}
	return append(dst, '\n')
}

func (f *Format) appendText(dst, cell []byte) []byte {
	for _, c := range cell {
		if at := strings.IndexByte(escapedBytes, c); at >= 0 {
			dst = append(dst, '\\', escapeLetters[at])
		} else if c == '\\' || c == f.delimiter {
			dst = append(dst, '\\', c)
		} else {
			dst = append(dst, c)
		}
	}
	return dst
}

func (f *Format) appendCSV(dst, cell []byte, quoted bool) []byte {
	special := func(c byte) bool { return c == f.delimiter || c == f.quote || c == '\n' || c == '\r' }
	if !quoted && !slices.ContainsFunc(cell, special) && !bytes.Equal(cell, f.null) && string(cell) != endMarker {
		return append(dst, cell...)
	}
	dst = append(dst, f.quote)
	for _, c := range cell {
		if c == f.quote || c == f.escape {
			dst = append(dst, f.escape)
		}
		dst = append(dst, c)
	}
	return append(dst, f.quote)
}
