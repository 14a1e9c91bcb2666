package pgwire_test

import (
	"encoding/hex"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/pgwire"
)

func TestArraysAndJSONMakeARoundTrip(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	run(t, conn, "CREATE TABLE t (k INTEGER PRIMARY KEY, n INTEGER[], s TEXT[], b JSONB, j JSON)")
	type row struct {
		N [][]int32
		S []*string
		B map[string]any
		J string
	}
	sent := row{[][]int32{{1, 2}, {0, -4}}, []*string{new("ä "), nil, new("")}, map[string]any{"a": []any{"x", nil}}, ` [1e2] `}
	run(t, conn, "INSERT INTO t VALUES (1, $1, $2, $3, $4)", sent.N, sent.S, sent.B, sent.J)
	_, err := conn.CopyFrom(t.Context(), pgx.Identifier{"t"}, []string{"k", "n", "s", "b", "j"}, pgx.CopyFromRows([][]any{{2, sent.N, sent.S, sent.B, sent.J}}))
	check(t, err)
	for _, format := range []int16{pgx.TextFormatCode, pgx.BinaryFormatCode} {
		rows, _ := conn.Query(t.Context(), "SELECT n, s, b, j FROM t WHERE k = ANY ($1) AND b @> $2",
			pgx.QueryResultFormats{format}, []int32{1, 2, 3}, `{"a": ["x"]}`)
		got, err := pgx.CollectRows(rows, pgx.RowToStructByPos[row])
		check(t, err)
		if !reflect.DeepEqual(got, []row{sent, sent}) {
			t.Errorf("format %d gives %v", format, got)
		}
	}
}

func TestMalformedBinaryValuesAreRefused(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba").PgConn()
	for _, c := range []struct {
		oid         uint32
		data, state string
	}{
		{pgtype.Int4ArrayOID, "00000001", "22P03"},
		{pgtype.Int4ArrayOID, "00000007 00000000 00000017", "22P03"},
		{pgtype.Int4ArrayOID, "00000000 00000000 000003ef", "22P03"},
		{pgtype.Int4ArrayOID, "00000000 00000000 00000017 00", "22P03"},
		{pgtype.Int4ArrayOID, "00000001 00000000 00000017 7fffffff 00000001 ffffffff", "22P03"},
		{pgtype.Int4ArrayOID, "00000001 00000000 00000017 00000001 00000001 00000005 00000001", "22P03"},
		{pgtype.Int4ArrayOID, "00000001 00000000 00000017 00000001 00000001 fffffffe", "22P03"},
		{pgtype.Int4ArrayOID, "00000001 00000000 00000017 00000001 00000002 ffffffff", "0A000"},
		{pgtype.JSONBOID, "0231", "22P03"},
		{pgtype.JSONBOID, "017b", "22P02"},
	} {
		data, err := hex.DecodeString(strings.ReplaceAll(c.data, " ", ""))
		check(t, err)
		err = conn.ExecParams(t.Context(), "SELECT $1", [][]byte{data}, []uint32{c.oid}, []int16{pgx.BinaryFormatCode}, nil).Read().Err
		if refusal, is := errors.AsType[*pgconn.PgError](err); !is || refusal.Code != c.state {
			t.Errorf("%s gives %v, want %s", c.data, err, c.state)
		}
	}
}

func TestArraysAndJSONAreSentAsPostgreSQLSendsThem(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	ours := serve(t, pgwire.Options{}).connect(t, "dba").PgConn()
	theirs, err := pgconn.Connect(t.Context(), pgtest.Start(t).Database(t))
	check(t, err)
	defer func() { _ = theirs.Close(t.Context()) }()
	const query = `SELECT ARRAY[[1, NULL]], '{}'::int8[], ARRAY['ä']::text[], '{ä}'::char(3)[], ARRAY[true], ARRAY[1.50], ARRAY[DATE '2024-02-29'],
		' "ä"'::json, '{"ä":1}'::jsonb, ARRAY['1'::jsonb], ROW(1, 'ä'::text, NULL::date), ARRAY[ROW(1)]`
	for _, encoding := range []string{"UTF8", "LATIN1"} {
		for _, format := range []int16{pgx.TextFormatCode, pgx.BinaryFormatCode} {
			ask := func(conn *pgconn.PgConn) *pgconn.Result {
				check(t, conn.Exec(t.Context(), "SET client_encoding = UTF8").Close())
				_, err := conn.Prepare(t.Context(), encoding+string(rune('0'+format)), query, nil)
				check(t, err)
				check(t, conn.Exec(t.Context(), "SET client_encoding = "+encoding).Close())
				result := conn.ExecPrepared(t.Context(), encoding+string(rune('0'+format)), nil, nil, []int16{format}).Read()
				check(t, result.Err)
				return result
			}
			got, want := ask(ours), ask(theirs)
			for i, cell := range want.Rows[0] {
				gotOID, wantOID := got.FieldDescriptions[i].DataTypeOID, want.FieldDescriptions[i].DataTypeOID
				if string(got.Rows[0][i]) != string(cell) || gotOID != wantOID {
					t.Errorf("%s, format %d, column %d: %q of type %d, want %q of type %d", encoding, format, i, got.Rows[0][i], gotOID, cell, wantOID)
				}
			}
		}
	}
}
