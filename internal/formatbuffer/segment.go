package formatbuffer

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
)

// segment is a part of a large value, counted in the caller's bytes. A start of
// 0 continues at [Progress.Position].
type segment struct{ start, length int }

// parseSegment reads the numbers of (start,length) or (start,length,replaced).
func parseSegment(start, length, replaced string) (*segment, error) {
	s := &segment{start: number(start), length: number(length)}
	switch {
	case s.start == 0 && start != "*":
		return nil, errors.New("the bytes of a value count from 1")
	case replaced != "" && number(replaced) != s.length:
		return nil, errors.New("a segment replaces as many bytes as it has")
	}
	return s, nil
}

// from returns the offset of a segment, and moves the position past one that continues.
func (s *segment) from(p *Progress) int {
	if s.start > 0 {
		return s.start - 1
	}
	p.Position += s.length
	return p.Position - s.length
}

func (p *parser) shapeWhole(e *element) error {
	whole, err := NewConverter(e.field, Overrides{hasLength: true, bare: true}, p.options)
	if err == nil && whole.codec.Recodes() {
		e.whole = whole
	}
	return err
}

// outside returns text as the caller writes it.
func (e *element) outside(v fdt.Value) ([]byte, error) {
	if e.whole == nil {
		return v, nil
	}
	return e.whole.Encode(nil, v)
}

// padded appends the caller's blanks to text until it has a length.
func (e *element) padded(text []byte, length int) ([]byte, error) {
	blank, err := e.outside(fdt.Value(" "))
	for err == nil && len(text) < length {
		text = append(text, blank[len(text)%len(blank)])
	}
	return text, err
}

func (r *reader) appendSegment(e *element, v fdt.Value) error {
	text, err := e.outside(v)
	if err != nil {
		return err
	}
	from := e.segment.from(r.Progress)
	if e.segment.start == 0 && from >= len(text) {
		r.Exhausted = true
	}
	part := text[min(from, len(text)):min(from+e.segment.length, len(text))]
	part, err = e.padded(slices.Clip(part), e.segment.length)
	r.out = append(r.out, part...)
	return err
}

// segment replaces a part of a large value. One that continues also ends the value.
func (w *writer) segment(e *element, at fdt.At) error {
	part, err := w.take(e.segment.length)
	if err != nil {
		return err
	}
	from := e.segment.from(w.Progress)
	if from+len(part) > min(e.field.Capacity(), maxLength) {
		return fmt.Errorf("%w: the segment ends at byte %d", fdt.ErrTooLong, from+len(part))
	}
	old, err := e.outside(w.record.Value(e.field, at))
	if err != nil {
		return err
	}
	text, err := e.padded(slices.Clip(old[:min(from, len(old))]), from)
	if err != nil {
		return err
	}
	text = append(text, part...)
	if e.segment.start > 0 && len(text) < len(old) {
		text = append(text, old[len(text):]...)
	}
	if e.whole != nil {
		if text, _, err = e.whole.Decode(text); err != nil {
			return err
		}
	}
	v, err := e.field.FromBytes(text)
	if err == nil {
		w.record.Set(e.field, at, v)
	}
	return err
}
