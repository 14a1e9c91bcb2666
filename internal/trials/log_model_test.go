package trials

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities"
)

func core(store *adabas.Store) *nucleus.Nucleus { return (*nucleus.Nucleus)(store) }

func backupOf(store *adabas.Store) []byte {
	var backup bytes.Buffer
	must(core(store).BackupUnencrypted(ctx, &backup))
	return backup.Bytes()
}

// contents is all that a backup says of a store: definitions, top ISNs, records,
// the lists of exits and restart data.
func contents(store *adabas.Store) string {
	var all strings.Builder
	for in := must(backupfile.NewReader(bytes.NewReader(backupOf(store)))); ; {
		item, err := in.Next()
		if errors.Is(err, io.EOF) {
			return all.String()
		}
		if must(item, err).Kind != 'S' && item.Kind != 'L' {
			fmt.Fprintf(&all, "%c %d %d %s\n", item.Kind, item.Number, len(item.Data), item.Data)
		}
	}
}

// replayed returns the contents of a store that is restored with a log.
func replayed(t testing.TB, backup []byte, replay nucleus.Replay) (string, error) {
	t.Helper()
	store := must(adabas.OpenMemory())
	defer func() { check(t, store.Close()) }()
	if _, err := core(store).RestoreWithLog(ctx, bytes.NewReader(backup), false, replay); err != nil {
		if left := contents(store); left != "" {
			t.Errorf("a restore that failed has left %.200q", left)
		}
		return "", err
	}
	if problems, err := store.Verify(ctx); err != nil || len(problems) > 0 {
		t.Errorf("verify: %v %q", err, problems)
	}
	return contents(store), nil
}

func positionOf(store *adabas.Store) uint64 { return must(core(store).LogStatus()).Tip.Position }

// recordSet has the records of the users' files.
type recordSet map[string]string

func recordName(f *nucleus.File, id adabas.ISN) string { return fmt.Sprint(f.Number, " ", id) }

func recordsOf(store *adabas.Store) recordSet {
	view, all := must(core(store).View()), recordSet{}
	defer view.Close()
	for _, f := range view.Files() {
		c := must(view.Reader(f)).Scan(nucleus.Scan{})
		for f.Database != nucleus.SystemDatabase && c.Next() {
			all[recordName(f, c.ISN())] = string(c.Record())
		}
	}
	return all
}

// apply fails unless a change starts from the record that the set has.
func (s recordSet) apply(c nucleus.Change) error {
	name := recordName(c.File(), c.ISN)
	if old, exists := s[name]; exists != (c.Before.File != nil) || old != string(c.Before.Record) {
		return fmt.Errorf("the %s of %s at position %d starts from another record", c.Op(), name, c.Position)
	}
	for _, v := range []nucleus.Version{c.Before, c.After} {
		if v.File != nil {
			must(0, v.File.Table.NewRecord().Decompress(v.Record))
		}
	}
	delete(s, name)
	if c.After.File != nil {
		s[name] = string(c.After.Record)
	}
	return nil
}

const trialExit = 29

func init() {
	descriptors.RegisterHyper(trialExit, func(f *fdt.Field, record fdt.Compressed, emit func(fdt.Value, int)) error {
		v, _ := record.Value(f.Parts[0].Field(), fdt.At{})
		emit(bytes.ToLower(v), 0)
		return nil
	})
}

// history makes random changes of every kind. Many of them fail, as they may.
type history struct {
	*rand.Rand
	store  *adabas.Store
	backup []byte // any earlier one
}

func (h *history) sql(format string, args ...any) error {
	s := must(sqlmap.NewSession(h.store, sqlmap.Options{Mode: "POSTGRES"}))
	defer s.Close()
	_, err := session{s}.try(fmt.Sprintf(format, args...))
	return err
}

func (h *history) load(options utilities.LoadOptions) error {
	var lines strings.Builder
	start := h.IntN(40)
	for i := range []int{1, 3, 90}[h.IntN(3)] {
		fmt.Fprintf(&lines, `{"isn": %d, "AA": "K%d", "AB": ["%d", "x"]}`+"\n", 1+start+i, start+i, h.IntN(3))
	}
	options.Rejects = io.Discard
	_, err := utilities.Load(ctx, h.store, utilities.FileRef{Number: 50}, utilities.Input{Name: "in.jsonl", Reader: strings.NewReader(lines.String())}, options)
	return err
}

func (h *history) native(work func(*adabas.File) error) error {
	f, err := h.store.File(50)
	if err != nil {
		return err
	}
	return work(f)
}

func (h *history) kinds() []func() error {
	n := h.IntN(1000)
	const hyper = "HY,8,A=HYPER(29,AA)"
	plain := must(fdt.Parse("1,AA,8,A,DE,UQ\n1,AB,4,A,MU"))
	hyperField := must(fdt.Parse("1,AA,8,A\n" + hyper)).Definitions()[1]
	return []func() error{
		func() error {
			return h.sql("BEGIN; CREATE TABLE p (id SERIAL PRIMARY KEY, v TEXT); INSERT INTO p (v) VALUES ('first'); " +
				"CREATE TABLE c (p INTEGER REFERENCES p ON DELETE CASCADE, w INTEGER); COMMIT")
		},
		func() error {
			_, err := h.store.Define(ctx, adabas.Definition{Number: 50, Name: "NATIVE", Table: plain, ReuseISN: n%2 == 0})
			return err
		},
		func() error {
			return h.sql("INSERT INTO p (v) SELECT 'v' || i FROM generate_series(1, %d) g(i)", 1+n%80)
		},
		func() error { return h.sql("INSERT INTO c (p, w) SELECT id, %d FROM p WHERE id %% 3 = 0", n) },
		func() error {
			return h.sql("UPDATE p SET v = REPEAT('long', %d) WHERE id = (SELECT MAX(id) FROM p)", n*100)
		},
		func() error { return h.sql("DELETE FROM p WHERE id %% 4 = %d", n%4) },
		func() error { return h.sql("BEGIN; INSERT INTO c (w) VALUES (-1); DELETE FROM c WHERE w = -1; COMMIT") },
		func() error { return h.sql("ALTER TABLE p ADD x%d INTEGER %s", n%3, []string{"", "DEFAULT 7"}[n%2]) },
		func() error { return h.sql("ALTER TABLE p DROP COLUMN x%d", n%3) },
		func() error {
			return h.sql("BEGIN; UPDATE c SET w = w + 1; CREATE INDEX i%d ON c (w); UPDATE c SET w = 0 WHERE p = 3; COMMIT", n%2)
		},
		func() error { return h.sql("BEGIN; UPDATE c SET w = 5; ALTER TABLE c ADD y%d TEXT; COMMIT", n) },
		func() error { return h.sql("BEGIN; TRUNCATE c; INSERT INTO c (w) VALUES (%d); COMMIT", n) },
		func() error {
			return h.sql("BEGIN; DROP TABLE IF EXISTS copied; CREATE TABLE copied AS SELECT id FROM p; COMMIT")
		},
		func() error { return h.sql("CREATE USER u%d PASSWORD 'secret'; GRANT SELECT ON p TO u%[1]d", n) },
		func() error { return h.load(utilities.LoadOptions{}) },
		func() error { return h.load(utilities.LoadOptions{Merge: true}) },
		func() error { return h.load(utilities.LoadOptions{Replace: true}) },
		func() error { return h.sql("UPDATE native SET aa = 'U' || isn || '%d' WHERE isn %% 5 = %d", n%9, n%5) },
		func() error { return h.sql("DELETE FROM native WHERE isn %% 7 = %d", n%7) },
		func() error { return h.native(func(f *adabas.File) error { return f.AddFields(ctx, hyperField) }) },
		func() error {
			return h.native(func(f *adabas.File) error {
				return []func() error{
					func() error { return f.Release(ctx, "HY") },
					func() error { return f.Invert(ctx, "AB") },
					func() error { return f.Reorder(ctx) },
					func() error { return f.Refresh(ctx) },
					func() error { return f.Drop(ctx) },
				}[n%5]()
			})
		},
		func() error {
			s := h.store.NewSession(adabas.UserID(fmt.Sprint("user", n%3)))
			defer s.Close()
			return s.CommitWith(ctx, []byte(fmt.Sprint(n)))
		},
		func() error {
			_, err := utilities.Restore(ctx, h.store, utilities.Input{Reader: bytes.NewReader(h.backup)}, n%3 == 0)
			return err
		},
	}
}

// moment is a store between two changes.
type moment struct {
	tip      plog.Mark
	backup   []byte
	contents string
	records  recordSet
}

func TestLogAgainstRandomHistories(t *testing.T) {
	succeeded := map[int]bool{}
	seeds := scaled(1, 3, 300)
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			root, random := t.TempDir(), rand.New(rand.NewPCG(seed, 21))
			log := plog.Log{Dir: filepath.Join(root, "log"), Key: make([]byte, seed%2*16)}
			moments := makeHistory(t, random, filepath.Join(root, "store"), log, succeeded)
			check(t, os.RemoveAll(filepath.Join(root, "store")))
			checkReplays(t, random, log, moments)
			checkFeed(t, random, log, moments)
		})
	}
	for kind := range (&history{Rand: rand.New(rand.NewPCG(0, 0))}).kinds() {
		if seeds > 1 && !succeeded[kind] {
			t.Errorf("no change of kind %d has succeeded", kind)
		}
	}
}

func makeHistory(t *testing.T, random *rand.Rand, dir string, log plog.Log, succeeded map[int]bool) (moments []moment) {
	open := func() *adabas.Store { return must(adabas.Open(dir, adabas.NoSync(), adabas.EncryptionKey(log.Key))) }
	h := &history{Rand: random, store: open()}
	check(t, h.store.SetProtectionLog(log.Dir))
	for step := range 70 {
		now := moment{must(core(h.store).LogStatus()).Tip, backupOf(h.store), contents(h.store), recordsOf(h.store)}
		moments = append(moments, now)
		h.backup = moments[len(moments)-1-random.IntN(min(len(moments), 5))].backup
		kinds := h.kinds()
		kind := random.IntN(len(kinds))
		if step < 3 {
			kind = step
		}
		if kinds[kind]() == nil {
			succeeded[kind] = true
		}
		if random.IntN(10) == 0 {
			check(t, h.store.Close())
			h.store = open()
		}
	}
	moments = append(moments, moment{must(core(h.store).LogStatus()).Tip, backupOf(h.store), contents(h.store), recordsOf(h.store)})
	check(t, h.store.Close())
	return moments
}

func checkReplays(t *testing.T, random *rand.Rand, log plog.Log, moments []moment) {
	for trial := range 12 {
		from := random.IntN(len(moments)) * min(trial, 1)
		to := from + random.IntN(len(moments)-from)
		replay := nucleus.Replay{Dir: log.Dir, Key: log.Key}
		switch trial % 3 {
		case 0:
			to = len(moments) - 1
		case 1:
			replay.UntilPosition = moments[to].tip.Position
		case 2:
			replay.UntilTime = moments[to].tip.Time()
		}
		got, err := replayed(t, moments[from].backup, replay)
		if err != nil || got != moments[to].contents {
			t.Fatalf("the replay from step %d to %d differs: %v", from, to, err)
		}
	}
}

func checkFeed(t *testing.T, random *rand.Rand, log plog.Log, moments []moment) {
	read := func(since uint64) (changes []nucleus.Change) {
		check(t, nucleus.ReadChanges(ctx, log, nucleus.FeedOptions{Since: since}, func(c nucleus.Change) error {
			changes = append(changes, c)
			return nil
		}))
		return changes
	}
	all, records := read(0), recordSet{}
	rest := all
	for step, m := range moments {
		for ; len(rest) > 0 && rest[0].Commit.Position <= m.tip.Position; rest = rest[1:] {
			check(t, records.apply(rest[0]))
		}
		if !maps.Equal(records, m.records) {
			t.Fatalf("the changes up to step %d do not lead to its records", step)
		}
	}
	for range 10 {
		i := random.IntN(len(all))
		resumed := read(all[i].Position)
		if len(resumed) != len(all)-i-1 {
			t.Fatalf("after position %d come %d changes, not %d", all[i].Position, len(resumed), len(all)-i-1)
		}
		for j, c := range resumed[:min(len(resumed), 50)] {
			if want := all[i+1+j]; c.Position != want.Position || c.ISN != want.ISN || c.File().Table.String() != want.File().Table.String() {
				t.Fatalf("after position %d, the change at %d differs", all[i].Position, want.Position)
			}
		}
	}
}
