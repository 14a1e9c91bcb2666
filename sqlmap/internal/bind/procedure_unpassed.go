package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// An IN, an equality under OR, and one that cannot reach its procedure all look as if
// they passed values, and do not. This file warns of them once the whole statement is
// bound, since a condition further out may yet give the parameter its value.

// unpassed follows the parameters that have only their defaults through a statement.
type unpassed struct {
	*binding
	// lacking holds those parameters, and the columns that pass them on.
	lacking map[expr.ColumnID]bool
	served  []*expr.Compare // the equalities that reached a procedure
	commons map[*logical.Common]bool
}

func (b *relationBinder) warnOfUnpassed(statement logical.Statement) {
	if len(b.invocations) == 0 {
		return
	}
	u := unpassed{binding: b.binding, lacking: map[expr.ColumnID]bool{}, commons: map[*logical.Common]bool{}}
	for rows, call := range b.invocations {
		u.served = append(u.served, call.equalities...)
		for i, how := range call.passed {
			u.lacking[rows.Columns[i].ID] = how == byDefault
		}
	}
	u.statement(statement)
}

func (u *unpassed) statement(statement logical.Statement) {
	switch s := statement.(type) {
	case *logical.Query:
		u.node(s.Root)
	case *logical.Insert:
		u.node(s.Source)
	case *logical.Update:
		u.node(s.Source)
		for _, set := range s.Set {
			u.expression(set.Value)
		}
	case *logical.Delete:
		u.node(s.Source)
	case *logical.Merge:
		u.node(s.Source)
	case *logical.Compound:
		for _, step := range s.Steps {
			u.statement(step.Change)
		}
		u.statement(s.Main)
	}
}

// node looks at the inputs of a node first, so that it is known what their columns pass on.
func (u *unpassed) node(node logical.Node) {
	if node == nil {
		return
	}
	u.budget.poll()
	var own []expr.Expr
	logical.Map(node, func(input logical.Node) logical.Node {
		u.node(input)
		return input
	}, func(e expr.Expr) expr.Expr {
		own = append(own, e)
		return e
	})
	for _, e := range own {
		u.expression(e)
	}
	switch n := node.(type) {
	case *logical.Project:
		u.define(n.Columns)
	case *logical.Aggregate:
		u.define(n.Groups)
	case *logical.SetOperation:
		u.passOn(n.Left, n.Columns)
		u.passOn(n.Right, n.Columns)
	case *logical.CommonScan:
		if !u.commons[n.Common] {
			u.commons[n.Common] = true
			u.node(n.Common.Query)
			u.node(n.Common.Step)
		}
		u.passOn(n.Common.Query, n.Columns)
	}
}

func (u *unpassed) define(definitions []logical.Definition) {
	for _, d := range definitions {
		u.lacking[d.Column.ID] = u.parameter(d.Value) != nil
	}
}

// passOn notes that some columns show the output of a node, by position.
func (u *unpassed) passOn(from logical.Node, columns []*expr.Column) {
	output := from.Output()
	for i, c := range columns {
		u.lacking[c.ID] = u.lacking[c.ID] || u.lacking[output[i].ID]
	}
}

// parameter returns the column that e is, if that lacks a value, or else nil.
func (u *unpassed) parameter(e expr.Expr) *expr.Column {
	if c, is := expr.Uncast(unwidened(e)).(*expr.Column); is && u.lacking[c.ID] {
		return c
	}
	return nil
}

func (u *unpassed) expression(e expr.Expr) {
	if e == nil {
		return
	}
	var negated expr.Expr // NOT IN offers no values
	expr.Walk(e, func(e expr.Expr) bool {
		switch e := e.(type) {
		case *expr.Not:
			negated = e.Arg
		case *expr.Subquery:
			u.node(e.Query.(logical.Node))
		}
		if e != negated {
			u.warn(u.equated(e))
		}
		return true
	})
}

// equated returns the operands for which e names values, unless it has passed one.
func (u *unpassed) equated(e expr.Expr) []expr.Expr {
	switch e := e.(type) {
	case *expr.Compare:
		if e.Op == expr.Eq && !slices.Contains(u.served, e) {
			return []expr.Expr{e.Left, e.Right}
		}
	case *expr.InList:
		return []expr.Expr{e.Arg}
	case *expr.Subquery:
		if e.Kind == expr.Any && e.Op == expr.Eq {
			return e.Left
		}
	}
	return nil
}

func (u *unpassed) warn(operands []expr.Expr) {
	for _, operand := range operands {
		if c := u.parameter(operand); c != nil {
			u.build.Warn(sqlerr.New(sqlerr.Warning, "the condition on %s passes no value to the procedure, and only tests the rows that come back", c.Name).
				WithHint("join the procedure with a table of the values, by an equality that stands under no OR"))
		}
	}
}
