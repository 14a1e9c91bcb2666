package pgtest

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// Spare returns a server that does not run until it is told to [Server.Follow] another.
func Spare(t Test) *Server { return reserve(t, false) }

// Follow gives up the server's data, and makes it the synchronous standby of a
// primary. From then on, the primary's commits wait for a standby.
func (s *Server) Follow(t Test, primary *Server) {
	t.Helper()
	s.stopIfRunning(t)
	if err := os.RemoveAll(filepath.Join(s.dir, "data")); err != nil {
		t.Fatal(err)
	}
	primary.Set(t, "synchronous_standby_names", "*")
	s.run(t, "pg_basebackup", "--pgdata=data", "--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest",
		"--dbname="+primary.url("postgres"))
	s.Resume(t)
	Await(t, primary.url("postgres"), "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync'")
}

// Promote makes a standby the primary.
func (s *Server) Promote(t Test) {
	t.Helper()
	s.run(t, "pg_ctl", "promote", "--pgdata=data", "--wait")
}

// Set changes a setting of the server.
func (s *Server) Set(t Test, name, value string) {
	t.Helper()
	Exec(t, s.url("postgres"), "ALTER SYSTEM SET "+name+" = '"+value+"'")
	Exec(t, s.url("postgres"), "SELECT pg_reload_conf()")
	Await(t, s.url("postgres"), "SELECT count(*) WHERE current_setting('"+name+"') = '"+value+"'")
}

// At returns a URL from [Server.Database] with other servers as its hosts.
func At(url string, servers ...*Server) string {
	var hosts []string
	for _, s := range servers {
		hosts = append(hosts, net.JoinHostPort("127.0.0.1", strconv.Itoa(s.port)))
	}
	login, rest, _ := strings.Cut(url, "@")
	_, database, _ := strings.Cut(rest, "/")
	return login + "@" + strings.Join(hosts, ",") + "/" + database
}

// Number runs a query that gives one whole number.
func Number(t Test, url, query string) (n int64) {
	t.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(ctx) }()
	if err := conn.QueryRow(ctx, query).Scan(&n); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return n
}

// Await runs a query until its number is not 0.
func Await(t Test, url, query string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); Number(t, url, query) == 0; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", query)
		}
	}
}
