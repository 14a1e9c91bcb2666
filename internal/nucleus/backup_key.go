package nucleus

import (
	"context"
	"errors"
	"io"

	"github.com/invertadb/inverta/internal/nucleus/backupfile"
)

// Backup writes the latest committed state of the whole store, while writers go
// on. If the store is encrypted, so is the backup, with the same key.
func (n *Nucleus) Backup(ctx context.Context, w io.Writer) (BackupSummary, error) {
	if len(n.engine.key) == 0 {
		return n.BackupUnencrypted(ctx, w)
	}
	encrypted, err := backupfile.Encrypt(w, n.engine.key)
	if err != nil {
		return BackupSummary{}, err
	}
	summary, err := n.BackupUnencrypted(ctx, encrypted)
	if err != nil {
		return summary, err
	}
	return summary, encrypted.Close()
}

// DecryptBackup returns a reader of a backup without its encryption, if it has
// any. A key that is missing or does not fit is [Unavailable], and wraps
// [backupfile.ErrNoKey] or [backupfile.ErrWrongKey].
func DecryptBackup(r io.Reader, key []byte) (io.Reader, error) {
	plain, err := backupfile.Decrypt(r, key)
	switch {
	case errors.Is(err, backupfile.ErrNoKey), errors.Is(err, backupfile.ErrWrongKey):
		return nil, failure(Unavailable, "%w", err)
	case err != nil:
		return nil, badBackup("%w", err)
	}
	return plain, nil
}
