package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/jsontree"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// jsonEditors returns the operators and functions that give changed JSON.
func jsonEditors() []*Function {
	withValue := params(jsonbType, arrayType, jsonbType, boolType)
	return []*Function{
		editor("-", params(jsonbType, textType), withoutTexts),
		editor("-", params(jsonbType, arrayType), func(n jsontree.Node, a values) (jsontree.Node, error) {
			return withoutTexts(n, a[0].Elements())
		}),
		editor("-", params(jsonbType, intType), func(n jsontree.Node, a values) (jsontree.Node, error) {
			if n.Kind != jsontree.Array {
				return n, badArgument("a JSON %s has no elements to delete", n.Kind)
			}
			return editAt(n, a, jsontree.Delete, types.Null)
		}),
		editor("#-", params(jsonbType, arrayType), func(n jsontree.Node, a values) (jsontree.Node, error) {
			return editAt(n, a[0].Elements(), jsontree.Delete, types.Null)
		}),
		editor("jsonb_set", withValue, func(n jsontree.Node, a values) (jsontree.Node, error) {
			if argOr(a, 2, types.NewBool(true)).Bool() {
				return editAt(n, a[0].Elements(), jsontree.Set, a[1])
			}
			return editAt(n, a[0].Elements(), jsontree.Replace, a[1])
		}).optional(1),
		editor("jsonb_insert", withValue, func(n jsontree.Node, a values) (jsontree.Node, error) {
			if argOr(a, 2, types.Null).Bool() {
				return editAt(n, a[0].Elements(), jsontree.InsertAfter, a[1])
			}
			return editAt(n, a[0].Elements(), jsontree.InsertBefore, a[1])
		}).optional(1),
		editor("jsonb_strip_nulls", params(jsonbType), func(n jsontree.Node, _ values) (jsontree.Node, error) { return jsontree.StripNulls(n), nil }),
		define("json_strip_nulls", params(jsonType), jsonType, func(a values) (types.Value, error) {
			return readJSON(jsontree.Compact.Format(jsontree.StripNulls(a[0].Tree())), jsonType)
		}),
		define("jsonb_pretty", params(jsonbType), textType, func(a values) (types.Value, error) {
			n := a[0].Tree()
			if err := checkTextSize(int64(jsontree.Pretty.Indentation(n))); err != nil {
				return types.Null, err
			}
			return types.NewText(jsontree.Pretty.Format(n)), nil
		}),
	}
}

// editor returns a function of JSONB and further arguments.
func editor(name string, list []types.Type, edit func(n jsontree.Node, args values) (jsontree.Node, error)) *Function {
	return define(name, list, jsonbType, func(a values) (types.Value, error) {
		n, err := edit(a[0].Tree(), a[1:])
		if err != nil {
			return types.Null, err
		}
		return readJSON(jsontree.Spaced.Format(n), jsonbType)
	})
}

var concatJSON = editor("||", params(jsonbType, jsonbType), func(n jsontree.Node, a values) (jsontree.Node, error) {
	return jsontree.Concat(n, a[0].Tree()), nil
})

// joinsJSON reports whether || has JSONB on one side, and that or no type on the other.
func joinsJSON(args []Expr) bool {
	left, right := args[0].Type().Kind, args[1].Type().Kind
	return max(left, right) == types.JSONB && (left == right || min(left, right) == types.Unknown)
}

func withoutTexts(n jsontree.Node, texts values) (jsontree.Node, error) {
	if n.IsScalar() {
		return n, badArgument("a JSON %s has no parts to delete", n.Kind)
	}
	unwanted := make(map[string]bool)
	for _, text := range texts {
		if !text.IsNull() {
			unwanted[text.String()] = true
		}
	}
	return n.Without(unwanted), nil
}

func editAt(n jsontree.Node, steps values, change jsontree.Change, value types.Value) (jsontree.Node, error) {
	if n.IsScalar() {
		return n, badArgument("a JSON %s has no parts to change", n.Kind)
	}
	path := make([]string, len(steps))
	for i, step := range steps {
		if step.IsNull() {
			return n, sqlerr.New(sqlerr.NullNotAllowed, "step %d of the path is NULL", i+1)
		}
		path[i] = step.String()
	}
	var tree jsontree.Node
	if !value.IsNull() {
		tree = value.Tree()
	}
	return jsontree.Edit(n, path, change, tree)
}

// jsonPath converts subscripts, which are keys or integers, to texts.
func (b *Builder) jsonPath(subscripts []Expr) ([]Expr, error) {
	return mapExprs(subscripts, func(e Expr) (Expr, error) {
		if kind := e.Type().Kind; kind != types.Unknown && !kind.IsText() && !kind.IsInteger() {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, "a subscript of JSONB must be a text or an integer, not %s", e.Type())
		}
		return b.asText(e), nil
	})
}

// JSONSubscript returns document[a][b]...
func (b *Builder) JSONSubscript(document Expr, subscripts []Expr) (Expr, error) {
	path, err := b.jsonPath(subscripts)
	if err != nil {
		return nil, err
	}
	return b.Call("jsonb_extract_path", slices.Insert(path, 0, document)...)
}

// withMember takes a document, a value and the steps of a path.
var withMember = define("with_member", nil, jsonbType, func(a values) (types.Value, error) {
	n := jsontree.ContainerFor(a[2].Text())
	if !a[0].IsNull() {
		n = a[0].Tree()
	}
	n, err := editAt(n, a[2:], jsontree.Assign, a[1])
	if err != nil {
		return types.Null, err
	}
	return readJSON(jsontree.Spaced.Format(n), jsonbType)
}).ofAnyValues()

// WithMember returns a document after the assignment document[a][b]... = value.
func (b *Builder) WithMember(document, value Expr, subscripts []Expr) (Expr, error) {
	path, err := b.jsonPath(subscripts)
	if err != nil {
		return nil, err
	}
	if value, err = b.Coerce(value, jsonbType); err != nil {
		return nil, err
	}
	return b.fold(&Call{withMember, slices.Insert(path, 0, document, value), jsonbType}), nil
}
