package descriptors

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
)

// Entry is what a record puts in a list.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Entry struct {
	Key        []byte
	Occurrence int // of the PE group, from 1; 0 unless [Descriptor.Periodic]
}

// Compare orders entries by key, then by occurrence.
func (e Entry) Compare(other Entry) int {
	if c := bytes.Compare(e.Key, other.Key); c != 0 {
		return c
	}
	return cmp.Compare(e.Occurrence, other.Occurrence)
}

// Entries is the memory for extracting entries, which allocates nothing once
// it has grown. The zero value is ready to use, by one goroutine at a time and
// with any descriptors. What one call returns is valid until the next.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Entries struct {
	list    []Entry
	keys    []byte
	values  []fdt.Value // of the parents, for the entry being made
	scratch []byte
}

func (e *Entries) reset() { e.list, e.keys = e.list[:0], e.keys[:0] }

// add makes an entry of the bytes that keys has gained over e.keys.
func (e *Entries) add(keys []byte, occurrence int) {
	e.list = append(e.list, Entry{keys[len(e.keys):len(keys):len(keys)], occurrence})
	e.keys = keys
}

// Extract returns the entries of a record, sorted and without repeats. The
// record must have the descriptor's parents attached.
func (d *Descriptor) Extract(e *Entries, record fdt.Compressed) ([]Entry, error) {
	e.reset()
	return d.extract(e, record)
}

// Diff returns the entries that only the old, and those that only the new
// version of a record has, both sorted.
func (d *Descriptor) Diff(e *Entries, old, updated fdt.Compressed) (removed, added []Entry, err error) {
	if d.sameParents(old, updated) {
		return nil, nil, nil
	}
	e.reset()
	before, err := d.extract(e, old)
	if err != nil {
		return nil, nil, err
	}
	after, err := d.extract(e, updated)
	if err != nil {
		return nil, nil, err
	}
	removed, added = before[:0], after[:0]
	for len(before) > 0 && len(after) > 0 {
		switch c := before[0].Compare(after[0]); {
		case c < 0:
			removed, before = append(removed, before[0]), before[1:]
		case c > 0:
			added, after = append(added, after[0]), after[1:]
		default:
			before, after = before[1:], after[1:]
		}
	}
	return append(removed, before...), append(added, after...), nil
}

func (d *Descriptor) sameParents(a, b fdt.Compressed) bool {
	for i := range d.parts {
		holder := cmp.Or(d.parts[i].parent.Periodic(), d.parts[i].parent)
		x, inA := a.Slot(holder.Slot())
		y, inB := b.Slot(holder.Slot())
		if inA != inB || !bytes.Equal(x, y) {
			return false
		}
	}
	return true
}

// extract adds the entries of a record to those in e, and returns them.
func (d *Descriptor) extract(e *Entries, record fdt.Compressed) (entries []Entry, err error) {
	first := len(e.list)
	switch group := d.field.Periodic(); {
	case d.field.Kind == fdt.Hyper:
		err = d.extractHyper(e, record)
	case group == nil:
		err = d.extractOccurrence(e, record, nil, 0)
	default:
		occurrences := record.List(group, 0)
		for pe := 1; occurrences.Len() > 0 && err == nil; pe++ {
			err = d.extractOccurrence(e, record, occurrences.Next(), pe)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("descriptor %s: %w", d.field, err)
	}
	entries = e.list[first:]
	if len(entries) > 1 {
		slices.SortFunc(entries, Entry.Compare)
		entries = slices.CompactFunc(entries, func(a, b Entry) bool { return a.Compare(b) == 0 })
	}
	return entries, nil
}

// extractOccurrence adds the entries of one PE occurrence, or with pe 0 those
// of a descriptor that has no periodic parent.
func (d *Descriptor) extractOccurrence(e *Entries, record, occurrence fdt.Compressed, pe int) error {
	var multiple fdt.List
	e.values = e.values[:0]
	for i := range d.parts {
		parent, holder := d.parts[i].parent, record
		if parent.Periodic() != nil {
			holder = occurrence
		}
		body, present := holder.Slot(parent.Slot())
		switch {
		case parent == d.multiple:
			multiple = fdt.ListOf(body)
		case !present && parent.Has(fdt.NU|fdt.NC):
			return nil
		}
		e.values = append(e.values, body)
	}
	if d.multiple == nil {
		return d.addEntry(e, pe)
	}
	for multiple.Len() > 0 {
		v := multiple.Next()
		for i := range d.parts {
			if d.parts[i].parent == d.multiple {
				e.values[i] = v
			}
		}
		if err := d.addEntry(e, pe); err != nil {
			return err
		}
	}
	return nil
}

// addEntry adds the entry for the parent values in e.values.
func (d *Descriptor) addEntry(e *Entries, pe int) (err error) {
	keys, v := e.keys, e.values[0]
	switch d.field.Kind {
	case fdt.Super:
		keys, err = d.appendPartKeys(keys, e.values)
	case fdt.Sub:
		p := &d.parts[0]
		if e.scratch, err = p.appendSlice(e.scratch[:0], v); err != nil {
			return err
		}
		if len(e.scratch) == 0 && p.parent.Has(fdt.NU) && !p.whole() {
			return nil
		}
		keys = appendKey(keys, d.field, e.scratch)
	case fdt.Phonetic:
		keys = appendPhoneticKey(keys, v)
	case fdt.Collation:
		keys, err = d.collator.appendKey(keys, v)
	default:
		return d.addValue(e, v, pe)
	}
	if err == nil {
		e.add(keys, pe)
	}
	return err
}

// addValue adds the entry for a value of a stored field or hyperdescriptor.
func (d *Descriptor) addValue(e *Entries, v fdt.Value, pe int) error {
	if f := d.field; len(v) > MaxValueLength && f.Has(fdt.DE) && !f.Has(fdt.TR) {
		if n := len(fdt.TrimBlanks(v)); n > MaxValueLength {
			return fmt.Errorf("%w: %d bytes, and a list holds %d; option TR would index the start of it",
				ErrValueTooLong, n, MaxValueLength)
		}
	}
	e.add(appendKey(e.keys, d.field, v), pe)
	return nil
}

func (d *Descriptor) appendPartKeys(dst []byte, values []fdt.Value) (out []byte, err error) {
	for i, v := range values {
		if dst, err = d.parts[i].appendKey(dst, v); err != nil {
			return dst, err
		}
	}
	return dst, nil
}

// Source is a record to read from. Wrap a [fdt.Compressed] in [Stored].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Source interface {
	Value(*fdt.Field, fdt.At) fdt.Value
}

// Stored makes a [Source] of a compressed record.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Stored fdt.Compressed

// Value returns one value of an elementary field; empty if it is not stored.
func (s Stored) Value(f *fdt.Field, at fdt.At) fdt.Value {
	v, _ := fdt.Compressed(s).Value(f, at)
	return v
}

// Multiple returns the MU parent, whose values at.MU counts, or nil.
func (d *Descriptor) Multiple() *fdt.Field { return d.multiple }

// Read appends the value that a sub- or superdescriptor has at one occurrence
// of its parents. Suppression plays no part: an empty or null parent counts as
// its blanks or zeros. Descriptors of other kinds cannot be read.
func (d *Descriptor) Read(dst []byte, record Source, at fdt.At) (v fdt.Value, err error) {
	switch d.field.Kind {
	case fdt.Sub:
		return d.parts[0].appendSlice(dst, record.Value(d.parts[0].parent, at))
	case fdt.Super:
		start := len(dst)
		for i := range d.parts {
			if dst, err = d.parts[i].appendKey(dst, record.Value(d.parts[i].parent, at)); err != nil {
				return dst[:start], err
			}
		}
		end := len(dst)
		dst = d.appendJoinedValue(dst, dst[start:end])
		return append(dst[:start], dst[end:]...), nil
	}
	return dst, fmt.Errorf("%s is not a sub- or superdescriptor, and has no value to read", d.field)
}
