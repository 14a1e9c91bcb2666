// Package records stores the compressed records of one generation of a file,
// with the set and the count of their ISNs.
//
// Records sit in blocks of neighbouring ISNs. What would make a block large is
// kept apart: first each long field, so that readers of the other fields do not
// fetch it, and then, if it is still too long, the rest of the record.
package records

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

const (
	// A large value is cut into parts of partSize; the last is shorter, if need be empty.
	partSize = 256 << 10
	// restSlot stands for the rest of a record among its large values.
	restSlot = -1
)

func largeValueID(id isn.ISN, slot int) uint64 { return uint64(id)<<32 | uint64(uint32(slot)) }

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", tablespace.ErrCorrupt, fmt.Sprintf(format, args...))
}

// Reader reads the records of a generation, for one goroutine at a time. It
// remembers the last block, so that neighbouring ISNs cost no look-up.
type Reader struct {
	snapshot   tablespace.Snapshot
	generation tablespace.Generation

	key    []byte // nil until a block is loaded
	number uint32
	block  block

	usedChunk isn.ISN // the last chunk that checkUnused has read; 0 if none
	used      *isn.Set
}

// NewReader returns a reader of a generation in a snapshot.
func NewReader(snapshot tablespace.Snapshot, generation tablespace.Generation) Reader {
	return Reader{snapshot: snapshot, generation: generation}
}

// Read returns a record, which never changes, and whether it exists. If slots
// is not nil, long fields in other slots are left out.
func (r *Reader) Read(id isn.ISN, slots []int) (record fdt.Compressed, found bool, err error) {
	number, slot := uint32(id/blockSlots), int(id%blockSlots)
	if r.key == nil || r.number != number {
		if err := r.load(number); err != nil {
			return nil, false, err
		}
	}
	if !r.block.has(slot) {
		return nil, false, nil
	}
	record, partial := r.block.record(slot)
	if partial {
		record, err = r.complete(id, record, slots)
	}
	return record, err == nil, err
}

// ReadRange passes the records from first to last to take, as Read gives them.
// It numbers them from n on, and returns the number after the last.
func (r *Reader) ReadRange(first, last isn.ISN, slots []int, n int, take func(int, isn.ISN, fdt.Compressed)) (int, error) {
	for number := first / blockSlots; number <= last/blockSlots; number++ {
		if err := r.load(uint32(number)); err != nil {
			return n, err
		}
		b := r.block
		start := headerSize + 2*bits.OnesCount32(b.used())
		for k, rest := 0, b.used(); rest != 0; k, rest = k+1, rest&(rest-1) {
			slot, end := bits.TrailingZeros32(rest), b.end(k)
			id, record := number*blockSlots+isn.ISN(slot), fdt.Compressed(b[start:end:end])
			if start = end; id < first || id > last {
				continue
			}
			if b.isPartial(slot) {
				var err error
				if record, err = r.complete(id, record, slots); err != nil {
					return n, err
				}
			}
			take(n, id, record)
			n++
		}
	}
	return n, nil
}

func (r *Reader) load(number uint32) error {
	const keySize = 16
	key := r.generation.AppendBlockKey(slices.Grow(r.key[:0], keySize), number)
	r.key, r.block = nil, nil
	switch data, err := r.snapshot.Get(key); {
	case errors.Is(err, tablespace.ErrNotFound):
		if err := r.checkUnused(number); err != nil {
			return err
		}
	case err != nil:
		return err
	default:
		if r.block, err = checkBlock(data); err != nil {
			return damaged("block %d: %v", number, err)
		}
	}
	r.key, r.number = key, number
	return nil
}

// checkUnused makes sure that a block does not exist because it has no records.
func (r *Reader) checkUnused(number uint32) error {
	tally, err := ReadTally(r.snapshot, r.generation.TallyKey())
	first := isn.ISN(number) * blockSlots
	if err != nil || first > tally.Top {
		return err
	}
	next := max(first, 1)
	if !tally.Dense() {
		if r.usedChunk != chunkOf(first) {
			if r.used, err = r.chunk(chunkOf(first)); err != nil {
				return err
			}
			r.usedChunk = chunkOf(first)
		}
		next = r.used.After(next - 1)
	}
	if next != 0 && next <= tally.Top && next-first < blockSlots {
		return damaged("block %d is missing, which had the record with ISN %d", number, next)
	}
	return nil
}

// complete fetches what a partial record lacks. An empty one lacks its rest too.
func (r *Reader) complete(id isn.ISN, rest fdt.Compressed, slots []int) (fdt.Compressed, error) {
	if len(rest) == 0 {
		var err error
		if rest, err = r.largeValue(id, restSlot); err != nil {
			return nil, err
		}
	}
	if slots != nil && len(slots) == 0 {
		return rest, nil
	}
	return rest.Attach(make([]byte, 0, len(rest)), func(slot int) ([]byte, error) {
		if slots != nil && !slices.Contains(slots, slot) {
			return nil, nil
		}
		return r.largeValue(id, slot)
	})
}

func (r *Reader) largeValue(id isn.ISN, slot int) ([]byte, error) {
	var parts [][]byte
	for {
		part, err := r.snapshot.Get(r.generation.LargeValueKey(largeValueID(id, slot), uint32(len(parts))))
		switch {
		case errors.Is(err, tablespace.ErrNotFound):
			return nil, damaged("part %d of a large value of ISN %d is missing", len(parts), id)
		case err != nil:
			return nil, err
		case len(part) < partSize && len(parts) == 0:
			return part, nil
		}
		if parts = append(parts, part); len(part) < partSize {
			return slices.Concat(parts...), nil
		}
	}
}

// split returns what of a record goes into its block, and what is kept apart.
func split(record fdt.Compressed) (inline []byte, apart []fdt.Detached) {
	rest, apart := record.Detach(maxInline)
	if len(rest) > maxInline {
		return nil, append(apart, fdt.Detached{Slot: restSlot, Body: rest})
	}
	return rest, apart
}

func partCount(value []byte) int { return len(value)/partSize + 1 }

// Survey is what a walk over all keys of a generation finds.
type Survey struct {
	ISNs            *isn.Set // those that the blocks have
	Blocks          int
	BlockBytes      int64
	LargeValueBytes int64
	// Orphans are the ISNs that have a large value but no record.
	Orphans *isn.Set
}

// Survey reads every block and large value.
func (r *Reader) Survey() (Survey, error) {
	s := Survey{ISNs: new(isn.Set), Orphans: new(isn.Set)}
	blocks := r.snapshot.Iterate(r.generation.BlockKeys(), tablespace.Ascending)
	defer blocks.Close()
	for blocks.Next() {
		number := tablespace.KeyNumber(blocks.Key())
		b, err := checkBlock(blocks.Value())
		if err != nil {
			return s, damaged("block %d: %v", number, err)
		}
		s.Blocks++
		s.BlockBytes += int64(len(b))
		for slot := range blockSlots {
			if b.has(slot) {
				s.ISNs.Add(isn.ISN(number)*blockSlots + isn.ISN(slot))
			}
		}
	}
	values := r.snapshot.Iterate(r.generation.LargeValueKeys(), tablespace.Ascending)
	defer values.Close()
	prefix := len(r.generation.LargeValueKeys().Start)
	for values.Next() {
		s.LargeValueBytes += int64(len(values.Value()))
		s.Orphans.Add(isn.ISN(binary.BigEndian.Uint32(values.Key()[prefix:])))
	}
	s.Orphans.AndNot(s.ISNs)
	return s, errors.Join(blocks.Err(), values.Err())
}
