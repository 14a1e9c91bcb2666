package web

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/fdt"
)

type fieldsBody struct {
	File    *browse.File `json:"file"`
	Fields  []fieldEntry `json:"fields"`
	Derived []fieldEntry `json:"derived"`
}

type fieldEntry struct {
	Level    int           `json:"level,omitempty"`
	Short    string        `json:"short"`
	Name     string        `json:"name"`
	Remark   string        `json:"remark,omitempty"`
	Kind     string        `json:"kind"`
	Format   string        `json:"format,omitempty"`
	Length   int           `json:"length,omitempty"`
	Scale    int           `json:"scale,omitempty"`
	Options  []option      `json:"options,omitempty"`
	Parents  []string      `json:"parents,omitempty"`
	Columns  []columnEntry `json:"columns,omitempty"`
	Shape    string        `json:"-"`
	IsGroup  bool          `json:"-"`
	Searched bool          `json:"descriptor"`
}

type columnEntry struct {
	Table  string `json:"table"`
	Column string `json:"column"`
	Type   string `json:"type"`
	Key    string `json:"key"` // in the address of a search
}

// option is a field option, such as NU.
type option string

// Meaning says it in words.
func (o option) Meaning() string {
	return map[option]string{
		"DE": "descriptor: has an inverted list", "UQ": "unique", "XI": "unique whatever the occurrence", "NU": "empty values are suppressed",
		"FI": "fixed storage", "NC": "can be null", "NN": "must not be null", "MU": "multiple values", "PE": "periodic group",
		"LA": "long text", "LB": "large object", "NB": "trailing blanks are kept", "NV": "no code page applies", "HF": "high-order byte first",
		"TR": "cut short in the list", "TZ": "stored in UTC", "CR": "set only on insert", "HE": "keys are supplied ready-made",
	}[o]
}

// IsKey reports whether the option is about searching, and IsRepeat whether it is about nesting.
func (o option) IsKey() bool    { return o == "DE" || o == "UQ" }
func (o option) IsRepeat() bool { return o == "MU" || o == "PE" }

func fieldsPage(r *request) error {
	body := fieldsBody{File: r.file, Fields: []fieldEntry{}, Derived: []fieldEntry{}}
	for _, d := range r.file.Definitions() {
		if entry := newFieldEntry(r.file, d); d.Kind == fdt.Stored {
			body.Fields = append(body.Fields, entry)
		} else {
			body.Derived = append(body.Derived, entry)
		}
	}
	return answer(r, "fields", "Fields of "+r.file.Name, body)
}

func newFieldEntry(f *browse.File, d *fdt.Field) fieldEntry {
	entry := fieldEntry{
		Level: d.Level, Short: d.Name, Name: d.Label(), Kind: kindOf(d), Format: string(d.Format), Length: d.Length, Scale: d.Scale,
		Remark: d.Remark, Shape: shapeOf(d), IsGroup: d.IsGroup(), Searched: d.Has(fdt.DE),
	}
	for name := range strings.SplitSeq(d.Options.String(), ",") {
		if name != "" {
			entry.Options = append(entry.Options, option(name))
		}
	}
	for _, p := range d.Parts {
		parent := p.Field().Label()
		if p.From > 0 {
			parent += " (" + strconv.Itoa(p.From) + "–" + strconv.Itoa(p.To) + ")"
		}
		entry.Parents = append(entry.Parents, parent)
	}
	for _, c := range f.ColumnsOf(d) {
		name, sqlType := c.Source()
		entry.Columns = append(entry.Columns, columnEntry{Table: c.Table.Name, Column: name, Type: sqlType, Key: c.Key})
	}
	return entry
}

func kindOf(d *fdt.Field) string {
	switch {
	case d.IsElementary():
		return "field"
	case d.Has(fdt.PE) && d.IsGroup():
		return "periodic group"
	case d.IsGroup():
		return "group"
	case d.Kind == fdt.Reference:
		return "referential constraint"
	case d.Kind == fdt.Phonetic || d.Kind == fdt.Collation:
		return string(d.Kind) + " descriptor"
	case d.Has(fdt.DE):
		return string(d.Kind) + "descriptor"
	}
	return string(d.Kind) + "field"
}

// shapeOf gives a format and a length, as in A20, and what else says how to read a value.
func shapeOf(d *fdt.Field) string {
	shape := string(d.Format)
	if d.Length > 0 {
		shape += strconv.Itoa(d.Length)
	}
	if d.Scale > 0 {
		shape += ", " + plural(d.Scale, "decimal")
	}
	switch mask := d.Calendar(); {
	case mask == "":
	case !mask.HasTime():
		shape += ", date"
	case !mask.HasDate():
		shape += ", time"
	default:
		shape += ", date and time"
	}
	return shape
}
