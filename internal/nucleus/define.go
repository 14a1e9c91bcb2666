package nucleus

import (
	"context"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// maxNameLength limits the name of a file, in bytes.
const maxNameLength = 255

func badDefinition(f *File, format string, args ...any) *Error {
	return failure(InvalidFile, format, args...).sub(SubBadDefinition).in(f)
}

// Define makes an empty file.
//
// Like every change to a file, this waits for the transactions that have
// changed or hold its records, and keeps other writers out until the
// transaction ends. Readers go on, and see the change once it is committed.
func (tx *Tx) Define(ctx context.Context, definition Definition) (*File, error) {
	f := &File{Created: time.Now().UTC().Truncate(time.Second), Definition: definition}
	f.Kept = maps.Clone(f.Kept)
	err := tx.atomically(func() error {
		if err := tx.acquire(ctx, hold.Key{}, hold.Shared); err != nil {
			return tx.holdFailure(err, nil, 0, "the set of files")
		}
		if f.Number == 0 {
			tx.chooseNumber(ctx, f)
		}
		f.ID = tx.engine.lastFileID.Add(1)
		if err := tx.claimIdentity(ctx, f); err != nil {
			return err
		}
		l, err := tx.newLayout(f, nil)
		if err != nil {
			return err
		}
		tx.setLayout(f.ID, l)
		if _, err := tx.holdFile(ctx, f, hold.Exclusive); err != nil {
			return err
		}
		return tx.checkLinks(ctx, l)
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// The holds on the identity of a file start so.
const (
	numberPrefix = "number "
	namePrefix   = "name "
)

func numberKey(f *File) hold.Key { return hold.Key{Value: fmt.Sprint(numberPrefix, f.address())} }

func nameKey(f *File) hold.Key { return hold.Key{Value: fmt.Sprint(namePrefix, f.foldedName())} }

// ReleaseIdentities lets others have the file numbers and names that the
// transaction has claimed, if all its changes to definitions have been undone.
func (tx *Tx) ReleaseIdentities() {
	if len(tx.changes.layouts) > 0 {
		return
	}
	tx.holds.ReleaseFunc(func(key hold.Key) bool {
		return key.File == 0 && (strings.HasPrefix(key.Value, numberPrefix) || strings.HasPrefix(key.Value, namePrefix))
	})
}

// chooseNumber takes the lowest number that no file has or is about to get.
func (tx *Tx) chooseNumber(ctx context.Context, f *File) {
	free := func() bool { return tx.catalog().byNumber[f.address()] == nil }
	for f.Number = 1; f.Number < MaxFile; f.Number++ {
		if free() && tx.holds.Acquire(ctx, numberKey(f), hold.Exclusive, 0) == nil && free() {
			return
		}
	}
}

// claimIdentity checks a definition, and makes its number and name the file's own.
func (tx *Tx) claimIdentity(ctx context.Context, f *File) error {
	if err := f.validate(); err != nil {
		return err
	}
	if err := tx.acquire(ctx, numberKey(f), hold.Exclusive); err != nil {
		return tx.holdFailure(err, f, 0, "the file number")
	}
	if f.Name != "" {
		if err := tx.acquire(ctx, nameKey(f), hold.Exclusive); err != nil {
			return tx.holdFailure(err, f, 0, "the file name")
		}
	}
	c := tx.catalog()
	if other := c.byNumber[f.address()]; other != nil && other.ID != f.ID {
		return failure(InvalidFile, "the file is defined already; drop it first, or use another number").sub(SubFileExists).in(other.File)
	}
	if other := c.byName[f.foldedName()]; other != nil && other.ID != f.ID {
		return failure(InvalidFile, "%v has that name already; choose another", other.File).sub(SubFileExists).in(f)
	}
	return nil
}

func (f *File) validate() error {
	switch {
	case f.Database < 1 || f.Database > SystemDatabase:
		return failure(InvalidFile, "database number %d is outside 1 to %d", f.Database, MaxDatabase).sub(SubInvalidNumber)
	case f.Number < 1 || f.Number > MaxFile:
		return failure(InvalidFile, "file number %d is outside 1 to %d", f.Number, MaxFile).sub(SubInvalidNumber)
	case f.Table == nil:
		return badDefinition(f, "the definition has no FDT")
	case len(f.Name) > maxNameLength:
		return badDefinition(f, "a file's name has at most %d bytes", maxNameLength)
	case f.MaxISN > isn.Max:
		return badDefinition(f, "MAXISN is at most %d", isn.Max)
	case f.MaxRecordLength < 0 || f.SystemFieldMax < 0:
		return badDefinition(f, "MAXRECL and SYFMAX cannot be negative")
	}
	return nil
}

// newLayout gives a file unused generations, except that it takes over from
// kept, if there is one, the records and the lists that stay the same.
func (tx *Tx) newLayout(f *File, kept *layout) (*layout, error) {
	l := &layout{File: f, Lists: make(map[string]tablespace.Generation)}
	if kept != nil {
		l.Records = kept.Records
	} else {
		l.Records = tx.engine.newGeneration()
	}
	for _, field := range descriptorFields(f.Table) {
		if kept != nil && sameList(kept.Table.Short(field.Name), field) {
			l.Lists[field.Name] = kept.Lists[field.Name]
		} else {
			l.Lists[field.Name] = tx.engine.newGeneration()
		}
	}
	return l, l.link()
}

// checkLinks makes sure that both sides fit in every constraint that concerns a file.
func (tx *Tx) checkLinks(ctx context.Context, l *layout) error {
	all := append([]reference(nil), tx.catalog().referrers[l.address()]...)
	for _, constraint := range l.references {
		all = append(all, reference{l, constraint})
	}
	for _, ref := range all {
		if _, _, err := tx.holdLink(ctx, ref, hold.Shared); err != nil {
			return err
		}
	}
	return nil
}

// Refresh deletes all records of a file; ISNs start again at 1. It fails with
// [ReferenceViolated] while records of another file refer to them.
func (tx *Tx) Refresh(ctx context.Context, f *File) error {
	return tx.redefine(ctx, f, func(old *layout) error {
		l, err := tx.newLayout(old.File, nil)
		if err != nil {
			return err
		}
		tx.setLayout(l.ID, l)
		tx.noteRemoval(removal{file: l.ID})
		return tx.checkReferrers(ctx, l)
	})
}

// Drop deletes a file. It fails with [ReferenceViolated] while another file
// has a constraint that refers to it.
func (tx *Tx) Drop(ctx context.Context, f *File) error {
	return tx.redefine(ctx, f, func(old *layout) error {
		if err := tx.checkUnreferenced(old); err != nil {
			return err
		}
		tx.setLayout(old.ID, nil)
		return nil
	})
}

func (tx *Tx) checkUnreferenced(l *layout) error {
	for _, ref := range tx.catalog().referrers[l.address()] {
		if ref.foreign.ID != l.ID {
			const format = "constraint %s of %v refers to this file; drop that constraint or file first"
			return failure(ReferenceViolated, format, ref.constraint, ref.foreign.File).sub(SubReferredTo).in(l.File)
		}
	}
	return nil
}

// redefine runs work on a file that no other transaction uses, and undoes it
// if it fails.
func (tx *Tx) redefine(ctx context.Context, f *File, work func(old *layout) error) error {
	return tx.atomically(func() error {
		if _, err := tx.holdFile(ctx, f, hold.Exclusive); err != nil {
			return err
		}
		// Changes are checked against the layout under which they were made.
		if err := tx.settle(ctx); err != nil {
			return err
		}
		return work(tx.catalog().byID[f.ID])
	})
}
