package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// An enumerated type is a domain of text, whose columns keep referring to it for its labels.

// maxLabel is the most bytes of a label.
const maxLabel = 63

var labelType = types.VarCharType(maxLabel)

func (ds *domains) defineEnum(s *syntax.DefineEnum, report *report) (err error) {
	var enum catalog.Domain
	if s.Alter {
		enum, err = ds.ownEnum(s.Name)
	} else {
		enum, err = ds.newEnum(s.Name)
	}
	if err != nil {
		e := sqlerr.From(err)
		return report.skipIf(s.IfNotExists && e.State == sqlerr.DuplicateObject, e)
	}
	at := len(enum.Labels)
	if neighbour := cmp.Or(s.Before, s.After); neighbour != nil {
		at = slices.Index(enum.Labels, *neighbour)
		if at < 0 {
			return failAt(s.Name, sqlerr.InvalidParameterValue, "type %s has no label %q", enum.QualifiedName, *neighbour)
		}
	}
	if s.After != nil {
		at++
	}
	enum.Labels = slices.Clone(enum.Labels)
	for i, label := range s.Labels {
		if len(label) > maxLabel {
			return failAt(s.Name, sqlerr.InvalidName, "the label %q has more than %d bytes", label, maxLabel)
		}
		if slices.Contains(enum.Labels, label) {
			return report.skipIf(s.Alter && s.IfNotExists, failAt(s.Name, sqlerr.DuplicateObject, "type %s has the label %q already", enum.QualifiedName, label))
		}
		enum.Labels = slices.Insert(enum.Labels, at+i, label)
	}
	return ds.work.put(&enum)
}

func (ds *domains) newEnum(name syntax.Name) (catalog.Domain, error) {
	enum := catalog.Domain{QualifiedName: ds.names.newName(name), Enum: true, Source: catalog.Source{Text: labelType.String(), Mode: dialect.Inverta.Name}}
	schema, err := ds.access.schemaFor(name, enum.Schema)
	if err != nil {
		return enum, err
	}
	enum.Owner = schema.Owner
	return enum, checkTypeName(name, ds.work.cat, enum.QualifiedName)
}

func checkTypeName(at syntax.Node, cat *catalog.Catalog, name catalog.QualifiedName) error {
	if cat.Domain("", name.Schema, name.Name) != nil {
		return failAt(at, sqlerr.DuplicateObject, "type %s exists already", name)
	}
	return nil
}

// ownEnum returns a copy of an enumerated type that the user may change.
func (ds *domains) ownEnum(name syntax.Name) (enum catalog.Domain, err error) {
	found, err := ds.access.own(syntax.Object{Kind: syntax.TypeObject, Name: name})
	if err != nil {
		return enum, err
	}
	enum = *found.stored.(*catalog.Domain)
	if !enum.Enum {
		return enum, failAt(name, sqlerr.WrongObjectType, "%s is not an ENUM", enum.QualifiedName)
	}
	return enum, nil
}

// removeType removes a domain or an enumerated type that no column has.
func (w *workspace) removeType(at syntax.Node, d *catalog.Domain) error {
	for _, relation := range w.cat.Relations() {
		h := relation.Head()
		if i := slices.IndexFunc(h.Columns, func(c *catalog.Column) bool { return c.Enum == d.ID }); i >= 0 {
			return failAt(at, sqlerr.DependentObjects, "type %s cannot be dropped, because column %s of %s has it", d.QualifiedName, h.Columns[i].Name, h.QualifiedName).
				WithHint("drop the column, or change its type")
		}
	}
	return w.remove(d)
}

// enumNamed returns the enumerated type of a name, or nil.
func (n *resolver) enumNamed(name syntax.Name) *catalog.Domain {
	if d := n.work.cat.Domain(n.schema, name.Schema, name.Name); d != nil && d.Enum {
		return d
	}
	return nil
}

// pinLabel makes a default that is a label independent of the name of its type.
func (n *resolver) pinLabel(c *catalog.Column, value syntax.Expr) error {
	if cast, is := value.(*syntax.Cast); is {
		value = cast.Operand
	}
	enum := n.work.cat.EnumOf(c)
	literal, is := value.(*syntax.Literal)
	if enum == nil || c.Type.Kind == types.Array || !is || literal.Kind != syntax.StringLiteral {
		return nil
	}
	if !slices.Contains(enum.Labels, literal.Text) {
		return bind.NoLabel(enum, literal.Text).At(literal.Pos())
	}
	c.Default.Text = syntax.QuoteString(literal.Text)
	return nil
}

// alterTypeOrEnum changes the type of a column, which may be an enumerated one before or after.
func (d *draft) alterTypeOrEnum(t *catalog.Table, s *syntax.AlterType) error {
	c, err := dataColumn(t, s.Column)
	if err != nil {
		return err
	}
	c.Domain, c.Spelling = 0, ""
	c.EBCDIC, c.Digits = s.EBCDIC, s.Type.Digits
	if s.Enum.Name == "" {
		c.Enum = 0
		return d.alterType(t, s)
	}
	enum := d.names.enumNamed(s.Enum)
	if enum == nil {
		return failAt(s.Enum, sqlerr.UndefinedObject, "there is no enumerated type %s", s.Enum)
	}
	if c.Enum == enum.ID && c.IsArray() == s.Type.Array && d.names.onlyCastsTo(s, enum) {
		return nil
	}
	c.Enum = enum.ID
	asText := *s
	asText.Type = syntax.TypeName{Type: labelType, Sized: true}
	if s.Type.Array {
		asText.Type.Type = types.ArrayOf(labelType)
	}
	asText.Using = &syntax.Cast{ // it looks at every value
		Operand: cmp.Or(s.Using, syntax.Expr(&syntax.ColumnRef{Name: c.Name})), Type: syntax.TypeName{Schema: enum.Schema, Name: enum.Name, Array: s.Type.Array},
	}
	return d.alterType(t, &asText)
}

// onlyCastsTo reports whether the USING of a change, if it has one, is the column or a cast of it to an enumerated type.
func (n *resolver) onlyCastsTo(s *syntax.AlterType, enum *catalog.Domain) bool {
	cast, is := s.Using.(*syntax.Cast)
	return onlyCasts(s) && (!is || cast.Type.Array == s.Type.Array && n.enumNamed(syntax.Name{Schema: cast.Type.Schema, Name: cast.Type.Name}) == enum)
}
