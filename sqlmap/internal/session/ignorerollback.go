package session

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// A temporary table with IGNORE ROLLBACK is stored like any other. ROLLBACK reads its rows
// first, and afterwards puts them back, in a table that it makes again if need be.

// lastingTable is such a table.
type lastingTable struct {
	id         catalog.ID
	name       syntax.Name
	definition *Statement // of a *syntax.Temporary
}

// savedTable is one as it was before a rollback.
type savedTable struct {
	*lastingTable
	rows [][]types.Value
}

// sparingTables runs a rollback, which leaves those tables as they are.
func sparingTables(x *execution, rollback func()) error {
	c := x.conn
	if len(c.temporary.lasting) == 0 || !c.work.hasChanges() || !c.work.tx.Active() {
		rollback()
		return nil
	}
	saved, dropped, err := saveTables(x)
	rollback()
	for _, table := range dropped {
		if table.exists(x) {
			c.temporary.end(table.id)
		}
	}
	ended := c.work.tx == nil
	for i := 0; i < len(saved) && err == nil; i++ {
		err = saved[i].restore(x)
	}
	switch {
	case !ended:
		return err
	case err != nil:
		c.rollbackWork()
		return err
	}
	return c.commitWork(x.ctx)
}

// saveTables also returns, and forgets, those that have been dropped.
func saveTables(x *execution) (saved []savedTable, dropped []*lastingTable, err error) {
	t := &x.conn.temporary
	dropped = slices.DeleteFunc(slices.Clone(t.lasting), func(table *lastingTable) bool { return table.exists(x) })
	t.lasting = slices.DeleteFunc(t.lasting, func(table *lastingTable) bool { return slices.Contains(dropped, table) })
	for _, table := range t.lasting {
		s := savedTable{lastingTable: table}
		all := &syntax.Select{Items: []syntax.SelectItem{{Expr: new(syntax.Star)}}, From: []syntax.TableExpr{&syntax.Table{Name: table.name}}}
		query := table.statement(&syntax.Query{Body: all}, 0)
		_, err := x.inside(query, nil, func(row []types.Value) error {
			s.rows = append(s.rows, asArguments(row, query))
			return nil
		})
		if err != nil {
			return nil, dropped, err
		}
		saved = append(saved, s)
	}
	return saved, dropped, nil
}

// refuseToAlterLasting keeps those tables as they were made, since a rollback would take the change from under their rows.
func refuseToAlterLasting(x *execution, tree syntax.Definition) error {
	alter, is := tree.(*syntax.AlterTable)
	if !is || len(x.conn.temporary.lasting) == 0 {
		return nil
	}
	r, err := x.conn.findRelation(alter.Name)
	if err != nil {
		return nil // the statement reports it, or has IF EXISTS
	}
	if !slices.ContainsFunc(x.conn.temporary.lasting, func(t *lastingTable) bool { return t.id == r.Head().ID && t.exists(x) }) {
		return nil
	}
	return sqlerr.New(sqlerr.FeatureNotSupported, "%s has IGNORE ROLLBACK, and so cannot be altered", r.Head().Name).
		WithHint("copy its rows into a new table").At(alter.Name.Pos())
}

func (t *lastingTable) exists(x *execution) bool {
	r, err := x.conn.findRelation(t.name)
	return err == nil && r.Head().ID == t.id
}

// statement returns one about the table, with so many parameters.
func (t *lastingTable) statement(tree syntax.Statement, params int) *Statement {
	st := t.definition.Derive(tree)
	st.Params, st.declared = make([]string, params), nil
	return st
}

func (s savedTable) restore(x *execution) error {
	if !s.exists(x) {
		made, err := createTemporary(newExecution(x.ctx, x.session, s.definition), s.definition.Statement.(*syntax.Temporary), s.name)
		if err != nil {
			return err
		}
		s.id = made.id
	}
	if _, err := x.conn.begin(x.conn.isolation()); err != nil {
		return err
	}
	target := &syntax.Table{Name: s.name}
	if _, err := x.inside(s.statement(&syntax.Delete{Table: target}, 0), nil, nil); err != nil || s.rows == nil {
		return err
	}
	values := &syntax.Values{Rows: [][]syntax.Expr{markers(0, len(s.rows[0]))}}
	insert := s.statement(&syntax.Insert{Table: target, Overriding: syntax.OverridingSystem, Source: &syntax.Query{Body: values}}, len(s.rows[0]))
	for _, row := range s.rows {
		if _, err := x.inside(insert, row, nil); err != nil {
			return err
		}
	}
	return nil
}
