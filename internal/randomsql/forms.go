package randomsql

import (
	"context"
	"errors"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// Form is the way in which the records of a case are stored.
type Form int

// The forms. All but Blocks need a case of at least [SegmentRecords].
const (
	Blocks Form = iota
	Segments
	Mixture // segments, of which some records were since added, changed or deleted
	Forms   // their number
)

// SegmentRecords is a size for [New] with which each file is worth a segment.
const SegmentRecords = 150

// Reshape gives the records that Define has stored another form.
func (c *Case) Reshape(ctx context.Context, store *nucleus.Nucleus, form Form) error {
	if form == Blocks {
		return nil
	}
	for _, f := range c.files {
		steps := []func(*nucleus.Tx, *nucleus.File) error{
			func(tx *nucleus.Tx, stored *nucleus.File) error { return tx.Reorder(ctx, stored) },
		}
		if form == Mixture {
			steps = []func(*nucleus.Tx, *nucleus.File) error{
				func(tx *nucleus.Tx, stored *nucleus.File) error { return f.disturb(ctx, tx, stored) },
				steps[0],
				func(tx *nucleus.Tx, stored *nucleus.File) error { return f.restore(ctx, tx, stored) },
			}
		}
		for _, step := range steps {
			if err := change(ctx, store, f.number, step); err != nil {
				return err
			}
		}
	}
	return nil
}

func change(ctx context.Context, store *nucleus.Nucleus, number int, step func(*nucleus.Tx, *nucleus.File) error) error {
	view, err := store.View()
	if err != nil {
		return err
	}
	defer view.Close()
	stored, err := view.File(1, number)
	if err != nil {
		return err
	}
	return store.Update(ctx, func(tx *nucleus.Tx) error { return step(tx, stored) })
}

// moves returns how disturb moves records, each to the ISN that the one before has left.
func (f *file) moves() (from, to []isn.ISN) {
	const count = 8 // too few for a fold to undo the mixture
	for i := range count {
		from = append(from, f.isns[i*len(f.isns)/count])
	}
	return from, append([]isn.ISN{f.isns[len(f.isns)-1] + 1}, from[:count-1]...)
}

func (f *file) disturb(ctx context.Context, tx *nucleus.Tx, stored *nucleus.File) (err error) {
	from, to := f.moves()
	for i := range from {
		err = errors.Join(err, tx.Delete(ctx, stored, from[i]), tx.StoreAt(ctx, stored, to[i], f.records[from[i]]))
	}
	return err
}

func (f *file) restore(ctx context.Context, tx *nucleus.Tx, stored *nucleus.File) (err error) {
	from, to := f.moves()
	for _, id := range to {
		err = errors.Join(err, tx.Delete(ctx, stored, id))
	}
	for _, id := range from {
		err = errors.Join(err, tx.StoreAt(ctx, stored, id, f.records[id]))
	}
	return err
}
