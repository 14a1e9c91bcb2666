package records

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Change is what happens to one ISN.
type Change struct {
	ISN     isn.ISN
	Existed bool // there was a record, Old
	Exists  bool // there is a record, New
	Old     fdt.Compressed
	New     fdt.Compressed
}

// Writer turns changes into writes. It rewrites each block, chunk and list of
// amendments once, so it needs them by ascending ISN, and only one Writer of a
// generation may work on a snapshot.
type Writer struct {
	reader   Reader
	batch    *tablespace.Batch
	tally    Tally
	backlogs []Backlog

	editing bool
	number  uint32
	block   blockBuilder

	amending    bool
	amended     bool // amendments differ from the stored ones
	rangeNumber uint32
	amendments  amendments

	chunkNumber isn.ISN // 0 while there is none
	chunk       *isn.Set
	chunks      *isn.Set // nil until a chunk appears or goes
	// closedChunks wait for Finish. Their keys lie above those of all ranges, so in
	// each batch of a load they would make its table overlap all later ones, and
	// the store would merge the same records again and again.
	closedChunks []closedChunk
}

type closedChunk struct{ key, data []byte }

// NewWriter returns a writer that adds to batch what changes the generation
// from its state in snapshot. The caller may empty the batch at any time.
func NewWriter(snapshot tablespace.Snapshot, generation tablespace.Generation, batch *tablespace.Batch) (*Writer, error) {
	tally, err := ReadTally(snapshot, generation.TallyKey())
	if err != nil {
		return nil, err
	}
	// It opens no segment, and so needs no cache.
	return &Writer{reader: NewReader(snapshot, generation, tally, nil), batch: batch, tally: tally}, nil
}

// Write takes a change. The bytes of its records must never change.
func (w *Writer) Write(c Change) error {
	w.RaiseTop(c.ISN)
	if !c.Existed && !c.Exists {
		return nil
	}
	if err := w.openBlock(uint32(c.ISN / blockSlots)); err != nil {
		return err
	}
	slot := int(c.ISN % blockSlots)
	_, before := split(c.Old)
	if w.block.used>>slot&1 == 0 {
		_, before = c.Old.Detach(maxInline) // a segment has the rest, however long
	}
	inline, apart := split(c.New)
	if c.Exists {
		w.block.put(slot, inline, len(apart) > 0)
	} else {
		w.block.remove(slot)
	}
	w.writeLargeValues(c.ISN, before, apart)
	if err := w.amend(c); err != nil {
		return err
	}
	return w.count(c)
}

// count keeps the set of ISNs and their count.
func (w *Writer) count(c Change) error {
	if c.Existed == c.Exists {
		return nil
	}
	if err := w.openChunk(chunkOf(c.ISN)); err != nil {
		return err
	}
	if c.Exists {
		w.chunk.Add(c.ISN)
		w.tally.Count++
	} else {
		w.chunk.Remove(c.ISN)
		w.tally.Count--
	}
	return nil
}

// RaiseTop counts an ISN as used, with or without a record.
func (w *Writer) RaiseTop(id isn.ISN) { w.tally.Top = max(w.tally.Top, id) }

// Finish adds the last writes to the batch.
func (w *Writer) Finish() error {
	w.closeBlock()
	w.closeAmendments()
	if old := w.reader.tally; w.chunkNumber == 0 && w.tally.Top == old.Top && w.tally.Segmented == old.Segmented {
		return nil
	}
	err := w.closeChunk()
	if err == nil && w.chunks != nil {
		w.tally.chunks, err = w.chunks.MarshalBinary()
	}
	for _, chunk := range w.closedChunks {
		w.batch.Put(chunk.key, chunk.data)
	}
	w.batch.Put(w.reader.generation.TallyKey(), w.tally.encode())
	return err
}

// Backlogs returns, after Finish, those of the ranges that have got new amendments.
func (w *Writer) Backlogs() []Backlog { return w.backlogs }

// Tally returns the tally with the changes so far.
func (w *Writer) Tally() Tally { return w.tally }

func (w *Writer) openBlock(number uint32) error {
	if w.editing && w.number == number {
		return nil
	}
	w.closeBlock()
	var old block
	if top := w.reader.tally.Top; top > 0 && number <= uint32(top/blockSlots) {
		if err := w.reader.enterBlock(number); err != nil {
			return err
		}
		old = w.reader.block
	}
	w.block.reset(old)
	w.editing, w.number = true, number
	return nil
}

func (w *Writer) closeBlock() {
	if w.editing {
		w.putBlock(w.number)
	}
	w.editing = false
}

func (w *Writer) putBlock(number uint32) {
	key := w.reader.generation.AppendBlockKey(nil, number)
	if b := w.block.build(); b != nil {
		w.batch.Put(key, b)
	} else {
		w.batch.Delete(key)
	}
}

// amend notes that a segment no longer counts for a record.
func (w *Writer) amend(c Change) error {
	number := rangeOf(c.ISN)
	if number >= w.tally.Segmented {
		return nil
	}
	if !w.amending || w.rangeNumber != number {
		w.closeAmendments()
		if err := w.reader.enterRange(number); err != nil {
			return err
		}
		w.amending, w.rangeNumber, w.amendments = true, number, w.reader.amendments
		w.amendments.entries = slices.Clone(w.amendments.entries)
	}
	to := inBlock
	if !c.Exists {
		to = gone
	}
	if w.amendments.set(offsetOf(c.ISN), to) {
		w.amended = true
	}
	return nil
}

func (w *Writer) closeAmendments() {
	if w.amended {
		w.batch.Put(appendRangeKey(nil, w.reader.generation, w.rangeNumber, amendmentsItem), w.amendments.encode())
		w.backlogs = append(w.backlogs, Backlog{w.rangeNumber, w.amendments.backlog()})
	}
	w.amending, w.amended = false, false
}

func (w *Writer) openChunk(number isn.ISN) error {
	if w.chunkNumber == number {
		return nil
	}
	err := w.closeChunk()
	if err != nil {
		return err
	}
	if w.chunk, err = w.reader.chunk(number); err != nil {
		return err
	}
	w.chunkNumber = number
	if w.chunk.IsEmpty() {
		return w.markChunk((*isn.Set).Add)
	}
	return nil
}

func (w *Writer) closeChunk() error {
	if w.chunkNumber == 0 {
		return nil
	}
	key := w.reader.generation.ISNChunkKey(uint32(w.chunkNumber))
	if w.chunk.IsEmpty() {
		w.batch.Delete(key)
		return w.markChunk((*isn.Set).Remove)
	}
	data, err := w.chunk.MarshalBinary()
	w.closedChunks = append(w.closedChunks, closedChunk{key, data})
	return err
}

// markChunk adds the open chunk to those in use, or removes it.
func (w *Writer) markChunk(mark func(*isn.Set, isn.ISN)) (err error) {
	if w.chunks == nil {
		if w.chunks, err = decodeSet(w.tally.chunks); err != nil {
			return err
		}
	}
	mark(w.chunks, w.chunkNumber)
	return nil
}
