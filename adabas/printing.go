package adabas

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/lazy"
)

// notation is a way to write a record: its fields in order, each group within braces.
type notation struct {
	name  func(dst []byte, name string) []byte
	value func(dst []byte, v Value) []byte
	comma string
}

var (
	jsonNotation = notation{
		name:  func(dst []byte, name string) []byte { return append(appendJSONText(dst, []byte(name)), ':') },
		value: func(dst []byte, v Value) []byte { return v.appendJSON(dst) },
		comma: ",",
	}
	plainNotation = notation{
		name:  func(dst []byte, name string) []byte { return append(dst, name+": "...) },
		value: func(dst []byte, v Value) []byte { return v.appendPlain(dst) },
		comma: ", ",
	}
)

func (n notation) appendRecord(r *Record) ([]byte, error) {
	source, err := r.expanded()
	if err != nil {
		return nil, err
	}
	text := []byte{'{'}
	if r.showsISN() {
		text = fmt.Append(n.name(text, isnKey), uint32(r.isn), n.comma)
	}
	var outermost []*fdt.Field
	for _, f := range r.version.Table.Fields() {
		if f.Group() == nil {
			outermost = append(outermost, f)
		}
	}
	return append(n.appendFields(text, source, outermost, 0), '}'), nil
}

func (n notation) appendFields(dst []byte, r *Record, fields []*fdt.Field, pe int) []byte {
	for i, f := range fields {
		if i > 0 {
			dst = append(dst, n.comma...)
		}
		dst = n.name(dst, f.Label())
		appendGroup := func(dst []byte, pe int) []byte {
			return append(n.appendFields(append(dst, '{'), r, f.Children(), pe), '}')
		}
		switch {
		case f.IsGroup() && f.Has(fdt.PE):
			dst = n.appendList(dst, r.open.Occurrences(f), func(dst []byte, i int) []byte { return appendGroup(dst, i+1) })
		case f.IsGroup():
			dst = appendGroup(dst, pe)
		case f.Has(fdt.MU):
			values := r.entry(f, pe)
			dst = n.appendList(dst, len(values), func(dst []byte, i int) []byte { return n.value(dst, values[i]) })
		default:
			dst = n.value(dst, r.entry(f, pe)[0])
		}
	}
	return dst
}

func (n notation) appendList(dst []byte, length int, appendItem func(dst []byte, i int) []byte) []byte {
	dst = append(dst, '[')
	for i := range length {
		if i > 0 {
			dst = append(dst, n.comma...)
		}
		dst = appendItem(dst, i)
	}
	return append(dst, ']')
}

// String shows the record on one line, with long values shortened, as in
//
//	{isn: 7, NAME: "Ash", LANG: ["ENG"], PAY: [{YEAR: 2024, SALARY: 12.50}]}
func (r *Record) String() string {
	text, err := plainNotation.appendRecord(r)
	if err != nil {
		return fmt.Sprintf("<%v>", err)
	}
	return string(text)
}

func (v Value) appendPlain(dst []byte) []byte {
	const longest = 256
	if v.isBytes() && !v.null {
		return append(dst, "0x"+cmp.Or(v.String(), "00")...)
	}
	if v.null || !v.format().IsText() {
		return append(dst, v.String()...)
	}
	if len(v.stored) > longest {
		return fmt.Appendf(dst, "%.40q... (%d bytes)", []byte(v.stored), len(v.stored))
	}
	return strconv.AppendQuote(dst, string(v.stored))
}

// MarshalJSON writes the record as an object that "inverta load" reads. An MU field
// is an array, a group an object, and a PE group an array of objects.
func (r *Record) MarshalJSON() ([]byte, error) { return jsonNotation.appendRecord(r) }

// MarshalJSON writes numbers exactly, dates and times as ISO text or if not set as 0,
// and B values of more than 8 bytes in hexadecimal after 0x. A byte of text that is
// not UTF-8 becomes one of \udc80 to \udcff.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.field == nil {
		return nil, v.refuse("")
	}
	return v.appendJSON(nil), nil
}

func (v Value) appendJSON(dst []byte) []byte {
	natural, err := v.natural()
	switch x := natural.(type) {
	case nil:
		return append(dst, "null"...)
	case bool:
		if err == nil {
			return strconv.AppendBool(dst, x)
		}
	case float64:
		if !isFinite(x) {
			return strconv.AppendQuote(dst, strings.NewReplacer("+", "", "Inf", "Infinity").Replace(v.String()))
		}
	case time.Time:
		if !x.IsZero() {
			return strconv.AppendQuote(dst, v.String())
		}
	}
	switch {
	case v.format().IsText():
		return appendJSONText(dst, v.stored)
	case v.isBytes():
		data, _ := v.Bytes() // it has format B
		return strconv.AppendQuote(dst, "0x"+hex.EncodeToString(data))
	}
	return append(dst, v.String()...)
}

func appendJSONText(dst, text []byte) []byte {
	dst = append(dst, '"')
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == utf8.RuneError && size == 1:
			dst = fmt.Appendf(dst, `\udc%02x`, text[0])
		case r < ' ':
			dst = fmt.Appendf(dst, `\u%04x`, r)
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		default:
			dst = append(dst, text[:size]...)
		}
		text = text[size:]
	}
	return append(dst, '"')
}

// jsonEscape matches each escape of JSON text, and captures one that stands for a byte.
var jsonEscape = lazy.Regexp(`(?i)\\ud[89ab]..\\ud[c-f]..|\\(udc[89a-f].)|\\.`)

// UnmarshalJSON sets the fields that an object has, as [Record.SetFields] does. The
// record must belong to a file already. Text that is not UTF-8 is refused.
func (r *Record) UnmarshalJSON(data []byte) error {
	if err := r.check(); err != nil {
		return err
	}
	isByte := func(escape [][]byte) bool { return escape[1] != nil }
	if !utf8.Valid(data) || slices.ContainsFunc(jsonEscape().FindAllSubmatch(data, -1), isByte) {
		return r.locate(failure(ErrConversion, "the JSON has text that is not UTF-8, which only 'inverta load' reads"))
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var fields map[string]any
	if err := decoder.Decode(&fields); err != nil {
		return r.locate(failure(ErrConversion, "a record is a JSON object: %w", err))
	}
	r.version.fromJSON(nil, fields)
	return r.SetFields(fields)
}

// fromJSON replaces the spellings that only JSON has, in the value of a field or a group.
func (v *version) fromJSON(f *fdt.Field, value any) any {
	switch x := value.(type) {
	case map[string]any:
		for name := range x {
			x[name] = v.fromJSON(v.Table.Lookup(name), x[name])
		}
	case []any:
		for i := range x {
			x[i] = v.fromJSON(f, x[i])
		}
	case string:
		digits, isHex := strings.CutPrefix(x, "0x")
		if data, err := hex.DecodeString(digits); err == nil && isHex && f != nil && f.Format == fdt.Binary {
			return data
		}
		special := map[string]float64{"NaN": math.NaN(), "Infinity": math.Inf(1), "-Infinity": math.Inf(-1)}
		if number, is := special[x]; is && f != nil && f.Format == fdt.Float {
			return number
		}
	}
	return value
}
