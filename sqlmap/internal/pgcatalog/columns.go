package pgcatalog

import (
	"cmp"
	"iter"
	"math/big"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// attribute is a column of a relation or an index.
type attribute struct {
	*catalog.Column
	of       *class
	position int // from 1
}

// attributes lists the columns of the [asker.classes].
func (a *asker) attributes() iter.Seq[attribute] {
	return func(yield func(attribute) bool) {
		for k := range a.classes() {
			columns, seesAll := k.columns, k.isIndex() || a.controls(k.owner()) && k.view == nil
			if k.isIndex() {
				columns = indexColumns(k)
			}
			for i, c := range columns {
				if (seesAll || a.seesColumn(k, c.Name)) && !yield(attribute{c, k, i + 1}) {
					return
				}
			}
		}
	}
}

func (c attribute) builtin() *pgType { return builtinOf(c.Type) }

func modifierOf(t types.Type) int32 {
	_, modifier := TypeOf(t)
	return modifier
}

// hasDefault is false for an identity column, and for one that shows another table's.
func (c attribute) hasDefault() bool {
	switch {
	case c.of.table == nil || c.Generated != "":
		return false
	case c.Default.Adabas:
		return !c.EmptyIsNull && !emptyValue(c.Type).IsNull()
	}
	return c.Default.Text != "" && !strings.EqualFold(c.Default.Text, "null")
}

func (c attribute) isNotNull() bool {
	return c.NotNull && c.of.view == nil && (c.of.table == nil || c.of.table.ShowsNotNull(c.Column))
}

// defaultOID is made of what the column keeps when it is renamed.
func (c attribute) defaultOID() uint32 { return c.of.id.PartOID(c.Identity()) }

func relationOfAttribute(_ *asker, c attribute) types.Value { return number(c.of.oid) }
func positionOfAttribute(_ *asker, c attribute) types.Value { return number(c.position) }

var identityLetters = map[catalog.Generation]string{catalog.Always: "a", catalog.ByDefault: "d"}

func columnTables() map[string]filler {
	return map[string]filler{
		"pg_attribute": ofEach((*asker).attributes, readers[attribute]{
			"attrelid": relationOfAttribute,
			"attname":  func(_ *asker, c attribute) types.Value { return text(c.Name) },
			"atttypid": func(a *asker, c attribute) types.Value {
				oid, _ := a.typeOf(c)
				return number(oid)
			},
			"attstattarget": always[attribute](number(-1)),
			"attlen":        func(_ *asker, c attribute) types.Value { return number(c.builtin().size) },
			"attnum":        positionOfAttribute,
			"attndims":      func(_ *asker, c attribute) types.Value { return number(truth(c.Type.Kind == types.Array).Int()) },
			"attcacheoff":   always[attribute](number(-1)),
			"atttypmod": func(a *asker, c attribute) types.Value {
				_, modifier := a.typeOf(c)
				return number(modifier)
			},
			"attbyval":   func(_ *asker, c attribute) types.Value { return truth(c.builtin().has(byValue)) },
			"attalign":   func(_ *asker, c attribute) types.Value { return text(c.builtin().align) },
			"attstorage": func(_ *asker, c attribute) types.Value { return text(c.builtin().storage) },
			"attnotnull": func(_ *asker, c attribute) types.Value { return truth(c.isNotNull()) },
			"atthasdef":  func(_ *asker, c attribute) types.Value { return truth(c.hasDefault()) },
			"attidentity": func(_ *asker, c attribute) types.Value {
				return letter(c.of.view == nil, identityLetters[c.Generated], "")
			},
			"attislocal":   always[attribute](truth(true)),
			"attcollation": func(_ *asker, c attribute) types.Value { return number(c.builtin().collation) },
			"attacl":       func(a *asker, c attribute) types.Value { return a.acl(c.of, c.Name) },
		}).keyedByClass("attrelid", (*directory).countColumns),
		"pg_attrdef": ofEach(where((*asker).attributes, attribute.hasDefault), readers[attribute]{
			"oid":     func(_ *asker, c attribute) types.Value { return number(c.defaultOID()) },
			"adrelid": relationOfAttribute,
			"adnum":   positionOfAttribute,
			"adbin":   func(a *asker, c attribute) types.Value { return text(a.defaultOf(c)) },
		}).keyed("adrelid"),
	}
}

// defaultOf spells a constant, or the draw from a sequence, as PostgreSQL does.
// Any other expression stays as it was written.
func (a *asker) defaultOf(c attribute) string {
	if c.Default.Adabas {
		return spellConstant(emptyValue(c.Type), c.Type)
	}
	if sequence := a.directory().byID[c.Default.Sequence]; sequence != nil {
		return "nextval(" + syntax.QuoteString(a.nameOf(sequence)) + "::regclass)"
	}
	written, _ := c.Default.Expr() // it was parsed when it was stored
	switch e := written.(type) {
	case *syntax.Literal:
		if oid, _ := a.typeOf(c); c.Enum != 0 {
			return c.Default.Text + "::" + a.spellType(a.typeWithOID(oid), -1)
		}
		return cmp.Or(spellLiteral(e, c.Type), c.Default.Text)
	case *syntax.Call:
		if strings.HasPrefix(e.Name.Name, "current_") && !strings.Contains(c.Default.Text, "(") {
			return strings.ToUpper(c.Default.Text)
		}
	}
	return c.Default.Text
}

// emptyValue returns what an empty field reads as, or NULL.
func emptyValue(t types.Type) types.Value {
	switch kind := t.Kind; {
	case kind.IsText():
		return text("")
	case kind.IsNumber():
		return number(0)
	case kind == types.Boolean:
		return truth(false)
	case kind == types.Binary:
		return types.NewBinary(nil)
	case kind.IsClock():
		return types.FromInt(t, 0)
	}
	return types.Null
}

// spellLiteral returns "" for what is spelt alike.
func spellLiteral(written *syntax.Literal, t types.Type) string {
	switch written.Kind {
	case syntax.BooleanLiteral:
		return written.Text
	case syntax.StringLiteral:
		if v, err := expr.Convert(nil, text(written.Text), t, expr.Explicit); err == nil {
			return spellConstant(v, t)
		}
	case syntax.BinaryLiteral:
		bits, _ := new(big.Int).SetString("0"+written.Text, 2)
		if v, err := expr.Convert(nil, types.NewBinary(bits.Bytes()), t, expr.Explicit); err == nil {
			return spellConstant(v, t)
		}
	}
	return ""
}

func spellConstant(v types.Value, t types.Type) string {
	switch kind := v.Kind(); {
	case kind.IsExact() || kind == types.Boolean:
		return v.String()
	case kind.IsText():
		return syntax.QuoteString(v.Text()) + "::" + builtinOf(t).format(-1)
	}
	return syntax.QuoteString(string(t.AppendWireText(nil, v))) + "::" + builtinOf(t).format(-1)
}
