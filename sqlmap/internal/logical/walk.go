package logical

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// Map returns a copy of n with node applied to each of its inputs and value to
// each of its expressions that is not nil. The queries of a Common are not
// inputs.
func Map(n Node, node func(Node) Node, value func(expr.Expr) expr.Expr) Node {
	m := mapper(value)
	switch n := n.(type) {
	case *Scan:
		return &Scan{n.Table, n.Alias, slices.Clone(n.Columns)}
	case *Generate:
		return &Generate{n.Title, slices.Clone(n.Columns), mapAll(n.Args, value), n.Rows, n.Narrow}
	case *Values:
		return &Values{slices.Clone(n.Columns), mapAll(n.Rows, func(row []expr.Expr) []expr.Expr { return mapAll(row, value) })}
	case *Filter:
		return &Filter{node(n.Input), m.optional(n.Condition)}
	case *Project:
		return &Project{node(n.Input), mapAll(n.Columns, m.definition)}
	case *Join:
		return &Join{n.Kind, node(n.Left), node(n.Right), m.optional(n.On)}
	case *Aggregate:
		return &Aggregate{node(n.Input), mapAll(n.Groups, m.definition),
			mapAll(n.Calls, func(c AggregateColumn) AggregateColumn { return AggregateColumn{c.Column, c.Call.Map(value)} })}
	case *Window:
		return &Window{node(n.Input), mapAll(n.Partition, value), mapAll(n.Order, m.key),
			mapAll(n.Calls, func(c WindowColumn) WindowColumn { return WindowColumn{c.Column, c.Call.Map(value)} })}
	case *Distinct:
		return &Distinct{node(n.Input)}
	case *Sort:
		return &Sort{node(n.Input), mapAll(n.Keys, m.key)}
	case *Limit:
		return &Limit{node(n.Input), m.optional(n.Count), m.optional(n.Offset)}
	case *Lock:
		return &Lock{node(n.Input), n.Records, n.NoWait, n.SkipLocked, n.Shared}
	case *SetOperation:
		return &SetOperation{n.Kind, n.All, node(n.Left), node(n.Right), slices.Clone(n.Columns)}
	case *With:
		return &With{n.Common, node(n.Input)}
	}
	scan := n.(*CommonScan)
	return &CommonScan{scan.Common, slices.Clone(scan.Columns)}
}

type mapper func(expr.Expr) expr.Expr

func (m mapper) optional(e expr.Expr) expr.Expr {
	if e == nil {
		return nil
	}
	return m(e)
}

func (m mapper) definition(d Definition) Definition { return Definition{d.Column, m(d.Value)} }

func (m mapper) key(k expr.SortKey) expr.SortKey {
	return expr.SortKey{Expr: m(k.Expr), Order: k.Order}
}

func mapAll[T any](items []T, f func(T) T) []T {
	mapped := slices.Clone(items)
	for i, item := range items {
		mapped[i] = f(item)
	}
	return mapped
}

// Walk passes n and the nodes below it to node, and their expressions to value.
// It enters neither subqueries nor the queries of a Common.
func Walk(n Node, node func(Node), value func(expr.Expr)) {
	visit := func(e expr.Expr) expr.Expr {
		value(e)
		return e
	}
	var walk func(Node) Node
	walk = func(n Node) Node {
		node(n)
		return Map(n, walk, visit)
	}
	walk(n)
}

// Outer returns the columns that the nodes read from outside themselves, in
// ascending order.
func Outer(nodes ...Node) []expr.ColumnID {
	var read []expr.Expr
	var outer []expr.ColumnID
	defined := map[expr.ColumnID]bool{}
	note := func(n Node) {
		for _, c := range definedBy(n) {
			defined[c.ID] = true
		}
		if scan, is := n.(*CommonScan); is {
			outer = append(outer, scan.Common.Outer...)
		}
	}
	for _, n := range nodes {
		Walk(n, note, func(e expr.Expr) { read = append(read, e) })
	}
	outer = append(outer, expr.Columns(read...)...)
	outer = slices.DeleteFunc(outer, func(id expr.ColumnID) bool { return defined[id] })
	slices.Sort(outer)
	return slices.Compact(outer)
}

// definedBy returns the output of a node that can define columns.
func definedBy(n Node) []*expr.Column {
	switch n.(type) {
	case *Filter, *Join, *Distinct, *Sort, *Limit, *Lock, *With:
		return nil
	}
	return n.Output()
}

// IsVolatile reports whether n may give different rows, or have a new effect,
// each time that it runs in one statement.
func IsVolatile(n Node) (volatile bool) {
	Walk(n, func(n Node) {
		switch n := n.(type) {
		case *Lock:
			volatile = true
		case *CommonScan:
			volatile = volatile || n.Common.Volatile && n.Common.Correlated
		}
	}, func(e expr.Expr) { volatile = volatile || expr.IsVolatile(e) })
	return volatile
}

// HasVolatile reports whether two copies of n may give different rows in one
// statement. Unlike IsVolatile, it counts the parts that run only once.
func HasVolatile(n Node) (volatile bool) {
	inside := func(e expr.Expr) bool {
		sub, is := e.(*expr.Subquery)
		return is && HasVolatile(sub.Query)
	}
	Walk(n, func(n Node) {
		switch n := n.(type) {
		case *Lock:
			volatile = true
		case *CommonScan:
			volatile = volatile || n.Common.Volatile
		}
	}, func(e expr.Expr) { volatile = volatile || expr.IsVolatile(e) || expr.Contains(e, inside) })
	return volatile
}
