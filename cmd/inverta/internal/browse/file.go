package browse

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
)

// File is a file as a master table and its subtables show it to one user.
type File struct {
	Name     string `json:"name"`
	Database int    `json:"database"`
	Number   int    `json:"number"`
	Path     string `json:"path"`

	Tables []*Table `json:"-"` // the master first, and each after its parent
	// Columns has those that show fields, in the order of the FDT. ISN stands for
	// the master's SEQNO.
	Columns []*Column `json:"-"`
	ISN     *Column   `json:"-"`
	// Links are its foreign keys, and Referrers those that refer to it.
	Links, Referrers []*Link `json:"-"`
	// Whole tells that the user may read every field.
	Whole bool `json:"-"`

	stored  *nucleus.File
	address string
	own     bool
	byField map[*fdt.Field][]*Column
	byKey   map[string]*Column
	shapes  []*fdt.Field // of its arrays
	outline []*Part
}

// Table is a table of a File.
type Table struct {
	Name      string
	Parent    *Table
	Subtables []*Table
	relation  *viewer.Relation
}

// Relation returns the table with all the columns that the user may read.
func (t *Table) Relation() *viewer.Relation { return t.relation }

// Column is a column that the user may read.
type Column struct {
	// Key stands for it in addresses. It has only letters, digits and _, and does
	// not start with _.
	Key string
	// Name is the field's in JSON, and Label that for people.
	Name, Label string
	Kind        Kind // of an array, that of its elements
	Table       *Table
	// Searched tells that a descriptor is on its field, or starts with that.
	Searched bool

	source *viewer.Column // nil for the ISN
}

// Field returns the field that the column shows, or nil for the ISN.
func (c *Column) Field() *fdt.Field {
	if c.source == nil {
		return nil
	}
	return c.source.Field
}

// Repeats reports whether a record may have several values of the column.
func (c *Column) Repeats() bool { return c.Table.Parent != nil }

// isArray reports whether the column has all values of an MU field as one.
func (c *Column) isArray() bool { return c.source != nil && c.source.ArrayText != nil }

// fieldsOf returns the fields that some columns are read from.
func fieldsOf(columns []*Column) []*fdt.Field {
	fields := make([]*fdt.Field, 0, len(columns))
	for _, c := range columns {
		fields = append(fields, c.Field())
		if c.source.Shape != nil {
			fields = append(fields, c.source.Shape)
		}
	}
	return fields
}

// Listed reports whether an inverted list has exactly the column's values.
func (c *Column) Listed() bool {
	f := c.Field()
	return f != nil && f.Has(fdt.DE) && !f.Has(fdt.TR|fdt.NV|fdt.LA|fdt.LB) && !c.isRotated()
}

// Unique reports whether no two records share a value.
func (c *Column) Unique() bool { return c.Field() == nil || c.Field().Has(fdt.UQ) }

func (c *Column) isRotated() bool { return c.source.Rotated != fdt.At{} }

func (c *Column) sql() string {
	if c.source == nil {
		return "SEQNO(0)"
	}
	return sqlmap.QuoteName(c.source.Name)
}

func newFile(master *viewer.Relation, subtables map[*viewer.Relation][]*viewer.Relation) *File {
	stored := master.File
	f := &File{
		Name: master.Name, Database: stored.Database, Number: stored.Number, stored: stored, own: master.Own,
		byField: make(map[*fdt.Field][]*Column), byKey: make(map[string]*Column),
	}
	if master.Generated {
		f.Name = cmp.Or(stored.Name, fmt.Sprint("File ", stored.Number))
	}
	f.ISN = &Column{Key: "isn", Name: "isn", Label: "ISN", Kind: Number}
	f.byKey[f.ISN.Key] = f.ISN
	f.ISN.Table = f.addTable(master, nil, subtables)
	f.address = addressOf(f)
	f.Path = "/files/" + url.PathEscape(f.address)

	f.Whole = true
	for _, field := range stored.Table.Elementary() {
		f.Columns = append(f.Columns, f.byField[field]...)
		f.Whole = f.Whole && (f.columnOf(field) != nil || slices.Contains(f.shapes, field))
	}
	for _, d := range stored.Table.Derived() {
		if (d.Kind == fdt.Sub || d.Kind == fdt.Super) && d.Has(fdt.DE) {
			if c := f.columnOf(d.Parts[0].Field()); c != nil {
				c.Searched = true
			}
		}
	}
	f.outline = f.partsOf(outermost(stored.Table))
	return f
}

func (f *File) addTable(r *viewer.Relation, parent *Table, subtables map[*viewer.Relation][]*viewer.Relation) *Table {
	t := &Table{Name: r.Name, Parent: parent, relation: r}
	f.Tables = append(f.Tables, t)
	for _, source := range r.Columns {
		if source.Placing {
			continue
		}
		c := &Column{Key: f.freeKey(source.Name), Name: source.Name, Kind: KindOf(sqlmap.Kind(source.Kind)), Table: t, source: source}
		if r.Generated {
			c.Name = source.Field.Label()
		}
		c.Label, c.Searched = labelOf(c.Name, source.Field), source.Field.Has(fdt.DE)
		if source.Shape != nil {
			f.shapes = append(f.shapes, source.Shape)
		}
		f.byKey[c.Key] = c
		f.byField[source.Field] = append(f.byField[source.Field], c)
	}
	for _, sub := range subtables[r] {
		t.Subtables = append(t.Subtables, f.addTable(sub, t, subtables))
	}
	return t
}

func (f *File) freeKey(name string) string {
	plain := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, name)
	plain = cmp.Or(strings.TrimLeft(plain, "_"), "field")
	key := plain
	for n := 2; f.byKey[key] != nil; n++ {
		key = plain + "_" + strconv.Itoa(n)
	}
	return key
}

// labelOf turns FIRST-NAME and first_name into "First name". It leaves a short
// name alone, and one that was written with more care.
func labelOf(name string, field *fdt.Field) string {
	if name == field.Name || name != strings.ToUpper(name) && name != strings.ToLower(name) {
		return name
	}
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return r == '-' || r == '_' })
	if len(words) == 0 {
		return name
	}
	for i, word := range words {
		if word == "id" {
			words[i] = "ID"
		}
	}
	label := []rune(strings.Join(words, " "))
	label[0] = unicode.ToUpper(label[0])
	return string(label)
}

func (f *File) numbers() string { return fmt.Sprintf("%d-%d", f.Database, f.Number) }

// SameRecords reports whether two files are views of one.
func (f *File) SameRecords(other *File) bool { return f.stored.ID == other.stored.ID }

// Column returns the one that a key stands for.
func (f *File) Column(key string) (*Column, error) {
	if c := f.byKey[key]; c != nil {
		return c, nil
	}
	return nil, Invalid("%s has no field %q that you may read", f.Name, key)
}

// columnOf returns a column that shows all values of a field, or nil.
func (f *File) columnOf(field *fdt.Field) *Column {
	for _, c := range f.byField[field] {
		if !c.isRotated() {
			return c
		}
	}
	return nil
}

// columnsNamed has nil for a column that the user may not read.
func (f *File) columnsNamed(t *Table, names []string) []*Column {
	columns := make([]*Column, len(names))
	for i, name := range names {
		for _, source := range t.relation.Columns {
			switch {
			case source.Name != name:
			case source.Field == nil && t.Parent == nil:
				columns[i] = f.ISN
			case source.Field != nil:
				shows := func(c *Column) bool { return c.source == source }
				if at := slices.IndexFunc(f.Columns, shows); at >= 0 {
					columns[i] = f.Columns[at]
				}
			}
		}
	}
	return columns
}

func outermost(table *fdt.Table) (fields []*fdt.Field) {
	for _, field := range table.Fields() {
		if field.Group() == nil {
			fields = append(fields, field)
		}
	}
	return fields
}
