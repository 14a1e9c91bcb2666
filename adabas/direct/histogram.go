package direct

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
)

// readValues runs L9. With option I the ISNs of a value follow it in the record buffer.
func (c *command) readValues() error {
	b, err := c.parse(c.Format)
	if err != nil {
		return err
	}
	if b.First() == nil {
		return failure(adabas.ErrInvalidField, 7, "the format buffer of L9 must name the descriptor")
	}
	f, err := c.descriptorNamed(b.First().Name, adabas.ErrNotDescriptor)
	if err != nil {
		return err
	}
	converter, alone := b.Single(f)
	if !alone || slices.ContainsFunc(c.pairs[1:], func(p pair) bool { return !isBlank(p.format) }) {
		return failure(adabas.ErrInvalidField, 7, "the format buffer of L9 must name %s and nothing else", f)
	}
	s, err := c.resume(histogram)
	if err != nil {
		return err
	}
	// L9 has no mark, so a program whose buffers serve many commands starts anew only by RC.
	if s != nil && s.descriptor == f.Name && (c.options.MarkSequences || !c.hasNewStart(s, f)) {
		c.turn(s)
	} else if s, err = c.startWalk(histogram, f); err != nil {
		return err
	}
	return c.fetch(s, func(s *sequence) (Fetched, error) {
		values, err := c.nextEntry(s, f)
		if err != nil {
			return Fetched{}, err
		}
		data, err := converter.Encode(c.pairs[0].output, values.Value())
		if err != nil {
			return Fetched{}, failure(adabas.ErrConversion, 0, "%s: %v", f, err)
		}
		if c.Option2 == 'I' {
			for _, id := range values.AppendISNs(nil) {
				data = c.values.AppendUint(data, uint64(id), 4)
			}
		}
		found := Fetched{ISN: adabas.ISN(cmp.Or(s.occurrence, s.pe)), ISNQuantity: values.Count()}
		if err := values.Err(); err != nil {
			return Fetched{}, err
		}
		return found, c.give(data)
	})
}

// nextEntry moves to the next value. In a PE group, each occurrence of a value is
// an entry of its own.
func (c *command) nextEntry(s *sequence, f *fdt.Field) (*nucleus.ValueCursor, error) {
	d, err := c.reader.Descriptor(f)
	if err != nil {
		return nil, err
	}
	if !d.Periodic() || s.occurrence != 0 {
		return c.nextValue(s, f)
	}
	for {
		if values, err := c.nextOccurrence(s, f); values != nil || err != nil {
			return values, err
		}
		if _, err := c.nextValue(s, f); err != nil {
			return nil, err
		}
		s.pe = 0
	}
}

// nextOccurrence moves to the next occurrence that has the present value, or returns nil.
func (c *command) nextOccurrence(s *sequence, f *fdt.Field) (*nucleus.ValueCursor, error) {
	if s.key == nil {
		return nil, nil
	}
	occurrences, err := c.reader.Occurrences(f, s.key)
	if err != nil {
		return nil, err
	}
	isPast := func(pe int) bool { return pe <= s.pe }
	if s.direction == tablespace.Descending {
		slices.Reverse(occurrences)
		isPast = func(pe int) bool { return s.pe != 0 && pe >= s.pe }
	}
	for _, pe := range slices.DeleteFunc(occurrences, isPast) {
		if values, err := c.valueAt(f, s.key, pe); values != nil || err != nil {
			s.pe = pe
			return values, err
		}
	}
	return nil, nil
}
