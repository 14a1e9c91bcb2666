package direct

import (
	"errors"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/hold"
)

// A hold is exclusive, unless option 3 asks for a shared one:
//
//	C  for the length of the command
//	Q  until the next call with the same command ID, or its release
//	S  until the transaction ends

type recordName struct {
	file uint64
	isn  adabas.ISN
}

type heldRecord struct {
	file *nucleus.File
	isn  adabas.ISN
}

// briefHolds are those of option Q. A record stays held while a command ID is on it.
type briefHolds struct {
	byID     map[CommandID][]heldRecord
	byRecord map[recordName][]CommandID
}

func (b *briefHolds) has(f *nucleus.File, id adabas.ISN) bool {
	return b.byRecord[recordName{f.ID, id}] != nil
}

func (b *briefHolds) add(owner CommandID, f *nucleus.File, id adabas.ISN) {
	if b.byID == nil {
		b.byID, b.byRecord = make(map[CommandID][]heldRecord), make(map[recordName][]CommandID)
	}
	name := recordName{f.ID, id}
	if !slices.Contains(b.byRecord[name], owner) {
		b.byID[owner] = append(b.byID[owner], heldRecord{f, id})
		b.byRecord[name] = append(b.byRecord[name], owner)
	}
}

// forget is for a record that is now held for longer, or not at all.
func (b *briefHolds) forget(f *nucleus.File, id adabas.ISN) { delete(b.byRecord, recordName{f.ID, id}) }

// endBriefHolds releases what only a command ID has kept held.
func (s *Session) endBriefHolds(owner CommandID) {
	for _, r := range s.brief.byID[owner] {
		name := recordName{r.file.ID, r.isn}
		owners := s.brief.byRecord[name]
		switch at := slices.Index(owners, owner); {
		case at < 0:
		case len(owners) > 1:
			s.brief.byRecord[name] = slices.Delete(owners, at, at+1)
		default:
			delete(s.brief.byRecord, name)
			s.tx.Release(r.file, r.isn)
		}
	}
	delete(s.brief.byID, owner)
}

func (c *command) heldAs(id adabas.ISN) hold.Mode {
	if c.tx == nil {
		return hold.None
	}
	return c.tx.HoldMode(c.file, id)
}

// visit passes the latest version of a record to use, under the command's hold if
// holding. It reports whether the record exists and use took it. If not, or on an
// error, the record is held as it was before.
func (c *command) visit(id adabas.ISN, holding bool, use func(fdt.Compressed) (bool, error)) (taken bool, err error) {
	stored, found, err := c.reader.ReadFields(id, nil)
	switch {
	case !found || err != nil:
		return false, err
	case !holding:
		return use(stored)
	case c.Option3 == 'Q' && c.CommandID.isBlank():
		return false, failure(NoCommandID, 0, "option Q needs a command ID")
	}
	tx, err := c.begin()
	if err != nil {
		return false, err
	}
	before, mode := c.heldAs(id), hold.Exclusive
	if c.Option3 == 'C' || c.Option3 == 'Q' || c.Option3 == 'S' {
		mode = hold.Shared
	}
	stored, err = tx.HoldAs(c.ctx, c.file, id, mode)
	if errors.Is(err, adabas.ErrNotFound) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	taken, err = use(stored)
	switch {
	case !taken || err != nil || c.Option3 == 'C':
		c.restoreHold(id, before)
	case c.Option3 != 'Q':
		c.brief.forget(c.file, id)
	case before == hold.None || c.brief.has(c.file, id):
		c.generateID()
		c.brief.add(c.CommandID, c.file, id)
	}
	return taken, err
}

func (c *command) restoreHold(id adabas.ISN, mode hold.Mode) {
	switch mode {
	case hold.None:
		c.tx.Release(c.file, id)
	case hold.Shared:
		c.tx.Weaken(c.file, id)
	}
}

// holdISN runs HI.
func (c *command) holdISN() error {
	found, err := c.visit(c.ISN, true, func(fdt.Compressed) (bool, error) { return true, nil })
	if err == nil && !found {
		return c.noRecord()
	}
	return err
}

func (c *command) noRecord() error {
	return failure(adabas.ErrNotFound, 0, "%v has no record with ISN %d", c.file, c.ISN)
}

// releaseHold runs RI, which with option S leaves a shared hold.
func (c *command) releaseHold() error {
	switch {
	case c.tx == nil:
		return nil
	case c.ISN == 0:
		return c.releaseAllHolds()
	}
	file, err := c.lookUp(c.File)
	if err != nil {
		return err
	}
	release := c.tx.Weaken
	if c.Option3 != 'S' {
		release = c.tx.Release
		c.brief.forget(file, c.ISN)
	}
	if !release(file, c.ISN) {
		return failure(adabas.ErrNotFound, 0, "ISN %d has been changed, and stays held until the transaction ends", c.ISN)
	}
	return nil
}

func (c *command) releaseAllHolds() error {
	release := c.tx.WeakenAll
	if c.Option3 != 'S' {
		release, c.brief = c.tx.ReleaseAll, briefHolds{}
	}
	if !release() {
		return failure(Incomplete, 5, "the records that the transaction has changed stay held")
	}
	return c.holdExclusiveFiles()
}
