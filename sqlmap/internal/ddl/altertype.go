package ddl

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// alterType gives a column another type. One that holds all values of the present
// one, stored alike, needs no record rewritten.
func (d *draft) alterType(t *catalog.Table, s *syntax.AlterType) error {
	c, err := dataColumn(t, s.Column)
	if err != nil {
		return err
	}
	to := declare.ColumnType(s.Type, d.mode.Dialect)
	wider, err := to.Field()
	if err != nil {
		return err
	}
	if d.mode.keepsValues(s) && shortensTexts(c.Type, to) {
		return d.shortenTexts(s, t, c, to, wider)
	}
	f := d.fields.field(c.ShortName)
	if !d.mode.keepsValues(s) || !widens(c.Type, to) || wider.Format != f.Format && (!wider.Format.IsText() || !f.Format.IsText()) {
		return d.retype(t, c, s, wider)
	}
	if !c.Type.Kind.IsText() || isLong(to) != isLong(c.Type) {
		if err := d.mode.lifted(s, "this change of type"); err != nil {
			return err
		}
	}
	if wider.Capacity() > f.Capacity() {
		f.Length, f.Options = wider.Length, f.Options&^(fdt.LA|fdt.LB)|wider.Options
		if f.Has(fdt.LA | fdt.LB) {
			f.Options &^= fdt.FI
			if f.Has(fdt.DE) && !f.Has(fdt.UQ) {
				f.Options |= fdt.TR
			}
		}
		if err := d.checkOthersFit(s, f); err != nil {
			return err
		}
	}
	d.setType(c.ShortName, to)
	if err := d.retypeIdentity(s, c); err != nil {
		return err
	}
	return d.resliceIndexes(c.ShortName)
}

// setType gives a type to every column of the cluster that shows a field.
func (d *draft) setType(short string, to types.Type) {
	for _, t := range d.cluster.Tables {
		for _, c := range t.Columns {
			if c.ShortName == short {
				c.Type = to
			}
		}
	}
}

// roundFractions rounds the times in a column that is about to get fewer
// fractional digits. A description never changes the records that it shows.
func (ts *tables) roundFractions(t *catalog.Table, s *syntax.AlterType) error {
	c, err := dataColumn(t, s.Column)
	if err != nil {
		return err
	}
	to := declare.ColumnType(s.Type, ts.mode.Dialect)
	if _, stated := to.Fraction(); !stated || !widens(c.Type, to) {
		return nil
	}
	column := &syntax.ColumnRef{Name: c.Name}
	rounded := &syntax.Cast{Operand: column, Type: syntax.TypeName{Type: to}}
	differs, err := syntax.ParseExpr(fmt.Sprintf("%[1]s <> CAST(%[1]s AS %s)", syntax.QuoteName(c.Name), to), dialect.Inverta)
	if err != nil {
		return err
	}
	finer, err := ts.rows.findRow(t, differs)
	if err != nil || finer == 0 {
		return err
	}
	if t.Cluster.Origin != catalog.Created {
		ts.report.warn(sqlerr.Warning, "column %s of %s still shows the finer values that its file has", c.Name, t.QualifiedName)
		return nil
	}
	set := syntax.Assignment{Columns: []*syntax.ColumnRef{column}, Value: rounded}
	rows, _, err := ts.rows.execute(&syntax.Update{Table: tableRef(t.QualifiedName), Set: []syntax.Assignment{set}, Where: differs}, ts.access.user)
	if err != nil {
		return err
	}
	ts.report.warn(sqlerr.WarningRounding, "column %s of %s was rounded to %s in %d of its rows", c.Name, t.QualifiedName, to, rows)
	return nil
}

// noteFewerDigits warns if a FLOAT that has values is about to get fewer digits. They stay
// as they are: Adabas D only ever widens a column, so its programs expect to lose none.
func (ts *tables) noteFewerDigits(t *catalog.Table, s *syntax.AlterType) error {
	c, err := dataColumn(t, s.Column)
	if err != nil {
		return err
	}
	digits := s.Type.Digits
	if c.Type.Kind != types.Double || digits == 0 || c.Digits > 0 && c.Digits <= digits {
		return nil
	}
	absent, err := isNull(c)
	if err != nil {
		return err
	}
	filled, err := ts.rows.findRow(t, &syntax.Unary{Op: "not", Operand: absent})
	if filled != 0 {
		ts.report.warn(sqlerr.Warning, "the present values of column %s keep all their digits; to round them to %d, use UPDATE %s SET %[4]s = %[4]s",
			c.Name, digits, t.QualifiedName, syntax.QuoteName(c.Name))
	}
	return err
}

// widens reports whether every value of from is one of to, stored alike.
func widens(from, to types.Type) bool {
	switch {
	case from.Kind == types.Array && to.Kind == types.Array:
		kind := from.Element().Kind
		return from == to || (kind.IsInteger() || kind.IsText() && kind != types.Char) && to.Element().Kind != types.Char && widens(from.Element(), to.Element())
	case from.Kind.IsText():
		return to.Kind.IsText() && (to.Length == 0 || from.Length > 0 && to.Length >= from.Length)
	case from.Filled || to.Filled:
		return from == to
	case from.IsFree() || to.IsFree():
		return from.IsFree() && to.IsFree()
	case from.IsStoredAsText() != to.IsStoredAsText():
		return false
	case from.Kind == types.Time: // only some have a field with room for fractions
		old, _ := from.Field()
		return from.WithoutFraction() == to.WithoutFraction() && to.Shows(&old)
	case from.Kind.IsInteger():
		return to.Kind.IsInteger() && to.Kind >= from.Kind
	case from.Kind.IsDecimal() || from.Kind == types.Binary:
		return to.Kind == from.Kind && to.Scale == from.Scale && to.Precision >= from.Precision && to.Length >= from.Length
	}
	return from.WithoutFraction() == to.WithoutFraction()
}

// checkOthersFit refuses a longer field that another description could not show.
func (d *draft) checkOthersFit(at syntax.Node, f *fdt.Field) error {
	for _, cluster := range d.others() {
		for _, t := range cluster.Tables {
			for _, c := range t.Columns {
				if c.ShortName == f.Name && !c.Type.Kind.IsText() && (cluster.Origin != catalog.Generated || d.work.cat.IsStored(cluster)) {
					return failAt(at, sqlerr.DependentObjects, "column %s of %s shows the same field as %s", c.Name, t.QualifiedName, c.Type).WithHint("drop that description first")
				}
			}
		}
	}
	return nil
}

// resliceIndexes makes the superdescriptors that held a field whole do so again
// now that it is longer.
func (d *draft) resliceIndexes(short string) error {
	for _, cluster := range append(d.others(), d.cluster) {
		for _, t := range cluster.Tables {
			for _, x := range t.Indexes {
				whole := func(p catalog.IndexPart) bool { return p.From == 0 && t.Column(p.Column).ShortName == short }
				if len(x.Parts) == 1 || !slices.ContainsFunc(x.Parts, whole) || x.Implied && !x.Unique {
					continue
				}
				resliced, err := d.derivedDescriptor(t, x)
				if err != nil {
					return err
				}
				f := d.fields.field(x.ShortName)
				f.Parts, f.Format = resliced.Parts, resliced.Format
			}
		}
	}
	return nil
}
