package exec

import (
	"cmp"
	"runtime"
	"sync/atomic"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Limits bound the resources of one run. A zero field means its default.
type Limits struct {
	// Memory is the number of bytes past which sorts, groupings and hash joins
	// go to disk. What cannot go there fails at four times as much, or at
	// minCeiling if that is more.
	Memory    int64
	TempDir   string // for spill files; by default the system's
	Workers   int    // goroutines for one parallel step; by default one per core
	Recursion int    // rounds of a recursive WITH query
}

// The default limits.
const (
	DefaultMemory    = 256 << 20
	DefaultRecursion = 1_000_000
)

const minCeiling = 64 << 20

// Run is one run of a statement, as one goroutine sees it.
type Run struct {
	Env  *expr.Env
	View *nucleus.View
	// Holder is needed by a plan with a Lock.
	Holder Holder
	// Numbered, unless nil, gives rows their addresses in the place of View.
	Numbered *nucleus.View
	// Part is the part that a stream from Parts.NewStream is to read.
	Part int

	limits   Limits
	used     *atomic.Int64       // bytes reserved by the run and its workers
	counter  atomic.Int64        // what used points to, unless this is a worker's run
	commons  map[int]*commonRows // by Common.ID
	offers   []offer
	cleanups []func()
}

// NewRun starts a run, which the caller must End. The view stays the caller's.
func NewRun(env *expr.Env, view *nucleus.View, limits Limits) *Run {
	limits.Memory = cmp.Or(limits.Memory, DefaultMemory)
	limits.Recursion = cmp.Or(limits.Recursion, DefaultRecursion)
	run := &Run{Env: env, View: view, limits: limits}
	run.used = &run.counter
	env.Host = run
	return run
}

// Nested starts a run of another plan for the same statement, which the caller
// must End. It shares the limits and the warnings.
func (r *Run) Nested(view *nucleus.View, params []types.Value) *Run {
	nested := NewRun(r.Env.Nested(params), view, r.limits)
	nested.used = r.used
	return nested
}

// Err returns an error once the run has been cancelled.
func (r *Run) Err() error { return r.Env.Context.Err() }

// AtEnd has End call a function.
func (r *Run) AtEnd(cleanup func()) { r.cleanups = append(r.cleanups, cleanup) }

// End frees what streams have kept from one Open to the next. All are closed by then.
func (r *Run) End() {
	for _, rows := range r.commons {
		rows.forget()
	}
	for _, cleanup := range r.cleanups {
		cleanup()
	}
	r.commons, r.cleanups = nil, nil
}

func (r *Run) workers() int {
	if r.limits.Workers == 0 {
		r.limits.Workers = runtime.GOMAXPROCS(0)
	}
	return r.limits.Workers
}

// Each opens a stream, passes each batch to visit, and closes it.
func Each(run *Run, s Stream, visit func(*types.Batch) error) error {
	defer s.Close()
	if err := s.Open(run); err != nil {
		return err
	}
	return drain(s, visit)
}

// source is the reading end of a Stream or of a spill file.
type source interface {
	Next() (*types.Batch, error)
}

func drain(s source, visit func(*types.Batch) error) error {
	for {
		b, err := s.Next()
		if b == nil || err != nil {
			return err
		}
		if err := visit(b); err != nil {
			return err
		}
	}
}

// reservation is one operator's share of the run's memory.
type reservation struct {
	run   *Run
	bytes int64
}

func (m *reservation) grow(bytes int) {
	m.bytes += int64(bytes)
	m.run.used.Add(int64(bytes))
}

// exceeded reports whether the operator should spill. Each may keep a small
// share of the limit whatever the others hold, or it would spill row by row.
func (m *reservation) exceeded() bool {
	limit := m.run.limits.Memory
	return m.bytes > limit/8 && m.run.used.Load() > limit
}

// require is grow for memory that cannot be spilled.
func (m *reservation) require(bytes int, what string) error {
	m.grow(bytes)
	if ceiling := max(4*m.run.limits.Memory, minCeiling); m.run.used.Load() > ceiling {
		return sqlerr.New(sqlerr.OutOfMemory, "%s needs more than %d MB of memory", what, ceiling>>20).
			WithHint("narrow the query, or raise work_mem")
	}
	return nil
}

// maxBatchBytes bounds the copy that is made of one batch, whose rows may share one long text.
const maxBatchBytes = 1 << 30

var errLongRows = sqlerr.New(sqlerr.OutOfMemory, "the rows are too long to sort or to spill: %d of them need more than %d MB", types.BatchSize, maxBatchBytes>>20)

// maxKept is the size up to which a closed stream keeps its buffers.
const maxKept = 256 << 10

// release gives everything back, and reports whether that was too much to keep
// for the next Open.
func (m *reservation) release() (large bool) {
	large = m.bytes > maxKept
	if m.bytes != 0 {
		m.run.used.Add(-m.bytes)
		m.bytes = 0
	}
	return large
}
