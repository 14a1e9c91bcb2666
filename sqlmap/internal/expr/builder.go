package expr

import (
	"slices"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Builder makes the expressions of one statement. Its methods check operand
// types, give string literals, NULLs and parameters the type their context
// asks for, insert casts, and compute operations on constants unless that
// fails. Their errors have no position.
type Builder struct {
	Dialect *dialect.Dialect
	// Declared holds the types that the client gave the parameters; those
	// that are missing or unknown are inferred.
	Declared []types.Type
	// Zone, unless nil, is that of constants, in place of the session's.
	Zone *time.Location

	params   []types.Type
	warnings []*sqlerr.Error
	repeated int // operands, as Repeat counts them
}

// Warn records a warning about the statement as it is written, unless it has the same one.
func (b *Builder) Warn(warning *sqlerr.Error) { b.warnings = sqlerr.AppendNew(b.warnings, warning) }

// Warnings returns what Warn has recorded.
func (b *Builder) Warnings() []*sqlerr.Error { return b.warnings }

const maxRepeated = 1_000_000

// Repeat must be told each time that expressions are put in one more place. Nested,
// such places double a tree at each level, so a statement has a budget for them.
func (b *Builder) Repeat(exprs ...Expr) error {
	for _, root := range exprs {
		Walk(root, func(e Expr) bool {
			if e != root {
				b.repeated++
			}
			return b.repeated <= maxRepeated
		})
	}
	if b.repeated > maxRepeated {
		return sqlerr.New(sqlerr.StatementTooComplex, "the expressions that the statement uses more than once have more than %d parts", maxRepeated).
			WithHint("compute them in a derived table")
	}
	return nil
}

// Param returns the parameter with an index from 0.
func (b *Builder) Param(index int) Expr {
	for len(b.params) <= index {
		b.params = append(b.params, types.UnknownType)
	}
	if index < len(b.Declared) && b.Declared[index].Kind != types.Unknown {
		b.params[index] = b.Declared[index]
		return &Param{index, b.Declared[index]}
	}
	return &Param{Index: index}
}

// ParamTypes returns the types to describe to a client: for each parameter, the
// first that was asked of it, or TEXT.
func (b *Builder) ParamTypes() []types.Type {
	described := slices.Clone(b.params)
	for i, t := range described {
		if t.Kind == types.Unknown {
			described[i] = types.TextType
		}
	}
	return described
}

// DescribeAsArrayOf tells the client that e, if it is an untyped parameter, is an array of the very
// integers that it is compared with, where the mode asks for that. It may still hold larger ones.
func (b *Builder) DescribeAsArrayOf(e Expr, element types.Type) {
	p, isParam := e.(*Param)
	if isParam && b.params[p.Index].Kind == types.Unknown && element.Kind.IsInteger() && b.Dialect.PostgresTypes {
		b.params[p.Index] = types.ArrayOf(element)
	}
}

func isUntyped(e Expr) bool { return e.Type().Kind == types.Unknown }

// infer gives e, if it is untyped, the unbounded type of t's family.
func (b *Builder) infer(e Expr, t types.Type) (Expr, error) {
	if t == types.ArrayOf(types.OID.Type()) { // in which a client asks about the other types of arrays
		return b.inferAs(e, t, t.Unbounded())
	}
	return b.inferAs(e, t.Unbounded(), t.Unbounded())
}

// inferBeside is infer for an operand that is compared with, or stored as, t.
// It may then be finer than t: 1.5 beside an integer, noon beside a date.
func (b *Builder) inferBeside(e Expr, t types.Type) (Expr, error) {
	switch described := t.Unbounded(); {
	case t.Kind.IsInteger() && b.Dialect.PostgresTypes:
		return b.inferAs(e, t, types.FreeDecimalType)
	case t.Kind.IsInteger():
		return b.inferAs(e, described, types.FreeDecimalType)
	case t.Kind == types.Date:
		if c, ok := e.(*Constant); ok && isUntyped(c) {
			if date, err := b.infer(c, t); err == nil {
				return date, nil
			}
		}
		return b.inferAs(e, described, types.TimestampType)
	}
	return b.infer(e, t)
}

// inferStored is inferBeside for a value that goes into a column.
func (b *Builder) inferStored(e Expr, t types.Type) (Expr, error) {
	switch {
	case t.Kind.IsText() && b.Dialect.PostgresTypes:
		return b.inferAs(e, types.Type{Kind: t.Kind}, types.TextType)
	case t.Kind == types.Interval:
		if p, is := e.(*Param); is && p.DataType == intervalType {
			return &Param{p.Index, intervalAsGiven}, nil
		}
		return b.inferAs(e, intervalType, intervalAsGiven)
	}
	return b.inferBeside(e, t)
}

func (b *Builder) inferAs(e Expr, described, t types.Type) (Expr, error) {
	if !isUntyped(e) {
		return e, nil
	}
	if t.Kind == types.Unknown {
		described, t = types.TextType, types.TextType
	}
	switch e := e.(type) {
	case *Param:
		if b.params[e.Index].Kind == types.Unknown {
			b.params[e.Index] = described
		}
		return &Param{e.Index, t}, nil
	case *Constant:
		if b.Dialect.StrictLiterals && !e.Value.IsNull() && (t.Kind.IsNumber() || t.Kind == types.Binary) {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, "the string %s cannot stand for a %s in %s mode",
				types.Excerpt(e.Value.Text()), described, b.Dialect.Name)
		}
		return b.typedConstant(e, t, Lossless)
	}
	return &Cast{e, t, Lossless}, nil
}

// typedConstant converts NULL or a string literal.
func (b *Builder) typedConstant(c *Constant, t types.Type, rules Conversion) (Expr, error) {
	v, warning, err := ConvertNoting(takenInMode(b.Dialect, c.Value, t, rules), t, rules)
	if err == nil {
		v, err = givenInMode(b.Dialect, v, t)
	}
	if err == nil && !v.IsNull() && (warning != nil || needsSession(t)) {
		return &Cast{&Constant{b.withOffsets(c.Value, t), types.TextType}, t, rules}, nil // only a run can do it
	}
	return &Constant{v, t}, err
}

// Settle gives e the type TEXT if it has none, as the column of a result needs.
func (b *Builder) Settle(e Expr) Expr {
	settled, _ := b.infer(e, types.TextType) // everything is a valid text
	return settled
}

// cast converts e, which has a type, if that is not t already.
func (b *Builder) cast(e Expr, t types.Type, rules Conversion) Expr {
	if e.Type() == t {
		return e
	}
	if e.Type().Kind == types.Binary && t.Kind == types.Bytea {
		return b.fold(&Call{paddedBinary, []Expr{e, intConstant(byteLength(e.Type()))}, t})
	}
	if t.Kind == types.TimestampTZ {
		if instant := b.withZone(e); instant != nil {
			return b.cast(instant, t, rules)
		}
	}
	return b.fold(&Cast{e, t, rules})
}

func (b *Builder) fold(e Expr) Expr { return foldNode(b.Dialect, e) }

// Cast returns CAST(e AS t).
func (b *Builder) Cast(e Expr, t types.Type) (Expr, error) { return b.castBy(e, t, Explicit) }

// TryCast returns TRY_CAST(e AS t), which is NULL where CAST would fail for a value.
func (b *Builder) TryCast(e Expr, t types.Type) (Expr, error) {
	if is[*Param](e, nil) {
		e = b.Settle(e) // so that any argument reaches the cast
	}
	return b.castBy(e, t, Attempt)
}

func (b *Builder) castBy(e Expr, t types.Type, rules Conversion) (Expr, error) {
	if c, ok := e.(*Constant); ok && isUntyped(c) {
		b.warnOfHexDigits(c, t)
		return b.typedConstant(c, t, rules)
	}
	if !castable(e.Type(), t) {
		return nil, cannotCast(e.Type(), t)
	}
	if t.Kind.IsText() {
		t.Collation = e.Type().Collation
	}
	e, err := b.inferBeside(e, t)
	if err != nil {
		return nil, err
	}
	return b.cast(e, t, rules), nil
}

// Exactly converts a value to a type, and fails where that would round it.
func (b *Builder) Exactly(e Expr, t types.Type) Expr { return b.cast(e, t, Lossless) }

// Coerce converts e to t, a Comparable type, failing at run time for a value
// that t does not hold. It serves LIMIT, frame offsets and set operations.
func (b *Builder) Coerce(e Expr, t types.Type) (Expr, error) {
	if t.Filled && mayBeBytes(e) {
		return b.asByteString(e, t)
	}
	e, err := b.infer(b.timeOrTextAs(e, t), t)
	if err != nil {
		return nil, err
	}
	if !Comparable(e.Type(), t) {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "expected %s, not %s", t, e.Type())
	}
	return b.cast(e, t, Lossless), nil
}

// Condition checks that e is a truth value.
func (b *Builder) Condition(e Expr) (Expr, error) { return b.Coerce(e, types.BooleanType) }

// Assignable checks that e can be stored in the named column of type t, and
// gives it a type if it has none. Values are fitted to their columns when they
// are stored, so it casts only where that takes the session or the type of e.
func (b *Builder) Assignable(e Expr, t types.Type, column string) (Expr, error) {
	if t.Filled && mayBeBytes(e) {
		return b.asByteString(e, t)
	}
	e, err := b.inferStored(b.timeOrTextAs(e, t), t)
	if err != nil {
		return nil, err
	}
	from := e.Type()
	if from.Kind == types.Array && t.Kind.IsText() {
		return b.asText(e), nil
	}
	takesClock := (t.Kind.IsClock() || t.Kind == types.TimeTZ) && castable(from, t) && !from.Kind.IsText() && from.Kind != types.Interval
	if !Comparable(from, t) && !takesClock {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "column %q is %s, but the value is %s", column, t, from).
			WithHint("use CAST to convert it")
	}
	if from.Kind != t.Kind && (needsSession(t) || t.Kind == types.Bytea) {
		return b.cast(e, t.Unbounded(), Lossless), nil
	}
	return e, nil
}

// Unify converts expressions to their common type, as the branches of CASE, a
// column of VALUES and the sides of a set operation need. If all are NULL they
// stay untyped; otherwise untyped ones among themselves are TEXT.
func (b *Builder) Unify(exprs ...Expr) ([]Expr, types.Type, error) {
	exprs, err := b.alignBytes(exprs)
	if err != nil {
		return nil, types.UnknownType, err
	}
	return b.toCommonType(b.arraysAsTexts(b.timesBesideTexts(exprs))...)
}

// toCommonType is Unify where a text beside an array must be an array too.
func (b *Builder) toCommonType(exprs ...Expr) ([]Expr, types.Type, error) {
	exprs = b.hexBesideBytea(exprs)
	t, err := commonTypeOf(exprs)
	if err != nil {
		return nil, t, err
	}
	if slices.ContainsFunc(exprs, func(e Expr) bool { return isUntyped(e) && !isNull(e) }) {
		if t.Kind == types.Unknown {
			t = types.TextType
		} else if t.Kind == types.Reg {
			exprs = b.regsCompared(exprs)
			return b.toCommonType(exprs...)
		} else if !t.Kind.IsInteger() {
			collation := t.Collation
			t = t.Unbounded()
			t.Collation = collation
		}
	}
	if t.Kind == types.Unknown {
		return exprs, t, nil
	}
	unified, err := mapExprs(exprs, func(e Expr) (Expr, error) { return b.Coerce(e, t) })
	return unified, t, err
}

func isNull(e Expr) bool {
	c, ok := e.(*Constant)
	return ok && c.Value.IsNull()
}

func commonTypeOf(exprs []Expr) (types.Type, error) {
	var t types.Type
	for _, e := range exprs {
		common, ok := CommonType(t, e.Type())
		if !ok && t.Kind.IsText() && e.Type().Kind.IsText() {
			return t, collationsDiffer(t, e.Type())
		}
		if !ok {
			return t, sqlerr.New(sqlerr.DatatypeMismatch, "%s and %s cannot be compared or combined", t, e.Type()).
				WithHint("use CAST to convert one of them")
		}
		t = common
	}
	return t, nil
}

func mapExprs(exprs []Expr, f func(Expr) (Expr, error)) ([]Expr, error) {
	mapped := make([]Expr, len(exprs))
	for i, e := range exprs {
		var err error
		if mapped[i], err = f(e); err != nil {
			return nil, err
		}
	}
	return mapped, nil
}

// asNumber converts a binary value or a Reg to the number that it is, and keeps any other.
func (b *Builder) asNumber(e Expr) Expr {
	if isReg(e) {
		return b.cast(e, intType, Lossless)
	}
	if !isBytes(e.Type().Kind) {
		return e
	}
	return b.cast(e, e.Type().AsNumber(), Lossless)
}

// Arith returns arithmetic on numbers, dates, times or intervals.
func (b *Builder) Arith(op ArithOp, left, right Expr) (Expr, error) {
	left, right = b.asNumber(left), b.asNumber(right)
	isNumber := func(e Expr) bool { return isUntyped(e) || e.Type().Kind.IsNumber() }
	if !isNumber(left) || !isNumber(right) {
		return b.Call(op.String(), left, right)
	}
	known, _ := CommonType(left.Type(), right.Type())
	if known.Kind == types.Unknown {
		if isNull(left) && isNull(right) {
			return left, nil
		}
		known = types.FreeDecimalType
	}
	args, err := mapExprs([]Expr{left, right}, func(e Expr) (Expr, error) {
		e, err := b.infer(e, known)
		if err == nil && known.Kind.IsFloat() && !e.Type().Kind.IsFloat() {
			e = b.cast(e, types.DoubleType, Lossless)
		}
		return e, err
	})
	if err != nil {
		return nil, err
	}
	return b.fold(&Arith{op, args[0], args[1], arithType(b.Dialect, op, args[0].Type(), args[1].Type())}), nil
}

// Minus returns -e.
func (b *Builder) Minus(e Expr) (Expr, error) {
	c, isConstant := e.(*Constant)
	switch {
	case isNull(e):
		return e, nil
	case isConstant && c.DataType.Kind == types.Integer && c.Value.Int() < 0:
		return NewConstant(types.NewInt(-c.Value.Int())), nil
	}
	return b.Call("-", e)
}

// Plus returns +e.
func (b *Builder) Plus(e Expr) (Expr, error) {
	switch kind := e.Type().Kind; {
	case kind.IsNumber() || kind == types.Interval || isNull(e):
		return e, nil
	case isBytes(kind):
		return b.asNumber(e), nil
	case kind == types.Unknown:
		return b.infer(e, types.FreeDecimalType)
	}
	return nil, sqlerr.New(sqlerr.UndefinedFunction, "the sign + needs a number, not %s", e.Type())
}

// Case returns a CASE expression. Operand and otherwise may be nil.
func (b *Builder) Case(operand Expr, whens, thens []Expr, otherwise Expr) (Expr, error) {
	var err error
	if operand == nil {
		whens, err = mapExprs(whens, b.Condition)
	} else {
		operand, whens, err = b.comparands(operand, whens...)
	}
	if err != nil {
		return nil, err
	}
	if otherwise == nil {
		otherwise = NewNull(types.UnknownType)
	}
	results, t, err := b.Unify(append(slices.Clip(thens), otherwise)...)
	if err != nil {
		return nil, err
	}
	return b.fold(&Case{operand, whens, results[:len(thens)], results[len(thens)], t}), nil
}

// Subquery returns a Scalar or Exists subquery, which reads the given outer columns.
func (b *Builder) Subquery(kind SubqueryKind, query Query, outer []ColumnID) (*Subquery, error) {
	e := &Subquery{Kind: kind, Query: query, Outer: outer, DataType: types.BooleanType}
	if kind == Scalar {
		columns := query.Output()
		if len(columns) != 1 {
			return nil, sqlerr.WrongColumnCount.Of(sqlerr.New(sqlerr.SyntaxError, "a subquery that stands for a value must have one column, not %d", len(columns)))
		}
		e.DataType = columns[0].DataType
	}
	return e, nil
}
