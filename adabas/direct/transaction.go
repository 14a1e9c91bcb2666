package direct

import (
	"errors"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/hold"
)

// transaction is what a session forgets when its transaction ends.
type transaction struct {
	tx    *nucleus.Tx // nil between transactions
	brief briefHolds
	// savepoints has those of subtransactions by their ID, from 0 for the start. One
	// that BT has gone back behind is nil.
	savepoints []*nucleus.Savepoint
}

// begin returns the transaction, set to wait for holds as the command asks.
func (c *command) begin() (*nucleus.Tx, error) {
	if c.tx == nil {
		tx, err := c.store.Begin(nucleus.TxOptions{Session: nucleus.Session{OpUser: c.opened.userID}, DeferChecks: c.opened.subtransactions})
		if err != nil {
			return nil, err
		}
		c.adopt(tx)
	}
	c.tx.SetWait(c.options.Wait)
	if c.hasOption('R') || c.Option1 == 'O' {
		c.tx.SetWait(nucleus.NoWait)
	}
	return c.tx, nil
}

func (s *Session) adopt(tx *nucleus.Tx) {
	s.transaction = transaction{tx: tx, savepoints: []*nucleus.Savepoint{new(tx.Savepoint())}}
}

func (s *Session) backOut() {
	if s.tx == nil {
		return
	}
	if !s.tx.Active() || s.tx.HasChanges() {
		s.noteUndoing()
	}
	s.tx.Rollback()
	s.transaction = transaction{}
}

// endIdleTransaction ends a transaction that was backed out, or has nothing left to end.
func (s *Session) endIdleTransaction() {
	if s.tx == nil {
		return
	}
	isIdle := len(s.opened.exclusiveIDs) == 0 && len(s.savepoints) == 1 && !s.tx.HoldsRecords()
	if isIdle || !s.tx.Active() {
		s.backOut()
	}
}

// endTransaction runs ET.
func (c *command) endTransaction() error {
	if c.hasOption('S') {
		return c.endSubtransaction()
	}
	if err := c.checkSubtransaction(); err != nil {
		return err
	}
	return c.endKeepingHolds(c.commit)
}

// backOutTransaction runs BT.
func (c *command) backOutTransaction() error {
	if c.hasOption('S') {
		return c.backOutSubtransaction()
	}
	if c.Option2 == 'F' && c.tx != nil {
		if file, err := c.lookUp(c.File); err == nil && c.tx.HasChangesTo(file) {
			return failure(InvalidOption, 1, "BT cannot keep the changes to one file (option F); nothing was backed out")
		}
	}
	return c.endKeepingHolds(func() error { return nil })
}

// close runs CL. Adabas returns statistics in the three ISN fields; there are none here.
func (c *command) close() error {
	defer c.reset()
	c.ISN, c.ISNLowerLimit, c.ISNQuantity = 0, 0, 0
	return c.commit()
}

// commit leaves the transaction for the caller to forget.
func (c *command) commit() error {
	number, err := c.saveRestart()
	if err != nil {
		return err
	}
	if c.tx != nil {
		if err := c.tx.Commit(c.ctx); err != nil {
			return err
		}
	}
	c.noteRestart()
	c.native.PutUint(c.CommandID[:], number)
	return nil
}

// endKeepingHolds runs end, backs out what that has not committed, and passes the
// holds that are to stay on to the next transaction.
func (c *command) endKeepingHolds(end func() error) error {
	keep, err := c.holdsToKeep()
	if err != nil {
		return err
	}
	var next *nucleus.Tx
	if keep != nil && c.tx != nil {
		if next, err = c.tx.Successor(keep); err != nil {
			return err
		}
	}
	err = end()
	c.backOut()
	if next != nil {
		c.adopt(next)
	}
	if err != nil {
		c.backOut() // whoever waits in a deadlock must get the holds
	}
	return errors.Join(err, c.holdExclusiveFiles())
}

// holdsToKeep returns nil if no hold outlasts the transaction. With option M, all
// but those in the ISN buffer do; with P, only those; with H, all, but shared.
func (c *command) holdsToKeep() (nucleus.Keep, error) {
	isSelective := (c.Option1 == 'M' || c.Option1 == 'P') && len(c.given) > 0
	if !isSelective && c.Option3 != 'H' && len(c.opened.exclusiveIDs) == 0 {
		return nil, nil
	}
	var listed map[recordName]bool
	if isSelective {
		var err error
		if listed, err = c.listedRecords(); err != nil {
			return nil, err
		}
	}
	return func(file uint64, id adabas.ISN) hold.Mode {
		switch {
		case id == 0 && slices.Contains(c.opened.exclusiveIDs, file):
			return hold.Exclusive
		case id == 0, isSelective && listed[recordName{file, id}] == (c.Option1 == 'M'):
			return hold.None
		case c.Option3 == 'H':
			return hold.Shared
		case isSelective:
			return hold.Exclusive
		}
		return hold.None
	}, nil
}

// listedRecords reads an ISN buffer of a count, and then a file number and an ISN for each record.
func (c *command) listedRecords() (map[recordName]bool, error) {
	count, elements := int(c.given[0]), c.given[1:]
	if count > len(elements)/2 {
		return nil, failure(InvalidISNBuffer, 0, "the ISN buffer counts %d records and has room for %d; the transaction goes on", count, len(elements)/2)
	}
	listed := make(map[recordName]bool)
	for element := range slices.Chunk(elements[:2*count], 2) {
		file, err := c.lookUp(int(element[0]))
		if err != nil {
			return nil, err
		}
		if c.Option1 == 'P' && (c.tx == nil || !c.tx.Holds(file, element[1])) {
			return nil, failure(adabas.ErrNotHeld, 0, "option P keeps holds, and ISN %d of %v is not held; the transaction goes on", element[1], file)
		}
		listed[recordName{file.ID, element[1]}] = true
	}
	return listed, nil
}

// checkpoint runs C1. Every commit is durable by itself, so there is nothing to flush.
func (c *command) checkpoint() error {
	view, err := c.view()
	if err == nil {
		view.Close()
	}
	return err
}

// exclusiveCheckpoint runs C3, which is the ET of a session with exclusive files.
func (c *command) exclusiveCheckpoint() error {
	if len(c.opened.exclusive) == 0 {
		return failure(adabas.ErrInvalidCommand, 11, "C3 is for sessions that OP gave exclusive files")
	}
	return c.endKeepingHolds(c.commit)
}

// writeToLog refuses C5.
func (c *command) writeToLog() error {
	return failure(adabas.ErrInvalidCommand, 0, "C5 is not supported: a program's own data cannot go into the protection log")
}
