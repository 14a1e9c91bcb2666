package tablespace_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/tablespace/storetest"
)

func TestPostgres(t *testing.T) {
	t.Parallel()
	server := pgtest.Start(t)
	t.Run("DatabaseCrash", func(t *testing.T) { postgresDatabaseCrash(t, server) })
	t.Run("Contract", func(t *testing.T) {
		t.Parallel()
		if testing.Short() {
			t.Skip("the contract runs without -short")
		}
		storetest.Run(t, func(t *testing.T) tablespace.Store {
			return openURL(t, server.Database(t), tablespace.Options{Create: true})
		})
	})
	for name, test := range map[string]func(*testing.T, string){
		"Refusals":                 postgresRefusals,
		"ReaderFollows":            postgresReaderFollows,
		"SilentWriterIsFenced":     postgresSilentWriterIsFenced,
		"LostAnswer":               postgresLostAnswer,
		"ReadsAhead":               postgresReadsAhead,
		"OpenTakesFewRoundTrips":   postgresOpenTakesFewRoundTrips,
		"ScanTakesFewRoundTrips":   postgresScanTakesFewRoundTrips,
		"ReadsAheadRightly":        postgresReadsAheadRightly,
		"ReadsAheadPatches":        postgresReadsAheadPatches,
		"CommitsAreSpreadAndSmall": postgresCommitsAreSpreadAndSmall,
		"PatchesAgreeWithAMap":     postgresPatchesAgreeWithAMap,
		"AbsenceIsCached":          postgresAbsenceIsCached,
		"MissingPatch":             postgresMissingPatch,
		"Damage":                   postgresDamage,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, server.Database(t))
		})
	}
}

func openURL(t *testing.T, location string, options tablespace.Options) tablespace.Store {
	t.Helper()
	store, err := tablespace.Open(location, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}

func putText(store tablespace.Store, key, value string) error {
	var batch tablespace.Batch
	batch.Put([]byte(key), []byte(value))
	return store.Apply(&batch)
}

func mustPutText(t *testing.T, store tablespace.Store, key, value string) {
	t.Helper()
	if err := putText(store, key, value); err != nil {
		t.Fatal(err)
	}
}

func snapshotOf(t *testing.T, store tablespace.Store) tablespace.Snapshot {
	t.Helper()
	snapshot, err := store.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(snapshot.Close)
	return snapshot
}

func wantText(t *testing.T, snapshot tablespace.Snapshot, key, want string) {
	t.Helper()
	got, err := snapshot.Get([]byte(key))
	if string(got) != want || (want == "") != errors.Is(err, tablespace.ErrNotFound) {
		t.Fatalf("%q = %.40q, %v; want %q", key, got, err, want)
	}
}

func postgresRefusals(t *testing.T, location string) {
	refused := func(location string, options tablespace.Options, want error) {
		t.Helper()
		if _, err := tablespace.Open(location, options); !errors.Is(err, want) {
			t.Errorf("Open: %v, want %v", err, want)
		}
	}
	refused(location, tablespace.Options{}, tablespace.ErrNoStore)
	writer := openURL(t, location+"&lease=500ms", tablespace.Options{Create: true})
	refused(location, tablespace.Options{}, tablespace.ErrLocked)
	if err := putText(openURL(t, location, tablespace.Options{ReadOnly: true}), "k", "v"); !errors.Is(err, tablespace.ErrReadOnly) {
		t.Errorf("writing to a read-only store: %v", err)
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	_ = openURL(t, location+"&lease=1h", tablespace.Options{}).Close() // a writer that resigned is not waited for
	pgtest.Exec(t, location, "UPDATE inverta_store SET format = format + 1")
	refused(location, tablespace.Options{}, tablespace.ErrNewerFormat)

	secret := strings.Replace(location, "postgres@", "nobody:secret@", 1)
	for _, location := range []string{secret, secret + "&lease=soon", secret + "&sslmode=odd"} {
		if _, err := tablespace.Open(location, tablespace.Options{}); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("Open: %v", err)
		}
	}
}

func postgresReaderFollows(t *testing.T, location string) {
	writer := openURL(t, location, tablespace.Options{Create: true})
	reader := openURL(t, location, tablespace.Options{ReadOnly: true})
	mustPutText(t, writer, "a", "1")
	mustPutText(t, writer, "b", "1")
	old := snapshotOf(t, reader)
	wantText(t, old, "a", "1")
	mustPutText(t, writer, "a", "2")
	wantText(t, snapshotOf(t, reader), "a", "2")
	wantText(t, old, "a", "1")

	mustPutText(t, writer, "a", "3")
	mustPutText(t, writer, "b", "3")
	if err := writer.Compact(); err != nil {
		t.Fatal(err)
	}
	if _, err := old.Get([]byte("b")); !errors.Is(err, tablespace.ErrSnapshotTooOld) {
		t.Errorf("reading what was compacted away: %v", err)
	}
	wantText(t, snapshotOf(t, reader), "a", "3") // though the log no longer tells of the change
}

// relay passes a store's connections on to the database, and can disturb them.
type relay struct {
	location string
	gate     sync.RWMutex // locked to pause
	requests atomic.Int64
	sent     atomic.Int64
	pauseAt  atomic.Int64 // bytes sent, unless 0
	paused   chan struct{}
	cutAt    atomic.Int64 // requests from this one on do not arrive, unless it is 0
	// dropAnswer closes the connection instead of passing on the answer to an INSERT.
	dropAnswer atomic.Bool
	// stallAnswer keeps the answer to an INSERT back until the test ends.
	stallAnswer atomic.Bool
	held        atomic.Pointer[heldRequest]
}

type heldRequest struct {
	sync.WaitGroup
	text string
}

// holdRequest keeps the next request that has some text back until Done is called.
func (r *relay) holdRequest(text string) *heldRequest {
	held := &heldRequest{text: text}
	held.Add(1)
	r.held.Store(held)
	return held
}

func newRelay(t *testing.T, location string) *relay {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	target, _ := url.Parse(location)
	r := &relay{location: strings.Replace(location, target.Host, listener.Addr().String(), 1), paused: make(chan struct{})}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("tcp", target.Host)
			if err != nil {
				return
			}
			go r.pass(server, client, r.onRequest)
			go r.pass(client, server, func(data []byte) bool {
				if bytes.Contains(data, []byte("INSERT 0 ")) && r.stallAnswer.CompareAndSwap(true, false) {
					<-t.Context().Done()
				}
				return !bytes.Contains(data, []byte("INSERT 0 ")) || !r.dropAnswer.CompareAndSwap(true, false)
			})
		}
	}()
	return r
}

func (r *relay) onRequest(data []byte) bool {
	if n, cut := r.requests.Add(1), r.cutAt.Load(); cut > 0 && n >= cut {
		return false
	}
	if held := r.held.Load(); held != nil && bytes.Contains(data, []byte(held.text)) && r.held.CompareAndSwap(held, nil) {
		held.Wait()
	}
	if limit := r.pauseAt.Load(); r.sent.Add(int64(len(data))) > limit && limit > 0 && r.pauseAt.CompareAndSwap(limit, 0) {
		r.gate.Lock()
		close(r.paused)
	}
	return true
}

func (r *relay) pass(to io.WriteCloser, from io.Reader, allow func([]byte) bool) {
	defer func() { _ = to.Close() }()
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		if err != nil || !allow(buffer[:n]) {
			return
		}
		r.gate.RLock()
		_, err = to.Write(buffer[:n])
		r.gate.RUnlock()
		if err != nil {
			return
		}
	}
}

func postgresSilentWriterIsFenced(t *testing.T, location string) {
	location += "&lease=300ms"
	link := newRelay(t, location)
	first := openURL(t, link.location, tablespace.Options{Create: true})
	mustPutText(t, first, "a", "acknowledged")

	var large tablespace.Batch
	noise := make([]byte, 700<<10)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for _, key := range "abcdefgh" {
		large.Put([]byte{byte(key)}, noise)
	}
	link.pauseAt.Store(link.sent.Load() + 3<<20) // after some parts of it
	outcome := make(chan error)
	go func() { outcome <- first.Apply(&large) }()
	<-link.paused

	second := openURL(t, location, tablespace.Options{})
	for range 5 { // these take the versions of the parts
		mustPutText(t, second, "z", "new")
	}
	link.gate.Unlock()
	if err := <-outcome; !errors.Is(err, tablespace.ErrDeposed) {
		t.Fatalf("the paused writer's batch: %v", err)
	}
	if _, err := first.Snapshot(); !errors.Is(err, tablespace.ErrDeposed) {
		t.Errorf("reading from the deposed writer: %v", err)
	}
	now := snapshotOf(t, openURL(t, location, tablespace.Options{ReadOnly: true}))
	for key, want := range map[string]string{"a": "acknowledged", "b": "", "h": "", "z": "new"} {
		wantText(t, now, key, want)
	}
}

func postgresLostAnswer(t *testing.T, location string) {
	link := newRelay(t, location)
	store := openURL(t, link.location, tablespace.Options{Create: true})
	link.dropAnswer.Store(true)
	mustPutText(t, store, "a", "once")
	if link.dropAnswer.Load() {
		t.Fatal("no answer was dropped")
	}
	mustPutText(t, store, "b", "next")
	now := snapshotOf(t, openURL(t, location, tablespace.Options{ReadOnly: true}))
	wantText(t, now, "a", "once")
	wantText(t, now, "b", "next")
}

func postgresReadsAhead(t *testing.T, location string) {
	const blocks = 3000
	key := func(n uint32) []byte { return binary.BigEndian.AppendUint32([]byte("block"), n) }
	var batch tablespace.Batch
	for n := range uint32(blocks) {
		batch.Put(key(n), fmt.Append(nil, n))
	}
	if err := openURL(t, location, tablespace.Options{Create: true}).Apply(&batch); err != nil {
		t.Fatal(err)
	}
	link := newRelay(t, location)
	snapshot := snapshotOf(t, openURL(t, link.location, tablespace.Options{ReadOnly: true}))
	for n := range uint32(blocks) {
		wantText(t, snapshot, string(key(n)), fmt.Sprint(n))
	}
	if requests := link.requests.Load(); requests > blocks/50 {
		t.Errorf("reading %d blocks in order took %d requests", blocks, requests)
	}
}

func postgresDamage(t *testing.T, location string) {
	mustPutText(t, openURL(t, location, tablespace.Options{Create: true}), "a", "precious")
	pgtest.Exec(t, location, "UPDATE inverta_values SET frame = set_byte(frame, 7, 0)")
	reader := openURL(t, location, tablespace.Options{ReadOnly: true})
	_, err := snapshotOf(t, reader).Get([]byte("a"))
	if checked := reader.Check(); !errors.Is(err, tablespace.ErrCorrupt) || !errors.Is(checked, tablespace.ErrCorrupt) {
		t.Errorf("Get: %v; Check: %v", err, checked)
	}
}

func postgresDatabaseCrash(t *testing.T, server *pgtest.Server) {
	location := server.Database(t) + "&lease=500ms"
	store := openURL(t, location, tablespace.Options{Create: true})
	var acknowledged atomic.Int64
	var stop atomic.Bool
	var writer sync.WaitGroup
	writer.Go(func() {
		for !stop.Load() {
			if err := putText(store, fmt.Sprint("k", acknowledged.Load()), "v"); err != nil {
				t.Error(err)
				return
			}
			acknowledged.Add(1)
		}
	})
	awaitCommits := func() {
		for target := acknowledged.Load() + 50; acknowledged.Load() < target && !t.Failed(); {
			time.Sleep(time.Millisecond)
		}
	}
	awaitCommits()
	server.Crash(t)
	server.Resume(t)
	awaitCommits()
	stop.Store(true)
	writer.Wait()
	now := snapshotOf(t, openURL(t, location, tablespace.Options{ReadOnly: true}))
	for n := range acknowledged.Load() {
		wantText(t, now, fmt.Sprint("k", n), "v")
	}
}
