package records

import (
	"encoding/binary"
	"errors"

	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// The set of ISNs is kept in chunks of 2^chunkBits, so that a commit rewrites
// at most 8 KiB of it. Chunks count from 1.
const chunkBits = 16

func chunkOf(id isn.ISN) isn.ISN { return id>>chunkBits + 1 }

// Tally sums up a generation. It is stored as Count and Top, 4 bytes each and
// big-endian; then, unless Segmented is 0, as segmentedMark and its 4 bytes; and
// then as the numbers of the chunks in use, in a Roaring bitmap.
type Tally struct {
	Count     int
	Top       isn.ISN // the highest ISN ever used
	Segmented uint32  // the number of the first range that has only blocks
	chunks    []byte
}

const (
	tallyHeader   = 8
	segmentedMark = 0xFF // no bitmap starts with it
	segmentedSize = 5
)

// ReadTally returns the tally of a generation, given its
// [tablespace.Generation.TallyKey]. A generation without keys is empty.
func ReadTally(snapshot tablespace.Snapshot, key []byte) (Tally, error) {
	data, err := snapshot.Get(key)
	switch {
	case errors.Is(err, tablespace.ErrNotFound):
		return Tally{}, nil
	case err != nil:
		return Tally{}, err
	case len(data) < tallyHeader:
		return Tally{}, damaged("the record count is cut off")
	}
	t := Tally{
		Count:  int(binary.BigEndian.Uint32(data)),
		Top:    isn.ISN(binary.BigEndian.Uint32(data[4:])),
		chunks: data[tallyHeader:],
	}
	if len(t.chunks) >= segmentedSize && t.chunks[0] == segmentedMark {
		t.Segmented, t.chunks = binary.BigEndian.Uint32(t.chunks[1:]), t.chunks[segmentedSize:]
	}
	return t, nil
}

func (t Tally) encode() []byte {
	data := make([]byte, 0, tallyHeader+segmentedSize+len(t.chunks))
	data = binary.BigEndian.AppendUint32(data, uint32(t.Count))
	data = binary.BigEndian.AppendUint32(data, uint32(t.Top))
	if t.Segmented > 0 {
		data = binary.BigEndian.AppendUint32(append(data, segmentedMark), t.Segmented)
	}
	return append(data, t.chunks...)
}

// Dense reports whether every ISN from 1 to Top has a record.
func (t Tally) Dense() bool { return t.Count == int(t.Top) }

// ISNs returns those in use from first to last.
func (r *Reader) ISNs(first, last isn.ISN) (*isn.Set, error) { return r.isnsOf(r.tally, first, last) }

func (r *Reader) isnsOf(t Tally, first, last isn.ISN) (*isn.Set, error) {
	set := new(isn.Set)
	first, last = max(first, 1), min(last, t.Top)
	if first > last {
		return set, nil
	}
	if t.Dense() {
		set.AddRange(first, last)
		return set, nil
	}
	chunks, err := decodeSet(t.chunks)
	if err != nil {
		return nil, err
	}
	for number := range chunks.From(chunkOf(first)) {
		if number > chunkOf(last) {
			break
		}
		chunk, err := r.chunk(number)
		if err != nil {
			return nil, err
		}
		set.Or(chunk)
	}
	set.RemoveRange(0, first-1)
	if last < t.Top {
		set.RemoveRange(last+1, t.Top)
	}
	return set, nil
}

// StoredISNs returns all ISNs as the chunks have them, whatever the tally's numbers imply.
func (r *Reader) StoredISNs() (*isn.Set, error) {
	return r.isnsOf(Tally{Top: isn.Max, chunks: r.tally.chunks}, 1, isn.Max)
}

func (r *Reader) chunk(number isn.ISN) (*isn.Set, error) {
	data, err := r.snapshot.Get(r.generation.ISNChunkKey(uint32(number)))
	if err != nil && !errors.Is(err, tablespace.ErrNotFound) {
		return nil, err
	}
	return decodeSet(data)
}

func decodeSet(data []byte) (*isn.Set, error) {
	set := new(isn.Set)
	if len(data) == 0 {
		return set, nil
	}
	if err := set.UnmarshalBinary(data); err != nil {
		return nil, damaged("the set of ISNs: %v", err)
	}
	return set, nil
}
