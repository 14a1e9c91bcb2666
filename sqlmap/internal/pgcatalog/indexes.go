package pgcatalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// isExpression is true of a slice of a column too, which shows as a call of substr.
func isExpression(p catalog.IndexPart) bool { return p.Column == "" || p.From > 0 }

func hasExpression(x *catalog.Index) bool {
	return slices.ContainsFunc(x.Parts, func(p catalog.IndexPart) bool { return p.Column == "" })
}

// isUnique reports whether no two rows of the table agree in what the index shows.
// The rows of one record may, and so may empty values that a descriptor leaves out.
func (k *class) isUnique() bool {
	if k.key != nil || k.index.Checked {
		return true
	}
	return k.index.Unique && k.table.Level == 0 && !slices.ContainsFunc(k.index.Parts, func(p catalog.IndexPart) bool {
		c := k.table.Column(p.Column)
		return c.Suppressed() && !c.EmptyIsNull || p.From > 0 && !c.Type.Kind.IsText()
	})
}

func indexColumns(k *class) []*catalog.Column {
	return mapped(k.index.Parts, func(p catalog.IndexPart) *catalog.Column {
		if isExpression(p) {
			return &catalog.Column{Name: "expr", Type: types.TextType}
		}
		return &catalog.Column{Name: p.Column, Type: k.table.Column(p.Column).Type}
	})
}

func spellPart(p catalog.IndexPart) string {
	switch {
	case p.Column == "":
		return enclosed(p.Expression.Text, !isCall(p.Expression))
	case p.From > 0:
		return fmt.Sprintf("substr((%s)::text, %d, %d)", quote(p.Column), p.From, p.To-p.From+1)
	}
	return quote(p.Column)
}

// isCall reports whether an expression is written as the name of a function with its arguments.
func isCall(e catalog.Source) bool {
	written, _ := e.Expr() // it was parsed when it was stored
	call, is := written.(*syntax.Call)
	return is && strings.HasPrefix(strings.ToLower(e.Text), call.Name.Name+"(")
}

func spellOrderedPart(p catalog.IndexPart) string {
	spelt := spellPart(p)
	if p.Class != "" {
		spelt += " " + p.Class
	}
	if p.Descending {
		spelt += " DESC"
	}
	return spelt
}

// indexDefinition leaves out a schema that is not needed only if pretty is set.
func (a *asker) indexDefinition(k *class, pretty bool) string {
	kind, table := "INDEX", qualified(k.of.QualifiedName)
	if k.isUnique() {
		kind = "UNIQUE INDEX"
	}
	if pretty {
		table = a.nameOf(k.of)
	}
	definition := fmt.Sprintf("CREATE %s %s ON %s USING btree (%s)", kind, quote(k.Name), table, strings.Join(mapped(k.index.Parts, spellOrderedPart), ", "))
	if condition := k.index.Where.Text; condition != "" {
		definition += " WHERE " + enclosed(condition, !pretty)
	}
	return definition
}

func enclosed(condition string, wanted bool) string {
	if wanted {
		return "(" + condition + ")"
	}
	return condition
}

// perPart reads a vector with a number for each part of an index.
func perPart(t types.Type, read func(*class, catalog.IndexPart, *pgType) int) func(*asker, *class) types.Value {
	return func(_ *asker, k *class) types.Value {
		list := make([]int, len(k.index.Parts))
		for i, c := range indexColumns(k) {
			list[i] = read(k, k.index.Parts[i], builtinOf(c.Type))
		}
		return vector(t, list)
	}
}

func indexTables() map[string]filler {
	const descendingNullsFirst = 3
	width := func(_ *asker, k *class) types.Value { return number(len(k.index.Parts)) }
	return map[string]filler{
		"pg_index": ofEach((*asker).indexes, readers[*class]{
			"indexrelid":   classOID,
			"indrelid":     func(_ *asker, k *class) types.Value { return number(k.of.oid) },
			"indnatts":     width,
			"indnkeyatts":  width,
			"indisunique":  func(_ *asker, k *class) types.Value { return truth(k.isUnique()) },
			"indisprimary": func(_ *asker, k *class) types.Value { return truth(k.key != nil && k.key.Kind == catalog.PrimaryKey) },
			"indimmediate": func(_ *asker, k *class) types.Value { return truth(k.key == nil || !k.key.Deferrable) },
			"indisvalid":   yes,
			"indisready":   yes,
			"indislive":    yes,
			"indkey": perPart(types.SmallIntType, func(k *class, p catalog.IndexPart, _ *pgType) int {
				if isExpression(p) {
					return 0
				}
				return k.of.position(p.Column)
			}),
			"indcollation": perPart(types.BigIntType, func(_ *class, _ catalog.IndexPart, t *pgType) int { return int(t.collation) }),
			"indclass":     perPart(types.BigIntType, func(_ *class, p catalog.IndexPart, t *pgType) int { return operatorClassOf(p.Class, t) }),
			"indoption": perPart(types.SmallIntType, func(_ *class, p catalog.IndexPart, _ *pgType) int {
				if p.Descending {
					return descendingNullsFirst
				}
				return 0
			}),
			"indexprs": func(_ *asker, k *class) types.Value {
				computed := slices.DeleteFunc(slices.Clone(k.index.Parts), func(p catalog.IndexPart) bool { return !isExpression(p) })
				return textOrNull(strings.Join(mapped(computed, spellPart), ", "))
			},
			"indpred": func(_ *asker, k *class) types.Value {
				return textOrNull(enclosed(k.index.Where.Text, k.index.Where.Text != ""))
			},
		}).keyedByClass("indrelid", (*directory).countClasses),
		"pg_indexes": ofEach((*asker).indexes, readers[*class]{
			"schemaname": schemaName,
			"tablename":  func(_ *asker, k *class) types.Value { return text(k.of.Name) },
			"indexname":  className,
			"indexdef":   func(a *asker, k *class) types.Value { return text(a.indexDefinition(k, false)) },
		}).keyed("tablename"),
		"pg_am": ofRows(func(*asker) []row {
			return []row{
				{"oid": number(heapOID), "amname": text("heap"), "amtype": text("t")},
				{"oid": number(btreeOID), "amname": text("btree"), "amtype": text("i")},
			}
		}),
		"pg_opfamily": ofRows(func(*asker) []row {
			return mapped(operatorClasses, func(o operatorClass) row {
				return row{
					"oid": number(o.oid), "opfmethod": number(btreeOID), "opfname": text(o.name), "opfnamespace": number(schemaOID),
					"opfowner": number(superuserOID),
				}
			})
		}),
		"pg_opclass": ofRows(func(*asker) []row {
			return mapped(operatorClasses, func(o operatorClass) row {
				return row{
					"oid": number(o.oid), "opcmethod": number(btreeOID), "opcname": text(o.name), "opcnamespace": number(schemaOID),
					"opcowner": number(superuserOID), "opcfamily": number(o.oid), "opcintype": number(o.input), "opcdefault": truth(!strings.Contains(o.name, "pattern")),
				}
			})
		}),
	}
}

// operatorClass says how an index orders a type. Here every type has one order, and each class is a family.
type operatorClass struct {
	oid   int
	name  string
	input uint32
}

const textOperators, arrayOperators = 3126, 10000

var operatorClasses = []operatorClass{
	{1978, "int4_ops", 23}, {1979, "int2_ops", 21}, {1981, "oid_ops", 26}, {3122, "date_ops", 1082}, {3123, "float8_ops", 701},
	{3124, "int8_ops", 20}, {3125, "numeric_ops", 1700}, {textOperators, "text_ops", 25}, {3127, "timestamptz_ops", 1184},
	{3128, "timestamp_ops", 1114}, {4217, "text_pattern_ops", 25}, {4218, "varchar_pattern_ops", 25}, {4219, "bpchar_pattern_ops", 1042},
	{arrayOperators, "array_ops", 2277}, {10003, "bool_ops", 16}, {10004, "bpchar_ops", 1042}, {10006, "bytea_ops", 17},
	{10012, "float4_ops", 700}, {10022, "interval_ops", 1186}, {10038, "time_ops", 1083}, {10041, "timetz_ops", 1266},
	{10065, "uuid_ops", 2950}, {10088, "jsonb_ops", 3802},
}

func isOperatorClass(oid types.Value) bool {
	return slices.ContainsFunc(operatorClasses, func(o operatorClass) bool { return int64(o.oid) == oid.Int() })
}

// operatorClassOf returns the OID of the class with a name, or else of a type's own.
func operatorClassOf(name string, t *pgType) int {
	for _, o := range operatorClasses {
		if o.name == name || name == "" && o.input == t.oid {
			return o.oid
		}
	}
	if t.isArray() {
		return arrayOperators
	}
	return textOperators
}
