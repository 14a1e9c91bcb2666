package pgcatalog

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// routine is a row of pg_proc: one of our functions, or one that pg_type names.
// Drivers tell an array type by the names of those.
type routine struct {
	named
	kind       string
	params     []*pgType
	result     *pgType
	volatility string
}

func (r *routine) paramList(separator string) string {
	return strings.Join(mapped(r.params, func(t *pgType) string { return t.spelling }), separator)
}

func (r *routine) signature() string { return quote(r.name) + "(" + r.paramList(",") + ")" }

type routineSet struct {
	all   []*routine
	names []named
	oids  map[string]uint32
}

const (
	firstRoutineOID  = 7000
	internalLanguage = 12
	subscriptHandler = "array_subscript_handler"
)

func (set *routineSet) add(name, kind, volatility string, result *pgType, params ...*pgType) {
	r := &routine{named{firstRoutineOID + uint32(len(set.all)), name}, kind, params, result, volatility}
	set.all, set.names, set.oids[name] = append(set.all, r), append(set.names, r.named), r.oid
}

var routines = sync.OnceValue(func() *routineSet {
	set, byName := &routineSet{oids: map[string]uint32{}}, builtins().byName
	set.add(subscriptHandler, "f", "i", byName["internal"], byName["internal"])
	for _, t := range builtins().all {
		io, input := t.io, []*pgType{byName["cstring"]}
		if t.isArray() || t.has(takesModifier) { // it is also told the type and its modifier
			input = append(input, byName["oid"], byName["int4"])
		}
		if set.oids[io+"in"] != 0 {
			continue
		}
		binary := t.has(hasBinaryForm)
		if t.isArray() {
			t = byName["anyarray"]
		}
		set.add(io+"in", "f", "i", t, input...)
		set.add(io+"out", "f", "i", byName["cstring"], t)
		if binary {
			set.add(io+"recv", "f", "i", t, byName["internal"])
			set.add(io+"send", "f", "i", byName["bytea"], t)
		}
	}
	for _, name := range slices.Compact(expr.FunctionNames(dialect.Postgres)) {
		set.addOurs(name)
	}
	return set
})

// addOurs lists "any" for a type that depends on the call.
func (set *routineSet) addOurs(name string) {
	unknown := builtins().byName["any"]
	shown := func(t types.Type) *pgType {
		if t.Kind == types.Unknown {
			return unknown
		}
		return builtinOf(t)
	}
	signatures := expr.Signatures(dialect.Postgres, name)
	for _, f := range signatures {
		set.add(name, "f", "isv"[f.Volatility:][:1], shown(f.Result), mapped(f.Params, shown)...)
	}
	if _, is := expr.LookupAggregate(name); is {
		set.add(name, "a", "i", unknown, unknown)
	} else if signatures == nil {
		set.add(name, "w", "i", unknown, unknown)
	}
}

func routineReg(name string) types.Value { return types.NewReg(routines().oids[name], name) }

// routineWithOID returns a routine, or nil.
func routineWithOID(oid types.Value) *routine {
	if at := oid.Int() - firstRoutineOID; at >= 0 && at < int64(len(routines().all)) {
		return routines().all[at]
	}
	return nil
}

func routineTables() map[string]filler {
	list := func(*asker) iter.Seq[*routine] { return slices.Values(routines().all) }
	return map[string]filler{
		"pg_proc": ofEach(list, readers[*routine]{
			"oid":          func(_ *asker, r *routine) types.Value { return number(r.oid) },
			"proname":      func(_ *asker, r *routine) types.Value { return text(r.name) },
			"pronamespace": always[*routine](number(schemaOID)),
			"proowner":     always[*routine](number(superuserOID)),
			"prolang":      always[*routine](number(internalLanguage)),
			"procost":      always[*routine](types.NewReal(1)),
			"prokind":      func(_ *asker, r *routine) types.Value { return text(r.kind) },
			"provolatile":  func(_ *asker, r *routine) types.Value { return text(r.volatility) },
			"proparallel":  always[*routine](text("s")),
			"pronargs":     func(_ *asker, r *routine) types.Value { return number(len(r.params)) },
			"prorettype":   func(_ *asker, r *routine) types.Value { return number(r.result.oid) },
			"proargtypes": func(_ *asker, r *routine) types.Value {
				return vector(types.BigIntType, mapped(r.params, func(t *pgType) int { return int(t.oid) }))
			},
			"prosrc": func(_ *asker, r *routine) types.Value { return text(r.name) },
		}),
		"pg_language": fixed(row{"oid": number(internalLanguage), "lanname": text("internal"), "lanowner": number(superuserOID)}),
	}
}

func routineFunctions() library {
	of := func(read func(*routine) string) []signature {
		return define("n", types.TextType, func(c *call) types.Value {
			if r := routineWithOID(c.args[0]); r != nil {
				return text(read(r))
			}
			return types.Null
		})
	}
	arguments := of(func(r *routine) string { return r.paramList(", ") })
	return library{
		"pg_get_function_arguments":          arguments,
		"pg_get_function_identity_arguments": arguments,
		"pg_get_function_result":             of(func(r *routine) string { return r.result.spelling }),
		"pg_function_is_visible":             exists(func(oid types.Value) bool { return routineWithOID(oid) != nil }),
		"oidvectortypes": define("v", types.TextType, func(c *call) types.Value {
			return text(strings.Join(mapped(c.args[0].Elements(), func(oid types.Value) string { return c.formatType(oid, types.Null).Text() }), ", "))
		}),
	}
}
