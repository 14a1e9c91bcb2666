package types

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// arrayOIDs gives PostgreSQL's type of arrays for each type of elements.
var arrayOIDs = map[string]uint32{
	"bool": 1000, "bytea": 1001, "char": 1002, "name": 1003, "int2": 1005, "int4": 1007, "text": 1009, "bpchar": 1014,
	"varchar": 1015, "int8": 1016, "float4": 1021, "float8": 1022, "oid": 1028, "timestamp": 1115, "date": 1182, "time": 1183,
	"timestamptz": 1185, "interval": 1187, "numeric": 1231, "timetz": 1270, "record": 2287, "uuid": 2951, "json": 199, "jsonb": 3807,
	"tid": 1010, "inet": 1041,
}

// Array returns the type of arrays of p.
func (p PostgresType) Array() PostgresType {
	return PostgresType{OID: arrayOIDs[p.Name], Name: "_" + p.Name, Spelling: p.Spelling + "[]", Size: -1, Category: "A"}
}

// appendArrayText pads elements as their type asks. A vector that has become an
// ordinary array shows its bounds.
func appendArrayText(dst []byte, t Type, v Value) []byte {
	switch {
	case v.LowerBound() == 1:
	case t.alias.isVector():
		return append(dst, formatArray(v)...)
	case v.Len() > 0:
		dst = fmt.Appendf(dst, "[0:%d]=", v.Len()-1)
	}
	return appendBraced(dst, v.Elements(), v.Dimensions(), func(element Value) []byte {
		return t.Element().AppendWireText(nil, element)
	})
}

func appendArrayBinary(dst []byte, t Type, v Value) []byte {
	elements, lengths := v.Elements(), v.Dimensions()
	if t.alias.isVector() {
		lengths = []int{v.Len()} // even if it is empty
	}
	hasNull := NewBool(slices.ContainsFunc(elements, Value.IsNull))
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(lengths)))
	dst = binary.BigEndian.AppendUint32(dst, uint32(hasNull.n))
	dst = binary.BigEndian.AppendUint32(dst, t.Element().Postgres().OID)
	for _, length := range lengths {
		dst = binary.BigEndian.AppendUint32(dst, uint32(length))
		dst = binary.BigEndian.AppendUint32(dst, uint32(v.LowerBound()))
	}
	for _, element := range elements {
		dst = appendWireCell(dst, t.Element(), element)
	}
	return dst
}

// appendWireCell appends a value in binary after its size, which is -1 for NULL.
func appendWireCell(dst []byte, t Type, v Value) []byte {
	dst = append(dst, 0xFF, 0xFF, 0xFF, 0xFF)
	if v.IsNull() {
		return dst
	}
	start := len(dst)
	dst = t.AppendWireBinary(dst, v)
	binary.BigEndian.PutUint32(dst[start-4:], uint32(len(dst)-start))
	return dst
}
