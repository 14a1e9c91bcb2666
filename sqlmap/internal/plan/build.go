package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// build plans a node. The plan's output may have more columns than are needed,
// in any order.
func (p *planner) build(node logical.Node, want request) planned {
	p.poll()
	if slices.ContainsFunc(want.where, isNever) {
		return nothing(node.Output())
	}
	switch n := node.(type) {
	case *logical.Filter:
		return p.buildFilter(n, want)
	case *logical.Scan:
		return p.buildRegion(n, want)
	case *logical.Join:
		if n.Kind == logical.Full {
			return p.buildFullJoin(n, want)
		}
		return p.buildRegion(n, want)
	case *logical.Project:
		return p.buildProject(n, want)
	case *logical.Aggregate:
		return p.buildAggregate(n, want)
	case *logical.Distinct:
		return p.buildDistinct(n, want)
	case *logical.Window:
		return p.buildWindow(n, want)
	case *logical.Sort:
		return p.buildSort(n, want)
	case *logical.Limit:
		return p.filter(p.buildLimit(n, want), want.where)
	case *logical.Lock:
		return p.buildLock(n, want)
	case *logical.SetOperation:
		return p.buildSetOperation(n, want)
	case *logical.With:
		return p.buildWith(n, want)
	case *logical.Generate:
		if n.Narrow != nil {
			return p.buildNarrowed(n, want)
		}
	}
	return p.filter(p.buildLeaf(node), want.where)
}

// whole is build with exactly the node's output.
func (p *planner) whole(node logical.Node, want request) planned {
	columns := node.Output()
	want.need = setOf(columns)
	return shaped(p.build(node, want), columns)
}

// shaped returns the plan with exactly the given columns, which it has.
func shaped(r planned, columns []*expr.Column) planned {
	if !slices.Equal(exec.Layout(r.op.Output()), exec.Layout(columns)) {
		r.op = &exec.Project{Input: r.op, Columns: mapped(columns, passOn)}
	}
	return r
}

func passOn(c *expr.Column) exec.Definition { return exec.Definition{Column: c, Value: c} }

func nothing(columns []*expr.Column) planned {
	return planned{op: &exec.Values{Columns: columns}, sorted: true}
}

// guessedRows stands for the size of a table that cannot be known in advance.
const guessedRows = 100

func (p *planner) buildLeaf(node logical.Node) planned {
	r := planned{rows: guessedRows}
	switch n := node.(type) {
	case *logical.Values:
		r.op, r.rows = &exec.Values{Columns: n.Columns, Rows: mapped(n.Rows, p.values)}, float64(len(n.Rows))
	case *logical.CommonScan:
		r.op = &exec.CommonScan{Common: p.common(n.Common), Columns: n.Columns}
	case *logical.Generate:
		r.op = &exec.Generate{
			Title: n.Title, Columns: n.Columns, Args: p.values(n.Args),
			Rows: func(run *exec.Run, args []types.Value, yield func([]types.Value) bool) error {
				return n.Rows(run.Env, args, yield)
			},
		}
	}
	r.cost = r.rows * fetchCost
	return r
}
