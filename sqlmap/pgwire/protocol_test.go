package pgwire_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/pgwire"
)

func TestValuesInEveryQueryMode(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	run(t, conn, `CREATE TABLE t (a SMALLINT, b INTEGER, c BIGINT, d DECIMAL(27,4), e REAL, f DOUBLE PRECISION,
		g VARCHAR(20), h BOOLEAN, i DATE, j TIMESTAMP, k BINARY(16), l TIME, m TEXT)`)
	type row struct {
		A    int16
		B    int32
		C    int64
		D    string
		E    float32
		F    float64
		G    string
		H    bool
		I, J time.Time
		K    []byte
		L    pgtype.Time
		M    *string
	}
	want := row{
		-7, 1 << 30, -1 << 60, "-12345678901234567890123.4500", 1.5, 1e-300, "it's \\ größer", true, time.Date(1962, 12, 4, 0, 0, 0, 0, time.UTC),
		time.Date(2001, 2, 3, 4, 5, 6, 7000, time.UTC), []byte{1, 0xFF}, pgtype.Time{Microseconds: 3723e6, Valid: true}, nil,
	}
	for _, mode := range []pgx.QueryExecMode{pgx.QueryExecModeCacheStatement, pgx.QueryExecModeDescribeExec, pgx.QueryExecModeExec, pgx.QueryExecModeSimpleProtocol} {
		run(t, conn, "DELETE FROM t")
		run(t, conn, "INSERT INTO t VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)", mode,
			want.A, want.B, want.C, want.D, want.E, want.F, want.G, want.H, want.I, want.J, want.K, want.L, want.M)
		rows, _ := conn.Query(t.Context(), "SELECT * FROM t WHERE a = $1 AND i = $2", mode, want.A, want.I)
		got, err := pgx.CollectExactlyOneRow(rows, pgx.RowToStructByPos[row])
		check(t, err)
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%v:\n got %v\nwant %v", mode, got, want)
		}
	}
}

func TestLongTimeAndSpecialNull(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	run(t, conn, "CREATE TABLE t (took ELAPSED TIME)")
	run(t, conn, "INSERT INTO t VALUES ($1)", 100*time.Hour)
	var took time.Duration
	check(t, conn.QueryRow(t.Context(), "SELECT took FROM t WHERE took = $1", 100*time.Hour).Scan(&took))
	run(t, conn, "SET SQLMODE ADABAS_D")
	var quotient pgtype.Numeric
	check(t, conn.QueryRow(t.Context(), "SELECT 1 / 0 FROM t").Scan(&quotient))
	if took != 100*time.Hour || !quotient.NaN {
		t.Errorf("got %v and %v", took, quotient)
	}
}

func TestTransactionStatus(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	for _, step := range []struct {
		statement, state string
		status           byte
	}{
		{"BEGIN", "", 'T'}, {"SAVEPOINT s", "", 'T'}, {"SELECT 1 / 0", "22012", 'E'}, {"SELECT 1", "25P02", 'E'},
		{"ROLLBACK TO s", "", 'T'}, {"COMMIT", "", 'I'}, {"", "", 'I'},
		{"DELETE FROM contract; SELECT nothing", "42703", 'I'},
	} {
		if err := failure(conn.Exec(t.Context(), step.statement)); step.state == "" {
			check(t, err)
		} else {
			expectState(t, step.state, err)
		}
		if got := conn.PgConn().TxStatus(); got != step.status {
			t.Errorf("after %q the status is %c, want %c", step.statement, got, step.status)
		}
	}
	expectValue(t, conn, 3, "SELECT COUNT(*) FROM contract")

	batch := &pgx.Batch{}
	batch.Queue("DELETE FROM contract WHERE contract_id = $1", 1000)
	batch.Queue("INSERT INTO person (person_id, surname) VALUES ($1, 'Twice')", 1)
	expectState(t, "23505", conn.SendBatch(t.Context(), batch).Close())
	expectValue(t, conn, 3, "SELECT COUNT(*) FROM contract")
}

func TestQueryThatChangesItsMode(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	const inAdabasD = "DELETE contract WHERE contract_id = 1000"
	expectState(t, "42601", failure(conn.Exec(t.Context(), "BEGIN; DELETE FROM contract; COMMIT; "+inAdabasD)))
	run(t, conn, "SET SQLMODE ADABAS_D; "+inAdabasD+"; COMMIT; SET SQLMODE INVERTA")
	expectValue(t, conn, 2, "SELECT COUNT(*) FROM contract")
}

func TestFailedBindDropsTheUnnamedPortal(t *testing.T) {
	dialogue{say: says(query("SET abort_on_error = off; BEGIN"), parse(addBoat), bind(""), bindValue(0, "one too many"), syncUp,
		execute("", 0), syncUp, query("COMMIT"), boats),
	}.check(t, serve(t, pgwire.Options{}).url("dba", password), "[SET] [BEGIN] /T error:08P01 /T error:34000 /T [COMMIT] /I"+noBoats)
}

func TestEncodingFromTheStart(t *testing.T) {
	url := serve(t, pgwire.Options{}).url("dba", password)
	dialogue{say: says(query("SELECT chr(8364) AS c"))}.check(t, url+"&client_encoding=WIN1252", "{c} (<80>) [SELECT 1] /I")
	expectState(t, "22023", refusal(t, url+"&client_encoding=Morse"))
}

func TestExecuteOfALongCursor(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	run(t, conn, "BEGIN; DECLARE c CURSOR FOR SELECT * FROM generate_series(1, 5000)")
	wire := conn.PgConn().Frontend()
	for _, m := range slices.Concat(execute("c", 2500), execute("c", 0), syncUp) {
		wire.Send(m)
	}
	check(t, wire.Flush())
	var got []string
	for rows := 0; !slices.Contains(got, "/T"); {
		m, err := wire.Receive()
		check(t, err)
		if word := transcribe(m); word == fmt.Sprintf("(%d)", rows+1) {
			rows++
		} else {
			got = append(got, fmt.Sprint(rows), word)
		}
	}
	if want := "2500 suspended 5000 [SELECT 2500] 5000 /T"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestErrorsAndNotices(t *testing.T) {
	config, err := pgx.ParseConfig(serve(t, pgwire.Options{}).url("dba", password))
	check(t, err)
	var notices []string
	config.OnNotice = func(_ *pgconn.PgConn, n *pgconn.Notice) { notices = append(notices, n.Severity+" "+n.Code) }
	conn, err := pgx.ConnectConfig(t.Context(), config)
	check(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	run(t, conn, "DROP TABLE IF EXISTS nothing; UPDATE contract SET price = 1.005 WHERE contract_id = 1000")
	if want := []string{"NOTICE 00000", "WARNING 01S07"}; !slices.Equal(notices, want) {
		t.Errorf("got %q, want %q", notices, want)
	}
	e, _ := errors.AsType[*pgconn.PgError](failure(conn.Exec(t.Context(), "SELECT 'ä', surnme FROM person")))
	if e == nil || e.Position != 13 || !strings.Contains(e.Hint, "surname") {
		t.Errorf("got %#v", e)
	}
}

func TestPortalWithRowLimit(t *testing.T) {
	wire := serve(t, pgwire.Options{}).connect(t, "dba").PgConn().Frontend()
	for _, m := range []pgproto3.FrontendMessage{
		&pgproto3.Parse{Query: "SELECT yacht_id FROM yacht ORDER BY 1"}, &pgproto3.Bind{DestinationPortal: "p"},
		&pgproto3.Execute{Portal: "p", MaxRows: 2}, &pgproto3.Execute{Portal: "p", MaxRows: 2}, &pgproto3.Sync{},
	} {
		wire.Send(m)
	}
	check(t, wire.Flush())
	var got []string
	for len(got) == 0 || got[len(got)-1] != "ReadyForQuery" {
		m, err := wire.Receive()
		check(t, err)
		if row, ok := m.(*pgproto3.DataRow); ok {
			got = append(got, string(row.Values[0]))
		} else {
			got = append(got, strings.TrimPrefix(fmt.Sprintf("%T", m), "*pgproto3."))
		}
	}
	if want := "ParseComplete BindComplete 10 11 PortalSuspended 12 CommandComplete ReadyForQuery"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestCopy(t *testing.T) {
	s := serve(t, pgwire.Options{})
	conn := s.connect(t, "dba")
	run(t, conn, "CREATE TABLE t (k INTEGER PRIMARY KEY, v TEXT)")
	_, err := conn.CopyFrom(t.Context(), pgx.Identifier{"t"}, []string{"k", "v"}, pgx.CopyFromRows([][]any{{1, "tab\there"}, {2, nil}, {3, "\"a\",\nb\\"}, {4, ""}}))
	check(t, err)
	for options, want := range map[string]string{
		"":                     "1\ttab\\there\n2\t\\N\n3\t\"a\",\\nb\\\\\n4\t\n",
		"(FORMAT csv, HEADER)": "k,v\n1,tab\there\n2,\n3,\"\"\"a\"\",\nb\\\"\n4,\"\"\n",
	} {
		for range 2 { // the second time after it was read back
			var out bytes.Buffer
			check(t, failure(conn.PgConn().CopyTo(t.Context(), &out, "COPY t TO STDOUT "+options)))
			if out.String() != want {
				t.Errorf("COPY %s gives %q, want %q", options, &out, want)
			}
			run(t, conn, "TRUNCATE t")
			check(t, failure(conn.PgConn().CopyFrom(t.Context(), &out, "COPY t FROM STDIN "+options)))
		}
	}
	for input, state := range map[string]string{"8\tx\nnine\tx\n": "22P02", "8\tx\n1\tx\n": "23505", "8\n": "22P04"} {
		expectState(t, state, failure(conn.PgConn().CopyFrom(t.Context(), strings.NewReader(input), "COPY t FROM STDIN")))
	}
	expectValue(t, conn, 4, "SELECT COUNT(*) FROM t")

	clerk := s.connect(t, "clerk").PgConn()
	expectState(t, "42501", failure(clerk.CopyTo(t.Context(), new(bytes.Buffer), "COPY t TO STDOUT")))
	expectState(t, "42501", failure(clerk.CopyFrom(t.Context(), strings.NewReader("9\tx\n"), "COPY t FROM STDIN")))
}
