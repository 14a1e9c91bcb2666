package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file warns of the queries and changes that the Adabas SQL Server manual
// forbids. All of them have one clear meaning, and so they run.

// limited reports whether the text at hand is a client's, in a mode of that manual.
func (b *binding) limited() bool {
	return b.Dialect.KeepsToManual() && b.depth == 0 && !b.options.Internal
}

func (b *binding) objectIf(forbidden bool, what string) {
	if forbidden && b.limited() {
		b.build.Warn(b.Dialect.Objection(what).At(b.pos))
	}
}

func (b *binding) limitedToANSI() bool { return b.limited() && b.Dialect.Accepts == dialect.Standard }

func isA[T syntax.Expr](node syntax.Expr) bool {
	_, is := node.(T)
	return is
}

// limitOperator checks what is written on the sides of an infix operator.
func (b *binding) limitOperator(node *syntax.Binary) {
	if !b.limited() {
		return
	}
	if isA[*syntax.Param](node.Left) && isA[*syntax.Param](node.Right) {
		b.header.UntypedParams = true
	}
	_, computes := arithmetic[node.Op]
	for _, side := range []syntax.Expr{node.Left, node.Right} {
		for isA[*syntax.Unary](side) {
			side = side.(*syntax.Unary).Operand
		}
		switch side := side.(type) {
		case *syntax.Call:
			b.objectIf(computes && side.Distinct && b.limitedToANSI(), "computing with a function that has DISTINCT")
		case *syntax.Subquery:
			b.objectIf(!computes && b.isGrouped(side.Query), "comparing with a grouped subquery without ALL or ANY")
		}
	}
}

// isGrouped reports whether a query, or a view in its FROM, has GROUP BY or HAVING.
func (b *binding) isGrouped(q *syntax.Query) bool {
	body, is := q.Body.(*syntax.Select)
	if !is {
		return false
	}
	return hasGrouping(body) || slices.ContainsFunc(body.From, func(item syntax.TableExpr) bool {
		view := b.viewBody(item)
		return view != nil && hasGrouping(view)
	})
}

func hasGrouping(s *syntax.Select) bool { return s.GroupBy != nil || s.Having != nil }

// viewBody returns the SELECT of an item of FROM that names a view, or nil.
func (b *binding) viewBody(item syntax.TableExpr) *syntax.Select {
	named, is := item.(*syntax.Table)
	if !is {
		return nil
	}
	v, is := b.Catalog.Relation(b.Catalog.Qualify(b.Schema, named.Schema, named.Name.Name)).(*catalog.View)
	if !is {
		return nil
	}
	return bodyOf(v)
}

// bodyOf returns the query of a view if that is one SELECT, or nil.
func bodyOf(v *catalog.View) *syntax.Select {
	if v.Query.Text == "" {
		return nil
	}
	q := must(syntax.ParseQuery(v.Query.Text, must(dialect.Lookup(v.Query.Mode))))
	body, _ := q.Body.(*syntax.Select)
	return body
}

// limitOperands checks the types of two values that are compared or computed with.
func (b *binding) limitOperands(left, right expr.Expr) {
	l, r := left.Type().Kind, right.Type().Kind
	mixed := l == types.Binary && r != types.Binary && r.IsNumber() || r == types.Binary && l != types.Binary && l.IsNumber()
	b.objectIf(mixed, "using a binary value as a number")
}

// limitAggregate checks a call. Outer tells that it belongs to a query around the one that it stands in.
func (b *binding) limitAggregate(node *syntax.Call, read []expr.ColumnID, outer bool) {
	if node.Star {
		return
	}
	b.objectIf(len(read) == 0, "a function without a column")
	b.objectIf(node.Distinct && len(read) > 1, "a function with DISTINCT over several columns")
	b.objectIf(outer && b.limitedToANSI() && !isA[*syntax.ColumnRef](node.Args[0]), "an operator in a function of an outer reference")
}

// limitSelect checks a SELECT whose clauses have been bound.
func (b *binding) limitSelect(k *block, groups []expr.Expr, grouped bool, outer *scope) {
	if !b.limited() {
		return
	}
	joins := len(k.From) > 1 || slices.ContainsFunc(k.From, func(item syntax.TableExpr) bool {
		view := b.viewBody(item)
		return view != nil && len(view.From) > 1
	})
	b.objectIf(grouped && joins, "a grouped query over several tables")
	readsView := slices.ContainsFunc(k.From, func(item syntax.TableExpr) bool { return b.viewBody(item) != nil })
	computed := computesWithColumn(k.Having) || slices.ContainsFunc(k.Items, func(item syntax.SelectItem) bool { return computesWithColumn(item.Expr) })
	b.objectIf(grouped && readsView && computed, "computing with the columns of a view in a grouped query")

	distincts := 0
	if k.Distinct {
		distincts++
	}
	for _, a := range k.aggregates {
		if a.Call.Distinct {
			distincts++
		}
	}
	b.objectIf(distincts > 1, "a second DISTINCT in a query")

	var outputs []expr.Expr
	for _, c := range k.outputs {
		outputs = append(outputs, c.value)
	}
	b.objectIf(readsOuter(groups, outer), "an outer reference in GROUP BY")
	b.objectIf(readsOuter(outputs, outer), "an outer reference in a select list")
	if slices.ContainsFunc(k.Items, func(item syntax.SelectItem) bool { return isA[*syntax.Param](item.Expr) }) {
		b.header.UntypedParams = true
	}
}

// computesWithColumn reports whether an expression, which may be nil, has a column as an operand of arithmetic.
func computesWithColumn(node syntax.Expr) bool {
	switch node := node.(type) {
	case *syntax.Binary:
		_, computes := arithmetic[node.Op]
		sides := []syntax.Expr{node.Left, node.Right}
		return computes && slices.ContainsFunc(sides, isA[*syntax.ColumnRef]) || slices.ContainsFunc(sides, computesWithColumn)
	case *syntax.Unary:
		return node.Op != "not" && isA[*syntax.ColumnRef](node.Operand) || computesWithColumn(node.Operand)
	case *syntax.Logical:
		return slices.ContainsFunc(node.Operands, computesWithColumn)
	case *syntax.Call:
		return slices.ContainsFunc(node.Args, computesWithColumn)
	}
	return false
}

// limitLike checks that the column of a view, before LIKE, is not a computed one.
func (b *binding) limitLike(node *syntax.Like, s *scope) {
	ref, is := node.Operand.(*syntax.ColumnRef)
	if !is || !b.limited() {
		return
	}
	c, _ := s.find(ref)
	if c == nil {
		return
	}
	if v, is := c.relation.(*catalog.View); is {
		body, at := bodyOf(v), slices.Index(v.Columns, c.source)
		listed := body != nil && len(body.Items) == len(v.Columns) && at >= 0
		b.objectIf(listed && !isA[*syntax.ColumnRef](body.Items[at].Expr) && !isA[*syntax.Star](body.Items[at].Expr), "LIKE on a computed column of a view")
	}
}

func readsOuter(exprs []expr.Expr, outer *scope) bool {
	read := expr.Columns(exprs...)
	for s := outer; s != nil; s = s.parent {
		if s.block != nil && slices.ContainsFunc(read, s.block.owns) {
			return true
		}
	}
	return false
}

// limitOrder checks the keys of an ORDER BY against the columns of the result.
func (b *binding) limitOrder(items []syntax.OrderItem, keys []expr.SortKey, outputs []*column) {
	if !b.limited() || outputs == nil {
		return
	}
	for i, key := range keys {
		b.budget.poll()
		repeated := slices.ContainsFunc(keys[:i], func(earlier expr.SortKey) bool { return expr.Equal(earlier.Expr, key.Expr) })
		b.objectIf(repeated, "naming a column twice in ORDER BY")
		listed := isA[*syntax.Literal](items[i].Expr) || slices.ContainsFunc(outputs, func(c *column) bool { return expr.Equal(c.value, key.Expr) })
		b.objectIf(!listed, "ordering by what the select list lacks")
	}
}

// cursorFlaw says why the Adabas SQL Server manual would not let the rows of a cursor be changed, or returns "".
func (b *binding) cursorFlaw(q *syntax.Query, r *result) string {
	if b.Dialect.WarnsOfForbidden && q.Lock.At == 0 {
		return "without FOR UPDATE"
	}
	if !b.limited() || r.origin == nil {
		return ""
	}
	if q.OrderBy != nil {
		return "with ORDER BY"
	}
	seen := make(map[*catalog.Column]bool)
	for _, c := range r.columns {
		switch {
		case c.source == nil && c.name != "seqno":
			return "with a computed column"
		case c.source != nil && seen[c.source]:
			return "that has a column twice"
		}
		seen[c.source] = true
	}
	if b.timesRead(r.origin.Table) > 1 {
		return "whose subquery reads its table"
	}
	return ""
}

// timesRead counts how often the statement names a table, by itself or through views.
func (b *binding) timesRead(t *catalog.Table) (n int) {
	for _, named := range b.header.Tables {
		if named == t {
			n++
		}
	}
	return n
}

// limitInsert checks an INSERT whose source has been bound.
func (b *binding) limitInsert(t *target, rows [][]syntax.Expr) {
	if !b.limited() {
		return
	}
	b.objectIf(b.timesRead(t.rows.Table) > 1, "an INSERT that reads its own table")
	for _, row := range rows {
		b.objectIf(slices.ContainsFunc(row, isA[*syntax.Binary]), "an operator among the values of an INSERT")
	}
}

// limitViewChange warns if the owner of a view has got the privilege on its table only after making it.
func (b *binding) limitViewChange(v *catalog.View, p catalog.Privilege) {
	b.objectIf(slices.Contains(v.Lacked, p), "using through view "+v.String()+" the "+string(p)+" privilege that its owner got later")
}
