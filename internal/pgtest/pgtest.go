// Package pgtest runs a real PostgreSQL server on loopback, for tests.
package pgtest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
)

// Test is the part of testing.TB that is used here, which the benchmark has too.
type Test interface {
	Helper()
	Cleanup(func())
	Fatal(...any)
	Fatalf(string, ...any)
	Skipf(string, ...any)
}

// Server is a server with a data directory of its own.
type Server struct {
	programs, dir string
	port          int
	synced        bool
	databases     atomic.Int64
}

// Start starts a server that ends with the test. It skips the test if PostgreSQL
// is not installed, unless INVERTA_REQUIRE_TOOLS is set.
func Start(t Test) *Server { return start(t, false) }

// StartSynced is Start for a server that syncs its commits, as one in use does.
func StartSynced(t Test) *Server { return start(t, true) }

func start(t Test, synced bool) *Server {
	t.Helper()
	s := reserve(t, synced)
	s.run(t, "initdb", "--no-sync", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--locale=C", "data")
	s.Resume(t)
	return s
}

// reserve returns a server that has a directory and a port, but no data yet.
func reserve(t Test, synced bool) *Server {
	t.Helper()
	s := &Server{programs: findPrograms(), synced: synced}
	if s.programs == "" {
		Missing(t, "the PostgreSQL server (initdb)")
	}
	// The path is short because a socket's is limited, and open to the server's user.
	var err error
	if s.dir, err = os.MkdirTemp("", "pgtest"); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(s.dir) })
	s.port = FreePort(t)
	t.Cleanup(func() { s.stopIfRunning(t) })
	return s
}

func (s *Server) stopIfRunning(t Test) {
	_ = s.command(t, "pg_ctl", "stop", "--pgdata=data", "--mode=immediate").Run()
}

// Missing skips a test for want of an outside program, or fails it if
// INVERTA_REQUIRE_TOOLS is set.
func Missing(t Test, what string) {
	t.Helper()
	if os.Getenv("INVERTA_REQUIRE_TOOLS") != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("%s is not installed", what)
}

func findPrograms() string {
	if path, err := exec.LookPath("initdb"); err == nil {
		// The other programs need not have a link beside this one.
		if target, err := filepath.EvalSymlinks(path); err == nil {
			return filepath.Dir(target)
		}
	}
	installed, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // where Debian puts it
	if len(installed) == 0 {
		return ""
	}
	return filepath.Dir(slices.Max(installed))
}

// Program returns the path of one of PostgreSQL's programs, such as psql.
func (s *Server) Program(name string) string { return filepath.Join(s.programs, name) }

func (s *Server) command(t Test, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(s.Program(program), args...)
	cmd.Dir = s.dir
	if err := dropRoot(cmd); err != nil {
		t.Fatal(err)
	}
	return cmd
}

func (s *Server) run(t Test, program string, args ...string) {
	t.Helper()
	if output, err := s.command(t, program, args...).CombinedOutput(); err != nil {
		log, _ := os.ReadFile(filepath.Join(s.dir, "log"))
		t.Fatalf("%s: %v\n%s%s", program, err, output, log)
	}
}

// Crash stops the server without a checkpoint, as a failure would.
func (s *Server) Crash(t Test) {
	t.Helper()
	s.run(t, "pg_ctl", "stop", "--pgdata=data", "--mode=immediate")
}

// Resume starts the server after a Crash. Its writes reach the operating system,
// which is all that a crash of the server alone needs.
func (s *Server) Resume(t Test) {
	t.Helper()
	settings := fmt.Sprintf("-p %d -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=%t -c max_connections=200", s.port, s.synced)
	s.run(t, "pg_ctl", "start", "--pgdata=data", "--wait", "--log=log", "--options="+settings)
}

func (s *Server) url(database string) string {
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%d/%s?sslmode=disable", s.port, database)
}

// Database creates an empty database and returns its URL, which has a query
// part to add to.
func (s *Server) Database(t Test) string {
	t.Helper()
	name := fmt.Sprintf("test%d", s.databases.Add(1))
	Exec(t, s.url("postgres"), "CREATE DATABASE "+name)
	return s.url(name)
}

// Exec runs statements in a database.
func Exec(t Test, url, statements string) {
	t.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(ctx) }()
	if _, err := conn.Exec(ctx, statements); err != nil {
		t.Fatal(err)
	}
}
