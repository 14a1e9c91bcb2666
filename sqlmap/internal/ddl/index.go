package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (ts *tables) createIndex(s *syntax.CreateIndex) error {
	table, err := ts.names.soundTable(s.Table, false)
	if err != nil {
		return err
	}
	if s.Schema != "" && s.Schema != table.Schema {
		return failAt(s.Index.Name, sqlerr.InvalidObjectDefinition, "an index is in the schema of its table, %s", table.Schema)
	}
	if name := s.Index.Name.Name; s.IfNotExists && ts.work.tableWithIndex(table.Schema, name) != nil {
		return ts.report.skipIf(true, sqlerr.New(sqlerr.DuplicateTable, "index %s exists already", name))
	}
	return ts.change(s.Table, table, &syntax.AddIndex{Index: s.Index})
}

// addIndex adds an index and, for a UNIQUE INDEX on whole columns, the unique
// constraint that it implies.
func (d *draft) addIndex(t *catalog.Table, def *syntax.IndexDef) error {
	switch {
	case def.Kind == syntax.UQIndex && t.Level == 0:
		return failAt(def, sqlerr.InvalidObjectDefinition, "UQINDEX is for subtables, and %s is none", t.Name).WithHint("use UNIQUE INDEX")
	case def.Kind == syntax.UniqueIndex && t.Level > 0:
		return failAt(def, sqlerr.InvalidObjectDefinition, "subtable %s cannot have a UNIQUE INDEX", t.Name).
			WithHint("UQINDEX makes the values unique among records")
	}
	x, err := d.newIndex(t, def)
	if err != nil || def.Kind != syntax.UniqueIndex || x.HasRanges() || x.Checked {
		return err
	}
	names := x.ColumnNames()
	if k := t.Key(names); k != nil && !k.Implied {
		return d.mode.lifted(def, "a UNIQUE INDEX on the columns of a key")
	}
	for _, name := range names {
		if err := d.checkKeyColumn(def, t.Column(name), false); err != nil {
			return err
		}
	}
	k := &catalog.Constraint{Kind: catalog.Unique, Columns: names, Index: x.Name, OfIndex: true}
	k.Name, err = d.name(constraintNames, syntax.Ident{}, x.Name)
	t.Constraints = append(t.Constraints, k)
	return err
}

// newIndex adds an index to a table, with its descriptor.
func (d *draft) newIndex(t *catalog.Table, def *syntax.IndexDef) (x *catalog.Index, err error) {
	if x, err = d.plannedIndex(t, def); err != nil {
		return nil, err
	}
	computed := slices.ContainsFunc(x.Parts, func(p catalog.IndexPart) bool { return p.Column == "" })
	switch {
	case computed && !x.Checked:
		d.report.warn(sqlerr.Warning, "an index on an expression is kept, but no query uses it")
	case computed:
	case d.describing:
		x.ShortName, err = d.describedDescriptor(t, x, def)
	case def.ShortName != nil:
		err = failAt(def.ShortName, sqlerr.InvalidObjectDefinition, "SHORTNAME belongs in a description of an existing file")
	default:
		if x.ShortName, err = d.descriptor(t, x); err == nil {
			err = d.keepImplied(t, x.ShortName)
		}
	}
	if err != nil {
		return nil, sqlerr.Locate(err, def.Pos())
	}
	usual := t.IndexName(x)
	if computed || d.mode.PostgresNames && !x.HasRanges() {
		var words []string
		for _, p := range def.Parts {
			words = append(words, p.Column.Name)
		}
		usual = d.usualName(t, words, "idx")
	}
	if x.Name, err = d.name(indexNames, def.Name, usual); err != nil {
		return nil, err
	}
	if computed {
		t.ExpressionIndexes = append(t.ExpressionIndexes, x)
	} else {
		t.Indexes = append(t.Indexes, x)
	}
	return x, nil
}

// plannedIndex returns an index that still lacks its name and its descriptor.
func (d *draft) plannedIndex(t *catalog.Table, def *syntax.IndexDef) (*catalog.Index, error) {
	source := func(text string) catalog.Source {
		if text == "" {
			return catalog.Source{}
		}
		return catalog.Source{Text: text, Mode: d.mode.Name}.WrittenAt(d.names.now())
	}
	x := &catalog.Index{Unique: def.Kind != syntax.PlainIndex, Where: source(def.Where)}
	computes := def.Where != ""
	for _, p := range def.Parts {
		part := catalog.IndexPart{From: p.From, To: p.To, Descending: p.Descending, Class: p.Class, Expression: source(p.Expression)}
		if p.Expression != "" {
			computes = true
		} else if err := d.checkIndexPart(t, p, x.Unique); err != nil {
			return nil, err
		} else {
			part.Column = p.Column.Name
		}
		x.Parts = append(x.Parts, part)
	}
	if x.Unique && (computes || def.Checked) {
		x.Unique, x.Checked = false, true
	}
	if !computes {
		return x, nil
	}
	if x.HasRanges() || x.Checked && t.Level > 0 {
		return nil, failAt(def, sqlerr.FeatureNotSupported, "an index with an expression or a condition cannot have a range, or be unique in a subtable")
	}
	key, err := bind.Index(d.work.cat, t, x)
	if err != nil {
		return nil, sqlerr.From(err).At(def.Pos())
	}
	x.Reads = key.Reads
	return x, nil
}

func (d *draft) checkIndexPart(t *catalog.Table, p syntax.IndexPart, unique bool) error {
	c, err := column(&t.Heading, p.Column)
	switch {
	case err != nil:
		return err
	case c.IsSeqno():
		return failAt(p.Column, sqlerr.InvalidObjectDefinition, "the SEQNO column %s is not stored, and cannot be in an index", c.Name)
	case c.Type.Kind.IsComposite():
		return failAt(p.Column, sqlerr.FeatureNotSupported, "column %s is %s, and cannot be in an index or a key", c.Name, c.Type)
	case c.IsRotated() && unique:
		return failAt(p.Column, sqlerr.InvalidObjectDefinition, "the rotated column %s cannot be unique, since a descriptor covers all occurrences", c.Name)
	case p.To > d.fields.field(c.ShortName).Capacity() && !d.describing:
		return failAt(p.Column, sqlerr.InvalidObjectDefinition, "position %d is beyond the %d of column %s", p.To, d.fields.field(c.ShortName).Capacity(), c.Name)
	case c.Type.Kind == types.Char && isLong(c.Type):
		return d.mode.lifted(p.Column, "an index on a long CHAR column")
	}
	return nil
}

// keepImplied stores the implied index on a descriptor that a new index is about
// to share, so that the descriptor outlives the new index.
func (d *draft) keepImplied(t *catalog.Table, short string) error {
	for _, x := range t.Indexes {
		if !x.Implied || x.ShortName != short {
			continue
		}
		name, err := d.name(indexNames, syntax.Ident{}, x.Name)
		if err != nil {
			return err
		}
		for _, k := range t.Constraints {
			if k.Implied && k.Index == x.Name && k.IsKey() {
				k.ID, k.Implied, k.Index = 0, false, name
			}
		}
		x.ID, x.Implied, x.Name = 0, false, name
	}
	return nil
}

func (ts *tables) dropIndex(s *syntax.Drop, name syntax.Name) error {
	var table *catalog.Table
	if s.On.Name != "" {
		var err error
		table, err = ts.names.soundTable(s.On, s.IfExists)
		if table == nil {
			return err
		}
	} else {
		table = ts.names.indexedTable(name)
	}
	if table == nil || table.Index(name.Name) == nil || name.Schema != "" && name.Schema != table.Schema {
		return ts.report.skipIf(s.IfExists, failAt(name, sqlerr.UndefinedObject, "there is no index %s", name))
	}
	for _, other := range ts.work.tablesIn(table.Schema) {
		if s.On.Name == "" && other != table && indexNames.has(other, name.Name) {
			return failAt(name, sqlerr.AmbiguousColumn, "both %s and %s have an index %s", table.Name, other.Name, name.Name).WithHint("name the table with ON")
		}
	}
	if table.Cluster.Problem != nil {
		return table.Cluster.Problem
	}
	return ts.alter(name, table, func(d *draft, t *catalog.Table) error {
		return d.dropIndex(name, t, t.Index(name.Name), s.Cascade)
	})
}

// dropIndex removes an index. The unique constraint that came with it goes too,
// but one that was declared keeps it.
func (d *draft) dropIndex(at syntax.Node, t *catalog.Table, x *catalog.Index, cascade bool) error {
	for _, k := range slices.Clone(t.Constraints) {
		if k.Index != x.Name || !k.IsKey() {
			continue
		}
		if !k.OfIndex {
			return failAt(at, sqlerr.DependentObjects, "index %s is the defining index of constraint %s", x.Name, k.Name).
				WithHint("ALTER TABLE %s DROP CONSTRAINT %s drops both", t.Name, k.Name)
		}
		if err := d.removeConstraint(at, t, k, cascade); err != nil {
			return err
		}
	}
	d.removeIndex(t, x)
	return nil
}

func (d *draft) removeIndex(t *catalog.Table, x *catalog.Index) {
	forgetIndex(t, x)
	if x.ShortName != "" {
		d.trimDescriptor(x.ShortName)
	}
}

// forgetIndex removes an index, but not its descriptor.
func forgetIndex(t *catalog.Table, x *catalog.Index) {
	same := func(other *catalog.Index) bool { return other == x }
	t.Indexes, t.ExpressionIndexes = slices.DeleteFunc(t.Indexes, same), slices.DeleteFunc(t.ExpressionIndexes, same)
}
