package descriptors

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Change adds a record's entry to a list, or removes it.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Change struct {
	Entry
	ISN    isn.ISN
	Remove bool
}

// Compare orders changes by entry, then by ISN.
func (c Change) Compare(other Change) int {
	if order := c.Entry.Compare(other.Entry); order != 0 {
		return order
	}
	return cmp.Compare(c.ISN, other.ISN)
}

// Apply adds to the batch the writes that make the changes to the list as r
// shows it. The changes must be in the order of [Change.Compare]; of equal
// ones the last counts. Adding what is there, or removing what is not, does
// nothing, and uniqueness is not checked.
//
// No other write to the list may come between r and the batch, not even a
// second Apply. The cost is that of the pages changed: about one for each key.
func (l List) Apply(r Reader, changes []Change, batch *tablespace.Batch) error {
	if len(changes) == 0 {
		return nil
	}
	if !slices.IsSortedFunc(changes, Change.Compare) {
		return fmt.Errorf("the changes to the list of %s are not sorted", l.Descriptor.field)
	}
	u := &update{list: l, reader: r, batch: batch, leaves: leafEditors.Get().(*leafEditor)}
	pages, changed, err := u.rewrite(rootPage, changes, nil)
	if err == nil { // and so nothing is half written in it
		leafEditors.Put(u.leaves)
	}
	for err == nil && len(pages) > 1 {
		above := u.levelWriter(pages[0].page.level() + 1)
		err = u.store(pages, 0, above.add)
		above.flush(nil)
		pages = above.done
	}
	if err != nil {
		return err
	}
	if changed {
		u.replace(rootPage, pages)
	}
	if u.highest != 0 {
		batch.Put(l.Generation.AppendPageKey(nil, headerPage), binary.BigEndian.AppendUint32(nil, u.highest))
	}
	return nil
}

// update is the state of one Apply. Pages split when full and vanish when
// empty; they are never merged, which is left to rebuilding the list.
type update struct {
	list    List
	reader  Reader
	batch   *tablespace.Batch
	highest uint32 // page number; 0 until a new one is needed

	scratch []byte
	leaves  *leafEditor
}

// leafEditors keeps buffers, which a small commit would spend much of its time growing.
var leafEditors = sync.Pool{New: func() any { return new(leafEditor) }}

func (u *update) levelWriter(level int) *levelWriter {
	return &levelWriter{level: level, suffix: u.list.suffixSize(), limit: pageSize}
}

// rewrite applies changes under a page whose postings lie below upper. If the
// page itself changes, it returns those that replace it, for the caller to store.
func (u *update) rewrite(number uint32, changes []Change, upper []byte) (pages []filled, changed bool, err error) {
	p, err := u.list.page(u.reader, number, &u.scratch)
	if err != nil {
		return nil, false, err
	}
	var out *levelWriter
	if p.level() == 0 {
		out, err = u.leaves.edit(u.list, p, changes)
	} else {
		out, err = u.rewriteBranch(p, changes, upper)
	}
	if err != nil || out == nil {
		return nil, false, err
	}
	out.flush(upper)
	pages, out.done = out.done, nil
	if len(pages) == 2 {
		pages = u.balance(pages, upper)
	}
	return pages, true, nil
}

// balance shares the items of a full page and its overflow evenly, so that the
// next insertion does not split the first again.
func (u *update) balance(pages []filled, upper []byte) []filled {
	out := u.levelWriter(pages[0].page.level())
	out.limit = (len(pages[0].page) + len(pages[1].page)) / 2
	if out.limit > pageSize {
		return pages
	}
	var items pageReader
	for _, f := range pages {
		for items.open(f.page); items.forward(); {
			if len(out.done) > 0 {
				out.limit = math.MaxInt
			}
			if items.index == 0 {
				out.add(f.bound, items.payload)
			} else {
				out.add(items.key, items.payload)
			}
		}
	}
	out.flush(upper)
	return out.done
}

// branchEdit replaces the item with the given index by any number of others.
type branchEdit struct {
	index int
	pages []filled
}

// rewriteBranch returns nil if the children's changes leave the branch as it is.
func (u *update) rewriteBranch(p page, changes []Change, upper []byte) (*levelWriter, error) {
	var edits []branchEdit
	items := pageReader{page: p}
	for len(changes) > 0 {
		items.seekChild(u.posting(changes[0]))
		index, was := items.index, childOf(items.payload)
		count, next := len(changes), upper
		if items.forward() {
			next = items.key
			count, _ = slices.BinarySearchFunc(changes, next, func(c Change, bound []byte) int {
				return bytes.Compare(u.posting(c), bound)
			})
		}
		pages, changed, err := u.rewrite(was.page, changes[:count], next)
		switch {
		case err != nil:
			return nil, err
		case changed && len(pages) == 1 && !pages[0].size.drifted(was.size):
			u.replace(was.page, pages)
		case changed:
			edits = append(edits, branchEdit{index, pages})
		}
		changes = changes[count:]
	}
	if len(edits) == 0 {
		return nil, nil
	}
	return u.editBranch(p, edits)
}

func (u *update) editBranch(p page, edits []branchEdit) (*levelWriter, error) {
	out := u.levelWriter(p.level())
	var items pageReader
	for items.open(p); items.forward(); {
		if len(edits) == 0 || edits[0].index != items.index {
			out.add(items.key, items.payload)
			continue
		}
		pages := edits[0].pages
		edits = edits[1:]
		if len(pages) > 0 {
			pages[0].bound = items.key
		}
		if err := u.store(pages, childOf(items.payload).page, out.add); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (u *update) posting(c Change) []byte {
	u.scratch = appendISN(u.list.appendEntry(u.scratch[:0], c.Key, c.Occurrence), c.ISN)
	return u.scratch
}

// replace writes the only page under a number, or with none deletes it.
func (u *update) replace(number uint32, pages []filled) {
	if key := u.list.Generation.AppendPageKey(nil, number); len(pages) == 0 {
		u.batch.Delete(key)
	} else {
		u.batch.Put(key, pages[0].page)
	}
}

// store writes pages in place of the one with the given number, which is 0 if
// there is none to reuse, and passes the item for each to add.
func (u *update) store(pages []filled, number uint32, add func(key, payload []byte)) (err error) {
	if len(pages) == 0 {
		u.replace(number, nil)
	}
	for i, f := range pages {
		if i > 0 || number == 0 {
			if number, err = u.newPage(); err != nil {
				return err
			}
		}
		u.replace(number, pages[i:i+1])
		add(f.bound, child{number, f.size}.appendTo(nil))
	}
	return nil
}

func (u *update) newPage() (uint32, error) {
	if u.highest == 0 {
		header, err := u.reader.Get(u.list.Generation.AppendPageKey(nil, headerPage))
		switch {
		case errors.Is(err, tablespace.ErrNotFound):
			u.highest = rootPage
		case err != nil:
			return 0, err
		case len(header) != 4:
			return 0, u.list.damaged("the header has %d bytes", len(header))
		default:
			u.highest = binary.BigEndian.Uint32(header)
		}
	}
	if u.highest == math.MaxUint32 {
		return 0, fmt.Errorf("the list of %s has used up its page numbers; reorder the file", u.list.Descriptor.field)
	}
	u.highest++
	return u.highest, nil
}
