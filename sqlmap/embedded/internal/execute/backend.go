package execute

import (
	"encoding/hex"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// A backend is an SQL session, in this process or on a server. Both kinds take
// and give values as the server's protocol does, so that a program cannot tell them apart.
type backend interface {
	// run runs a statement to its end, and keeps at most so many of its rows.
	run(s statement, keep int) (reply, error)
	// declareOpens reports whether DECLARE also opens the cursor of a query, in any mode.
	declareOpens() bool
	// end rolls back what is not committed.
	end() error
}

// statement is SQL with a value for each question mark.
type statement struct {
	text string
	args []hostvar.Value
}

// reply is what a statement did.
type reply struct {
	rows      [][]hostvar.Value
	count     int64 // of the rows changed or found
	counted   bool  // the statement is about rows, so that none means "no data"
	exhausted bool  // a BULK has had the last row
	warnings  []*sqlerr.Error
}

// parameterOID returns the type that a value is declared to have. Text is left
// open, so that it can also stand for a date.
func parameterOID(v hostvar.Value) uint32 {
	switch v.Class {
	case hostvar.Whole:
		return pgtype.Int4OID
	case hostvar.Long:
		return pgtype.Int8OID
	case hostvar.Decimal:
		return pgtype.NumericOID
	case hostvar.Real:
		return pgtype.Float4OID
	case hostvar.Double:
		return pgtype.Float8OID
	case hostvar.Binary:
		return pgtype.ByteaOID
	case hostvar.Truth:
		return pgtype.BoolOID
	default:
		return 0
	}
}

var classes = map[uint32]hostvar.Class{
	pgtype.BPCharOID: hostvar.Char, pgtype.Int2OID: hostvar.Whole, pgtype.Int4OID: hostvar.Whole, pgtype.Int8OID: hostvar.Long,
	pgtype.NumericOID: hostvar.Decimal, pgtype.Float4OID: hostvar.Real, pgtype.Float8OID: hostvar.Double,
}

// valueOf reads a value that is not NULL from the protocol's text.
func valueOf(oid uint32, text []byte) (hostvar.Value, error) {
	switch class, known := classes[oid]; {
	case oid == pgtype.ByteaOID:
		data, err := hex.DecodeString(strings.TrimPrefix(string(text), `\x`))
		return hostvar.Value{Class: hostvar.Binary, Text: string(data)}, err
	case oid == pgtype.BoolOID && string(text) == "t":
		return hostvar.Value{Class: hostvar.Truth, Text: "1"}, nil
	case oid == pgtype.BoolOID:
		return hostvar.Value{Class: hostvar.Truth, Text: "0"}, nil
	case known:
		return hostvar.Value{Class: class, Text: string(text)}, nil
	}
	return hostvar.Value{Class: hostvar.Text, Text: string(text)}, nil
}
