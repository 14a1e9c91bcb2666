package ddl

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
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

// shortensTexts reports whether a change of type only lowers the limit on the texts in an array.
func shortensTexts(from, to types.Type) bool {
	return from.Kind == types.Array && to.Kind == types.Array && to.Element().Kind == types.VarChar && to.Length > 0 &&
		from.Element().Kind != types.Char && widens(to.Element(), from.Element()) && from != to
}

// shortenTexts makes that change, if it cuts no text.
func (d *draft) shortenTexts(at syntax.Node, t *catalog.Table, c *catalog.Column, to types.Type, form fdt.Field) error {
	if err := d.access.requireFile(at, d.file); err != nil {
		return err
	}
	if err := d.checkRetypable(at, t, c); err != nil {
		return err
	}
	const format = "EXISTS (SELECT 1 FROM unnest(%s.%s) AS elements_of_array(element) WHERE octet_length(element) > octet_length(left(element, %d)))"
	tooLong, err := syntax.ParseExpr(fmt.Sprintf(format, syntax.QuoteName(t.Name), syntax.QuoteName(c.Name), to.Length), dialect.Inverta)
	if err != nil {
		return err
	}
	id, err := d.rows.findRow(t, tooLong)
	if err != nil {
		return err
	}
	if id != 0 {
		return failAt(at, sqlerr.StringTruncation, "column %s of %s has a text that is too long for %s, in the record with ISN %d", c.Name, t.QualifiedName, to, id)
	}
	reform(d.fields.field(c.ShortName), form, to)
	d.setType(c.ShortName, to)
	if err := d.rewrite(at, func() nucleus.Converter { return nil }); err != nil {
		return err
	}
	return d.save(at)
}
