package records

import (
	"errors"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Reader reads the records of a generation, for one goroutine at a time. It
// remembers the last range and block, so that neighbouring ISNs cost no look-up.
type Reader struct {
	// Scanning says that the reader passes over many records, and so must not
	// push others out of the cache.
	Scanning bool

	snapshot   tablespace.Snapshot
	generation tablespace.Generation
	tally      Tally
	cache      *Cache
	key        []byte
	memory     []byte // in which records are put together

	inRange     bool
	rangeNumber uint32
	amendments  amendments
	segment     *openSegment // nil until it is needed

	inBlock     bool
	blockNumber uint32
	block       block

	usedChunk isn.ISN // the last chunk that firstUsed has read; 0 if none
	used      *isn.Set
}

// NewReader returns a reader of a generation in a snapshot, which has the given tally.
func NewReader(snapshot tablespace.Snapshot, generation tablespace.Generation, tally Tally, cache *Cache) Reader {
	return Reader{snapshot: snapshot, generation: generation, tally: tally, cache: cache}
}

// Read returns a record, which never changes, and whether it exists. If slots
// is not nil, the other slots may be left out.
func (r *Reader) Read(id isn.ISN, slots []int) (record fdt.Compressed, found bool, err error) {
	if rangeOf(id) >= r.tally.Segmented {
		return r.fromBlock(id, slots)
	}
	if err := r.enterRange(rangeOf(id)); err != nil {
		return nil, false, err
	}
	if r.amendments.formOf(offsetOf(id)) != unamended {
		return r.fromBlock(id, slots)
	}
	if slots == nil {
		if record := r.glance(id); record != nil {
			return record, true, nil
		}
	}
	s, err := r.openSegment()
	if s == nil {
		return nil, false, err
	}
	return r.fromSegment(s, id, slots)
}

func (r *Reader) fromBlock(id isn.ISN, slots []int) (record fdt.Compressed, found bool, err error) {
	if err := r.enterBlock(uint32(id / blockSlots)); err != nil {
		return nil, false, err
	}
	return r.outOf(r.block, id, slots)
}

func (r *Reader) outOf(b block, id isn.ISN, slots []int) (record fdt.Compressed, found bool, err error) {
	if !b.has(int(id % blockSlots)) {
		return nil, false, nil
	}
	record, partial := b.record(int(id % blockSlots))
	if partial {
		record, err = r.complete(id, record, slots)
	}
	return record, err == nil, err
}

func (r *Reader) fromSegment(s *openSegment, id isn.ISN, slots []int) (record fdt.Compressed, found bool, err error) {
	row, found := s.Find(offsetOf(id))
	if !found {
		return nil, false, nil
	}
	record, err = r.assemble(s, row, slots)
	if slots == nil && !s.whole.Load() {
		s.whole.Store(true)
	}
	if err == nil && s.SomeApart() && s.IsApart(row, slots) {
		record, err = r.complete(id, record, slots)
	}
	return record, err == nil, err
}

// leastRecordMemory suits a single record of the usual size.
const leastRecordMemory = 256

// assemble puts a record together from the columns. Records share their memory,
// which starts small so that a single one takes little.
func (r *Reader) assemble(s *openSegment, row int, slots []int) (fdt.Compressed, error) {
	const least, most = leastRecordMemory, 32 << 10
	if len(r.memory)+least > cap(r.memory) {
		r.memory = make([]byte, 0, min(max(4*cap(r.memory), least), most))
	}
	record, err := s.AppendRecord(r.memory[len(r.memory):], row, slots, s)
	r.memory = r.memory[:min(len(r.memory)+len(record), cap(r.memory))]
	return slices.Clip(record), err
}

// scratchKey returns room for a key, which is valid until the next call.
func (r *Reader) scratchKey() []byte {
	const keySize = 16
	r.key = slices.Grow(r.key[:0], keySize)
	return r.key
}

// enterRange reads the amendments of a range, if it is below Tally.Segmented.
func (r *Reader) enterRange(number uint32) error {
	if r.inRange && r.rangeNumber == number {
		return nil
	}
	r.inRange, r.amendments, r.segment = false, amendments{}, nil
	if number < r.tally.Segmented {
		found, exists, err := r.readAmendments(number)
		if err == nil && !exists {
			err = r.checkUnused("range", number, isnAt(number, 0), lastOf(number))
		}
		if err != nil {
			return err
		}
		r.amendments = found
	}
	r.inRange, r.rangeNumber = true, number
	return nil
}

func (r *Reader) readAmendments(number uint32) (_ amendments, exists bool, _ error) {
	data, err := r.snapshot.Get(appendRangeKey(r.scratchKey(), r.generation, number, amendmentsItem))
	if errors.Is(err, tablespace.ErrNotFound) {
		return amendments{}, false, nil
	}
	if err != nil {
		return amendments{}, false, err
	}
	found, err := decodeAmendments(data)
	if err != nil {
		return amendments{}, false, damagedSegment(number, err)
	}
	return found, true, nil
}

// openSegment returns that of the range entered, or nil if it has none.
func (r *Reader) openSegment() (_ *openSegment, err error) {
	if r.segment == nil && r.amendments.edition != 0 {
		r.segment, err = r.open(r.rangeNumber, r.amendments.edition)
	}
	return r.segment, err
}

func (r *Reader) enterBlock(number uint32) (err error) {
	if r.inBlock && r.blockNumber == number {
		return nil
	}
	r.block, err = r.checkedBlock(number)
	r.inBlock, r.blockNumber = err == nil, number
	return err
}

// checkedBlock returns a block, and makes sure that none is missing.
func (r *Reader) checkedBlock(number uint32) (block, error) {
	first := isn.ISN(number) * blockSlots
	if rangeOf(first) >= r.tally.Segmented {
		b, err := r.readBlock(number)
		if b == nil && err == nil {
			err = r.checkUnused("block", number, first, min(first+blockSlots-1, isn.Max))
		}
		return b, err
	}
	if err := r.enterRange(rangeOf(first)); err != nil {
		return nil, err
	}
	expected := r.amendments.slotsInBlock(offsetOf(first))
	if expected == 0 {
		return nil, nil
	}
	b, err := r.readBlock(number)
	if err == nil && b.used() != expected {
		return nil, damaged("block %d, from ISN %d on, is missing or has other records than it should", number, first)
	}
	return b, err
}

func (r *Reader) readBlock(number uint32) (block, error) {
	data, err := r.snapshot.Get(r.generation.AppendBlockKey(r.scratchKey(), number))
	if errors.Is(err, tablespace.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	b, err := checkBlock(data)
	if err != nil {
		return nil, damaged("block %d: %v", number, err)
	}
	return b, nil
}

// checkUnused makes sure that a block or a range has no key because it has no records.
func (r *Reader) checkUnused(what string, number uint32, first, last isn.ISN) error {
	id, err := r.firstUsed(first, last)
	if id != 0 {
		return damaged("%s %d is missing, which had the record with ISN %d", what, number, id)
	}
	return err
}

// firstUsed returns the first ISN in use in a part of one range, or 0.
func (r *Reader) firstUsed(first, last isn.ISN) (id isn.ISN, err error) {
	id, last = max(first, 1), min(last, r.tally.Top)
	if id <= last && !r.tally.Dense() {
		if r.usedChunk != chunkOf(id) {
			if r.used, err = r.chunk(chunkOf(id)); err != nil {
				r.usedChunk = 0
				return 0, err
			}
			r.usedChunk = chunkOf(id)
		}
		id = r.used.After(id - 1)
	}
	if id > last {
		return 0, nil
	}
	return id, nil
}
