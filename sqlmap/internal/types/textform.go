package types

import (
	"errors"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// This file turns values of any kind into text and back.

// Format returns a value of type t as text: Value.String with the padding of t.
func (t Type) Format(v Value) string {
	if v.kind.IsText() || v.kind == Binary {
		v.s = t.Pad(v.s)
	}
	return v.String()
}

// String returns v as text that Parse reads back: numbers with all the digits
// of their scale, true or false, ISO dates and times, binary values in
// hexadecimal, intervals and arrays in PostgreSQL's style. NULL is "NULL".
func (v Value) String() string { return entries[v.kind].format(v) }

// SQL returns v as an SQL constant.
func (v Value) SQL() string {
	if literal := entries[v.kind].literal; literal != nil {
		return literal(v)
	}
	return castLiteral(v)
}

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func castLiteral(v Value) string {
	return "CAST(" + quote(v.String()) + " AS " + v.Type().String() + ")"
}

// namedLiteral writes the constant of a kind whose name stands before a string.
func namedLiteral(v Value) string { return v.kind.String() + " " + quote(v.String()) }

// maxParsedText bounds the text of a value that has a bounded size.
const maxParsedText = 4 * MaxPrecision

// Parse reads text as a value of t's kind, ignoring blanks around anything but
// a text or a BYTEA. It reads what Value.String writes, and the usual other spellings.
// It does not fit the value to the range, length or scale of t.
func Parse(text string, t Type) (Value, error) {
	if t.Kind.IsText() || t.Kind == Unknown {
		return NewText(text), nil
	}
	if t.Kind != Bytea && t.Kind != JSON {
		text = strings.TrimSpace(text)
	}
	if len(text) > maxParsedText && !t.Kind.IsComposite() && t.Rep() != RepString {
		return Null, invalidText(text, t.Kind)
	}
	return entries[t.Kind].parse(text, t)
}

// ParseNumber reads a numeric literal: a float if it has an exponent, an
// integer if it has no point and fits a BIGINT, and otherwise a decimal.
func ParseNumber(literal string) (Value, error) {
	if strings.ContainsAny(literal, "eE") {
		return Parse(literal, DoubleType)
	}
	if n, err := strconv.ParseInt(literal, 10, 64); err == nil {
		return NewInt(n), nil
	}
	return Parse(literal, FreeDecimalType)
}

// Excerpt returns the start of a text, quoted, for a message.
func Excerpt(text string) string {
	const limit = 60
	if len(text) > limit {
		return strconv.Quote(strings.ToValidUTF8(text[:limit], "") + "...")
	}
	return strconv.Quote(text)
}

func invalidText(text string, kind Kind) *sqlerr.Error {
	state := sqlerr.InvalidTextRepresentation
	if kind.IsDateTime() || kind == Interval || kind == TimeTZ {
		state = sqlerr.InvalidDatetimeFormat
	}
	return sqlerr.New(state, "%s is not a valid %s", Excerpt(text), kind)
}

func numberError(err error, text string, kind Kind) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, strconv.ErrRange):
		return sqlerr.New(sqlerr.NumericOutOfRange, "%s is out of range for %s", Excerpt(text), kind)
	}
	return invalidText(text, kind)
}
