package exec

import (
	"errors"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (o *Aggregate) Output() []*expr.Column {
	return append(mapped(o.Groups, definedColumn), mapped(o.Calls, func(c AggregateColumn) *expr.Column { return c.Column })...)
}

func (o *Aggregate) Describe() Description {
	d := Description{
		Title:  titled("Aggregate", joined(o.Calls, func(c AggregateColumn) string { return c.Call.String() })),
		Inputs: []Operator{o.Input}, Exprs: mapped(o.Groups, definedValue),
	}
	if len(o.Groups) > 0 {
		d.Title += " by " + expr.Join(d.Exprs)
	}
	for _, c := range o.Calls {
		d.Exprs = append(d.Exprs, c.Call.Exprs()...)
	}
	return d
}

func (o *Aggregate) NewStream() Stream {
	mergeable := !slices.ContainsFunc(o.Calls, func(c AggregateColumn) bool {
		return c.Call.Distinct || len(c.Call.OrderBy) > 0 || !Shareable(c.Call.Exprs()...)
	})
	return &aggregateStream{
		op: o, input: gatherStream{input: o.Input.NewStream()}, state: o.newAggregator(),
		mergeable: mergeable && Shareable(mapped(o.Groups, definedValue)...), out: types.NewBatch(Types(o.Output())),
	}
}

type aggregateStream struct {
	op        *Aggregate
	input     gatherStream
	mergeable bool // workers may aggregate parts by themselves
	state     *aggregator
	run       *Run
	served    int // groups of this pass that were passed on
	out       *types.Batch
}

func (s *aggregateStream) Open(run *Run) error {
	s.run, s.served = run, 0
	s.state.open(run)
	defer s.input.Close()
	if err := s.input.input.Open(run); err != nil {
		return err
	}
	parts := split(run, s.input.input)
	if parts != nil && s.mergeable {
		if err := s.aggregateParts(parts); !errors.Is(err, errTooManyGroups) {
			return err
		}
	}
	s.input.start(run, parts)
	if err := drain(&s.input, func(b *types.Batch) error { return s.state.addInput(run, b) }); err != nil {
		return err
	}
	return s.state.finish()
}

// errTooManyGroups ends a parallel aggregation, which cannot spill.
var errTooManyGroups = errors.New("the groups do not fit in memory")

// aggregateParts gives each worker a stretch of the parts, and merges their
// groups in order.
func (s *aggregateStream) aggregateParts(parts *Parts) error {
	states := make([]*aggregator, min(s.run.workers(), parts.Count))
	for i := range states {
		states[i] = s.op.newAggregator()
		defer states[i].close()
	}
	err := startCrew(s.run, len(states), func(worker int, run *Run) error {
		state, stream := states[worker], parts.NewStream()
		state.open(run)
		for run.Part = worker * parts.Count / len(states); run.Part < (worker+1)*parts.Count/len(states); run.Part++ {
			err := Each(run, stream, func(b *types.Batch) error {
				if state.groups.full() {
					return errTooManyGroups
				}
				return state.addInput(run, b)
			})
			if err != nil {
				return err
			}
		}
		return nil
	}, nil).wait()
	if err != nil {
		return err
	}
	for _, state := range states {
		if err := s.state.merge(state); err != nil {
			return err
		}
		state.close()
	}
	return nil
}

func (s *aggregateStream) Next() (*types.Batch, error) {
	state := s.state
	for s.served == state.count() {
		pass := state.groups.nextPass()
		if pass == nil {
			return nil, nil
		}
		s.served = 0
		state.resetCalls()
		if err := drain(pass, func(b *types.Batch) error { return state.add(s.run, b) }); err != nil {
			return nil, err
		}
		if err := state.finish(); err != nil {
			return nil, err
		}
	}
	from, to := s.served, min(s.served+types.BatchSize, state.count())
	s.served = to
	s.out.Reset()
	s.out.Len = to - from
	keys := state.groups.table.keys.Cols
	for i, key := range keys {
		s.out.Cols[i].AppendRange(key, from, to)
	}
	for i, call := range state.calls {
		if err := call.accumulator.Result(s.out.Cols[len(keys)+i], from, to); err != nil {
			return nil, err
		}
	}
	return s.out, s.run.Err()
}

func (s *aggregateStream) Close() { s.state.close() }

// aggregator holds the groups of one pass and the state of each call for them.
type aggregator struct {
	keys   evaluators
	groups *grouping // of rows of the input's columns and then the keys
	calls  []*aggregateCall
	size   int     // of the accumulators, as last reserved
	zeros  []int32 // the group numbers when there are no keys
}

func (o *Aggregate) newAggregator() *aggregator {
	input, keys := o.Input.Output(), mapped(o.Groups, definedValue)
	return &aggregator{
		keys:   compile(keys, input),
		groups: newGrouping(append(Types(input), typesOf(keys)...), len(keys)),
		calls:  mapped(o.Calls, func(c AggregateColumn) *aggregateCall { return newAggregateCall(c.Call, input) }),
	}
}

func (a *aggregator) open(run *Run) {
	a.groups.open(run)
	for _, call := range a.calls {
		call.open(run)
	}
	a.grow()
}

func (a *aggregator) count() int {
	if len(a.keys.list) == 0 {
		return 1
	}
	return a.groups.table.len()
}

func (a *aggregator) grow() {
	size := 0
	for _, call := range a.calls {
		call.accumulator.Grow(a.count())
		size += call.accumulator.Size()
	}
	a.groups.memory.grow(size - a.size)
	a.size = size
}

func (a *aggregator) addInput(run *Run, b *types.Batch) error {
	b, err := a.keys.extend(run, b)
	if err != nil {
		return err
	}
	return a.add(run, b)
}

// add takes rows that end in their keys.
func (a *aggregator) add(run *Run, b *types.Batch) (err error) {
	var numbers []int32
	if len(a.keys.list) == 0 {
		a.zeros = repeated(a.zeros, 0, b.Len-len(a.zeros))
		numbers = a.zeros[:b.Len]
	} else if b, numbers, err = a.groups.assign(b); err != nil || b.Len == 0 {
		return err
	}
	a.grow()
	for _, call := range a.calls {
		before := call.accumulator.Size()
		if err := call.add(run, b, numbers); err != nil {
			return err
		}
		// The groups that are in memory stay there, however large they get.
		if err := run.Env.Keep(max(call.accumulator.Size()-before, 0)); err != nil {
			return err
		}
	}
	return nil
}

func (a *aggregator) merge(other *aggregator) error {
	numbers := []int32{0}
	if len(a.keys.list) > 0 {
		numbers = a.groups.admit(other.groups.table.keys.Cols, other.count())
	}
	a.grow()
	for i, call := range a.calls {
		if err := call.accumulator.Merge(other.calls[i].accumulator, numbers); err != nil {
			return err
		}
	}
	return nil
}

// finish ends the rows of a pass.
func (a *aggregator) finish() error {
	for _, call := range a.calls {
		if err := call.finish(); err != nil {
			return err
		}
	}
	return nil
}

func (a *aggregator) resetCalls() {
	for _, call := range a.calls {
		call.reset(a.size > maxKept)
	}
	a.size = 0
}

func (a *aggregator) close() {
	a.groups.close()
	a.resetCalls()
}
