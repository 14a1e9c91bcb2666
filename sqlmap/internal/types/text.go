package types

import (
	"cmp"
	"database/sql/driver"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

func charEntry() entry {
	return textKind("CHAR", map[string]Type{"character": CharType(1), "char": CharType(1), "nchar": CharType(1)},
		PostgresType{1042, "bpchar", "character", -1, "S"})
}

func varCharEntry() entry {
	return textKind("VARCHAR", map[string]Type{"varchar": VarCharType(0), "nvarchar": VarCharType(0)},
		PostgresType{1043, "varchar", "character varying", -1, "S"})
}

func textEntry() entry {
	return textKind("TEXT", map[string]Type{"text": TextType}, PostgresType{25, "text", "text", -1, "S"})
}

// unknownEntry describes NULL, and the strings that have no type yet.
func unknownEntry() entry {
	text, null := textEntry(), func(Value) string { return "NULL" }
	return entry{name: "UNKNOWN", rep: RepString, format: null, literal: null, key: text.key, postgres: text.postgres}
}

func textKind(name string, spellings map[string]Type, postgres PostgresType) entry {
	return entry{
		name:      name,
		spellings: spellings,
		widest:    Text,
		rep:       RepString,
		format:    Value.Text,
		literal:   func(v Value) string { return quote(v.s) },
		compare:   func(a, b Value) int { return CompareText(a.s, b.s) },
		key: func(dst []byte, t Type, v Value) []byte {
			if t.Collation != nil {
				return t.Collation.AppendKey(append(dst, keyZero), []byte(v.s))
			}
			return appendTextKey(dst, v.s)
		},
		field:    textField,
		shows:    textShows,
		postgres: postgres,
		goValue:  func(_ Type, v Value) driver.Value { return v.s },
	}
}

func textField(t Type) fdt.Field {
	switch {
	case t.Length == 0 || t.Length > fdt.MaxLongAlpha:
		return fdt.Field{Format: fdt.Alpha, Options: fdt.LB}
	case t.Length > fdt.Alpha.MaxLength():
		return fdt.Field{Format: fdt.Alpha, Options: fdt.LA}
	}
	return fdt.Field{Format: fdt.Alpha, Length: t.Length}
}

// textShows accepts text of the same length, unless one of the lengths is variable.
func textShows(t Type, f *fdt.Field) bool {
	if f.Length == 0 || f.Has(fdt.LA|fdt.LB) {
		return f.Format.IsText() && t.Length <= f.Capacity()
	}
	return f.Format.IsText() && (t.Length == f.Length || t.Length == 0)
}

// TrimBlanks returns s without trailing blanks.
func TrimBlanks(s string) string {
	for len(s) > 0 && s[len(s)-1] == ' ' {
		s = s[:len(s)-1]
	}
	return s
}

// CompareText orders texts by their bytes, the shorter padded with blanks.
func CompareText(a, b string) int {
	n := min(len(a), len(b))
	if c := strings.Compare(a[:n], b[:n]); c != 0 {
		return c
	}
	rest, sign := a[n:], 1
	if len(b) > n {
		rest, sign = b[n:], -1
	}
	for i := range len(rest) {
		if rest[i] != ' ' {
			return sign * cmp.Compare(rest[i], ' ')
		}
	}
	return 0
}

// appendTextKey writes s so that its end sorts like endless blanks. Every blank
// is followed by a byte that tells whether the next other character is below a
// blank, absent or above.
func appendTextKey(dst []byte, s string) []byte {
	const below, end, above = 1, 2, 3
	dst, s = append(dst, keyZero), TrimBlanks(s)
	for {
		word := strings.IndexByte(s, ' ')
		if word < 0 {
			return append(append(dst, s...), ' ', end)
		}
		dst = append(dst, s[:word]...)
		rest := strings.TrimLeft(s[word:], " ")
		next := byte(above)
		if rest[0] < ' ' {
			next = below
		}
		for range len(s) - word - len(rest) {
			dst = append(dst, ' ', next)
		}
		s = rest
	}
}
