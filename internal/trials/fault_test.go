package trials

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/utilities"
)

// faulty is a store that fails one write, and remembers what was synced.
type faulty struct {
	tablespace.Store
	fault   error
	reaches bool // the write that fails is on the disk all the same

	mu        sync.Mutex
	countdown int
	written   []tablespace.Write
	synced    int
}

func (f *faulty) Apply(b *tablespace.Batch) error { return f.write(b, true) }
func (f *faulty) Stage(b *tablespace.Batch) error { return f.write(b, false) }

func (f *faulty) write(b *tablespace.Batch, sync bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.countdown--
	if f.countdown != 0 || f.reaches {
		if f.written = slices.AppendSeq(f.written, b.Writes()); sync {
			f.synced = len(f.written)
		}
	}
	if f.countdown == 0 {
		return f.fault
	}
	return f.Store.Apply(b)
}

func storeOf(writes []tablespace.Write) tablespace.Store {
	store := tablespace.NewMemory()
	for _, w := range writes {
		var b tablespace.Batch
		switch w.Kind {
		case tablespace.WritePut:
			b.Put(w.Key, w.Value)
		case tablespace.WriteDelete:
			b.Delete(w.Key)
		default:
			b.Retire(w.Key)
		}
		must(0, store.Apply(&b))
	}
	return store
}

func openOn(t *testing.T, store tablespace.Store) *adabas.Store {
	n := must(nucleus.OpenStore(store))
	t.Cleanup(func() { _ = n.Close() })
	return (*adabas.Store)(n)
}

// TestEachWriteFails cuts the power after a failed write, so that all is lost that was not synced.
func TestEachWriteFails(t *testing.T) {
	steps := workload(scaled(50, 300, 20_000))
	states := statesOf(t, steps)
	for n := 1; ; n++ {
		for _, reaches := range []bool{false, true} {
			f := &faulty{Store: tablespace.NewMemory(), fault: errors.New("input/output error"), reaches: reaches, countdown: -1}
			store := openOn(t, f)
			f.countdown = n
			at := slices.IndexFunc(steps, func(s step) bool { return s.run(store) != nil })
			if f.countdown > 0 {
				t.Log(n-1, "writes")
				return
			} else if at < 0 {
				t.Fatalf("write %d failed, and every step was acknowledged", n)
			}
			if got := digest(t, openOn(t, storeOf(f.written[:f.synced]))); got != states[at] && (!reaches || got != states[(at+1)%len(steps)]) {
				t.Fatalf("write %d failed in step %d (%s), and the store is not as before", n, at, steps[at].kind)
			}
		}
	}
}

func TestWorkGoesOnAfterAFullDisk(t *testing.T) {
	steps := workload(50)
	states := statesOf(t, steps)
	for n, reached := 1, true; reached; n++ {
		f := &faulty{Store: tablespace.NewMemory(), fault: tablespace.ErrNoSpace, countdown: -1}
		store := openOn(t, f)
		f.countdown = n
		for at, s := range steps {
			if digest(t, store) != states[at] {
				t.Fatalf("with no room for write %d, step %d starts from another state", n, at)
			}
			if err := s.run(store); errors.Is(err, tablespace.ErrNoSpace) {
				check(t, s.run(store))
			} else {
				check(t, err)
			}
		}
		reached = f.countdown <= 0
	}
}

// TestVerifyFindsAndReorderRepairs undoes one write of a commit at a time, so that
// a list and the records disagree.
func TestVerifyFindsAndReorderRepairs(t *testing.T) {
	f := &faulty{Store: tablespace.NewMemory(), countdown: -1}
	store, steps := openOn(t, f), workload(300)
	check(t, steps[0].run(store))
	before := len(f.written)
	must(runSQL(store, "UPDATE staff SET city = 'ELSEWHERE', surname = 'OTHER' WHERE isn = 7"))
	found := 0
	for lost := before; lost < len(f.written); lost++ {
		damaged := openOn(t, storeOf(slices.Delete(slices.Clone(f.written), lost, lost+1)))
		problems := strings.Join(must(damaged.Verify(ctx)), "\n")
		if problems != "" {
			found++
		}
		if key := f.written[lost].Key; key[5] == 'b' || key[5] == 'c' { // a block, or the amendments that name it
			if !strings.Contains(problems, "salvage") || strings.Contains(problems, "reorder") {
				t.Errorf("without key %x, verify says: %s", key, problems)
			}
			continue
		}
		check(t, must(damaged.File(1)).Reorder(ctx))
		digest(t, damaged)
	}
	if found < 5 { // the block, the amendments, and the lists of two fields and a superdescriptor
		t.Errorf("verify finds %d of %d lost writes", found, len(f.written)-before)
	}
}

func TestDamagedBackupRestoresNothing(t *testing.T) {
	source := inMemory(t)
	check(t, workload(30)[0].run(source))
	var backup bytes.Buffer
	check(t, source.Backup(ctx, &backup))
	target := inMemory(t)
	empty := digest(t, target)
	for at := 0; at < backup.Len(); at += scaled(97, 13, 1) {
		flipped := bytes.Clone(backup.Bytes())
		flipped[at] ^= 0x10
		for _, data := range [][]byte{flipped, backup.Bytes()[:at]} {
			if _, err := utilities.Restore(ctx, target, utilities.Input{Reader: bytes.NewReader(data)}, true); err == nil || digest(t, target) != empty {
				t.Fatalf("damage at byte %d gives %v, or leaves something behind", at, err)
			}
		}
	}
}
