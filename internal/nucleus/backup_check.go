package nucleus

import (
	"context"
	"io"

	"github.com/invertadb/inverta/tablespace"
)

// CheckBackup reads a backup as a restore does, and keeps nothing of it. So it
// finds whatever would make a restore fail, without the room for a store.
func CheckBackup(ctx context.Context, r io.Reader) (BackupSummary, error) {
	n, err := OpenStore(forgetful{tablespace.NewMemory()})
	if err != nil {
		return BackupSummary{}, err
	}
	defer func() { _ = n.Close() }() // it is in memory
	return n.Restore(ctx, r, false)
}

// forgetful is a tablespace that drops what is staged. A restore stages its
// records and lists in one pass, and never reads them.
type forgetful struct{ tablespace.Store }

func (forgetful) Stage(b *tablespace.Batch) error { return b.Validate() }
