package exec

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// aggregateCall takes rows to an accumulator: through the call's FILTER, its
// DISTINCT and its ORDER BY, in that order. The last two work on rows of the sort
// keys, the group number and the arguments, and either may hold rows back on disk.
type aggregateCall struct {
	call        *expr.Aggregate
	accumulator expr.Accumulator
	filter      *expr.Evaluator // may be nil, as may distinct and sorter
	values      evaluators      // the arguments, then the other sort keys
	keysAt      []int           // where each sort key is among those
	distinct    *grouping
	sorter      *sorter

	filtered, firsts selection
	numbers          []int32
	group            *types.Vector
	rows             types.Batch
}

func newAggregateCall(call *expr.Aggregate, input []*expr.Column) *aggregateCall {
	keys := mapped(call.OrderBy, keyExpr)
	values, keysAt := valuesOfCall(call)
	c := &aggregateCall{call: call, accumulator: call.NewAccumulator(), values: compile(values, input), keysAt: keysAt}
	if call.Filter != nil {
		c.filter = expr.Compile(call.Filter, Layout(input))
	}
	if !call.Distinct && len(keys) == 0 {
		return c
	}
	c.group = types.NewVector(types.BigIntType)
	columns := slices.Concat(typesOf(keys), []types.Type{c.group.Type}, typesOf(call.Args))
	if call.Distinct {
		c.distinct = newGrouping(columns, 1+len(call.Args))
	}
	if len(keys) > 0 {
		c.sorter = newSorter(columns, mapped(call.OrderBy, keyOrder))
	}
	return c
}

// valuesOfCall returns what a call computes for each row, and the place of each sort key in
// that. With DISTINCT a key that repeats an argument is that argument, even if it is volatile.
func valuesOfCall(call *expr.Aggregate) (values []expr.Expr, keysAt []int) {
	values = slices.Clone(call.Args)
	for _, key := range call.OrderBy {
		at := slices.IndexFunc(call.Args, func(arg expr.Expr) bool { return expr.Equal(arg, key.Expr) })
		if at < 0 || !call.Distinct {
			at, values = len(values), append(values, key.Expr)
		}
		keysAt = append(keysAt, at)
	}
	return values, keysAt
}

func (c *aggregateCall) open(run *Run) {
	if c.distinct != nil {
		c.distinct.open(run)
	}
	if c.sorter != nil {
		c.sorter.open(run)
	}
}

// add takes input rows and the group number of each.
func (c *aggregateCall) add(run *Run, b *types.Batch, numbers []int32) error {
	if c.filter != nil {
		rows, err := c.filter.Filter(run.Env, b)
		if len(rows) == 0 || err != nil {
			return err
		}
		c.numbers = c.numbers[:0]
		for _, row := range rows {
			c.numbers = append(c.numbers, numbers[row])
		}
		b, numbers = c.filtered.of(b, rows), c.numbers
	}
	values, err := c.values.eval(run, b)
	if err != nil {
		return err
	}
	if c.group == nil {
		return c.accumulator.Add(numbers, values.Cols)
	}
	c.group.Reset()
	for _, number := range numbers {
		c.group.AppendInt(int64(number))
	}
	c.rows.Cols = c.rows.Cols[:0]
	for _, at := range c.keysAt {
		c.rows.Cols = append(c.rows.Cols, values.Cols[at])
	}
	c.rows.Cols = append(c.rows.Cols, c.group)
	c.rows.Cols = append(c.rows.Cols, values.Cols[:len(c.call.Args)]...)
	c.rows.Len = b.Len
	return c.deduplicate(&c.rows)
}

func (c *aggregateCall) deduplicate(b *types.Batch) (err error) {
	if c.distinct != nil {
		if b, err = c.distinct.firsts(b, &c.firsts); err != nil || b.Len == 0 {
			return err
		}
	}
	if c.sorter != nil {
		return c.sorter.add(b, b.Cols)
	}
	return c.accumulate(b)
}

func (c *aggregateCall) accumulate(b *types.Batch) error {
	columns := b.Cols[len(c.call.OrderBy):]
	c.numbers = c.numbers[:0]
	for _, number := range columns[0].Ints {
		c.numbers = append(c.numbers, int32(number))
	}
	return c.accumulator.Add(c.numbers, columns[1:])
}

// finish accumulates the rows that were held back.
func (c *aggregateCall) finish() error {
	for c.distinct != nil {
		pass := c.distinct.nextPass()
		if pass == nil {
			break
		}
		if err := drain(pass, c.deduplicate); err != nil {
			return err
		}
	}
	if c.sorter == nil {
		return nil
	}
	if err := c.sorter.finish(); err != nil {
		return err
	}
	return drain(c.sorter, c.accumulate)
}

// reset forgets all groups, and frees their memory if that is large.
func (c *aggregateCall) reset(large bool) {
	c.accumulator.Reset()
	if large {
		c.accumulator = c.call.NewAccumulator()
	}
	if c.distinct != nil {
		c.distinct.close()
	}
	if c.sorter != nil {
		c.sorter.close()
	}
}
