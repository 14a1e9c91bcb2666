package types

import (
	"encoding/hex"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/lazy"
)

// UUIDSize is the number of bytes in a UUID.
const UUIDSize = 16

func uuidEntry() entry {
	return entry{
		name:       "UUID",
		spellings:  map[string]Type{"uuid": UUIDType},
		rep:        RepString,
		parse:      parseUUID,
		format:     formatUUID,
		compare:    func(a, b Value) int { return strings.Compare(a.s, b.s) },
		key:        func(dst []byte, _ Type, v Value) []byte { return append(append(dst, keyZero), v.s...) },
		field:      storedAs(fdt.Field{Format: fdt.Binary, Length: UUIDSize}),
		postgres:   PostgresType{2950, "uuid", "uuid", UUIDSize, "U"},
		wireBinary: appendBytes,
	}
}

// UUIDType is UUID.
var UUIDType = Type{Kind: UUID}

// NewUUID returns a UUID. Value.Text gives its bytes back.
func NewUUID(bytes [UUIDSize]byte) Value { return Value{kind: UUID, s: string(bytes[:])} }

func formatUUID(v Value) string {
	digits := hex.EncodeToString([]byte(v.s))
	return digits[:8] + "-" + digits[8:12] + "-" + digits[12:16] + "-" + digits[16:20] + "-" + digits[20:]
}

// uuidPattern allows a hyphen after any four digits.
var uuidPattern = lazy.Regexp(`^(?:[[:xdigit:]]{4}-?){7}[[:xdigit:]]{4}$`)

func parseUUID(text string, _ Type) (Value, error) {
	digits := text
	if strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}") {
		digits = text[1 : len(text)-1]
	}
	if !uuidPattern().MatchString(digits) {
		return Null, invalidText(text, UUID).WithHint("write 32 hexadecimal digits, grouped as 8-4-4-4-12")
	}
	bytes, _ := hex.DecodeString(strings.ReplaceAll(digits, "-", "")) // the pattern leaves only digits
	return NewUUID([UUIDSize]byte(bytes)), nil
}
