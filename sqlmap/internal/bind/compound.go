package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// steps is the WITH queries of a statement that change data.
type steps struct {
	clause *syntax.With // the only one that may have them
	bound  []logical.Step
}

// whole binds a statement that stands alone.
func (b *changeBinder) whole(statement syntax.Statement) logical.Statement {
	if !b.options.Cursor && !b.options.Internal {
		b.steps.clause = withOf(statement)
	}
	main := b.statement(statement, nil)
	if b.steps.bound == nil {
		return main
	}
	return &logical.Compound{Steps: b.steps.bound, Main: main}
}

func withOf(statement syntax.Statement) *syntax.With {
	switch s := statement.(type) {
	case *syntax.Query:
		return s.With
	case *syntax.Insert:
		return s.With
	case *syntax.Update:
		return s.With
	case *syntax.Delete:
		return s.With
	case *syntax.Merge:
		return s.With
	}
	return nil
}

// statement binds one that knows the WITH queries of outer. A query knows none.
func (b *changeBinder) statement(statement syntax.Statement, outer *scope) logical.Statement {
	switch s := statement.(type) {
	case *syntax.Query:
		return b.queries.topQuery(s)
	case *syntax.Insert:
		return b.insert(s, b.named.with(s.With, outer))
	case *syntax.Update:
		return b.update(s, b.named.with(s.With, outer))
	case *syntax.Delete:
		return b.delete(s, b.named.with(s.With, outer))
	case *syntax.Merge:
		return b.merge(s, b.named.with(s.With, outer))
	}
	panic(failure{sqlerr.New(sqlerr.WrongObjectType, "this is not a query, an INSERT, an UPDATE, a DELETE or a MERGE")})
}

// defineChange binds a WITH query that changes data.
func (b *namedBinder) defineChange(named *syntax.NamedQuery, clause *syntax.With, outer *scope) *common {
	if clause != b.steps.clause {
		check(sqlerr.New(sqlerr.FeatureNotSupported, "the WITH query %s changes data, and cannot stand here", named.Name).
			WithHint("only the WITH at the start of a SELECT, INSERT, UPDATE, DELETE or MERGE statement can change data"))
	}
	if clause.Recursive {
		outer = outer.withCommon(named.Name, &common{})
	}
	step, q := logical.Step{Change: b.changes.statement(named.Change, outer)}, &namedQuery{name: named.Name}
	if results := b.header.Results; results != nil {
		rows := &logical.Values{}
		for _, r := range results {
			rows.Columns = append(rows.Columns, b.newColumn(r.Name, r.Type))
		}
		step.Rows = b.newCommon(named.Name, rows)
		q.bound, q.shared = &result{node: rows, columns: renamed(columnsFor(rows.Columns), named.Name, named.Columns)}, step.Rows
	}
	b.header.Results, b.steps.bound = nil, append(b.steps.bound, step)
	return &common{namedQuery: q}
}
