package fdt

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

// SyntaxError is a fault in the text of a definition.
type SyntaxError struct {
	Line   int // from 1
	Offset int // of the line's start, in bytes
	Err    error
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, byte offset %d: %v", e.Line, e.Offset, e.Err)
}

func (e *SyntaxError) Unwrap() error { return e.Err }

// line is a line of text, or a statement that starts in it.
type line struct {
	text           string
	number, offset int
}

func (l line) fault(err error) error { return &SyntaxError{Line: l.number, Offset: l.offset, Err: err} }

// remark returns a warning about the line.
func (l line) remark(format string, args ...any) string {
	return fmt.Sprintf("line %d of the FDT: ", l.number) + fmt.Sprintf(format, args...)
}

func linesOf(text string) (lines []line) {
	offset := 0
	for one := range strings.Lines(text) {
		lines = append(lines, line{strings.TrimRight(strings.TrimPrefix(one, "\ufeff"), "\r\n"), len(lines) + 1, offset})
		offset += len(one)
	}
	return lines
}

// parsed is a definition and where it stands.
type parsed struct {
	Field
	line    line
	guessed bool     // the long name is only the start of a comment
	doubts  []string // what in the comment looks like an annotation, and is none
}

var yamlStart = lazy.Regexp(`(?im)\A(\s*#.*\n)*\s*(---|\{|- |"?(fields|name)"?\s*:)`)

// FDT is the text of one field definition table. Only a listing gives the name
// and the numbers of its file.
type FDT struct {
	Name           string
	Database, File int

	definitions []parsed
	listed      *listedFile // in place of definitions
}

// ParseFDTs reads the FDTs of a text in any form that [Parse] takes. Only a
// report has several, and a fault in one of them is left for its Table to give.
func ParseFDTs(text string) ([]*FDT, error) {
	read := readADAFDU
	switch {
	case isListing(text):
		return readListing(text)
	case yamlStart().MatchString(strings.TrimPrefix(text, "\ufeff")):
		read = readYAML
	case cardStart().MatchString(text):
		read = readCards
	case ddmStart().MatchString(text):
		return nil, errors.New("this is a DDM, not an FDT; give it with --ddm")
	}
	definitions, err := read(text)
	if err != nil {
		return nil, err
	}
	foldShortNames(definitions)
	dropDoubtfulNames(definitions)
	return []*FDT{{definitions: definitions}}, nil
}

// Table checks the definitions and makes a table of them. The warnings say what
// of the text had no effect. Most errors are a *[SyntaxError].
func (s *FDT) Table() (t *Table, warnings []string, err error) {
	if s.listed != nil {
		return s.listed.table()
	}
	for _, d := range s.definitions {
		for _, doubt := range d.doubts {
			warnings = append(warnings, d.line.remark("field %s: %s", d.Name, doubt))
		}
	}
	t, err = tableOf(s.definitions)
	return t, warnings, err
}

// Parse reads an FDT in any of its text forms: that of ADAFDU, with line ends or
// "%" between the definitions; the cards of ADACMP, with or without JCL around
// them; a listing of ADAREP or Adabas Online System; or YAML. A comment after a
// definition may give its long name. Most errors are a *[SyntaxError].
func Parse(text string) (*Table, error) {
	all, err := ParseFDTs(text)
	if err != nil {
		return nil, err
	}
	if len(all) > 1 {
		return nil, fmt.Errorf("the report has the FDTs of %d files, and one is wanted", len(all))
	}
	t, _, err := all[0].Table()
	return t, err
}

// MustParse is [Parse] for a text that is part of the program. It panics on an error.
func MustParse(text string) *Table {
	t, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return t
}

// ParseField reads one definition in the form of ADAFDU, such as "1,AA,8,A,DE"
// or "S1=AO(1,4)". Only [New] checks it against the others.
func ParseField(text string) (Field, error) {
	definition, comment := cutOutsideQuotes(text, ';')
	f, err := parseDefinition(definition)
	if err == nil {
		_, _, err = annotate(&f, comment)
	}
	return f, err
}

func tableOf(definitions []parsed) (*Table, error) {
	fields := make([]Field, len(definitions))
	for i, d := range definitions {
		fields[i] = d.Field
	}
	t, err := New(fields)
	if e, ok := errors.AsType[*DefinitionError](err); ok {
		return nil, definitions[e.Index].line.fault(e)
	}
	return t, err
}

func readADAFDU(text string) (definitions []parsed, err error) {
	for _, l := range linesOf(text) {
		statements, comment := cutOutsideQuotes(l.text, ';')
		if strings.HasPrefix(strings.TrimSpace(statements), "#") {
			continue
		}
		first := len(definitions)
		for statement := range strings.SplitSeq(statements, "%") {
			switch strings.ToUpper(strings.TrimSpace(statement)) {
			case "", "FIELDS", "END_OF_FIELDS":
				continue
			}
			f, err := parseDefinition(statement)
			if err != nil {
				return nil, l.fault(err)
			}
			definitions = append(definitions, parsed{Field: f, line: l})
		}
		if len(definitions) > first {
			if err := definitions[len(definitions)-1].comment(comment); err != nil {
				return nil, err
			}
		}
	}
	return definitions, nil
}

func (p *parsed) comment(text string) (err error) {
	if p.guessed, p.doubts, err = annotate(&p.Field, text); err != nil {
		return p.line.fault(err)
	}
	return nil
}

func cutOutsideQuotes(text string, separator byte) (before, after string) {
	quoted := false
	for i := range len(text) {
		if quoted = quoted != (text[i] == '\''); !quoted && text[i] == separator {
			return text[:i], text[i+1:]
		}
	}
	return text, ""
}

// dropDoubtfulNames forgets the names that several comments start with.
func dropDoubtfulNames(definitions []parsed) {
	uses := make(map[string]int)
	for _, d := range definitions {
		uses[FoldName(d.LongName)]++
	}
	for i, d := range definitions {
		if d.guessed && uses[FoldName(d.LongName)] > 1 {
			definitions[i].LongName = ""
		}
	}
}

// foldShortNames puts short names in upper case where their case cannot be
// meant, since none is in upper case, and lets parents be named in any case.
func foldShortNames(definitions []parsed) {
	meant := slices.ContainsFunc(definitions, func(d parsed) bool {
		return len(d.Name) == 2 && d.Name[1] > '9' && d.Name == strings.ToUpper(d.Name)
	})
	defined := make(map[string]bool)
	for i := range definitions {
		if !meant {
			definitions[i].Name = strings.ToUpper(definitions[i].Name)
		}
		defined[definitions[i].Name] = true
	}
	for _, d := range definitions {
		for i, part := range d.Parts {
			if !defined[part.Name] {
				d.Parts[i].Name = strings.ToUpper(part.Name)
			}
		}
		if d.Constraint != nil && !meant {
			d.Constraint.Key = strings.ToUpper(d.Constraint.Key)
		}
	}
}
