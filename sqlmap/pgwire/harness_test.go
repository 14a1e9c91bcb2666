package pgwire_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/pgwire"
	"github.com/invertadb/inverta/utilities"
)

const password = "Tide-7"

// served is a store with the sample files, on a loopback port.
type served struct {
	*pgwire.Server
	store   *adabas.Store
	address *net.TCPAddr
	stop    func() // returns once the server has drained
}

func serve(t testing.TB, options pgwire.Options) *served {
	t.Helper()
	store := (*adabas.Store)(nucleustest.Open(t))
	check(t, utilities.LoadSamples(t.Context(), store, 0))
	session, err := sqlmap.NewSession(store, sqlmap.Options{})
	check(t, err)
	defer session.Close()
	for _, statement := range []string{"ALTER USER dba SET PASSWORD '" + password + "'", "CREATE USER clerk PASSWORD '" + password + "'", "CREATE USER guest"} {
		_, err = session.Exec(t.Context(), statement)
		check(t, err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	s := &served{Server: pgwire.NewServer(store, options), store: store, address: listener.Addr().(*net.TCPAddr)}
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- s.Serve(ctx, listener) }()
	s.stop = sync.OnceFunc(func() {
		cancel()
		if <-ended != nil {
			t.Error("the server ended with an error")
		}
	})
	t.Cleanup(s.stop)
	return s
}

func (s *served) url(user, password string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/inverta?connect_timeout=20", user, password, s.address)
}

func (s *served) connect(t testing.TB, user string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), s.url(user, password))
	check(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return conn
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t testing.TB, conn *pgx.Conn, statement string, args ...any) {
	t.Helper()
	_, err := conn.Exec(t.Context(), statement, args...)
	check(t, err)
}

func expectValue[T comparable](t testing.TB, conn *pgx.Conn, want T, query string, args ...any) {
	t.Helper()
	var got T
	check(t, conn.QueryRow(t.Context(), query, args...).Scan(&got))
	if got != want {
		t.Errorf("%s gives %v, want %v", query, got, want)
	}
}

func expectState(t testing.TB, state string, err error) {
	t.Helper()
	if e, ok := errors.AsType[*pgconn.PgError](err); !ok || e.Code != state {
		t.Errorf("got %v, want SQLSTATE %s", err, state)
	}
}

func failure(_ pgconn.CommandTag, err error) error { return err }

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}
