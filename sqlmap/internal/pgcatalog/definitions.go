package pgcatalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func definitionFunctions() library {
	return library{
		"format_type": {{params: "nn", result: types.TextType, takesNulls: true, apply: func(c *call) types.Value {
			return c.formatType(c.args[0], c.args[1])
		}}},
		// A pg_node_tree holds the text of its expression.
		"pg_get_expr": define("tnB", types.TextType, func(c *call) types.Value {
			if pretty := c.arg(2).Bool(); pretty {
				return text(unenclosed(c.args[0].Text()))
			}
			return c.args[0]
		}),
		"pg_get_viewdef": ofClass("oV", types.TextType, func(c *call, k *class) types.Value { return c.viewDefinition(k) }),
		"pg_get_ruledef": ofClass("nB", types.TextType, func(c *call, k *class) types.Value {
			query := c.viewDefinition(k)
			if query.IsNull() {
				return query
			}
			return text(`CREATE RULE "_RETURN" AS` + "\n    ON SELECT TO " + qualified(k.QualifiedName) + " DO INSTEAD " + query.Text())
		}),
		"pg_get_indexdef": ofClass("nNB", types.TextType, func(c *call, k *class) types.Value {
			switch part := c.arg(1).Int(); {
			case !k.isIndex():
				return types.Null
			case part == 0:
				return text(c.indexDefinition(k, c.arg(2).Bool()))
			case part > 0 && part <= int64(len(k.index.Parts)):
				return text(spellPart(k.index.Parts[part-1]))
			}
			return text("")
		}),
		"pg_get_constraintdef": define("nB", types.TextType, func(c *call) types.Value {
			if k := c.directory().constraints[uint32(c.args[0].Int())]; c.seesConstraint(k) {
				return text(c.constraintDefinition(k, c.arg(1).Bool()))
			}
			return types.Null
		}),
		"pg_describe_object":           define("nnn", types.TextType, describeObject),
		"pg_index_column_has_property": ofClass("ont", types.BooleanType, indexColumnProperty),
		"pg_table_is_visible":          ofClass("n", types.BooleanType, func(c *call, k *class) types.Value { return truth(c.isInPath(k)) }),
		"pg_type_is_visible": define("n", types.BooleanType, func(c *call) types.Value {
			if t := c.typeWithOID(uint32(c.args[0].Int())); t != nil {
				return truth(c.isTypeInPath(t))
			}
			return types.Null
		}),
		"pg_collation_is_visible": exists(func(oid types.Value) bool {
			return slices.ContainsFunc(collations, func(c named) bool { return int64(c.oid) == oid.Int() })
		}),
		"pg_opclass_is_visible":  exists(isOperatorClass),
		"pg_opfamily_is_visible": exists(isOperatorClass),
		"pg_relation_is_updatable": ofClass("ob", types.IntegerType, func(_ *call, k *class) types.Value {
			const updateInsertDelete = 28
			return number(updateInsertDelete * truth(k.isUpdatable()).Int())
		}),
		"pg_column_is_updatable": ofClass("onb", types.BooleanType, func(_ *call, k *class) types.Value { return truth(k.isUpdatable()) }),
	}
}

// unenclosed takes off the parentheses around a whole expression.
func unenclosed(expression string) string {
	depth, quote := 0, byte(0)
	for i, c := range []byte(expression) {
		switch {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '(':
			depth++
		case c == ')':
			depth--
		}
		if depth == 0 {
			if c == ')' && i == len(expression)-1 {
				return expression[1:i]
			}
			break
		}
	}
	return expression
}

func (k *class) isUpdatable() bool {
	return k.table != nil && !k.isIndex() || k.view != nil && k.view.Updatable
}

func (a *asker) formatType(oid, modifier types.Value) types.Value {
	t := a.typeWithOID(uint32(oid.Int()))
	switch {
	case oid.IsNull():
		return types.Null
	case t == nil:
		return letter(oid.Int() == 0, "-", "???")
	case modifier.IsNull():
		return text(a.spellType(t, noModifier))
	}
	return text(a.spellType(t, modifier.Int()))
}

func indexColumnProperty(c *call, k *class) types.Value {
	at := c.args[1].Int() - 1
	if !k.isIndex() || at < 0 || at >= int64(len(k.index.Parts)) {
		return types.Null
	}
	switch descending := k.index.Parts[at].Descending; c.args[2].Text() {
	case "desc", "nulls_first":
		return truth(descending)
	case "asc", "nulls_last":
		return truth(!descending)
	case "orderable", "returnable", "search_array", "search_nulls":
		return truth(true)
	}
	return types.Null
}

var encodings = map[string]int{"SQL_ASCII": 0, "UTF8": utf8Encoding, "LATIN1": 8, "LATIN9": 16, "WIN1252": 24}

func serverFunctions() library {
	name := types.Name.Type()
	return library{
		"current_schemas": define("b", types.ArrayOf(name), func(c *call) types.Value {
			if c.args[0].Bool() {
				return texts(append([]string{Schema}, c.wholePath()...)...)
			}
			return texts(c.wholePath()...)
		}),
		"pg_my_temp_schema": define("", types.OID.Type(), func(c *call) types.Value {
			for _, s := range c.Catalog.Schemas() {
				if c.Catalog.IsTemporary(s.Name) {
					return number(s.ID.OID())
				}
			}
			return number(0)
		}),
		"pg_is_other_temp_schema": define("n", types.BooleanType, func(c *call) types.Value {
			return truth(slices.ContainsFunc(c.Catalog.Schemas(), func(s *catalog.Schema) bool {
				return int64(s.ID.OID()) == c.args[0].Int() && !c.seesSchemaOf(s.Name)
			}))
		}),
		"pg_encoding_to_char": define("n", name, func(c *call) types.Value {
			for encoding, n := range encodings {
				if int64(n) == c.args[0].Int() {
					return text(encoding)
				}
			}
			return text("")
		}),
		"pg_char_to_encoding": define("t", types.IntegerType, func(c *call) types.Value {
			if n, known := encodings[strings.ToUpper(c.args[0].Text())]; known {
				return number(n)
			}
			return number(-1)
		}),
		"pg_client_encoding":     define("", name, func(c *call) types.Value { return text(cmp.Or(c.env.Encoding, "UTF8")) }),
		"getdatabaseencoding":    constant("", name, text("UTF8")),
		"pg_is_in_recovery":      constant("", types.BooleanType, truth(false)),
		"pg_tablespace_location": constant("n", types.TextType, text("")),
	}
}

// absentFunctions are about kinds of object that do not exist here. PostgreSQL
// too gives NULL for an OID that stands for no such object.
func absentFunctions() library {
	all := library{
		"pg_get_triggerdef":          constant("nB", types.TextType, types.Null),
		"pg_relation_is_publishable": constant("o", types.BooleanType, truth(false)),
		"pg_partition_root":          constant("o", types.RegClass.Type(), types.Null),
		"pg_stat_get_numscans":       constant("n", types.BigIntType, types.Null), // scans are not counted
		"pg_relation_filepath":       constant("o", types.TextType, types.Null),
	}
	for name := range strings.FieldsSeq(`functiondef function_sqlbody partkeydef partition_constraintdef statisticsobjdef
		statisticsobjdef_columns`) {
		all["pg_get_"+name] = constant("n", types.TextType, types.Null)
	}
	for kind := range strings.FieldsSeq("conversion operator statistics_obj ts_config ts_dict ts_parser ts_template") {
		all["pg_"+kind+"_is_visible"] = constant("n", types.BooleanType, types.Null)
	}
	return all
}
