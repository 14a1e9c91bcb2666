package direct

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
)

// maxFetch bounds a multifetch whose caller sets no limit.
const maxFetch = 1 << 16

var errEnd = failure(EndOfFile, 0, "there are no more")

// step moves a sequence on and appends what it finds to the record buffer. It
// returns errEnd at the end.
type step func(s *sequence) (Fetched, error)

func (c *command) isMultifetch() bool {
	return (c.Option1 == 'M' || c.Option1 == 'O') && c.Command[0] == 'L'
}

// fetch takes one step, or with multifetch as many as fit. A step that fails
// leaves the sequence where it was.
func (c *command) fetch(s *sequence, next step) error {
	limit := 1
	if c.isMultifetch() {
		limit = maxFetch
		for _, given := range []int{int(c.ISNLowerLimit), c.FetchSize} {
			if given > 0 {
				limit = min(limit, given)
			}
		}
	}
	for len(c.Fetched) < limit {
		moved, start := *s, len(c.Record)
		found, err := next(&moved)
		if err != nil && len(c.Fetched) > 0 && (c.tx == nil || c.tx.Active()) {
			c.Record = c.Record[:start]
			break // the next call meets the error
		} else if errors.Is(err, EndOfFile) && c.sequences[c.CommandID] == s && !s.whole {
			delete(c.sequences, c.CommandID)
		}
		if err != nil {
			return err
		}
		found.Length = len(c.Record) - start
		*s, c.Fetched = moved, append(c.Fetched, found)
	}
	c.ISN = c.Fetched[0].ISN
	if c.Command == "L9" {
		c.ISNQuantity = c.Fetched[0].ISNQuantity
	}
	return nil
}

// record returns a record, held if the command is one that holds, or nil if there is none.
func (c *command) record(id adabas.ISN) (*fdt.Record, error) {
	stored, found, err := c.reader.ReadFields(id, nil)
	if found && c.changes {
		var tx *nucleus.Tx
		if tx, err = c.begin(); err == nil {
			stored, err = tx.Hold(c.ctx, c.file, id)
		}
		if errors.Is(err, adabas.ErrNotFound) {
			return nil, nil
		}
	}
	if !found || err != nil {
		return nil, err
	}
	record := c.file.Table.NewRecord()
	return record, record.Decompress(stored)
}

// deliver appends a record to the record buffer, and reports whether there is one.
func (c *command) deliver(id adabas.ISN) (found bool, err error) {
	var b *formatbuffer.Buffer
	if c.Command[0] == 'L' || !isBlank(c.Format) {
		if b, err = c.format(); err == nil {
			err = b.Readable()
		}
		if err != nil {
			return false, err
		}
	}
	record, err := c.record(id)
	if record == nil || err != nil || b == nil {
		return record != nil, err
	}
	progress := c.progress()
	if c.RecordSize > 0 {
		progress.Limit = max(c.RecordSize-len(c.Record), 1)
	}
	data, err := b.Append(c.Record, record, progress)
	if err == nil {
		c.position, err = progress.Position, c.give(data)
	}
	return true, err
}

// following is the step to the next record in ISN order, up or down.
func (c *command) following(s *sequence) (Fetched, error) {
	scan := nucleus.Scan{First: s.last + 1, Fields: []*fdt.Field{}}
	if s.direction == tablespace.Descending {
		scan = nucleus.Scan{Last: s.last - 1, Descending: true, Fields: scan.Fields}
	}
	records := c.reader.Scan(scan)
	for (scan.First != 0 || scan.Last != 0) && records.Next() {
		s.last = records.ISN()
		if found, err := c.deliver(s.last); found || err != nil {
			return Fetched{ISN: s.last}, err
		}
	}
	if err := records.Err(); err != nil {
		return Fetched{}, err
	}
	return Fetched{}, errEnd
}

// listed is the step to the next record of a list that still exists.
func (c *command) listed(s *sequence) (Fetched, error) {
	for s.next < len(s.isns) {
		s.next++
		if found, err := c.deliver(s.isns[s.next-1]); found || err != nil {
			return Fetched{ISN: s.isns[s.next-1]}, err
		}
	}
	return Fetched{}, errEnd
}

func (c *command) readISN() error {
	switch c.Option2 {
	case 'I':
		return c.fetch(&sequence{last: max(c.ISN, 1) - 1}, c.following)
	case 'J':
		return c.fetch(&sequence{last: min(c.ISN, c.reader.TopISN()) + 1, direction: tablespace.Descending}, c.following)
	case 'F':
		c.ISN = c.reader.TopISN() + 1
		return nil
	case 'N':
		s, err := c.list(c.CommandID, InvalidCommandID)
		if err != nil {
			return err
		}
		return c.fetch(s, c.listed)
	}
	if c.isMultifetch() {
		return failure(adabas.ErrInvalidCommand, 15, "%s with multifetch needs option 2 I or N", c.Command)
	}
	found, err := c.deliver(c.ISN)
	if err == nil && !found {
		return failure(adabas.ErrNotFound, 0, "%v has no record with ISN %d", c.file, c.ISN)
	}
	return err
}

func (c *command) readPhysical() error {
	s, err := c.resume(physical)
	if s == nil && err == nil {
		if c.ISN > c.reader.TopISN() {
			return failure(InvalidStartISN, 0, "ISN %d is above the highest of %v", c.ISN, c.file)
		}
		s = &sequence{kind: physical, last: c.ISN}
		err = c.keep(s)
	}
	if err != nil {
		return err
	}
	return c.fetch(s, c.following)
}

// walk returns the sequence along a descriptor that the call continues or starts.
func (c *command) walk(kind sequenceKind, name string, bad adabas.Response) (s *sequence, f *fdt.Field, err error) {
	if s, err = c.resume(kind); err != nil {
		return nil, nil, err
	} else if s != nil {
		name = s.descriptor
	}
	f = formatbuffer.Lookup(c.file.Table, name)
	if f == nil || !f.Has(fdt.DE) {
		return nil, nil, failure(bad, 0, "%q is not a descriptor of %v", name, c.file)
	} else if s != nil {
		return s, f, nil
	}
	s = &sequence{kind: kind, descriptor: f.Name, direction: c.Option2 == 'D'}
	if !isBlank(c.Search) && strings.TrimSpace(c.Search) != "." {
		if s.keys, s.occurrence, err = c.startingKeys(f, s.direction); err != nil {
			return nil, nil, err
		}
	}
	return s, f, c.keep(s)
}

// nextValue moves a sequence to the next value of its descriptor.
func (c *command) nextValue(s *sequence, f *fdt.Field) (*nucleus.ValueCursor, error) {
	values, err := c.reader.Keys(f, s.keys, s.occurrence, s.direction)
	if err != nil {
		return nil, err
	}
	if s.keys.IsEmpty() || !values.Next() {
		return nil, errors.Join(values.Err(), errEnd)
	}
	switch s.key = bytes.Clone(values.Key()); {
	case s.direction == tablespace.Descending:
		s.keys.End = s.key
	case tablespace.PrefixEnd(s.key) == nil:
		s.keys = descriptors.Range{Start: s.key, End: s.key}
	default:
		s.keys.Start = tablespace.PrefixEnd(s.key)
	}
	return values, nil
}

func (c *command) readLogical() error {
	s, f, err := c.walk(logical, (c.Additions1 + "  ")[:2], InvalidAdditions)
	if err != nil {
		return err
	}
	return c.fetch(s, func(s *sequence) (Fetched, error) {
		for {
			if found, err := c.listed(s); !errors.Is(err, EndOfFile) {
				return found, err
			}
			values, err := c.nextValue(s, f)
			if err != nil {
				return Fetched{}, err
			}
			s.isns, s.next = values.AppendISNs(nil), 0
			if s.direction == tablespace.Descending {
				slices.Reverse(s.isns)
			}
		}
	})
}

func (c *command) readValues() error {
	b, err := c.format()
	if err != nil {
		return err
	}
	if b.First() == nil {
		return failure(adabas.ErrInvalidField, 7, "the format buffer of L9 must name the descriptor")
	}
	s, f, err := c.walk(histogram, b.First().Name, adabas.ErrNotDescriptor)
	if err != nil {
		return err
	}
	converter, alone := b.Single(f)
	if !alone {
		return failure(adabas.ErrInvalidField, 7, "the format buffer of L9 must name %s and nothing else", f)
	}
	return c.fetch(s, func(s *sequence) (Fetched, error) {
		values, err := c.nextValue(s, f)
		if err != nil {
			return Fetched{}, err
		}
		data, err := converter.Encode(c.Record, values.Value())
		if err != nil {
			return Fetched{}, failure(adabas.ErrConversion, 0, "%s: %v", f, err)
		}
		return Fetched{ISN: adabas.ISN(s.occurrence), ISNQuantity: values.Count()}, errors.Join(values.Err(), c.give(data))
	})
}
