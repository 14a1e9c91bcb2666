package exec

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (o *With) Output() []*expr.Column { return o.Input.Output() }

func (o *With) Describe() Description {
	title := "With " + o.Common.Name
	if o.Common.Step != nil {
		title = "With recursive " + o.Common.Name
	}
	return Description{Title: title, Common: o.Common, Inputs: []Operator{o.Input}}
}

func (o *With) NewStream() Stream {
	if !o.Common.Correlated {
		return o.Input.NewStream()
	}
	return &withStream{Stream: o.Input.NewStream(), common: o.Common}
}

// withStream passes on its input, and starts a correlated Common anew at each Open.
type withStream struct {
	Stream
	common *Common
}

func (s *withStream) Open(run *Run) error {
	if rows := run.commons[s.common.ID]; rows != nil {
		rows.forget()
	}
	return s.Stream.Open(run)
}

// commonRows holds the rows of a Common that its scans have asked for so far.
// It belongs to a run.
type commonRows struct {
	common      *Common
	query, step Stream
	run         *Run
	memory      reservation
	rows        *types.Batch

	reading  Stream // query or step, if one is open
	ended    bool
	stepping bool // a call into step is under way, so scans that open are its own
	round    int
	from, to int // the rows that the last round added

	seen   *keyTable // nil if duplicates are kept
	lookup keyLookup
	fresh  []int32
	firsts selection
}

// rowsOf returns the rows of a Common in this run.
func (r *Run) rowsOf(c *Common) *commonRows {
	if s := r.commons[c.ID]; s != nil {
		return s
	}
	columns := Types(c.Query.Output())
	s := &commonRows{common: c, query: c.Query.NewStream(), run: r, memory: reservation{run: r}, rows: types.NewBatch(columns)}
	if c.Step != nil {
		s.step = c.Step.NewStream()
		if !c.All {
			s.seen = new(newKeyTable(columns))
		}
	}
	if r.commons == nil {
		r.commons = map[int]*commonRows{}
	}
	r.commons[c.ID] = s
	return s
}

// Provide gives the run all rows of the Common with an ID, whose query then never runs.
func (r *Run) Provide(id int, rows *types.Batch) error {
	s := &commonRows{run: r, memory: reservation{run: r}, rows: rows, ended: true}
	if r.commons == nil {
		r.commons = map[int]*commonRows{}
	}
	r.commons[id] = s
	return s.memory.require(rows.Size(), "a WITH query")
}

// forget returns to the state in which no row has been computed.
func (s *commonRows) forget() {
	if s.reading != nil {
		s.reading.Close()
		s.reading = nil
	}
	large := s.memory.release()
	s.rows = emptied(s.rows, large)
	if s.seen != nil {
		s.seen.reset(large)
	}
	s.ended, s.round, s.from, s.to = false, 0, 0, 0
}

// advance computes a little more of the query.
func (s *commonRows) advance() error {
	s.stepping = true
	defer func() { s.stepping = false }()
	if s.reading == nil {
		return s.startRound()
	}
	b, err := s.reading.Next()
	if err != nil {
		return err
	}
	if b == nil {
		s.reading.Close()
		s.reading, s.from, s.to = nil, s.to, s.rows.Len
		s.ended = s.step == nil || s.from == s.to
		return nil
	}
	size := 0
	if s.seen != nil {
		next := int32(s.seen.len())
		var numbers []int32
		numbers, size = s.lookup.resolve(s.seen, b.Cols, b.Len, true)
		s.fresh = newcomers(s.fresh[:0], numbers, next)
		b = s.firsts.of(b, s.fresh)
	}
	s.rows.AppendBatch(b)
	return s.memory.require(size+b.Size(), "a WITH query")
}

func (s *commonRows) startRound() error {
	if limit := s.run.limits.Recursion; s.round > limit {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "recursive query %q has not ended after %d rounds", s.common.Name, limit).
			WithHint("look for a cycle in the data, or raise max_recursion")
	}
	s.reading = s.step
	if s.round == 0 {
		s.reading = s.query
	}
	s.round++
	return s.reading.Open(s.run)
}

func (o *CommonScan) Output() []*expr.Column { return o.Columns }

func (o *CommonScan) Describe() Description {
	return Description{Title: "Read " + o.Common.Name, Common: o.Common, Serial: true}
}

func (o *CommonScan) NewStream() Stream {
	return &commonScanStream{common: o.Common, out: types.NewBatch(Types(o.Columns))}
}

type commonScanStream struct {
	common    *Common
	with      *commonRows
	lastRound bool
	next      int
	out       *types.Batch
}

func (s *commonScanStream) Open(run *Run) error {
	s.with = run.rowsOf(s.common)
	s.lastRound, s.next = s.with.stepping, 0
	if s.lastRound {
		s.next = s.with.from
	}
	return nil
}

func (s *commonScanStream) Next() (*types.Batch, error) {
	with := s.with
	end := with.to
	if !s.lastRound {
		for s.next == with.rows.Len && !with.ended {
			if err := with.advance(); err != nil {
				return nil, err
			}
		}
		end = with.rows.Len
	}
	if s.next == end {
		return nil, nil
	}
	s.out.Reset()
	s.out.AppendRange(with.rows, s.next, min(end, s.next+types.BatchSize))
	s.next += s.out.Len
	return s.out, with.run.Err()
}

func (s *commonScanStream) Close() {}
