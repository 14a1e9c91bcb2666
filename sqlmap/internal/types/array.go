package types

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// An array is a list of values of one type, any of which may be NULL. It has one
// dimension. Its subscripts start at 1, except in a vector: PostgreSQL's catalog
// has lists of numbers that start at 0, and are written with blanks between them.
//
// Other systems get an array as text, and no column holds one yet.

func arrayEntry() entry {
	return entry{
		name:    "ARRAY",
		rep:     RepValue,
		parse:   parseArray,
		format:  formatArray,
		compare: func(a, b Value) int { return slices.CompareFunc(a.Elements(), b.Elements(), Compare) },
		key:     appendArrayKey,
		outward: Text,
	}
}

// ArrayOf returns the type of arrays of t, which is no array itself. The unknown
// type gives the type that stands for any array among a function's parameters.
func ArrayOf(t Type) Type {
	t.Kind, t.element, t.Collation = Array, t.Kind, nil
	return t
}

// Element returns the type of the elements of an array.
func (t Type) Element() Type {
	t.Kind, t.element = t.element, Unknown
	t.alias = t.alias.ofElements()
	return t
}

// NewArray returns an array. Each element is NULL or has the array's element
// type, with its scale.
func NewArray(elements ...Value) Value {
	var encoded []byte
	for _, v := range elements {
		encoded = v.AppendIdentity(encoded)
	}
	return Value{kind: Array, extra: 1, n: int64(len(elements)), s: string(encoded)}
}

// Len returns the number of elements of an array.
func (v Value) Len() int { return int(v.n) }

// LowerBound returns the subscript of the first element of an array.
func (v Value) LowerBound() int64 { return int64(v.extra) }

// WithLowerBound returns an array whose subscripts start at 0 or at 1.
func (v Value) WithLowerBound(first int64) Value {
	v.extra = int32(first)
	return v
}

// Elements returns the elements of an array in a new slice. NULL has none.
func (v Value) Elements() []Value {
	elements, d := make([]Value, v.n), decoder{rest: []byte(v.s)}
	for i := range elements {
		elements[i] = d.value()
	}
	return elements
}

// elementKind returns the kind of an array's elements, as far as they tell it.
func (v Value) elementKind() Kind {
	kind := Unknown
	for _, element := range v.Elements() {
		kind = cmp.Or(kind, element.kind)
	}
	return cmp.Or(kind, Text)
}

// appendArrayKey ends the keys of the elements with a byte that is below them all.
func appendArrayKey(dst []byte, t Type, v Value) []byte {
	dst = append(dst, keyZero)
	for _, element := range v.Elements() {
		if element.IsNull() {
			dst = append(dst, keyNullLast)
		} else {
			dst = appendKey(dst, t.Element(), element)
		}
	}
	return append(dst, keyNullFirst)
}

const arraySpaces = " \t\r\n\v\f"

var arrayEscapes = strings.NewReplacer(`"`, `\"`, `\`, `\\`)

func formatArray(v Value) string {
	texts := make([]string, v.Len())
	for i, element := range v.Elements() {
		if element.IsNull() {
			texts[i] = "NULL"
			continue
		}
		text := string(Type{Kind: element.kind}.AppendWireText(nil, element))
		if text == "" || strings.EqualFold(text, "NULL") || strings.ContainsAny(text, `{},"\`+arraySpaces) {
			text = `"` + arrayEscapes.Replace(text) + `"`
		}
		texts[i] = text
	}
	if v.LowerBound() == 0 {
		return strings.Join(texts, " ")
	}
	return "{" + strings.Join(texts, ",") + "}"
}

// ErrNestedArray refuses an array of arrays.
var ErrNestedArray = sqlerr.New(sqlerr.FeatureNotSupported, "an array has only one dimension")

// MaxElements bounds an array that is made from a text or from other arrays.
const MaxElements = 8_000_000

// ErrLongArray refuses an array with more.
var ErrLongArray = sqlerr.New(sqlerr.ProgramLimitExceeded, "an array may have at most %d elements", MaxElements)

func parseArray(text string, t Type) (Value, error) {
	elements, lowerBound, err := splitArray(text)
	for i := 0; i < len(elements) && err == nil; i++ {
		if !elements[i].IsNull() {
			elements[i], err = Parse(elements[i].s, t.Element())
		}
	}
	return NewArray(elements...).WithLowerBound(lowerBound), err
}

// splitArray returns the elements of an array or a vector as texts.
func splitArray(text string) (elements []Value, lowerBound int64, err error) {
	if strings.Trim(text, "-0123456789 ") == "" {
		for number := range strings.FieldsSeq(text) {
			if len(elements) == MaxElements {
				return nil, 0, ErrLongArray
			}
			elements = append(elements, NewText(number))
		}
		return elements, 0, nil
	}
	malformed := invalidText(text, Array).WithHint(`write it like {1,2} or {a,"b c",NULL}`)
	rest, opened := strings.CutPrefix(text, "{")
	if !opened {
		return nil, 0, malformed
	}
	if strings.TrimLeft(rest, arraySpaces) == "}" {
		return nil, 1, nil
	}
	for more := true; more; rest, more = strings.CutPrefix(rest, ",") {
		rest = strings.TrimLeft(rest, arraySpaces)
		if strings.HasPrefix(rest, "{") {
			return nil, 0, ErrNestedArray
		}
		if len(elements) == MaxElements {
			return nil, 0, ErrLongArray
		}
		element, after, ok := cutElement(rest)
		if !ok {
			return nil, 0, malformed
		}
		elements, rest = append(elements, element), strings.TrimLeft(after, arraySpaces)
	}
	if rest != "}" {
		return nil, 0, malformed
	}
	return elements, 1, nil
}

// IsNestedArray reports whether a text spells an array with an array in it.
func IsNestedArray(text string) bool {
	_, _, err := splitArray(text)
	return errors.Is(err, ErrNestedArray) && strings.HasSuffix(text, "}")
}

// SplitNestedArray splits a text for which IsNestedArray holds at each comma outside
// of quotes. The inner braces stay in the elements, which are texts.
func SplitNestedArray(text string) Value {
	var elements []Value
	var read []byte
	inQuotes, hadQuotes := false, false
	last := len(text) - 1
	for i := 1; i <= last; i++ {
		switch c := text[i]; {
		case i == last, c == ',' && !inQuotes:
			elements = append(elements, elementOf(string(read), hadQuotes))
			read, hadQuotes = read[:0], false
		case c == '"':
			inQuotes, hadQuotes = !inQuotes, true
		case c == '\\' && i+1 < last:
			i++
			read = append(read, text[i])
		default:
			read = append(read, c)
		}
	}
	return NewArray(elements...)
}

func elementOf(text string, quoted bool) Value {
	if quoted {
		return NewText(text)
	}
	text = strings.Trim(text, arraySpaces)
	if strings.EqualFold(text, "NULL") {
		return Null
	}
	return NewText(text)
}

// cutElement reads the element at the start of text.
func cutElement(text string) (element Value, rest string, ok bool) {
	text, quoted := strings.CutPrefix(text, `"`)
	var read []byte
	kept := 0 // how much of read reaches to the last escaped character
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && i+1 < len(text):
			i++
			read = append(read, text[i])
			kept = len(read)
		case quoted && c == '"':
			return NewText(string(read)), text[i+1:], true
		case !quoted && strings.IndexByte(`{},"`, c) >= 0:
			plain := string(read[:kept]) + strings.TrimRight(string(read[kept:]), arraySpaces)
			if kept == 0 && strings.EqualFold(plain, "NULL") {
				return Null, text[i:], true
			}
			return NewText(plain), text[i:], plain != ""
		default:
			read = append(read, c)
		}
	}
	return Null, "", false
}
