package browse

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
)

// Part is a place in the records of a File: a column, a group or a PE group.
type Part struct {
	Name, Label string
	Column      *Column // nil for a group
	// List marks a column with all the values of an MU field.
	List     bool
	Periodic bool
	Table    *Table  // whose rows the values of a list or the occurrences are
	Parts    []*Part // of a group; those of a PE group are all columns

	field *fdt.Field
}

// partsOf leaves out the groups of which the user may read nothing.
func (f *File) partsOf(fields []*fdt.Field) (parts []*Part) {
	for _, field := range fields {
		switch {
		case field.IsElementary():
			parts = append(parts, f.columnParts(field)...)
		case field.Has(fdt.PE):
			parts = append(parts, f.periodicParts(field)...)
		default:
			if inner := f.partsOf(field.Children()); inner != nil {
				parts = append(parts, &Part{Name: field.Label(), Label: labelOf(field.Label(), field), Parts: inner, field: field})
			}
		}
	}
	return parts
}

func (f *File) columnParts(field *fdt.Field) (parts []*Part) {
	for _, c := range f.byField[field] {
		part := &Part{Name: c.Name, Label: c.Label, Column: c, field: field}
		if field.Has(fdt.MU) && c.source.Rotated.MU == 0 && !c.isArray() {
			part.List, part.Table = true, c.Table
		}
		parts = append(parts, part)
	}
	return parts
}

// periodicParts returns a PE group, and after it the columns that show a fixed occurrence.
func (f *File) periodicParts(field *fdt.Field) (parts []*Part) {
	group := &Part{Name: field.Label(), Periodic: true, Table: f.tableOf(field), field: field}
	for _, member := range field.Members() {
		for _, part := range f.columnParts(member) {
			if part.Column.source.Rotated.PE == 0 {
				group.Parts = append(group.Parts, part)
			} else {
				parts = append(parts, part)
			}
		}
	}
	if group.Parts == nil {
		return parts
	}
	if !group.Table.relation.Generated {
		group.Name = group.Table.Name
	}
	group.Label = labelOf(group.Name, field)
	return slices.Insert(parts, 0, group)
}

// tableOf returns the table whose rows are the occurrences of a PE group, or nil.
func (f *File) tableOf(group *fdt.Field) *Table {
	for _, t := range f.Tables[0].Subtables {
		if t.relation.Group == group {
			return t
		}
	}
	return nil
}

// shows reports whether the user may know of a definition of the FDT: a field
// that a column shows, a group with such a field, or what is derived from such only.
func (f *File) shows(d *fdt.Field) bool {
	switch {
	case d.IsElementary():
		return f.byField[d] != nil || slices.Contains(f.shapes, d)
	case d.IsGroup():
		return slices.ContainsFunc(d.Members(), f.shows)
	}
	return !slices.ContainsFunc(d.Parts, func(p fdt.Part) bool { return !f.shows(p.Field()) })
}

// Definitions returns those of the FDT that the user may know of, in order.
func (f *File) Definitions() []*fdt.Field {
	table := f.stored.Table
	return slices.DeleteFunc(slices.Concat(table.Fields(), table.Derived()), func(d *fdt.Field) bool { return !f.shows(d) })
}

// ColumnsOf returns the columns that show a field.
func (f *File) ColumnsOf(field *fdt.Field) []*Column { return f.byField[field] }

// Source returns the column's name and type in its table.
func (c *Column) Source() (name, sqlType string) { return c.source.Name, c.source.Type }
