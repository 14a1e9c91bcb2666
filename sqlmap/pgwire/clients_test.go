package pgwire_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/pgwire"
)

// These tests run real clients. Each gets a server of its own, and logs in with a password.

type client struct {
	*testing.T
	*served
}

func newClient(t *testing.T, programs ...string) client {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			pgtest.Missing(t, program)
		}
	}
	return client{t, serve(t, pgwire.Options{})}
}

func (c client) output(input, program string, args ...string) string {
	c.Helper()
	cmd := exec.CommandContext(c.Context(), program, args...)
	cmd.Env = append(os.Environ(), "PGHOST=127.0.0.1", fmt.Sprint("PGPORT=", c.address.Port), "PGUSER=dba", "PGPASSWORD="+password, "PGDATABASE=inverta", "LC_ALL=C.UTF-8")
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	if err != nil {
		c.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

func (c client) expect(output string, parts ...string) {
	c.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			c.Errorf("%q is missing in:\n%s", part, output)
		}
	}
}

// firstFile returns a file that matches one of some patterns.
func (c client) firstFile(what string, patterns ...string) string {
	for _, pattern := range patterns {
		if found, _ := filepath.Glob(pattern); len(found) > 0 {
			return found[0]
		}
	}
	pgtest.Missing(c.T, what)
	return ""
}

func TestPsql(t *testing.T) {
	c := newClient(t, "psql")
	path := filepath.Join(t.TempDir(), "yachts.csv")
	c.expect(c.output(`
		\dt
		\d staff_income
		\di
		\dn
		\df
		\du
		\l
		\copy (SELECT yacht_id + 10, yacht_name, bunks FROM yacht) TO '`+path+`' CSV HEADER
		\copy yacht (yacht_id, yacht_name, bunks) FROM '`+path+`' CSV HEADER
		SELECT COUNT(*), SUM(bunks) FROM yacht;`, "psql", "-XA", "-v", "ON_ERROR_STOP=1"),
		"dba|staff_bonus|table|dba", "salary|numeric(9,2)||", `"staff_income_pkey" PRIMARY KEY, btree (isn, income_seqno)`,
		"FOREIGN KEY (isn) REFERENCES staff(isn)", "dba|staff_city_idx|index|dba|staff", "\ndba|dba\n", "COPY 3", "\n6|36\n")
}

func TestPsycopg2(t *testing.T) {
	c := newClient(t)
	c.firstFile("psycopg2", "/usr/lib/python3/dist-packages/psycopg2")
	c.expect(c.output("", "/usr/bin/python3", "testdata/client.py"),
		`(7, "O'Dair \\ ü", datetime.date(1999, 12, 31), None)`, "(Decimal('4280.50'), True, b'\\x01\\xff')", "UniqueViolation 23505", "after rollback 4", "named cursor 1000", "copied 10,Petrel")
}

func TestJDBC(t *testing.T) {
	c := newClient(t, "java")
	jar := c.firstFile("the PostgreSQL JDBC driver", "/usr/share/java/postgresql.jar")
	c.expect(c.output("", "java", "-cp", jar, "testdata/Client.java"),
		"table dba staff_bonus TABLE", "column salary numeric 9 2 YES", "column isn int4 10 0 NO", "primary key bonus_seqno 3",
		"imported key staff_income income_seqno income_seqno 2", "index staff_staff_id_key staff_id", "batch [1, 1]", "generated 9", "price 1740.50 2024-06-01", "fetched 1000", "state 23505")
}

func TestODBC(t *testing.T) {
	c := newClient(t, "isql")
	driver := c.firstFile("psqlODBC", "/usr/lib/*/odbc/psqlodbcw.so", "/usr/lib64/psqlodbcw.so")
	source := fmt.Sprintf("Driver=%s;Servername=127.0.0.1;Port=%d;Database=inverta;UID=dba;PWD=%s", driver, c.address.Port, password)
	c.expect(c.output("help\nhelp staff_income\nUPDATE yacht SET bunks = 9 WHERE yacht_id = 10\nSELECT yacht_name, yacht_length, bunks FROM yacht\n", "isql", "-b", "-v", "-d|", "-k", source),
		"|dba|staff_bonus|TABLE", "|staff_income|salary|2|numeric|9|", "Petrel|11.40|9")
}

func TestEmbeddedSQL(t *testing.T) {
	c := newClient(t, "ecpg", "cc")
	include := filepath.Dir(c.firstFile("the headers of ecpg", "/usr/include/postgresql/ecpglib.h", "/usr/include/ecpglib.h"))
	program := filepath.Join(t.TempDir(), "client")
	c.output("", "ecpg", "-o", program+".c", "testdata/client.pgc")
	c.output("", "cc", "-I", include, "-o", program, program+".c", "-lecpg")
	c.expect(c.output("", program), "Aldermouth 1 Harbour Tower", "Aalbers has no birth date", "updated 1", "no row: 100", "error 23505")
}

func TestPgbench(t *testing.T) {
	c := newClient(t, "pgbench")
	c.output("", "pgbench", "-i")
	for _, mode := range []string{"simple", "prepared"} {
		c.expect(c.output("", "pgbench", "-n", "-c", "16", "-j", "2", "-t", "50", "-M", mode), "processed: 800/800")
	}
	conn := c.connect(t, "dba")
	expectValue(t, conn, 1600, "SELECT COUNT(*) FROM pgbench_history")
	expectValue(t, conn, 1, `SELECT COUNT(*) FROM (SELECT SUM(abalance) FROM pgbench_accounts UNION SELECT SUM(tbalance) FROM pgbench_tellers
		UNION SELECT SUM(bbalance) FROM pgbench_branches UNION SELECT SUM(delta) FROM pgbench_history) sums`)
}
