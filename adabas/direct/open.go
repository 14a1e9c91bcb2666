package direct

import (
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
)

// opening is what OP said.
type opening struct {
	userID          string
	release         func() // gives the user ID up
	readOnly        bool
	subtransactions bool
	restricted      bool       // to the files listed
	files           fileRanges // all that are listed
	updated         fileRanges
	exclusive       fileRanges
	exclusiveIDs    []uint64 // of the files that the session has to itself

	lastDatabase int // one that is known to exist
}

type fileRange struct{ first, last int }

type fileRanges []fileRange

func (ranges fileRanges) has(file int) bool {
	return slices.ContainsFunc(ranges, func(r fileRange) bool { return r.first <= file && file <= r.last })
}

func (o *opening) allows(file int, changes bool) error {
	switch {
	case file < 1 || file > nucleus.MaxFile:
		return failure(adabas.ErrInvalidFile, nucleus.SubInvalidNumber, "file number %d is outside 1 to %d", file, nucleus.MaxFile)
	case changes && o.readOnly:
		return failure(adabas.ErrInvalidCommand, nucleus.SubReadOnly, "the session was opened for access only")
	case o.restricted && (!o.files.has(file) || changes && !o.updated.has(file)):
		return failure(adabas.ErrInvalidFile, 8, "OP did not list file %d for this", file)
	}
	return nil
}

// open runs OP.
func (c *command) open() error {
	if c.tx != nil && c.tx.HasChanges() {
		c.backOut()
		if err := c.holdExclusiveFiles(); err != nil {
			return err
		}
		return failure(adabas.ErrBackedOut, 63, "OP came during a transaction, which was backed out")
	}
	c.reset()
	if err := c.startSession(); err != nil {
		c.reset()
		return err
	}
	// The platform and the version, as clients read them.
	const littleEndian, bigEndian, openSystem, version = 0x21 << 24, 0x20 << 24, 2 << 16, 7 << 24
	c.ISNLowerLimit, c.ISNQuantity = littleEndian|openSystem, version
	if c.options.BigEndian {
		c.ISNLowerLimit = bigEndian | openSystem
	}
	switch {
	case c.Option2 == 'E':
		return c.giveRestart(c.opened.userID)
	case c.opened.userID != "":
		_, err := c.giveTransaction(c.opened.userID)
		return err
	}
	return nil
}

func (c *command) startSession() error {
	c.opened = opening{restricted: c.Option1 == 'R', subtransactions: c.hasOption('S')}
	if !hasMark(c.Additions1) {
		c.opened.userID = userIDIn(c.Additions1)
	}
	if err := c.readOpenBuffer(string(c.native.Encoding.Decode(nil, c.pairs[0].input))); err != nil {
		return err
	}
	if err := c.claimUserID(); err != nil {
		return err
	}
	if err := c.findExclusiveFiles(); err != nil {
		return err
	}
	return c.holdExclusiveFiles()
}

func userIDIn(additions string) string { return strings.Trim(additions, " \x00") }

// userIDs has the user IDs in use on a store, each with a channel that is closed
// when it is free. Two sessions with one ID would overwrite each other's restart data.
type userIDs struct{ sync.Map }

type userName struct {
	database int
	id       string
}

func (c *command) claimUserID() error {
	// A client that has just gone may not have been noticed yet.
	const patience = 200 * time.Millisecond
	if c.opened.userID == "" {
		return nil
	}
	inUse, name, freed := nucleus.Shared(c.store, new(userIDs)), userName{c.database(), c.opened.userID}, make(chan struct{})
	for {
		other, taken := inUse.LoadOrStore(name, freed)
		if !taken {
			break
		}
		select {
		case <-other.(chan struct{}):
		case <-time.After(patience):
			return failure(adabas.ErrFileChanged, 8, "another session has the user ID %s", name.id)
		}
	}
	c.opened.release = func() {
		inUse.Delete(name)
		close(freed)
	}
	return nil
}

func (o *opening) releaseUserID() {
	if o.release != nil {
		o.release()
	}
}

// findExclusiveFiles looks up the files that OP named with EXU or EXF. Those of a range need not exist.
func (c *command) findExclusiveFiles() error {
	if len(c.opened.exclusive) == 0 {
		return nil
	}
	view, err := c.view()
	if err != nil {
		return err
	}
	defer view.Close()
	for _, r := range c.opened.exclusive {
		if _, err := view.File(c.database(), r.first); err != nil && r.first == r.last {
			return failure(adabas.ErrFileChanged, 0, "file %d cannot be had exclusively: %v", r.first, err)
		}
	}
	for _, f := range view.Files() {
		if f.Database == c.database() && c.opened.exclusive.has(f.Number) {
			c.opened.exclusiveIDs = append(c.opened.exclusiveIDs, f.ID)
		}
	}
	return nil
}

// holdExclusiveFiles keeps other writers out of the session's exclusive files.
func (c *command) holdExclusiveFiles() error {
	for _, id := range c.opened.exclusiveIDs {
		tx, err := c.begin()
		if err != nil {
			return err
		}
		view, err := tx.View()
		if err != nil {
			return err
		}
		file, err := view.FileByID(id)
		view.Close()
		if err == nil {
			err = tx.HoldFile(c.ctx, file)
		}
		if err != nil {
			return failure(adabas.ErrFileChanged, 0, "a file cannot be had exclusively: %v", err)
		}
	}
	return nil
}
