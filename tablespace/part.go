package tablespace

import "sync"

// A part is what one statement to a database takes of a batch.
const (
	maxPartSize   = 1280 << 10
	writeOverhead = 128 // bounds the number of writes too
)

// part is a series of framed writes. A nil frame deletes.
type part struct {
	keys, frames [][]byte
	arena        []byte
	size         int
}

var parts = sync.Pool{New: func() any { return new(part) }}

func (p *part) add(key, frame []byte) {
	p.keys, p.frames = append(p.keys, key), append(p.frames, frame)
	p.size += len(key) + len(frame) + writeOverhead
}

func (p *part) put(key, value []byte) {
	if need := maxFrameSize(value); cap(p.arena)-len(p.arena) < need {
		p.arena = make([]byte, 0, max(need, min(2*cap(p.arena), 2*maxPartSize), 32<<10))
	}
	start := len(p.arena)
	p.arena = appendFrame(p.arena, key, value)
	p.add(key, p.arena[start:])
}

// fill takes writes until the part is full, and returns the rest.
func (p *part) fill(writes []Write) []Write {
	for ; len(writes) > 0 && p.size < maxPartSize; writes = writes[1:] {
		switch w := writes[0]; w.Kind {
		case WritePut:
			p.put(w.Key, w.Value)
		case WriteDelete:
			p.add(w.Key, nil)
		case WriteRetire:
			p.put(append([]byte(retiredPrefix), w.Key...), nil)
		}
	}
	return writes
}

func (p *part) reset() {
	clear(p.keys)
	clear(p.frames)
	p.keys, p.frames, p.arena, p.size = p.keys[:0], p.frames[:0], p.arena[:0], 0
}

func (p *part) release() {
	p.reset()
	parts.Put(p)
}
