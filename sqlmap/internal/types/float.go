package types

import (
	"cmp"
	"database/sql/driver"
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

func realEntry() entry {
	e := floatKind("REAL", map[string]Type{"real": RealType, "float4": RealType}, PostgresType{700, "float4", "real", 4, "N"})
	e.wireBinary = func(dst []byte, _ Type, v Value) []byte {
		return binary.BigEndian.AppendUint32(dst, math.Float32bits(float32(v.Float())))
	}
	return e
}

func doubleEntry() entry {
	e := floatKind("DOUBLE PRECISION", map[string]Type{"double": DoubleType, "float": DoubleType, "float8": DoubleType},
		PostgresType{701, "float8", "double precision", 8, "N"})
	e.wireBinary = func(dst []byte, _ Type, v Value) []byte {
		return binary.BigEndian.AppendUint64(dst, math.Float64bits(v.Float()))
	}
	return e
}

func floatKind(name string, spellings map[string]Type, postgres PostgresType) entry {
	bytes := int(postgres.Size)
	return entry{
		name:      name,
		spellings: spellings,
		rep:       RepFloat,
		parse:     parseFloat,
		format:    func(v Value) string { return formatFloat(v.Float(), 8*bytes) },
		literal: func(v Value) string {
			if IsFinite(v.Float()) {
				return v.String()
			}
			return castLiteral(v)
		},
		compare:  compareNumbers,
		field:    storedAs(fdt.Field{Format: fdt.Float, Length: bytes}),
		postgres: postgres,
		goValue:  func(_ Type, v Value) driver.Value { return v.Float() },
	}
}

// IsFinite reports whether f is neither infinite nor NaN.
func IsFinite(f float64) bool { return math.Abs(f) <= math.MaxFloat64 }

func parseFloat(text string, _ Type) (Value, error) {
	f, err := strconv.ParseFloat(text, 64)
	switch mantissa, _, _ := strings.Cut(strings.ToLower(text), "e"); {
	case err != nil:
	case strings.ContainsAny(mantissa, "x_"):
		err = strconv.ErrSyntax
	case f == 0 && strings.ContainsAny(mantissa, "123456789"):
		err = strconv.ErrRange
	}
	return NewFloat(f), numberError(err, text, Double)
}

func formatFloat(f float64, bitSize int) string {
	switch size := math.Abs(f); {
	case math.IsInf(f, 1):
		return "Infinity"
	case math.IsInf(f, -1):
		return "-Infinity"
	case size == 0:
		return "0"
	case size < 1e-4 || size >= 1e15:
		return strconv.FormatFloat(f, 'e', -1, bitSize)
	}
	return strconv.FormatFloat(f, 'f', -1, bitSize)
}

// CompareFloats orders floats with NaN equal to itself and above all others.
func CompareFloats(a, b float64) int { return cmp.Compare(-b, -a) }

// orderedFloatBits maps floats to integers in the order of CompareFloats.
func orderedFloatBits(f float64) uint64 {
	switch {
	case math.IsNaN(f):
		return math.MaxUint64
	case f < 0:
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | 1<<63
}
