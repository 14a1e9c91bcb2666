package fdt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/internal/framing"
)

// ErrMalformed is wrapped by the errors for bytes that are not a compressed
// record of the table.
var ErrMalformed = errors.New("malformed compressed record")

// Compress appends the record's stored form to dst and applies null
// suppression, as Adabas does: the empty values of an MU field with NU are
// dropped and later ones move down; PE occurrences keep their positions, and
// empty ones are dropped only from the end of a group whose members are all NU.
func (r *Record) Compress(dst []byte) Compressed {
	return appendSlots(dst, r.table.slots, r.slots)
}

func appendSlots(dst []byte, fields []*Field, slots []slot) []byte {
	absent := 0
	for i, f := range fields {
		s := &slots[i]
		count := s.storedCount(f)
		if count == 0 {
			absent++
			continue
		}
		dst = framing.AppendAbsent(dst, absent)
		absent = 0
		if !f.Has(MU | PE) {
			dst = framing.AppendBody(dst, s.value)
			continue
		}
		start := len(dst)
		dst = binary.AppendUvarint(append(dst, 0), uint64(count))
		dst = framing.CloseBody(s.appendOccurrences(dst, f, count), start)
	}
	return dst
}

func (s *slot) appendOccurrences(dst []byte, f *Field, count int) []byte {
	if f.Has(PE) {
		for _, occurrence := range s.occurrences[:count] {
			start := len(dst)
			dst = framing.CloseBody(appendSlots(append(dst, 0), f.members, occurrence), start)
		}
		return dst
	}
	for _, v := range s.values {
		if len(v) > 0 || !f.Has(NU) {
			dst = framing.AppendBody(dst, v)
		}
	}
	return dst
}

// storedCount returns how many values or occurrences of the slot are stored.
func (s *slot) storedCount(f *Field) int {
	count := 0
	switch {
	case f.Has(PE):
		count = len(s.occurrences)
		for count > 0 && suppressed(f.members, s.occurrences[count-1]) {
			count--
		}
	case f.Has(MU):
		for _, v := range s.values {
			if len(v) > 0 || !f.Has(NU) {
				count++
			}
		}
	case len(s.value) > 0 || s.present && f.Has(NC):
		count = 1
	}
	return count
}

func suppressed(members []*Field, occurrence []slot) bool {
	for i, f := range members {
		if !f.Has(NU) || occurrence[i].storedCount(f) > 0 {
			return false
		}
	}
	return true
}

// Decompress replaces the record's contents with those of c. Its Values then
// share c's memory. A slot kept apart is an error: see [Compressed.Attach].
func (r *Record) Decompress(c Compressed) error {
	r.Reset()
	return r.readSlots(c, r.table.slots, r.slots)
}

func (r *Record) readSlots(data []byte, fields []*Field, slots []slot) error {
	for i := 0; len(data) > 0; {
		if i >= len(fields) {
			return fmt.Errorf("%w: it has more than the %d fields defined", ErrMalformed, len(fields))
		}
		if data[0] > framing.Apart {
			i, data = i+int(data[0]-framing.Apart), data[1:]
			continue
		}
		body, rest, ok := framing.Cut(data)
		if !ok {
			return fmt.Errorf("%w: field %s is cut off", ErrMalformed, fields[i])
		}
		if !fields[i].Has(MU | PE) {
			slots[i].present, slots[i].value = true, body
		} else if err := r.readOccurrences(body, fields[i], &slots[i]); err != nil {
			return err
		}
		i, data = i+1, rest
	}
	return nil
}

func (r *Record) readOccurrences(body []byte, f *Field, s *slot) error {
	count, n := binary.Uvarint(body)
	if n <= 0 || count > MaxOccurrences || count > uint64(len(body)) {
		return fmt.Errorf("%w: %s has an impossible count", ErrMalformed, f)
	}
	body = body[n:]
	if f.Has(PE) {
		r.SetOccurrences(f, int(count))
	} else {
		s.values = slices.Grow(s.values, int(count))
	}
	for i := range int(count) {
		occurrence, rest, ok := framing.Cut(body)
		if !ok {
			return fmt.Errorf("%w: occurrence %d of %s is cut off", ErrMalformed, i+1, f)
		}
		if !f.Has(PE) {
			s.values = append(s.values, occurrence)
		} else if err := r.readSlots(occurrence, f.members, s.occurrences[i]); err != nil {
			return err
		}
		body = rest
	}
	if len(body) > 0 {
		return fmt.Errorf("%w: %s has more than its %d occurrences", ErrMalformed, f, count)
	}
	return nil
}
