package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// createTableLike copies columns and what the statement includes. Without
// parentheses that is defaults, checks and the primary key.
func (ts *tables) createTableLike(s *syntax.CreateTableLike) error {
	source, err := ts.names.relation(s.Source, false)
	if err != nil {
		return err
	}
	source = ts.work.cat.Target(source)
	includes := func(option string) bool {
		return slices.Contains(s.Including, option) || s.Including == nil && (option == "defaults" || option == "constraints")
	}
	table := &syntax.CreateTable{Name: s.Name, IfNotExists: s.IfNotExists}
	hidden := func(column string) bool {
		return ts.mode.OnlyPermittedColumns && !ts.work.cat.Allowed(ts.access.user, catalog.Select, source, column)
	}
	var base *catalog.Table
	var shown map[string]string
	if _, isView := source.(*catalog.View); isView && ts.mode.ViewsFollow && s.Including == nil {
		if base, shown, err = bind.Underlying(ts.names.bindEnv(ts.access.user), source); err != nil {
			return err
		}
	}
	for _, c := range source.Head().Columns {
		c = ts.asInTable(c, base, shown)
		if hidden(c.Name) && ts.work.cat.Allowed(ts.access.user, catalog.Select, source, "") {
			continue
		}
		if err := ts.work.cat.Require(ts.access.user, catalog.Select, source, c.Name); err != nil {
			return err
		}
		def, err := ts.copyColumn(s.Name.At, c, includes)
		if err != nil {
			return err
		}
		ts.copyNotNull(def, s, source, c)
		table.Columns = append(table.Columns, def)
	}
	if t, is := source.(*catalog.Table); is {
		table.Constraints, err = copyConstraints(t, func(k *catalog.Constraint) bool {
			if slices.ContainsFunc(k.Columns, hidden) {
				return false
			}
			return k.Kind == catalog.Check && !k.Implied && includes("constraints") ||
				k.IsKey() && !k.OfIndex && includes("indexes") || k.Kind == catalog.PrimaryKey && s.Including == nil
		})
		if err != nil {
			return err
		}
		if includes("indexes") {
			table.Indexes = copyIndexes(t)
		}
	}
	if key := keyOfView(base, shown, hidden); key != nil {
		table.Constraints = append(table.Constraints, key)
	}
	return ts.createTable(table)
}

// copyColumn returns the definition of a column like c, with its identity or default if that is included.
func (ts *tables) copyColumn(at syntax.At, c *catalog.Column, includes func(option string) bool) (def *syntax.ColumnDef, err error) {
	def = ts.columnLike(syntax.Ident{At: at, Name: c.Name}, c.Type, c)
	if enum := ts.work.cat.EnumOf(c); enum != nil {
		def.Domain, def.OfArrays = tableRef(enum.QualifiedName).Name, c.IsArray()
	}
	switch {
	case c.Generated != "" && includes("identity"):
		def.Identity = copyIdentity(c, ts.work.cat.SequenceByID(c.Default.Sequence))
	case c.Generated == "" && c.Default.Text != "" && includes("defaults"):
		def.Default = &syntax.Default{Text: c.Default.Text, Mode: c.Default.Mode}
		def.Default.Expr, err = c.Default.Expr()
	}
	return def, err
}

// copyNotNull makes the copy of a column NOT NULL if the column is. Without parentheses LIKE
// only warns of a date or a timestamp, since programs may store NULL in such a copy.
func (ts *tables) copyNotNull(def *syntax.ColumnDef, s *syntax.CreateTableLike, source catalog.Relation, c *catalog.Column) {
	t, isTable := source.(*catalog.Table)
	switch {
	case c.NotNull && !c.EmptyIsNull:
		def.Null = syntax.NotNull
	case !isTable || !t.ShowsNotNull(c):
	case s.Including != nil || c.Type.Kind.IsJSON():
		def.Null = syntax.NotNull
	case t.PrimaryKey() == nil || !slices.Contains(t.PrimaryKey().Columns, c.Name):
		ts.report.warn(sqlerr.Warning, "the copy of column %s may be NULL; (LIKE %s) in parentheses keeps its NOT NULL", c.Name, s.Source)
	}
}

// keyOfView returns the primary key of a view's table under the view's names, if the user can see all of it.
func keyOfView(base *catalog.Table, shown map[string]string, hidden func(column string) bool) *syntax.Constraint {
	if base == nil || base.PrimaryKey() == nil {
		return nil
	}
	key := &syntax.Constraint{Kind: syntax.PrimaryKey}
	for _, own := range base.PrimaryKey().Columns {
		name := shown[own]
		if name == "" || hidden(name) {
			return nil
		}
		key.Columns = append(key.Columns, syntax.Ident{Name: name})
	}
	return key
}

// asInTable returns a column of a view with the definition that it has in the view's table, if that is
// known. The default is left out for a user who may not see that column of the table.
func (ts *tables) asInTable(c *catalog.Column, base *catalog.Table, shown map[string]string) *catalog.Column {
	for own, name := range shown {
		if name != c.Name {
			continue
		}
		defined := *base.Column(own)
		defined.Name = name
		if !ts.work.cat.Visible(ts.access.user, base, own) {
			defined.Default = catalog.Default{}
		}
		return &defined
	}
	return c
}

func copyIdentity(c *catalog.Column, s *catalog.Sequence) *syntax.Identity {
	return &syntax.Identity{Generation: string(c.Generated), Options: syntax.SequenceOptions{
		Start: &s.Start, Increment: &s.Increment, Cache: &s.Cache, Cycle: &s.Cycle,
		Min: &syntax.OptionalNumber{Given: true, Number: s.Min}, Max: &syntax.OptionalNumber{Given: true, Number: s.Max},
	}}
}

func copyConstraints(t *catalog.Table, chosen func(*catalog.Constraint) bool) (copies []*syntax.Constraint, err error) {
	for _, k := range t.Constraints {
		if !chosen(k) {
			continue
		}
		def := &syntax.Constraint{Kind: syntax.Check, CheckText: k.Condition.Text, Mode: k.Condition.Mode}
		if k.Kind == catalog.Check {
			if def.Check, err = k.Condition.Expr(); err != nil {
				return nil, err
			}
		} else {
			def.Kind, def.Timing = syntax.Unique, syntax.Timing{Deferrable: k.Deferrable, Deferred: k.Deferred}
			if k.Kind == catalog.PrimaryKey {
				def.Kind = syntax.PrimaryKey
			}
			for _, name := range k.Columns {
				def.Columns = append(def.Columns, syntax.Ident{Name: name})
			}
		}
		copies = append(copies, def)
	}
	return copies, nil
}

// copyIndexes copies those that belong to no declared key.
func copyIndexes(t *catalog.Table) (copies []*syntax.IndexDef) {
	for _, x := range t.AllIndexes() {
		if k := t.KeyOf(x); k != nil && !k.OfIndex {
			continue
		}
		def := &syntax.IndexDef{Where: x.Where.Text}
		if x.Unique && t.Level == 0 || x.Checked {
			def.Kind = syntax.UniqueIndex
		}
		for _, p := range x.Parts {
			def.Parts = append(def.Parts, syntax.IndexPart{
				Column: syntax.Ident{Name: cmp.Or(p.Column, "expr")}, From: p.From, To: p.To,
				Descending: p.Descending, Class: p.Class, Expression: p.Expression.Text,
			})
		}
		copies = append(copies, def)
	}
	return copies
}
