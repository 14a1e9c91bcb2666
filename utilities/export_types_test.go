package utilities

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/format"
)

// selected runs statements in mode POSTGRES, and returns the rows of the last.
func (b bench) selected(statements ...string) (rows string) {
	b.Helper()
	db, err := sqlmap.NewSession(b.store, sqlmap.Options{Mode: "POSTGRES", Settings: map[string]string{"schema": "dba"}})
	if err != nil {
		b.Fatal(err)
	}
	defer db.Close()
	for _, statement := range statements {
		result, err := db.Run(b.Context(), statement)
		if err != nil {
			b.Fatal(err)
		}
		for rows = ""; result.Next(); rows += "\n" {
			for i := range result.Columns() {
				rows += fmt.Sprintln(result.Text(i))
			}
		}
		if result.Err() != nil {
			b.Fatal(result.Err())
		}
	}
	return rows
}

func TestEveryTypeLeavesAndComesBack(t *testing.T) {
	const (
		all  = "SELECT * FROM t ORDER BY id"
		uuid = "000ebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
		wide = "-123456789012345678901234567890123456.78"
	)
	b := bench{t, (*adabas.Store)(nucleustest.Open(t))}
	want := b.selected("CREATE TABLESPACE FOR TABLE t (FILE = 1)",
		"CREATE TABLE t (id int, b bytea, u uuid, z timestamptz, tz timetz, i interval, n numeric(38,2), f float8, s text)",
		`INSERT INTO t VALUES (1, '\x00ff20', '`+uuid+`', '1970-01-01 02:00:01+02', '12:00+05:30', '1 mon -2 days 3:00', `+wide+`, 'NaN', 'a '),
		(2, '', '00000000-0000-0000-0000-000000000000', '0001-01-01 00:00Z', '00:00+00', '0', 0, '-Infinity', ''),
		(3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL), (4, '\x1234', NULL, NULL, NULL, '36:00', NULL, NULL, NULL)`, all)
	checkSame := func(how, outcome string) {
		t.Helper()
		if got := b.selected(all); got != want {
			t.Errorf("%s: %s\ngot %q\nwant %q", how, outcome, got, want)
		}
	}

	b.checkExports(exportCase{ToPostgres, untreated, "load.sql", "", `"b" bytea|"u" uuid|"z" timestamptz|"tz" timetz|"i" interval|"n" numeric(38,2)|` +
		"1\t\\\\x00FF20\t" + uuid + "\t1970-01-01 00:00:01+00\t12:00:00+05:30\t1 mon -2 days +03:00:00\t" + wide + "\tNaN\ta \n2\t\\\\x\t"})
	_, data := b.export(ToParquet, untreated, "t/part-00000.parquet")
	rows := make([]parquet.Row, 1)
	if n, err := parquet.NewGenericReader[any](strings.NewReader(data)).ReadRows(rows); n != 1 {
		t.Fatal(err)
	}
	got := fmt.Sprintf("%x %x %d", rows[0][1].ByteArray(), rows[0][2].ByteArray(), rows[0][3].Int64())
	checkSays(t, got, "00ff20 "+strings.ReplaceAll(uuid, "-", "")+" 1000000")

	_, exported := b.export(ToCSV, untreated, "t.csv")
	for _, f := range []format.Name{format.CSV, format.JSONL} {
		unloaded := b.unload(format.Options{Format: f})
		b.selected("DELETE FROM t")
		checkSame("unload", b.load(unloaded, LoadOptions{Options: format.Options{Format: f}}))
	}
	var backup bytes.Buffer
	if _, err := Backup(b.Context(), b.store, &backup); err != nil {
		t.Fatal(err)
	}
	b.selected("DELETE FROM t")
	_, err := Restore(b.Context(), b.store, Input{Reader: &backup}, true)
	checkSame("backup", fmt.Sprint(err))
	b.selected("DELETE FROM t")
	checkSame("export", b.loadTable(exported, LoadOptions{}))
}

func TestArraysAndFreeDecimalsLeaveAndComeBack(t *testing.T) {
	const all = "SELECT * FROM t ORDER BY id"
	b := bench{t, (*adabas.Store)(nucleustest.Open(t))}
	want := b.selected("CREATE TABLESPACE FOR TABLE t (FILE = 1)", "CREATE TABLE t (id int, v varchar(3)[], j jsonb, n numeric)",
		`INSERT INTO t VALUES (1, '{abc,"",NULL}', '{"a": [1]}', 1.50), (2, '{}', 'null', -0.001), (3, NULL, NULL, 1.250)`, all)
	b.checkExports(exportCase{ToPostgres, untreated, "load.sql", "", `"v" text|"n" numeric`})

	_, exported := b.export(ToCSV, untreated, "t.csv")
	b.selected("DELETE FROM t")
	outcome := b.loadTable(exported, LoadOptions{})
	if got := b.selected(all); got != want {
		t.Errorf("%s\ngot %q\nwant %q", outcome, got, want)
	}
}
