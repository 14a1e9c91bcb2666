package pgcatalog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// call is one call of a function.
type call struct {
	*expr.Env
	catalog *catalog.Catalog
	objects func() map[catalog.ID]object
	args    []types.Value
}

// object returns what the first argument stands for, if the user may know it.
func (c call) object() (object, bool) {
	o, found := c.objects()[catalog.ID(c.args[0].Int())]
	return o, found && seesObject(c.catalog, c.User, o)
}

// signature spells its parameters and result with a letter each: t for text, n
// for a number, b for a truth value, a for an array of texts and v for any value.
// Capitals are optional.
type signature struct {
	params, result string
	apply          func(call) (types.Value, error)
}

var letterTypes = map[rune]types.Type{'t': types.TextType, 'n': types.BigIntType, 'b': types.BooleanType, 'a': types.ArrayOf(types.TextType)}

func total(params, result string, apply func(call) types.Value) []signature {
	return []signature{{params, result, func(c call) (types.Value, error) { return apply(c), nil }}}
}

func constant(params, result string, v types.Value) []signature {
	return total(params, result, func(call) types.Value { return v })
}

// ofObject is NULL for a number that stands for nothing.
func ofObject(params, result string, read func(call, object) types.Value) []signature {
	return total(params, result, func(c call) types.Value {
		if o, found := c.object(); found {
			return read(c, o)
		}
		return types.Null
	})
}

// Function returns the signatures of one of PostgreSQL's catalog functions, or nil.
func Function(cat *catalog.Catalog, name string) (all []*expr.Function) {
	if functions[name] == nil {
		return nil
	}
	objects := sync.OnceValue(func() map[catalog.ID]object { return objectsOf(cat) })
	for _, s := range functions[name] {
		f := &expr.Function{Name: name, Result: letterTypes[rune(s.result[0])], Volatility: expr.Stable}
		f.TakesNulls = name == "format_type"
		for _, letter := range s.params {
			f.Params = append(f.Params, letterTypes[letter|0x20])
			if letter < 'a' {
				f.Optional++
			}
		}
		f.Apply = func(env *expr.Env, args []types.Value) (types.Value, error) {
			return s.apply(call{env, cat, objects, args})
		}
		all = append(all, f)
	}
	return all
}

var functions = map[string][]signature{
	"format_type":     total("nn", "t", formatType),
	"pg_get_expr":     total("tnB", "t", func(c call) types.Value { return c.args[0] }),
	"pg_get_userbyid": total("n", "t", userName),
	"pg_table_is_visible": ofObject("n", "b", func(c call, o object) types.Value {
		h := o.relation.Head()
		return truth(h.Schema == Schema || c.catalog.Qualify(c.Schema, "", h.Name) == h.QualifiedName)
	}),
	"pg_get_viewdef": ofObject("nB", "t", func(c call, o object) types.Value { return viewText(o.relation, c.User) }),
	"pg_get_indexdef": ofObject("nNB", "t", func(c call, o object) types.Value {
		switch {
		case o.index == nil:
			return types.Null
		case len(c.args) > 1 && c.args[1].Int() >= 1 && c.args[1].Int() <= int64(len(o.index.parts)):
			return text(o.index.part(int(c.args[1].Int()) - 1))
		}
		return text(o.index.definition())
	}),
	"pg_get_constraintdef": ofObject("nB", "t", func(_ call, o object) types.Value {
		if o.constraint == nil {
			return types.Null
		}
		return text(o.constraint.SQL())
	}),
	"has_table_privilege": {{"tt", "b", hasPrivilege}, {"nt", "b", hasPrivilege}},
	"current_schemas": total("b", "a", func(c call) types.Value {
		path := []types.Value{text(Schema)}
		schemas := c.catalog.SearchPath(c.Schema, "")
		for i, schema := range schemas {
			if slices.Index(schemas, schema) == i && schema != Schema {
				path = append(path, text(schema))
			}
		}
		return types.NewArray(path[1-c.args[0].Int():]...)
	}),
	"quote_ident":   total("t", "t", func(c call) types.Value { return text(syntax.QuoteName(c.args[0].Text())) }),
	"quote_literal": total("t", "t", func(c call) types.Value { return text(syntax.QuoteString(c.args[0].Text())) }),

	// A cast to one of these turns a name into a number, and a number into a name.
	"regclass":     append(ofObject("n", "t", relationName), signature{"t", "n", relationNumber}),
	"regtype":      append(total("n", "t", formatType), signature{"t", "n", typeNumber}),
	"regnamespace": append(total("n", "t", schemaName), total("t", "n", func(c call) types.Value { return schemaOID(c.catalog, c.args[0].Text()) })...),
	"regrole":      total("n", "t", userName),
	"regproc":      total("t", "t", func(c call) types.Value { return c.args[0] }),

	"pg_type_is_visible":              constant("n", "b", truth(true)),
	"pg_function_is_visible":          constant("n", "b", truth(true)),
	"pg_relation_is_publishable":      constant("v", "b", truth(false)),
	"pg_is_in_recovery":               constant("", "b", truth(false)),
	"pg_encoding_to_char":             constant("n", "t", text("UTF8")),
	"pg_client_encoding":              total("", "t", func(c call) types.Value { return text(cmp.Or(c.Encoding, "UTF8")) }),
	"obj_description":                 constant("nT", "t", types.Null),
	"col_description":                 constant("nn", "t", types.Null),
	"shobj_description":               constant("nt", "t", types.Null),
	"pg_get_function_result":          constant("n", "t", types.Null),
	"pg_get_function_arguments":       constant("n", "t", types.Null),
	"pg_get_triggerdef":               constant("nB", "t", types.Null),
	"pg_get_ruledef":                  constant("nB", "t", types.Null),
	"pg_get_serial_sequence":          constant("tt", "t", types.Null),
	"pg_get_statisticsobjdef_columns": constant("n", "t", types.Null),
	"pg_table_size":                   constant("n", "n", types.Null), // the tables of a cluster share their records
	"pg_size_pretty":                  total("n", "t", func(c call) types.Value { return text(c.args[0].String() + " bytes") }),
}

func formatType(c call) types.Value {
	if c.args[0].IsNull() {
		return types.Null
	}
	t, modifier := TypeWithOID(uint32(c.args[0].Int())), int64(-1)
	if t == nil {
		return text("-")
	}
	if len(c.args) > 1 && !c.args[1].IsNull() {
		modifier = c.args[1].Int()
	}
	return text(t.format(modifier))
}

func typeNumber(c call) (types.Value, error) {
	name := strings.TrimPrefix(c.args[0].Text(), Schema+".")
	if at := slices.IndexFunc(Types, func(t Type) bool { return t.Name == name || t.Spelling == name }); at >= 0 {
		return number(Types[at].OID), nil
	}
	return types.Null, sqlerr.New(sqlerr.UndefinedObject, "there is no type %s", name)
}

func userName(c call) types.Value {
	for _, u := range c.catalog.Users() {
		if int64(u.ID) == c.args[0].Int() {
			return text(u.Name)
		}
	}
	return types.Null
}

func schemaName(c call) types.Value {
	for _, s := range c.catalog.Schemas() {
		if int64(s.ID) == c.args[0].Int() {
			return text(s.Name)
		}
	}
	return types.Null
}

func relationName(c call, o object) types.Value {
	h := o.relation.Head()
	name := syntax.Name{Schema: h.Schema, Name: h.Name}
	if c.catalog.Qualify(c.Schema, "", h.Name) == h.QualifiedName {
		name.Schema = ""
	}
	if o.index != nil {
		name.Name = o.index.name
	}
	return text(name.String())
}

func relationNumber(c call) (types.Value, error) {
	if n, err := strconv.ParseInt(c.args[0].String(), 10, 64); err == nil {
		return types.NewInt(n), nil
	}
	name, err := syntax.ParseName(c.args[0].Text(), dialect.Inverta)
	if err != nil {
		return types.Null, err
	}
	if own := c.catalog.Relation(catalog.QualifiedName{Schema: Schema, Name: name.Name}); own != nil && name.Schema == "" {
		return number(own.Head().ID), nil
	}
	r, err := c.catalog.Find(c.User, c.catalog.Qualify(c.Schema, name.Schema, name.Name))
	if err != nil {
		return types.Null, err
	}
	return number(r.Head().ID), nil
}

func hasPrivilege(c call) (types.Value, error) {
	id, err := relationNumber(c)
	o, found := c.objects()[catalog.ID(id.Int())]
	if err != nil || !found {
		return types.Null, err
	}
	for name := range strings.SplitSeq(strings.ToUpper(c.args[1].Text()), ",") {
		if c.catalog.Allowed(c.User, catalog.Privilege(strings.TrimSpace(name)), o.relation, "") {
			return truth(true), nil
		}
	}
	return truth(false), nil
}

// TableFunction returns one of PostgreSQL's functions that give rows, or nil.
func TableFunction(name string) *bind.TableFunction {
	switch name {
	case "pg_partition_ancestors": // there are no partitions
		return &bind.TableFunction{
			Params: []types.Type{types.BigIntType}, Columns: []*catalog.Column{{Name: "relid", Type: types.BigIntType}},
			Rows: func(*expr.Env, []types.Value, func([]types.Value) bool) error { return nil },
		}
	case "pg_get_keywords":
		return &bind.TableFunction{
			Columns: []*catalog.Column{{Name: "word", Type: types.TextType}},
			Rows: func(env *expr.Env, _ []types.Value, yield func([]types.Value) bool) error {
				for word := range env.Dialect.Reserved {
					if !yield([]types.Value{text(word)}) {
						break
					}
				}
				return nil
			},
		}
	}
	return nil
}
