package tablespace

import (
	"errors"
	"testing"

	"github.com/invertadb/inverta/internal/faultydisk"
)

func TestReadersShareAKilledStoreAndChangeNothing(t *testing.T) {
	s, dir := newScript(6, 13), t.TempDir()
	image := killedAt(t, s, 13, nil)
	image.Lay(t, dir)
	for _, o := range []Options{{ReadOnly: true}, {ReadOnly: true, Create: true}, {ShareUntilWrite: true}} {
		store, err := Open(dir, o)
		must(t, err)
		defer func() { must(t, store.Close()) }()
		if n, err := s.reached(store); n != 13 || err != nil {
			t.Errorf("%+v: step %d, %v", o, n, err)
		}
		if !o.ReadOnly {
			continue
		}
		for _, err := range []error{store.Apply(noise(1, 1, 1)), store.Stage(noise(1, 1, 1)), store.Compact()} {
			if !errors.Is(err, ErrReadOnly) {
				t.Errorf("a write gives %v", err)
			}
		}
	}
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrLocked) {
		t.Errorf("a writer beside readers: %v", err)
	}
	if faultydisk.Take(t, dir).Sum() != image.Sum() {
		t.Error("the store has changed")
	}
}

func TestFirstWriteTakesASharedStore(t *testing.T) {
	dir := t.TempDir()
	must(t, open(t, dir).Close())
	writer, err := Open(dir, Options{ShareUntilWrite: true})
	must(t, err)
	reader, err := Open(dir, Options{ReadOnly: true})
	must(t, err)
	if err := writer.Apply(noise(1, 1, 1)); !errors.Is(err, ErrLocked) {
		t.Errorf("a write beside a reader: %v", err)
	}
	must(t, reader.Close())
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrLocked) {
		t.Errorf("the refused writer has lost its share: %v", err)
	}
	must(t, writer.Apply(noise(1, 1, 1)))
	if _, err := Open(dir, Options{ReadOnly: true}); !errors.Is(err, ErrLocked) {
		t.Errorf("a reader beside a writer: %v", err)
	}
	must(t, writer.Close())
}
