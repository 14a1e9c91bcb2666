package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file binds WHERE, with what else can stand there: the ROWNO limit and the
// (+) of Adabas D, and the PRESERVE of IDMS.

// whereBinder binds the WHERE of a SELECT.
type whereBinder struct {
	*binding
	expressions *exprBinder
	queries     *queryBinder
	relations   *relationBinder
}

// where returns the rows of FROM that pass the block's WHERE and its ROWNO limit.
func (b *whereBinder) where(k *block, from *source, s *scope) logical.Node {
	where, limit := b.splitRowLimit(b.expandSets(k.Where, s))
	condition := b.expressions.condition(where, s)
	var rows logical.Node
	if k.marks != nil || k.Preserve.Name != "" {
		rows = b.outerJoin(k, where, from, s)
	} else {
		rows = filtered(b.withArguments(k, from, condition), condition)
	}
	if limit != nil {
		rows = &logical.Limit{Input: rows, Count: b.rowLimit(limit, s.parent)}
	}
	return rows
}

// withArguments returns the rows of FROM once its procedures have the values that WHERE passes them.
func (b *whereBinder) withArguments(k *block, from *source, where expr.Expr) logical.Node {
	if items := b.relations.passArguments(itemsOf(k, from), where); items != nil {
		return crossJoin(items)
	}
	return from.node
}

// itemsOf returns what the commas of FROM separate.
func itemsOf(k *block, from *source) []logical.Node {
	items := []logical.Node{from.node}
	for range k.From[min(1, len(k.From)):] {
		pair := items[0].(*logical.Join)
		items = slices.Replace(items, 0, 1, pair.Left, pair.Right)
	}
	return items
}

// splitRowLimit takes the comparison of ROWNO, if there is one, out of a WHERE.
func (b *whereBinder) splitRowLimit(where syntax.Expr) (rest syntax.Expr, limit *syntax.Binary) {
	if !b.Dialect.Grammar.BareRegisters {
		return where, nil
	}
	others := slices.DeleteFunc(syntax.Conjuncts(where), func(e syntax.Expr) bool {
		test, is := e.(*syntax.Binary)
		if is {
			_, is = test.Left.(*syntax.RowNumber)
		}
		if !is {
			return false
		}
		if limit != nil || test.Op != "<" && test.Op != "<=" {
			b.at(test)
			fail(sqlerr.SyntaxError, "ROWNO can be limited once, with < or <=")
		}
		limit = test
		return true
	})
	return syntax.Conjoin(others...), limit
}

// rowLimit returns the number of rows that ROWNO < n or ROWNO <= n allows.
func (b *whereBinder) rowLimit(limit *syntax.Binary, outer *scope) expr.Expr {
	count := b.queries.count(limit.Right, outer, "the limit of ROWNO")
	if isBelow(count, 1) || limit.Op == "<" && isBelow(count, 2) {
		b.object("a limit of ROWNO that no row meets")
	}
	if limit.Op == "<=" {
		return count
	}
	less := must(b.build.Arith(expr.Sub, count, expr.NewConstant(types.NewInt(1))))
	return must(b.build.Call("greatest", less, expr.NewConstant(types.NewInt(0))))
}

func (b *whereBinder) outerMark(node *syntax.OuterMark, s *scope) expr.Expr {
	e := b.expressions.expr(node.Operand, s)
	if s.block == nil || s.clause != "WHERE" || !slices.ContainsFunc(expr.Columns(e), s.block.owns) {
		fail(sqlerr.SyntaxError, "(+) can follow only a column of the query's own tables, in WHERE")
	}
	s.block.marks = append(s.block.marks, expr.Columns(e)...)
	return e
}

// joinTerm is one of the conditions that WHERE joins with AND.
type joinTerm struct {
	expr.Expr
	reads, marks []logical.Node // items of FROM
}

// outerJoin joins the items of FROM anew, with the conditions in their places.
func (b *whereBinder) outerJoin(k *block, where syntax.Expr, from *source, s *scope) logical.Node {
	items := itemsOf(k, from)
	having := func(ids []expr.ColumnID) []logical.Node {
		return slices.DeleteFunc(slices.Clone(items), func(item logical.Node) bool {
			return !slices.ContainsFunc(item.Output(), func(c *expr.Column) bool { return slices.Contains(ids, c.ID) })
		})
	}
	if slices.ContainsFunc(items, func(item logical.Node) bool { return len(having(logical.Outer(item))) > 0 }) {
		fail(sqlerr.FeatureNotSupported, "with (+) or PRESERVE, no item of FROM can use another's columns")
	}
	var terms []joinTerm
	for _, node := range syntax.Conjuncts(where) {
		k.marks = nil
		e := b.expressions.condition(node, s)
		terms = append(terms, joinTerm{e, having(expr.Columns(e)), having(k.marks)})
	}
	from.allowNulls()
	if k.Preserve.Name == "" {
		return joinMarked(items, terms)
	}
	b.at(k.Preserve)
	kept := having(expr.Columns(from.scope(nil).table(k.Preserve).columns[0].value))
	if len(kept) != 1 || len(items) < 2 || slices.ContainsFunc(terms, func(t joinTerm) bool { return len(t.marks) > 0 }) {
		fail(sqlerr.SyntaxError, "PRESERVE names one of several tables, and does not go with (+)")
	}
	others := slices.DeleteFunc(items, func(item logical.Node) bool { return item == kept[0] })
	own := func(t joinTerm) bool { return len(t.reads) == 0 || slices.Equal(t.reads, kept) }
	on := conjoinTerms(terms, func(t joinTerm) bool { return !own(t) })
	if ordered := b.relations.passArguments(others, on); ordered != nil {
		others = ordered
	}
	b.relations.passArguments(kept, conjoinTerms(terms, own))
	return filtered(&logical.Join{Kind: logical.Left, Left: kept[0], Right: crossJoin(others), On: on}, conjoinTerms(terms, own))
}

// joinMarked adds each marked item, by a left join, once all that its conditions read is there.
func joinMarked(items []logical.Node, terms []joinTerm) logical.Node {
	unmarked := func(t joinTerm) bool { return len(t.marks) == 0 }
	var placed, waiting []logical.Node
	for _, item := range items {
		if slices.ContainsFunc(terms, func(t joinTerm) bool { return slices.Contains(t.marks, item) }) {
			waiting = append(waiting, item)
		} else {
			placed = append(placed, item)
		}
	}
	if len(items) == 2 && placed == nil {
		on := conjoinTerms(terms, func(t joinTerm) bool { return !unmarked(t) })
		return filtered(&logical.Join{Kind: logical.Full, Left: items[0], Right: items[1], On: on}, conjoinTerms(terms, unmarked))
	}
	rows := crossJoin(placed)
	for len(waiting) > 0 {
		at := slices.IndexFunc(waiting, func(item logical.Node) bool {
			absent := func(read logical.Node) bool { return read != item && !slices.Contains(placed, read) }
			return !slices.ContainsFunc(terms, func(t joinTerm) bool { return slices.Contains(t.marks, item) && slices.ContainsFunc(t.reads, absent) })
		})
		if at < 0 || rows == nil {
			fail(sqlerr.SyntaxError, "(+) must leave one table unmarked, unless it makes a full join of just two")
		}
		item := waiting[at]
		rows = &logical.Join{Kind: logical.Left, Left: rows, Right: item, On: conjoinTerms(terms, func(t joinTerm) bool { return slices.Contains(t.marks, item) })}
		placed, waiting = append(placed, item), slices.Delete(waiting, at, at+1)
	}
	return filtered(rows, conjoinTerms(terms, unmarked))
}

func conjoinTerms(terms []joinTerm, wanted func(joinTerm) bool) (all expr.Expr) {
	for _, t := range terms {
		if wanted(t) {
			all = expr.Conjoin(all, t.Expr)
		}
	}
	return all
}

func crossJoin(items []logical.Node) (rows logical.Node) {
	for i, item := range items {
		if i > 0 {
			item = &logical.Join{Left: rows, Right: item}
		}
		rows = item
	}
	return rows
}
