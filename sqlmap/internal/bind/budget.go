package bind

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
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
	maxRepeated  = 100_000    // nodes of a bound expression that stands in several places
)

// budget keeps the binding of one statement within the limits and within its time.
type budget struct {
	ctx     context.Context // may be nil
	nodes   int
	nesting int
	deepest int // the greatest nesting since the innermost measure began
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

// checkRepeatable fails for expressions that are too large to stand in several
// places. Nested, such places would double a tree at each level.
func checkRepeatable(exprs ...expr.Expr) {
	nodes := 0
	tooMany := func(expr.Expr) bool {
		nodes++
		return nodes > maxRepeated
	}
	for _, e := range exprs {
		if expr.Contains(e, tooMany) {
			fail(sqlerr.StatementTooComplex, "an expression that is used more than once has more than %d parts", maxRepeated)
		}
	}
}
