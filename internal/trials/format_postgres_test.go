package trials

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/pgtest"
)

// TestFormat1InPostgresOpens reads a dump of a database into which the release of
// format 1 has restored the backup in format1.zip. The dump never changes.
func TestFormat1InPostgresOpens(t *testing.T) {
	url := pgtest.Start(t).Database(t)
	dump := must(os.Open("testdata/format1-postgres.sql.gz"))
	defer func() { check(t, dump.Close()) }()
	pgtest.Exec(t, url, string(must(io.ReadAll(must(gzip.NewReader(dump))))))
	want := string(must(os.ReadFile(filepath.Join(unpack(t, "testdata/format1.zip"), "account"))))
	wantFormat := func(format int64) {
		t.Helper()
		if got := pgtest.Number(t, url, "SELECT format FROM inverta_store"); got != format {
			t.Errorf("the format is %d, want %d", got, format)
		}
	}

	reader := must(adabas.Open(url, adabas.ReadOnly()))
	before := digest(t, reader)
	check(t, reader.Close())
	wantFormat(1)

	writer := must(adabas.Open(url, adabas.MustExist()))
	must(runSQL(writer, "CREATE TABLE passing (k INTEGER); DROP TABLE passing"))
	check(t, writer.Close())
	wantFormat(2)

	converted := must(adabas.Open(url, adabas.MustExist()))
	defer func() { check(t, converted.Close()) }()
	if got := account(t, converted); got != want || strings.Contains(got, "SQLSTATE") || digest(t, converted) != before {
		t.Errorf("the store shows\n%s\nand showed\n%s", got, want)
	}
}

// TestReaderForgetsSegmentsOfALostHistory sets a database back in time, after
// which other records get the same generation and segment.
func TestReaderForgetsSegmentsOfALostHistory(t *testing.T) {
	url := pgtest.Start(t).Database(t)
	write := func(script string) {
		writer := must(adabas.Open(url))
		must(runSQL(writer, script))
		check(t, writer.Close())
	}
	forEachTable := func(statements string) {
		for _, table := range strings.Fields("store lanes commits values patches") {
			pgtest.Exec(t, url, strings.ReplaceAll(statements, "NAME", "inverta_"+table))
		}
	}
	write("CREATE TABLE kept (k INTEGER)")
	forEachTable("CREATE TABLE replica_NAME AS SELECT * FROM NAME")
	reader := must(adabas.Open(url, adabas.ReadOnly()))
	defer func() { check(t, reader.Close()) }()
	for _, value := range []string{"1", "2"} {
		forEachTable("DELETE FROM NAME; INSERT INTO NAME SELECT * FROM replica_NAME")
		write("CREATE TABLE t AS SELECT " + value + " AS v FROM generate_series(1, 5000)")
		writer := must(adabas.Open(url))
		for _, file := range must(writer.Files()) {
			check(t, file.Reorder(ctx))
		}
		check(t, writer.Close())
		time.Sleep(150 * time.Millisecond) // a reader looks again after 100 ms
		if got := must(runSQL(reader, "SELECT MIN(v + 0), MAX(v + 0) FROM t")); got != value+" "+value {
			t.Errorf("the reader shows %s of a table full of %s", got, value)
		}
	}
}
