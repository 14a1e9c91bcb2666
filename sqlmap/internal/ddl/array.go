package ddl

import (
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// An array column is an MU field. One that SQL makes has a second field, for what
// the values cannot tell: see the shape in package mapping.

const shapeSuffix = "_shape"

// createdArray returns an array column, and adds its fields.
func (d *draft) createdArray(t *catalog.Table, def *syntax.ColumnDef, values fdt.Field) (_ *catalog.Column, err error) {
	switch {
	case t.Level == 2 || t.Level == 1 && t.GroupName == "":
		return nil, sqlerr.New(sqlerr.InvalidColumnDefinition, "the rows of %s are the values of MU fields, so column %s cannot be an array", t.Name, def.Name)
	case def.Suppression || def.Fixed || hasAdabasDefault(def):
		return nil, sqlerr.New(sqlerr.InvalidColumnDefinition, "the array column %s cannot have SUPPRESSION, FIXED or DEFAULT ADABAS", def.Name)
	}
	add := func(f fdt.Field, name string) (short string, err error) {
		if f.Name, err = d.fields.freeName(false); err != nil {
			return "", err
		}
		f.LongName = d.fields.longName(name, t.Name+"_"+name)
		d.fields.add(f, t.GroupName)
		return f.Name, nil
	}
	c := &catalog.Column{Name: def.Name, Type: def.Type, Level: t.Level, NotNull: def.Null == syntax.NotNull}
	if c.ShortName, err = add(values, def.Name); err != nil {
		return nil, err
	}
	c.ShapeName, err = add(fdt.Field{Format: fdt.Alpha, Options: fdt.LB | fdt.NU}, def.Name+shapeSuffix)
	return c, err
}

// shapeOf returns the short name of the field that createdArray has added after an MU field, if it has.
func (l layout) shapeOf(short string) string {
	for i := 1; i < len(l); i++ {
		if l[i-1].Name == short && strings.HasSuffix(l[i].LongName, shapeSuffix) && l[i].Options == fdt.LB|fdt.NU {
			return l[i].Name
		}
	}
	return ""
}
