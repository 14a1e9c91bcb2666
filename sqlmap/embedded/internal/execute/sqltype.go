package execute

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// The values of SQLTYPE. All but the last are those of IDMS.
const (
	typeCharacter       = 1
	typeNumeric         = 2
	typeDecimal         = 3
	typeInteger         = 4
	typeSmallInt        = 5
	typeFloat           = 6
	typeReal            = 7
	typeDouble          = 8
	typeDatetime        = 9
	typeVarChar         = 12
	typeUnsignedNumeric = 128
	typeUnsignedDecimal = 129
	typeLongInt         = 130
	typeBinary          = 135
	typeFiller          = 141
	typeString          = 200
)

// What a DESCRIBE reports for the types that have no limit.
const (
	anyLength    = 4000
	anyPrecision = 31
	anyScale     = 9
)

// column is a type as an entry of an SQLDA has it.
type column struct{ code, length, precision, scale int }

var plainColumns = map[string]column{
	"BOOLEAN": {typeSmallInt, 2, 5, 0}, "SMALLINT": {typeSmallInt, 2, 5, 0}, "INTEGER": {typeInteger, 4, 10, 0}, "BIGINT": {typeLongInt, 8, 19, 0},
	"REAL": {typeReal, 4, 24, 0}, "DOUBLE PRECISION": {typeDouble, 8, 53, 0},
	"DATE": {typeDatetime, 10, 0, 1}, "NATURAL DATE": {typeDatetime, 10, 0, 1}, "TIME": {typeDatetime, 8, 0, 2}, "ELAPSED TIME": {typeDatetime, 10, 0, 2},
	"TIMESTAMP": {typeDatetime, 26, 6, 3}, "NATURAL TIME": {typeDatetime, 26, 6, 3},
}

// columnOf returns the entry for a type as SQL writes it. A type without a code of its own is text.
func columnOf(typeName string) column {
	name, arguments, _ := strings.Cut(typeName, "(")
	var size, scale int
	_, _ = fmt.Sscanf(arguments, "%d,%d", &size, &scale) // either may be absent
	if size == 0 && (name == "DECIMAL" || name == "NUMERIC") {
		size, scale = anyPrecision, anyScale
	}
	switch plain, isPlain := plainColumns[name]; {
	case strings.HasSuffix(typeName, "]"), strings.HasSuffix(typeName, "ZONE"):
	case name == "TIME" && size > 0:
		return column{typeDatetime, plain.length + 1 + size, size, plain.scale}
	case isPlain:
		return plain
	case name == "DECIMAL":
		return column{typeDecimal, size/2 + 1, size, scale}
	case name == "NUMERIC":
		return column{typeNumeric, size, size, scale}
	case name == "BINARY":
		return column{typeBinary, cmp.Or((size+7)/8, anyLength), 0, 0}
	case name == "CHAR" || name == "CHARACTER":
		return column{typeCharacter, cmp.Or(size, anyLength), 0, 0}
	case name == "VARCHAR":
		return column{typeVarChar, cmp.Or(size, anyLength), 0, 0}
	}
	return column{typeVarChar, anyLength, 0, 0}
}

// storage is the form of a value in the program. A filler is of the kind Area.
type storage struct {
	hostvar.Type
	size int
}

// boundary returns the multiple of bytes at which the value lies if it is aligned.
func (s storage) boundary() int {
	switch s.Kind {
	case hostvar.Integer, hostvar.Float:
		return s.size
	case hostvar.Varying:
		return s.Digits
	default:
		return 1
	}
}

func (c column) storage(order hostvar.Flags) (storage, error) {
	binary := func(size int) storage { return storage{hostvar.Type{Kind: hostvar.Integer, Flags: order}, size} }
	sized := func(kind hostvar.Kind, size int) storage { return storage{hostvar.Type{Kind: kind}, size} }
	var s storage
	switch c.code {
	case typeCharacter, typeDatetime:
		s = sized(hostvar.Fixed, c.length)
	case typeString:
		s = sized(hostvar.String, c.length)
	case typeBinary:
		s = sized(hostvar.Bytes, c.length)
	case typeFiller:
		s = sized(hostvar.Area, c.length)
	case typeVarChar:
		s = storage{hostvar.Type{Kind: hostvar.Varying, Flags: order, Digits: 2}, 2 + c.length}
	case typeSmallInt:
		s = binary(2)
	case typeInteger:
		s = binary(4)
	case typeLongInt:
		s = binary(8)
	case typeReal:
		s = sized(hostvar.Float, 4)
	case typeFloat:
		s = sized(hostvar.Float, 8)
		if c.length == 4 {
			s.size = 4
		}
	case typeDouble:
		s = sized(hostvar.Float, 8)
	case typeNumeric, typeUnsignedNumeric, typeDecimal, typeUnsignedDecimal:
		return c.decimalStorage()
	default:
		return s, sqlerr.New(invalidDescriptor, "%d is no SQLTYPE", c.code)
	}
	if s.size <= s.Digits {
		return s, sqlerr.New(invalidDescriptor, "SQLLEN is %d", c.length)
	}
	return s, nil
}

func (c column) decimalStorage() (storage, error) {
	s := storage{hostvar.Type{Kind: hostvar.Zoned, Digits: c.precision, Scale: c.scale}, c.precision}
	if c.code == typeDecimal || c.code == typeUnsignedDecimal {
		s.Kind, s.size = hostvar.Packed, c.precision/2+1
	}
	if c.code == typeUnsignedNumeric || c.code == typeUnsignedDecimal {
		s.Flags = hostvar.Unsigned
	}
	if c.precision < 1 || c.precision > types.MaxPrecision || c.scale < 0 || c.scale > c.precision {
		return s, sqlerr.New(invalidDescriptor, "SQLPRECISION is %d and SQLSCALE %d", c.precision, c.scale)
	}
	return s, nil
}
