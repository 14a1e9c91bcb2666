package types

import (
	"maps"
	"slices"
)

// typesByName gives each type as it is without arguments.
var typesByName = map[string]Type{
	"boolean": BooleanType, "bool": BooleanType,
	"smallint": SmallIntType, "int2": SmallIntType,
	"integer": IntegerType, "int": IntegerType, "int4": IntegerType,
	"bigint": BigIntType, "int8": BigIntType,
	"decimal": FreeDecimalType, "dec": FreeDecimalType, "numeric": {Kind: Numeric},
	"real": RealType, "float4": RealType,
	"double": DoubleType, "float": DoubleType, "float8": DoubleType,
	"character": CharType(1), "char": CharType(1), "nchar": CharType(1),
	"varchar": VarCharType(0), "nvarchar": VarCharType(0), "text": TextType,
	"binary": BinaryType(MaxBinaryBits), "bin": BinaryType(MaxBinaryBits), "bytea": BinaryType(0),
	"date": DateType, "time": TimeType, "timestamp": TimestampType,
	"interval":     IntervalType,
	"natural date": NaturalDateType, "natural time": NaturalTimeType, "elapsed time": ElapsedTimeType,
}

// Named returns the type that a name in lower case stands for when it has no
// arguments, or the unknown type.
func Named(name string) Type { return typesByName[name] }

// Names returns the names of all types, in order.
func Names() []string { return slices.Sorted(maps.Keys(typesByName)) }

// MaxFraction is the number of digits that a time has after the point.
const MaxFraction = 6

// TakesFraction reports whether a number after the name of t counts the digits
// of its fractions of a second.
func (t Type) TakesFraction() bool { return t == TimeType || t == TimestampType }

// WithFraction returns t with so many digits after the point of its seconds.
func (t Type) WithFraction(digits int) Type {
	t.Coarse = uint8(MaxFraction - digits)
	return t
}

// WithZone returns t WITH TIME ZONE, or the unknown type if there is no such type.
func (t Type) WithZone() Type { return UnknownType }
