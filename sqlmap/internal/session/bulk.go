package session

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file runs the BULK clauses of IDMS outside a host program. The array that a statement
// reads is among its arguments, and the one that it fills is its result.

func bulkInsert(x *execution, tree *syntax.Insert) error {
	rows, first, err := bulkRows(x, tree.Bulk)
	if err != nil {
		return err
	}
	var columns []string
	for _, c := range tree.Columns {
		columns = append(columns, c.Name)
	}
	st, err := x.session.Inserter(tree.Table.Name, columns)
	if err != nil {
		return err
	}
	return insertEach(x, st, rows, first)
}

func bulkExecute(x *execution, st *Statement, clause *syntax.Bulk) error {
	insert, is := st.Statement.(*syntax.Insert)
	if !is || insert.Source == nil || insert.Duplicates != "" || insert.Returning != nil {
		return sqlerr.New(sqlerr.FeatureNotSupported, "USING BULK is for a plain INSERT with VALUES").At(clause.Pos())
	}
	rows, first, err := bulkRows(x, clause)
	if err != nil {
		return err
	}
	if err := insertEach(x, st, rows, first); err != nil {
		return sqlerr.From(err).At(0) // the place would be one in another text
	}
	return nil
}

// bulkRows returns the part of the array that START and ROWS pick, and the number of its first row.
func bulkRows(x *execution, clause *syntax.Bulk) (rows [][]types.Value, first int, err error) {
	rows, first = x.given.Bulk, 1
	if rows == nil {
		return nil, 0, sqlerr.New(sqlerr.UndefinedParameter, "the host array :%s has no value", clause.Array).WithHint("a Go program passes it as [][]any")
	}
	if clause.Start != nil {
		first, err = x.integer(clause.Start)
	}
	count := len(rows) - first + 1
	if err == nil && clause.Rows != nil {
		count, err = x.integer(clause.Rows)
	}
	if err != nil {
		return nil, 0, err
	}
	if first < 1 || count < 0 || first-1+count > len(rows) {
		return nil, 0, sqlerr.New(sqlerr.InvalidParameterValue, "START and ROWS reach outside the array's %d rows", len(rows))
	}
	return rows[first-1:][:count], first, nil
}

// insertEach runs an INSERT with each row as its arguments, all as one statement.
func insertEach(x *execution, st *Statement, rows [][]types.Value, first int) error {
	x.statement, x.args, x.streamed = st, nil, true
	done := 0
	return change(x, "INSERT", func() ([]types.Value, error) {
		if done == len(rows) {
			return nil, nil
		}
		row := rows[done]
		if len(row) != len(st.Params) {
			return nil, sqlerr.New(sqlerr.WrongParameterCount, "row %d of the array has %d values for %d columns", first+done, len(row), len(st.Params))
		}
		done++
		return row, nil
	})
}

// bulkRoom returns how many rows a result may have.
func bulkRoom(x *execution, clause *syntax.Bulk) (int, error) {
	switch {
	case clause.Start != nil:
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "outside a precompiler BULK returns its rows as a result, and so takes no START").At(clause.Pos())
	case clause.Rows == nil:
		return math.MaxInt, nil
	}
	room, err := x.integer(clause.Rows)
	if err == nil && room < 1 {
		err = sqlerr.New(sqlerr.InvalidParameterValue, "ROWS must be at least 1").At(clause.Pos())
	}
	return room, err
}

// bulkSelect reads all the rows of a query that has started. As after a last FETCH, SQLCODE is then 100.
func bulkSelect(x *execution, clause *syntax.Bulk) error {
	room, err := bulkRoom(x, clause)
	if err != nil {
		return err
	}
	r := &x.result
	_, err = r.readAll(room, sqlerr.New(sqlerr.CardinalityViolation, "the query has more rows than the %d that BULK has room for", room))
	r.short = err == nil
	return err
}
