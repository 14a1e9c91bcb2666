package types

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
)

func tidEntry() entry {
	return entry{
		name:      "TID",
		spellings: map[string]Type{"tid": TIDType},
		rep:       RepInt,
		parse:     parseTID,
		format:    func(v Value) string { return fmt.Sprintf("(%d,%d)", v.Block(), uint16(v.n)) },
		compare:   func(a, b Value) int { return cmp.Compare(a.n, b.n) },
		postgres:  PostgresType{27, "tid", "tid", 6, "U"},
		wireBinary: func(dst []byte, _ Type, v Value) []byte {
			return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint32(dst, v.Block()), uint16(v.n))
		},
	}
}

// TIDType is TID, the type of a row's address.
var TIDType = Type{Kind: TID}

// NewTID returns the address with PostgreSQL's two parts.
func NewTID(block uint32, item uint16) Value {
	return Value{kind: TID, n: int64(block)<<16 | int64(item)}
}

// Block returns the first part of a TID.
func (v Value) Block() uint32 { return uint32(v.n >> 16) }

func parseTID(text string, _ Type) (Value, error) {
	inner, opened := strings.CutPrefix(text, "(")
	inner, closed := strings.CutSuffix(inner, ")")
	first, second, _ := strings.Cut(inner, ",")
	block, blockErr := strconv.ParseUint(strings.TrimSpace(first), 10, 32)
	item, itemErr := strconv.ParseUint(strings.TrimSpace(second), 10, 16)
	if !opened || !closed || blockErr != nil || itemErr != nil {
		return Null, invalidText(text, TID).WithHint("write two numbers, as in (7,1)")
	}
	return NewTID(uint32(block), uint16(item)), nil
}
