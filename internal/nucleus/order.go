package nucleus

import (
	"bytes"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

var noKeys = descriptors.Range{Start: []byte{0}, End: []byte{0}}

// Order says how to walk the list of a descriptor.
type Order struct {
	Descriptor *fdt.Field
	Range      Range
	Occurrence int // only this PE occurrence; 0 is any
	Descending bool
}

// Values returns a cursor over the values of a descriptor, as for a histogram.
func (r Reader) Values(order Order) (*ValueCursor, error) {
	keys, err := r.KeyRange(order)
	if err != nil {
		return nil, err
	}
	return r.Keys(order.Descriptor, keys, order.Occurrence, tablespace.Direction(order.Descending))
}

// KeyRange returns the keys of the values that an order covers.
func (r Reader) KeyRange(order Order) (descriptors.Range, error) {
	d, err := r.Descriptor(order.Descriptor)
	if err != nil {
		return noKeys, err
	}
	selected, err := r.selection(d, order.Occurrence, order.Range)
	if err != nil || len(selected.Ranges) == 0 {
		return noKeys, err
	}
	return selected.Ranges[0], nil
}

// Keys is [Reader.Values] for a range of keys.
func (r Reader) Keys(f *fdt.Field, keys descriptors.Range, occurrence int, direction tablespace.Direction) (*ValueCursor, error) {
	list, err := r.layout.list(f)
	if err != nil {
		return nil, err
	}
	r.reads.noteKeys(list, keys)
	c := &ValueCursor{
		reader: r, list: list, occurrence: occurrence, direction: direction,
		stored: list.Cursor(r.snapshot, keys, direction), ownKeys: keys,
	}
	if r.own != nil {
		c.own, err = r.own.list(list)
	}
	return c, err
}

// Occurrences returns, in ascending order, the PE occurrences in which records
// have a key. It may add some that the transaction has emptied.
func (r Reader) Occurrences(f *fdt.Field, key []byte) ([]int, error) {
	c, err := r.Keys(f, tablespace.PrefixRange(key), 0, tablespace.Ascending)
	if err != nil {
		return nil, err
	}
	var occurrences []int
	if c.stored.Next() {
		occurrences = c.stored.AppendOccurrences(nil)
	}
	if r.own != nil {
		for posting := range c.own.within(c.ownKeys, 0, tablespace.Ascending) {
			occurrences = append(occurrences, posting.Occurrence)
		}
	}
	slices.Sort(occurrences)
	return slices.Compact(occurrences), c.Err()
}

// ValueCursor walks the distinct values of a descriptor in order, for one
// goroutine at a time. It holds nothing that needs closing. An error in any of
// its methods ends the walk.
type ValueCursor struct {
	reader     Reader
	list       descriptors.List
	occurrence int
	direction  tablespace.Direction
	stored     *descriptors.Cursor
	narrowing  *narrowing // nil unless the walk may still turn to the records
	started    bool

	// Only if the transaction has changed the file, or the walk has turned to the records:
	own         ownList
	ownKeys     descriptors.Range // what is left of the walk
	storedAhead bool              // stored is at a key that is still to come
	merged      *isn.Set

	key   []byte
	value fdt.Value
	err   error
}

// Next moves to the next value. It returns false at the end or on an error.
func (c *ValueCursor) Next() bool {
	if c.narrowing != nil {
		c.note(c.narrow())
	}
	c.started = c.step()
	if !c.started {
		c.narrowing = nil
	}
	return c.started
}

func (c *ValueCursor) step() bool {
	if c.own.postings != nil {
		for c.err == nil && c.mergeNext() {
			if !c.merged.IsEmpty() {
				return true
			}
		}
		return false
	}
	for c.err == nil && c.stored.Next() {
		c.key = c.stored.Key()
		if c.occurrence == 0 || c.Count() > 0 {
			return true
		}
	}
	return false
}

// mergeNext moves to the next key of either list, which may have no record left.
func (c *ValueCursor) mergeNext() bool {
	c.storedAhead = c.storedAhead || c.stored.Next()
	if c.err = c.stored.Err(); c.err != nil {
		return false
	}
	var ownKey []byte
	hasOwn := false
	for p := range c.own.within(c.ownKeys, c.occurrence, c.direction) {
		ownKey, hasOwn = p.Key, true
		break
	}
	if !hasOwn && !c.storedAhead {
		return false
	}
	c.key, c.merged = ownKey, new(isn.Set)
	if c.storedAhead && (!hasOwn || !c.before(ownKey, c.stored.Key())) {
		c.key, c.storedAhead = c.stored.Key(), false
		if c.merged, c.err = c.stored.Set(c.occurrence); c.err != nil {
			return false
		}
		c.reader.own.removeChanged(c.merged)
	}
	if hasOwn && bytes.Equal(c.key, ownKey) {
		c.takeOwn(tablespace.PrefixRange(ownKey))
	}
	return true
}

func (c *ValueCursor) before(a, b []byte) bool {
	if c.direction == tablespace.Descending {
		a, b = b, a
	}
	return bytes.Compare(a, b) < 0
}

// takeOwn adds the transaction's records with one key, and moves past it.
func (c *ValueCursor) takeOwn(key descriptors.Range) {
	for p := range c.own.within(key, c.occurrence, tablespace.Ascending) {
		c.merged.Add(p.ISN)
	}
	c.passKey(key)
}

// passKey leaves only what comes after a key in ownKeys.
func (c *ValueCursor) passKey(key descriptors.Range) {
	switch {
	case c.direction == tablespace.Descending:
		c.ownKeys.End = key.Start
	case key.End != nil:
		c.ownKeys.Start = key.End
	default:
		c.ownKeys = noKeys
	}
}

// Key returns the value's key in the list, valid until the next call of Next.
func (c *ValueCursor) Key() []byte { return c.key }

// Value returns the value, valid until the next call of Next. That of a
// phonetic or collation descriptor is its code or sort key.
func (c *ValueCursor) Value() fdt.Value {
	c.value = c.list.Descriptor.AppendValue(c.value[:0], c.key)
	return c.value
}

// Count returns the number of records with the value.
func (c *ValueCursor) Count() int {
	if c.merged != nil {
		return c.merged.Len()
	}
	n, err := c.stored.Count(c.occurrence)
	c.note(err)
	return n
}

// ISNs returns the records with the value, in a set that is the caller's.
func (c *ValueCursor) ISNs() *isn.Set {
	if c.merged != nil {
		return c.merged.Clone()
	}
	set, err := c.stored.Set(c.occurrence)
	c.note(err)
	if err != nil {
		return new(isn.Set)
	}
	return set
}

// AppendISNs appends the records with the value, in ascending order. For a
// value with few records it is much cheaper than ISNs.
func (c *ValueCursor) AppendISNs(dst []isn.ISN) []isn.ISN {
	if c.merged != nil {
		return c.merged.AppendTo(dst)
	}
	dst, err := c.stored.AppendISNs(dst, c.occurrence)
	c.note(err)
	return dst
}

// manyRecords is the count from which the records of a value are better taken
// as a set, and in [Runs], than as one slice.
const manyRecords = 1 << 12

// HasMany reports whether ISNs suits the value better than AppendISNs.
func (c *ValueCursor) HasMany() bool { return c.Count() > manyRecords }

func (c *ValueCursor) note(err error) {
	if c.err == nil {
		c.err = err
	}
}

// Err returns the error that ended the walk, if any.
func (c *ValueCursor) Err() error {
	c.note(c.stored.Err())
	return c.reader.fail(c.err)
}

// Logical returns a cursor over records in the order of a descriptor, and
// within one value by ISN in the same direction. A record comes once for each
// distinct value that it has. If start is not 0, the records of the range's
// first bound that come before that ISN are skipped.
func (r Reader) Logical(order Order, start isn.ISN) (*LogicalCursor, error) {
	values, err := r.Values(order)
	if err != nil {
		return nil, err
	}
	c := &LogicalCursor{values: values, start: start}
	bound := order.Range.Low
	if order.Descending {
		bound = order.Range.High
	}
	if bound != nil && start != 0 {
		c.startKey, err = values.list.Descriptor.AppendKey(nil, bound.Value)
	}
	return c, r.fail(err)
}

// LogicalCursor is like [Cursor], in the order of a descriptor.
type LogicalCursor struct {
	values   *ValueCursor
	start    isn.ISN
	startKey []byte

	isns   []isn.ISN // of the present value, in the order of the walk
	taken  int
	more   Runs // of the present value, after those
	record fdt.Compressed
}

// Next moves to the next record. It returns false at the end or on an error.
func (c *LogicalCursor) Next() bool {
	for c.taken == len(c.isns) {
		if run := c.more.Next(); len(run) > 0 {
			c.isns, c.taken = append(c.isns[:0], run...), 0
			continue
		}
		if !c.values.Next() {
			return false
		}
		c.takeValue()
	}
	c.taken++
	record, found, err := c.values.reader.ReadFields(c.ISN(), nil)
	if err == nil && !found {
		err = damage("the list of %s has ISN %d, which has no record", c.values.list.Descriptor.Field(), c.ISN())
	}
	c.record = record
	c.values.note(err)
	return c.values.err == nil
}

func (c *LogicalCursor) takeValue() {
	descending := c.values.direction == tablespace.Descending
	atStart := c.startKey != nil && bytes.Equal(c.values.key, c.startKey)
	c.isns, c.taken = c.isns[:0], 0
	if c.values.HasMany() && !atStart {
		c.more = RunsOf(c.values.ISNs(), descending)
		return
	}
	c.isns = c.values.AppendISNs(c.isns)
	if atStart {
		c.isns = slices.DeleteFunc(c.isns, func(id isn.ISN) bool { return id != c.start && id > c.start == descending })
	}
	if descending {
		slices.Reverse(c.isns)
	}
}

// ISN returns the ISN of the record that Next moved to.
func (c *LogicalCursor) ISN() isn.ISN { return c.isns[c.taken-1] }

// Value returns the descriptor's value, as [ValueCursor.Value] does.
func (c *LogicalCursor) Value() fdt.Value { return c.values.Value() }

// Record returns the whole record that Next moved to. It may be kept.
func (c *LogicalCursor) Record() fdt.Compressed { return c.record }

// Err returns the error that ended the walk, if any.
func (c *LogicalCursor) Err() error { return c.values.Err() }
