package pgcatalog

import (
	"maps"
	"slices"
	"sync"
	"unicode"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// call is one call of a function. It reports an error through [asker.fail].
type call struct {
	*asker
	env    *expr.Env
	args   []types.Value
	memory *memory
}

// arg returns an optional argument, or NULL.
func (c *call) arg(i int) types.Value {
	if i < len(c.args) {
		return c.args[i]
	}
	return types.Null
}

// memory is what the calls at one place of a statement share during a run.
// Mostly the arguments are the same for every row, as in 'staff'::regclass.
type memory struct {
	env    *expr.Env
	args   []types.Value
	result types.Value
	file   *nucleus.File
	sizes  nucleus.Sizes
}

// signature spells its parameters with a letter each: t for a text, n for an
// integer, f for any number, b for a truth value, o for the name or the OID of an
// object, and v for any value. Capitals are optional.
type signature struct {
	params     string
	result     types.Type
	apply      func(*call) types.Value
	takesNulls bool
}

var letterTypes = map[rune]types.Type{'t': types.TextType, 'n': types.BigIntType, 'f': types.DoubleType, 'b': types.BooleanType}

type library map[string][]signature

func define(params string, result types.Type, apply func(*call) types.Value) []signature {
	return []signature{{params: params, result: result, apply: apply}}
}

func constant(params string, result types.Type, v types.Value) []signature {
	return define(params, result, func(*call) types.Value { return v })
}

// ofClass is NULL unless the first argument stands for a relation or index that the user may know of.
func ofClass(params string, result types.Type, read func(*call, *class) types.Value) []signature {
	return define(params, result, func(c *call) types.Value {
		if k := c.classGiven(c.args[0]); c.sees(k) {
			return read(c, k)
		}
		return types.Null
	})
}

// exists defines whether an object of pg_catalog is in the search path: it is, if there is one.
func exists(test func(oid types.Value) bool) []signature {
	return define("n", types.BooleanType, func(c *call) types.Value {
		if test(c.args[0]) {
			return truth(true)
		}
		return types.Null
	})
}

var functions = sync.OnceValue(func() library {
	all := library{}
	for _, group := range []library{
		regFunctions(), definitionFunctions(), commentFunctions(), privilegeFunctions(), sizeFunctions(), routineFunctions(),
		typeFacts(), serverFunctions(), connectionFunctions(), absentFunctions(),
	} {
		maps.Copy(all, group)
	}
	return all
})

// Function returns the signatures of one of PostgreSQL's catalog functions, or nil.
func Function(cat *catalog.Catalog, observer catalog.Observer, name string) (all []*expr.Function) {
	if name == "pg_typeof" {
		return []*expr.Function{typeOf}
	}
	for _, s := range functions()[name] {
		f := &expr.Function{Name: name, Result: s.result, Volatility: expr.Stable, TakesNulls: s.takesNulls, Apply: s.bound(cat, observer)}
		for _, letter := range s.params {
			f.Params = append(f.Params, letterTypes[unicode.ToLower(letter)])
			if unicode.IsUpper(letter) {
				f.Optional++
			}
		}
		all = append(all, f)
	}
	return all
}

func newCall(cat *catalog.Catalog, observer catalog.Observer, env *expr.Env, args []types.Value) *call {
	reading := catalog.Reading{Context: env.Context, Catalog: cat, User: env.User, Schema: env.Schema, Observer: observer}
	return &call{asker: newAsker(reading), env: env, args: args}
}

func (s signature) bound(cat *catalog.Catalog, observer catalog.Observer) func(*expr.Env, []types.Value) (types.Value, error) {
	var (
		mu   sync.Mutex
		last memory
	)
	return func(env *expr.Env, args []types.Value) (types.Value, error) {
		mu.Lock()
		defer mu.Unlock()
		if last.env != env {
			last = memory{}
		} else if slices.Equal(last.args, args) {
			return last.result, nil
		}
		c := newCall(cat, observer, env, args)
		defer c.close()
		c.memory = &last
		result := s.apply(c)
		if c.err != nil {
			return types.Null, c.err
		}
		last.env, last.args, last.result = env, append(last.args[:0], args...), result
		return result, nil
	}
}

var typeOf = &expr.Function{
	Name: "pg_typeof", Params: []types.Type{types.UnknownType},
	Expand: func(_ *expr.Builder, args []expr.Expr) (expr.Expr, error) {
		t := builtinOf(args[0].Type())
		if args[0].Type().Kind == types.Unknown {
			t = builtins().byName["unknown"]
		}
		return &expr.Constant{Value: t.reg(), DataType: types.RegType.Type()}, nil
	},
}
