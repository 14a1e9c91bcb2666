package pgwire_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/tlstest"
	"github.com/invertadb/inverta/sqlmap/pgwire"
)

func refusal(t *testing.T, url string) error {
	conn, err := pgx.Connect(t.Context(), url)
	if err == nil {
		_ = conn.Close(t.Context())
	}
	return err
}

func TestLogin(t *testing.T) {
	var log bytes.Buffer
	s := serve(t, pgwire.Options{Logger: slog.New(slog.NewTextHandler(&log, nil))})
	for _, who := range [][2]string{{"dba", "wrong-word"}, {"nobody", password}, {"guest", ""}} {
		expectState(t, "28P01", refusal(t, s.url(who[0], who[1])))
	}
	clerk := s.connect(t, "clerk")
	expectState(t, "42501", failure(clerk.Exec(t.Context(), "SELECT * FROM staff")))
	expectState(t, "28P01", failure(clerk.Exec(t.Context(), "CONNECT AS other USER guest")))
	run(t, clerk, "ALTER USER clerk SET PASSWORD 'new-word'")
	expectState(t, "42601", failure(clerk.Exec(t.Context(), "ALTER USER clerk SET PASSWORD 'a' 'typo-word'")))
	check(t, refusal(t, s.url("clerk", "new-word")))
	s.stop()
	if strings.Contains(log.String(), "-word") || !strings.Contains(log.String(), "refused") {
		t.Errorf("the log has a password, or no refusal:\n%s", &log)
	}

	trusting := serve(t, pgwire.Options{Trust: true})
	check(t, refusal(t, trusting.url("guest", "")))
	expectState(t, "28000", refusal(t, trusting.url("nobody", "")))
}

func TestTLS(t *testing.T) {
	server, client := tlstest.Pair(t)
	config, err := pgx.ParseConfig(serve(t, pgwire.Options{TLS: server}).url("dba", password) + "&sslmode=require")
	check(t, err)
	config.TLSConfig = client
	conn, err := pgx.ConnectConfig(t.Context(), config)
	check(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	if _, secured := conn.PgConn().Conn().(*tls.Conn); !secured {
		t.Error("the connection is not secured")
	}
	expectValue(t, conn, 1000, "SELECT COUNT(*) FROM staff")
}

func TestChannelBinding(t *testing.T) {
	server, _ := tlstest.Pair(t)
	s := serve(t, pgwire.Options{TLS: server})
	for _, wish := range []string{"require", "prefer", "disable"} {
		options := "&sslmode=require&channel_binding=" + wish
		check(t, refusal(t, s.url("dba", password)+options))
		expectState(t, "28P01", refusal(t, s.url("dba", "wrong-word")+options))
	}
}

func TestBeyondLoopback(t *testing.T) {
	s := serve(t, pgwire.Options{})
	secured, _ := tlstest.Pair(t)
	for _, options := range []pgwire.Options{{}, {TLS: secured, Trust: true}} {
		if err := pgwire.NewServer(s.store, options).Serve(t.Context(), tlstest.Public(t)); err == nil || !strings.Contains(err.Error(), "TLS and passwords") {
			t.Errorf("got %v, want a refusal", err)
		}
	}
	listener := tlstest.Public(t)
	ctx, cancel := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() { _ = pgwire.NewServer(s.store, pgwire.Options{TLS: secured}).Serve(ctx, listener) })
	url := "postgres://dba:" + password + "@" + listener.Listener.Addr().String() + "/inverta?sslmode="
	expectState(t, "28000", refusal(t, url+"disable"))
	check(t, refusal(t, url+"require"))
	cancel()
	serving.Wait()
}

const hold = "UPDATE person SET city = 'Held' WHERE person_id = 1"

func TestVanishedClientIsRolledBack(t *testing.T) {
	s := serve(t, pgwire.Options{})
	other := s.connect(t, "dba")
	for _, busy := range []bool{false, true} {
		conn := s.connect(t, "dba")
		run(t, conn, "BEGIN; "+hold)
		if wire := conn.PgConn().Frontend(); busy {
			wire.Send(&pgproto3.Query{String: "SELECT pg_sleep(1000)"})
			check(t, wire.Flush())
		}
		check(t, conn.PgConn().Conn().Close())
		expectValue(t, other, "Kiel", "SELECT city FROM person WHERE person_id = 1 FOR UPDATE")
	}
}

func TestCancelAndTerminate(t *testing.T) {
	s := serve(t, pgwire.Options{})
	dba, clerk := s.connect(t, "dba"), s.connect(t, "clerk")
	ended := make(chan error)
	go func() { ended <- failure(clerk.Exec(t.Context(), "SELECT pg_sleep(1000)")) }()
	eventually(t, "the statement runs", func() (running bool) {
		check(t, dba.QueryRow(t.Context(), "SELECT state = 'active' FROM dba_schema.sessions WHERE usename = 'clerk'").Scan(&running))
		return running
	})
	check(t, clerk.PgConn().CancelRequest(t.Context()))
	expectState(t, "57014", <-ended)
	expectState(t, "42501", failure(clerk.Exec(t.Context(), "SELECT pg_terminate_backend($1)", dba.PgConn().PID())))
	expectValue(t, dba, true, "SELECT pg_terminate_backend($1)", clerk.PgConn().PID())
	eventually(t, "the session has ended", func() bool { return clerk.Ping(t.Context()) != nil })
}

func TestLimits(t *testing.T) {
	s := serve(t, pgwire.Options{MaxConnections: 2, StatementTimeout: time.Second, IdleTransactionTimeout: time.Second, MaxMessageSize: 1000})
	dba, clerk := s.connect(t, "dba"), s.connect(t, "clerk")
	expectState(t, "53300", refusal(t, s.url("dba", password)))
	expectState(t, "57014", failure(clerk.Exec(t.Context(), "SELECT pg_sleep(1000)")))
	expectState(t, "42501", failure(clerk.Exec(t.Context(), "SET statement_timeout = 0")))
	expectState(t, "42501", failure(clerk.Exec(t.Context(), "SET idle_in_transaction_session_timeout = '9h'")))
	limit := allText(t, clerk, "SHOW idle_in_transaction_session_timeout")
	run(t, clerk, "SET idle_in_transaction_session_timeout = 0")
	if now := allText(t, clerk, "SHOW idle_in_transaction_session_timeout"); now != limit || limit == "0" {
		t.Errorf("asking for no limit has turned %s into %s", limit, now)
	}
	expectState(t, "42501", failure(clerk.Exec(t.Context(), "SET work_mem = '9GB'")))
	expectState(t, "08P01", failure(clerk.Exec(t.Context(), "SELECT '"+strings.Repeat("x", 2000)+"'")))
	run(t, dba, "BEGIN; "+hold)
	eventually(t, "the idle transaction has ended", func() bool { return (*nucleus.Nucleus)(s.store).Activity().Holds == 0 })
	if err := failure(dba.Exec(t.Context(), "COMMIT")); err == nil {
		t.Error("the idle transaction was committed")
	}
}

// exchange sends bytes, and returns all that the server says before it hangs up.
func exchange(t testing.TB, s *served, input []byte, finish bool) []byte {
	conn, err := net.DialTCP("tcp", nil, s.address)
	check(t, err)
	defer func() { _ = conn.Close() }()
	check(t, conn.SetDeadline(time.Now().Add(30*time.Second)))
	_, _ = conn.Write(input)
	if finish {
		_ = conn.CloseWrite()
	}
	reply, err := io.ReadAll(conn)
	if os.IsTimeout(err) {
		t.Fatal("the server keeps the connection open")
	}
	return reply
}

func encode(messages ...pgproto3.FrontendMessage) (data []byte) {
	for _, m := range messages {
		data, _ = m.Encode(data)
	}
	return data
}

var startup = &pgproto3.StartupMessage{ProtocolVersion: pgproto3.ProtocolVersion30, Parameters: map[string]string{"user": "guest"}}

func TestMalformedAndSlowClients(t *testing.T) {
	s := serve(t, pgwire.Options{Trust: true, Timeout: 500 * time.Millisecond})
	bystander := s.connect(t, "dba")
	for name, input := range map[string][]byte{
		"silence":             nil,
		"another protocol":    []byte("GET / HTTP/1.1\r\n\r\n"),
		"an unknown message":  append(encode(startup), "?\x00\x00\x00\x04"...),
		"a length below four": append(encode(startup), "Q\x00\x00\x00\x01"...),
		"a length of 2 GB":    append(encode(startup), "Q\x7F\xFF\xFF\xF0"...),
		"half a message":      append(encode(startup), "Q\x00\x00\x00\x20SEL"...),
	} {
		if reply := exchange(t, s, input, false); !bytes.Contains(reply, []byte("FATAL")) {
			t.Errorf("%s gets %q", name, reply)
		}
		expectValue(t, bystander, 1, "SELECT 1")
	}
}

func FuzzMessages(f *testing.F) {
	f.Add(encode(&pgproto3.Query{String: "BEGIN; SELECT 1"}))
	f.Add(encode(&pgproto3.Parse{Query: "SELECT $1, $2", ParameterOIDs: []uint32{1700, 1114}}, &pgproto3.Describe{ObjectType: 'S'},
		&pgproto3.Bind{ParameterFormatCodes: []int16{1}, Parameters: [][]byte{{0, 1, 0, 0, 0, 0, 0, 0, 0, 7}, make([]byte, 8)}, ResultFormatCodes: []int16{1}},
		&pgproto3.Execute{MaxRows: 1}, &pgproto3.Close{ObjectType: 'P'}, &pgproto3.Sync{}))
	f.Add(encode(&pgproto3.Query{String: "CREATE TABLE IF NOT EXISTS t (a INTEGER, b TEXT)"}, &pgproto3.Query{String: "COPY t FROM STDIN (FORMAT binary)"},
		&pgproto3.CopyData{Data: []byte("PGCOPY\n\xFF\r\n\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x04\x00\x00\x00\x07\xFF\xFF\xFF\xFF\xFF\xFF")}, &pgproto3.CopyDone{}))
	s := serve(f, pgwire.Options{Trust: true, StatementTimeout: time.Second})
	f.Fuzz(func(t *testing.T, input []byte) {
		if reply := exchange(t, s, append(encode(startup), input...), true); bytes.Contains(reply, []byte("CXX000")) {
			t.Errorf("an internal error: %q", reply)
		}
	})
}

func TestDrain(t *testing.T) {
	s := serve(t, pgwire.Options{DrainTimeout: time.Minute})
	idle, busy := s.connect(t, "dba"), s.connect(t, "dba")
	run(t, busy, "BEGIN; "+hold)
	go s.stop()
	eventually(t, "the idle connection is closed", func() bool { return idle.Ping(t.Context()) != nil })
	run(t, busy, "COMMIT")
	s.stop()
}

func TestBackupAndMetrics(t *testing.T) {
	s := serve(t, pgwire.Options{})
	dba, path := s.connect(t, "dba"), filepath.Join(t.TempDir(), "backup")
	run(t, dba, "BACKUP TO '"+path+"'")
	expectState(t, "42710", failure(dba.Exec(t.Context(), "BACKUP TO '"+path+"'")))
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the backup is %v, %v", info, err)
	}
	var metrics strings.Builder
	check(t, s.WriteMetrics(&metrics))
	if !strings.Contains(metrics.String(), "\ninverta_errors_total 1\n") {
		t.Error(metrics.String())
	}
}

// TestManyConnections lets clients come, work and vanish, and then looks for leaks.
func TestManyConnections(t *testing.T) {
	clients, period := 20, 200*time.Millisecond
	if os.Getenv("INVERTA_LONG") != "" {
		clients, period = 200, time.Minute
	}
	s := serve(t, pgwire.Options{Trust: true, MaxConnections: 1000})
	goroutines := runtime.NumGoroutine()
	var heaps []uint64
	for range 10 {
		var group sync.WaitGroup
		for client := range clients {
			group.Go(func() {
				for end := time.Now().Add(period); time.Now().Before(end); {
					if err := visit(t.Context(), s, client); err != nil {
						t.Error(err)
						return
					}
				}
			})
		}
		group.Wait()
		eventually(t, "holds and goroutines are gone", func() bool {
			return (*nucleus.Nucleus)(s.store).Activity().Holds == 0 && runtime.NumGoroutine() <= goroutines
		})
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		heaps = append(heaps, memory.HeapAlloc>>10)
	}
	t.Logf("heap after each period, in KiB: %v", heaps)
	if heaps[9] > heaps[1]*3/2+8<<10 {
		t.Error("the heap grows")
	}
}

func visit(ctx context.Context, s *served, client int) error {
	conn, err := pgx.Connect(ctx, s.url("dba", ""))
	if err != nil {
		return err
	}
	defer func() { _ = conn.PgConn().Conn().Close() }()
	for _, statement := range []string{
		"SELECT dept, SUM(salary) FROM staff JOIN staff_income USING (isn) WHERE isn > $1 GROUP BY dept",
		"UPDATE staff SET grade = 9 - grade % 9 WHERE isn = $1", "BEGIN", "UPDATE staff SET city = 'LOST' WHERE isn = $1",
	} {
		if _, err := conn.Exec(ctx, statement, []any{client%50 + 1}[:strings.Count(statement, "$")]...); err != nil {
			return err
		}
	}
	return nil
}
