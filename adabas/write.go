package adabas

import (
	"bytes"
	"cmp"
	"context"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/hold"
)

// onFile is inTransaction for work on the latest version of a file.
func (s *Session) onFile(ctx context.Context, f *File, work func(*nucleus.Tx, *version) error) error {
	if err := cmp.Or(s.checkOwn(f), ctx.Err()); err != nil {
		return err
	}
	return s.inTransaction(func(tx *nucleus.Tx) error { return work(tx, f.latest()) })
}

// put writes a record by one of the transaction's methods, which returns its
// ISN, and then makes it show what was stored.
func (s *Session) put(ctx context.Context, r *Record, write func(*nucleus.Tx, *fdt.Record) (ISN, error)) error {
	if err := r.check(); err != nil {
		return err
	}
	if err := cmp.Or(s.checkOwn(r.File()), ctx.Err()); err != nil {
		return err
	}
	return s.inTransaction(func(tx *nucleus.Tx) error {
		open, err := r.expand()
		if err != nil {
			return err
		}
		id, err := write(tx, open)
		if err == nil {
			r.isn, r.zone, r.stored, r.open = id, s.zone, open.Compress(nil), nil
		}
		return err
	})
}

// Store adds a record to its file, holds it, and returns its ISN (N1). The Record
// then shows what was stored: its ISN, system fields, and MU fields compacted.
func (s *Session) Store(ctx context.Context, r *Record) (ISN, error) {
	err := s.put(ctx, r, func(tx *nucleus.Tx, open *fdt.Record) (ISN, error) { return tx.Store(ctx, r.version.File, open) })
	if err != nil {
		return 0, err
	}
	return r.isn, nil
}

// StoreAt is Store at an ISN that no record has (N2).
func (s *Session) StoreAt(ctx context.Context, id ISN, r *Record) error {
	return s.put(ctx, r, func(tx *nucleus.Tx, open *fdt.Record) (ISN, error) {
		return id, tx.StoreAt(ctx, r.version.File, id, open)
	})
}

// Update holds a record that was read or stored, and writes its changes (A1).
//
// No update is lost: if the file's record has changed since r was read, Update
// fails with [ErrNotHeld]. To rule that out, get r from [Session.Hold].
func (s *Session) Update(ctx context.Context, r *Record) error {
	if err := r.check(); err != nil {
		return err
	}
	if r.isn == 0 {
		return r.locate(failure(ErrNotFound, "the record is new; use Store or Replace"))
	}
	return s.put(ctx, r, func(tx *nucleus.Tx, open *fdt.Record) (ISN, error) {
		latest, err := tx.Hold(ctx, r.version.File, r.isn)
		if err != nil {
			return 0, err
		}
		if !bytes.Equal(latest, r.stored) {
			return 0, r.locate(failure(ErrNotHeld, "the record has changed since it was read; read it with Hold"))
		}
		return r.isn, tx.Update(ctx, r.version.File, r.isn, open)
	})
}

// Replace holds the record with an ISN and gives it all of r's values, whatever it had.
func (s *Session) Replace(ctx context.Context, id ISN, r *Record) error {
	return s.put(ctx, r, func(tx *nucleus.Tx, open *fdt.Record) (ISN, error) {
		return id, tx.Update(ctx, r.version.File, id, open)
	})
}

// Modify holds a record, passes its latest version to change, and updates it.
func (s *Session) Modify(ctx context.Context, f *File, id ISN, change func(*Record) error) error {
	var r *Record
	var heldBefore bool
	err := s.onFile(ctx, f, func(tx *nucleus.Tx, v *version) (err error) {
		heldBefore = tx.Holds(v.File, id)
		r, err = s.hold(ctx, tx, v, id)
		return err
	})
	if err != nil {
		return err
	}
	panicked := true
	defer func() {
		if panicked && !heldBefore {
			s.Release(f, id)
		}
	}()
	if err = change(r); err == nil {
		err = s.Update(ctx, r)
	}
	panicked = guard.PanicIn(err) != nil
	return err
}

// Delete holds a record and deletes it (E1).
func (s *Session) Delete(ctx context.Context, f *File, id ISN) error {
	return s.onFile(ctx, f, func(tx *nucleus.Tx, v *version) error { return tx.Delete(ctx, v.File, id) })
}

// Hold returns the latest version of a record, which nobody else can change until
// the transaction ends (L4, HI). It waits for another holder, within [Wait] and the
// context. If transactions wait for each other, one of them gets [ErrBackedOut].
func (s *Session) Hold(ctx context.Context, f *File, id ISN) (r *Record, err error) {
	err = s.onFile(ctx, f, func(tx *nucleus.Tx, v *version) error {
		r, err = s.hold(ctx, tx, v, id)
		return err
	})
	return r, err
}

func (s *Session) hold(ctx context.Context, tx *nucleus.Tx, v *version, id ISN) (*Record, error) {
	stored, err := tx.Hold(ctx, v.File, id)
	if err != nil {
		return nil, err
	}
	return s.record(v, id, stored), nil
}

// HoldShared is Hold, but other sessions may hold the record in this way too. None
// of them can change it until it is alone (L4 with option S).
func (s *Session) HoldShared(ctx context.Context, f *File, id ISN) (r *Record, err error) {
	err = s.onFile(ctx, f, func(tx *nucleus.Tx, v *version) error {
		stored, err := tx.HoldAs(ctx, v.File, id, hold.Shared)
		if err == nil {
			r = s.record(v, id, stored)
		}
		return err
	})
	return r, err
}

// TryHold is Hold, but fails at once with [ErrRecordHeld] where that would wait.
func (s *Session) TryHold(ctx context.Context, f *File, id ISN) (r *Record, err error) {
	err = s.onFile(ctx, f, func(tx *nucleus.Tx, v *version) error {
		tx.SetWait(nucleus.NoWait)
		defer tx.SetWait(s.options.Wait)
		r, err = s.hold(ctx, tx, v, id)
		return err
	})
	return r, err
}

// Release gives up the hold on a record (RI). It returns false, and keeps the
// hold, if the transaction has changed the record.
func (s *Session) Release(f *File, id ISN) bool {
	return s.checkOwn(f) != nil || s.release(func(tx *nucleus.Tx) bool { return tx.Release(f.latest().File, id) })
}

// ReleaseAll is Release for every record held, and reports whether all went.
func (s *Session) ReleaseAll() bool { return s.release((*nucleus.Tx).ReleaseAll) }

// release returns false, as for a hold that is kept, if the call fails.
func (s *Session) release(holds func(*nucleus.Tx) bool) bool {
	var released bool
	err := s.call(func() error {
		released = s.tx == nil || holds(s.tx)
		return nil
	})
	return released && err == nil
}
