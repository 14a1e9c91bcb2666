package nucleus

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Restore makes the store what a backup holds, wholly or not at all. Unless
// replace is set, it fails with [InvalidFile] if the store has any file. A
// damaged backup is a [StorageFailure]. An encrypted one must have the store's key.
func (n *Nucleus) Restore(ctx context.Context, r io.Reader, replace bool) (BackupSummary, error) {
	return n.restore(ctx, r, replace, func(job *restorer) itemSink { return job })
}

// itemSink takes the items of a backup in order.
type itemSink interface {
	take(backupfile.Item) error
	finish() error
}

// restore passes the backup through a sink, which in the end feeds the restorer.
func (n *Nucleus) restore(ctx context.Context, r io.Reader, replace bool, sinkFor func(*restorer) itemSink) (BackupSummary, error) {
	var summary BackupSummary
	r, err := DecryptBackup(r, n.engine.key)
	if err != nil {
		return summary, err
	}
	err = n.Update(ctx, func(tx *Tx) error {
		in, err := backupfile.NewReader(r)
		if err != nil {
			return badBackup("%w", err)
		}
		if err := tx.clear(ctx, replace); err != nil {
			return err
		}
		job := restorer{ctx: ctx, tx: tx, summary: &summary}
		defer job.closeFile()
		sink := sinkFor(&job)
		for {
			item, err := in.Next()
			switch {
			case errors.Is(err, io.EOF):
				return sink.finish()
			case err != nil:
				return badBackup("%w", err)
			}
			if err := errors.Join(ctx.Err(), sink.take(item)); err != nil {
				return err
			}
		}
	})
	return summary, err
}

func badBackup(format string, args ...any) error {
	return failure(StorageFailure, format, args...).sub(SubDamaged)
}

// clear drops all files and restart data, and keeps others from defining a file.
func (tx *Tx) clear(ctx context.Context, allowed bool) error {
	if err := tx.acquire(ctx, hold.Key{}, hold.Exclusive); err != nil {
		return tx.holdFailure(err, nil, 0, "the set of files")
	}
	for _, l := range tx.catalog().ordered {
		if !allowed {
			return failure(InvalidFile, "the store is not empty: it has %v", l.File).sub(SubFileExists)
		}
		if _, err := tx.holdFile(ctx, l.File, hold.Exclusive); err != nil {
			return err
		}
		tx.setLayout(l.ID, nil)
	}
	return storageFailure(eachKey(tx.latest.snapshot, tablespace.RestartKeys(), func(key, _ []byte) error {
		tx.edit().setRestart(string(key), Restart{}.encode())
		return nil
	}))
}

type restorer struct {
	ctx     context.Context
	tx      *Tx
	summary *BackupSummary

	file   *construction // nil before the first file
	record *fdt.Record
	last   isn.ISN
}

func (r *restorer) take(item backupfile.Item) error {
	id := isn.ISN(item.Number)
	isISN := item.Number >= 1 && r.file != nil && item.Number <= uint64(r.file.top)
	switch {
	case item.Kind == itemStart:
		r.summary.Created = time.Unix(int64(item.Number), 0).UTC()
		return nil
	case item.Kind == itemPlace && json.Unmarshal(item.Data, &r.summary.place) == nil:
		return r.tx.inheritPosition(r.summary.place.Highest)
	case item.Kind == itemFile && item.Number <= uint64(isn.Max):
		f := new(File)
		if err := json.Unmarshal(item.Data, f); err != nil {
			return badBackup("a definition in the backup: %w", err)
		}
		return r.startFile(f, id)
	case item.Kind == itemRecord && isISN && id > r.last:
		if err := r.record.Decompress(item.Data); err != nil {
			return badBackup("ISN %d of %v in the backup: %w", id, r.file.layout.File, err)
		}
		r.last = id
		r.summary.countRecord(r.file.layout.File)
		return r.file.add(id, item.Data)
	case item.Kind == itemEntry && isISN && len(item.Data) > 4:
		l := r.file.layout
		if list, err := l.list(l.Table.Short(string(item.Data[:2]))); err == nil && needsExit(list) {
			entry := descriptors.Entry{Occurrence: int(binary.BigEndian.Uint16(item.Data[2:])), Key: item.Data[4:]}
			return storageFailure(r.file.builders[list.Descriptor.Field()].Add(id, entry))
		}
	case item.Kind == itemRestart && item.Number+8 <= uint64(len(item.Data)) && item.Number <= tablespace.MaxKeySize:
		if key := item.Data[:item.Number]; tablespace.RestartKeys().Contains(key) {
			r.tx.edit().setRestart(string(key), bytes.Clone(item.Data[item.Number:]))
			return nil
		}
	}
	return badBackup("%w: an item of kind %q is unknown or out of place", backupfile.ErrDamaged, item.Kind)
}

func (r *restorer) startFile(f *File, top isn.ISN) error {
	if err := r.finishFile(); err != nil {
		return err
	}
	if f.ID == 0 || r.tx.catalog().byID[f.ID] != nil {
		return badBackup("%w: the ID of %v is missing or not its own", backupfile.ErrDamaged, f)
	}
	if err := r.tx.claimIdentity(r.ctx, f); err != nil {
		return err
	}
	// Nobody else defines a file meanwhile.
	r.tx.engine.lastFileID.Store(max(r.tx.engine.lastFileID.Load(), f.ID))
	l, err := r.tx.newLayout(f, nil)
	if err != nil {
		return err
	}
	if r.file, err = r.tx.construct(l, nil); err != nil {
		return err
	}
	r.file.top, r.file.fed = top, slices.DeleteFunc(r.file.fed, needsExit)
	r.file.onDuplicate = func(e *descriptors.DuplicateError) error { return badBackup("%v in the backup: %w", f, e) }
	r.record, r.last = f.Table.NewRecord(), 0
	r.summary.Files = append(r.summary.Files, f)
	return nil
}

func (r *restorer) finish() error { return r.finishFile() }

func (r *restorer) finishFile() error {
	if r.file == nil {
		return nil
	}
	defer r.closeFile()
	r.tx.setLayout(r.file.layout.ID, r.file.layout)
	return r.file.finish(r.ctx)
}

func (r *restorer) closeFile() {
	if r.file != nil {
		r.file.close()
	}
	r.file = nil
}
