package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Compare returns a comparison.
func (b *Builder) Compare(op CompareOp, left, right Expr) (Expr, error) {
	swap := readsColumns(right) && !readsColumns(left)
	if swap {
		left, right = right, left
	}
	order, conflict := collationOf(left, right)
	left, others, err := b.comparands(left, right)
	if err != nil {
		return nil, err
	}
	right = others[0]
	if op >= Lt && op <= Ge {
		if conflict != nil {
			return nil, conflict
		}
		left, right = b.collated(left, order), b.collated(right, order)
	}
	if swap {
		return &Compare{op, right, left}, nil
	}
	return b.fold(&Compare{op, left, right}), nil
}

func readsColumns(e Expr) bool {
	return Contains(e, func(e Expr) bool {
		return is[*Column](e, nil) || is(e, func(s *Subquery) bool { return len(s.Outer) > 0 })
	})
}

// comparands prepares subject to be compared with each of the others. If they
// read no column, they adapt to the subject, which stays as it is. All lose
// their collations, which have no bearing on equality.
func (b *Builder) comparands(subject Expr, others ...Expr) (Expr, []Expr, error) {
	all := b.byteasCompared(b.regsCompared(append([]Expr{subject}, others...)))
	all, err := b.alignBytes(b.textsBesideTimes(b.arraysAsTexts(all)))
	if err != nil {
		return nil, nil, err
	}
	for i, e := range all {
		all[i] = b.collated(e, nil)
	}
	t, err := commonTypeOf(all)
	if err != nil {
		return nil, nil, err
	}
	for i, e := range all {
		switch kind := e.Type().Kind; {
		case t.Kind.IsNumber():
			all[i] = b.asNumber(e)
		case t.Kind == types.Array && kind.IsText():
			all[i] = b.cast(e, t, Lossless)
		}
	}
	subject, others = all[0], all[1:]
	if readsColumns(subject) && !isUntyped(subject) && !slices.ContainsFunc(others, readsColumns) {
		others, err = mapExprs(others, func(e Expr) (Expr, error) { return b.adapt(e, subject.Type()) })
		return subject, others, err
	}
	all, err = mapExprs(all, func(e Expr) (Expr, error) { return b.inferBeside(e, t) })
	if err != nil {
		return nil, nil, err
	}
	t, _ = commonTypeOf(all) // inference keeps to the family
	for i, e := range all {
		all[i] = b.keyCast(e, t)
	}
	return all[0], all[1:], nil
}

// adapt prepares e, which reads no column, to be compared with a value of type t.
func (b *Builder) adapt(e Expr, t types.Type) (Expr, error) {
	switch kind := e.Type().Kind; {
	case kind.IsExact() && t.Kind.IsFloat():
		return b.cast(e, t, Lossless), nil
	case kind.IsFloat() && t.Kind.IsExact():
		return b.cast(e, types.FreeDecimalType, Lossless), nil
	case mustConvert(e.Type(), t):
		return b.cast(e, t.Unbounded(), Lossless), nil
	}
	return b.inferBeside(e, t)
}

// mustConvert reports whether a value can be compared with one of a Comparable type only as that type.
func mustConvert(from, to types.Type) bool {
	meetsOnlyItself := func(k types.Kind) bool {
		return k == types.Bytea || k == types.UUID || k == types.Inet || k == types.TimeTZ
	}
	differ := from.Kind != to.Kind && from.Kind != types.Unknown
	return differ && (meetsOnlyItself(from.Kind) || meetsOnlyItself(to.Kind) || to.Kind == types.TimestampTZ)
}

// keyCast converts e to the common type t, unless their keys agree already.
func (b *Builder) keyCast(e Expr, t types.Type) Expr {
	if types.KeyCompatible(e.Type(), t) {
		return e
	}
	return b.cast(e, t, Lossless)
}

// maxRowWidth bounds how deep the comparison of two rows nests.
const maxRowWidth = 2500

// CompareRows compares two rows of equal length: column by column for equality,
// and by the first columns that differ for order.
func (b *Builder) CompareRows(op CompareOp, left, right []Expr) (Expr, error) {
	if len(left) != len(right) {
		return nil, sqlerr.New(sqlerr.SyntaxError, "a row of %d values cannot be compared with one of %d", len(left), len(right))
	}
	if len(left) > maxRowWidth {
		return nil, sqlerr.New(sqlerr.StatementTooComplex, "rows that are compared may have at most %d values", maxRowWidth)
	}
	if op >= Lt && op <= Ge {
		if err := b.Repeat(slices.Concat(left, right)...); err != nil {
			return nil, err
		}
	}
	var rest Expr
	for i := range slices.Backward(left) {
		step := op
		if rest != nil && (op == Le || op == Ge) {
			step = op.Flip().Negate() // < or >
		}
		decided, err := b.Compare(step, left[i], right[i])
		switch {
		case err != nil:
			return nil, err
		case rest == nil:
			rest = decided
		case op == Eq || op == NotDistinct:
			rest = conjunction(decided, rest)
		case op == Ne || op == Distinct:
			rest = Disjoin(decided, rest)
		default:
			tied, _ := b.Compare(Eq, left[i], right[i]) // the same operands passed above
			rest = Disjoin(decided, conjunction(tied, rest))
		}
	}
	return rest, nil
}

// conjunction is Conjoin with TRUE for no conditions.
func conjunction(conditions ...Expr) Expr {
	if e := Conjoin(conditions...); e != nil {
		return e
	}
	return True
}

// And returns the conjunction of conditions.
func (b *Builder) And(args ...Expr) (Expr, error) {
	args, err := mapExprs(args, b.Condition)
	if err != nil {
		return nil, err
	}
	return b.fold(conjunction(args...)), nil
}

// Or returns the disjunction of conditions.
func (b *Builder) Or(args ...Expr) (Expr, error) {
	args, err := mapExprs(args, b.Condition)
	if err != nil {
		return nil, err
	}
	return b.fold(Disjoin(args...)), nil
}

// Not returns NOT e, as Negate does. It also serves NOT IN, NOT LIKE and NOT BETWEEN.
func (b *Builder) Not(e Expr) (Expr, error) {
	e, err := b.Condition(e)
	if err != nil {
		return nil, err
	}
	return Negate(e), nil
}

// IsNull returns e IS NULL, or e IS NOT NULL.
func (b *Builder) IsNull(e Expr, negated bool) Expr { return b.fold(&IsNull{e, negated}) }

// Between returns e >= low AND e <= high.
func (b *Builder) Between(e, low, high Expr) (Expr, error) {
	if err := b.Repeat(e); err != nil {
		return nil, err
	}
	above, err := b.Compare(Ge, e, low)
	if err != nil {
		return nil, err
	}
	below, err := b.Compare(Le, e, high)
	if err != nil {
		return nil, err
	}
	return b.And(above, below)
}

// InList returns e IN (list...), which is false for an empty list.
func (b *Builder) InList(e Expr, list []Expr) (Expr, error) {
	switch len(list) {
	case 0:
		return False, nil
	case 1:
		return b.Compare(Eq, e, list[0])
	}
	e, list, err := b.comparands(e, list...)
	if err != nil {
		return nil, err
	}
	return b.fold(&InList{e, list}), nil
}

// Like returns e LIKE pattern, or ILIKE. The escape may be nil.
func (b *Builder) Like(e, pattern, escape Expr, ignoreCase bool) (Expr, error) {
	if escape == nil && b.Dialect.LikeBackslash {
		return b.BackslashLike(e, pattern, ignoreCase)
	}
	return b.like(e, pattern, escape, ignoreCase, b.Dialect.LikeBackslash)
}

// BackslashLike is Like as PostgreSQL has it, whatever the mode: a backslash escapes any character.
func (b *Builder) BackslashLike(e, pattern Expr, ignoreCase bool) (Expr, error) {
	return b.like(e, pattern, NewLiteral(`\`), ignoreCase, true)
}

func (b *Builder) like(e, pattern, escape Expr, ignoreCase, escapesAny bool) (Expr, error) {
	args := []Expr{e, pattern, escape}
	for i, arg := range args {
		if arg == nil {
			continue
		}
		if arg.Type().Kind == types.Array {
			arg = b.asText(arg)
		}
		if isReg(arg) {
			arg = b.cast(arg, textType, Lossless)
		}
		args[i] = b.collated(b.Settle(arg), nil)
		if !args[i].Type().Kind.IsText() {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, "LIKE needs text, not %s", arg.Type()).WithHint("use CAST to convert it")
		}
	}
	return b.fold(&Like{args[0], args[1], args[2], ignoreCase, escapesAny}), nil
}

// Quantified returns left op ANY (query) or left op ALL (query), where left is
// one value or a row, and the query reads the given outer columns.
func (b *Builder) Quantified(kind SubqueryKind, op CompareOp, left []Expr, query Query, outer []ColumnID) (*Subquery, error) {
	columns := query.Output()
	if len(columns) != len(left) {
		return nil, sqlerr.WrongColumnCount.Of(sqlerr.New(sqlerr.SyntaxError, "the subquery has %d columns, and is compared with %d", len(columns), len(left)))
	}
	e := &Subquery{Kind: kind, Op: op, Left: make([]Expr, len(left)), Query: query, Outer: outer, DataType: types.BooleanType}
	for i, column := range columns {
		value, err := b.inferBeside(b.timeOrTextAs(left[i], column.DataType), column.DataType)
		if _, meet := b.CommonByteString(left[i], column); meet && column.DataType.Length > 0 {
			value, err = b.asByteString(left[i], types.ByteString(column.DataType.Bytes()))
		}
		if err != nil {
			return nil, err
		}
		t, err := commonTypeOf([]Expr{value, column})
		if err != nil {
			return nil, err
		}
		e.Left[i] = value
		if !types.KeyCompatible(value.Type(), column.DataType) {
			e.Left[i] = b.cast(value, t, Lossless)
		}
	}
	return e, nil
}
