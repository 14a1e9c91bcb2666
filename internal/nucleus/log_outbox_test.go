package nucleus

import (
	"bytes"
	"context"
	"path/filepath"
	"slices"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/tablespace"
)

func openLogged(t *testing.T, root string) *Nucleus {
	t.Helper()
	n, err := Open(filepath.Join(root, "store"), Options{Create: true})
	if err == nil {
		t.Cleanup(func() { _ = n.Close() })
		err = n.SetLog(filepath.Join(root, "log"))
	}
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// storedTips returns what logTipKey holds, and the position that the store reports.
func storedTips(t *testing.T, n *Nucleus) (key []byte, position uint64) {
	t.Helper()
	current := n.engine.acquire()
	defer current.release()
	key, _ = get(current.snapshot, logTipKey)
	status, err := n.LogStatus()
	if highest, _ := highestPosition(current.snapshot); err != nil || highest != status.Tip.Position {
		t.Fatalf("the store is at %v, and knows of position %d: %v", status.Tip, highest, err)
	}
	return key, status.Tip.Position
}

func TestCommitsLeaveTheKeyOfTheTipAlone(t *testing.T) {
	root := t.TempDir()
	n := openLogged(t, root)
	first, start := storedTips(t, n)
	const commits = 3
	for i := range commits {
		err := n.Update(context.Background(), func(tx *Tx) error {
			_, err := tx.Define(context.Background(), Definition{Database: 1, Number: i + 1, Table: fdt.MustParse("1,AA,8,A")})
			return err
		})
		if key, position := storedTips(t, n); err != nil || !bytes.Equal(key, first) || position != start+uint64(i+1) {
			t.Fatalf("commit %d leaves the key at %x and the store at position %d: %v", i, key, position, err)
		}
	}
	if err := n.Close(); err != nil {
		t.Fatal(err)
	}
	if key, position := storedTips(t, openLogged(t, root)); bytes.Equal(key, first) || position != start+commits {
		t.Errorf("closing leaves the key at %x and the store at position %d", key, position)
	}
}

func TestAGroupSharesSlotsOfBoundedSize(t *testing.T) {
	p := &openLogged(t, t.TempDir()).engine.log
	s := p.settings.Load()
	if err := p.awaitSweep(s); err != nil {
		t.Fatal(err)
	}
	var group []*request
	for range 7 {
		body := s.log(nil).NewBody()
		_ = body.Add(plog.Item{Kind: logRestart, Data: make([]byte, fullSlot/3)})
		commit, _ := body.Finish()
		group = append(group, &request{entry: &logEntry{commit: commit}})
	}
	var batch tablespace.Batch
	commits, encoded := p.enter(&batch, group)
	var joined []byte
	for w := range batch.Writes() {
		joined = append(joined, w.Value...)
	}
	want := []takenSlot{{0, commits[2].Position}, {1, commits[5].Position}, {2, commits[6].Position}}
	if !bytes.Equal(joined, encoded) || !slices.Equal(p.outbox.taken, want) {
		t.Errorf("the slots %v have %d of %d bytes, want the slots %v", p.outbox.taken, len(joined), len(encoded), want)
	}
}
