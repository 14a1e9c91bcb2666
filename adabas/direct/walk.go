package direct

import (
	"bytes"
	"cmp"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// extent is what the search and value buffers say of a walk.
type extent struct {
	first      descriptors.Range // where the first value is looked for
	limits     descriptors.Range // what the walk never leaves, in either direction
	start      *nucleus.Bound    // nil if it starts at the end of the list
	occurrence int               // the only PE occurrence, or 0
	source     string            // the bytes of the buffers that said so
}

// walk is the position of L3 or L9 in the list of a descriptor. The position is an
// entry, which need not exist any more, so a walk can turn round at any point.
type walk struct {
	descriptor string
	extent
	key []byte // of the present value; nil before the first
	pe  int    // the occurrence that L9 returned last

	// records has at least those that have the present value in the state with the
	// number seen, or got it from this session since. It is nil if it must be read.
	records *isn.Set
	seen    uint64

	marked  bool // the caller has been seen to keep the mark in Additions 1
	drained bool // a multifetch has come to the end
}

// descriptorNamed returns a descriptor of the file, or fails with the given response.
func (c *command) descriptorNamed(name string, bad adabas.Response) (*fdt.Field, error) {
	f := formatbuffer.Lookup(c.file.Table, name)
	if f == nil || !f.Has(fdt.DE) {
		return nil, failure(bad, 0, "%q is not a descriptor of %v", name, c.file)
	}
	return f, nil
}

// startWalk begins a sequence along a descriptor, in place of any that has the command ID.
func (c *command) startWalk(kind sequenceKind, f *fdt.Field) (*sequence, error) {
	s := &sequence{kind: kind, direction: c.Option2 == 'D', walk: walk{descriptor: f.Name}}
	var err error
	if s.extent, err = c.extent(f, s.direction); err != nil {
		return nil, err
	}
	return s, c.keep(s)
}

// hasNewStart reports whether the call has another start value or range than the
// walk began with. Buffers that make no sense count, so that their error shows.
func (c *command) hasNewStart(s *sequence, f *fdt.Field) bool {
	if !c.hasSearch() {
		return false
	}
	e, err := c.extent(f, s.direction)
	return err != nil || e.source != s.source
}

// turn gives a walk the direction that the call names, if it names one.
func (c *command) turn(s *sequence) {
	switch c.Option2 {
	case 'A', 'V':
		s.direction = tablespace.Ascending
	case 'D':
		s.direction = tablespace.Descending
	}
}

// nextValue moves a walk to the next value of its descriptor.
func (c *command) nextValue(s *sequence, f *fdt.Field) (*nucleus.ValueCursor, error) {
	keys := s.limits
	switch {
	case s.key == nil:
		keys = s.first
	case s.direction == tablespace.Descending:
		keys.End = s.key
	default:
		keys.Start = tablespace.PrefixEnd(s.key)
		if keys.Start == nil {
			return nil, errEnd
		}
	}
	if keys.IsEmpty() {
		return nil, errEnd
	}
	values, err := c.reader.Keys(f, keys, s.occurrence, s.direction)
	if err != nil {
		return nil, err
	}
	if !values.Next() {
		return nil, cmp.Or(values.Err(), errEnd)
	}
	s.key = bytes.Clone(values.Key())
	return values, nil
}

// valueAt returns a cursor at a key, or nil if no record has it.
func (c *command) valueAt(f *fdt.Field, key []byte, occurrence int) (*nucleus.ValueCursor, error) {
	values, err := c.reader.Keys(f, tablespace.PrefixRange(key), occurrence, tablespace.Ascending)
	if err != nil {
		return nil, err
	}
	if !values.Next() {
		return nil, values.Err()
	}
	return values, nil
}
