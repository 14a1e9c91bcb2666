package types

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"slices"
	"strings"
	"unique"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// A record is a row that is passed on as one value. Both the value and its type
// know the names of the fields, which have no bearing on the order.
func recordEntry() entry {
	return entry{
		name: "RECORD",
		rep:  RepValue,
		parse: func(string, Type) (Value, error) {
			return Null, sqlerr.New(sqlerr.FeatureNotSupported, "a row cannot be read from a text")
		},
		format:     formatRecord,
		literal:    func(v Value) string { return "ROW" + formatRecord(v) },
		compare:    compareRecords,
		key:        appendRecordKey,
		outward:    Text,
		postgres:   PostgresType{2249, "record", "record", -1, "P"},
		wireBinary: appendRecordBinary,
	}
}

// RecordField is a field of a record's type.
type RecordField struct {
	Name string
	Type Type
}

// fieldList is some RecordFields in JSON, so that types stay comparable.
type fieldList = unique.Handle[string]

// RecordOf returns the type of records with the given fields.
func RecordOf(fields []RecordField) Type {
	encoded, _ := json.Marshal(fields) // every type has such a form
	return Type{Kind: Record, fields: unique.Make(string(encoded))}
}

// RecordFields returns the fields of a record's type.
func (t Type) RecordFields() (fields []RecordField) {
	_ = json.Unmarshal(t.encodedFields(), &fields) // other types have none
	return fields
}

func (t Type) encodedFields() json.RawMessage {
	if t.fields == (fieldList{}) {
		return nil
	}
	return json.RawMessage(t.fields.Value())
}

// NewRecord returns a record with a name, which is a text, for each value.
func NewRecord(names, values []Value) Value {
	v := NewArray(slices.Concat(names, values)...)
	v.kind = Record
	return v
}

// Fields returns the names and the values of a record. NULL has none.
func (v Value) Fields() (names, values []Value) {
	both := v.Elements()
	return both[:len(both)/2], both[len(both)/2:]
}

func (v Value) recordType() Type {
	names, values := v.Fields()
	fields := make([]RecordField, len(names))
	for i, name := range names {
		fields[i] = RecordField{name.s, values[i].Type()}
	}
	return RecordOf(fields)
}

func compareRecords(a, b Value) int {
	_, left := a.Fields()
	_, right := b.Fields()
	return slices.CompareFunc(left, right, Compare)
}

// appendRecordKey gives exact numbers of all kinds and scales the same form.
func appendRecordKey(dst []byte, _ Type, v Value) []byte {
	_, values := v.Fields()
	dst = append(dst, keyZero)
	for _, value := range values {
		switch {
		case value.IsNull():
			dst = append(dst, keyNullLast)
		case value.kind.IsExact():
			dst = appendKey(dst, FreeDecimalType, value)
		case value.kind == Array && value.elementKind().IsExact():
			dst = appendKey(dst, ArrayOf(FreeDecimalType), value)
		default:
			dst = appendKey(dst, value.Type(), value)
		}
	}
	return append(dst, keyNullFirst)
}

var recordEscapes = strings.NewReplacer(`"`, `""`, `\`, `\\`)

func formatRecord(v Value) string {
	_, values := v.Fields()
	texts := make([]string, len(values))
	for i, value := range values {
		if value.IsNull() {
			continue
		}
		texts[i] = string(value.Type().AppendWireText(nil, value))
		if texts[i] == "" || strings.ContainsAny(texts[i], `(),"\`+arraySpaces) {
			texts[i] = `"` + recordEscapes.Replace(texts[i]) + `"`
		}
	}
	return "(" + strings.Join(texts, ",") + ")"
}

func appendRecordBinary(dst []byte, t Type, v Value) []byte {
	_, values := v.Fields()
	fields := t.RecordFields()
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(values)))
	for i, value := range values {
		own := cmp.Or(value.Type(), TextType)
		if i < len(fields) {
			own = fields[i].Type
		}
		dst = appendWireCell(binary.BigEndian.AppendUint32(dst, own.Postgres().OID), own, value)
	}
	return dst
}
