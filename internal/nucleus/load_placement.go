package nucleus

import (
	"context"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// The limits of a load in place.
const (
	// A record costs about this many times more in place than in a construction.
	inPlaceCost = 8

	inPlaceMemory = 256 << 20
	changeMemory  = 200 // what a record, and each of its lists, takes in a commit
)

// placement puts the records of a load into the file, by the cheaper of two ways.
//
// Few records become changes of the transaction, as if stored one by one, and
// the commit rewrites only the blocks and pages that they touch. Since it is not
// known beforehand how many will come, they wait in memory. Once they are a
// sizeable share of the file, or too many for memory, the file is built anew.
type placement struct {
	tx     *Tx
	before Reader
	layout *layout // where the records are once finish has returned

	waiting []records.Change
	copies  arena
	memory  int

	anew *construction // nil while the records are few

	// suspects has, after finish, all records that share a unique value.
	suspects isn.Set
}

// add copies in a record whose ISN has not been added before.
func (p *placement) add(id isn.ISN, record fdt.Compressed) error {
	if p.anew != nil {
		return p.anew.add(id, record)
	}
	p.waiting = append(p.waiting, records.Change{ISN: id, Exists: true, New: p.copies.copy(record)})
	p.memory += len(record) + changeMemory*(1+len(p.layout.lists))
	if p.fitsInPlace() {
		return nil
	}
	return p.startAnew()
}

func (p *placement) fitsInPlace() bool {
	// Changes to the latest records could not be shown on an older snapshot.
	current := p.tx.snapshot == nil || p.tx.snapshot == p.tx.latest
	return current && p.memory <= inPlaceMemory && len(p.waiting) <= p.before.EstimateCount()/inPlaceCost
}

func (p *placement) startAnew() (err error) {
	old := p.layout
	if p.layout, err = p.tx.newLayout(old.File, nil); err != nil {
		return err
	}
	if p.anew, err = p.tx.construct(p.layout, old); err != nil {
		return err
	}
	p.anew.top = p.before.top()
	p.anew.onDuplicate = func(e *descriptors.DuplicateError) error {
		p.suspects.Add(e.First)
		p.suspects.Add(e.Second)
		return nil
	}
	for _, c := range p.waiting {
		if err := p.anew.add(c.ISN, c.New); err != nil {
			return err
		}
	}
	p.waiting, p.copies = nil, arena{}
	return nil
}

// finish lets the transaction see the records, beside those of before that they
// have not replaced. With emptied set, the file's other records go in any case.
func (p *placement) finish(ctx context.Context, replaced *isn.Set, emptied bool) error {
	if p.anew == nil && emptied {
		if err := p.startAnew(); err != nil {
			return err
		}
	}
	if p.anew == nil {
		return p.finishInPlace(ctx, replaced)
	}
	if err := p.copyRest(ctx, replaced); err != nil {
		return err
	}
	if err := p.anew.finish(ctx); err != nil {
		return err
	}
	p.tx.setLayout(p.layout.ID, p.layout)
	return nil
}

func (p *placement) copyRest(ctx context.Context, replaced *isn.Set) error {
	if p.before.EstimateCount() == 0 {
		return nil
	}
	if err := p.anew.rewind(); err != nil {
		return err
	}
	return p.before.each(ctx, Scan{}, func(id isn.ISN, record fdt.Compressed) error {
		if replaced.Contains(id) {
			return nil
		}
		return p.anew.add(id, record)
	})
}

func (p *placement) finishInPlace(ctx context.Context, replaced *isn.Set) (err error) {
	for _, c := range p.waiting {
		c.Existed = replaced.Contains(c.ISN)
		if c.Existed {
			if c.Old, err = p.before.Read(c.ISN); err != nil {
				return err
			}
		}
		p.tx.editFile(p.layout).apply(c, &p.tx.scratch.entries)
	}
	p.layout.allocator.restart()
	for i, c := range p.waiting {
		if i%contextInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := p.suspect(c.ISN, c.New); err != nil {
			return err
		}
	}
	return nil
}

// suspect adds to the suspects whichever records share a unique value with one
// that the transaction sees in the file.
func (p *placement) suspect(id isn.ISN, record fdt.Compressed) error {
	return p.tx.eachUniqueEntry(p.layout, id, record, func(d *descriptors.Descriptor, e descriptors.Entry) error {
		owners, err := p.tx.owners(p.layout, d, e)
		for _, owner := range owners {
			if owner != id {
				p.suspects.Add(id)
				p.suspects.Add(owner)
			}
		}
		return err
	})
}

func (p *placement) close() {
	if p.anew != nil {
		p.anew.close()
	}
}
