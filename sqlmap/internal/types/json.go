package types

import (
	"bytes"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/jsontree"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// The two types of JSON. Both hold a text: JSON as it was written, and JSONB in
// one spelling. Both compare by what the text means.
var (
	JSONType  = Type{Kind: JSON}
	JSONBType = Type{Kind: JSONB}
)

func jsonEntry() entry {
	return jsonKind("JSON", JSONType, PostgresType{114, "json", "json", -1, "U"})
}

// JSONBVersion starts the binary form of JSONB.
const JSONBVersion = 1

func jsonbEntry() entry {
	e := jsonKind("JSONB", JSONBType, PostgresType{3802, "jsonb", "jsonb", -1, "U"})
	e.wireBinary = func(dst []byte, _ Type, v Value) []byte { return append(append(dst, JSONBVersion), v.s...) }
	return e
}

func jsonKind(name string, t Type, postgres PostgresType) entry {
	return entry{
		name:      name,
		spellings: map[string]Type{postgres.Name: t},
		rep:       RepValue,
		parse:     parseJSON,
		format:    Value.Text,
		compare:   compareJSON,
		key:       appendJSONKey,
		field:     storedAs(fdt.Field{Format: fdt.Alpha, Options: fdt.LB}),
		shows:     func(_ Type, f *fdt.Field) bool { return f.Format.IsText() },
		outward:   Text,
		postgres:  postgres,
	}
}

// IsJSON reports whether k is JSON or JSONB.
func (k Kind) IsJSON() bool { return k == JSON || k == JSONB }

// IsComposite reports whether values of kind k are made of other values. What a
// field stores of them is not in their order.
func (k Kind) IsComposite() bool { return k == Array || k == Record || k.IsJSON() }

func parseJSON(text string, t Type) (Value, error) {
	if !utf8.ValidString(text) {
		return Null, sqlerr.New(sqlerr.CharacterNotInRepertoire, "%s is not valid UTF-8, as JSON must be", Excerpt(text))
	}
	tree, err := jsontree.Parse(text)
	if err == nil && t.Kind == JSONB {
		tree, err = jsontree.Normalize(tree)
		text = jsontree.Spaced.Format(tree)
	}
	if err != nil {
		return Null, err
	}
	return FromString(t, text), nil
}

// Tree returns the tree of a JSON value. That of JSONB is normalized.
func (v Value) Tree() jsontree.Node {
	tree, _ := jsontree.Parse(v.s) // no value is made without that check
	return tree
}

// Part returns a node of the tree of v as a value of the same type.
func (v Value) Part(n jsontree.Node) Value { return Value{kind: v.kind, s: n.Source} }

// PartText is Part as a text, in which a string has no quotes and null is NULL.
func PartText(n jsontree.Node) Value {
	switch n.Kind {
	case jsontree.Null:
		return Null
	case jsontree.String:
		return NewText(n.Text)
	}
	return NewText(n.Source)
}

func appendJSONKey(dst []byte, _ Type, v Value) []byte { return jsontree.AppendKey(dst, v.Tree()) }

func compareJSON(a, b Value) int {
	if a.s == b.s {
		return 0
	}
	return bytes.Compare(jsontree.AppendKey(nil, a.Tree()), jsontree.AppendKey(nil, b.Tree()))
}
