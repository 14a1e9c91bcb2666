package direct

import (
	"errors"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// maxFetch bounds a multifetch whose caller sets no limit.
const maxFetch = 1 << 16

var errEnd = failure(EndOfFile, 0, "there are no more")

// step moves a sequence on and appends what it finds to the record buffers. It
// returns errEnd at the end.
type step func(s *sequence) (Fetched, error)

func (c *command) isMultifetch() bool { return c.Option1 == 'M' || c.Option1 == 'O' }

func (c *command) fetchLimit() int {
	if !c.isMultifetch() {
		return 1
	}
	limit := maxFetch
	for _, given := range []int{int(c.ISNLowerLimit), c.FetchSize} {
		if given > 0 {
			limit = min(limit, given)
		}
	}
	return limit
}

// fetch takes one step, or with multifetch as many as fit. A step that fails
// leaves the sequence where it was.
func (c *command) fetch(s *sequence, next step) error {
	for count := range c.fetchLimit() {
		moved := *s
		found, err := next(&moved)
		ended := errors.Is(err, EndOfFile)
		if err != nil && count > 0 && (c.tx == nil || c.tx.Active()) {
			s.drained = ended
			break // the next call meets the error
		}
		if ended && c.sequences[c.CommandID] == s && !s.whole {
			c.release(c.CommandID)
		}
		if err != nil {
			return err
		}
		*s = moved
		for i := range c.pairs {
			p := &c.pairs[i]
			found.Length, p.done = len(p.output)-p.done, len(p.output)
			p.fetched = append(p.fetched, found)
		}
	}
	first := c.pairs[0].fetched[0]
	c.ISN = first.ISN
	if c.Command == "L9" {
		c.ISNQuantity = first.ISNQuantity
	}
	return nil
}

// deliver appends a record to the record buffers, held if the command is one that
// holds. It reports whether there is such a record, and one that qualifies unless that is nil.
func (c *command) deliver(id adabas.ISN, qualifies func(fdt.Compressed) (bool, error)) (found bool, err error) {
	buffers, err := c.parseAll((*formatbuffer.Buffer).Readable)
	if err != nil {
		return false, err
	}
	return c.visit(id, c.holds, func(stored fdt.Compressed) (bool, error) {
		if qualifies != nil {
			if yes, err := qualifies(stored); !yes || err != nil {
				return false, err
			}
		}
		if c.hasNoFormat() {
			return true, nil
		}
		record := c.file.Table.NewRecord()
		if err := record.Decompress(stored); err != nil {
			return true, err
		}
		if err := c.appendRecord(buffers, record); err != nil {
			return true, err
		}
		c.StoredLength = len(stored)
		return true, nil
	})
}

// following returns the step to the next record in ISN order, up or down, as far as an ISN.
func (c *command) following(final adabas.ISN) step {
	return func(s *sequence) (Fetched, error) {
		scan := nucleus.Scan{First: s.last + 1, Last: final, Fields: []*fdt.Field{}}
		if s.direction == tablespace.Descending {
			scan.First, scan.Last, scan.Descending = max(final, 1), s.last-1, true
		}
		if scan.First == 0 || scan.First > scan.Last {
			return Fetched{}, errEnd
		}
		records := c.reader.Scan(scan)
		for records.Next() {
			s.last = records.ISN()
			if found, err := c.deliver(s.last, nil); found || err != nil {
				return Fetched{ISN: s.last}, err
			}
		}
		if err := records.Err(); err != nil {
			return Fetched{}, err
		}
		return Fetched{}, errEnd
	}
}

// listed is the step to the next record of a list that still exists.
func (c *command) listed(s *sequence) (Fetched, error) {
	for s.next < len(s.isns) {
		s.next++
		if found, err := c.deliver(s.isns[s.next-1], nil); found || err != nil {
			return Fetched{ISN: s.isns[s.next-1]}, err
		}
	}
	return Fetched{}, errEnd
}

// readISN runs L1 and L4.
func (c *command) readISN() error {
	if c.hasOption('F') {
		c.ISN = c.reader.TopISN() + 1
		return nil
	}
	final := adabas.ISN(min(uint64(max(c.ISNQuantity, 0)), uint64(isn.Max)))
	switch c.Option2 {
	case 'I':
		return c.fetch(&sequence{last: max(c.ISN, 1) - 1}, c.following(isn.Max))
	case 'K':
		return c.fetch(&sequence{last: max(c.ISN, 1) - 1}, c.following(final))
	case 'J':
		return c.fetch(&sequence{last: min(c.ISN, c.reader.TopISN()) + 1, direction: tablespace.Descending}, c.following(final))
	case 'N':
		s, err := c.list(c.CommandID, InvalidCommandID)
		if err != nil {
			return err
		}
		return c.fetch(s, c.listed)
	}
	if c.isMultifetch() {
		return failure(adabas.ErrInvalidCommand, 15, "%s with multifetch needs option 2 I, J, K or N", c.Command)
	}
	if c.readsPiece() {
		return c.readPiece()
	}
	found, err := c.deliver(c.ISN, nil)
	if err == nil && !found {
		return c.noRecord()
	}
	return err
}

// readPhysical runs L2 and L5.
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
	return c.fetch(s, c.following(isn.Max))
}
