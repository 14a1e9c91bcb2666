package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Several grouping sets become one grouping. Each row is repeated for each set, with
// the set's number as a further key, and with NULL for the keys that the set lacks:
//
//	GROUP BY ROLLUP (a)  →  CROSS JOIN (VALUES (0), (1)) s (n) GROUP BY n, CASE WHEN n IN (0) THEN a END

// The limits are PostgreSQL's.
const (
	maxGroupingSets = 4096
	maxCubeItems    = 12
	maxGroupingArgs = 31
)

// keySet is a grouping set: the positions of some keys, in ascending order.
type keySet []int

// groupingCall is a call of GROUPING, for which a column stands until the keys are known.
type groupingCall struct {
	column *expr.Column
	args   []expr.Expr
}

func (b *callBinder) grouping(node *syntax.Call, s *scope) expr.Expr {
	switch {
	case len(node.Args) == 0 || node.Distinct || node.Filter != nil || node.OrderBy != nil:
		fail(sqlerr.SyntaxError, "GROUPING takes a list of keys, and nothing else")
	case len(node.Args) > maxGroupingArgs:
		fail(sqlerr.TooManyArguments, "GROUPING takes at most %d keys", maxGroupingArgs)
	}
	args := b.expressions.exprs(node.Args, s.in("GROUPING"))
	for i, arg := range args {
		args[i] = b.build.Settle(arg)
	}
	owner, read := s, expr.Columns(args...)
	for at := s; at != nil; at = at.parent {
		if at.block != nil && slices.ContainsFunc(read, at.block.owns) {
			owner = at
			break
		}
	}
	if owner.clause != "" || owner.block == nil {
		fail(sqlerr.GroupingError, "GROUPING cannot stand in %s", owner.clause)
	}
	k := owner.block
	at := slices.IndexFunc(k.groupings, func(g groupingCall) bool { return slices.EqualFunc(g.args, args, expr.Equal) })
	if at < 0 {
		at, k.groupings = len(k.groupings), append(k.groupings, groupingCall{b.newColumn("grouping", types.IntegerType), args})
	}
	return k.groupings[at].column
}

// setExpander turns the items of GROUP BY into sets.
type setExpander struct {
	bindKey func(syntax.Expr) expr.Expr
	keys    []expr.Expr
}

// groupingSets returns the different keys of GROUP BY, and at least one set of them.
func (b *selectBinder) groupingSets(k *block, s *scope) ([]expr.Expr, []keySet) {
	x := &setExpander{bindKey: func(node syntax.Expr) expr.Expr {
		b.budget.poll()
		return b.groupKey(k, node, s)
	}}
	sets := []keySet{nil}
	for _, item := range k.GroupBy {
		sets = product(sets, x.expand(item))
	}
	if k.DistinctSets {
		slices.SortFunc(sets, slices.Compare)
		sets = slices.CompactFunc(sets, slices.Equal)
	}
	return x.keys, sets
}

func (x *setExpander) expand(item syntax.Expr) (sets []keySet) {
	g, several := item.(*syntax.Grouping)
	switch {
	case !several:
		return []keySet{x.set(item)}
	case g.Kind == syntax.Cube && len(g.Items) > maxCubeItems:
		fail(sqlerr.TooManyColumns, "CUBE has at most %d items", maxCubeItems)
	case g.Kind != syntax.GroupingSets:
		sets = []keySet{nil}
	}
	for _, part := range g.Items {
		switch g.Kind {
		case syntax.GroupingSets:
			sets = append(sets, x.expand(part)...)
		case syntax.Rollup:
			sets = slices.Insert(sets, 0, union(sets[0], x.set(part)))
		case syntax.Cube:
			sets = product(sets, []keySet{x.set(part), nil})
		}
		checkSetCount(len(sets))
	}
	return sets
}

// set binds a key, or a list of them.
func (x *setExpander) set(item syntax.Expr) (set keySet) {
	if row, is := item.(*syntax.Row); is {
		for _, part := range row.Items {
			set = union(set, x.set(part))
		}
		return set
	}
	key := x.bindKey(item)
	at := indexOfKey(x.keys, key)
	if at < 0 {
		at, x.keys = len(x.keys), append(x.keys, key)
	}
	return keySet{at}
}

func indexOfKey(keys []expr.Expr, e expr.Expr) int {
	return slices.IndexFunc(keys, func(key expr.Expr) bool { return expr.Equal(key, e) })
}

func union(a, b keySet) keySet {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

// product returns the union of each left set with each right one.
func product(left, right []keySet) (sets []keySet) {
	checkSetCount(len(left) * len(right))
	for _, l := range left {
		for _, r := range right {
			sets = append(sets, union(l, r))
		}
	}
	return sets
}

func checkSetCount(n int) {
	if n > maxGroupingSets {
		fail(sqlerr.StatementTooComplex, "GROUP BY has more than %d grouping sets", maxGroupingSets)
	}
}

func integer(n int) expr.Expr {
	return &expr.Constant{Value: types.NewInt(int64(n)), DataType: types.IntegerType}
}

// groupBySets is group for any number of sets, and gives the calls of GROUPING their values.
func (b *selectBinder) groupBySets(k *block, keys []expr.Expr, sets []keySet, from *source) {
	number := integer(0)
	if len(sets) == 1 {
		b.group(k, keys, from)
	} else {
		repeated := b.numberSets(sets, func(keySet) bool { return true })
		b.group(k, b.repeatRows(k, keys, sets, repeated), from)
		number = b.addEmptySets(k, repeated.Columns[0], sets)
	}
	if k.groupings == nil {
		return
	}
	project := &logical.Project{Input: k.node, Columns: passedOn(k.node.Output())}
	for _, g := range k.groupings {
		project.Columns = append(project.Columns, logical.Definition{Column: g.column, Value: b.missingKeys(g.args, keys, sets, number)})
	}
	k.node = project
}

// numberSets returns a table with the numbers of some sets.
func (b *selectBinder) numberSets(sets []keySet, wanted func(keySet) bool) *logical.Values {
	numbers := &logical.Values{Columns: []*expr.Column{b.newColumn("grouping set", types.IntegerType)}}
	for i, set := range sets {
		if wanted(set) {
			numbers.Rows = append(numbers.Rows, []expr.Expr{integer(i)})
		}
	}
	return numbers
}

// repeatRows gives each of the block's rows once for each set, and returns the keys
// to group those by. What comes after the grouping then reads these keys.
func (b *selectBinder) repeatRows(k *block, keys []expr.Expr, sets []keySet, numbers *logical.Values) []expr.Expr {
	number, join := numbers.Columns[0], &logical.Join{Left: k.node, Right: numbers}
	project := &logical.Project{Input: join, Columns: passedOn(join.Output())}
	masked := slices.Clone(keys)
	k.input = append(slices.Clip(k.input), number)
	for i, key := range keys {
		b.budget.poll()
		present := &expr.InList{Arg: number}
		for n, set := range sets {
			if slices.Contains(set, i) {
				present.List = append(present.List, integer(n))
			}
		}
		if len(present.List) == len(sets) {
			continue
		}
		c := b.newColumn(key.String(), key.Type())
		value := &expr.Case{Whens: []expr.Expr{present}, Thens: []expr.Expr{key}, Else: expr.NewNull(c.DataType), DataType: c.DataType}
		masked[i], k.input = c, append(k.input, c)
		project.Columns = append(project.Columns, logical.Definition{Column: c, Value: value})
	}
	k.node = project
	for _, c := range k.outputs {
		c.notNull = false
		if _, constant := c.value.(*expr.Constant); constant {
			if at := indexOfKey(keys, b.build.Settle(c.value)); at >= 0 {
				c.value = masked[at]
			}
		}
	}
	k.rewrite(func(e expr.Expr) expr.Expr { return b.substitute(e, keys, masked) })
	return append(masked, number)
}

// substitute puts a new expression in the place of each old one that is no constant, also within subqueries.
func (b *selectBinder) substitute(e expr.Expr, old, replacements []expr.Expr) expr.Expr {
	inExpr := func(e expr.Expr) expr.Expr { return b.substitute(e, old, replacements) }
	var inNode func(logical.Node) logical.Node
	inNode = func(n logical.Node) logical.Node { return logical.Map(n, inNode, inExpr) }
	return expr.Replace(e, func(e expr.Expr) expr.Expr {
		b.budget.poll()
		if _, constant := e.(*expr.Constant); constant {
			return nil
		}
		if at := indexOfKey(old, e); at >= 0 {
			return replacements[at]
		}
		sub, is := e.(*expr.Subquery)
		if !is || len(sub.Outer) == 0 {
			return nil
		}
		changed, query := *sub, inNode(sub.Query)
		changed.Query, changed.Outer, changed.Left = query, logical.Outer(query), slices.Clone(sub.Left)
		for i, operand := range sub.Left {
			changed.Left[i] = inExpr(operand)
		}
		return &changed
	})
}

// addEmptySets makes sure that a set without keys has its one group even if there are
// no rows. It returns the number of each group's set.
func (b *selectBinder) addEmptySets(k *block, number *expr.Column, sets []keySet) expr.Expr {
	empty := b.numberSets(sets, func(set keySet) bool { return len(set) == 0 })
	if empty.Rows == nil {
		return number
	}
	groups := k.node.(*logical.Aggregate)
	project := &logical.Project{Columns: passedOn(slices.Concat(groups.Output()[:len(groups.Groups)], empty.Columns))}
	groups.Calls = slices.Clone(groups.Calls)
	for i, c := range groups.Calls {
		result := logical.Definition{Column: c.Column, Value: c.Column}
		if c.Call.Func == expr.Count { // any other is NULL without rows
			counted := b.newColumn(c.Column.Name, c.Column.DataType)
			zero := &expr.Constant{Value: types.NewInt(0), DataType: counted.DataType}
			groups.Calls[i].Column, result.Value = counted, &expr.Coalesce{Args: []expr.Expr{counted, zero}, DataType: counted.DataType}
		}
		project.Columns = append(project.Columns, result)
	}
	project.Input = &logical.Join{Kind: logical.Full, Left: groups, Right: empty, On: &expr.Compare{Op: expr.Eq, Left: number, Right: empty.Columns[0]}}
	k.node = project
	return &expr.Coalesce{Args: []expr.Expr{number, empty.Columns[0]}, DataType: types.IntegerType}
}

// missingKeys returns the value of GROUPING: a bit for each argument, the last one
// lowest, that is set if the set with some number lacks that key.
func (b *selectBinder) missingKeys(args, keys []expr.Expr, sets []keySet, number expr.Expr) expr.Expr {
	bits := make([]int, len(sets))
	for _, arg := range args {
		b.budget.poll()
		key := indexOfKey(keys, arg)
		if key < 0 {
			fail(sqlerr.GroupingError, "GROUPING takes only keys of GROUP BY, and %s is none", arg)
		}
		for n, set := range sets {
			bits[n] <<= 1
			if !slices.Contains(set, key) {
				bits[n]++
			}
		}
	}
	if len(sets) == 1 {
		return integer(bits[0])
	}
	value := &expr.Case{Operand: number, Else: integer(bits[0]), DataType: types.IntegerType}
	for n := 1; n < len(sets); n++ {
		value.Whens, value.Thens = append(value.Whens, integer(n)), append(value.Thens, integer(bits[n]))
	}
	return value
}
