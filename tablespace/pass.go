package tablespace

import (
	"encoding/binary"

	"github.com/invertadb/inverta/tablespace/internal/tables"
)

// pass is the writes that will go to tables together, under one version.
type pass struct {
	number  uint64
	entries *memoryTree // a nil value is a deletion
	size    int         // of all its writes, also those that were overwritten

	staged     []Write // those that the journal lacks
	stagedSize int
	payload    []byte // a buffer
}

func newPass(number uint64) *pass { return &pass{number: number, entries: newMemoryTree()} }

func (p *pass) add(writes []Write) {
	for _, w := range writes {
		switch {
		case w.Kind == WriteDelete:
			p.entries.Set(memoryEntry{w.Key, nil})
		case w.Kind == WritePut && w.Value == nil:
			p.entries.Set(memoryEntry{w.Key, []byte{}})
		case w.Kind == WritePut:
			p.entries.Set(memoryEntry{w.Key, w.Value})
		}
	}
	p.size += encodedSize(writes)
}

func (p *pass) stage(writes []Write) {
	p.add(writes)
	p.staged = append(p.staged, writes...)
	p.stagedSize += encodedSize(writes)
}

// with returns a copy of the pass that has some more writes.
func (p *pass) with(writes []Write) *pass {
	more := &pass{number: p.number, entries: p.entries.Copy(), size: p.size, stagedSize: p.stagedSize}
	more.add(writes)
	return more
}

// frozenCopy returns the entries for readers, and nil if there are none.
func (p *pass) frozenCopy() *memoryTree {
	if p.entries.Len() == 0 {
		return nil
	}
	return p.entries.Copy()
}

// takeEntry returns the journal's payload for what was staged and some more
// writes. It is valid until the next call.
func (p *pass) takeEntry(writes []Write) []byte {
	p.payload = appendWrites(appendWrites(p.payload[:0], p.staged), writes)
	p.staged, p.stagedSize = nil, 0
	return p.payload
}

// addition frames the values as the tables take them.
func (p *pass) addition(retired [][]byte) tables.Addition {
	entries := func(yield func(tables.Entry) bool) {
		var frame []byte
		p.entries.Scan(func(e memoryEntry) bool {
			if e.value == nil {
				return yield(tables.Entry{Key: e.key, Kind: tables.Deleted})
			}
			frame = appendFrame(frame[:0], e.key, e.value)
			return yield(tables.Entry{Key: e.key, Value: frame})
		})
	}
	return tables.Addition{Version: p.number, Entries: entries, Retired: retired}
}

// updateCache notes that the pass is in tables. It keeps the values of commits,
// which are likely to be read again, but not those of bulk work.
func (p *pass) updateCache(c *cache, retired [][]byte) {
	keep := p.stagedSize == 0
	p.entries.Scan(func(e memoryEntry) bool {
		c.update(Write{Kind: WritePut, Key: e.key, Value: e.value}, p.number, keep && e.value != nil)
		return true
	})
	if len(retired) > 0 {
		c.retire(retired, p.number)
	}
}

// The payload of an entry in the journal is a series of writes:
//
//	write = kind(1) length(uvarint) key length(uvarint) value
const maxWriteOverhead = 1 + 2 + 4

// encodedSize returns an upper bound.
func encodedSize(writes []Write) (size int) {
	for _, w := range writes {
		size += len(w.Key) + len(w.Value) + maxWriteOverhead
	}
	return size
}

func appendWrites(payload []byte, writes []Write) []byte {
	for _, w := range writes {
		payload = append(payload, byte(w.Kind))
		payload = append(binary.AppendUvarint(payload, uint64(len(w.Key))), w.Key...)
		payload = append(binary.AppendUvarint(payload, uint64(len(w.Value))), w.Value...)
	}
	return payload
}

// decodeWrites returns writes that share the payload's memory.
func decodeWrites(payload []byte) (writes []Write, valid bool) {
	for len(payload) > 0 {
		w := Write{Kind: WriteKind(payload[0])}
		payload = payload[1:]
		for _, part := range []*[]byte{&w.Key, &w.Value} {
			length, n := binary.Uvarint(payload)
			if n <= 0 || length > uint64(len(payload)-n) {
				return nil, false
			}
			*part, payload = payload[n:][:length:length], payload[n+int(length):]
		}
		writes = append(writes, w)
	}
	return writes, true
}
