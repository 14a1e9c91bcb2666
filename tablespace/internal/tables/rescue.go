package tables

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// Hole is a range of keys of which a damaged table may have had entries.
type Hole struct {
	After, Before []byte // both exclusive; nil means no limit
	Newest        uint64 // no lost entry had a higher version
}

// Hides reports whether a newer entry than e may have been lost.
func (h Hole) Hides(e Entry) bool {
	within := bytes.Compare(h.After, e.Key) < 0 && (h.Before == nil || bytes.Compare(e.Key, h.Before) < 0)
	return within && h.Newest > e.Version
}

// Rescue returns contents in which a table in memory, of what can still be read,
// stands for each damaged one; and the holes that this leaves.
func (s *Shelf) Rescue(c Contents, losses *volume.Losses) (_ Contents, holes []Hole, err error) {
	runs := c.Runs
	c.Runs = make([]Run, len(runs))
	for i, run := range runs {
		for _, t := range run {
			damage := t.walk(func(Entry) {})
			if damage == nil {
				c.Runs[i] = append(c.Runs[i], t)
				continue
			}
			if err := losses.Tolerate(damage); err != nil {
				return c, nil, err
			}
			r := t.rescue()
			holes = append(holes, r.holes...)
			if len(r.entries) == 0 {
				continue
			}
			copied, err := s.InMemory(t.name, r.entries)
			if err != nil {
				return c, nil, err
			}
			c.Runs[i] = append(c.Runs[i], copied)
		}
		c.Runs[i] = Sorted(c.Runs[i])
	}
	return c, holes, nil
}

// walk visits all entries of a table, whose bytes are valid during the visit.
func (t *Table) walk(visit func(Entry)) error {
	return t.walkFrom(y.KeyWithTs([]byte{0}, math.MaxUint64), visit)
}

func (t *Table) walkFrom(start []byte, visit func(Entry)) (err error) {
	it := runIterator{run: Run{t}, err: &err}
	for it.settle(start, false); it.Valid(); it.Next() {
		visit(Entry{Key: y.ParseKey(it.key), Version: y.ParseTs(it.key), Kind: KindOf(it.value.Meta), Value: it.value.Value})
	}
	return err
}

// rescued is what can be read of one table.
type rescued struct {
	table   *Table
	entries []Entry
	holes   []Hole
	inHole  bool // something was lost since the last entry
}

func (t *Table) rescue() *rescued {
	r := &rescued{table: t}
	// An error only ends the reading early, which the last key shows.
	if t.KeyID == 0 {
		_ = t.guard(r.scanBlocks)
	} else {
		_ = r.followIndex()
	}
	if len(r.entries) == 0 || !bytes.Equal(r.entries[len(r.entries)-1].Key, t.Last) {
		var afterLast []byte
		if t.Last != nil {
			afterLast = append(bytes.Clone(t.Last), 0)
		}
		r.endHole(afterLast)
	}
	return r
}

func (r *rescued) add(e Entry) {
	if r.inHole {
		r.endHole(bytes.Clone(e.Key))
	}
	e.Key, e.Value = bytes.Clone(e.Key), bytes.Clone(e.Value)
	r.entries = append(r.entries, e)
}

func (r *rescued) endHole(before []byte) {
	hole := Hole{Before: before, Newest: math.MaxUint64}
	if t := r.table; t.First != nil {
		hole.After, hole.Newest = justBefore(t.First), t.Newest
	}
	if len(r.entries) > 0 {
		hole.After = r.entries[len(r.entries)-1].Key
	}
	r.holes, r.inHole = append(r.holes, hole), false
}

// justBefore returns a key below another, with no key of ordinary length between them.
func justBefore(key []byte) []byte {
	key = bytes.Clone(key)
	last := len(key) - 1
	if key[last] == 0 {
		return key[:last]
	}
	key[last]--
	return append(key, bytes.Repeat([]byte{0xFF}, 32)...)
}

// followIndex reads from each block that the index names. An encrypted table
// can be read in no other way.
func (r *rescued) followIndex() error {
	var starts []string
	err := r.table.read(func(opened *table.Table) error {
		starts = opened.KeySplits(math.MaxInt32, nil)
		return nil
	})
	if err != nil {
		return err
	}
	for _, start := range starts {
		if n := len(r.entries); n > 0 && y.CompareKeys([]byte(start), y.KeyWithTs(r.entries[n-1].Key, r.entries[n-1].Version)) <= 0 {
			continue
		}
		if r.table.walkFrom([]byte(start), r.add) != nil {
			r.inHole = true
		}
	}
	return nil
}

// scanBlocks finds the blocks of a table without its index, by their ends:
//
//	block = entry... offset(4)... count(4) 0x10 checksum(uvarint) length(4)
//
// The length is that of the two parts before it. The checksum covers all before
// the 0x10, and so also tells where the block starts.
func (r *rescued) scanBlocks() error {
	t := r.table
	t.mu.Lock()
	defer t.mu.Unlock()
	data, err := t.bytesLocked()
	if err != nil {
		return err
	}
	const checksumTag = 0x10
	rewinder, start := newRewinder(), 0
	for at := 4; at < len(data); at++ {
		if data[at] != checksumTag {
			continue
		}
		sum, n := binary.Uvarint(data[at+1:])
		end := at + 1 + n + 4
		if n <= 0 || end > len(data) || binary.BigEndian.Uint32(data[end-4:]) != uint32(1+n) {
			continue
		}
		block := data[start:at]
		if crc32.Checksum(block, castagnoli) != uint32(sum) {
			length, found := rewinder.lengthWith(block, uint32(sum))
			if !found {
				continue
			}
			block = block[len(block)-length:]
		}
		entries, err := parseBlock(block)
		if err != nil {
			continue // a value that looks like a block
		}
		r.inHole = r.inHole || len(block) < at-start
		for _, e := range entries {
			r.add(e)
		}
		start, at = end, end-1
	}
	return nil
}

var errNoBlock = errors.New("not a block")

// parseBlock returns the entries of a block. The offsets are in the machine's
// byte order, as are the lengths in an entry:
//
//	entry = shared(2) own(2) key flags(1) 0 expiry(uvarint) value
//
// The first bytes of each key, so many as shared, are those of the block's first key.
func parseBlock(block []byte) (entries []Entry, err error) {
	defer func() {
		if recover() != nil { // a length that leads outside the block
			entries, err = nil, errNoBlock
		}
	}()
	count := int(binary.BigEndian.Uint32(block[len(block)-4:]))
	body, offsets := block[:len(block)-4-4*count], block[len(block)-4-4*count:]
	var firstKey []byte
	for i := range count {
		end := len(body)
		if i+1 < count {
			end = int(binary.NativeEndian.Uint32(offsets[4*(i+1):]))
		}
		entry := body[binary.NativeEndian.Uint32(offsets[4*i:]):end]
		shared, own := binary.NativeEndian.Uint16(entry), int(binary.NativeEndian.Uint16(entry[2:]))
		key := append(bytes.Clone(firstKey[:shared]), entry[4:4+own]...)
		if i == 0 {
			firstKey = key
		}
		var value y.ValueStruct
		value.Decode(entry[4+own:])
		entries = append(entries, Entry{Key: key[:len(key)-8], Version: y.ParseTs(key), Kind: KindOf(value.Meta), Value: value.Value})
	}
	return entries, nil
}

// Gather returns the contents of all table files, for a store whose manifest is
// lost. Their versions put them in order.
func (s *Shelf) Gather() (c Contents, err error) {
	files, err := s.Dir.Files()
	if err != nil {
		return c, err
	}
	for name := range files {
		id, is := IsTable(name)
		if !is {
			continue
		}
		keyID := s.Keys.Latest()
		t, err := s.Inspect(id, keyID)
		for ; err != nil && keyID > 1; keyID-- {
			t, err = s.Inspect(id, keyID-1)
		}
		c.Runs = append(c.Runs, Run{t}) // Rescue reports it if it is damaged
		c.Version = max(c.Version, t.Newest)
	}
	return c, nil
}
