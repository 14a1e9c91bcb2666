package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func (b *selectBinder) groupKey(k *block, node syntax.Expr, s *scope) expr.Expr {
	var key expr.Expr
	if c := b.queries.numbered(node, k.outputs); c != nil {
		check(b.build.Repeat(c.value))
		key = c.value
	} else {
		key = b.expressions.expr(node, s.in("GROUP BY"))
	}
	b.at(node)
	if k.readsResults(key) {
		fail(sqlerr.GroupingError, "GROUP BY cannot use an aggregate or window function")
	}
	return b.build.Settle(key)
}

// readsResults reports whether an expression has one of the block's aggregate or window functions.
func (k *block) readsResults(exprs ...expr.Expr) bool {
	for _, id := range expr.Columns(exprs...) {
		if slices.ContainsFunc(k.aggregates, func(a logical.AggregateColumn) bool { return a.Column.ID == id }) ||
			slices.ContainsFunc(k.groupings, func(g groupingCall) bool { return g.column.ID == id }) {
			return true
		}
		for _, w := range k.windows {
			if slices.ContainsFunc(w.Calls, func(c logical.WindowColumn) bool { return c.Column.ID == id }) {
				return true
			}
		}
	}
	return false
}

// group puts the grouping on top of the block's rows, and makes all that comes
// after it read the groups.
func (b *selectBinder) group(k *block, keys []expr.Expr, from *source) {
	node := &logical.Aggregate{Input: k.node, Calls: k.aggregates}
	find := func(e expr.Expr) expr.Expr {
		b.budget.poll()
		if at := slices.IndexFunc(node.Groups, func(d logical.Definition) bool { return expr.Equal(d.Value, e) }); at >= 0 {
			return node.Groups[at].Column
		}
		return nil
	}
	for _, key := range keys {
		c, plain := key.(*expr.Column)
		if !plain || !k.owns(c.ID) {
			c = b.newColumn(key.String(), key.Type())
		}
		if find(key) == nil {
			node.Groups = append(node.Groups, logical.Definition{Column: c, Value: key})
		}
	}
	regroup := func(e expr.Expr) expr.Expr {
		e = expr.Replace(e, find)
		read := expr.Columns(e)
		for _, c := range k.input {
			if !slices.Contains(read, c.ID) || find(c) != nil {
				continue
			}
			shown := b.shownAs(c)
			if find(shown) == nil && !from.determines(shown, func(key expr.Expr) bool { return find(key) != nil }) {
				check(sqlerr.New(sqlerr.GroupingError, "column %s has no single value in a group", c.Name).
					WithHint("add it to GROUP BY, or use it in an aggregate function"))
			}
			node.Groups = append(node.Groups, logical.Definition{Column: c, Value: c})
		}
		return e
	}
	k.rewrite(regroup)
	k.node = node
}

// rewrite applies f to each expression that is evaluated after the grouping.
func (k *block) rewrite(f func(expr.Expr) expr.Expr) {
	rewriteKeys := func(keys []expr.SortKey) {
		for i := range keys {
			keys[i].Expr = f(keys[i].Expr)
		}
	}
	rewriteAll := func(exprs []expr.Expr) {
		for i := range exprs {
			exprs[i] = f(exprs[i])
		}
	}
	for _, c := range k.outputs {
		c.value = f(c.value)
	}
	if k.having != nil {
		k.having = f(k.having)
	}
	rewriteKeys(k.order)
	rewriteAll(k.distinctOn)
	for _, rows := range k.expansions {
		rewriteAll(rows.Args)
	}
	for _, w := range k.windows {
		rewriteAll(w.Partition)
		rewriteKeys(w.Order)
		for i := range w.Calls {
			w.Calls[i].Call = w.Calls[i].Call.Map(f)
		}
	}
}

// determines reports whether the primary key of a column's table is grouped.
func (f *source) determines(c *expr.Column, grouped func(expr.Expr) bool) bool {
	for _, t := range f.tables {
		at := slices.IndexFunc(t.columns, func(own *column) bool {
			return own.value == expr.Expr(c) || isOrdered(own.value, logical.ScanColumn{Column: c, Source: own.source})
		})
		if at < 0 || !t.columns[at].guarded {
			continue
		}
		if grouped(t.columns[at].value) { // the column itself is, in an order of its own
			return true
		}
		if system, is := t.columns[at].relation.(*catalog.Virtual); is && system.IsTable {
			return slices.ContainsFunc(t.columns, func(own *column) bool { return own.source.Name == "oid" && grouped(own.value) })
		}
		base, is := t.columns[at].relation.(*catalog.Table)
		return is && base.PrimaryKey() != nil && !base.PrimaryKey().Deferrable && !slices.ContainsFunc(base.PrimaryKey().Columns, func(name string) bool {
			return !slices.ContainsFunc(t.columns, func(own *column) bool { return own.source.Name == name && grouped(own.value) })
		})
	}
	return false
}
