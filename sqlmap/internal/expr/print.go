package expr

import (
	"fmt"
	"strings"
)

func (op CompareOp) String() string {
	return [...]string{"=", "<>", "<", "<=", ">", ">=", "IS DISTINCT FROM", "IS NOT DISTINCT FROM"}[op]
}

func (op ArithOp) String() string { return [...]string{"+", "-", "*", "/", "%"}[op] }

// How tightly each kind of node binds its operands.
const (
	bindsOr = iota
	bindsAnd
	bindsNot
	bindsPredicate
	bindsSum
	bindsProduct
	bindsAtom
)

func binding(e Expr) int {
	switch e := e.(type) {
	case *Or:
		return bindsOr
	case *And:
		return bindsAnd
	case *Not:
		return bindsNot
	case *Compare, *IsNull, *InList, *Like:
		return bindsPredicate
	case *Subquery:
		if len(e.Left) > 0 {
			return bindsPredicate
		}
	case *Arith:
		if e.Op <= Sub {
			return bindsSum
		}
		return bindsProduct
	case *Call:
		if e.Func.isOperator() {
			return bindsSum
		}
	}
	return bindsAtom
}

// operand prints e, in parentheses unless it binds at least as tightly as least.
func operand(e Expr, least int) string {
	if binding(e) < least {
		return "(" + e.String() + ")"
	}
	return e.String()
}

func operands(list []Expr, separator string, least int) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = operand(e, least)
	}
	return strings.Join(texts, separator)
}

// Join prints expressions with commas between them.
func Join(list []Expr) string { return operands(list, ", ", bindsOr) }

func (e *Column) String() string {
	if e.Name == "" {
		return fmt.Sprintf("#%d", e.ID)
	}
	return e.Name
}

func (e *Constant) String() string { return e.Value.SQL() }
func (e *Param) String() string    { return fmt.Sprintf("$%d", e.Index+1) }
func (e *And) String() string      { return operands(e.Args, " AND ", bindsAnd) }
func (e *Or) String() string       { return operands(e.Args, " OR ", bindsNot) }
func (e *Not) String() string      { return "NOT " + operand(e.Arg, bindsSum) }
func (e *InList) String() string   { return operand(e.Arg, bindsSum) + " IN (" + Join(e.List) + ")" }
func (e *Coalesce) String() string { return "coalesce(" + Join(e.Args) + ")" }

func (e *Cast) String() string {
	switch {
	case onlyCollates(e.Arg.Type(), e.DataType) && e.DataType.Collation != nil:
		return fmt.Sprintf("%s COLLATE %q", operand(e.Arg, bindsAtom), e.DataType.Collation)
	case e.Rules == Attempt:
		return fmt.Sprintf("TRY_CAST(%s AS %s)", e.Arg, e.DataType)
	}
	return fmt.Sprintf("CAST(%s AS %s)", e.Arg, e.DataType)
}

func (e *Compare) String() string {
	return operands([]Expr{e.Left, e.Right}, " "+e.Op.String()+" ", bindsSum)
}

func (e *IsNull) String() string {
	if e.Negated {
		return operand(e.Arg, bindsSum) + " IS NOT NULL"
	}
	return operand(e.Arg, bindsSum) + " IS NULL"
}

func (e *Like) String() string {
	keyword := " LIKE "
	if e.IgnoreCase {
		keyword = " ILIKE "
	}
	text := operands([]Expr{e.Arg, e.Pattern}, keyword, bindsSum)
	if e.Escape != nil {
		text += " ESCAPE " + operand(e.Escape, bindsSum)
	}
	return text
}

func (e *Arith) String() string {
	return operand(e.Left, binding(e)) + " " + e.Op.String() + " " + operand(e.Right, binding(e)+1)
}

func (e *Call) String() string {
	switch {
	case !e.Func.isOperator():
		return e.Func.Name + "(" + Join(e.Args) + ")"
	case len(e.Args) == 1:
		return e.Func.Name + operand(e.Args[0], bindsAtom)
	}
	return operands(e.Args, " "+e.Func.Name+" ", bindsAtom)
}

func (e *Case) String() string {
	var text strings.Builder
	text.WriteString("CASE")
	if e.Operand != nil {
		fmt.Fprintf(&text, " %s", e.Operand)
	}
	for i, when := range e.Whens {
		fmt.Fprintf(&text, " WHEN %s THEN %s", when, e.Thens[i])
	}
	fmt.Fprintf(&text, " ELSE %s END", e.Else)
	return text.String()
}

// String shows the query by its own String method, if it has one.
func (e *Subquery) String() string {
	query := "(subquery)"
	if named, ok := e.Query.(fmt.Stringer); ok {
		query = "(" + named.String() + ")"
	}
	left := operands(e.Left, ", ", bindsSum)
	if len(e.Left) > 1 {
		left = "(" + left + ")"
	}
	switch {
	case e.Kind == Scalar:
		return query
	case e.Kind == Exists:
		return "EXISTS " + query
	case e.Kind == All:
		return fmt.Sprintf("%s %s ALL %s", left, e.Op, query)
	case e.Op == Eq:
		return left + " IN " + query
	}
	return fmt.Sprintf("%s %s ANY %s", left, e.Op, query)
}
