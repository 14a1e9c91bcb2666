package expr

import (
	"context"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// Fold computes the parts of e that depend on nothing but constants, and drops
// conditions that cannot matter. A part that fails is left to fail if it is
// ever evaluated.
func Fold(d *dialect.Dialect, e Expr) Expr {
	return Rewrite(e, func(e Expr) Expr {
		switch e := e.(type) {
		case *And:
			if slices.ContainsFunc(e.Args, func(arg Expr) bool { return isConstantBool(arg, false) }) {
				return False
			}
			return foldNode(d, conjunction(e.Args...))
		case *Or:
			if slices.ContainsFunc(e.Args, func(arg Expr) bool { return isConstantBool(arg, true) }) {
				return True
			}
			return foldNode(d, Disjoin(e.Args...))
		case *Compare:
			if e.Op < Distinct && (isNull(e.Left) || isNull(e.Right)) {
				return NewNull(e.Type())
			}
		}
		return foldNode(d, e)
	})
}

// maxFoldedText bounds a constant that Fold puts into a plan.
const maxFoldedText = 1 << 20

// impatient is the context of folding. It has ended already, so that what takes
// long enough to look at it is left to the run, which can be cancelled.
var impatient = func() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}()

// foldNode computes e if its operands are constants.
func foldNode(d *dialect.Dialect, e Expr) Expr {
	switch e := e.(type) {
	case *Column, *Constant, *Param, *Subquery:
		return e
	case *Cast:
		if needsSession(e.DataType) {
			return e
		}
	case *Call:
		if e.Func.Volatility != Immutable {
			return e
		}
	}
	if slices.ContainsFunc(Children(e), func(child Expr) bool { return !is[*Constant](child, nil) }) {
		return e
	}
	env := NewEnv(impatient, Session{Dialect: d}, nil)
	v, err := Evaluate(env, e)
	if err != nil || len(env.Warnings()) > 0 || v.Size() > maxFoldedText {
		return e
	}
	return &Constant{v, e.Type()}
}
