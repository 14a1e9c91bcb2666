package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// createTableLike copies columns, defaults, checks and the primary key.
func (ts *tables) createTableLike(s *syntax.CreateTableLike) error {
	source, err := ts.names.relation(s.Source, false)
	if err != nil {
		return err
	}
	source = ts.work.cat.Target(source)
	table := &syntax.CreateTable{Name: s.Name}
	for _, c := range source.Head().Columns {
		if err := ts.work.cat.Require(ts.access.user, catalog.Select, source, c.Name); err != nil {
			return err
		}
		def := &syntax.ColumnDef{Ident: syntax.Ident{At: s.Name.At, Name: c.Name}, Type: storable(c.Type, ts.names.mode.BareNumericKeepsScale), Settled: true}
		if c.NotNull && !c.EmptyIsNull {
			def.Null = syntax.NotNull
		}
		if c.Default.Text != "" {
			def.Default = &syntax.Default{Text: c.Default.Text, Mode: c.Default.Mode}
			if def.Default.Expr, err = c.Default.Expr(); err != nil {
				return err
			}
		}
		table.Columns = append(table.Columns, def)
	}
	if t, is := source.(*catalog.Table); is {
		if table.Constraints, err = copyConstraints(t); err != nil {
			return err
		}
	}
	return ts.createTable(table)
}

func copyConstraints(t *catalog.Table) (copies []*syntax.Constraint, err error) {
	for _, k := range t.Constraints {
		def := &syntax.Constraint{Kind: syntax.PrimaryKey}
		switch {
		case k.Kind == catalog.PrimaryKey:
			for _, name := range k.Columns {
				def.Columns = append(def.Columns, syntax.Ident{Name: name})
			}
		case k.Kind == catalog.Check && !k.Implied:
			def.Kind, def.CheckText, def.Mode = syntax.Check, k.Condition.Text, k.Condition.Mode
			if def.Check, err = k.Condition.Expr(); err != nil {
				return nil, err
			}
		default:
			continue
		}
		copies = append(copies, def)
	}
	return copies, nil
}
