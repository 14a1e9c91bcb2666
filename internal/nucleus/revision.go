package nucleus

import (
	"context"
	"errors"
	"maps"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Revision changes and deletes any number of a file's records in bounded memory,
// by writing the file anew. It walks the records once, so each call must name the
// ISN of the call before, or a higher one. Its methods are otherwise those of [Tx].
//
// The first pass writes only the records, and notes the lists in which an entry
// has changed. A second pass builds those, and the others stay as they are.
type Revision struct {
	tx     *Tx
	layout *layout // as it was
	cursor *Cursor
	anew   *construction

	// present is the record that the cursor is on, and what is to become of it.
	// Its ISN is 0 at the end of the file.
	present records.Change
	asked   isn.ISN // by the last call

	stale     []bool    // for each of the layout's lists
	referring []isn.Set // for each of its constraints, the records with a new foreign key
	shortened isn.Set   // the records that have lost occurrences
	freed     isn.Set   // the ISNs that other records may be given
}

// Revise runs work, which must not use the transaction. If anything fails, nothing
// is changed. Unique values and constraints are checked once work has returned.
// It needs the consent of [Tx.Escalate].
func (tx *Tx) Revise(ctx context.Context, f *File, work func(*Revision) error) error {
	return tx.redefine(ctx, f, func(old *layout) error {
		r := &Revision{tx: tx, layout: old, stale: make([]bool, len(old.lists)), referring: make([]isn.Set, len(old.references))}
		interim, err := r.writeRecords(ctx, work)
		if err != nil {
			return err
		}
		tx.setLayout(old.ID, interim)
		final, err := r.writeLists(ctx, interim)
		if err != nil {
			return err
		}
		tx.setLayout(old.ID, final)
		tx.noteRemovals(removal{file: old.ID, vague: true}, &r.shortened)
		tx.noteRemovals(removal{file: old.ID}, &r.freed)
		return r.checkForeignKeys(ctx, final)
	})
}

// checkForeignKeys holds a primary file only if some record has come to refer to it.
func (r *Revision) checkForeignKeys(ctx context.Context, final *layout) error {
	for i, constraint := range final.references {
		if r.referring[i].IsEmpty() {
			continue
		}
		if err := r.tx.checkConstraint(ctx, reference{final, constraint}, &r.referring[i], refuse); err != nil {
			return err
		}
	}
	return nil
}

// sibling returns a layout of the same file with other generations.
func (l *layout) sibling(records tablespace.Generation, lists map[string]tablespace.Generation) (*layout, error) {
	other := &layout{File: l.File, Records: records, Lists: lists}
	return other, other.link()
}

// writeRecords returns a layout with the new records and the old lists.
func (r *Revision) writeRecords(ctx context.Context, work func(*Revision) error) (*layout, error) {
	tx, old := r.tx, r.layout
	view := tx.view(false)
	defer view.Close()
	before, err := view.reader(old)
	if err != nil {
		return nil, err
	}
	for c := range before.own.all() { // the stored lists lack these too
		if err := r.noteStaleLists(*c); err != nil {
			return nil, err
		}
	}
	interim, err := old.sibling(tx.engine.newGeneration(), old.Lists)
	if err != nil {
		return nil, err
	}
	if r.anew, err = tx.construct(interim, old); err != nil {
		return nil, err
	}
	defer r.anew.close()
	r.anew.top, r.cursor = before.top(), before.Scan(Scan{})
	if err := r.readNext(); err != nil {
		return nil, err
	}
	if err := work(r); err != nil {
		return nil, err
	}
	if tx.changes.files[old.ID] != before.own {
		return nil, failure(InvalidCommand, "the file was changed from within a statement that writes it anew").in(old.File)
	}
	if err := r.copyWhile(ctx, func(isn.ISN) bool { return true }); err != nil {
		return nil, err
	}
	return interim, r.anew.finish(ctx)
}

// writeLists returns a layout whose lists all agree with the records of interim.
func (r *Revision) writeLists(ctx context.Context, interim *layout) (*layout, error) {
	lists := maps.Clone(interim.Lists)
	for i, list := range interim.lists {
		if r.stale[i] {
			lists[list.Descriptor.Field().Name] = r.tx.engine.newGeneration()
		}
	}
	final, err := interim.sibling(interim.Records, lists)
	if err != nil {
		return nil, err
	}
	err = r.tx.rebuild(ctx, interim, final, nil)
	if e, ours := errors.AsType[*Error](err); ours && e.Response == DuplicateValue {
		return nil, r.withRecord(e, interim)
	}
	return final, err
}

// withRecord adds to an error the record that it refuses.
func (r *Revision) withRecord(e *Error, interim *layout) error {
	reader, err := r.tx.reader(interim)
	if err != nil {
		return err
	}
	record, err := reader.Read(e.ISN)
	if err != nil {
		return err
	}
	e.refused = string(record)
	return e
}

func (r *Revision) noteStaleLists(c records.Change) error {
	for i, list := range r.layout.lists {
		if r.stale[i] {
			continue
		}
		removed, added, err := diff(list.Descriptor, &r.tx.scratch.entries, c)
		if err != nil {
			return entryFailure(r.layout.File, c.ISN, list.Descriptor, err)
		}
		r.stale[i] = len(removed)+len(added) > 0
	}
	return nil
}

func (r *Revision) noteForeignKeys(c records.Change) error {
	l := r.layout
	for i, constraint := range l.references {
		d := l.lists[l.listIndex[foreignKey(constraint)]].Descriptor
		_, added, err := diff(d, &r.tx.scratch.entries, c)
		if err != nil {
			return entryFailure(l.File, c.ISN, d, err)
		}
		if len(added) > 0 {
			r.referring[i].Add(c.ISN)
		}
	}
	return nil
}

func (r *Revision) readNext() error {
	if !r.cursor.Next() {
		r.present = records.Change{}
		return r.cursor.Err()
	}
	record := r.cursor.Record()
	r.present = records.Change{ISN: r.cursor.ISN(), Existed: true, Old: record, Exists: true, New: record}
	return nil
}

// copyWhile writes the present record and those after it, as long as passed says so.
func (r *Revision) copyWhile(ctx context.Context, passed func(isn.ISN) bool) error {
	for i := 1; r.present.ISN != 0 && passed(r.present.ISN); i++ {
		if i%contextInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if r.present.Exists {
			if err := r.anew.add(r.present.ISN, r.present.New); err != nil {
				return err
			}
		}
		if err := r.readNext(); err != nil {
			return err
		}
	}
	return nil
}

// Hold returns the latest version of a record, or [InvalidISN] if there is none.
func (r *Revision) Hold(ctx context.Context, f *File, id isn.ISN) (fdt.Compressed, error) {
	if f.ID != r.layout.ID || id < r.asked {
		return nil, failure(InvalidCommand, "a revision must stay in its file, and cannot go back from ISN %d", r.asked).at(f, id)
	}
	r.asked = id
	if err := r.copyWhile(ctx, func(present isn.ISN) bool { return present < id }); err != nil {
		return nil, err
	}
	if r.present.ISN != id || !r.present.Exists {
		return nil, noRecord(f, id)
	}
	return r.present.New, nil
}

// Update replaces a record.
func (r *Revision) Update(ctx context.Context, f *File, id isn.ISN, record *fdt.Record) error {
	old, err := r.Hold(ctx, f, id)
	if err != nil {
		return err
	}
	c := records.Change{ISN: id, Existed: true, Old: old, Exists: true}
	if c.New, err = r.tx.compress(r.layout, record, c); err != nil {
		return err
	}
	if err := r.noteForeignKeys(c); err != nil {
		return err
	}
	findShortenings(removal{}, f.Table.Slots(), c.Old, c.New, 0, func(removal) { r.shortened.Add(id) })
	r.present.New = c.New
	return r.noteStaleLists(c)
}

// Shorten is Update, since a note for each occurrence would not fit in memory.
// No bookmark can follow an occurrence of the record afterwards.
func (r *Revision) Shorten(ctx context.Context, f *File, id isn.ISN, record *fdt.Record, _ []Occurrence) error {
	r.shortened.Add(id)
	return r.Update(ctx, f, id, record)
}

// Delete deletes a record.
func (r *Revision) Delete(ctx context.Context, f *File, id isn.ISN) error {
	old, err := r.Hold(ctx, f, id)
	if err != nil {
		return err
	}
	if r.layout.ReuseISN {
		r.freed.Add(id)
	}
	r.present.Exists = false
	return r.noteStaleLists(records.Change{ISN: id, Existed: true, Old: old})
}
