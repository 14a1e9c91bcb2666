package direct

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

func (c *command) find() error {
	if c.hasOption('I') {
		delete(c.sequences, c.CommandID)
	}
	// A call with the ID of a list, and nothing new to search for, pages through it.
	if s := c.sequences[c.CommandID]; s != nil && s.kind == savedList && s.file == c.file.ID && (isBlank(c.Search) || s.search == c.searchText() && c.continues(s)) {
		return c.page(s)
	}
	criteria, err := c.criteria()
	if err != nil {
		return err
	}
	found, err := c.reader.Find(c.ctx, criteria)
	if err != nil {
		return err
	}
	return c.conclude(found, c.Command == "S2")
}

func (c *command) searchText() string { return c.Search + string(c.Value) }

// continues tells a call for the rest of a list from the same search made anew.
func (c *command) continues(s *sequence) bool {
	if s.whole {
		return c.ISNLowerLimit != 0
	}
	return c.ISNSize > 1 && s.next < len(s.isns)
}

// conclude sorts a result if asked, saves what the call wants saved, and returns its start.
func (c *command) conclude(found *isn.Set, sort bool) (err error) {
	found.RemoveRange(0, c.ISNLowerLimit)
	s := &sequence{isns: found.AppendTo(nil), whole: c.Option1 == 'H', search: c.searchText()}
	if sort {
		if err := c.sort(s, found); err != nil {
			return err
		}
	}
	c.ISNQuantity, c.ISN = len(s.isns), 0
	c.ISNs = slices.Clone(s.isns[:min(len(s.isns), c.ISNSize)])
	if len(s.isns) > 0 {
		c.ISN = s.isns[0]
		if c.Command != "S8" && c.Command != "S9" {
			if _, err := c.deliver(c.ISN); err != nil {
				return err
			}
		}
	}
	if !s.whole {
		s.next = len(c.ISNs)
	}
	if c.CommandID.isBlank() && !s.whole {
		return nil
	}
	return c.keep(s)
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
	if start == len(s.isns) {
		if !s.whole {
			delete(c.sequences, c.CommandID)
		}
		return errEnd
	}
	if _, err := c.deliver(s.isns[start]); err != nil {
		return err
	}
	s.next = min(start+max(c.ISNSize, 1), len(s.isns))
	c.ISN, c.ISNs = s.isns[start], slices.Clone(s.isns[start:min(start+c.ISNSize, len(s.isns))])
	c.ISNQuantity = s.next - start
	return nil
}

// set returns what is left of a list.
func (s *sequence) set() *isn.Set {
	if s.whole {
		return isn.NewSet(s.isns...)
	}
	return isn.NewSet(s.isns[s.next:]...)
}

func (c *command) combine() error {
	var sets [2]*isn.Set
	for i := range sets {
		s, err := c.list(ID((c.Additions1 + "        ")[4*i:][:4]), InvalidCommandID)
		if err != nil {
			return err
		}
		sets[i] = s.set()
		if s.sorted {
			return failure(InvalidCommandID, 8, "S8 needs lists in ISN order")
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
	return c.conclude(sets[0], false)
}

// sortList sorts the list named in Additions 4, or else the ISN buffer.
func (c *command) sortList() error {
	if c.Additions4.isBlank() && len(c.given) > 0 {
		given := c.given
		if c.ISNQuantity > 0 {
			given = given[:min(c.ISNQuantity, len(given))]
		}
		if slices.ContainsFunc(given, func(id isn.ISN) bool { return id == 0 || id > c.reader.TopISN() }) {
			return failure(InvalidISNBuffer, 0, "the ISN buffer has an ISN that %v has never had", c.file)
		}
		return c.conclude(isn.NewSet(given...), true)
	}
	id := c.Additions4
	if id.isBlank() {
		id = c.CommandID
	}
	s, err := c.list(id, InvalidCommandID)
	if err != nil {
		return err
	}
	return c.conclude(s.set(), true)
}
