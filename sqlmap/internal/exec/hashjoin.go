package exec

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (o *HashJoin) Output() []*expr.Column { return joinOutput(o.Kind, o.Left, o.Right, o.Columns) }

func (o *HashJoin) Describe() Description {
	title := "Hash " + o.Kind.String()
	if len(o.LeftKeys) == 0 {
		title = "Nested loop " + o.Kind.String()
	}
	var conditions []string
	for i, key := range o.LeftKeys {
		conditions = append(conditions, (&expr.Compare{Op: expr.Eq, Left: key, Right: o.RightKeys[i]}).String())
	}
	if len(conditions) > 0 {
		title += " on " + strings.Join(conditions, " AND ")
	}
	if o.Condition != nil {
		title += " where " + o.Condition.String()
	}
	return Description{
		Title: title, Inputs: []Operator{o.Left, o.Right},
		Exprs: slices.Concat(o.LeftKeys, o.RightKeys, []expr.Expr{o.Condition}),
	}
}

func (o *HashJoin) NewStream() Stream {
	right := o.Right.Output()
	table := &joinTable{rows: types.NewBatch(Types(right)), keys: types.NewBatch(typesOf(o.RightKeys))}
	s := &hashJoinStream{probe: o.newProbe(table), right: gathered(o.Right), rightKeys: compile(o.RightKeys, right)}
	if o.Kind.marksRight() {
		s.left = gathered(o.Left) // the join itself cannot be split
	} else {
		s.left = o.Left.NewStream()
	}
	return s
}

// hashJoinStream builds the table and hands it to its probe. If the right rows
// do not fit, it spreads both sides over files by key and joins them pair by pair.
type hashJoinStream struct {
	*probe
	left, right Stream
	rightKeys   evaluators
	memory      reservation
	keptFor     *Run // the run for which an invariant table is built

	spilled bool
	current joinPass
	waiting []joinPass
}

type joinPass struct {
	left, right *spillFile
	level       int
}

// maxJoinLevel ends the splitting of rows that do not spread, because they have
// few keys.
const maxJoinLevel = 3

func (s *hashJoinStream) Open(run *Run) error {
	s.memory.run, s.spilled = run, false
	var overflow *partitions
	if s.keptFor != run {
		s.dropTable()
		err := s.right.Open(run)
		if err == nil {
			overflow, err = s.build(s.right, 0)
		}
		s.right.Close()
		if err != nil {
			return err
		}
		if s.op.Invariant && overflow == nil && s.op.Kind < RightSemi { // those two use up the chains
			s.keptFor = run
			run.AtEnd(s.dropTable)
		}
	}
	s.start(run, nil)
	if overflow == nil && s.table.rows.Len == 0 && !s.op.Kind.KeepsLeft() {
		return nil
	}
	if err := s.openLeft(run, overflow == nil); err != nil {
		overflow.close()
		return err
	}
	return s.join(s.left, overflow)
}

// openLeft offers the keys meanwhile, if the table has all rows.
func (s *hashJoinStream) openLeft(run *Run, complete bool) error {
	if complete {
		defer func(others int) { run.offers = slices.Delete(run.offers, others, len(run.offers)) }(len(run.offers))
		for _, source := range s.op.Sources {
			run.offers = append(run.offers, offer{source, s.table})
		}
	}
	return s.left.Open(run)
}

// build fills the table or, if the rows do not fit, returns them in files.
func (s *hashJoinStream) build(rows source, level int) (overflow *partitions, err error) {
	run := s.memory.run
	spill := func(b *types.Batch) error {
		keys, err := s.rightKeys.eval(run, b)
		if err != nil {
			return err
		}
		return overflow.add(b, keys.Cols, nil)
	}
	err = drain(rows, func(b *types.Batch) error {
		if overflow != nil {
			return spill(b)
		}
		keys, err := s.rightKeys.eval(run, b)
		if err != nil {
			return err
		}
		size := s.table.add(b, keys)
		if len(keys.Cols) == 0 || level == maxJoinLevel {
			return s.memory.require(size, "a join")
		}
		s.memory.grow(size)
		if s.table.rows.Len <= types.BatchSize || !s.memory.exceeded() {
			return nil
		}
		overflow = newPartitions(run, s.table.rows.Types(), level)
		defer s.dropTable()
		return spill(s.table.rows)
	})
	if err != nil {
		overflow.close()
		return nil, err
	}
	s.table.finish()
	return overflow, nil
}

// join starts probing the table with the left rows or, if the right rows are in
// files, queues a pass for each of those.
func (s *hashJoinStream) join(rows source, right *partitions) error {
	run := s.memory.run
	if right == nil {
		s.start(run, rows)
		return nil
	}
	s.spilled = true
	s.start(run, nil)
	left := newPartitions(run, Types(s.op.Left.Output()), right.level)
	for i := range fanOut {
		s.waiting = append(s.waiting, joinPass{left.files[i], right.files[i], right.level + 1})
	}
	return drain(rows, func(b *types.Batch) error {
		keys, err := s.leftKeys.eval(run, b)
		if err != nil {
			return err
		}
		return left.add(b, keys.Cols, nil)
	})
}

func (s *hashJoinStream) Next() (*types.Batch, error) {
	for {
		b, err := s.probe.Next()
		if b != nil || err != nil || !s.nextPass() {
			return b, err
		}
		s.dropTable()
		overflow, err := s.build(s.current.right, s.current.level)
		if err == nil {
			err = s.join(s.current.left, overflow)
		}
		if err != nil {
			return nil, err
		}
	}
}

// nextPass removes the files of the present pass, and reports whether there is another.
func (s *hashJoinStream) nextPass() bool {
	s.current.left.close()
	s.current.right.close()
	s.current = joinPass{}
	n := len(s.waiting)
	if n > 0 {
		s.current, s.waiting = s.waiting[n-1], s.waiting[:n-1]
	}
	return n > 0
}

func (s *hashJoinStream) dropTable() {
	s.table.reset(s.memory.release())
	s.keptFor = nil
}

func (s *hashJoinStream) Close() {
	s.left.Close()
	for s.nextPass() {
		continue // each turn removes two files
	}
	if s.keptFor == nil {
		s.dropTable()
	}
}

func (s *hashJoinStream) Split() *Parts {
	if s.spilled || s.input == nil || s.op.Kind.marksRight() || !s.shareable {
		return nil
	}
	return SplitThrough(s.left, func(part Stream) Stream { return &probeStream{s.op.newProbe(s.table), part} })
}

// probeStream joins a part of the left side with a table that another stream owns.
type probeStream struct {
	*probe
	left Stream
}

func (s *probeStream) Open(run *Run) error {
	s.start(run, s.left)
	return s.left.Open(run)
}

func (s *probeStream) Close() { s.left.Close() }
