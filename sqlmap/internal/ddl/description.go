package ddl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// definition returns the definition of the file with a short name, in any case.
func (d *draft) definition(at syntax.Node, short string) (*fdt.Field, error) {
	table := d.file.Table
	if f := cmp.Or(table.Short(short), table.Short(strings.ToUpper(short)), table.Short(strings.ToLower(short))); f != nil {
		return f, nil
	}
	err := failAt(at, sqlerr.UndefinedColumn, "%s has no field with the short name %s", d.file, strings.ToUpper(short))
	if f := table.Lookup(short); f != nil {
		return nil, err.WithHint("write SHORTNAME '%s'", f.Name)
	}
	return nil, err.WithHint("name the field with SHORTNAME; `inverta describe` lists them all")
}

// describedField returns the field of a described column: that of its SHORTNAME
// or, lacking one, of its own name.
func (d *draft) describedField(def *syntax.ColumnDef) (f *fdt.Field, err error) {
	if def.ShortName != nil {
		f, err = d.definition(def.ShortName, def.ShortName.Name)
	} else {
		f, err = d.definition(def, strings.ToUpper(def.Name))
	}
	if err == nil && !f.IsElementary() {
		return nil, failAt(def, sqlerr.InvalidColumnDefinition, "column %s: %s is a group or a derived descriptor, not a field with values of its own", def.Name, f)
	}
	return f, err
}

// describedColumn returns a data column for a field that the file has.
func (d *draft) describedColumn(t *catalog.Table, def *syntax.ColumnDef, primary bool) (*catalog.Column, error) {
	f, err := d.describedField(def)
	if err != nil {
		return nil, err
	}
	c := catalog.DefaultColumn(f)
	c.Name, c.Level = def.Name, t.Level
	if def.Type != types.UnknownType {
		c.Type = describedType(def, c.Type)
	}
	if err := catalog.CheckType(f, c.Type); err != nil {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "column %s: %v", c.Name, err).WithHint("leave the type out to get the field's")
	}
	if c.Rotated, err = d.rotation(t, def, f); err != nil {
		return nil, err
	}
	if c.IsArray() && c.Rotated.MU > 0 {
		return nil, sqlerr.New(sqlerr.InvalidColumnDefinition, "the array column %s has all values of field %s, and takes no subscript", c.Name, f)
	}
	if c.IsArray() {
		c.ShapeName = d.fields.shapeOf(f.Name)
	}
	if err := d.checkPlacement(t, c); err != nil {
		return nil, err
	}
	if problem := d.attributeProblem(def, f, primary); problem != "" {
		return nil, sqlerr.New(sqlerr.InvalidColumnDefinition, "column %s does not fit field %s: %s", c.Name, f, problem)
	}
	switch {
	case def.Null != syntax.NullUnstated || primary:
		c.NotNull = def.Null != syntax.Nullable
	case !f.Has(fdt.NC | fdt.NU):
		c.NotNull = true // as for the type stated, which need not be the field's own
	}
	return c, nil
}

// describedType returns the stated type. One written without a size takes the field's.
func describedType(def *syntax.ColumnDef, own types.Type) types.Type {
	t := def.Type
	switch {
	case def.Sized || def.Unsigned:
	case t.Kind.IsText() && own.Kind.IsText() && t.Kind != types.Text && own.Length > 0, t.Kind == types.Binary && own.Kind == types.Binary:
		t.Length = own.Length
	case t.IsFree() && (own.Kind == types.Binary || own.Kind.IsInteger()):
		t.Precision = types.DefaultPrecision
	case t.Kind.IsDecimal() && own.Kind.IsDecimal():
		t.Precision, t.Scale = own.Precision, own.Scale
	}
	return t
}

// rotation returns the subscripts of a column. A single one picks the value of
// an MU field, and otherwise the occurrence of a PE group.
func (d *draft) rotation(t *catalog.Table, def *syntax.ColumnDef, f *fdt.Field) (fdt.At, error) {
	if def.ShortName == nil || def.ShortName.Occurrence == 0 {
		return fdt.At{}, nil
	}
	s, periodic, multiple := def.ShortName, f.Periodic() != nil, f.Has(fdt.MU)
	switch highest := max(s.Occurrence, s.Inner); {
	case highest > fdt.MaxOccurrences:
		return fdt.At{}, failAt(s, sqlerr.InvalidColumnDefinition, "a subscript is at most %d", fdt.MaxOccurrences)
	case highest > manualOccurrences:
		if err := d.mode.lifted(s, "a subscript above 191"); err != nil {
			return fdt.At{}, err
		}
	}
	switch {
	case s.Inner > 0 && periodic && multiple:
		return fdt.At{PE: s.Occurrence, MU: s.Inner}, nil
	case s.Inner > 0:
		return fdt.At{}, failAt(s, sqlerr.InvalidColumnDefinition, "only an MU field in a PE group takes two subscripts, and %s is none", f)
	case multiple && periodic && t.Level == 0:
		return fdt.At{}, failAt(s, sqlerr.InvalidColumnDefinition, "%s is an MU field in a PE group, and needs two subscripts here", f).
			WithHint("write SHORTNAME '%s'(occurrence, value)", f.Name)
	case multiple:
		return fdt.At{MU: s.Occurrence}, nil
	case periodic:
		return fdt.At{PE: s.Occurrence}, nil
	}
	return fdt.At{}, failAt(s, sqlerr.InvalidColumnDefinition, "%s does not repeat, and takes no subscript", f)
}

// checkPlacement checks that a described data column has one value for each row
// of its table, and that no other shows the same.
func (d *draft) checkPlacement(t *catalog.Table, c *catalog.Column) error {
	invalid := func(format string, args ...any) *sqlerr.Error {
		return sqlerr.New(sqlerr.InvalidTableDefinition, "column %s of %s: %s", c.Name, t.Name, fmt.Sprintf(format, args...))
	}
	level, group := c.Placement(c.Field)
	switch {
	case level > t.Level:
		return invalid("field %s has several values for each row", c.Field).
			WithHint("give it a subscript, as in SHORTNAME '%s'(1), or put it into a level %d table of a cluster description", c.ShortName, level)
	case level < t.Level:
		return invalid("field %s belongs in a level %d table", c.Field, level).
			WithHint("a subtable repeats only the columns of its foreign key")
	case level > 0 && (group == nil && t.GroupName != "" || group != nil && group.Name != t.GroupName):
		return invalid("field %s does not repeat with the table's other columns", c.Field).
			WithHint("a subtable shows the fields of one PE group, or MU fields that are all in one PE group or all in none")
	}
	for _, other := range d.cluster.Tables {
		if i := slices.IndexFunc(other.Columns, c.SameSource); i >= 0 {
			return invalid("column %s of %s shows field %s already", other.Columns[i].Name, other.Name, c.Field)
		}
	}
	return nil
}

// attributeProblem says how the stated attributes contradict a field, if they do.
func (d *draft) attributeProblem(def *syntax.ColumnDef, f *fdt.Field, primary bool) string {
	stated := def.Null != syntax.NullUnstated
	switch {
	case def.Suppression && !f.Has(fdt.NU):
		return "SUPPRESSION needs option NU"
	case def.Fixed && !f.Has(fdt.FI):
		return "FIXED needs option FI"
	case (def.Null == syntax.NotNull || primary) && f.Has(fdt.NC) && !f.Has(fdt.NN):
		return "it has option NC without NN, and so may be NULL"
	case def.Null == syntax.Nullable && f.Has(fdt.NN):
		return "it has option NN, and so is NOT NULL"
	case hasAdabasDefault(def) && f.Has(fdt.NC):
		return "DEFAULT ADABAS is for a field without option NC"
	case stated && f.Has(fdt.NU) && !def.Suppression:
		return "it has option NU, so NULL or NOT NULL needs SUPPRESSION"
	case stated && !f.Has(fdt.NC|fdt.NU) && def.Default == nil && !d.file.MadeBySQL:
		return "it has neither option NC nor NU, so NULL or NOT NULL needs DEFAULT ADABAS"
	}
	return ""
}
