package session

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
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
	saved, err := saveTables(x)
	rollback()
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

// saveTables also forgets those that have been dropped.
func saveTables(x *execution) (saved []savedTable, err error) {
	t := &x.conn.temporary
	t.lasting = slices.DeleteFunc(t.lasting, func(table *lastingTable) bool { return !table.exists(x) })
	for _, table := range t.lasting {
		s := savedTable{lastingTable: table}
		all := &syntax.Select{Items: []syntax.SelectItem{{Expr: new(syntax.Star)}}, From: []syntax.TableExpr{&syntax.Table{Name: table.name}}}
		query := table.statement(&syntax.Query{Body: all}, 0)
		_, err := x.inside(query, nil, func(row []types.Value) error {
			s.rows = append(s.rows, asArguments(row, query))
			return nil
		})
		if err != nil {
			return nil, err
		}
		saved = append(saved, s)
	}
	return saved, nil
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
	insert := s.statement(&syntax.Insert{Table: target, Source: &syntax.Query{Body: values}}, len(s.rows[0]))
	for _, row := range s.rows {
		if _, err := x.inside(insert, row, nil); err != nil {
			return err
		}
	}
	return nil
}
