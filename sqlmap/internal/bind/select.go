package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// block is one SELECT while it is bound. Its expressions first read the rows of
// FROM, with a new column in place of each aggregate and window function.
type block struct {
	*syntax.Select
	node  logical.Node
	input []*expr.Column // the output of FROM

	aggregates []logical.AggregateColumn
	groupings  []groupingCall
	windows    []*logical.Window
	expansions []*logical.Generate // table functions in the select list
	windowless string              // set in a clause where window functions are not allowed

	rowNumber  *expr.Column    // ROWNO, if it is used
	marks      []expr.ColumnID // the columns with (+) in WHERE
	outputs    []*column
	having     expr.Expr
	order      []expr.SortKey
	distinctOn []expr.Expr
}

func (k *block) owns(id expr.ColumnID) bool {
	return slices.ContainsFunc(k.input, func(c *expr.Column) bool { return c.ID == id })
}

func filtered(node logical.Node, condition expr.Expr) logical.Node {
	if condition == nil {
		return node
	}
	return &logical.Filter{Input: node, Condition: condition}
}

// selectBinder binds one SELECT, with its grouping.
type selectBinder struct {
	*binding
	expressions *exprBinder
	filters     *whereBinder
	modes       *modeBinder
	queries     *queryBinder
	references  *referenceBinder
	sources     *fromBinder
}

func (b *selectBinder) selectBlock(body *syntax.Select, orderBy []syntax.OrderItem, outer *scope, want wishes) *result {
	from := b.sources.from(nil, body.From, outer, want.lock.inner())
	k := &block{Select: body, node: from.node, input: from.node.Output()}
	s := from.scope(outer)
	s.block = k
	k.node = b.filters.where(k, from, s.in("WHERE"))

	k.outputs = b.selectList(b.modes.numberLabels(body.Items), s)
	s.labels = withoutOccurrenceLabels(k.outputs)
	groups, sets := b.groupingSets(k, s)
	k.windowless = "HAVING"
	k.having = b.expressions.condition(body.Having, s)
	k.windowless = ""
	k.order = b.queries.sortKeys(orderBy, s, k.sortLabels(s))
	for _, key := range b.queries.sortKeys(orderItems(body.DistinctOn), s, k.outputs) {
		k.distinctOn = append(k.distinctOn, key.Expr)
	}
	b.at(body)

	grouped := len(body.GroupBy) > 0 || len(k.aggregates)+len(k.groupings) > 0 || body.Having != nil
	b.limitSelect(k, groups, grouped, outer)
	b.limitOrder(orderBy, k.order, k.outputs)
	b.objectToLongOutputs(k)
	b.numberInOrder(k)
	merges := grouped || body.Distinct || len(k.windows)+len(k.distinctOn) > 0
	var records []logical.Record
	if want.lock != nil {
		records = b.lockedRecords(from, want.lock)
	}
	if want.lock != nil && merges {
		k.node, records = b.holdMerged(k.node, records, want.lock), nil
	}
	oneTable := from.origin != nil && !merges && len(k.expansions) == 0
	k.expandEarly(groups)
	if grouped {
		b.groupBySets(k, groups, sets, from)
		k.node = filtered(k.node, k.having)
	}
	for _, w := range k.windows {
		b.budget.addWindow(len(k.node.Output()))
		w.Input, k.node = k.node, w
	}
	if len(k.distinctOn) > 0 {
		b.keepFirstRows(k)
	}
	k.expand()
	if !want.position || !oneTable {
		return b.project(k, nil, records)
	}
	r := b.project(k, from.tables[0].seqnos, records)
	r.origin = from.origin
	return r
}

// expandEarly joins the table functions of the select list at once if the
// grouping or a window reads their rows. Otherwise they multiply the rows that
// those give.
func (k *block) expandEarly(groups []expr.Expr) {
	if len(k.expansions) == 0 {
		return
	}
	before := append(slices.Clip(groups), k.having)
	for _, w := range k.windows {
		before = append(before, w.Partition...)
		for _, key := range w.Order {
			before = append(before, key.Expr)
		}
		for _, c := range w.Calls {
			before = append(before, c.Call.Exprs()...)
		}
	}
	if k.readsExpansions(before) {
		if slices.ContainsFunc(k.expansions, func(rows *logical.Generate) bool { return k.readsResults(rows.Args...) }) {
			fail(sqlerr.GroupingError, "a table function cannot both take a result of the grouping or a window, and give them rows")
		}
		k.expand()
		return
	}
	k.input = slices.DeleteFunc(slices.Clone(k.input), k.isExpanded)
}

// isExpanded reports whether a column is of a table function that has yet to be joined.
func (k *block) isExpanded(c *expr.Column) bool {
	return slices.ContainsFunc(k.expansions, func(rows *logical.Generate) bool { return slices.Contains(rows.Columns, c) })
}

func (k *block) readsExpansions(exprs []expr.Expr) bool {
	read := expr.Columns(exprs...)
	for _, rows := range k.expansions {
		if slices.ContainsFunc(rows.Columns, func(c *expr.Column) bool { return slices.Contains(read, c.ID) }) {
			return true
		}
	}
	return false
}

func orderItems(exprs []syntax.Expr) (items []syntax.OrderItem) {
	for _, e := range exprs {
		items = append(items, syntax.OrderItem{Expr: e})
	}
	return items
}

func (b *selectBinder) selectList(items []syntax.SelectItem, s *scope) (columns []*column) {
	for _, item := range items {
		b.at(item.Expr)
		if node, is := item.Expr.(*syntax.FieldSelection); is && node.All {
			columns = append(columns, b.expressions.allFields(node, s)...)
			continue
		}
		var c column
		switch node := item.Expr.(type) {
		case *syntax.Star:
			all := s.columns
			if node.Table.Name != "" {
				all = s.table(node.Table).columns
			} else if len(s.tables) == 0 {
				fail(sqlerr.SyntaxError, "* needs a FROM clause")
			}
			all = b.starred(all)
			b.noteStar(all)
			for _, c := range all {
				columns = append(columns, new(*b.use(c)))
			}
			continue
		case *syntax.ColumnRef:
			c = *b.references.column(node, s)
		case *syntax.Seqno:
			c = column{name: label(node), value: b.expressions.expr(node, s), unlabelled: true, occurrence: node.Level > 0}
		default:
			c = column{name: label(node), value: b.expressions.expr(node, s), unlabelled: true}
		}
		if item.Alias.Name != "" {
			c.name, c.unlabelled = item.Alias.Name, false
		}
		columns = append(columns, &c)
	}
	for _, c := range columns {
		c.guarded = false
	}
	return columns
}

// withoutOccurrenceLabels returns a select list in which SEQNO(1) and SEQNO(2) have no name.
// They are shown as "seqno", but in the other clauses that word is the ISN.
func withoutOccurrenceLabels(outputs []*column) []*column {
	labels := slices.Clone(outputs)
	for i, c := range labels {
		if c.occurrence && c.unlabelled {
			labels[i] = new(*c)
			labels[i].name = ""
		}
	}
	return labels
}

// sortLabels returns the select list as ORDER BY sees it. Where that cannot read the
// ISN of a row, SEQNO is whichever the list has.
func (k *block) sortLabels(s *scope) []*column {
	seesRows := len(s.tables) == 1 && !k.Distinct && k.GroupBy == nil
	if seesRows || slices.Contains(namesOf(s.labels), "seqno") {
		return s.labels
	}
	return k.outputs
}

// starred returns the columns that * stands for: in some modes, only those that the user may read.
func (b *selectBinder) starred(all []*column) []*column {
	if slices.ContainsFunc(all, mustBeNamed) {
		all = slices.DeleteFunc(slices.Clone(all), mustBeNamed)
	}
	if !b.Dialect.OnlyPermittedColumns {
		return all
	}
	readable := slices.DeleteFunc(slices.Clone(all), func(c *column) bool {
		return c.guarded && !b.Catalog.Allowed(b.User, catalog.Select, c.relation, c.source.Name)
	})
	if len(readable) == 0 {
		return all // for the error
	}
	return readable
}

func mustBeNamed(c *column) bool {
	v, is := c.relation.(*catalog.Virtual)
	return is && c.guarded && v.Starred > 0 && slices.Index(v.Columns, c.source) >= v.Starred
}

// label names an expression as PostgreSQL does.
func label(node syntax.Expr) string {
	switch node := node.(type) {
	case *syntax.ColumnRef:
		return node.Name
	case *syntax.Call:
		return node.Name.Name
	case *syntax.Seqno:
		return "seqno"
	case *syntax.Case:
		return "case"
	case *syntax.Exists:
		return "exists"
	case *syntax.Array:
		return "array"
	case *syntax.Row:
		return "row"
	case *syntax.Subscript:
		return label(node.Operand)
	case *syntax.FieldSelection:
		return node.Name
	case *syntax.Cast:
		if inner := label(node.Operand); inner != unnamed {
			return inner
		}
		return node.Type.Name
	case *syntax.Subquery:
		if body, is := node.Query.Body.(*syntax.Select); is && len(body.Items) == 1 && body.Items[0].Alias.Name != "" {
			return body.Items[0].Alias.Name
		} else if is {
			return label(body.Items[0].Expr)
		}
	}
	return unnamed
}

const unnamed = "?column?"

// keepFirstRows applies DISTINCT ON.
func (b *selectBinder) keepFirstRows(k *block) {
	keys := slices.Clone(k.distinctOn)
	for _, key := range k.order {
		keys = append(keys, key.Expr)
	}
	if k.readsExpansions(keys) {
		k.expand()
	}
	call, number := must(b.build.Window(expr.RowNumber, nil)), b.newColumn("row_number", types.BigIntType)
	k.node = &logical.Filter{
		Input:     &logical.Window{Input: k.node, Partition: k.distinctOn, Order: k.order, Calls: []logical.WindowColumn{{Column: number, Call: call}}},
		Condition: must(b.build.Compare(expr.Eq, number, expr.NewConstant(types.NewInt(1)))),
	}
}

// project computes the outputs, the position and the ISNs of some records, and
// applies DISTINCT and ORDER BY.
func (b *selectBinder) project(k *block, position []*expr.Column, records []logical.Record) *result {
	project := &logical.Project{Input: k.node}
	r := &result{node: project, untyped: make(map[int]func(types.Type)), written: make(map[int]expr.Expr)}
	add := func(name string, value expr.Expr) *expr.Column {
		project.Columns = append(project.Columns, logical.Definition{Column: b.newColumn(name, value.Type()), Value: value})
		return project.Columns[len(project.Columns)-1].Column
	}
	for i, c := range k.outputs {
		output := *c
		output.occurrence = false
		output.value = add(c.name, c.value)
		r.columns = append(r.columns, &output)
		if c.value.Type() == types.UnknownType {
			r.written[i] = c.value
			r.untyped[i] = func(t types.Type) {
				d := &project.Columns[i]
				d.Value, d.Column.DataType = must(b.build.Coerce(d.Value, t)), t
			}
		}
	}
	for _, seqno := range position {
		r.position = append(r.position, add(seqno.Name, seqno))
	}
	for _, record := range records {
		r.records = append(r.records, logical.Record{Table: record.Table, ISN: add(record.ISN.Name, record.ISN)})
	}
	distinct := k.Distinct && len(k.distinctOn) == 0
	keys := slices.DeleteFunc(slices.Clone(k.order), func(key expr.SortKey) bool { _, is := key.Expr.(*expr.Constant); return is })

	// Sorting first lets a LIMIT spare the other rows their select list.
	if !distinct && !slices.ContainsFunc(keys, func(key expr.SortKey) bool { return expr.IsVolatile(key.Expr) || expr.HasSubquery(key.Expr) }) {
		if len(keys) > 0 {
			project.Input = &logical.Sort{Input: k.node, Keys: keys}
		}
		return r
	}
	visible := project.Output()
	for i, key := range keys {
		b.budget.poll()
		at := slices.IndexFunc(project.Columns, func(d logical.Definition) bool { return expr.Equal(d.Value, key.Expr) })
		switch {
		case at >= 0:
			keys[i].Expr = project.Columns[at].Column
		case distinct && collatedOutput(key.Expr, project) != nil:
			keys[i].Expr = collatedOutput(key.Expr, project)
		case distinct:
			fail(sqlerr.InvalidColumnReference, "with DISTINCT, ORDER BY can use only what the select list has, and not %s", key.Expr)
		default:
			keys[i].Expr = add(key.Expr.String(), key.Expr)
		}
	}
	if distinct {
		r.node = &logical.Distinct{Input: r.node}
	}
	if len(keys) > 0 {
		r.node = &logical.Sort{Input: r.node, Keys: keys}
	}
	if len(project.Columns) > len(visible) {
		r.node = keeping(r.node, visible)
	}
	return r
}

// collatedOutput returns a sort key in terms of an output if it is one with a COLLATE, or nil.
func collatedOutput(key expr.Expr, project *logical.Project) expr.Expr {
	cast, is := key.(*expr.Cast)
	if !is || cast.DataType.Collation == nil {
		return nil
	}
	at := slices.IndexFunc(project.Columns, func(d logical.Definition) bool { return expr.Equal(d.Value, cast.Arg) })
	if at < 0 {
		return nil
	}
	return &expr.Cast{Arg: project.Columns[at].Column, DataType: cast.DataType, Rules: cast.Rules}
}

// keeping passes on some columns of a node.
func keeping(node logical.Node, columns []*expr.Column) logical.Node {
	return &logical.Project{Input: node, Columns: passedOn(columns)}
}

func passedOn(columns []*expr.Column) (definitions []logical.Definition) {
	for _, c := range columns {
		definitions = append(definitions, logical.Definition{Column: c, Value: c})
	}
	return definitions
}
