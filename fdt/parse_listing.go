package fdt

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

// A listing is what ADAREP or Adabas Online System prints of a file: tables whose
// columns are parted by the letter I, among titles and other tables.
var (
	fieldHeading   = lazy.Regexp(`(?im)^[ \t\f\d|+-]*LEV(EL)?[ \t]*[I|][ \t]*NAME[ \t]*[I|][ \t]*LEN`)
	fieldRow       = lazy.Regexp(`(?im)^[ \t\d|+-]*[1-7][ \t]+[I|][ \t]+[A-Z]\w[ \t]+[I|][ \t]+[\d,]+[ \t]+[I|][ \t]+[ABFGPUW][ \t]+[I|]`)
	fileTitle      = lazy.Regexp(`(?i)(?:\b|^\d)FILE:?\s+(\d+)\s*(?:\(([^)]*)\)|field definition)|^[\s\d*]*FILE:?\s+(\d+)[\s*]*$`)
	databaseNumber = lazy.Regexp(`(?i)^[\s\d*|]*(?:DATA ?BASE(?:\s+NUMBER)?|DBID)[\s=:.]+(\d+)`)
	totalFields    = lazy.Regexp(`(?i)TOTAL FIELDS[\s.:=]+(\d+)`)
)

func isListing(text string) bool {
	text = strings.TrimPrefix(text, "\ufeff")
	return fieldHeading().MatchString(text) || fieldRow().MatchString(text)
}

// The columns of the tables of fields and of special descriptors.
const (
	levelCell = iota // or the type of a special descriptor
	nameCell
	lengthCell  // of a constraint: the other file
	formatCell  // the primary key
	optionsCell // the foreign key
	lastCell    // flags, a long name, parents or rules
	rowCells
)

// row is a definition in a listing, with the lines that continue it.
type row struct {
	line  line
	cells [rowCells]string
	named bool // the last cell has the field's name in Predict
}

// listedFile is what a listing has of one file.
type listedFile struct {
	fields, special []*row
	total           int // the number of fields that the listing states, or 0
}

type listingReader struct {
	files    []*FDT
	title    FDT  // of the file that the next rows belong to
	total    int  // of that file
	last     *row // nil unless the next line may continue it
	inFields bool // under the heading of a table of fields
	named    bool // that heading has a column of names
}

func readListing(text string) ([]*FDT, error) {
	r := new(listingReader)
	for _, l := range linesOf(text) {
		if cells := cellsOf(l.text); len(cells) > lengthCell || r.inFields && len(cells) > nameCell && isNumber(cells[levelCell]) {
			r.readRow(l, cells)
		} else {
			r.readTitle(l.text)
		}
	}
	if len(r.files) == 0 {
		return nil, errors.New("the listing has a heading, but no field")
	}
	return r.files, nil
}

// cellsOf splits a line at its column separators.
func cellsOf(text string) []string {
	cells := []string{""}
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, "|", " I ")) {
		if last := len(cells) - 1; word == "I" || word == "i" {
			cells = append(cells, "")
		} else {
			cells[last] = strings.TrimSpace(cells[last] + " " + word)
		}
	}
	if len(cells) > nameCell && cells[levelCell] == "" && strings.HasPrefix(strings.TrimSpace(text), "|") && strings.Count(text, "|") > rowCells {
		return cells[1:] // a frame around the table
	}
	return cells
}

func (r *listingReader) readTitle(text string) {
	if match := databaseNumber().FindStringSubmatch(text); match != nil {
		r.title.Database = number(match[1])
	}
	if match := fileTitle().FindStringSubmatch(text); match != nil {
		if file := number(match[1] + match[3]); file != r.title.File {
			r.title.File, r.title.Name = file, ""
			r.last, r.inFields, r.total = nil, false, 0
		}
		r.title.Name = cmp.Or(strings.TrimSpace(match[2]), r.title.Name)
	}
	if match := totalFields().FindStringSubmatch(text); match != nil {
		r.total = number(match[1])
	}
}

// file returns the file of the last title. Each page may repeat that.
func (r *listingReader) file() *listedFile {
	at := slices.IndexFunc(r.files, func(f *FDT) bool { return f.File == r.title.File && f.Database == r.title.Database })
	if at < 0 {
		at = len(r.files)
		r.files = append(r.files, &FDT{Name: r.title.Name, Database: r.title.Database, File: r.title.File, listed: new(listedFile)})
	}
	f := r.files[at].listed
	f.total = max(f.total, r.total)
	return f
}

func (r *listingReader) readRow(l line, cells []string) {
	next := &row{line: l, named: r.named}
	copy(next.cells[:], cells)
	if len(cells) > rowCells {
		next.cells[lastCell] = strings.TrimSpace(strings.Join(cells[lastCell:], " "))
	}
	// Carriage control or a line number may stand before the first cell.
	first := strings.ToUpper(cells[levelCell][strings.LastIndexByte(cells[levelCell], ' ')+1:])
	word, name := strings.TrimLeft(first, "0123456789+-"), strings.ToUpper(cells[nameCell])
	switch {
	case name == "NAME":
		r.inFields = strings.HasPrefix(word, "LEV")
		r.named = r.inFields && strings.Contains(strings.ToUpper(next.cells[lastCell]), "NAME")
	case strings.Contains(name, "---"):
	case name == "" && word == "" && next.cells[lengthCell] == "":
		r.last.continueWith(next)
	case specialKind(word) != Stored:
		next.cells[levelCell] = word
		r.file().special, r.last, r.inFields = append(r.file().special, next), next, false
	case r.inFields && (isNumber(first) || len(name) == 2) || fieldRow().MatchString(l.text):
		next.cells[levelCell] = first
		r.file().fields, r.last, r.inFields = append(r.file().fields, next), next, true
	case name != "": // another table
		r.last, r.inFields = nil, false
	}
}

func (r *row) continueWith(next *row) {
	if r == nil {
		return
	}
	for _, cell := range []int{optionsCell, lastCell} {
		r.cells[cell] = strings.TrimSpace(r.cells[cell] + " " + next.cells[cell])
	}
}

// withoutRepeats leaves out the rows that a second screen or page shows again.
func withoutRepeats(rows []*row) (unique []*row) {
	seen := make(map[[rowCells]string]bool)
	for _, r := range rows {
		if !seen[r.cells] {
			seen[r.cells], unique = true, append(unique, r)
		}
	}
	return unique
}

func (f *listedFile) table() (t *Table, warnings []string, err error) {
	var stored []parsed
	for _, r := range withoutRepeats(f.fields) {
		field, err := r.field()
		if err != nil {
			return nil, nil, r.line.fault(fmt.Errorf("field %s: %w", r.cells[nameCell], err))
		}
		if strings.Contains(strings.ToUpper(r.cells[lastCell]), "DELETED") && field.LongName == "" {
			warnings = append(warnings, r.line.remark("field %s is marked as deleted, and is defined all the same; if the records lack it, remove its line", field.Name))
		}
		stored = append(stored, parsed{Field: field, line: r.line})
	}
	foldShortNames(stored)
	warnings = append(warnings, distinguishNames(fieldsOf(stored))...)
	if t, err = tableOf(stored); err != nil {
		return nil, nil, err
	}
	special := withoutRepeats(f.special)
	if len(stored) < f.total && len(stored)+len(special) != f.total {
		warnings = append(warnings, fmt.Sprintf("the listing says that the file has %d fields, but shows %d; a screen or page may be missing", f.total, len(stored)))
	}
	// Open systems leave out DE, since they have no subfields to tell descriptors from.
	showsDE := slices.ContainsFunc(special, func(r *row) bool { return slices.Contains(r.options(), "DE") })
	for _, r := range special {
		with, err := r.addSpecial(t, showsDE)
		if err != nil {
			warnings = append(warnings, r.line.remark("%s %s is left out: %v", r.cells[levelCell], r.cells[nameCell], err))
		}
		t = cmp.Or(with, t)
	}
	return t, warnings, nil
}
