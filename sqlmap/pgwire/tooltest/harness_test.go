package tooltest

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/pgwire"
	"github.com/invertadb/inverta/utilities"
)

// server is a database on a loopback port that lasts as long as its test.
type server struct {
	host, port, user, password, database string
	// hasSamples tells that the sample files are loaded, as tables of the schema dba.
	hasSamples bool
}

// startInverta serves a new store with the sample files. Its sessions start in a
// mode, or in the default one for "".
func startInverta(t *testing.T, mode string) *server {
	t.Helper()
	skipIfShort(t)
	const password = "Tide-7"
	store := (*adabas.Store)(nucleustest.Open(t))
	check(t, utilities.LoadSamples(t.Context(), store, 0))
	session, err := sqlmap.NewSession(store, sqlmap.Options{})
	check(t, err)
	defer session.Close()
	_, err = session.Exec(t.Context(), "ALTER USER dba SET PASSWORD '"+password+"'")
	check(t, err)

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- pgwire.NewServer(store, pgwire.Options{Mode: mode}).Serve(ctx, listener) }()
	t.Cleanup(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Errorf("the server ended with %v", err)
		}
	})
	host, port, err := net.SplitHostPort(listener.Addr().String())
	check(t, err)
	return &server{host: host, port: port, user: "dba", password: password, database: "inverta", hasSamples: true}
}

// startPostgreSQL starts a real PostgreSQL with an empty database.
func startPostgreSQL(t *testing.T) *server {
	t.Helper()
	skipIfShort(t)
	address, err := url.Parse(pgtest.Start(t).Database(t))
	check(t, err)
	return &server{host: address.Hostname(), port: address.Port(), user: address.User.Username(), password: "unused", database: address.Path[1:]}
}

// onBoth runs a test on Inverta in mode POSTGRES, and on PostgreSQL.
func onBoth(t *testing.T, test func(*testing.T, *server)) {
	t.Run("Inverta", func(t *testing.T) { test(t, startInverta(t, "POSTGRES")) })
	t.Run("PostgreSQL", func(t *testing.T) { test(t, startPostgreSQL(t)) })
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
}

func (s *server) url() string {
	return fmt.Sprintf("postgres://%s:%s@%s/%s?sslmode=disable", s.user, s.password, net.JoinHostPort(s.host, s.port), s.database)
}

// run runs a program with some input, and returns all that it prints. The program
// finds the server in the variables of libpq, and in DATABASE_URL.
func (s *server) run(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), "PGHOST="+s.host, "PGPORT="+s.port, "PGUSER="+s.user, "PGPASSWORD="+s.password,
		"PGDATABASE="+s.database, "DATABASE_URL="+s.url(), "LC_ALL=C.UTF-8")
	cmd.Stdin = strings.NewReader(input)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
	return string(output)
}

// query runs statements on a new connection, and returns the rows of them all: a
// line for each, with "|" between its values.
func (s *server) query(t *testing.T, statements string) string {
	t.Helper()
	conn, err := pgconn.Connect(t.Context(), s.url())
	check(t, err)
	defer func() { _ = conn.Close(context.Background()) }()
	results, err := conn.Exec(t.Context(), statements).ReadAll()
	if err != nil {
		t.Fatalf("%s: %v", statements, err)
	}
	var lines []string
	for _, result := range results {
		for _, row := range result.Rows {
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = string(cell)
			}
			lines = append(lines, strings.Join(cells, "|"))
		}
	}
	return strings.Join(lines, "\n")
}

// needProgram returns the path of a program, and skips the test if it is missing.
func needProgram(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		pgtest.Missing(t, name)
	}
	return path
}

// needFile returns a file that matches one of some patterns, and skips the test if none does.
func needFile(t *testing.T, what string, patterns ...string) string {
	t.Helper()
	for _, pattern := range patterns {
		if found, _ := filepath.Glob(pattern); len(found) > 0 {
			return found[0]
		}
	}
	pgtest.Missing(t, what)
	return ""
}

func expectParts(t *testing.T, output string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			t.Errorf("%q is missing in:\n%s", part, output)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
