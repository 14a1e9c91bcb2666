package tablespace_test

import (
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/internal/pgtest"
)

// TestPostgresStandby takes a primary and its synchronous standby through one mishap after another.
func TestPostgresStandby(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("runs without -short")
	}
	primary, standby := pgtest.Start(t), pgtest.Spare(t)
	onPrimary := primary.Database(t)
	onStandby, onBoth := pgtest.At(onPrimary, standby), pgtest.At(onPrimary, primary, standby)
	standby.Follow(t, primary)
	writer := openURL(t, pgtest.At(onPrimary, standby, primary)+"&lease=1h&client_min_messages=error", creating)
	reader := openURL(t, onBoth+"&patience=3s&lease=1h", reading) // so that it reviews the hosts only for a cause
	mustPutText(t, writer, "a", "1")
	wantText(t, snapshotOf(t, reader), "a", "1")

	// putUnreplicated leaves a commit that the primary shows and the standby lacks.
	putUnreplicated := func(value string, interruptions ...string) chan error {
		t.Helper()
		standby.Crash(t)
		outcome := make(chan error, 1)
		go func() { outcome <- putText(writer, "a", value) }()
		const committing = " FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND query LIKE '%SET written%'"
		for _, interrupt := range interruptions {
			// A beat may hold the lane, and is interrupted too.
			pgtest.Await(t, onPrimary, "SELECT count(*) FILTER (WHERE "+interrupt+"(pid) AND query LIKE '%SET written%')"+
				" FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
		}
		for deadline := time.Now().Add(time.Minute); pgtest.Number(t, onPrimary, "SELECT count(*)"+committing) == 0; {
			if len(outcome) > 0 || time.Now().After(deadline) {
				t.Fatal("the commit does not wait for the standby")
			}
		}
		return outcome
	}
	mustSucceed := func(outcome chan error) {
		t.Helper()
		if err := <-outcome; err != nil {
			t.Fatal(err)
		}
	}

	t.Log("The wait for the standby is cancelled, and its connection ended.")
	outcome := putUnreplicated("2", "pg_cancel_backend", "pg_terminate_backend")
	pgtest.Await(t, onPrimary, "SELECT 1 - count(*) FROM pg_stat_replication")
	const transactions, queries = "SELECT txid_snapshot_xmax(txid_current_snapshot())", 8
	before := pgtest.Number(t, onPrimary, transactions)
	for range queries {
		wantText(t, snapshotOf(t, reader), "a", "1")
	}
	if waits := pgtest.Number(t, onPrimary, transactions) - before; waits > queries/2 {
		t.Errorf("in %d queries, the reader has waited %d times for a standby that is not there", queries, waits)
	}
	standby.Resume(t)
	mustSucceed(outcome)
	wantText(t, snapshotOf(t, reader), "a", "2")

	t.Log("The standby lags, and for a while it is the only host.")
	pgtest.Await(t, onStandby, "SELECT count(*) FROM inverta_lanes WHERE visible = 2")
	pgtest.Exec(t, onStandby, "SELECT pg_wal_replay_pause()")
	pgtest.Await(t, onStandby, "SELECT count(*) WHERE pg_get_wal_replay_pause_state() = 'paused'")
	putAll(t, writer, map[string]string{"a": "3", "b": "3"})
	ahead := snapshotOf(t, reader)
	wantText(t, snapshotOf(t, openURL(t, onBoth+"&target_session_attrs=prefer-standby", reading)), "a", "2")
	primary.Crash(t)
	if value, err := readText(t, reader, "a"); err == nil || !strings.Contains(err.Error(), "lacks commits") {
		t.Errorf("on a lagging standby, the reader has %q, %v", value, err)
	}
	resumed := time.AfterFunc(200*time.Millisecond, func() { pgtest.Exec(t, onStandby, "SELECT pg_wal_replay_resume()") })
	defer resumed.Stop()
	wantText(t, ahead, "b", "3")
	primary.Resume(t)
	standby.Crash(t) // so that it connects at once
	standby.Resume(t)
	mustPutText(t, writer, "a", "4")

	t.Log("The primary is lost with a commit that only it has.")
	outcome = putUnreplicated("5", "pg_cancel_backend")
	primary.Crash(t)
	standby.Resume(t)
	standby.Set(t, "synchronous_standby_names", "")
	standby.Promote(t)
	mustSucceed(outcome)
	wantText(t, snapshotOf(t, openURL(t, onStandby, reading)), "a", "5")
	mustPutText(t, writer, "a", "6")

	t.Log("The former primary comes back, and would even take commits.")
	primary.Resume(t)
	primary.Set(t, "synchronous_standby_names", "")
	wantText(t, snapshotOf(t, openURL(t, onBoth, reading)), "a", "6")
	wantText(t, snapshotOf(t, reader), "a", "6")
	standby.Crash(t)
	outcome = make(chan error, 1)
	go func() { outcome <- putText(writer, "a", "7") }()
	if value, err := readText(t, reader, "a"); err == nil {
		t.Errorf("with only the former primary, the reader has %q, %v", value, err)
	}
	standby.Resume(t)
	mustSucceed(outcome)
	wantText(t, snapshotOf(t, openURL(t, onStandby, reading)), "a", "7")
}
