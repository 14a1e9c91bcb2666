package segment

// Scratch is memory for the parts of one segment after another. The zero Scratch is ready.
type Scratch struct {
	numbers []uint32
	used    int
}

// OpenIn is [Open] for a segment that one goroutine reads briefly. It must not be
// used once another has been opened in the same Scratch.
func OpenIn(header []byte, scratch *Scratch) (*Segment, error) {
	s, err := Open(header)
	if err != nil {
		return nil, err
	}
	s.scratch, scratch.used = scratch, 0
	return s, nil
}

// take returns room for some numbers, which is new memory for a nil Scratch.
func (s *Scratch) take(count int) []uint32 {
	if s == nil {
		return make([]uint32, count)
	}
	if s.used+count > len(s.numbers) {
		s.numbers, s.used = make([]uint32, 2*(s.used+count)), 0
	}
	s.used += count
	return s.numbers[s.used-count : s.used]
}
