//go:build unix

package main

import (
	"context"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/invertadb/inverta/internal/pgtest"
)

// traffic is clients that insert rising numbers, and others that watch them arrive.
type traffic struct {
	*testing.T
	writers atomic.Pointer[[]server] // of which one at most is serving

	mu           sync.Mutex
	acknowledged []int64
	failed       int // commits, which may or may not have taken effect
	last         atomic.Int64
	reads        atomic.Int64
	seen         [2]atomic.Int64 // the highest number, by reader
}

// converse keeps doing a step on a connection, which it makes anew after an error.
func converse(ctx context.Context, address func() string, step func(*pgx.Conn) error) {
	for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		conn, err := pgx.Connect(ctx, "postgres://dba@"+address()+"/inverta")
		if err != nil {
			continue
		}
		for step(conn) == nil {
			time.Sleep(2 * time.Millisecond)
		}
		_ = conn.Close(ctx)
	}
}

func (f *traffic) write(ctx context.Context) {
	anyWriter := func() string { return (*f.writers.Load())[rand.IntN(2)].address }
	converse(ctx, anyWriter, func(conn *pgx.Conn) error {
		n := f.last.Add(1)
		_, err := conn.Exec(ctx, "BEGIN; INSERT INTO t VALUES ($1); UPDATE total SET n = n + 1; COMMIT", pgx.QueryExecModeSimpleProtocol, n)
		f.mu.Lock()
		defer f.mu.Unlock()
		if err == nil {
			f.acknowledged = append(f.acknowledged, n)
		} else {
			f.failed++
		}
		return err
	})
}

// watch checks that a reader shows whole transactions, and never loses a row that it has shown.
func (f *traffic) watch(ctx context.Context, reader server, highest *atomic.Int64) {
	var before []int64
	converse(ctx, func() string { return reader.address }, func(conn *pgx.Conn) error {
		rows, _ := conn.Query(ctx, "SELECT k, n FROM t, total ORDER BY k")
		var now []int64
		var k, total int64
		_, err := pgx.ForEachRow(rows, []any{&k, &total}, func() error {
			now = append(now, k)
			return nil
		})
		if err != nil {
			return err
		}
		if lost := missing(before, now); len(lost) > 0 || total != int64(len(now)) {
			f.Errorf("a reader has lost %v, and has %d rows for a total of %d", lost, len(now), total)
		}
		before = now
		highest.Store(k)
		f.reads.Add(1)
		time.Sleep(50 * time.Millisecond)
		return nil
	})
}

func missing(wanted, sorted []int64) []int64 {
	return slices.DeleteFunc(slices.Clone(wanted), func(k int64) bool {
		_, found := slices.BinarySearch(sorted, k)
		return found
	})
}

// awaitProgress returns once both readers show commits that began after the call.
func (f *traffic) awaitProgress(after string) {
	f.Helper()
	target := f.last.Load() + 20
	for deadline := time.Now().Add(time.Minute); min(f.seen[0].Load(), f.seen[1].Load()) < target; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.Fatalf("no progress after %s", after)
		}
	}
}

// serving returns which of the writers has the store.
func (f *traffic) serving() int {
	for i := 0; ; i = 1 - i {
		if conn, err := pgx.Connect(f.Context(), "postgres://dba@"+(*f.writers.Load())[i].address+"/inverta"); err == nil {
			_ = conn.Close(f.Context())
			return i
		}
	}
}

// startStandby returns once the server has reached the database: it gives up if it never has.
func startStandby(t *testing.T, location string) server {
	s := startServer(t, location, "--standby")
	reached := regexp.MustCompile(standingBy + "|listening")
	for deadline := time.Now().Add(time.Minute); !reached.MatchString(read(t, s.log)); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("a standby does not reach the database")
		}
	}
	return s
}

// TestFailover has a writer, a standby writer and two readers on a PostgreSQL
// primary with a synchronous standby. Under load, each round kills the primary,
// promotes the standby, lets the former primary come back, and kills the writer.
func TestFailover(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	rounds := 1
	if os.Getenv("INVERTA_LONG") != "" {
		rounds = 20
	}
	primary, standby, spare := pgtest.Start(t), pgtest.Spare(t), pgtest.Spare(t)
	location := pgtest.At(primary.Database(t), primary, standby, spare) + "&lease=1s&retention=5s"
	standby.Follow(t, primary)
	first := startServer(t, location)
	first.eventually("CREATE TABLE t (k BIGINT PRIMARY KEY); CREATE TABLE total (n BIGINT); INSERT INTO total VALUES (0)")
	f := &traffic{T: t}
	f.writers.Store(&[]server{first, startStandby(t, location)})

	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	for i, preference := range []string{"", "&target_session_attrs=prefer-standby"} {
		reader := startServer(t, location+preference, "--read-only")
		clients.Go(func() { f.watch(ctx, reader, &f.seen[i]) })
		clients.Go(func() { f.write(ctx) })
	}
	f.awaitProgress("the start")
	for round := range rounds {
		t.Log("round", round+1)
		writers := slices.Clone(*f.writers.Load())
		together := round%2 == 1
		victim := f.serving()
		primary.Crash(t)
		if together {
			_ = writers[victim].Process.Kill()
		}
		standby.Promote(t)
		primary.Resume(t)
		spare.Follow(t, standby)
		primary, standby, spare = standby, spare, primary
		f.awaitProgress("a promotion")
		if !together {
			victim = f.serving()
			_ = writers[victim].Process.Kill()
		}
		writers[victim] = startStandby(t, location)
		f.writers.Store(&writers)
		f.awaitProgress("the writer was killed")
	}
	stop()
	clients.Wait()

	last := startServer(t, location, "--read-only")
	rows, _ := last.connect().Query(t.Context(), "SELECT k FROM t ORDER BY k")
	stored, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if lost := missing(f.acknowledged, stored); err != nil || len(lost) > 0 {
		t.Errorf("acknowledged commits are lost: %v, %v", lost, err)
	}
	if output, err := exec.Command("inverta", "verify", "--read-only", "--db", location).CombinedOutput(); err != nil {
		t.Errorf("verify: %v\n%s", err, output)
	}
	t.Logf("%d rounds: %d commits acknowledged, %d failed, %d stored, %d reads", rounds, len(f.acknowledged), f.failed, len(stored), f.reads.Load())
}

func TestShownURLHasNoPassword(t *testing.T) {
	for location, want := range map[string]string{
		"postgres://me:secret@a:1,b/db":                 "postgres://me:xxxxx@a:1,b/db",
		"postgresql://[::1]:1,[::1]:2/db?password=se@t": "postgresql://[::1]:1,[::1]:2/db",
		"postgres://me@a/db":                            "postgres://me@a/db",
	} {
		if got := (&app{dir: location}).shownDir(); got != want {
			t.Errorf("%s is shown as %s", location, got)
		}
	}
}
