package types

import (
	"database/sql/driver"
	"maps"
	"slices"

	"github.com/invertadb/inverta/fdt"
)

// Kind is a type without its length, precision or scale.
type Kind uint8

// The kinds. The catalog stores these numbers, so a new kind goes at the end.
// The numeric ones are in the order of their promotion.
const (
	Unknown Kind = iota // NULL, an untyped literal or a parameter not yet inferred
	Boolean
	SmallInt
	Integer
	BigInt
	Numeric // stored unpacked; otherwise the same as Decimal
	Decimal
	Real
	Double
	Char
	VarChar
	Text
	Binary
	Date
	Time
	Timestamp
	Interval
	Elapsed // a time that goes on past a day, to MaxElapsed
	TimestampTZ
	Array
	Bytea
	UUID
	TimeTZ
	Reg    // the number of an object, with its name
	TID    // the address of a row
	Record // a row as one value
	JSON
	JSONB
	Inet
	kindCount
)

// entries holds what there is to know about each kind.
var entries [kindCount]entry

// The table is filled here because its functions consult it.
func init() {
	entries = [kindCount]entry{
		Unknown:     unknownEntry(),
		Boolean:     booleanEntry(),
		SmallInt:    smallIntEntry(),
		Integer:     integerEntry(),
		BigInt:      bigIntEntry(),
		Numeric:     numericEntry(),
		Decimal:     decimalEntry(),
		Real:        realEntry(),
		Double:      doubleEntry(),
		Char:        charEntry(),
		VarChar:     varCharEntry(),
		Text:        textEntry(),
		Binary:      binaryEntry(),
		Date:        dateEntry(),
		Time:        timeEntry(),
		Timestamp:   timestampEntry(),
		Interval:    intervalEntry(),
		Elapsed:     elapsedEntry(),
		TimestampTZ: timestampTZEntry(),
		Array:       arrayEntry(),
		Bytea:       byteaEntry(),
		UUID:        uuidEntry(),
		TimeTZ:      timeTZEntry(),
		Reg:         regEntry(),
		TID:         tidEntry(),
		Record:      recordEntry(),
		JSON:        jsonEntry(),
		JSONB:       jsonbEntry(),
		Inet:        inetEntry(),
	}
	for _, e := range entries {
		maps.Copy(typesByName, e.spellings)
	}
}

// entry is the definition of a kind. Its functions never see NULL.
type entry struct {
	name string
	// spellings gives the type that each name stands for without arguments.
	spellings map[string]Type
	// widest is the kind that holds every value of this one, if that is another.
	widest Kind
	// rep says where a vector keeps the values.
	rep Rep

	// parse reads text that has no blanks around it.
	parse func(text string, t Type) (Value, error)
	// format writes what parse reads.
	format func(v Value) string
	// literal writes an SQL constant. By default that is a CAST of the text.
	literal func(v Value) string

	// compare orders a value of this kind and one that it can be compared with.
	compare func(a, b Value) int
	// key appends bytes that sort as compare does, start with neither 0x00 nor
	// 0xFF, and are no prefix of another key. A kind that sorts as Value.Int does,
	// or is held as RepFloat, needs none.
	key func(dst []byte, t Type, v Value) []byte

	// field returns the field that stores a column. Without it there are no such columns.
	field func(t Type) fdt.Field
	// shows reports whether a column can show the values of a field. By default
	// the field must have the format and length that field gives.
	shows func(t Type, f *fdt.Field) bool

	// outward is the kind that other systems get in place of this one, if any.
	outward Kind
	// postgres is the type that stands for this one in PostgreSQL.
	postgres PostgresType
	// wireText and wireBinary append PostgreSQL's two forms. By default the first
	// is Type.Format, and the second is the first.
	wireText, wireBinary func(dst []byte, t Type, v Value) []byte
	// goValue gives what database/sql gets. By default that is Type.Format.
	goValue func(t Type, v Value) driver.Value
}

var typesByName = map[string]Type{}

// Named returns the type that a name in lower case stands for when it has no
// arguments, or the unknown type.
func Named(name string) Type { return typesByName[name] }

// Names returns the names of all types, in order.
func Names() []string { return slices.Sorted(maps.Keys(typesByName)) }

func (k Kind) String() string { return entries[k].name }

// IsInteger reports whether k is SMALLINT, INTEGER or BIGINT.
func (k Kind) IsInteger() bool { return k >= SmallInt && k <= BigInt }

// IsDecimal reports whether k is DECIMAL or NUMERIC.
func (k Kind) IsDecimal() bool { return k == Decimal || k == Numeric }

// IsExact reports whether k is an integer or a decimal.
func (k Kind) IsExact() bool { return k >= SmallInt && k <= Decimal }

// IsFloat reports whether k is REAL or DOUBLE PRECISION.
func (k Kind) IsFloat() bool { return k == Real || k == Double }

// IsNumber reports whether k is exact or floating.
func (k Kind) IsNumber() bool { return k >= SmallInt && k <= Double }

// IsText reports whether k is CHAR, VARCHAR or TEXT.
func (k Kind) IsText() bool { return k >= Char && k <= Text }

// IsClock reports whether k is TIME or ELAPSED TIME.
func (k Kind) IsClock() bool { return k == Time || k == Elapsed }

// HasDate reports whether k is DATE, or TIMESTAMP with or without a zone.
func (k Kind) HasDate() bool { return k == Date || k == Timestamp || k == TimestampTZ }

// IsDateTime reports whether k has a date, or is a clock.
func (k Kind) IsDateTime() bool { return k.HasDate() || k.IsClock() }

// Listed returns the kind under which system tables and database/sql list k. The
// systems that have an ELAPSED TIME call it TIME.
func (k Kind) Listed() Kind {
	if k == Elapsed {
		return Time
	}
	return k
}
