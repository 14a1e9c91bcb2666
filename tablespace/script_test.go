package tablespace

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"
)

// tinySizes let a few dozen writes go through several passes, runs and merges.
var tinySizes = sizes{pass: 6 << 10, entry: 3 << 10, table: 6 << 10}

var testKey = bytes.Repeat([]byte{7}, 32)

func scaled(short, usual, long int) int {
	if os.Getenv("INVERTA_LONG") != "" {
		return long
	} else if testing.Short() {
		return short
	}
	return usual
}

// step is one atomic change of a script. It sets stepKey to its number.
type step struct {
	staged, applied Batch
	then            string // "reopen", "compact" or nothing
}

const stepKey = "Cstep"

// script is a seeded series of every kind of write. states[n] is the store after n steps.
type script struct {
	steps  []*step
	states []map[string]string
}

func newScript(seed uint64, length int) *script {
	random := rand.New(rand.NewPCG(seed, 1))
	value := func() []byte {
		v := make([]byte, random.IntN(400))
		for i := range v {
			v[i] = byte(random.IntN(256))
		}
		return v
	}
	s := &script{states: []map[string]string{{}}}
	var generations []Generation
	for n := 1; n <= length; n++ {
		st, state := new(step), maps.Clone(s.states[n-1])
		put := func(b *Batch, key []byte) {
			v := value()
			b.Put(key, v)
			state[string(key)] = string(v)
		}
		changes := 1 + random.IntN(5)
		switch n % 12 {
		case 2, 7:
			generations = append(generations, Generation(n))
			for block := range uint32(3 + n%12%7*20) { // one fits into the journal, and one does not
				put(&st.staged, Generation(n).AppendBlockKey(nil, block))
			}
		case 5:
			changes = 40
		case 9:
			st.applied.Retire(generations[0].Prefix())
			maps.DeleteFunc(state, func(key, _ string) bool { return strings.HasPrefix(key, string(generations[0].Prefix())) })
			generations = generations[1:]
		case 10:
			st.then = []string{"reopen", "compact"}[n/12%2]
		}
		for range changes {
			if key := fmt.Append(nil, "R", random.IntN(40)); random.IntN(4) == 0 {
				st.applied.Delete(key)
				delete(state, string(key))
			} else {
				put(&st.applied, key)
			}
		}
		st.applied.Put([]byte(stepKey), fmt.Append(nil, n))
		state[stepKey] = fmt.Sprint(n)
		s.steps, s.states = append(s.steps, st), append(s.states, state)
	}
	return s
}

func (st *step) run(store Store) error {
	for w := range st.staged.Writes() {
		if err := store.Stage(&Batch{writes: []Write{w}}); err != nil {
			return err
		}
	}
	return store.Apply(&st.applied)
}

// contents reads a store forwards, backwards and by key, which must agree.
func contents(store Store) (map[string]string, error) {
	snapshot, err := store.Snapshot()
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	var found [2]map[string]string
	for i, d := range []Direction{Ascending, Descending} {
		found[i] = map[string]string{}
		it := snapshot.Iterate(Range{}, d)
		for it.Next() {
			found[i][string(it.Key())] = string(it.Value())
		}
		it.Close()
		if it.Err() != nil {
			return nil, it.Err()
		}
	}
	for key, want := range found[0] {
		if got, err := snapshot.Get([]byte(key)); err != nil || string(got) != want {
			return nil, fmt.Errorf("key %q reads otherwise alone: %w", key, err)
		}
	}
	if !maps.Equal(found[0], found[1]) {
		return nil, errors.New("the two directions disagree")
	}
	return found[0], nil
}

// reached returns the number of steps that a store has had, or why it is in no state of the script.
func (s *script) reached(store Store) (int, error) {
	got, err := contents(store)
	if err != nil {
		return 0, err
	}
	n, _ := strconv.Atoi(got[stepKey])
	if n < len(s.steps) {
		for w := range s.steps[n].staged.Writes() {
			delete(got, string(w.Key)) // any of them may be there
		}
	}
	if !maps.Equal(got, s.states[n]) {
		return n, fmt.Errorf("the store claims step %d, but its %d keys are not the %d of that state", n, len(got), len(s.states[n]))
	}
	return n, nil
}

// play does the steps that a store still lacks. Like a server, it tries a failed
// step again, and else opens the store anew.
func (s *script) play(dir string, o Options, acknowledge func(int)) error {
	o.Create = true
	var failures []error
	for acknowledged := 0; acknowledged < len(s.steps); {
		store, err := openDisk(dir, o, tinySizes)
		if err == nil {
			var wrong error
			acknowledged, err, wrong = s.playOn(store, acknowledged, acknowledge)
			if wrong = errors.Join(wrong, store.Close()); wrong != nil {
				return wrong
			}
		}
		if err != nil {
			failures = append(failures, err)
		}
		if len(failures) > 1 {
			return errors.Join(failures...)
		}
	}
	return nil
}

func (s *script) playOn(store Store, acknowledged int, acknowledge func(int)) (_ int, failure, wrong error) {
	n, wrong := s.reached(store)
	if wrong != nil || n < acknowledged {
		return n, nil, fmt.Errorf("opened at step %d after %d: %w", n, acknowledged, wrong)
	}
	for ; n < len(s.steps); n++ {
		st := s.steps[n]
		if st.run(store) != nil {
			if got, wrong := s.reached(store); wrong != nil || got != n {
				return n, nil, fmt.Errorf("after step %d failed, the store shows %d: %w", n+1, got, wrong)
			}
			if err := st.run(store); err != nil {
				return n, err, nil
			}
		}
		acknowledge(n + 1)
		switch st.then {
		case "reopen":
			return n + 1, nil, nil
		case "compact":
			if err := store.Compact(); err != nil {
				return n + 1, err, nil
			}
		}
	}
	return n, nil, nil
}

const (
	playerVariable = "INVERTA_TEST_PLAYER"
	scriptLength   = 24
)

// TestMain makes the test binary play the script, if it is given a store.
func TestMain(m *testing.M) {
	// Badger takes 3 MB to build even a tiny table, which would cost a collection each time.
	debug.SetGCPercent(400)
	dir := os.Getenv(playerVariable)
	if dir == "" {
		// The slow tests mostly wait, for the disk or for a lease. The command line overrides this.
		_ = flag.Set("test.parallel", "4")
		os.Exit(m.Run())
	}
	o := Options{EncryptionKey: []byte(os.Getenv(playerVariable + "_KEY"))}
	if err := newScript(1, scriptLength).play(dir, o, func(n int) { fmt.Println(n) }); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// player is a process that plays the script on a store below root, and notes its progress there too.
type player struct {
	root string
	key  []byte
}

func (p player) store() string { return filepath.Join(p.root, "parent", "store") }

func (p player) command(t *testing.T) (*exec.Cmd, *strings.Builder) {
	progress, err := os.OpenFile(filepath.Join(p.root, "progress"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	must(t, err)
	t.Cleanup(func() { must(t, progress.Close()) })
	cmd, complaints := exec.Command(os.Args[0]), new(strings.Builder)
	cmd.Env = append(os.Environ(), playerVariable+"="+p.store(), playerVariable+"_KEY="+string(p.key))
	cmd.Stdout, cmd.Stderr = progress, complaints
	return cmd, complaints
}

func (p player) acknowledged() (n int) {
	text, _ := os.ReadFile(filepath.Join(p.root, "progress"))
	for line := range strings.FieldsSeq(string(text)) {
		n, _ = strconv.Atoi(line)
	}
	return n
}

func TestScriptsOnTinyTables(t *testing.T) {
	t.Parallel()
	for seed := range uint64(scaled(2, 2, 100)) {
		s, dir := newScript(seed, 120), t.TempDir()
		o := Options{Create: true, NoSync: true, CacheSize: 256 << 10, EncryptionKey: testKey[:seed%2*32]}
		store, err := openDisk(dir, o, tinySizes)
		must(t, err)
		for n, st := range s.steps {
			must(t, st.run(store))
			if got, err := s.reached(store); err != nil || got != n+1 {
				t.Fatalf("seed %d, step %d: %d, %v", seed, n+1, got, err)
			}
			if store.runs() > crowdedRuns {
				t.Fatalf("seed %d, step %d: %d runs", seed, n+1, store.runs())
			}
		}
		must(t, errors.Join(store.Check(), store.Compact(), store.Check()))
		if got, err := s.reached(store); err != nil || got != len(s.steps) || store.runs() != 1 {
			t.Fatalf("seed %d, compacted: step %d in %d runs, %v", seed, got, store.runs(), err)
		}
		must(t, store.Close())
	}
}
