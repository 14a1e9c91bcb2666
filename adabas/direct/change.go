package direct

import (
	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/hold"
)

// insert runs N1 and N2.
func (c *command) insert() error {
	record := c.file.Table.NewRecord()
	return c.apply(record, func() error {
		tx, err := c.begin()
		if err != nil {
			return err
		}
		id := c.ISN
		if c.Command == "N2" {
			err = tx.StoreAt(c.ctx, c.file, id, record)
		} else {
			id, err = tx.Store(c.ctx, c.file, record)
		}
		if err != nil {
			return err
		}
		c.ISN = id
		c.noteChange(id)
		return nil
	})
}

// update runs A1, and A4, which is A1 with option H.
func (c *command) update() error {
	takesHold := c.hasOption('H') || c.Command == "A4"
	if !takesHold && c.heldAs(c.ISN) != hold.Exclusive {
		if _, err := c.reader.Read(c.ISN); err != nil {
			return err
		}
		return failure(adabas.ErrNotHeld, 0, "ISN %d is not held exclusively; read it with hold, or give option H", c.ISN)
	}
	tx, err := c.begin()
	if err != nil {
		return err
	}
	old, err := tx.Hold(c.ctx, c.file, c.ISN)
	if err != nil {
		return err
	}
	c.brief.forget(c.file, c.ISN)
	record := c.file.Table.NewRecord()
	if c.Option1 != 'X' {
		if err := record.Decompress(old); err != nil {
			return err
		}
	}
	if err := c.apply(record, func() error { return tx.Update(c.ctx, c.file, c.ISN, record) }); err != nil {
		return err
	}
	c.noteChange(c.ISN)
	return nil
}

// erase runs E1.
func (c *command) erase() error {
	tx, err := c.begin()
	switch _, permitted := c.file.Kept["PGM_REFRESH"]; {
	case err != nil:
		return err
	case c.ISN != 0:
		return tx.Delete(c.ctx, c.file, c.ISN)
	case !permitted || !c.CommandID.isBlank():
		return failure(NoRefresh, 0, "E1 with ISN 0 empties only a file defined with PGM_REFRESH, and needs a blank command ID")
	}
	if err := tx.Check(c.ctx); err != nil {
		return err
	}
	return tx.Refresh(c.ctx, c.file)
}
