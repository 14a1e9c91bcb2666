package session

import (
	"context"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Description is what a client can know of a statement before it runs.
type Description struct {
	Params  []types.Type
	Columns []logical.Result // nil if it returns no rows
}

// Describe checks a statement as far as that is possible without running it.
func (s *Session) Describe(st *Statement) (_ Description, err error) {
	defer s.catch(&err)
	if err := s.checkUsable(st.Statement); err != nil {
		return Description{}, err
	}
	d, err := describeStatement(s, st)
	if err != nil {
		return d, s.Fail(err)
	}
	for i := len(d.Params); i < len(st.Params); i++ {
		d.Params = append(d.Params, types.TextType)
		if i < len(st.declared) && st.declared[i] != types.UnknownType {
			d.Params[i] = st.declared[i]
		}
	}
	return d, nil
}

func describeStatement(s *Session, st *Statement) (d Description, err error) {
	x := newExecution(context.Background(), s, st)
	switch tree := st.Statement.(type) {
	case *syntax.Query, *syntax.Insert, *syntax.Update, *syntax.Delete, *syntax.Merge:
		view, err := x.conn.peek()
		if err != nil {
			return d, err
		}
		defer view.Close()
		if joined, err := joinChangeOf(x, view); err != nil {
			return d, err
		} else if joined != nil {
			d, err = describeStatement(s, st.Derive(joined.rows))
			return Description{Params: d.Params}, err
		}
		c, err := x.conn.compile(x.ctx, st, view)
		if err != nil {
			return d, err
		}
		return Description{slices.Clip(c.bound.Head().Params), c.bound.Head().Results}, nil
	case *syntax.Explain:
		if tree.Statement != nil && tree.Params == 0 {
			d, err = describeStatement(s, st.Derive(tree.Statement))
		}
		d.Columns = explainColumns
	case *syntax.DeclareCursor:
		if tree.Query != nil {
			d, err = describeStatement(s, st.Derive(tree.Query))
		}
		d.Columns = nil
	case *syntax.Fetch:
		if c := x.conn.cursors.byName[x.text(tree.Cursor)]; c != nil && c.rows != nil && !tree.Move {
			d.Columns = c.rows.Columns
		} else if c != nil && c.waiting && !tree.Move {
			d, err = describeStatement(s, c.query)
			d.Params = nil
		}
	case *syntax.Execute:
		if prepared, missing := findPrepared(x, tree.Prepared); missing == nil {
			d, err = describeStatement(s, prepared)
		}
		d.Params = nil
	case *syntax.Sequence:
		if len(tree.Statements) > 0 {
			return describeStatement(s, st.Derive(tree.Statements[len(tree.Statements)-1]))
		}
	case *syntax.Display:
		d.Columns = displayColumns
	case *syntax.Show:
		d.Columns = showColumns(tree, st.scope.dialect)
	case *syntax.Describe:
		d.Columns = describeColumns
	}
	return d, err
}

var describeColumns = []logical.Result{
	{Name: "direction", Type: types.TextType}, {Name: "position", Type: types.IntegerType},
	{Name: "name", Type: types.TextType}, {Name: "type", Type: types.TextType}, {Name: "nullable", Type: types.BooleanType},
}

func runDescribe(x *execution, tree *syntax.Describe) error {
	x.result.Command = "DESCRIBE"
	id := nameOf(x, tree.Prepared)
	id.anyVersion = tree.Prepared.Version == nil // as in the Adabas SQL Server manual's example; nothing runs
	st, err := lookUpPrepared(x, id)
	if err != nil {
		return sqlerr.Locate(err, tree.Prepared.Pos())
	}
	d, err := describeStatement(x.session, st)
	if err != nil {
		return sqlerr.From(err).At(0)
	}
	giveDescription(x, st, d, tree.Input, tree.Output)
	return nil
}

func giveDescription(x *execution, st *Statement, d Description, input, output bool) {
	rows := batchFor(describeColumns)
	add := func(direction string, i int, name string, t types.Type, nullable bool) {
		rows.Append(types.NewText(direction), types.NewInt(int64(i+1)), types.NewText(name), types.NewText(t.String()), types.NewBool(nullable))
	}
	for i := 0; input && i < len(d.Params); i++ {
		add("input", i, st.Params[i], d.Params[i], true)
	}
	for i := 0; output && i < len(d.Columns); i++ {
		c := d.Columns[i]
		if st.scope.dialect.TimeFormat != "" && c.Column != nil && c.Column.Type.Kind.IsDateTime() {
			c.Type = c.Column.Type // which the mode only shows as text
		}
		add("output", i, c.Name, c.Type, !c.NotNull)
	}
	x.result.give(describeColumns, rows)
}
