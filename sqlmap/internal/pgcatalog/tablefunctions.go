package pgcatalog

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// TableFunction returns one of PostgreSQL's functions that give rows, or nil.
func TableFunction(current func() (*catalog.Catalog, error), name string) *bind.TableFunction {
	define := func(columns string, list func(*call) [][]types.Value, params ...types.Type) *bind.TableFunction {
		return &bind.TableFunction{
			Params: params, Columns: catalog.ParseColumns(columns),
			Rows: func(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
				cat, err := current()
				if err != nil {
					return err
				}
				c := newCall(cat, nil, env, args)
				slices.Values(list(c))(yield)
				return c.err
			},
		}
	}
	none := func(*call) [][]types.Value { return nil }
	switch name {
	case "aclexplode":
		return define("oid: grantor grantee text: privilege_type bool: is_grantable", explodeACL, types.ArrayOf(types.TextType))
	case "pg_get_keywords":
		return define("text: word char: catcode bool: barelabel text: catdesc baredesc", func(c *call) [][]types.Value { return keywordRows(c.env.Dialect) })
	case "pg_options_to_table":
		return define("text: option_name option_value", splitOptions, types.ArrayOf(types.TextType))
	case "pg_partition_ancestors": // there are no partitions
		return define("regclass: relid", none, types.BigIntType)
	case "pg_partition_tree":
		return define("regclass: relid parentrelid bool: isleaf int4: level", none, types.BigIntType)
	}
	return nil
}

func splitOptions(c *call) [][]types.Value {
	return mapped(c.args[0].Elements(), func(option types.Value) []types.Value {
		name, value, hasValue := strings.Cut(option.Text(), "=")
		if !hasValue {
			return []types.Value{text(name), types.Null}
		}
		return []types.Value{text(name), text(value)}
	})
}
