package bind

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Limits on what a statement may grow to, with its views and WITH queries in
// place. The parser bounds only the text of each.
const (
	MaxViewDepth = 100
	maxColumns   = 100_000
	maxJoined    = 250        // tables in one FROM
	maxNodes     = 10_000_000 // of syntax, counted each time that they are bound
	maxNesting   = 10_000     // of those nodes; later stages recurse as deep
	maxWindowed  = 500_000    // columns that pass a window, counted for each window
)

// budget keeps the binding of one statement within the limits and within its time.
type budget struct {
	ctx      context.Context // may be nil
	nodes    int
	windowed int
	nesting  int
	deepest  int // the greatest nesting since the innermost measure began
}

// poll fails if the statement has been cancelled.
func (b *budget) poll() {
	if b.ctx != nil {
		check(b.ctx.Err())
	}
}

// enter counts a node, whose parts are bound until leave.
func (b *budget) enter() {
	b.poll()
	b.nodes++
	if b.nodes > maxNodes {
		fail(sqlerr.StatementTooComplex, "with its views and WITH queries, the statement has more than %d parts", maxNodes)
	}
	b.nesting++
	b.reach(0)
}

func (b *budget) leave() { b.nesting-- }

// reach notes that something of the given height stands at the present nesting.
func (b *budget) reach(height int) {
	b.deepest = max(b.deepest, b.nesting+height)
	if b.deepest > maxNesting {
		fail(sqlerr.StatementTooComplex, "with its views and WITH queries, the statement nests more than %d levels deep", maxNesting)
	}
}

// measure returns the height of what work binds.
func (b *budget) measure(work func()) (height int) {
	before := b.deepest
	b.deepest = b.nesting
	work()
	height = b.deepest - b.nesting
	b.deepest = max(b.deepest, before)
	return height
}

// addWindow counts a window that passes on rows of some width.
func (b *budget) addWindow(width int) {
	b.windowed += width
	if b.windowed > maxWindowed {
		fail(sqlerr.StatementTooComplex, "the statement has too many different windows for the width of their rows")
	}
}
