package browse

import (
	"encoding/hex"
	"encoding/json"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap"
)

// Kind is as much of a type as showing and searching need.
type Kind string

// The kinds.
const (
	Text      Kind = "text"
	Number    Kind = "number" // exact
	Float     Kind = "float"
	Boolean   Kind = "boolean"
	Date      Kind = "date"
	Timestamp Kind = "timestamp"
	Binary    Kind = "binary" // a number
	Bytes     Kind = "bytes"
	Other     Kind = "other"
)

// KindOf returns the kind of an SQL type.
func KindOf(k sqlmap.Kind) Kind {
	switch k {
	case sqlmap.Char, sqlmap.VarChar, sqlmap.Text:
		return Text
	case sqlmap.Real, sqlmap.Double:
		return Float
	case sqlmap.Boolean:
		return Boolean
	case sqlmap.Date:
		return Date
	case sqlmap.Timestamp, sqlmap.TimestampTZ:
		return Timestamp
	case sqlmap.Binary:
		return Binary
	case sqlmap.Bytea:
		return Bytes
	}
	if k.IsNumber() {
		return Number
	}
	return Other
}

// IsNumber reports whether values of the kind are exact or floating numbers.
func (k Kind) IsNumber() bool { return k == Number || k == Float }

// Value is a value of a record or a result.
type Value struct {
	Text string // as SQL returns it
	Kind Kind
	Null bool
	// Problem says why SQL cannot read the value. Text is then what is stored.
	Problem string

	// Size is the number of bytes of a large value, and else 0. If Cut is set,
	// Text is only its start.
	Size int
	Cut  bool
	// Download is the path of a large value, and Link that of the records that it leads to.
	Download, Link string
	Hex            string // if it was asked for
}

// longestWhole is the size up to which a value is shown in full, and cutTo how
// much is shown of a longer one.
const (
	longestWhole = 4 * fdt.MaxLongAlpha
	cutTo        = 400
)

// value returns a stored value as the column shows it.
func (c *Column) value(stored fdt.Value, present bool) Value {
	v, field := Value{Kind: c.Kind}, c.source.Field
	if field.Has(fdt.LA|fdt.LB) && (len(stored) > cutTo || c.Kind == Bytes || c.Kind == Text && !utf8.Valid(stored)) {
		v.Size = len(stored)
		if c.Kind == Bytes { // which are stored as two digits each
			v.Size /= 2
		}
	}
	if v.Size > longestWhole {
		start := stored[:cutTo]
		for len(start) > cutTo-utf8.UTFMax && !utf8.RuneStart(stored[len(start)]) {
			start = start[:len(start)-1]
		}
		stored, v.Cut = start, true
	}
	if v.Cut && c.Kind != Bytes { // the start of a JSON value is none
		v.Text = string(stored)
		return v
	}
	text, notNull, err := c.source.Text(stored, present)
	if err != nil {
		v.Text, v.Kind, v.Problem = field.Text(stored), Other, "not a valid "+strings.ToLower(c.source.Kind)
		return v
	}
	v.Text, v.Null = text, !notNull
	return v
}

// IsEmpty reports whether there is nothing to show.
func (v Value) IsEmpty() bool { return v.Null || v.Text == "" }

// IsBytes reports whether the value is no text that people could read.
func (v Value) IsBytes() bool { return v.Kind == Bytes || !utf8.ValidString(v.Text) }

// Plain returns the text, with bytes that are not UTF-8 in hexadecimal after \x.
func (v Value) Plain() string {
	if utf8.ValidString(v.Text) {
		return v.Text
	}
	return `\x` + hex.EncodeToString([]byte(v.Text))
}

// Readable returns the value as people write it: 9 March 1971, or 61,250.00.
// Integers are mostly codes and years, and stay as they are.
func (v Value) Readable() string {
	switch v.Kind {
	case Number:
		if whole, fraction, isAmount := strings.Cut(v.Text, "."); isAmount {
			return GroupDigits(whole) + "." + fraction
		}
	case Date, Timestamp:
		day, clock, hasClock := strings.Cut(v.Text, " ")
		if t, err := time.Parse(time.DateOnly, day); err == nil {
			day = t.Format("2 January 2006")
		}
		if hasClock {
			return day + ", " + clock
		}
		return day
	case Boolean:
		if yes, err := strconv.ParseBool(v.Text); err == nil {
			return map[bool]string{true: "Yes", false: "No"}[yes]
		}
	}
	return v.Visible()
}

// Visible is Plain with a sign for each control character, which a browser would drop.
func (v Value) Visible() string {
	const controlPictures = 0x2400
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\r' && r != '\t' {
			return controlPictures + r
		}
		return r
	}, v.Plain())
}

// GroupDigits puts commas between the thousands of an integer.
func GroupDigits(integer string) string {
	first := len(integer) - len(strings.TrimPrefix(integer, "-"))
	for at := len(integer) - 3; at > first; at -= 3 {
		integer = integer[:at] + "," + integer[at:]
	}
	return integer
}

// AppendJSON appends the value. A number keeps all its digits.
func (v Value) AppendJSON(dst []byte) []byte {
	switch {
	case v.Null:
		return append(dst, "null"...)
	case v.Cut:
		dst = strconv.AppendInt(append(dst, `{"bytes":`...), int64(v.Size), 10)
		return append(AppendJSONString(append(dst, `,"download":`...), v.Download), '}')
	case (v.Kind.IsNumber() || v.Kind == Boolean) && json.Valid([]byte(v.Text)): // NaN is not
		return append(dst, v.Text...)
	}
	return AppendJSONString(dst, v.Plain())
}

// MarshalJSON is AppendJSON.
func (v Value) MarshalJSON() ([]byte, error) { return v.AppendJSON(nil), nil }

// AppendJSONString appends text in quotes.
func AppendJSONString(dst []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string never fails
	return append(dst, quoted...)
}
