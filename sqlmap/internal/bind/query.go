package bind

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// wishes are what the place of a query asks of it.
type wishes struct {
	position bool // the SEQNOs of each row, if the rows are those of one table
	untyped  bool // NULLs, strings and parameters stay without a type until conform
	top      bool // it is the statement itself
	// lock is the FOR UPDATE that covers the query, or nil.
	lock *lockWish
}

// result is a bound query. Its node outputs the columns, the position, and then
// the ISNs of the records.
type result struct {
	node     logical.Node
	columns  []*column // each with an *expr.Column as its value
	position []*expr.Column
	origin   *logical.Origin  // set with position
	records  []logical.Record // those that the lock of the wishes is still to hold

	// untyped gives a type to a column that has none yet.
	untyped map[int]func(types.Type)
	// written has the expressions of such columns in a select list.
	written map[int]expr.Expr
}

func (r *result) named() catalog.Relation {
	if r.origin == nil {
		return nil
	}
	return r.origin.Named
}

func (r *result) types() []types.Type {
	list := make([]types.Type, len(r.columns))
	for i, c := range r.columns {
		list[i] = c.value.Type()
	}
	return list
}

func (r *result) settle() {
	for _, give := range r.untyped {
		give(types.TextType)
	}
	r.untyped = nil
}

// valueOf returns a column or, while that has no type, what was written for it.
func (r *result) valueOf(i int) expr.Expr {
	if r.untyped[i] != nil && r.written[i] != nil {
		return r.written[i]
	}
	return r.columns[i].value
}

// queryBinder binds queries: VALUES, the set operations, ORDER BY and limits.
type queryBinder struct {
	*binding
	expressions *exprBinder
	modes       *modeBinder
	named       *namedBinder
	selects     *selectBinder
}

func (b *queryBinder) query(q *syntax.Query, outer *scope, want wishes) (r *result) {
	b.budget.enter()
	if q.Ordered != nil {
		q = b.ordered(q)
	}
	outer = b.named.with(q.With, outer)
	locks := q.Lock.Mode == syntax.ForUpdate
	if locks && b.options.NoHolds {
		b.build.Warn(sqlerr.New(sqlerr.Warning, "an inner FOR UPDATE holds nothing in a read-only transaction"))
		locks = false
	}
	if locks {
		want.lock = &lockWish{Lock: q.Lock, top: want.top}
	}
	if body, direct := q.Body.(*syntax.Select); direct {
		r = b.selects.selectBlock(body, q.OrderBy, outer, want)
	} else {
		r = b.body(q.Body, outer, want)
		b.sort(r, q.OrderBy, outer)
	}
	if locks && len(r.records) == 0 && !b.header.Holds {
		want.lock.refuse()
	}
	if locks {
		b.holdResult(r, want.lock)
	}
	if q.Limit != nil || q.Offset != nil {
		r.node = &logical.Limit{Input: r.node, Count: b.count(q.Limit, outer, "LIMIT"), Offset: b.count(q.Offset, outer, "OFFSET")}
	}
	r.node = outer.provideCommons(q.With, r.node)
	if !want.untyped {
		r.settle()
	}
	b.budget.leave()
	return r
}

// sort applies an ORDER BY that can use only the columns of a result.
func (b *queryBinder) sort(r *result, orderBy []syntax.OrderItem, outer *scope) {
	if len(orderBy) == 0 {
		return
	}
	r.settle()
	s := &scope{parent: outer, columns: r.columns, clause: "the ORDER BY of a set operation"}
	keys := b.sortKeys(orderBy, s, r.columns)
	b.limitOrder(orderBy, keys, r.columns)
	if slices.ContainsFunc(orderBy, func(item syntax.OrderItem) bool { return !isA[*syntax.Literal](item.Expr) }) {
		b.object("anything but the numbers of columns in the ORDER BY of a set operation")
	}
	r.node = &logical.Sort{Input: r.node, Keys: keys}
}

func (b *queryBinder) count(node syntax.Expr, outer *scope, clause string) expr.Expr {
	if node == nil {
		return nil
	}
	b.at(node)
	return must(b.build.Coerce(b.expressions.expr(node, &scope{parent: outer, clause: clause}), types.BigIntType))
}

func (b *queryBinder) body(body syntax.QueryBody, outer *scope, want wishes) *result {
	switch body := body.(type) {
	case *syntax.Select:
		return b.selects.selectBlock(body, nil, outer, want)
	case *syntax.Values:
		return b.values(body, outer)
	case *syntax.SetOperation:
		return b.setOperation(body, outer, want.lock)
	}
	return b.query(body.(*syntax.Query), outer, want)
}

func (b *queryBinder) values(body *syntax.Values, outer *scope) *result {
	rows, s := &logical.Values{}, &scope{parent: outer, clause: "VALUES"}
	for _, row := range body.Rows {
		rows.Rows = append(rows.Rows, b.expressions.exprs(row, s))
	}
	b.at(body)
	r := &result{node: rows, untyped: make(map[int]func(types.Type))}
	for i := range rows.Rows[0] {
		c := b.newColumn(fmt.Sprint("column", i+1), b.unifyColumn(rows.Rows, i))
		rows.Columns = append(rows.Columns, c)
		if c.DataType == types.UnknownType {
			r.untyped[i] = func(t types.Type) {
				for _, row := range rows.Rows {
					row[i], c.DataType = expr.NewNull(t), t
				}
			}
		}
	}
	r.columns = columnsFor(rows.Columns)
	return r
}

// unifyColumn converts one column of some rows to its common type.
func (b *queryBinder) unifyColumn(rows [][]expr.Expr, i int) types.Type {
	cells := make([]expr.Expr, len(rows))
	for k, row := range rows {
		cells[k] = row[i]
	}
	cells, t, err := b.build.Unify(cells...)
	check(err)
	for k, row := range rows {
		row[i] = cells[k]
	}
	return t
}

var setKinds = [...]logical.SetKind{syntax.Union: logical.Union, syntax.Intersect: logical.Intersect, syntax.Except: logical.Except}

func (b *queryBinder) setOperation(body *syntax.SetOperation, outer *scope, lock *lockWish) *result {
	b.budget.enter()
	side := func(side syntax.QueryBody) *result {
		r := b.body(side, outer, wishes{untyped: true, lock: lock.inner()})
		if lock != nil {
			r.node = keeping(b.holdMerged(r.node, r.records, lock), r.node.Output()[:len(r.columns)])
		}
		return r
	}
	left, right := side(body.Left), side(body.Right)
	b.budget.leave()
	b.at(body)
	checkSameWidth(body, left, right)
	common, other := left.types(), right.types()
	node := &logical.SetOperation{Kind: setKinds[body.Op], All: body.All}
	r := &result{node: node}
	for i, c := range left.columns {
		t, fits := expr.CommonType(common[i], other[i])
		if b.build.MeetAsTexts(left.valueOf(i), right.valueOf(i)) || b.build.TimeMeetsText(common[i], other[i]) {
			t, fits = types.TextType, true
		}
		if !fits {
			fail(sqlerr.DatatypeMismatch, "column %d of the %s is %s on one side and %s on the other", i+1, body.Op, common[i], other[i])
		}
		b.objectIf(common[i].Kind.IsNumber() && other[i].Kind.IsNumber() && common[i].Kind != other[i].Kind, "a UNION of columns with different types")
		if common[i] == types.UnknownType || other[i] == types.UnknownType {
			t = widened(t)
		}
		if bytes, meet := b.build.CommonByteString(left.valueOf(i), right.valueOf(i)); meet {
			t = bytes
		}
		common[i], node.Columns = t, append(node.Columns, b.newColumn(c.name, t))
		r.columns = append(r.columns, &column{name: c.name, value: node.Columns[i], unlabelled: c.unlabelled, notNull: c.notNull && right.columns[i].notNull})
	}
	node.Left, node.Right = b.conform(left, common), b.conform(right, common)
	return r
}

// widened returns a type that also has room for values that are not known yet.
func widened(t types.Type) types.Type {
	switch {
	case t == types.UnknownType || t.Kind.IsText():
		return types.Type{Kind: types.Text, Collation: t.Collation}
	case t.Kind.IsDecimal():
		return types.FreeDecimalType
	}
	return t.WithoutFraction()
}

func checkSameWidth(body *syntax.SetOperation, left, right *result) {
	if len(left.columns) != len(right.columns) {
		failCount("the sides of the %s have %d and %d columns", body.Op, len(left.columns), len(right.columns))
	}
}

// conform returns the rows of a query with the given types.
func (b *queryBinder) conform(r *result, want []types.Type) logical.Node {
	for i, give := range r.untyped {
		give(want[i])
	}
	r.untyped = nil
	if slices.Equal(r.types(), want) {
		return r.node
	}
	project := &logical.Project{Input: r.node}
	for i, c := range r.columns {
		project.Columns = append(project.Columns, logical.Definition{Column: b.newColumn(c.name, want[i]), Value: must(b.build.Coerce(c.value, want[i]))})
	}
	return project
}

// numbered returns the column that an integer constant stands for, or nil for
// any other expression.
func (b *queryBinder) numbered(node syntax.Expr, columns []*column) *column {
	literal, is := node.(*syntax.Literal)
	if !is || literal.Kind != syntax.NumberLiteral {
		return nil
	}
	n, err := strconv.Atoi(literal.Text)
	b.at(node)
	if err != nil || n < 1 || n > len(columns) {
		fail(sqlerr.InvalidColumnReference, "there is no column number %s; the query has %d", literal.Text, len(columns))
	}
	return columns[n-1]
}

// sortKeys binds an ORDER BY, in which the number or the label of one of the
// outputs comes before any other meaning.
func (b *queryBinder) sortKeys(items []syntax.OrderItem, s *scope, outputs []*column) (keys []expr.SortKey) {
	for _, item := range items {
		var c *column
		if ref, bare := item.Expr.(*syntax.ColumnRef); bare && ref.Table.Name == "" {
			b.at(ref)
			c = only(outputs, ref.Name)
		} else if outputs != nil {
			c = b.numbered(item.Expr, outputs)
		}
		key := expr.SortKey{Order: types.Order{Descending: item.Descending, NullsFirst: item.Descending}}
		if item.Nulls != syntax.NullsDefault {
			key.NullsFirst = item.Nulls == syntax.NullsFirst
		}
		if c != nil {
			check(b.build.Repeat(c.value))
			key.Expr = b.build.Settle(c.value)
		} else {
			key.Expr = b.build.Settle(b.expressions.expr(item.Expr, s))
		}
		keys = append(keys, key)
	}
	return keys
}

func (b *queryBinder) topQuery(q *syntax.Query) *logical.Query {
	if b.Dialect.SpecialNull && !b.options.Internal {
		q = allowSpecialNull(q).(*syntax.Query)
	}
	hold := q.Lock.Mode == syntax.ForUpdate
	r := b.query(q, nil, wishes{position: hold || b.options.Cursor && q.Lock.Mode != syntax.ForFetchOnly, top: true})
	own := r.types()
	b.modes.asShown(r)
	b.header.Results = resultsOf(r.columns)
	for i, shown := range b.header.Results {
		b.header.Results[i].IsDate = own[i].Kind == types.Date && shown.Type.Kind.IsText()
	}
	return &logical.Query{Root: r.node, Current: r.origin, Flaw: b.cursorFlaw(q, r)}
}

func resultsOf(columns []*column) []logical.Result {
	results := make([]logical.Result, len(columns))
	for i, c := range columns {
		results[i] = logical.Result{
			Name: c.name, Type: c.value.Type(), NotNull: c.notNull, Labelled: !c.unlabelled, Relation: c.relation, Column: c.source,
		}
	}
	return results
}
