package types

import (
	"cmp"
	"database/sql/driver"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

func booleanEntry() entry {
	return entry{
		name:      "BOOLEAN",
		spellings: map[string]Type{"boolean": BooleanType, "bool": BooleanType},
		rep:       RepInt,
		parse:     parseBool,
		format:    func(v Value) string { return strconv.FormatBool(v.Bool()) },
		literal:   func(v Value) string { return strings.ToUpper(v.String()) },
		compare:   func(a, b Value) int { return cmp.Compare(a.n, b.n) },
		field:     storedAs(fdt.Field{Format: fdt.Binary, Length: 1, Natural: fdt.NaturalLogical}),
		shows: func(_ Type, f *fdt.Field) bool {
			return f.Natural == fdt.NaturalLogical || f.Length == 1 && (f.Format.IsSigned() || f.Format == fdt.Binary)
		},
		postgres:   PostgresType{16, "bool", "boolean", 1, "B"},
		wireText:   func(dst []byte, _ Type, v Value) []byte { return append(dst, "ft"[v.n]) },
		wireBinary: func(dst []byte, _ Type, v Value) []byte { return append(dst, byte(v.n)) },
		goValue:    func(_ Type, v Value) driver.Value { return v.Bool() },
	}
}

func parseBool(text string, _ Type) (Value, error) {
	switch strings.ToLower(text) {
	case "t", "true", "y", "yes", "on", "1":
		return NewBool(true), nil
	case "f", "false", "n", "no", "off", "0":
		return NewBool(false), nil
	}
	return Null, invalidText(text, Boolean).WithHint("write true or false")
}
