package plan

import (
	"cmp"
	"context"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

// Options say what to plan for.
type Options struct {
	// Context, unless nil, stops the planning when it ends.
	Context context.Context
	// View gives the sizes of files and lists. The plan is right for any view
	// with the same schema.
	View    *nucleus.View
	Dialect *dialect.Dialect
	// NextColumn is the first ID that the statement does not use.
	NextColumn expr.ColumnID
	// IgnoreDescriptors plans as plainly as possible: no list is read, and a
	// master joins its subtables as it would any table. Tests use it as the oracle.
	IgnoreDescriptors bool
	// Basis, unless nil, records the sizes that the plan was made for.
	Basis *Basis
}

// Query returns a plan whose output is that of the node.
func Query(node logical.Node, options Options) (op exec.Operator, err error) {
	err = run(options, func(p *planner) {
		p.findCorrelations(node)
		op = &exec.Gather{Input: p.whole(node, request{}).op}
	})
	return op, err
}

// Expr returns e with a plan for each of its subqueries. It may be nil.
func Expr(e expr.Expr, options Options) (expr.Expr, error) {
	if e == nil || !expr.HasSubquery(e) {
		return e, nil
	}
	err := run(options, func(p *planner) {
		p.findCorrelationsIn(e)
		e = p.value(e)
	})
	return e, err
}

// stopped is the panic by which a planner leaves its work when its context ends.
type stopped struct{}

func run(options Options, work func(*planner)) (err error) {
	p := newPlanner(options)
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stopped:
			err = options.Context.Err()
		default:
			panic(cause)
		}
	}()
	work(p)
	return p.err
}

// poll stops the planning if its context has ended. Every loop whose work can
// grow faster than the statement's text calls it.
func (p *planner) poll() {
	if p.Context != nil && p.Context.Err() != nil {
		panic(stopped{})
	}
}

type planner struct {
	Options
	constants *expr.Env // for computing what depends on no row and no parameter
	// err is the first failure to read a size. Planning goes on with a guess.
	err error
	// copied counts for mayCopy.
	copied int

	// correlated holds the columns that a subquery or a lateral join reads as outer
	// values, which is why no other column can stand in for them.
	correlated columnSet
	examined   map[logical.Node]bool // the subqueries whose correlated columns are known
	subqueries map[logical.Node]*exec.Subquery
	commons    map[*logical.Common]*exec.Common
	files      map[*nucleus.File]*file
	origins    map[expr.ColumnID]origin
	shares     map[*expr.Or]float64 // of those that filters were derived from
}

func newPlanner(options Options) *planner {
	return &planner{
		Options:    options,
		constants:  expr.NewEnv(cmp.Or(options.Context, context.Background()), expr.Session{Dialect: options.Dialect}, nil),
		examined:   map[logical.Node]bool{},
		subqueries: map[logical.Node]*exec.Subquery{},
		commons:    map[*logical.Common]*exec.Common{},
		files:      map[*nucleus.File]*file{},
		origins:    map[expr.ColumnID]origin{},
		shares:     map[*expr.Or]float64{},
	}
}

func (p *planner) note(err error) {
	if p.err == nil {
		p.err = err
	}
}

// findCorrelations notes the columns that subqueries and lateral joins read from
// outside, such as t.a in EXISTS (SELECT 1 FROM u WHERE u.b < t.a).
func (p *planner) findCorrelations(node logical.Node) {
	logical.Walk(node, func(n logical.Node) {
		p.poll()
		if join, ok := n.(*logical.Join); ok {
			p.correlated = p.correlated.with(logical.Outer(join.Right)...)
		}
	}, p.findCorrelationsIn)
}

func (p *planner) findCorrelationsIn(e expr.Expr) {
	expr.Walk(e, func(e expr.Expr) bool {
		if sub, ok := e.(*expr.Subquery); ok && !p.examined[sub.Query] {
			p.examined[sub.Query] = true
			p.correlated = p.correlated.with(sub.Outer...)
			p.findCorrelations(sub.Query)
		}
		return true
	})
}

// value makes an expression ready for an operator, by planning its subqueries.
func (p *planner) value(e expr.Expr) expr.Expr {
	if e == nil {
		return nil
	}
	return expr.Rewrite(e, func(e expr.Expr) expr.Expr {
		sub, ok := e.(*expr.Subquery)
		if !ok {
			return e
		}
		runnable := *sub
		runnable.Query, runnable.Origin = p.subquery(sub), sub.Query
		return &runnable
	})
}

func (p *planner) values(exprs []expr.Expr) []expr.Expr { return mapped(exprs, p.value) }

func (p *planner) condition(conjuncts []expr.Expr) expr.Expr {
	return p.value(expr.Conjoin(conjuncts...))
}

func (p *planner) subquery(sub *expr.Subquery) *exec.Subquery {
	if p.subqueries[sub.Query] == nil {
		want := request{repeated: len(sub.Outer) > 0, asSet: sub.Kind != expr.Scalar}
		var result planned
		if sub.Kind == expr.Exists {
			result = p.build(sub.Query, want)
		} else {
			result = p.whole(sub.Query, want)
		}
		p.subqueries[sub.Query] = &exec.Subquery{Plan: result.op}
	}
	return p.subqueries[sub.Query]
}

func (p *planner) newColumn(source *expr.Column) *expr.Column {
	column := *source
	column.ID = p.NextColumn
	p.NextColumn++
	return &column
}
