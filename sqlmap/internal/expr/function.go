package expr

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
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
	// TakesNulls calls Apply with NULL arguments too, which otherwise give NULL.
	TakesNulls bool
	// Apply computes the result, which is then fitted to its type if it is exact.
	Apply func(env *Env, args []types.Value) (types.Value, error)
	// Rescue, if set, may give a result of type t for a row whose arguments failed.
	Rescue func(err error, t types.Type) (types.Value, bool)
	// Expand, if set, replaces Params, Result and Apply: it builds the call from
	// other expressions. Params then only gives the number of arguments.
	Expand func(b *Builder, args []Expr) (Expr, error)
}

func (f *Function) isOperator() bool { return !unicode.IsLetter(rune(f.Name[0])) }

// library holds functions by name. Among signatures that suit a call equally
// well, the first is taken.
type library map[string][]*Function

func newLibrary(groups ...[]*Function) library {
	l := library{}
	for _, f := range slices.Concat(groups...) {
		l[f.Name] = append(l[f.Name], f)
	}
	return l
}

// libraries holds the functions of each mode.
var libraries map[*dialect.Dialect]library

// The tables are filled here because some functions expand into calls of others.
func init() {
	common := slices.Concat(generalFunctions(), numberFunctions(), bitOperators(), textFunctions(),
		regexpFunctions(), dateOperators(), dateFunctions(), formatFunctions())
	full := newLibrary(common, naturalFunctions(), adabasDFunctions(), idmsOperators())
	adabasD := maps.Clone(full)
	maps.Copy(adabasD, newLibrary(adabasDMeanings(), adabasDTimeMeanings()))
	libraries = map[*dialect.Dialect]library{
		dialect.Inverta: full, dialect.Adabas: newLibrary(common, naturalFunctions()), dialect.ANSI: newLibrary(common),
		dialect.AdabasD: adabasD, dialect.IDMS: full, dialect.Postgres: full,
	}
}

// FunctionNames returns the names of a mode's scalar, aggregate and window
// functions, in order.
func FunctionNames(d *dialect.Dialect) []string {
	names := slices.Concat(aggregateNames, slices.Collect(maps.Keys(aggregateAliases)), windowNames[1:])
	for name, signatures := range libraries[d] {
		if !signatures[0].isOperator() {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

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
	signatures := libraries[b.Dialect][name]
	if signatures == nil {
		return nil, sqlerr.New(sqlerr.UndefinedFunction, "there is no function %q", name).WithSuggestion(name, FunctionNames(b.Dialect))
	}
	args, err := b.textsAsTimes(signatures, b.timesAsTexts(name, signatures, args))
	if err != nil {
		return nil, err
	}
	return b.CallOneOf(signatures, args)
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
		return best.Expand(b, args)
	}
	call := &Call{best, make([]Expr, len(args)), best.Result}
	for i, arg := range args {
		param := best.param(i)
		arg, err := b.infer(arg, param)
		if err != nil {
			return nil, err
		}
		if call.Args[i] = arg; passingCost(arg.Type(), param) > 1 {
			call.Args[i] = b.cast(arg, param, Lossless)
		}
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
	case arg.Elapsed && param == timeType: // the cast refuses what is no time of day
		return 2
	case arg.Elapsed && to == types.Interval:
		return 3
	case from == to, to == types.Unknown, from == types.Unknown && to == types.Text, from == types.Real && to == types.Double:
		return 0
	case from == types.Unknown, from == types.BigInt && to == types.Decimal:
		return 1
	case from.IsExact() && to == types.Double, from == types.Date && to == types.Timestamp, from == types.Time && to == types.Interval:
		return 2
	case from == types.Decimal && to == types.BigInt && arg.Scale == 0:
		return 3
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
		if params[i] = t.String(); t.Kind == types.Unknown {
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
	for i := range rows {
		if !k.function.TakesNulls && hasNull(k.vectors, i) {
			out.SetNull(i)
			continue
		}
		k.values = (&types.Batch{Cols: k.vectors}).Row(k.values[:0], i)
		v, err := k.function.Apply(in.env, k.values)
		if err == nil && out.Type.Kind.IsExact() && !v.IsNull() && k.function.Rescue == nil {
			v, _, err = fitExact(v, out.Type, types.HalfUp)
		}
		if err == nil {
			err = in.env.meterTexts(k.values, v)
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

// What follows shortens the tables of functions.

type values = []types.Value

var (
	anyType       = types.UnknownType
	boolType      = types.BooleanType
	intType       = types.BigIntType
	decimalType   = types.FreeDecimalType
	floatType     = types.DoubleType
	textType      = types.TextType
	binaryType    = types.BinaryType(0)
	dateType      = types.DateType
	timeType      = types.TimeType
	elapsedType   = types.ElapsedTimeType
	timestampType = types.TimestampType
	intervalType  = types.IntervalType
)

func params(list ...types.Type) []types.Type { return list }

// define returns an immutable function that can fail.
func define(name string, params []types.Type, result types.Type, apply func(values) (types.Value, error)) *Function {
	return &Function{Name: name, Params: params, Result: result, Apply: func(_ *Env, args values) (types.Value, error) { return apply(args) }}
}

// total returns an immutable function that cannot fail.
func total(name string, params []types.Type, result types.Type, apply func(values) types.Value) *Function {
	return &Function{Name: name, Params: params, Result: result, Apply: func(_ *Env, args values) (types.Value, error) { return apply(args), nil }}
}

// register returns a function without arguments that reads the Env.
func register(name string, result types.Type, read func(*Env) types.Value) *Function {
	return &Function{Name: name, Result: result, Volatility: Stable, Apply: func(env *Env, _ values) (types.Value, error) { return read(env), nil }}
}

func (f *Function) optional(n int) *Function {
	f.Optional = n
	return f
}

func (f *Function) typed(resultOf func([]Expr) types.Type) *Function {
	f.ResultOf = resultOf
	return f
}

// ofAnyValues lets f take any number of further arguments, and NULLs.
func (f *Function) ofAnyValues() *Function {
	f.Variadic, f.TakesNulls = true, true
	return f
}

// withAliases adds, for each pair of an alias and a name, the signatures of that name.
func withAliases(functions []*Function, aliases map[string]string) []*Function {
	all := slices.Clip(functions)
	for alias, name := range aliases {
		for _, f := range functions {
			if f.Name == name {
				renamed := *f
				renamed.Name = alias
				all = append(all, &renamed)
			}
		}
	}
	return all
}

func firstArgType(args []Expr) types.Type { return args[0].Type() }

// argOr returns an optional argument, or its default.
func argOr(args values, i int, otherwise types.Value) types.Value {
	if i < len(args) {
		return args[i]
	}
	return otherwise
}

func badArgument(format string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}
