package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func (ts *tables) alterTable(s *syntax.AlterTable) error {
	table, err := ts.names.soundTable(s.Name, s.IfExists)
	if table == nil {
		return err
	}
	if err := ts.access.requireOwner(s.Name, table.Owner, table.QualifiedName); err != nil {
		return err
	}
	changes, err := ts.domains.expandRetyping(table, s.Changes)
	if err != nil {
		return err
	}
	for _, change := range changes {
		if s, is := change.(*syntax.DropColumn); is {
			if err := ts.views.followRemoval(s.Column, table.QualifiedName, s.Column.Name, ts.mode.dropsDependents(s)); err != nil {
				return err
			}
			table = ts.work.tableNow(table)
		}
		if err := ts.change(s.Name, table, change); err != nil {
			return sqlerr.Locate(err, change.Pos())
		}
		if err := ts.views.follow(change, table, ts.work.tableNow(table)); err != nil {
			return err
		}
		table = ts.work.tableNow(table)
	}
	return nil
}

// tableNow returns a table as the statement has left it so far.
func (w *workspace) tableNow(table *catalog.Table) *catalog.Table {
	for _, t := range w.tablesIn(table.Schema) {
		if t.ID == table.ID {
			return t
		}
	}
	return table
}

// follow adapts the views over a table to an alteration that has been made.
func (vs *views) follow(change syntax.Alteration, old, now *catalog.Table) error {
	switch s := change.(type) {
	case *syntax.Rename:
		return vs.followRename(s.To, renaming{old.QualifiedName, now.QualifiedName, s.Column.Name, s.To.Name})
	case *syntax.AlterType:
		return vs.followTypes(s, now.QualifiedName)
	case *syntax.AddColumn:
		if old.Column(s.Column.Name) == nil {
			return vs.followAddition(now.QualifiedName, s.Column.Name)
		}
	}
	return nil
}

// change makes one alteration, and checks the rows against the constraints that it adds.
func (ts *tables) change(at syntax.Node, table *catalog.Table, change syntax.Alteration) error {
	before, err := ts.rows.takeCensus(table, change)
	if err != nil {
		return err
	}
	if s, is := change.(*syntax.AlterType); is && s.Enum.Name == "" && ts.mode.keepsValues(s) {
		if err := ts.roundFractions(table, s); err != nil {
			return err
		}
		if err := ts.noteFewerDigits(table, s); err != nil {
			return err
		}
	}
	var altered *catalog.Table
	err = ts.alter(at, table, func(d *draft, t *catalog.Table) error {
		altered = t
		return d.apply(t, change)
	})
	if err != nil {
		return err
	}
	if err := ts.rows.compareCensus(at, table, before); err != nil {
		return err
	}
	if err := ts.rows.checkEmptyValues(at, table, altered); err != nil {
		return err
	}
	for _, x := range altered.AllIndexes() {
		if !slices.ContainsFunc(table.AllIndexes(), func(old *catalog.Index) bool { return old.ID == x.ID }) {
			if err := ts.rows.validateIndex(at, altered, x); err != nil {
				return err
			}
		}
	}
	return each(altered.Constraints, func(k *catalog.Constraint) error {
		if slices.ContainsFunc(table.Constraints, func(old *catalog.Constraint) bool { return old.ID == k.ID && !k.Implied }) {
			return nil
		}
		return ts.rows.validate(at, altered, k)
	})
}

func (d *draft) apply(t *catalog.Table, change syntax.Alteration) error {
	switch s := change.(type) {
	case *syntax.AddColumn:
		return d.alterAddColumn(t, s)
	case *syntax.AddConstraint:
		return d.alterAddConstraint(t, s.Constraint)
	case *syntax.AddIndex:
		return d.addIndex(t, s.Index)
	case *syntax.DropColumn:
		return d.dropColumn(t, s)
	case *syntax.DropConstraint:
		return d.dropConstraint(t, s)
	case *syntax.DropChecks:
		return d.dropChecks(t, s)
	case *syntax.DropIndex:
		if x := t.Index(s.Name.Name); x != nil {
			return d.dropIndex(s.Name, t, x, false)
		}
		return d.report.skipIf(s.IfExists, failAt(s.Name, sqlerr.UndefinedObject, "%s has no index %s", t.QualifiedName, s.Name.Name))
	case *syntax.AlterType:
		return d.alterTypeOrEnum(t, s)
	case *syntax.AlterDefault:
		return d.alterDefault(t, s)
	case *syntax.AlterNull:
		return d.alterNull(t, s.Column, s.NotNull)
	case *syntax.AlterIdentity:
		return d.alterIdentity(t, s)
	case *syntax.RenameConstraint:
		return d.renameConstraint(t, s)
	case *syntax.ValidateConstraint:
		return d.validateConstraint(t, s)
	case *syntax.AlterTiming:
		return alterTiming(t, s)
	case *syntax.SetBlockSize:
		if t.Level == 0 {
			return noBlockSize(s, t)
		}
		t.BlockSize = s.Size
		return nil
	case *syntax.Rename:
		if s.Column.Name == "" {
			return d.renameTable(t, t.Schema, s.To)
		}
		return d.renameColumn(t, s)
	}
	return sqlerr.New(sqlerr.FeatureNotSupported, "this kind of alteration is not supported")
}

// dataColumn returns a column that is a field of the table's own level.
func dataColumn(t *catalog.Table, name syntax.Ident) (*catalog.Column, error) {
	c, err := column(&t.Heading, name)
	if err == nil && !isData(t, c) {
		return nil, failAt(name, sqlerr.InvalidColumnDefinition, "column %s is a SEQNO or repeats a column of the parent table, and cannot be altered so", c.Name)
	}
	return c, err
}

func (d *draft) alterAddColumn(t *catalog.Table, s *syntax.AddColumn) error {
	def, err := d.domains.expandDomain(s.Column)
	if err != nil {
		return err
	}
	if t.Column(def.Name) != nil {
		return d.report.skipIf(s.IfNotExists, failAt(def, sqlerr.DuplicateColumn, "%s has a column %s already", t.QualifiedName, def.Name))
	}
	if err := d.checkManualAddition(t, def); err != nil {
		return err
	}
	// With SHORTNAME, a description gains a column for a field that the file has.
	d.describing = def.ShortName != nil && d.cluster.Origin == catalog.Described
	if d.describing {
		if err := d.access.requireFile(def, d.file); err != nil {
			return err
		}
	} else if len(t.Columns) >= maxColumns {
		return failAt(def, sqlerr.TooManyColumns, "a table has at most %d columns", maxColumns)
	}
	if err := d.addColumn(t, def, nil, inPrimaryKey(def.Constraints, def.Name)); err != nil {
		return err
	}
	if c := t.Column(def.Name); !d.describing && !c.IsSeqno() {
		if err := d.fillColumn(def, t, c); err != nil {
			return err
		}
	}
	return d.addElements(def, t, def.Indexes, def.Constraints)
}

func (d *draft) checkManualAddition(t *catalog.Table, def *syntax.ColumnDef) error {
	switch {
	case t.Level > 0:
		return d.mode.lifted(def, "adding a column to a subtable")
	case len(def.Constraints)+len(def.Indexes) > 0:
		return d.mode.lifted(def, "adding a column with an index or a constraint")
	case def.Null == syntax.NotNull && !def.Suppression && !hasAdabasDefault(def):
		return d.mode.lifted(def, "adding a NOT NULL column without SUPPRESSION or DEFAULT ADABAS")
	}
	return nil
}

// fillColumn gives the existing rows the default of a new column. Its field
// allows NULL until they have it.
func (d *draft) fillColumn(def *syntax.ColumnDef, t *catalog.Table, c *catalog.Column) error {
	required := d.fields.field(c.ShortName).Has(fdt.NN)
	d.fields.field(c.ShortName).Options &^= fdt.NN
	if err := d.save(def); err != nil {
		return err
	}
	if c.Default.Text != "" {
		update := &syntax.Update{Table: tableRef(t.QualifiedName), Set: []syntax.Assignment{
			{Columns: []*syntax.ColumnRef{{Name: c.Name}}, Value: &syntax.DefaultValue{}},
		}}
		if _, _, err := d.rows.execute(update, cmp.Or(d.access.actsFor, d.access.user)); err != nil {
			return err
		}
	}
	needsDefault := failAt(def, sqlerr.NotNullViolation, "column %s of %s needs a default for the rows that exist", c.Name, t.QualifiedName)
	switch {
	case required:
		return d.alterNull(t, def.Ident, true)
	case !c.NotNull || c.Default.Text != "":
		return nil
	case c.EmptyIsNull:
		return d.rows.refuseNull(t, c, needsDefault)
	case c.ShapeName != "": // without a shape, no values are no array
		return d.rows.refuseRows(t, nil, t.BlameColumn(c.Name, needsDefault))
	case c.Default.Adabas || c.Suppressed():
		return nil
	}
	count, err := d.rows.count(t)
	if count > 0 {
		d.report.warn(sqlerr.Warning, "column %s has no default, so the %d rows of %s get its empty value: zero or blanks", c.Name, count, t.QualifiedName)
	}
	return err
}

func (d *draft) alterAddConstraint(t *catalog.Table, def *syntax.Constraint) error {
	for _, name := range def.Columns {
		if c := t.Column(name.Name); def.Kind == syntax.PrimaryKey && c != nil && !c.NotNull && t.PrimaryKey() == nil {
			if err := d.mode.lifted(name, "PRIMARY KEY without NOT NULL"); err != nil {
				return err
			}
			if err := d.alterNull(t, name, true); err != nil {
				return err
			}
		}
	}
	return d.addConstraint(t, def)
}

// alterNull sets or drops NOT NULL on a column that has been saved.
func (d *draft) alterNull(t *catalog.Table, name syntax.Ident, notNull bool) error {
	c, err := dataColumn(t, name)
	if err != nil || c.NotNull == notNull {
		return err
	}
	if err := refuseIdentity(name, c); err != nil {
		return err
	}
	f := d.fields.field(c.ShortName)
	if notNull {
		if err := d.rows.refuseNull(t, c, failAt(name, sqlerr.NotNullViolation, "column %s of %s holds NULL", c.Name, t.QualifiedName)); err != nil {
			return err
		}
	}
	c.NotNull = notNull
	if !notNull {
		c.NotNullName = ""
	}
	for _, k := range t.Constraints {
		if !k.IsKey() || !slices.Contains(k.Columns, c.Name) {
			continue
		}
		nested := slices.ContainsFunc(d.referrersOf(t, k), func(ref catalog.Referrer) bool { return ref.Key.Nested })
		if !notNull && (k.Kind == catalog.PrimaryKey || nested) {
			return failAt(name, sqlerr.InvalidTableDefinition, "column %s belongs to the key %s, and must stay NOT NULL", c.Name, k.Name)
		}
		if err := d.checkKeyColumn(name, c, false); err != nil {
			return err
		}
	}
	switch {
	case !f.Has(fdt.NC):
	case notNull:
		f.Options |= fdt.NN
	case t.Level == 0:
		f.Options &^= fdt.NN
	}
	return nil
}

func (d *draft) alterDefault(t *catalog.Table, s *syntax.AlterDefault) error {
	c, err := dataColumn(t, s.Column)
	switch {
	case err != nil:
		return err
	case c.Generated != "":
		return refuseIdentity(s, c)
	case s.Default != nil:
		return d.setDefault(c, s.Default)
	case c.Default.Adabas:
		return failAt(s, sqlerr.InvalidColumnDefinition, "the default ADABAS of column %s cannot be dropped", c.Name)
	}
	c.Default = catalog.Default{}
	return nil
}
