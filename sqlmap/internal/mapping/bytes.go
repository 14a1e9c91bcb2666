package mapping

import (
	"encoding/hex"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// hexForm stores a BYTEA as text, with two hexadecimal digits in lower case for each
// byte. No field would do for the bytes themselves: format B drops leading zeros, and
// the keys of format A take a trailing X'20' for padding.
type hexForm struct{ *column }

func (f hexForm) decode(v fdt.Value) (types.Value, error) {
	digits := types.TrimBlanks(string(v))
	bytes, err := hex.DecodeString(digits)
	if err != nil || strings.ContainsAny(digits, "ABCDEF") {
		return types.Null, f.notOurs(digits)
	}
	return types.NewBytea(string(bytes)), nil
}

func (hexForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	return hex.AppendEncode(dst, []byte(v.Text())), nil, nil
}

func (hexForm) floor(v types.Value) (fdt.Value, place) {
	return hex.AppendEncode(nil, []byte(v.Text())), at
}

// inetForm stores the bytes of an INET as those of a BYTEA, and its least value as the empty one.
type inetForm struct{ hexForm }

func (f inetForm) decode(v fdt.Value) (types.Value, error) {
	bytes, err := f.hexForm.decode(v)
	if err != nil {
		return types.Null, err
	}
	address, valid := types.InetOf(bytes.Text())
	if !valid {
		return types.Null, f.notOurs(string(v))
	}
	return address, nil
}

func (f inetForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	stored, _ := f.floor(v)
	return append(dst, stored...), nil, nil
}

func (f inetForm) floor(v types.Value) (fdt.Value, place) {
	if least, _ := types.InetOf(""); v.Text() == least.Text() {
		return nil, at
	}
	return f.hexForm.floor(v)
}

// uuidForm stores a UUID as the number that its bytes are.
type uuidForm struct{}

func (uuidForm) decode(v fdt.Value) (types.Value, error) {
	var bytes [types.UUIDSize]byte
	copy(bytes[len(bytes)-len(v):], v)
	return types.NewUUID(bytes), nil
}

func (uuidForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	return append(dst, strings.TrimLeft(v.Text(), "\x00")...), nil, nil
}

func (f uuidForm) floor(v types.Value) (fdt.Value, place) {
	return fdt.Value(strings.TrimLeft(v.Text(), "\x00")), at
}
