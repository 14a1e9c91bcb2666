package nucleus

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
)

// allocator proposes the ISNs for a layout's new records. Only the hold on an
// ISN makes it a transaction's own, so the proposals can start afresh at any
// time. They do after a rollback, which thus uses up no ISNs.
type allocator struct {
	mu   sync.Mutex
	next *isn.Allocator // nil until needed
}

// propose returns an ISN that had no record when the transaction last looked.
func (a *allocator) propose(tx *Tx, l *layout) (isn.ISN, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	r, err := tx.reader(l)
	if err != nil {
		return 0, err
	}
	if a.next == nil {
		free := new(isn.Set)
		if l.ReuseISN && r.Count() < int(r.top()) {
			used, err := r.ISNs()
			if err != nil {
				return 0, err
			}
			free.AddRange(1, r.top())
			free.AndNot(used)
		}
		a.next = isn.NewAllocator(r.top(), l.MaxISN, l.ReuseISN)
		a.next.FreeSet(free)
	}
	if r.top() > a.next.Top() {
		a.next.Claim(r.top())
	}
	id, err := a.next.Next()
	if err != nil {
		return 0, fileFull(l.File)
	}
	return id, nil
}

func fileFull(f *File) *Error {
	return failure(FileFull, "no ISN is left up to MAXISN %d; raise MAXISN or turn on ISN reuse", f.isnLimit()).in(f)
}

func (f *File) isnLimit() isn.ISN { return min(cmp.Or(f.MaxISN, isn.Max), isn.Max) }

func (f *File) checkISN(id isn.ISN) *Error {
	if id == 0 || id > f.isnLimit() {
		return failure(InvalidISN, "ISN %d is outside 1 to MAXISN %d", id, f.isnLimit()).at(f, id)
	}
	return nil
}

func isnInUse(f *File, id isn.ISN) *Error {
	return failure(InvalidISN, "another record has ISN %d already", id).sub(SubISNInUse).at(f, id)
}

// allocate returns an ISN that the transaction holds and that has no record.
func (tx *Tx) allocate(ctx context.Context, l *layout) (isn.ISN, error) {
	if !slices.Contains(tx.allocators, l.allocator) {
		tx.allocators = append(tx.allocators, l.allocator)
	}
	for {
		id, err := l.allocator.propose(tx, l)
		if err != nil {
			return 0, err
		}
		if tx.holds.Acquire(ctx, recordKey(l.File, id), hold.Exclusive, 0) != nil {
			continue
		}
		_, found, changed, err := tx.readLatest(l, id)
		if err != nil || !found && !changed {
			return id, err
		}
		tx.Release(l.File, id)
	}
}

// returnISNs lets the ISNs of undone records be proposed again.
func (tx *Tx) returnISNs() {
	for _, a := range tx.allocators {
		a.restart()
	}
}

// restart makes the next proposal look at the file afresh.
func (a *allocator) restart() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.next = nil
}

// freeISNs lets the ISNs of the records that a commit deleted be proposed again.
func (c *changes) freeISNs() {
	for _, f := range c.files {
		if !f.layout.ReuseISN {
			continue
		}
		deleted := new(isn.Set)
		for change := range f.all() {
			if !change.Exists {
				deleted.Add(change.ISN)
			}
		}
		a := f.layout.allocator
		a.mu.Lock()
		if a.next != nil {
			a.next.FreeSet(deleted)
		}
		a.mu.Unlock()
	}
}
