package expr

import (
	"slices"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Volatility says how long a function's result for the same arguments holds.
type Volatility uint8

// The volatilities.
const (
	Immutable Volatility = iota // for good
	Stable                      // during one run
	Volatile                    // not at all
)

// Function is one signature of a scalar function or operator.
type Function struct {
	Name string
	// Params holds the unbounded type of each parameter; the unknown type
	// accepts anything. A narrower kind of the same family is passed as it is.
	Params []types.Type
	// Optional is how many of the last parameters may be left out.
	Optional int
	// Variadic repeats the last parameter.
	Variadic bool
	// Result is the type of the result, unless there is a ResultOf.
	Result     types.Type
	ResultOf   func(args []Expr) types.Type
	Volatility Volatility
	// Infallible promises that Apply never fails, so that a search may compute it ahead of any row.
	Infallible bool
	// TakesNulls calls Apply with NULL arguments too, which otherwise give NULL.
	TakesNulls bool
	// Apply computes the result, which is then fitted to its type if it is exact.
	Apply func(env *Env, args []types.Value) (types.Value, error)
	// Rescue, if set, may give a result of type t for a row whose arguments failed.
	Rescue func(err error, t types.Type) (types.Value, bool)
	// Expand, if set, replaces Params, Result and Apply: it builds the call from
	// other expressions. Params then only gives the number of arguments.
	Expand func(b *Builder, args []Expr) (Expr, error)

	// setsOrder keeps the result from taking the collation of the arguments.
	setsOrder bool
	// takesInfinity lets a parameter with a date have an infinite value, which is otherwise an error.
	takesInfinity bool
	// applyAll, unless nil, is a quicker Apply for a batch without NULLs. If it
	// reports false, Apply takes the rows one at a time.
	applyAll func(out *types.Vector, args []*types.Vector) bool
}

func (f *Function) isOperator() bool { return !unicode.IsLetter(rune(f.Name[0])) }

// Call returns a call of the scalar function or operator with a lower-case name.
// The operators are ||, ^, the matches ~, ~*, !~ and !~*, and &, |, #, << and >>.
// Registers such as USER and CURRENT_DATE are functions without arguments, and
// the special forms take theirs as follows:
//
//	EXTRACT(field FROM x)        extract(field, x), with the field as a string
//	POSITION(a IN b)             position(a, b)
//	SUBSTRING(s FROM i FOR n)    substring(s, i, n)
//	TRIM(LEADING c FROM s)       ltrim(s, c); likewise rtrim and btrim
//	OVERLAY(s PLACING t FROM i FOR n)  overlay(s, t, i, n)
func (b *Builder) Call(name string, args ...Expr) (Expr, error) {
	signatures := libraryOf(b.Dialect)[name]
	if signatures == nil {
		return nil, sqlerr.New(sqlerr.UndefinedFunction, "there is no function %q", name).WithSuggestion(name, FunctionNames(b.Dialect))
	}
	if call, err := b.callOnBytes(name, args); call != nil || err != nil {
		return call, err
	}
	args, err := b.textsAsTimes(signatures, b.timesAsTexts(name, signatures, b.wholeArguments(name, signatures, args)))
	if err != nil {
		return nil, err
	}
	if !keepsLabels[name] {
		args = slices.Clone(args)
		for i, arg := range args {
			args[i] = b.Unlabelled(arg)
		}
	}
	order, conflict := collationOf(args...)
	call, err := b.CallOneOf(signatures, args)
	if err != nil || !call.Type().Kind.IsText() || name == "typeof" || signatures[0].setsOrder {
		return call, err
	}
	return b.collated(call, order), conflict // a text has the order of those it is made from
}

// CallOneOf returns a call of the signature that suits the arguments best.
func (b *Builder) CallOneOf(signatures []*Function, args []Expr) (Expr, error) {
	var best *Function
	least := 0
	for _, f := range signatures {
		if cost, ok := f.cost(args); ok && (best == nil || cost < least) {
			best, least = f, cost
		}
	}
	switch {
	case best == nil:
		return nil, noSignature(signatures, args)
	case best.Expand != nil:
		args = slices.Clone(args)
		for i, arg := range args {
			if arg.Type().Kind == types.Bytea && best.param(i) == binaryType {
				args[i] = b.cast(arg, binaryType, Lossless)
			}
		}
		return best.Expand(b, args)
	}
	call := &Call{best, make([]Expr, len(args)), best.Result}
	for i, arg := range args {
		param := best.param(i)
		if param.Kind == types.Array {
			arg = b.splitNested(arg)
		}
		arg, err := b.infer(arg, param)
		if err != nil {
			return nil, err
		}
		if param.Kind.IsNumber() {
			arg = b.asNumber(arg)
		}
		if passingCost(arg.Type(), param) > 1 {
			arg = b.cast(arg, param, Lossless)
		}
		call.Args[i] = arg
	}
	if best.ResultOf != nil {
		call.DataType = best.ResultOf(call.Args)
	}
	return b.fold(call), nil
}

func (f *Function) param(i int) types.Type { return f.Params[min(i, len(f.Params)-1)] }

func (f *Function) cost(args []Expr) (total int, ok bool) {
	if len(args) < len(f.Params)-f.Optional || len(args) > len(f.Params) && !f.Variadic {
		return 0, false
	}
	for i, arg := range args {
		cost := passingCost(arg.Type(), f.param(i))
		if cost < 0 {
			return 0, false
		}
		total += cost
	}
	return total, true
}

// passingCost ranks how well an argument suits a parameter: up to 1 it needs no
// cast, and below 0 it does not suit.
func passingCost(arg, param types.Type) int {
	switch from, to := arg.Unbounded().Kind, param.Kind; {
	case from == to, from == types.Time && to == types.Elapsed, to == types.Unknown, from == types.Unknown && to == types.Text, from == types.Real && to == types.Double:
		return 0
	case from == types.Unknown, from == types.BigInt && to == types.Decimal:
		return 1
	case from.IsExact() && to == types.Double, from == types.Date && to == types.Timestamp, from == types.Time && to == types.Interval:
		return 2
	case from == types.Timestamp && to == types.TimestampTZ, from == types.Time && to == types.TimeTZ, from == types.Bytea && to == types.Binary:
		return 2
	case from == types.TimestampTZ && to == types.Timestamp, from == types.Date && to == types.TimestampTZ, from == types.Binary && to == types.Bytea:
		return 3
	case from == types.Elapsed && to == types.Time: // the cast refuses what is no time of day
		return 2
	case from == types.Decimal && to == types.BigInt && arg.Scale == 0, from == types.Elapsed && to == types.Interval:
		return 3
	case from == types.Reg && to == types.BigInt:
		return 2
	case from == types.Reg && to == types.Text:
		return 3
	case isBytes(from) && to.IsNumber():
		return 4 + passingCost(arg.AsNumber(), param)
	case from == types.Array && to == types.Text, from == types.UUID && to == types.Text, from == types.Text && to == types.Array:
		return 4
	}
	return -1
}

func noSignature(signatures []*Function, args []Expr) error {
	given := make([]string, len(args))
	for i, arg := range args {
		given[i] = arg.Type().String()
	}
	first := signatures[0]
	if first.isOperator() {
		return sqlerr.New(sqlerr.UndefinedFunction, "the operator %s does not apply to %s", first.Name, strings.Join(given, " and ")).
			WithHint("use CAST to convert an operand")
	}
	known := make([]string, len(signatures))
	for i, f := range signatures {
		known[i] = f.paramList()
	}
	return sqlerr.New(sqlerr.UndefinedFunction, "%s does not take (%s)", first.Name, strings.Join(given, ", ")).
		WithHint("it takes %s", strings.Join(known, " or "))
}

func (f *Function) paramList() string {
	params := make([]string, len(f.Params))
	for i, t := range f.Params {
		params[i] = t.String()
		if t.Kind == types.Unknown {
			params[i] = "value"
		}
		if i >= len(f.Params)-f.Optional {
			params[i] = "[" + params[i] + "]"
		}
	}
	if f.Variadic {
		params = append(params, "...")
	}
	return "(" + strings.Join(params, ", ") + ")"
}

// call is Apply with the rules that hold for all functions.
func (f *Function) call(env *Env, args values) (types.Value, error) {
	for i, v := range args {
		if v.Kind().HasDate() && v.Infinity() != 0 && !f.takesInfinity && i < len(f.Params) && f.Params[i].Kind.HasDate() {
			return types.Null, sqlerr.New(sqlerr.DatetimeOverflow, "%s does not apply to the %s %s", f.Name, v.Kind(), v)
		}
	}
	v, err := f.Apply(env, args)
	if err != nil || v.Kind() != types.Interval {
		return v, err
	}
	return givenInMode(env.Dialect, v, f.Result)
}

type callKernel struct {
	result
	function *Function
	args     []kernel
	vectors  []*types.Vector
	values   []types.Value
}

func (k *callKernel) eval(in input, rows []int32) (_ *types.Vector, err error) {
	if k.vectors, err = evalAll(k.vectors, k.args, in, rows); err != nil {
		return k.rescue(in, rows, err)
	}
	out := k.start(len(rows))
	if all := k.function.applyAll; all != nil && !slices.ContainsFunc(k.vectors, (*types.Vector).MayHaveNulls) && all(out, k.vectors) {
		return out, nil
	}
	for i := range rows {
		if !k.function.TakesNulls && hasNull(k.vectors, i) {
			out.SetNull(i)
			continue
		}
		k.values = (&types.Batch{Cols: k.vectors}).Row(k.values[:0], i)
		v, err := k.function.call(in.env, k.values)
		if err == nil && out.Type.Kind.IsExact() && !v.IsNull() && k.function.Rescue == nil {
			v, _, err = fitExact(v, out.Type, types.HalfUp)
		}
		if err == nil {
			err = in.env.meterCall(k.values, v)
		}
		if err != nil {
			return nil, err
		}
		out.Set(i, v)
	}
	return out, nil
}

// rescue finds the rows whose arguments fail, by taking one at a time.
func (k *callKernel) rescue(in input, rows []int32, failure error) (*types.Vector, error) {
	if k.function.Rescue == nil {
		return nil, failure
	}
	stead, rescued := k.function.Rescue(failure, k.out.Type)
	if !rescued {
		return nil, failure
	}
	out := types.NewVector(k.out.Type)
	if len(rows) == 1 {
		out.Append(stead)
		return out, nil
	}
	for i := range rows {
		one, err := k.eval(in, rows[i:i+1])
		if err != nil {
			return nil, err
		}
		out.AppendVector(one)
	}
	return out, nil
}
