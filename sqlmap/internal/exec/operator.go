// Package exec runs query plans over batches of rows.
//
// A plan is a tree of Operators, which the planner fills in and nothing changes
// afterwards, so one plan serves any number of runs at once. The state of a run
// is a matching tree of Streams, which belongs to one goroutine. Streams are
// made once and opened many times: for each run of a prepared statement, and
// for each outer row of a subquery or look-up join. They compile their
// expressions when they are made and keep their small buffers when closed.
//
// The package knows no files; the operators that read them are in package scan.
package exec

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Operator is a step of a plan. Operators are pointers.
//
// An operator's expressions read the columns of its inputs. Any other column is
// an outer value, which stays the same while the stream is open.
type Operator interface {
	// Output lists the columns of the operator's batches. The caller must not
	// change the slice.
	Output() []*expr.Column
	// Describe says what the operator does and what it rests on.
	Describe() Description
	// NewStream returns a closed stream of the operator's rows.
	NewStream() Stream
}

// Description is an operator as EXPLAIN and other walks of a plan see it.
type Description struct {
	Title   string   // one line, such as "Filter salary > 100"
	Details []string // further lines, printed below it
	Inputs  []Operator
	// Exprs holds every expression that the operator evaluates, so that
	// subqueries and volatile functions can be found. Some may be nil.
	Exprs []expr.Expr
	// Common is the one that the operator introduces or reads, if any.
	Common *Common
	// Serial tells that only the statement's own goroutine may run the operator.
	Serial bool
}

// Stream produces an operator's rows. The calls go Open, Next any number of
// times, Close, and then perhaps Open again.
type Stream interface {
	// Open starts at the first row, with the parameters and outer values now in
	// the run's Env. Close must follow even if Open fails.
	Open(run *Run) error
	// Next returns the next batch, which is never empty, or nil at the end. It
	// is not called again after nil or an error. The batch and its vectors
	// belong to the stream: they must not be changed, and are valid until the
	// next call of Next or Close. Strings and Values taken from them stay valid.
	//
	// A source calls Run.Err for every batch or so of rows that it reads.
	Next() (*types.Batch, error)
	// Close gives up what the stream holds of the run, and closes its inputs.
	// It does nothing to a closed stream.
	Close()
}

// Splitter is a Stream whose rows can be read by several goroutines. Filters,
// projections and joins are Splitters if their (left) input is one.
type Splitter interface {
	Stream
	// Split may be called after Open and before Next. It returns nil, and the
	// stream goes on as usual, if there are too few rows for two parts of about
	// PartRows. Otherwise Next is not called, and the parts are valid until Close.
	Split() *Parts
}

// PartRows is about how many rows a source should put in one part.
const PartRows = 16 * types.BatchSize

// Parts divides the rows of an open stream. Read one after the other, the parts
// give the rows that the stream would have, in the same order.
type Parts struct {
	Count int
	// NewStream returns a stream for one worker, which on each Open reads the
	// part that Run.Part names. What such streams share, they only read.
	NewStream func() Stream
}
