package tablespace_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/tablespace"
)

// layFormat1 makes a store as format 1 left it when its writer was killed in a large batch.
func layFormat1(t *testing.T, location string) {
	const visible, written = 40, 42
	script := fmt.Sprintf(`DROP SCHEMA public CASCADE; CREATE SCHEMA public;
		CREATE TABLE inverta_values (key BYTEA NOT NULL, age BIGINT NOT NULL, frame BYTEA, PRIMARY KEY (key, age));
		CREATE TABLE inverta_log (version BIGINT PRIMARY KEY, made TIMESTAMPTZ NOT NULL, keys BYTEA[] NOT NULL);
		CREATE TABLE inverta_store (id BIGINT PRIMARY KEY, format BIGINT NOT NULL, epoch BIGINT NOT NULL, holder TEXT NOT NULL,
			beat BIGINT NOT NULL, written BIGINT NOT NULL, visible BIGINT NOT NULL, horizon BIGINT NOT NULL);
		INSERT INTO inverta_store VALUES (1, 1, 1, '', 9, %d, %d, 0);`, written, visible)
	for version := 1; version <= written; version++ {
		key := map[int]string{2: "gone", 3: "gone", 4: "retired", 5: "\x02r", written: "unfinished"}[version]
		if key == "" {
			key = "a"
		}
		data := fmt.Appendf([]byte{0}, "%d", version)
		sum := crc32.Checksum(append([]byte(key), data...), crc32.MakeTable(crc32.Castagnoli))
		frame := fmt.Sprintf(`'\x%x%x'`, binary.BigEndian.AppendUint32(nil, sum), data)
		if version == 3 {
			frame = "NULL"
		}
		script += fmt.Sprintf(`INSERT INTO inverta_values VALUES ('\x%x', -%d, %s);
			INSERT INTO inverta_log VALUES (%[2]d, now(), ARRAY['\x%[1]x'::BYTEA]);`, key, version, frame)
	}
	pgtest.Exec(t, location, script)
}

func wantContentOfFormat1(t *testing.T, snapshot tablespace.Snapshot) {
	t.Helper()
	for key, want := range map[string]string{"a": "40", "gone": "", "unfinished": ""} {
		wantText(t, snapshot, key, want)
	}
}

func postgresFormat1(t *testing.T, location string) {
	layFormat1(t, location)
	reader := openURL(t, location, reading)
	before := snapshotOf(t, reader)
	idle := openURL(t, location, tablespace.Options{})
	wantContentOfFormat1(t, snapshotOf(t, idle))
	if err := idle.Close(); err != nil {
		t.Fatal(err)
	}
	const untouched = `SELECT count(*) FROM inverta_store WHERE format = 1 AND holder = '' AND to_regclass('inverta_lanes') IS NULL
		AND (SELECT count(*) FROM inverta_values) = 42`
	if pgtest.Number(t, location, untouched) != 1 {
		t.Error("reading has changed the store")
	}

	writer := openURL(t, location, tablespace.Options{})
	for range 3 { // these take the unfinished versions
		mustPutText(t, writer, "b", "new")
	}
	wantContentOfFormat1(t, before)
	wantText(t, before, "b", "")
	wantContentOfFormat1(t, snapshotOf(t, reader))
	wantText(t, snapshotOf(t, reader), "b", "new")
	// A program of format 1 looks at the format when it starts, and at the other two as it reads.
	if pgtest.Number(t, location, "SELECT count(*) FROM inverta_store WHERE format = 2 AND visible > 40 AND horizon > visible") != 1 {
		t.Error("a program of format 1 can go on reading")
	}
	if err := writer.Compact(); err != nil {
		t.Fatal(err)
	}
	if rows := pgtest.Number(t, location, "SELECT count(*) FROM inverta_values"); rows != 2 {
		t.Errorf("%d rows are left for 2 keys", rows)
	}
}

// A statement that waits for the locks of pg_dump would make all readers queue behind it.
func postgresConversionBesideADump(t *testing.T, location string) {
	layFormat1(t, location)
	dump, err := pgx.Connect(t.Context(), location)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = dump.Close(t.Context()) }()
	if _, err := dump.Exec(t.Context(), "BEGIN; LOCK inverta_values, inverta_log, inverta_store IN ACCESS SHARE MODE"); err != nil {
		t.Fatal(err)
	}
	mustPutText(t, openURL(t, location+"&patience=10s", tablespace.Options{}), "b", "new")
	if pgtest.Number(t, location, "SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = 'relation'") > 0 {
		t.Error("a statement still waits for the dump")
	}
	now := snapshotOf(t, openURL(t, location, reading))
	wantContentOfFormat1(t, now)
	wantText(t, now, "b", "new")
}

// postgresConversionIsCutOff loses the writer before each request of the first write in turn.
func postgresConversionIsCutOff(t *testing.T, location string) {
	for requests, done := int64(1), false; !done; requests++ {
		layFormat1(t, location)
		link := newRelay(t, location+"&lease=1h")
		first, err := tablespace.Open(link.location, tablespace.Options{})
		if err != nil {
			t.Fatal(err)
		}
		cut := link.requests.Load() + requests
		link.cutAt.Store(cut)
		outcome := make(chan error, 1)
		go func() { outcome <- putText(first, "b", "first") }()
		for link.requests.Load() < cut && len(outcome) == 0 {
			time.Sleep(time.Millisecond)
		}
		done = len(outcome) > 0

		reader := openURL(t, location, reading)
		wantContentOfFormat1(t, snapshotOf(t, reader))
		pgtest.Exec(t, location, "UPDATE inverta_store SET holder = ''") // in place of waiting for the lease
		second := openURL(t, location, tablespace.Options{})
		for range 3 {
			mustPutText(t, second, "b", "second")
		}
		link.cutAt.Store(0)
		if err := <-outcome; err != nil && (done || !errors.Is(err, tablespace.ErrDeposed)) {
			t.Fatalf("cut off at request %d, the first writer ends with %v", requests, err)
		}
		wantContentOfFormat1(t, snapshotOf(t, reader))
		wantText(t, snapshotOf(t, reader), "b", "second")
		for _, store := range []tablespace.Store{first, second, reader} {
			_ = store.Close()
		}
	}
}
