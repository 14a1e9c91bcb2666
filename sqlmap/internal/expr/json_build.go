package expr

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/jsontree"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file makes JSON of other values. Each builder writes a text, with
// PostgreSQL's blanks, and reads that as JSON or JSONB.

var (
	jsonType  = types.JSONType
	jsonbType = types.JSONBType
	// jsonTypes has each type under the word with which the names of its functions start.
	jsonTypes = map[string]types.Type{"json": jsonType, "jsonb": jsonbType}
)

func jsonBuilders() []*Function {
	functions := []*Function{
		composer("row_to_json", params(types.Type{Kind: types.Record}, boolType), jsonType, writeLines).optional(1),
		composer("array_to_json", params(arrayType, boolType), jsonType, writeLines).optional(1),
	}
	for prefix, t := range jsonTypes {
		functions = append(functions,
			composer("to_"+prefix, params(anyType), t, func(a values) ([]byte, error) { return appendJSON(nil, a[0]), nil }),
			composer(prefix+"_build_array", params(anyType), t, func(a values) ([]byte, error) {
				return appendJSONArray(nil, a, ", "), nil
			}).ofAnyValues().optional(1),
			composer(prefix+"_build_object", params(anyType), t, writePairs).ofAnyValues().optional(1),
			composer(prefix+"_object", params(arrayType), t, func(a values) ([]byte, error) { return writeTextPairs(a[0]) }),
			composer(prefix+"_object", params(arrayType, arrayType), t, writeKeysAndTexts),
		)
	}
	return functions
}

func composer(name string, list []types.Type, t types.Type, write func(values) ([]byte, error)) *Function {
	return define(name, list, t, func(a values) (types.Value, error) {
		text, err := write(a)
		if err != nil {
			return types.Null, err
		}
		return readJSON(string(text), t)
	})
}

func readJSON(text string, t types.Type) (types.Value, error) {
	if err := checkTextSize(int64(len(text))); err != nil {
		return types.Null, err
	}
	return types.Parse(text, t)
}

// wholeHours is the offset of a zone that has no minutes.
var wholeHours = lazy.Regexp(`:[\d.]+[+-]\d\d$`)

func appendJSON(dst []byte, v types.Value) []byte {
	switch kind := v.Kind(); {
	case v.IsNull():
		return append(dst, "null"...)
	case kind == types.Boolean || kind.IsJSON():
		return append(dst, v.String()...)
	case kind == types.Array:
		return appendJSONArray(dst, v.Unstack(), ",")
	case kind == types.Record:
		return appendJSONRecord(dst, v, ",")
	case kind.IsExact() && !v.IsNaN(), kind.IsFloat() && types.IsFinite(v.Float()):
		return append(dst, wireText(v)...)
	}
	return jsontree.AppendString(dst, scalarText(v))
}

// wireText returns a value as PostgreSQL's clients see it.
func wireText(v types.Value) string { return string(v.Type().AppendWireText(nil, v)) }

// scalarText returns the characters of a value in a JSON string, where timestamps follow ISO 8601.
func scalarText(v types.Value) string {
	switch v.Kind() {
	case types.Boolean:
		return v.String()
	case types.Timestamp, types.TimestampTZ:
		text := strings.Replace(wireText(v), " ", "T", 1)
		if wholeHours().MatchString(text) {
			text += ":00"
		}
		return text
	}
	return wireText(v)
}

func appendJSONArray(dst []byte, elements values, comma string) []byte {
	dst = append(dst, '[')
	for i, element := range elements {
		if i > 0 {
			dst = append(dst, comma...)
		}
		dst = appendJSON(dst, element)
	}
	return append(dst, ']')
}

func appendJSONRecord(dst []byte, record types.Value, comma string) []byte {
	names, fields := record.Fields()
	return append(appendMembers(append(dst, '{'), names, fields, ":", comma), '}')
}

func appendMembers(dst []byte, keys, members values, colon, comma string) []byte {
	for i, key := range keys {
		if i > 0 {
			dst = append(dst, comma...)
		}
		dst = appendJSON(append(jsontree.AppendString(dst, scalarText(key)), colon...), members[i])
	}
	return dst
}

// writeLines writes a row or an array, with a line for each item if a second argument asks for that.
func writeLines(a values) ([]byte, error) {
	comma := ","
	if argOr(a, 1, types.Null).Bool() {
		comma = ",\n "
	}
	if a[0].Kind() == types.Record {
		return appendJSONRecord(nil, a[0], comma), nil
	}
	return appendJSONArray(nil, a[0].Unstack(), comma), nil
}

// writeObject writes keys and values with some padding inside the braces.
func writeObject(keys, members values, padding string) ([]byte, error) {
	for _, key := range keys {
		switch {
		case key.IsNull():
			return nil, sqlerr.New(sqlerr.NullNotAllowed, "the key of a JSON object cannot be NULL")
		case key.Kind().IsComposite():
			return nil, badArgument("the key of a JSON object cannot be %s", key.Kind())
		}
	}
	return append(appendMembers([]byte("{"+padding), keys, members, " : ", ", "), padding+"}"...), nil
}

// writePairs writes an object of keys and values in turn.
func writePairs(a values) ([]byte, error) {
	if len(a)%2 != 0 {
		return nil, badArgument("a JSON object needs a value for each key, and so an even number of arguments")
	}
	var keys, members values
	for pair := range slices.Chunk(a, 2) {
		keys, members = append(keys, pair[0]), append(members, pair[1])
	}
	return writeObject(keys, members, "")
}

var errUnpaired = sqlerr.New(sqlerr.ArraySubscriptError, "a JSON object needs as many values as keys")

func writeTextPairs(array types.Value) ([]byte, error) {
	if lengths := array.Dimensions(); array.Len()%2 != 0 || len(lengths) > 2 || len(lengths) == 2 && lengths[1] != 2 {
		return nil, errUnpaired
	}
	return writePairs(array.Elements())
}

func writeKeysAndTexts(a values) ([]byte, error) {
	if a[0].Len() != a[1].Len() {
		return nil, errUnpaired
	}
	return writeObject(a[0].Elements(), a[1].Elements(), "")
}

// jsonAggregates returns those that gather the arguments of each row as a record.
func jsonAggregates() (all []*Gathering) {
	for prefix, t := range jsonTypes {
		all = append(all,
			&Gathering{Name: prefix + "_agg", Arguments: 1, prepare: asRecord, finish: composer(prefix+"_agg", params(arrayType), t, writeGathered)},
			&Gathering{Name: prefix + "_object_agg", Arguments: 2, prepare: asRecord,
				finish: composer(prefix+"_object_agg", params(arrayType), t, func(a values) ([]byte, error) {
					return writeObject(gatheredField(a[0], 0), gatheredField(a[0], 1), " ")
				})},
		)
	}
	return all
}

func writeGathered(a values) ([]byte, error) {
	text := []byte("[")
	for i, element := range gatheredField(a[0], 0) {
		switch {
		case i == 0:
		case element.Kind() == types.Record || element.Kind() == types.Array:
			text = append(text, ", \n "...)
		default:
			text = append(text, ", "...)
		}
		text = appendJSON(text, element)
	}
	return append(text, ']'), nil
}
