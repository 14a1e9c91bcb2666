package session

import (
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the forms of EXPLAIN from IDMS: of stored statements, and into a table.

func explainAccessModule(x *execution, tree *syntax.Explain) (plans []explained, err error) {
	cat, err := x.conn.catalog()
	if err != nil {
		return nil, err
	}
	m, err := findAccessModule(x, cat, tree.AccessModule.Name, tree.AccessModule.Version)
	if err != nil {
		return nil, err
	}
	for _, name := range tree.Modules {
		if !slices.Contains(m.Modules, name.Name) {
			return nil, sqlerr.New(sqlerr.UndefinedObject, "access module %s has no module %s", m.QualifiedName, name.Name).At(name.Pos())
		}
	}
	for i, stored := range cat.StatementsOf(m) {
		if tree.Modules != nil && !slices.Contains(syntax.Names(tree.Modules), stored.Module) {
			continue
		}
		st, err := parsePersistent(stored, m)
		if err != nil {
			return nil, sqlerr.From(err).At(0)
		}
		switch st.Statement.(type) {
		case *syntax.Query, *syntax.Insert, *syntax.Update, *syntax.Delete, *syntax.Merge:
			lines, err := explainOne(x, st)
			if err != nil {
				return nil, sqlerr.From(err).At(0)
			}
			plans = append(plans, explained{module: stored.Module, procedure: stored.Procedure, number: i + 1, lines: lines})
		}
	}
	return plans, nil
}

// storePlans adds a row for each line to a table, which it makes if there is none.
func storePlans(x *execution, table syntax.Name, plans []explained) error {
	cat, err := x.conn.catalog()
	if err != nil {
		return err
	}
	if cat.Relation(cat.Qualify(x.statement.scope.schema, table.Schema, table.Name)) == nil {
		create, err := x.written("CREATE TABLE " + table.String() + " (module VARCHAR, procedure VARCHAR, statement INTEGER, step INTEGER, plan VARCHAR)")
		if err == nil {
			err = x.runPart(create.Statement)
		}
		if err != nil {
			return sqlerr.From(err).At(table.Pos())
		}
	}
	insert, err := x.written("INSERT INTO " + table.String() + " (module, procedure, statement, step, plan) VALUES (?, ?, ?, ?, ?)")
	if err != nil {
		return err
	}
	err = x.writing("EXPLAIN INTO TABLE", func(tx *nucleus.Tx, view *nucleus.View) error {
		view.Close()
		return tx.Statement(x.ctx, func() error { return insertPlans(x, insert, plans) })
	})
	if err != nil {
		return sqlerr.From(err).At(table.Pos())
	}
	return nil
}

func insertPlans(x *execution, insert *Statement, plans []explained) error {
	for _, p := range plans {
		module, procedure := types.Null, types.Null
		if p.module != "" {
			module, procedure = types.NewText(p.module), types.NewText(p.procedure)
		}
		for i, line := range p.lines {
			row := []types.Value{module, procedure, types.NewInt(int64(p.number)), types.NewInt(int64(i + 1)), types.NewText(line)}
			if _, err := x.inside(insert, row, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

// written returns a statement of our own writing, in the scope of the one that runs.
func (x *execution) written(text string) (*Statement, error) {
	parsed, err := syntax.Parse(text, x.statement.scope.dialect)
	if err != nil {
		return nil, err
	}
	return &Statement{Parsed: *parsed, scope: x.statement.scope}, nil
}
