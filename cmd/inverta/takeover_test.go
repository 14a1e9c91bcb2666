//go:build unix

package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/invertadb/inverta/internal/pgtest"
)

type server struct {
	*testing.T
	*exec.Cmd
	address string
	log     string // the path
}

func startServer(t *testing.T, location string, flags ...string) server {
	s := server{T: t, address: "127.0.0.1:" + freePort(t), log: filepath.Join(t.TempDir(), "log")}
	s.Cmd = exec.Command("inverta", append([]string{"serve", "--trust", "--db", location, "--listen", s.address}, flags...)...)
	log, err := os.Create(s.log)
	if err != nil {
		t.Fatal(err)
	}
	s.Stderr = log
	if err := errors.Join(s.Start(), log.Close()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = s.Process.Kill()
		_ = s.Wait()
		if t.Failed() {
			t.Logf("the server with the flags %q has logged:\n%s", flags, read(t, s.log))
		}
	})
	return s
}

func (s server) connect() *pgx.Conn {
	awaitPort(s.T, s.address)
	conn, err := pgx.Connect(s.Context(), "postgres://dba@"+s.address+"/inverta")
	if err != nil {
		s.Fatal(err)
	}
	s.Cleanup(func() { _ = conn.Close(context.Background()) })
	return conn
}

// eventually runs a statement on new connections until it succeeds.
func (s server) eventually(statement string) {
	s.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		conn, err := pgx.Connect(s.Context(), "postgres://dba@"+s.address+"/inverta")
		if err == nil {
			_, err = conn.Exec(s.Context(), statement)
			_ = conn.Close(s.Context())
		}
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			s.Fatalf("%s: %v", statement, err)
		}
	}
}

// TestServersOutlastFailures has a writer and a standby sit out an outage longer
// than their patience. Then the writer is deposed, and later takes over in turn.
func TestServersOutlastFailures(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	database := pgtest.Start(t)
	location := database.Database(t) + "&lease=2s&patience=1s"
	first := startServer(t, location)
	first.eventually("CREATE TABLE t (k INTEGER PRIMARY KEY)")
	second := startServer(t, location, "--standby")
	old := first.connect()
	time.Sleep(2 * time.Second) // a standby that has never reached the database gives up

	database.Crash(t)
	if _, err := old.Exec(t.Context(), "INSERT INTO t VALUES (1)"); err == nil {
		t.Error("a commit without the database")
	}
	time.Sleep(time.Second)
	database.Resume(t)
	first.eventually("INSERT INTO t VALUES (1)")

	old = first.connect()
	_ = first.Process.Signal(syscall.SIGSTOP)
	second.eventually("DELETE FROM t")
	_ = first.Process.Signal(syscall.SIGCONT)
	if tag, err := old.Exec(t.Context(), "SELECT k FROM t"); err == nil {
		t.Errorf("a deposed writer answers %v", tag)
	}
	_ = second.Process.Kill()
	first.eventually("INSERT INTO t VALUES (1)")
}

// TestTakeover lets real processes lose a store in a database: one is killed, and
// one is paused in the middle of a transaction. Then the database itself crashes.
func TestTakeover(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	database := pgtest.Start(t)
	location := database.Database(t) + "&lease=1s"
	do := func(conn *pgx.Conn, statements string) {
		t.Helper()
		if _, err := conn.Exec(t.Context(), statements); err != nil {
			t.Fatal(err)
		}
	}
	first := startServer(t, location)
	do(first.connect(), "CREATE TABLE t (k INTEGER PRIMARY KEY); INSERT INTO t VALUES (1)")
	reader := startServer(t, location, "--read-only").connect()
	if _, err := reader.Exec(t.Context(), "INSERT INTO t VALUES (99)"); err == nil {
		t.Error("a read-only server takes a change")
	}

	second := startServer(t, location, "--standby")
	_ = first.Process.Kill()
	paused := second.connect()
	do(paused, "INSERT INTO t VALUES (2)")
	do(paused, "BEGIN; INSERT INTO t VALUES (99)")
	_ = second.Process.Signal(syscall.SIGSTOP)
	third := startServer(t, location, "--standby").connect()
	do(third, "INSERT INTO t VALUES (3)")
	_ = second.Process.Signal(syscall.SIGCONT)
	if _, err := paused.Exec(t.Context(), "COMMIT"); err == nil {
		t.Error("a deposed writer has committed")
	}

	database.Crash(t)
	database.Resume(t)
	do(third, "INSERT INTO t VALUES (4)")
	for _, conn := range []*pgx.Conn{third, reader} {
		var keys string
		for deadline := time.Now().Add(time.Minute); keys != "1 2 3 4"; time.Sleep(10 * time.Millisecond) {
			if err := conn.QueryRow(t.Context(), "SELECT STRING_AGG(k::TEXT, ' ' ORDER BY k) FROM t").Scan(&keys); err != nil || time.Now().After(deadline) {
				t.Fatalf("the keys are %s, %v", keys, err)
			}
		}
	}
}
