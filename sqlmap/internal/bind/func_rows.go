package bind

import (
	"maps"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/jsontree"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the table functions that take arrays, texts and JSON apart.

type yieldRow = func([]types.Value) bool

func init() {
	texts := []types.Type{types.TextType, types.TextType, types.TextType}
	maps.Copy(tableFunctions, map[string]*TableFunction{
		"generate_subscripts": {
			Params: []types.Type{types.ArrayOf(types.TextType), types.BigIntType, types.BooleanType}, Optional: 1,
			Columns: []*catalog.Column{{Type: types.IntegerType}}, Rows: subscriptsOf,
		},
		"string_to_table":       {Params: texts, Optional: 1, Columns: []*catalog.Column{{Type: types.TextType}}, Rows: rowsOf(expr.SplitText)},
		"regexp_split_to_table": {Params: texts, Optional: 1, Columns: []*catalog.Column{{Type: types.TextType}}, Rows: rowsOf(expr.SplitAtMatches)},
		"jsonb_path_query": {
			Params: []types.Type{types.JSONBType, types.TextType}, Columns: []*catalog.Column{{Type: types.JSONBType}}, Rows: rowsOf(expr.PartsAtPath),
		},
		"regexp_matches": {
			Params: texts, Optional: 1, Columns: []*catalog.Column{{Type: types.ArrayOf(types.TextType)}}, Rows: rowsOf(expr.MatchedGroups),
		},
	})
	for _, t := range []types.Type{types.JSONType, types.JSONBType} {
		key, value, text := &catalog.Column{Name: "key", Type: types.TextType}, &catalog.Column{Name: "value", Type: t},
			&catalog.Column{Name: "value", Type: types.TextType}
		prefix := t.Postgres().Name
		tableFunctions[prefix+"_each"] = jsonItems(t, jsontree.Object, key, value)
		tableFunctions[prefix+"_each_text"] = jsonItems(t, jsontree.Object, key, text)
		tableFunctions[prefix+"_object_keys"] = jsonItems(t, jsontree.Object, &catalog.Column{Type: types.TextType})
		tableFunctions[prefix+"_array_elements"] = jsonItems(t, jsontree.Array, value)
		tableFunctions[prefix+"_array_elements_text"] = jsonItems(t, jsontree.Array, text)
	}
}

// rowsOf gives a row for each value that a function returns.
func rowsOf(list func(*expr.Env, []types.Value) ([]types.Value, error)) func(*expr.Env, []types.Value, yieldRow) error {
	return func(env *expr.Env, args []types.Value, yield yieldRow) error {
		all, err := list(env, args)
		for i := 0; i < len(all) && err == nil; i++ {
			if !yield(all[i : i+1]) {
				break
			}
		}
		return err
	}
}

// subscriptsOf takes an array, a dimension, and whether to count down.
func subscriptsOf(env *expr.Env, args []types.Value, yield yieldRow) error {
	lengths, dimension := args[0].Dimensions(), args[1].Int()
	if dimension < 1 || dimension > int64(len(lengths)) || args[len(args)-1].IsNull() {
		return nil
	}
	first := types.NewInt(args[0].LowerBound())
	last := types.NewInt(first.Int() + int64(lengths[dimension-1]) - 1)
	if len(args) > 2 && args[2].Bool() {
		return series(env, []types.Value{last, first, types.NewInt(-1)}, yield)
	}
	return series(env, []types.Value{first, last}, yield)
}

// jsonItems returns a function with a row for each item of an array or an object.
// A column that is not named "value" has the key.
func jsonItems(t types.Type, kind jsontree.Kind, columns ...*catalog.Column) *TableFunction {
	rows := func(_ *expr.Env, args []types.Value, yield yieldRow) error {
		if args[0].IsNull() {
			return nil
		}
		whole, err := expr.JSONOfKind(args[0], kind)
		row := make([]types.Value, len(columns))
		for at, item := range whole.Items {
			for i, c := range columns {
				switch {
				case c.Name != "value":
					row[i] = types.NewText(whole.Keys[at])
				case c.Type == t:
					row[i] = args[0].Part(item)
				default:
					row[i] = types.PartText(item)
				}
			}
			if !yield(row) {
				break
			}
		}
		return err
	}
	return &TableFunction{Params: []types.Type{t}, Columns: columns, Rows: rows}
}
