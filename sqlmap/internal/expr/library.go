package expr

import (
	"maps"
	"slices"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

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

// libraries has a function for each mode, which collects its library at the first call.
var libraries map[*dialect.Dialect]func() library

// The table is filled here because some functions expand into calls of others.
func init() {
	standard := sync.OnceValue(standardLibrary)
	adabas := sync.OnceValue(func() library { return standard().with(naturalFunctions(), sourceFunctions()) })
	full := sync.OnceValue(func() library {
		return adabas().with(fixedPointFunctions(), fillFunctions(), transliterations(), choiceFunctions(), stampFunctions(),
			elapsedFunctions(), dayFunctions(), timeTextFunctions(), durationFunctions())
	})
	adabasD := func() library {
		return full().with(fixedPointMeanings(), strictExtremes(), paddedTextMeanings(), codeFunctions(), elapsedMeanings(), withinColumns(transliterations()))
	}
	libraries = map[*dialect.Dialect]func() library{
		dialect.ANSI:     standard,
		dialect.Adabas:   adabas,
		dialect.Inverta:  full,
		dialect.IDMS:     full,
		dialect.Postgres: full,
		dialect.AdabasD:  adabasD,
	}
	for d, base := range libraries {
		libraries[d] = sync.OnceValue(func() library { return base().adaptedTo(d) })
	}
}

// libraryOf returns the functions of a mode.
func libraryOf(d *dialect.Dialect) library {
	if own := libraries[d]; own != nil {
		return own()
	}
	return nil
}

func standardLibrary() library {
	return newLibrary(generalFunctions(), numberFunctions(), bitOperators(), textFunctions(), regexpFunctions(),
		dateOperators(), dateFunctions(), zoneFunctions(), timeTemplateFunctions(), numberTemplateFunctions(), arrayFunctions(),
		byteaFunctions(), intervalFunctions(), namedZoneFunctions(), inetFunctions(), jsonPathFunctions(),
		arraySearches(), jsonBuilders(), jsonReaders(), jsonEditors(), formatFunctions(), matchFunctions(), mathFunctions())
}

// adaptedTo returns a library with the clocks and the types of a mode.
func (l library) adaptedTo(d *dialect.Dialect) library {
	if d.ZonedNow {
		l = l.with(zonedClocks(), transactionClocks())
	}
	if d.PostgresTypes {
		l = l.with(postgresTyped()).and(truncationOfDates())
	}
	return l
}

// with returns a library in which the given functions replace all of their names.
func (l library) with(groups ...[]*Function) library {
	more := maps.Clone(l)
	maps.Copy(more, newLibrary(groups...))
	return more
}

// and returns a library in which the given functions follow those of their names.
func (l library) and(groups ...[]*Function) library {
	more := maps.Clone(l)
	for name, signatures := range newLibrary(groups...) {
		more[name] = slices.Concat(l[name], signatures)
	}
	return more
}

// FunctionNames returns the names of a mode's scalar, aggregate and window
// functions, in order.
func FunctionNames(d *dialect.Dialect) []string {
	names := slices.Concat(aggregateNames[:Comoments], slices.Collect(maps.Keys(gatherings())), slices.Collect(maps.Keys(aggregateAliases)), windowNames[1:])
	for name, signatures := range libraryOf(d) {
		if !signatures[0].isOperator() {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Signatures returns those of a scalar function in a mode, or nil.
func Signatures(d *dialect.Dialect, name string) []*Function { return libraryOf(d)[name] }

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
	zonedType     = types.TimestampTZType
	arrayType     = types.ArrayOf(types.TextType) // as a parameter, it takes any array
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

func (f *Function) withInfinity() *Function {
	f.takesInfinity = true
	return f
}

func (f *Function) batched(applyAll func(out *types.Vector, args []*types.Vector) bool) *Function {
	f.applyAll = applyAll
	return f
}

// inSession returns a function whose result depends on the session.
func inSession(name string, params []types.Type, result types.Type, apply func(*Env, values) (types.Value, error)) *Function {
	return &Function{Name: name, Params: params, Result: result, Volatility: Stable, Apply: apply}
}

// expansion returns a function that is built from other expressions.
func expansion(name string, params []types.Type, expand func(*Builder, []Expr) (Expr, error)) *Function {
	return &Function{Name: name, Params: params, Expand: expand}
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

// firstArgType drops an alias, which a computed value may no longer fit, unless it is an array's.
func firstArgType(args []Expr) types.Type {
	t := args[0].Type()
	if t.Kind == types.Array {
		return t
	}
	return t.Plain()
}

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

// constantInt returns an argument that decides the type of a call, and so must be a constant.
func constantInt(e Expr, what string, least, most int) (int, error) {
	c, known := e.(*Constant)
	if !known || !c.Value.Kind().IsInteger() || c.Value.Int() < int64(least) || c.Value.Int() > int64(most) {
		return 0, badArgument("%s must be a constant from %d to %d, not %s", what, least, most, e)
	}
	return int(c.Value.Int()), nil
}
