package nucleus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Salvaged says what a salvage has copied, and what it could not.
type Salvaged struct {
	BackupSummary
	Losses []string // one line each
}

// Salvage copies what can be read of a store, damaged or not, into n, which must
// have no file. It changes nothing in that store, and builds all lists anew.
func (n *Nucleus) Salvage(ctx context.Context, location string, key []byte) (Salvaged, error) {
	store, err := tablespace.Open(location, Options{Salvage: true, ReadOnly: true, EncryptionKey: key})
	if err != nil {
		return Salvaged{}, failure(Unavailable, "%w", err)
	}
	defer func() { _ = store.Close() }() // it was only read
	return n.salvage(ctx, store)
}

func (n *Nucleus) salvage(ctx context.Context, store tablespace.Store) (Salvaged, error) {
	snapshot, err := store.Snapshot()
	if err != nil {
		return Salvaged{}, storageFailure(err)
	}
	defer snapshot.Close()
	s := &salvager{ctx: ctx, source: &wary{Snapshot: snapshot}}
	if err := s.noteDamage(store.Check()); err != nil {
		return Salvaged{}, err
	}
	err = n.Update(ctx, func(tx *Tx) error {
		s.tx = tx
		return s.copyAll()
	})
	if err != nil {
		return Salvaged{}, err
	}
	findings, err := n.Verify(ctx) // such as a reference to a record that is lost
	for _, finding := range findings {
		s.lose("in the new store, %v", finding)
	}
	return s.Salvaged, err
}

type salvager struct {
	Salvaged
	ctx    context.Context
	source *wary
	tx     *Tx
}

func (s *salvager) lose(format string, args ...any) {
	s.Losses = append(s.Losses, fmt.Sprintf(format, args...))
}

func isDamage(err error) bool {
	return errors.Is(err, tablespace.ErrCorrupt) || errors.Is(err, fdt.ErrMalformed)
}

// noteDamage lists damage as a loss, and returns other errors.
func (s *salvager) noteDamage(err error) error {
	if !isDamage(err) {
		return storageFailure(err)
	}
	s.Losses = append(s.Losses, strings.Split(err.Error(), "\n")...)
	return nil
}

func (s *salvager) copyAll() error {
	if err := s.tx.clear(s.ctx, false); err != nil {
		return err
	}
	position, _ := highestPosition(s.source) // no record depends on it, so it may be lost
	if err := s.tx.inheritPosition(position); err != nil {
		return err
	}
	layouts, err := s.findLayouts()
	if err != nil {
		return err
	}
	for _, l := range layouts {
		if err := s.copyFile(l); err != nil {
			return err
		}
	}
	return s.noteDamage(eachKey(s.source, tablespace.RestartKeys(), func(key, value []byte) error {
		if s.source.doubts(key) {
			s.lose("the restart data of user %q may be outdated", key[len(tablespace.RestartKey(0, "")):])
		}
		s.tx.edit().setRestart(string(key), slices.Clone(value))
		return nil
	}))
}

// errNotUnique ends an attempt to copy a file.
var errNotUnique = errors.New("a unique value occurs twice")

// copyFile keeps every record even if an outdated one has the unique value of another.
func (s *salvager) copyFile(l *layout) error {
	found, err := s.survey(l)
	if err != nil {
		return err
	}
	err = s.tx.atomically(func() error { return s.copyRecords(found, l.File) })
	if errors.Is(err, errNotUnique) {
		s.lose("%v: two records have the same value of a unique descriptor, so its descriptors are no longer unique", l.File)
		var relaxed *File
		if relaxed, err = withoutUniqueness(l.File); err == nil {
			err = s.copyRecords(found, relaxed)
		}
	}
	s.Losses = append(s.Losses, found.losses()...)
	return err
}

func withoutUniqueness(f *File) (_ *File, err error) {
	fields := f.Table.Definitions()
	for i := range fields {
		fields[i].Options &^= fdt.UQ | fdt.XI
	}
	relaxed := *f
	relaxed.Table, err = fdt.New(fields)
	return &relaxed, err
}

func (s *salvager) copyRecords(found *remains, f *File) error {
	var summary BackupSummary
	job := restorer{ctx: s.ctx, tx: s.tx, summary: &summary}
	defer job.closeFile()
	if err := job.startFile(f, found.top); err != nil {
		return err
	}
	job.file.onDuplicate = func(*descriptors.DuplicateError) error { return errNotUnique }
	err := found.each(s.ctx, func(id isn.ISN, record fdt.Compressed) error {
		return job.take(backupfile.Item{Kind: itemRecord, Number: uint64(id), Data: record})
	})
	if err == nil {
		err = s.copyEntries(found, &job)
	}
	if err == nil {
		err = job.finishFile()
	}
	if err == nil {
		s.Files = append(s.Files, f)
		s.Records += summary.Records
	}
	return err
}

// copyEntries copies the lists that only a function of the user's can build.
func (s *salvager) copyEntries(found *remains, job *restorer) error {
	reader := Reader{layout: found.layout, snapshot: s.source}
	for _, list := range found.layout.lists {
		if !needsExit(list) {
			continue
		}
		s.source.doubted = false
		err := reader.eachEntryItem(s.ctx, list, func(item backupfile.Item) error {
			if !found.copied.Contains(isn.ISN(item.Number)) {
				return nil
			}
			return job.take(item)
		})
		if err != nil && !isDamage(err) {
			return err
		}
		if err != nil || s.source.doubted {
			s.lose("%v: the list of %s may be incomplete; reorder the file from a program that registers its exit", found.layout.File, list.Descriptor.Field())
		}
	}
	return nil
}

// wary is a snapshot that notices when it reads a key whose latest value may be lost.
type wary struct {
	tablespace.Snapshot
	doubted bool
}

// doubter is the snapshot of a store on disk that is being salvaged.
type doubter interface {
	Doubts(key []byte) bool
}

func (w *wary) doubts(key []byte) bool {
	d, is := w.Snapshot.(doubter)
	return is && d.Doubts(key)
}

func (w *wary) Get(key []byte) ([]byte, error) {
	w.doubted = w.doubted || w.doubts(key)
	return w.Snapshot.Get(key)
}
