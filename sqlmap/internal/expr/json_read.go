package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/jsontree"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// jsonReaders returns the operators and functions that look into JSON.
func jsonReaders() []*Function {
	var functions []*Function
	for _, t := range []types.Type{jsonbType, jsonType} { // an operand without a type is JSONB
		prefix := t.Postgres().Name
		functions = slices.Concat(functions,
			extractors("->", "->>", params(t, textType), member),
			extractors("->", "->>", params(t, intType), func(n jsontree.Node, a values) (jsontree.Node, bool) {
				if t == jsonbType && n.IsScalar() { // which PostgreSQL keeps as an array of itself
					n = jsontree.Node{Kind: jsontree.Array, Items: []jsontree.Node{n}}
				}
				return n.Element(a[0].Int())
			}),
			extractors("#>", "#>>", params(t, arrayType), func(n jsontree.Node, a values) (jsontree.Node, bool) {
				return follow(n, a[0].Elements())
			}),
		)
		for _, f := range extractors(prefix+"_extract_path", prefix+"_extract_path_text", params(t, textType), follow) {
			f.Variadic = true
			functions = append(functions, f)
		}
		functions = append(functions,
			total(prefix+"_typeof", params(t), textType, func(a values) types.Value { return types.NewText(a[0].Tree().Kind.String()) }),
			define(prefix+"_array_length", params(t), types.IntegerType, func(a values) (types.Value, error) {
				array, err := JSONOfKind(a[0], jsontree.Array)
				return types.NewInt(int64(len(array.Items))), err
			}),
		)
	}
	functions = append(functions,
		containment("@>", 0, 1),
		containment("<@", 1, 0),
		total("?", params(jsonbType, textType), boolType, func(a values) types.Value { return types.NewBool(a[0].Tree().Has(a[1].Text())) }),
		keyTest("?|", true),
		keyTest("?&", false),
	)
	return withAliases(functions, map[string]string{
		"jsonb_contains": "@>", "jsonb_contained": "<@", "jsonb_exists": "?", "jsonb_exists_any": "?|", "jsonb_exists_all": "?&",
	})
}

// JSONOfKind returns the tree of a value that must be an array, or must be an object.
func JSONOfKind(v types.Value, kind jsontree.Kind) (jsontree.Node, error) {
	n := v.Tree()
	if n.Kind != kind {
		return jsontree.Node{}, badArgument("a JSON %s is needed, not the %s %s", kind, n.Kind, types.Excerpt(v.Text()))
	}
	return n, nil
}

// A finder returns the part of a tree that the further arguments of a call name.
type finder func(n jsontree.Node, args values) (jsontree.Node, bool)

// extractors returns a function that gives a part as JSON, and one that gives it as text.
func extractors(name, textName string, list []types.Type, find finder) []*Function {
	return []*Function{
		total(name, list, list[0], func(a values) types.Value {
			if part, found := find(a[0].Tree(), a[1:]); found {
				return a[0].Part(part)
			}
			return types.Null
		}),
		total(textName, list, textType, func(a values) types.Value {
			part, _ := find(a[0].Tree(), a[1:]) // none is like null
			return types.PartText(part)
		}),
	}
}

func member(n jsontree.Node, a values) (jsontree.Node, bool) { return n.Member(a[0].Text()) }
func follow(n jsontree.Node, path values) (_ jsontree.Node, found bool) {
	for _, step := range path {
		n, found = n.Child(step.String())
		if !found || step.IsNull() {
			return jsontree.Node{}, false
		}
	}
	return n, true
}

func containment(name string, whole, part int) *Function {
	return &Function{Name: name, Params: params(jsonbType, jsonbType), Result: boolType, Apply: func(env *Env, a values) (types.Value, error) {
		contains, err := jsontree.Contains(a[whole].Tree(), a[part].Tree(), env.Work)
		return types.NewBool(contains), err
	}}
}

// keyTest returns an operator that one key decides by being there, or by being missing.
func keyTest(name string, decisive bool) *Function {
	return &Function{Name: name, Params: params(jsonbType, arrayType), Result: boolType, Apply: func(env *Env, a values) (types.Value, error) {
		n := a[0].Tree()
		for _, key := range a[1].Elements() {
			if !key.IsNull() && n.Has(key.String()) == decisive {
				return types.NewBool(decisive), nil
			}
			if err := env.Work(len(n.Items)); err != nil {
				return types.Null, err
			}
		}
		return types.NewBool(!decisive), nil
	}}
}

// convertJSON converts between the two types of JSON, from JSONB to a number or a
// truth value, and from the bytes in which Go programs keep JSON.
func convertJSON(env *Env, v types.Value, to types.Type) (_ types.Value, same bool, err error) {
	switch from := v.Kind(); {
	case from == to.Kind:
		return v, true, nil
	case from.IsJSON() && to.Kind.IsJSON(), from == types.Binary, from == types.Bytea:
		v, err = types.Parse(v.Text(), to)
		return v, true, err
	case !castableJSON(from, to.Kind):
		return types.Null, false, cannotCast(types.Type{Kind: from}, to)
	}
	switch n := v.Tree(); {
	case n.Kind == jsontree.Boolean && to.Kind == types.Boolean:
		return types.NewBool(n.Text == "true"), true, nil
	case n.Kind == jsontree.Number && to.Kind.IsNumber():
		if v, err = types.Parse(n.Text, decimalType); err != nil {
			return types.Null, false, err
		}
		return convert(env, v, to)
	default:
		return types.Null, false, badArgument("the JSON %s %s cannot be converted to %s", n.Kind, types.Excerpt(v.Text()), to)
	}
}

// castableJSON is castableKind where one kind is JSON or JSONB, and the other no text.
func castableJSON(from, to types.Kind) bool {
	return from.IsJSON() && to.IsJSON() || from == types.JSONB && (to.IsNumber() || to == types.Boolean)
}
