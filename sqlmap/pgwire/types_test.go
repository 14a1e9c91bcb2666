package pgwire_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/pgwire"
)

// wireValues has values as the zone Europe/Berlin shows them, with their binary form.
var wireValues = []struct {
	column       string
	oid          uint32
	text, binary string
}{
	{"bytea", pgtype.ByteaOID, `\x0000ff2000`, "0000ff2000"},
	{"bytea", pgtype.ByteaOID, `\x`, ""},
	{"uuid", pgtype.UUIDOID, "000ebc99-9c0b-4ef8-bb6d-6bb9bd380a00", "000ebc999c0b4ef8bb6d6bb9bd380a00"},
	{"timestamptz", pgtype.TimestamptzOID, "2000-01-01 01:00:00.000001+01", "0000000000000001"},
	{"timetz", pgtype.TimetzOID, "00:00:01-01", "00000000000f424000000e10"},
	{"interval", pgtype.IntervalOID, "-1 mons +2 days 03:00:00", "0000000283baec0000000002ffffffff"},
	{"numeric(38,2)", pgtype.NumericOID, "100000000000000000000000000000000000.50", "000a00080000000203e8" + strings.Repeat("0000", 8) + "1388"},
	{"float8", pgtype.Float8OID, "-Infinity", "fff0000000000000"},
	{"varchar(3)", pgtype.VarcharOID, "a  ", "612020"},
}

// checkWireValues stores each value in every way that a client can, and reads it in both forms.
func checkWireValues(t *testing.T, url string) {
	ctx := t.Context()
	conn, err := pgconn.Connect(ctx, url+"&timezone=Europe/Berlin")
	check(t, err)
	defer func() { _ = conn.Close(ctx) }()
	for _, v := range wireValues {
		check(t, conn.Exec(ctx, "DROP TABLE IF EXISTS v; CREATE TABLE v (c "+v.column+")").Close())
		var binary []byte
		_, _ = fmt.Sscanf(v.binary, "%x", &binary)
		for format, sent := range [][]byte{[]byte(v.text), append([]byte{}, binary...)} {
			for _, declared := range [][]uint32{nil, {v.oid}} {
				check(t, conn.ExecParams(ctx, "INSERT INTO v VALUES ($1)", [][]byte{sent}, declared, []int16{int16(format)}, nil).Read().Err)
			}
		}
		for _, format := range []string{"text", "csv", "binary"} {
			var copied bytes.Buffer
			_, err = conn.CopyTo(ctx, &copied, "COPY (SELECT c FROM v LIMIT 1) TO STDOUT (FORMAT "+format+")")
			check(t, err)
			_, err = conn.CopyFrom(ctx, &copied, "COPY v FROM STDIN (FORMAT "+format+")")
			check(t, err)
		}
		result := conn.ExecParams(ctx, "SELECT c, c FROM v WHERE c = $1", [][]byte{[]byte(v.text)}, []uint32{v.oid}, nil, []int16{0, 1}).Read()
		check(t, result.Err)
		if len(result.Rows) != 7 || result.FieldDescriptions[0].DataTypeOID != v.oid {
			t.Errorf("%s %s: %d rows of %v", v.column, v.text, len(result.Rows), result.FieldDescriptions)
		}
		for i, row := range result.Rows {
			if string(row[0]) != v.text || row[1] == nil || !bytes.Equal(row[1], binary) {
				t.Errorf("%s %s: row %d is %s and %x", v.column, v.text, i, row[0], row[1])
			}
		}
	}
	infinite := [][]byte{{0x7f, 0xff, 0xff, 0xff}, {0x80, 0, 0, 0, 0, 0, 0, 0}}
	result := conn.ExecParams(ctx, "SELECT $1::date, $2::timestamptz", infinite, nil, []int16{1}, []int16{1}).Read()
	if result.Err != nil || fmt.Sprint(result.Rows[0]) != fmt.Sprint(infinite) {
		t.Errorf("infinite values come back as %x: %v", result.Rows, result.Err)
	}
}

// checkInferredTypes is for what only mode POSTGRES does.
func checkInferredTypes(t *testing.T, url string) {
	ctx := t.Context()
	conn, err := pgconn.Connect(ctx, url)
	check(t, err)
	defer func() { _ = conn.Close(ctx) }()
	check(t, conn.Exec(ctx, "CREATE TABLE w (id int, small smallint, name varchar(9))").Close())
	for statement, want := range map[string]string{
		"INSERT INTO w VALUES ($1, $2, $3)":                       "[23 21 1043]",
		"SELECT 1 FROM w WHERE id = $1 AND name = $2 LIMIT $3":    "[23 25 20]",
		"SELECT 1 FROM w WHERE id = ANY($1) AND small <> ALL($2)": "[1007 1005]",
	} {
		described, err := conn.Prepare(ctx, "", statement, nil)
		check(t, err)
		if got := fmt.Sprint(described.ParamOIDs); got != want {
			t.Errorf("%s has the parameters %s, want %s", statement, got, want)
		}
	}
	described, err := conn.Prepare(ctx, "", "SELECT min(name), max(name) FROM w", nil)
	check(t, err)
	for _, field := range described.Fields {
		if field.DataTypeOID != pgtype.TextOID {
			t.Errorf("%s has the type %d", field.Name, field.DataTypeOID)
		}
	}
	// No row reads the parameter, so only Bind can refuse it.
	err = conn.ExecParams(ctx, "SELECT $1::text FROM w", [][]byte{[]byte("a\x00b")}, nil, nil, nil).Read().Err
	if !strings.Contains(fmt.Sprint(err), "22021") {
		t.Errorf("a text with U+0000 gives %v", err)
	}
}

func TestValuesOnTheWire(t *testing.T) {
	for _, mode := range []string{"INVERTA", "POSTGRES"} {
		t.Run(mode, func(t *testing.T) {
			checkWireValues(t, serve(t, pgwire.Options{Trust: true, Mode: mode}).url("dba", ""))
		})
	}
	checkInferredTypes(t, serve(t, pgwire.Options{Trust: true, Mode: "POSTGRES"}).url("dba", ""))
}

func TestValuesOnTheWireOfPostgres(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	url := pgtest.Start(t).Database(t)
	checkWireValues(t, url)
	checkInferredTypes(t, url)
}

func TestPortalHasTheTypesThatItsArgumentsGive(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba").PgConn()
	for argument, want := range map[string]string{"1.5": "4.5", "2": "6"} {
		result := conn.ExecParams(t.Context(), "SELECT 3 * $1", [][]byte{[]byte(argument)}, nil, nil, nil).Read()
		check(t, result.Err)
		if got := string(result.Rows[0][0]); got != want {
			t.Errorf("3 * %s is %s", argument, got)
		}
	}
}
