package nucleus

import (
	"context"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// LoadOptions are the settings of a load. The zero value appends all or nothing.
type LoadOptions struct {
	// Replace deletes the file's records first.
	Replace bool
	// Merge lets a record take the place of the file's record with the same ISN
	// or, if there is a Key, the same value of it. No record is replaced twice,
	// and no referential action is taken.
	Merge bool
	// Key is a unique descriptor that has at most one value in a record.
	Key *fdt.Field
	// Reject, if not nil, is told of each record that cannot be stored, which is
	// then left out; of records that share a unique value the first is kept.
	// It is called from Add or at the end, not always in input order. The
	// error has the record's Position. An error from Reject fails the load.
	Reject func(record fdt.Compressed, reason *Error) error
}

// Loader takes the records of a load, from one goroutine at a time.
type Loader struct {
	ctx     context.Context
	tx      *Tx
	options LoadOptions
	key     *descriptors.Descriptor // that of options.Key

	before Reader // the file as the load found it; without records under Replace
	target placement

	top       isn.ISN
	count     int
	numbered  int // the records that were given the next ISN
	loaded    isn.Set
	replaced  isn.Set // those of loaded that the file had before
	positions positionLog
	record    *fdt.Record
}

// Load runs feed, which adds records to the file, and returns how many were
// stored. Memory use is bounded, and if anything fails nothing is loaded. The
// transaction must not be used inside feed. System fields keep the values given,
// and are set where those are empty.
//
// The cost goes by the records added; see [placement] for the limit to that.
func (tx *Tx) Load(ctx context.Context, f *File, options LoadOptions, feed func(*Loader) error) (int, error) {
	l := &Loader{ctx: ctx, tx: tx, options: options, record: f.Table.NewRecord()}
	defer l.positions.close()
	err := tx.redefine(ctx, f, func(old *layout) error {
		view := tx.view(false)
		defer view.Close()
		if err := l.start(view, old); err != nil {
			return err
		}
		defer l.target.close()
		if err := feed(l); err != nil {
			return err
		}
		if options.Replace || options.Merge {
			tx.noteRemoval(removal{file: f.ID, vague: !options.Replace})
		}
		if err := l.finish(); err != nil {
			return err
		}
		tx.noteRemovals(removal{file: f.ID}, l.filledGaps())
		return nil
	})
	if err != nil {
		return 0, err
	}
	return l.count, nil
}

// Replaced returns how many of the records stored took the place of another.
// It is final once [Tx.Load] has returned.
func (l *Loader) Replaced() int { return l.replaced.Len() }

// Numbered returns how many records were given the next ISN for want of one.
func (l *Loader) Numbered() int { return l.numbered }

func (l *Loader) start(view *View, old *layout) (err error) {
	l.before = Reader{layout: old}
	if !l.options.Replace {
		if l.before, err = view.reader(old); err != nil {
			return err
		}
	}
	l.top = l.before.top()
	l.target = placement{tx: l.tx, before: l.before, layout: old}
	if l.options.Key == nil {
		return nil
	}
	if l.key, err = l.before.Descriptor(l.options.Key); err != nil || !l.key.Unique() || l.key.Repeats() {
		const format = "%s cannot be the key of a merge, which must be a unique descriptor with one value in a record"
		return failure(NotDescriptor, format, l.options.Key).in(old.File).field(l.options.Key)
	}
	return nil
}

func (l *Loader) finish() error {
	if err := l.target.finish(l.ctx, &l.replaced, l.options.Replace); err != nil {
		return err
	}
	if err := l.review(); err != nil || !l.options.Replace {
		return err
	}
	return l.tx.checkReferrers(l.ctx, l.target.layout)
}

// filledGaps returns the ISNs of new records that others may have had before.
func (l *Loader) filledGaps() *isn.Set {
	gaps := l.loaded.Clone()
	gaps.AndNot(&l.replaced)
	if top := l.before.top(); top < isn.Max {
		gaps.RemoveRange(top+1, isn.Max)
	}
	return gaps
}

// Add copies in a record of the file's Table, whose values have passed
// [fdt.Field.Check]. It takes the compressed form so that parsers can run in
// parallel. An id of 0 means the ISN after the highest so far; others may come in
// any order. The error may concern an earlier record: see its Position.
func (l *Loader) Add(record fdt.Compressed, id isn.ISN, position Position) error {
	if l.count%contextInterval == 0 && l.ctx.Err() != nil {
		return l.ctx.Err()
	}
	layout := l.before.layout
	var refusal *Error
	if len(layout.system) > 0 {
		if err := l.record.Decompress(record); err != nil {
			return fileFailure(layout.File, err)
		}
		refusal = l.tx.setSystemFields(layout, l.record, record, true, true)
		record = l.record.Compress(nil)
	}
	if refusal == nil {
		refusal = layout.check(record, &l.tx.scratch.entries)
	}
	if refusal != nil {
		return l.reject(record, placed(refusal, position))
	}
	id, there, err := l.locate(record, id)
	if err != nil {
		return err
	}
	if id == 0 {
		if l.top >= layout.isnLimit() {
			return placed(fileFull(layout.File), position)
		}
		id = l.top + 1
		l.numbered++
	} else if refusal := l.checkPlace(id, there); refusal != nil {
		return l.reject(record, placed(refusal, position))
	}
	l.count++
	l.loaded.Add(id)
	if there == original {
		l.replaced.Add(id)
	}
	l.top = max(l.top, id)
	if err := l.positions.add(id, position); err != nil {
		return storageFailure(err)
	}
	return l.target.add(id, record)
}

// occupant says what the file had at the ISN where a record is to go.
type occupant int

const (
	nobody   occupant = iota
	stranger          // a record that must stay
	original          // the record that the new one is a version of
)

// locate returns the ISN for a record that came with id, or 0 for the next one.
func (l *Loader) locate(record fdt.Compressed, id isn.ISN) (isn.ISN, occupant, error) {
	if l.key != nil && l.before.top() > 0 {
		if owner, err := l.ownerOfKey(record); err != nil || owner != 0 {
			return owner, original, err
		}
	}
	if id == 0 || id > l.before.top() {
		return id, nobody, nil
	}
	switch _, found, err := l.before.ReadFields(id, []*fdt.Field{}); {
	case !found:
		return id, nobody, err
	case l.options.Merge && l.key == nil:
		return id, original, nil
	}
	return id, stranger, nil
}

// ownerOfKey returns the record that had the same key before the load, or 0.
func (l *Loader) ownerOfKey(record fdt.Compressed) (isn.ISN, error) {
	scratch := &l.tx.scratch
	entries, err := l.key.Extract(&scratch.entries, record)
	if err != nil {
		return 0, entryFailure(l.before.File(), 0, l.key, err)
	}
	if len(entries) == 0 {
		return 0, nil
	}
	scratch.isns, err = l.before.Lookup(scratch.isns[:0], l.key.Field(), entries[0].Key, 0)
	if err != nil || len(scratch.isns) == 0 {
		return 0, err
	}
	return scratch.isns[0], nil
}

// checkPlace says why a record cannot have an ISN, if so.
func (l *Loader) checkPlace(id isn.ISN, there occupant) *Error {
	f := l.before.File()
	taken := id <= l.top && l.loaded.Contains(id)
	switch {
	case taken && there == original:
		const format = "an earlier record of the input has replaced the record with ISN %d already"
		return failure(InvalidISN, format, id).sub(SubISNInUse).at(f, id)
	case taken || there == stranger:
		return isnInUse(f, id)
	}
	return f.checkISN(id)
}

func placed(e *Error, position Position) *Error {
	e.Position = position
	return e
}

func (l *Loader) reject(record fdt.Compressed, reason *Error) error {
	if l.options.Reject == nil {
		return reason
	}
	return l.options.Reject(record, reason)
}
