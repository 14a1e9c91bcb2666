package session

import (
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file runs statements on behalf of another.

// part returns the run of a part of the statement, with the same arguments.
func (x *execution) part(tree syntax.Statement) *execution {
	inner := newExecution(x.ctx, x.session, x.statement.Derive(tree))
	inner.given = x.given
	return inner
}

// runPart runs a part and drops its rows. Its count and warnings become the statement's.
func (x *execution) runPart(tree syntax.Statement) error {
	inner := x.part(tree)
	defer func() {
		inner.result.Close()
		x.result.Count = inner.result.Count
		x.result.warn(inner.result.warnings...)
	}()
	if err := inner.run(); err != nil {
		return err
	}
	return inner.eachRow(nil)
}

// eachRow reads the result to its end. Visit may be nil.
func (x *execution) eachRow(visit func(row []types.Value) error) error {
	for x.result.source != nil {
		b, err := x.result.source.Next()
		if b == nil {
			return err
		}
		if x.result.stream != nil {
			x.result.Count += int64(b.Len)
		}
		for i := 0; i < b.Len && visit != nil; i++ {
			if err := visit(b.Row(nil, i)); err != nil {
				return err
			}
		}
	}
	return nil
}

// inside runs a query or a change in the open transaction, and returns the number of its rows.
func (x *execution) inside(st *Statement, args []types.Value, visit func(row []types.Value) error) (int64, error) {
	st.internal = true
	inner := newExecution(x.ctx, x.session, st)
	inner.args = args
	defer func() {
		inner.result.endRun()
		room := max(maxPartWarnings-len(x.result.warnings), 0)
		x.result.warn(inner.result.warnings[:min(len(inner.result.warnings), room)]...)
	}()
	view, err := x.conn.work.tx.View()
	if err != nil {
		return 0, err
	}
	if _, isQuery := st.Statement.(*syntax.Query); !isQuery {
		err = applyChange(inner, x.conn.work.tx, view, nil)
	} else if err = inner.openRows(view); err == nil {
		err = inner.eachRow(visit)
	}
	return inner.result.Count, err
}

const maxPartWarnings = 10

func runSequence(x *execution, tree *syntax.Sequence) error {
	if len(tree.Statements) == 0 {
		return nil
	}
	last := len(tree.Statements) - 1
	for _, part := range tree.Statements[:last] {
		if err := x.runPart(part); err != nil {
			return err
		}
	}
	x.statement, x.result.Count = x.statement.Derive(tree.Statements[last]), 0
	return x.run()
}
