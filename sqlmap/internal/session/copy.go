package session

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Inserter returns the INSERT of one row into some columns of a table, or into
// all if there are none. It has a parameter for each.
func (s *Session) Inserter(table syntax.Name, columns []string) (_ *Statement, err error) {
	defer s.catch(&err)
	c := s.connections.current
	if c == nil {
		return nil, errNoConnection
	}
	if len(columns) == 0 {
		r, err := c.findRelation(table)
		if err != nil {
			return nil, s.Fail(err)
		}
		columns = r.Head().ColumnNames()
	}
	row := make([]syntax.Expr, len(columns))
	tree := &syntax.Insert{Table: &syntax.Table{Name: table}, Source: &syntax.Query{Body: &syntax.Values{Rows: [][]syntax.Expr{row}}}}
	tree.Overriding = syntax.OverridingSystem
	for i, name := range columns {
		tree.Columns, row[i] = append(tree.Columns, &syntax.ColumnRef{Name: name}), &syntax.Param{Index: i}
	}
	parsed := syntax.Parsed{Statement: tree, Text: "COPY " + table.String(), Params: make([]string, len(columns))}
	return &Statement{Parsed: parsed, scope: c.scope()}, nil
}

// Copy runs a statement from [Session.Inserter] for each of some rows, as one
// statement. The result is closed.
func (s *Session) Copy(ctx context.Context, st *Statement, rows RowSource) (*Result, error) {
	return s.execute(ctx, st, Arguments{}, func(x *execution) error {
		x.streamed = true
		err := change(x, "INSERT", rows)
		x.result.Command = "COPY"
		return err
	})
}

// ColumnTypes returns the types of the columns that a statement from
// [Session.Inserter] fills, once it has been described.
func (st *Statement) ColumnTypes() (list []types.Type) {
	for _, c := range st.compiled.bound.(*logical.Insert).Columns[:len(st.Params)] {
		list = append(list, c.Type)
	}
	return list
}

// ColumnNames returns the names of the columns that ColumnTypes describes.
func (st *Statement) ColumnNames() (names []string) {
	for _, c := range st.Statement.(*syntax.Insert).Columns {
		names = append(names, c.Name)
	}
	return names
}
