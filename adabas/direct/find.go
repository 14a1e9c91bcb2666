package direct

import (
	"bytes"
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// find runs S1, S2 and S4.
func (c *command) find() error {
	if s := c.listToPage(isBlank(c.Search), c.Search+string(c.Value)); s != nil {
		return c.page(s)
	}
	criteria, err := c.criteria()
	if err != nil {
		return err
	}
	for {
		found, err := c.reader.Find(c.ctx, criteria)
		if err != nil {
			return err
		}
		found.RemoveRange(0, c.ISNLowerLimit)
		current, err := c.holdFirst(found)
		if err != nil {
			return err
		}
		if current {
			return c.conclude(found, c.Search+string(c.Value), c.Command == "S2")
		}
		if err := c.look(); err != nil {
			return err
		}
	}
}

// holdFirst holds the first record that S4 has found. It holds nothing, and returns
// false, if another has changed that record since the search.
func (c *command) holdFirst(found *isn.Set) (current bool, err error) {
	if !c.holds || found.IsEmpty() {
		return true, nil
	}
	searched, err := c.reader.Read(found.Min())
	if err != nil {
		return false, err
	}
	return c.visit(found.Min(), true, func(latest fdt.Compressed) (bool, error) { return bytes.Equal(latest, searched), nil })
}

// listToPage returns the list of the call's command ID if the call asks for more of
// it: one that has nothing to search for, or repeats the request that made the list.
func (c *command) listToPage(noRequest bool, request string) *sequence {
	if c.hasOption('I') {
		c.release(c.CommandID)
	}
	s := c.sequences[c.CommandID]
	switch {
	case s == nil || s.kind != savedList || s.file != c.file.ID:
		return nil
	case noRequest:
		return s
	case s.request != request:
		return nil
	case s.whole && c.ISNLowerLimit != 0, !s.whole && c.ISNSize > 0 && s.next < len(s.isns):
		return s
	}
	return nil
}

// conclude sorts a result if asked, saves what the call wants saved, and returns its start.
func (c *command) conclude(found *isn.Set, request string, sort bool) (err error) {
	found.RemoveRange(0, c.ISNLowerLimit)
	s := &sequence{isns: found.AppendTo(nil), whole: c.Option1 == 'H', request: request}
	if sort {
		if err := c.sort(s, found); err != nil {
			return err
		}
	}
	c.ISNQuantity, c.ISN = len(s.isns), 0
	c.ISNs = slices.Clone(s.isns[:min(len(s.isns), max(c.ISNSize, 0))])
	if len(s.isns) > 0 {
		c.ISN = s.isns[0]
		if _, err := c.deliverFound(c.ISN); err != nil {
			return err
		}
	}
	if !s.whole {
		s.next = len(c.ISNs)
	}
	if c.CommandID.isBlank() && !s.whole {
		return nil
	}
	if reading := c.sequences[c.CommandID]; s.isSpent() && reading != nil && reading.kind != savedList {
		reading.searched = true
		return nil
	}
	return c.keep(s)
}

// deliverFound is deliver for the searches that can read a record.
func (c *command) deliverFound(id isn.ISN) (found bool, err error) {
	if c.Command == "S8" || c.Command == "S9" {
		return true, nil
	}
	return c.deliver(id, nil)
}

func (c *command) sort(s *sequence, found *isn.Set) (err error) {
	var keys []nucleus.SortKey
	names := strings.Trim(c.Additions1, " \x00")
	for ; names != "" && names != "ISN"; names = names[2:] {
		f := formatbuffer.Lookup(c.file.Table, names[:min(2, len(names))])
		if f == nil || !f.Has(fdt.DE) || len(keys) == 3 {
			return failure(InvalidAdditions, 0, "Additions 1 must be ISN, or up to three descriptors of %v", c.file)
		}
		keys = append(keys, nucleus.SortKey{Field: f, Descending: c.Option2 == 'D'})
	}
	if s.sorted = keys != nil || c.Option2 == 'D'; keys != nil {
		s.isns, err = c.reader.Sort(c.ctx, found, keys)
	} else if s.sorted {
		slices.Reverse(s.isns)
	}
	return err
}

// page returns further ISNs of a saved list: those after the lower limit if it
// is kept whole, and else the next.
func (c *command) page(s *sequence) error {
	start := s.next
	if s.whole && s.sorted {
		start = slices.Index(s.isns, c.ISNLowerLimit) + 1
		if start == 0 && c.ISNLowerLimit != 0 {
			return failure(ISNNotInList, 0, "ISN %d is not in the list", c.ISNLowerLimit)
		}
	} else if s.whole {
		start, _ = slices.BinarySearch(s.isns, c.ISNLowerLimit+1)
	}
	// A record that has gone since the search cannot be read or held.
	for ; start < len(s.isns); start++ {
		found, err := c.deliverFound(s.isns[start])
		if err != nil {
			return err
		}
		if found || !c.holds && c.hasNoFormat() {
			break
		}
	}
	if start == len(s.isns) {
		if !s.whole {
			c.release(c.CommandID)
		}
		return errEnd
	}
	s.next = min(start+max(c.ISNSize, 1), len(s.isns))
	c.ISN, c.ISNQuantity = s.isns[start], s.next-start
	if c.ISNSize > 0 {
		c.ISNs = slices.Clone(s.isns[start:s.next])
	}
	return nil
}

// set returns what is left of a list.
func (s *sequence) set() *isn.Set {
	if s.whole {
		return isn.NewSet(s.isns...)
	}
	return isn.NewSet(s.isns[s.next:]...)
}

// combine runs S8.
func (c *command) combine() error {
	names := (c.Additions1 + "        ")[:8]
	ids := []CommandID{ID(names[:4]), ID(names[4:])}
	request := "S8" + names + string(c.Option2)
	if !slices.Contains(ids, c.CommandID) {
		if s := c.listToPage(isBlank(names), request); s != nil {
			return c.page(s)
		}
	}
	var sets [2]*isn.Set
	for i, id := range ids {
		s, err := c.list(id, InvalidCommandID)
		if err != nil {
			return err
		}
		if s.sorted {
			return failure(InvalidCommandID, 8, "S8 needs lists in ISN order")
		}
		sets[i] = s.set()
		if !s.whole {
			s.request = "" // it is used up, and the same search starts anew
		}
	}
	switch c.Option2 {
	case 'D':
		sets[0].And(sets[1])
	case 'O':
		sets[0].Or(sets[1])
	case 'N':
		sets[0].AndNot(sets[1])
	default:
		return failure(adabas.ErrInvalidCommand, 0, "option 2 of S8 is D, O or N")
	}
	return c.conclude(sets[0], request, false)
}

// sortList runs S9 on the list named in Additions 4, or else on the ISN buffer, or
// else on the list of the command ID.
func (c *command) sortList() error {
	request := "S9" + c.Additions1 + string(c.Additions4[:]) + string(c.Option2)
	source := c.Additions4
	if source.isBlank() && len(c.given) == 0 {
		source = c.CommandID
	}
	// Option I must not release the list that is to be sorted.
	if source != c.CommandID || !c.hasOption('I') {
		if s := c.listToPage(false, request); s != nil {
			return c.page(s)
		}
	}
	if source.isBlank() && len(c.given) > 0 {
		given := c.given
		if c.ISNQuantity > 0 {
			given = given[:min(c.ISNQuantity, len(given))]
		}
		if slices.ContainsFunc(given, func(id isn.ISN) bool { return id == 0 || id > c.reader.TopISN() }) {
			return failure(InvalidISNBuffer, 0, "the ISN buffer has an ISN that %v has never had", c.file)
		}
		return c.conclude(isn.NewSet(given...), request, true)
	}
	s, err := c.list(source, InvalidCommandID)
	if err != nil {
		return err
	}
	return c.conclude(s.set(), request, true)
}
