package direct

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// sequenceMark follows the descriptor's name in Additions 1; see [Options.MarkSequences].
const sequenceMark = "\x01\x01\x01\x01\x01\x01"

func hasMark(additions string) bool { return strings.HasSuffix(additions, sequenceMark) }

// readLogical runs L3 and L6.
func (c *command) readLogical() error {
	s, err := c.resume(logical)
	if err != nil {
		return err
	}
	name := (c.Additions1 + "  ")[:2]
	if s != nil && isBlank(name) {
		name = s.descriptor
	}
	f, err := c.descriptorNamed(name, InvalidAdditions)
	if err != nil {
		return err
	}
	d, err := c.reader.Descriptor(f)
	if err != nil {
		return err
	}
	if s != nil && c.continuesLogical(s, f) {
		c.turn(s)
	} else if s, err = c.startLogical(d, s); err != nil {
		return err
	}
	err = c.fetch(s, func(s *sequence) (Fetched, error) { return c.nextLogical(s, d) })
	ending := sequenceMark
	if errors.Is(err, EndOfFile) {
		c.ISN, ending = 0, "      " // ready for a new start
	}
	if c.options.MarkSequences {
		c.Additions1 = name + ending
	}
	return err
}

// continuesLogical tells a call for the next record from one that starts elsewhere.
func (c *command) continuesLogical(s *sequence, f *fdt.Field) bool {
	switch {
	case f.Name != s.descriptor:
		return false
	case hasMark(c.Additions1):
		s.marked = true
		return true
	case s.marked, s.drained && c.options.MarkSequences:
		return false
	case c.Reused && c.options.MarkSequences && c.ISN != s.last:
		return false
	}
	return !c.hasNewStart(s, f)
}

// startLogical begins a sequence. Among the records with the start value, it
// begins after the call's ISN.
func (c *command) startLogical(d *descriptors.Descriptor, former *sequence) (*sequence, error) {
	s, err := c.startWalk(logical, d.Field())
	if err != nil {
		return nil, err
	}
	s.marked = former != nil && former.marked
	if c.ISN == 0 || s.start == nil {
		return s, nil
	}
	key, err := d.AppendKey(nil, s.start.Value)
	if err != nil || !s.first.Contains(key) {
		return s, nil // no record has the start value, or the range leaves it out
	}
	isLeftOver := former != nil && former.last == c.ISN && !bytes.Equal(former.key, key)
	if !isLeftOver {
		s.key, s.last = key, c.ISN
	}
	return s, nil
}

// nextLogical is the step to the next entry of the list.
func (c *command) nextLogical(s *sequence, d *descriptors.Descriptor) (Fetched, error) {
	if s.key != nil && (s.records == nil || s.seen != c.snapshot.StateNumber()) {
		values, err := c.valueAt(d.Field(), s.key, s.occurrence)
		if err != nil {
			return Fetched{}, err
		}
		s.records, s.seen = new(isn.Set), c.snapshot.StateNumber()
		if values != nil {
			s.records = values.ISNs()
			if err := values.Err(); err != nil {
				return Fetched{}, err
			}
		}
	}
	for {
		for id := s.nextRecord(); id != 0; id = s.nextRecord() {
			s.last = id
			found, err := c.deliver(id, func(stored fdt.Compressed) (bool, error) { return c.hasValue(s, d, stored) })
			if found || err != nil {
				return Fetched{ISN: id}, err
			}
		}
		values, err := c.nextValue(s, d.Field())
		if err != nil {
			return Fetched{}, err
		}
		s.records, s.seen, s.last = values.ISNs(), c.snapshot.StateNumber(), 0
		if err := values.Err(); err != nil {
			return Fetched{}, err
		}
	}
}

// nextRecord returns the ISN that follows within the present value, or 0.
func (s *sequence) nextRecord() adabas.ISN {
	switch {
	case s.records == nil || s.records.IsEmpty():
		return 0
	case s.direction == tablespace.Ascending:
		return s.records.After(s.last)
	case s.last == 0:
		return s.records.Max()
	}
	for id := range s.records.DownFrom(s.last - 1) {
		return id
	}
	return 0
}

// hasValue reports whether a record still has the present value of a sequence. It
// may have lost it to the session's own change, or to another's during the wait for its hold.
func (c *command) hasValue(s *sequence, d *descriptors.Descriptor, stored fdt.Compressed) (bool, error) {
	if c.tx == nil {
		return true, nil
	}
	entries, err := d.Extract(new(descriptors.Entries), stored)
	if errors.Is(err, descriptors.ErrNoExit) {
		return true, nil // without the exit nobody can change the file
	}
	return slices.ContainsFunc(entries, func(e descriptors.Entry) bool {
		return bytes.Equal(e.Key, s.key) && (s.occurrence == 0 || s.occurrence == e.Occurrence)
	}), err
}

// noteChange tells the sequences on the file of a record that may now have their value.
func (c *command) noteChange(id adabas.ISN) {
	for _, s := range c.sequences {
		if s.records != nil && s.file == c.file.ID {
			s.records.Add(id)
		}
	}
}

// noteUndoing makes the session read again what it has kept from call to call.
func (s *Session) noteUndoing() {
	s.pieces = nil
	for _, sequence := range s.sequences {
		sequence.records = nil
	}
}
