package types

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// This file writes and reads arrays as text.

const arraySpaces = " \t\r\n\v\f"

var arrayEscapes = strings.NewReplacer(`"`, `\"`, `\`, `\\`)

func formatArray(v Value) string {
	text := func(element Value) []byte { return Type{Kind: element.kind}.AppendWireText(nil, element) }
	braced := string(appendBraced(nil, v.Elements(), v.Dimensions(), text))
	if v.LowerBound() == 0 {
		return strings.ReplaceAll(braced[1:len(braced)-1], ",", " ")
	}
	return braced
}

// appendBraced appends elements with a pair of braces for each dimension.
func appendBraced(dst []byte, elements []Value, lengths []int, text func(Value) []byte) []byte {
	if len(elements) == 0 {
		return append(dst, "{}"...)
	}
	mark := byte('{')
	for part := range slices.Chunk(elements, len(elements)/lengths[0]) {
		dst, mark = append(dst, mark), ','
		switch {
		case len(lengths) > 1:
			dst = appendBraced(dst, part, lengths[1:], text)
		case part[0].IsNull():
			dst = append(dst, "NULL"...)
		default:
			dst = append(dst, quoteElement(string(text(part[0])))...)
		}
	}
	return append(dst, '}')
}

func quoteElement(text string) string {
	if text == "" || strings.EqualFold(text, "NULL") || strings.ContainsAny(text, `{},"\`+arraySpaces) {
		return `"` + arrayEscapes.Replace(text) + `"`
	}
	return text
}

func parseArray(text string, t Type) (Value, error) {
	r := arrayParser{text: text, rest: text}
	lowerBound, err := r.whole()
	for i := 0; i < len(r.elements) && err == nil; i++ {
		if !r.elements[i].IsNull() {
			r.elements[i], err = Parse(r.elements[i].s, t.Element())
		}
	}
	if err != nil {
		return Null, err
	}
	return NewShapedArray(r.lengths, r.elements).WithLowerBound(lowerBound), nil
}

// arrayParser splits an array or a vector into texts.
type arrayParser struct {
	text, rest string
	elements   []Value
	lengths    []int // of the dimensions; 0 until the first list at that depth has ended
}

func (r *arrayParser) malformed() error {
	return invalidText(r.text, Array).WithHint(`write it like {1,2}, {a,"b c",NULL} or {{1,2},{3,4}}`)
}

func (r *arrayParser) accept(mark string) (found bool) {
	r.rest, found = strings.CutPrefix(strings.TrimLeft(r.rest, arraySpaces), mark)
	return found
}

func (r *arrayParser) add(element Value) error {
	if len(r.elements) == MaxElements {
		return ErrLongArray
	}
	r.elements = append(r.elements, element)
	return nil
}

func (r *arrayParser) whole() (lowerBound int64, err error) {
	if strings.Trim(r.text, "-0123456789 ") == "" {
		for number := range strings.FieldsSeq(r.text) {
			if err := r.add(NewText(number)); err != nil {
				return 0, err
			}
		}
		return 0, nil
	}
	var bounds string
	if strings.HasPrefix(r.text, "[") {
		bounds, r.rest, _ = strings.Cut(r.text, "=")
	}
	if !r.accept("{") {
		return 0, r.malformed()
	}
	if !r.accept("}") {
		err = r.list(0)
	}
	switch {
	case err != nil:
		return 0, err
	case r.rest != "":
		return 0, r.malformed()
	case bounds != "" && bounds != FormatBounds(1, r.lengths):
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "the bounds %s must start at 1 and fit the array", Excerpt(bounds))
	}
	return 1, nil
}

// FormatBounds returns the subscripts of some dimensions, as in [1:2][1:3].
func FormatBounds(first int64, lengths []int) string {
	var text []byte
	for _, length := range lengths {
		text = fmt.Appendf(text, "[%d:%d]", first, first+int64(length)-1)
	}
	return string(text)
}

// list reads what follows an opening brace.
func (r *arrayParser) list(depth int) error {
	switch {
	case depth == MaxDimensions:
		return ErrDeepArray
	case len(r.elements) == 0:
		r.lengths = append(r.lengths, 0)
	case depth == len(r.lengths):
		return r.malformed()
	}
	count := 0
	for more := true; more; more = r.accept(",") {
		if err := r.item(depth); err != nil {
			return err
		}
		count++
	}
	if !r.accept("}") || r.lengths[depth] != 0 && r.lengths[depth] != count {
		return r.malformed()
	}
	r.lengths[depth] = count
	return nil
}

func (r *arrayParser) item(depth int) error {
	if r.accept("{") {
		return r.list(depth + 1)
	}
	element, rest, ok := cutElement(r.rest)
	if !ok || depth != len(r.lengths)-1 {
		return r.malformed()
	}
	r.rest = rest
	return r.add(element)
}

// IsNestedArray reports whether a text spells an array with an array in it, even
// if the dimensions are uneven.
func IsNestedArray(text string) bool {
	r := arrayParser{rest: text}
	if !strings.HasPrefix(text, "{") || !strings.HasSuffix(text, "}") {
		return false
	}
	for more := r.accept("{"); more; more = r.accept(",") {
		if r.accept("{") {
			return true
		}
		_, r.rest, _ = cutElement(r.rest)
	}
	return false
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
