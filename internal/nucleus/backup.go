package nucleus

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"io"
	"time"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// The items of a backup, with their number and data. Lists are left out and
// rebuilt by a restore, except those that need a function of the user's.
const (
	itemStart   = 'S' // Unix time; none
	itemPlace   = 'L' // none; a backupPlace as JSON. Backups of format 1 lack it
	itemFile    = 'F' // top ISN; the File as JSON
	itemRecord  = 'r' // ISN; the compressed record, of the last file
	itemEntry   = 'e' // ISN; short name, 2 bytes of occurrence, key
	itemRestart = 'R' // length of the key; key and value
)

// BackupSummary says what a backup holds.
type BackupSummary struct {
	Created time.Time
	Files   []*File // system files too
	Records int64   // outside system files

	place backupPlace
}

// UserFiles returns the number of files outside the system database.
func (s BackupSummary) UserFiles() (count int) {
	for _, f := range s.Files {
		if f.Database != SystemDatabase {
			count++
		}
	}
	return count
}

func (s *BackupSummary) countRecord(f *File) {
	if f.Database != SystemDatabase {
		s.Records++
	}
}

func needsExit(list descriptors.List) bool { return hasExit(list.Descriptor.Field()) }

func hasExit(f *fdt.Field) bool {
	return f.Kind == fdt.Hyper || f.Kind == fdt.Collation && f.Exit != 0
}

// BackupUnencrypted is [Nucleus.Backup] without encryption, whatever the store.
func (n *Nucleus) BackupUnencrypted(ctx context.Context, w io.Writer) (BackupSummary, error) {
	v, err := n.viewForBackup()
	if err != nil {
		return BackupSummary{}, err
	}
	defer v.Close()
	summary := BackupSummary{Created: time.Now().UTC().Truncate(time.Second), Files: v.Files()}
	out := backupfile.NewWriter(w)
	if err := out.Write(backupfile.Item{Kind: itemStart, Number: uint64(summary.Created.Unix())}); err != nil {
		return summary, err
	}
	if summary.place, err = v.writePlace(out); err != nil {
		return summary, err
	}
	for _, f := range summary.Files {
		r, err := v.Reader(f)
		if err == nil {
			err = r.backup(ctx, out, &summary)
		}
		if err != nil {
			return summary, err
		}
	}
	err = eachKey(v.state.snapshot, tablespace.RestartKeys(), func(key, value []byte) error {
		return out.Write(backupfile.Item{Kind: itemRestart, Number: uint64(len(key)), Data: append(key[:len(key):len(key)], value...)})
	})
	if err != nil {
		return summary, err
	}
	return summary, out.Close()
}

func (r Reader) backup(ctx context.Context, out *backupfile.Writer, summary *BackupSummary) error {
	definition, err := json.Marshal(r.File())
	if err != nil {
		return err
	}
	if err := out.Write(backupfile.Item{Kind: itemFile, Number: uint64(r.top()), Data: definition}); err != nil {
		return err
	}
	err = r.each(ctx, Scan{}, func(id isn.ISN, record fdt.Compressed) error {
		summary.countRecord(r.File())
		return out.Write(backupfile.Item{Kind: itemRecord, Number: uint64(id), Data: record})
	})
	for _, list := range r.layout.lists {
		if err != nil || !needsExit(list) {
			continue
		}
		err = r.eachEntryItem(ctx, list, out.Write)
	}
	return err
}

// eachEntryItem visits the entries of a list as a backup has them.
func (r Reader) eachEntryItem(ctx context.Context, list descriptors.List, visit func(backupfile.Item) error) error {
	return r.eachPosting(ctx, list, func(e descriptors.Entry, isns []isn.ISN) error {
		data := entryData(list, e)
		for _, id := range isns {
			if err := visit(backupfile.Item{Kind: itemEntry, Number: uint64(id), Data: data}); err != nil {
				return err
			}
		}
		return nil
	})
}

// entryData spells an entry for a backup or a log.
func entryData(list descriptors.List, e descriptors.Entry) []byte {
	return append(binary.BigEndian.AppendUint16([]byte(list.Descriptor.Field().Name), uint16(e.Occurrence)), e.Key...)
}
