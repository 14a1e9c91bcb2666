package expr

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/jsontree"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func jsonPathFunctions() []*Function {
	over := func(name string, result types.Type, give func(whole types.Value, found []jsontree.Node) types.Value) *Function {
		return &Function{Name: name, Params: params(jsonbType, textType), Result: result, Apply: func(env *Env, a values) (types.Value, error) {
			found, err := findByPath(env, a)
			return give(a[0], found), err
		}}
	}
	return []*Function{
		over("jsonb_path_exists", boolType, func(_ types.Value, found []jsontree.Node) types.Value { return types.NewBool(len(found) > 0) }),
		over("jsonb_path_query_first", jsonbType, func(whole types.Value, found []jsontree.Node) types.Value {
			if len(found) == 0 {
				return types.Null
			}
			return whole.Part(found[0])
		}),
		over("jsonb_path_query_array", jsonbType, func(_ types.Value, found []jsontree.Node) types.Value {
			texts := make([]string, len(found))
			for i, n := range found {
				texts[i] = n.Source
			}
			return types.FromString(jsonbType, "["+strings.Join(texts, ", ")+"]")
		}),
	}
}

// PartsAtPath takes a JSONB and a path, and returns the parts that this leads to.
func PartsAtPath(env *Env, a []types.Value) (parts []types.Value, err error) {
	if a[0].IsNull() || a[1].IsNull() {
		return nil, nil
	}
	found, err := findByPath(env, a)
	for _, n := range found {
		parts = append(parts, a[0].Part(n))
	}
	return parts, err
}

func findByPath(env *Env, a values) ([]jsontree.Node, error) {
	path, rest, whole := jsontree.ParsePath(a[1].Text())
	if !whole {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "the JSON path %s is not supported from %s on", types.Excerpt(a[1].Text()), types.Excerpt(rest)).
			WithHint(`a path is $ with any of .key, ."key", .*, [0], [last] and [*]`)
	}
	return path.Find(a[0].Tree(), env.Work)
}
