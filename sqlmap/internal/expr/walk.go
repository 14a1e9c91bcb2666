package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// mapper applies a function to operands and notes whether it changed any.
type mapper struct {
	f       func(Expr) Expr
	changed bool
}

func (m *mapper) one(e Expr) Expr {
	if e == nil {
		return nil
	}
	mapped := m.f(e)
	m.changed = m.changed || mapped != e
	return mapped
}

func (m *mapper) all(list []Expr) []Expr {
	var mapped []Expr
	for i, e := range list {
		if next := m.one(e); next != e {
			if mapped == nil {
				mapped = slices.Clone(list)
			}
			mapped[i] = next
		}
	}
	if mapped == nil {
		return list
	}
	return mapped
}

// rebuilt returns the node old, or a new one if the mapper changed an operand.
func rebuilt[N any](m *mapper, old *N, mapped N) *N {
	if !m.changed {
		return old
	}
	return new(mapped)
}

func (e *Column) mapChildren(func(Expr) Expr) Expr   { return e }
func (e *Constant) mapChildren(func(Expr) Expr) Expr { return e }
func (e *Param) mapChildren(func(Expr) Expr) Expr    { return e }

func (e *Compare) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Compare{e.Op, m.one(e.Left), m.one(e.Right)})
}

func (e *And) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, And{m.all(e.Args)})
}

func (e *Or) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Or{m.all(e.Args)})
}

func (e *Not) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Not{m.one(e.Arg)})
}

func (e *IsNull) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, IsNull{m.one(e.Arg), e.Negated})
}

func (e *InList) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, InList{m.one(e.Arg), m.all(e.List)})
}

func (e *Like) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Like{m.one(e.Arg), m.one(e.Pattern), m.one(e.Escape), e.IgnoreCase, e.EscapesAny})
}

func (e *Cast) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Cast{m.one(e.Arg), e.DataType, e.Rules})
}

func (e *Arith) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Arith{e.Op, m.one(e.Left), m.one(e.Right), e.DataType})
}

func (e *Call) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Call{e.Func, m.all(e.Args), e.DataType})
}

func (e *Case) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Case{m.one(e.Operand), m.all(e.Whens), m.all(e.Thens), m.one(e.Else), e.DataType})
}

func (e *Coalesce) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	return rebuilt(m, e, Coalesce{m.all(e.Args), e.DataType})
}

func (e *Subquery) mapChildren(f func(Expr) Expr) Expr {
	m := &mapper{f: f}
	mapped := *e
	mapped.Left = m.all(e.Left)
	return rebuilt(m, e, mapped)
}

// Children returns the operands of e. Here and in Walk, Rewrite and Replace,
// the query of a Subquery is not entered.
func Children(e Expr) []Expr {
	return collect(func(f func(Expr) Expr) { e.mapChildren(f) })
}

// collect returns the expressions to which apply applies its function.
func collect(apply func(func(Expr) Expr)) []Expr {
	var all []Expr
	apply(func(e Expr) Expr {
		all = append(all, e)
		return e
	})
	return all
}

// Walk visits e and then, if visit returns true, walks its operands.
func Walk(e Expr, visit func(Expr) bool) {
	var walk func(Expr) Expr
	walk = func(e Expr) Expr {
		if visit(e) {
			e.mapChildren(walk)
		}
		return e
	}
	walk(e)
}

// Contains reports whether match is true of any node of e.
func Contains(e Expr, match func(Expr) bool) bool {
	found := false
	Walk(e, func(e Expr) bool {
		found = found || match(e)
		return !found
	})
	return found
}

// Rewrite rebuilds e from the leaves up: f gets each node with its operands
// rewritten, and returns it or another of the same type.
func Rewrite(e Expr, f func(Expr) Expr) Expr {
	var rewrite func(Expr) Expr
	rewrite = func(e Expr) Expr { return f(e.mapChildren(rewrite)) }
	return rewrite(e)
}

// Replace rebuilds e from the root down: a node for which f returns something
// other than nil is replaced by that, and not entered.
func Replace(e Expr, f func(Expr) Expr) Expr {
	var replace func(Expr) Expr
	replace = func(e Expr) Expr {
		if replacement := f(e); replacement != nil {
			return replacement
		}
		return e.mapChildren(replace)
	}
	return replace(e)
}

// Columns returns the columns that the expressions read, also as outer columns
// of subqueries, in ascending order without repeats. Nil expressions are skipped.
func Columns(exprs ...Expr) []ColumnID {
	var ids []ColumnID
	for _, e := range exprs {
		if e == nil {
			continue
		}
		Walk(e, func(e Expr) bool {
			switch e := e.(type) {
			case *Column:
				ids = append(ids, e.ID)
			case *Subquery:
				ids = append(ids, e.Outer...)
			}
			return true
		})
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// IsVolatile reports whether e may give different results for the same row in
// one run.
func IsVolatile(e Expr) bool { return Contains(e, isVolatileNode) }

func isVolatileNode(e Expr) bool {
	switch e := e.(type) {
	case *Call:
		return e.Func.Volatility == Volatile
	case *Subquery:
		return e.Volatile
	}
	return false
}

// HasSubquery reports whether e contains a Subquery.
func HasSubquery(e Expr) bool {
	return Contains(e, func(e Expr) bool {
		_, ok := e.(*Subquery)
		return ok
	})
}

// Equal reports whether a and b are the same expression. Both may be nil.
func Equal(a, b Expr) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.Type() == b.Type() && sameNode(a, b) && slices.EqualFunc(Children(a), Children(b), Equal)
}

// sameNode compares what two nodes hold beside their types and operands.
func sameNode(a, b Expr) bool {
	switch a := a.(type) {
	case *Column:
		return is(b, func(b *Column) bool { return a.ID == b.ID })
	case *Constant:
		return is(b, func(b *Constant) bool { return a.Value.SQL() == b.Value.SQL() })
	case *Param:
		return is(b, func(b *Param) bool { return a.Index == b.Index })
	case *Compare:
		return is(b, func(b *Compare) bool { return a.Op == b.Op })
	case *And:
		return is[*And](b, nil)
	case *Or:
		return is[*Or](b, nil)
	case *Not:
		return is[*Not](b, nil)
	case *IsNull:
		return is(b, func(b *IsNull) bool { return a.Negated == b.Negated })
	case *InList:
		return is[*InList](b, nil)
	case *Like:
		return is(b, func(b *Like) bool { return a.IgnoreCase == b.IgnoreCase && a.EscapesAny == b.EscapesAny })
	case *Cast:
		return is(b, func(b *Cast) bool { return a.Rules == b.Rules })
	case *Arith:
		return is(b, func(b *Arith) bool { return a.Op == b.Op })
	case *Call:
		return is(b, func(b *Call) bool { return a.Func == b.Func })
	case *Subquery:
		return is(b, func(b *Subquery) bool { return a.Kind == b.Kind && a.Op == b.Op && a.Query == b.Query })
	case *Case:
		return is[*Case](b, nil)
	}
	return is[*Coalesce](b, nil)
}

// is reports whether e is a node of type N that passes the test, if there is one.
func is[N Expr](e Expr, test func(N) bool) bool {
	node, ok := e.(N)
	return ok && (test == nil || test(node))
}

// Conjuncts returns the conditions that e joins with AND: none for nil or TRUE.
func Conjuncts(e Expr) []Expr {
	and, ok := e.(*And)
	switch {
	case e == nil || isConstantBool(e, true):
		return nil
	case !ok:
		return []Expr{e}
	}
	var conjuncts []Expr
	for _, arg := range and.Args {
		conjuncts = append(conjuncts, Conjuncts(arg)...)
	}
	return conjuncts
}

// Conjoin joins conditions with AND, skipping nil and TRUE. It returns nil if
// none is left.
func Conjoin(conditions ...Expr) Expr {
	switch args := Conjuncts(&And{conditions}); len(args) {
	case 0:
		return nil
	case 1:
		return args[0]
	default:
		return &And{args}
	}
}

// Disjoin joins conditions with OR, skipping FALSE. It returns FALSE if none is left.
func Disjoin(conditions ...Expr) Expr {
	var args []Expr
	for _, e := range conditions {
		if or, ok := e.(*Or); ok {
			args = append(args, or.Args...)
		} else if !isConstantBool(e, false) {
			args = append(args, e)
		}
	}
	switch len(args) {
	case 0:
		return False
	case 1:
		return args[0]
	}
	return &Or{args}
}

// Negate returns NOT e, with the negation moved as far down as it goes: a Not
// remains only above an InList, a Like, a Subquery or a boolean value.
func Negate(e Expr) Expr {
	switch e := e.(type) {
	case *Not:
		return e.Arg
	case *Compare:
		return &Compare{e.Op.Negate(), e.Left, e.Right}
	case *IsNull:
		return &IsNull{e.Arg, !e.Negated}
	case *And:
		return &Or{(&mapper{f: Negate}).all(e.Args)}
	case *Or:
		return &And{(&mapper{f: Negate}).all(e.Args)}
	case *Constant:
		if e.Value.IsNull() {
			return e
		}
		return NewConstant(types.NewBool(!e.Value.Bool()))
	}
	return &Not{e}
}

func isConstantBool(e Expr, want bool) bool {
	c, ok := e.(*Constant)
	return ok && !c.Value.IsNull() && c.Value.Bool() == want
}

// Uncast removes from the top of e the casts that change no value, so that
// the result has the order of e. It bares a column that was cast to meet another.
func Uncast(e Expr) Expr {
	for {
		cast, ok := e.(*Cast)
		if !ok || !preservesValue(cast.Arg.Type(), cast.DataType) {
			return e
		}
		e = cast.Arg
	}
}
