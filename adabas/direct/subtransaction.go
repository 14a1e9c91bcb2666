package direct

import (
	"errors"

	"github.com/invertadb/inverta/adabas"
)

// A session that OP gave option S divides its transactions by savepoints. Unique
// values and referential constraints are then checked when a subtransaction ends.

func (c *command) beginForSubtransaction() error {
	if !c.opened.subtransactions {
		return failure(adabas.ErrInvalidCommand, 19, "%s with option S needs a session that OP gave option S; the transaction goes on", c.Command)
	}
	_, err := c.begin()
	return err
}

// endSubtransaction runs ET with option S, and returns the new savepoint's ID as the command ID.
func (c *command) endSubtransaction() error {
	if err := c.beginForSubtransaction(); err != nil {
		return err
	}
	if err := c.checkSubtransaction(); err != nil {
		return err
	}
	c.native.PutUint(c.CommandID[:], uint64(len(c.savepoints)))
	c.savepoints = append(c.savepoints, new(c.tx.Savepoint()))
	return nil
}

// checkSubtransaction backs the present subtransaction out if it breaks a constraint.
func (c *command) checkSubtransaction() error {
	if c.tx == nil || !c.opened.subtransactions {
		return nil
	}
	c.tx.SetWait(c.options.Wait)
	err := c.tx.Check(c.ctx)
	switch {
	case err == nil:
		return nil
	case len(c.savepoints) > 1:
		c.returnTo(len(c.savepoints) - 1)
		return err
	}
	c.backOut()
	return errors.Join(err, c.holdExclusiveFiles())
}

// backOutSubtransaction runs BT with option S, back to the savepoint in the command ID.
func (c *command) backOutSubtransaction() error {
	if err := c.beginForSubtransaction(); err != nil {
		return err
	}
	var id uint64
	if !c.CommandID.isBlank() {
		id = c.native.Uint(c.CommandID[:])
	}
	if id >= uint64(len(c.savepoints)) {
		return failure(InvalidCommandID, 10, "the transaction has no savepoint %d", id)
	}
	reached := c.returnTo(int(id))
	if reached != int(id) {
		c.native.PutUint(c.CommandID[:], uint64(reached))
		return failure(Incomplete, 5, "savepoint %d had been backed out, so the transaction is now at savepoint %d", id, reached)
	}
	return nil
}

// returnTo undoes the changes since a savepoint, or if that is gone since the last
// one before it, and returns the ID of that. Holds stay.
func (s *Session) returnTo(id int) int {
	for s.savepoints[id] == nil {
		id--
	}
	s.tx.RollbackTo(*s.savepoints[id])
	clear(s.savepoints[id+1:])
	s.noteUndoing()
	return id
}
