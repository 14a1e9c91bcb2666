package plan

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// buildNarrowed plans a system view so that it makes only the columns that are
// read and, if a condition fixes its key, only the rows of that key.
func (p *planner) buildNarrowed(n *logical.Generate, want request) planned {
	need := want.need.reading(want.where...)
	op := &exec.Generate{Title: n.Title, Columns: need.pick(n.Columns)}
	positions := mapped(op.Columns, func(c *expr.Column) int { return slices.Index(n.Columns, c) })
	op.Rows = func(run *exec.Run, key []types.Value, yield func([]types.Value) bool) error {
		return n.Narrow.Rows(run.Env, positions, key, yield)
	}
	size := float64(cmp.Or(n.Narrow.Size, guessedRows))
	key := fixedKey(n, want.where)
	if key != nil {
		op.Args = p.values([]expr.Expr{key})
	}
	r := p.filter(planned{op: op, rows: size, cost: size * fetchCost}, want.where)
	if key != nil && n.Narrow.Keys > 0 {
		share := 1 / float64(n.Narrow.Keys)
		r.rows, r.cost = min(r.rows, size*share), r.cost*share
	}
	return r
}

// fixedKey returns the value that some condition wants the key to equal, or nil.
func fixedKey(n *logical.Generate, conditions []expr.Expr) expr.Expr {
	if n.Narrow.Key < 0 {
		return nil
	}
	key, own := n.Columns[n.Narrow.Key], setOf(n.Columns)
	for _, condition := range conditions {
		equality, is := condition.(*expr.Compare)
		if !is || equality.Op != expr.Eq {
			continue
		}
		for _, sides := range [][2]expr.Expr{{equality.Left, equality.Right}, {equality.Right, equality.Left}} {
			if expr.Equal(sides[0], key) && !own.hasAny(expr.Columns(sides[1])) && !expr.HasSubquery(sides[1]) {
				return sides[1]
			}
		}
	}
	return nil
}

// listsWholeView reports whether a node reads a system view that cannot find rows
// by a key at once. Its size is a mere guess, so it must not be read for each row
// of a join: among many tables, that takes their number squared or worse.
func listsWholeView(node logical.Node) bool {
	return readsView(node, func(view *logical.Narrowing) bool { return view.Size == 0 })
}

// listsInOrder reports whether a node reads a system view whose order a join should keep.
func listsInOrder(node logical.Node) bool {
	return readsView(node, func(view *logical.Narrowing) bool { return view.InOrder })
}

func readsView(node logical.Node, test func(*logical.Narrowing) bool) (found bool) {
	logical.Walk(node, func(n logical.Node) {
		view, is := n.(*logical.Generate)
		found = found || is && view.Narrow != nil && test(view.Narrow)
	}, func(expr.Expr) {})
	return found
}
