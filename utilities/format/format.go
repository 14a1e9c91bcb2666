// Package format names the file formats that records are loaded from and
// unloaded to, and holds their options. The zero value of every option is its
// default.
//
// docs/formats.md describes the formats. In the options, an ISN is a record's
// internal sequence number, MU stands for a multiple-value field, and PE for a
// periodic group.
package format

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Name is a file format.
type Name string

// The formats.
const (
	Raw   Name = "raw"   // decompressed Adabas records, as ADADCU writes them
	JSON  Name = "json"  // an array of objects
	JSONL Name = "jsonl" // one object on each line
	YAML  Name = "yaml"  // a sequence of mappings
	CSV   Name = "csv"   // one row for each record
)

// Names lists the formats.
func Names() []Name { return []Name{Raw, JSON, JSONL, YAML, CSV} }

var extensions = map[string]Name{
	".raw": Raw, ".dat": Raw, ".bin": Raw, ".json": JSON, ".jsonl": JSONL, ".ndjson": JSONL,
	".yaml": YAML, ".yml": YAML, ".csv": CSV, ".tsv": CSV,
}

// Options are the settings of all formats.
type Options struct {
	// Format, if empty, is raw when a raw option is set, and otherwise follows
	// from the file's extension or content.
	Format Name
	// Encoding is that of the A fields of raw records, where the default is
	// utf-8, or of a whole text file, where it is detected.
	Encoding string
	Raw      RawOptions
	Text     TextOptions
	Values   ValueOptions
}

// FormatOf returns the format that the options or else the extension of a path
// stand for, or "" if neither tells.
func (o Options) FormatOf(path string) Name {
	switch {
	case o.Format != "":
		return o.Format
	case o.Raw != RawOptions{}:
		return Raw
	}
	return extensions[filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))]
}

// Check reports the first option with a value that it cannot have, or that the
// format has no use for.
func (o Options) Check() error {
	for _, err := range []error{
		oneOf("format", o.Format, Names()...),
		oneOf("record structure", o.Raw.Structure, Structures()...),
		oneOf("byte order", o.Raw.ByteOrder, LittleEndian, BigEndian),
		oneOf("count width", o.Raw.CountBytes, 1, 2, 4),
		oneOf("floating-point format", o.Raw.Floats, IEEE, IBM),
		oneOf("wide encoding", o.Raw.WideEncoding, UTF8, UTF16),
		oneOf("decimal mark", o.Text.Decimal, DecimalPoint, DecimalComma),
		oneOf("date order", o.Text.DateOrder, DayFirst, MonthFirst),
		oneOf("spelling of binary values", o.Text.Binary, Decimal, Hexadecimal),
		oneOf("header setting", o.Text.Header, WithHeader, NoHeader),
		o.Raw.checkSizes(),
		o.Text.checkDelimiter(),
		o.Values.Check(),
		o.checkUse(),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func (o Options) checkUse() error {
	csvOnly := o.Text
	csvOnly.Decimal, csvOnly.DateOrder, csvOnly.Binary = "", "", ""
	switch name := o.FormatOf(""); {
	case name == "":
	case name != Raw && o.Raw != RawOptions{}:
		return fmt.Errorf("the flags for raw records do not apply to format %s", name)
	case name == Raw && o.Text != TextOptions{}:
		return errors.New("the flags for text files do not apply to format raw")
	case name != CSV && csvOnly != TextOptions{}:
		return fmt.Errorf("the flags for CSV do not apply to format %s", name)
	}
	return nil
}

func oneOf[T comparable](what string, value T, known ...T) error {
	var unset T
	if value == unset || slices.Contains(known, value) {
		return nil
	}
	choices := strings.ReplaceAll(strings.Trim(fmt.Sprint(known), "[]"), " ", ", ")
	return fmt.Errorf("unknown %s %q; use one of %s", what, fmt.Sprint(value), choices)
}
