package direct

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // zones must be known on every machine

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/nucleus"
)

// opening is what OP said.
type opening struct {
	userID     string
	readOnly   bool
	restricted bool  // to the files listed
	files      []int // all that are listed
	updated    []int
	exclusive  []int
}

func (o *opening) allows(file int, changes bool) error {
	switch {
	case file < 1 || file > nucleus.MaxFile:
		return failure(adabas.ErrInvalidFile, nucleus.SubInvalidNumber, "file number %d is outside 1 to %d", file, nucleus.MaxFile)
	case changes && o.readOnly:
		return failure(adabas.ErrInvalidCommand, nucleus.SubReadOnly, "the session was opened for access only")
	case o.restricted && (!slices.Contains(o.files, file) || changes && !slices.Contains(o.updated, file)):
		return failure(adabas.ErrInvalidFile, 8, "OP did not list file %d for this", file)
	}
	return nil
}

// begin returns the transaction, set to wait for holds as the command asks.
func (c *command) begin() (_ *nucleus.Tx, err error) {
	if c.tx == nil {
		if c.tx, err = c.store.Begin(nucleus.TxOptions{Session: nucleus.Session{OpUser: c.opened.userID}}); err != nil {
			return nil, err
		}
	}
	c.tx.SetWait(c.options.Wait)
	if c.Option1 == 'R' || c.Option1 == 'O' {
		c.tx.SetWait(nucleus.NoWait)
	}
	return c.tx, nil
}

func (s *Session) backOut() {
	if s.tx != nil {
		s.tx.Rollback()
	}
	s.tx = nil
}

func (c *command) open() error {
	if c.tx != nil && c.tx.HasChanges() {
		c.backOut()
		return failure(adabas.ErrBackedOut, 63, "OP came during a transaction, which was backed out")
	}
	c.reset()
	c.opened = opening{userID: strings.Trim(c.Additions1, " \x00"), restricted: c.Option1 == 'R'}
	err := c.readOpenBuffer(strings.Trim(string(c.values.Encoding.Decode(nil, c.input)), " \x00"))
	if err == nil {
		err = c.holdExclusiveFiles()
	}
	if err == nil && c.Option2 == 'E' {
		err = c.readRestart()
	}
	if err != nil {
		c.reset()
		return err
	}
	// The platform and the version, as clients read them.
	const littleEndianOpenSystem, bigEndianOpenSystem, version = 0x21 << 24, 0x20 << 24, 7 << 24
	c.ISNLowerLimit, c.ISNQuantity = littleEndianOpenSystem, version
	if c.options.BigEndian {
		c.ISNLowerLimit = bigEndianOpenSystem
	}
	return nil
}

func (c *command) readOpenBuffer(text string) error {
	items, err := formatbuffer.Split(cmp.Or(text, "."))
	if err != nil {
		return failure(OpenSyntax, 0, "the record buffer of OP: %v", errors.Unwrap(err))
	}
	var usage string
	o, updates := &c.opened, false
	for _, item := range items {
		key, value, _ := strings.Cut(item.Text, "=")
		value = strings.Trim(value, "'")
		switch key = strings.ToUpper(key); key {
		case "TZ":
			if c.values.Zone, err = time.LoadLocation(value); err != nil {
				return failure(OpenSyntax, 0, "TZ: %v", err)
			}
			continue
		case "WCHARSET":
			if c.values.UTF16 = strings.EqualFold(value, "UTF-16"); !c.values.UTF16 && !strings.EqualFold(value, "UTF-8") {
				return failure(OpenSyntax, 0, "WCHARSET is UTF-8 or UTF-16, not %s", value)
			}
			continue
		case "ACC", "UPD", "EXU", "EXF":
			if usage, updates = key, updates || key != "ACC"; value == "" {
				continue
			}
		default:
			value = item.Text
		}
		file, err := strconv.Atoi(value)
		if err != nil || usage == "" {
			return failure(OpenSyntax, 0, "%q in the record buffer of OP is not ACC, UPD, EXU, EXF, TZ, WCHARSET or a file number", item.Text)
		}
		o.files = append(o.files, file)
		if usage != "ACC" {
			o.updated = append(o.updated, file)
		}
		if usage[0] == 'E' {
			o.exclusive = append(o.exclusive, file)
		}
	}
	o.readOnly = usage != "" && !updates
	return nil
}

// holdExclusiveFiles keeps other writers out of the files that OP named with EXU or EXF.
func (c *command) holdExclusiveFiles() error {
	for _, number := range c.opened.exclusive {
		tx, err := c.begin()
		if err != nil {
			return err
		}
		view, err := tx.View()
		if err != nil {
			return err
		}
		file, err := view.File(c.database(), number)
		view.Close()
		if err == nil {
			err = tx.HoldFile(c.ctx, file)
		}
		if err != nil {
			return failure(adabas.ErrFileChanged, 0, "file %d cannot be had exclusively: %v", number, err)
		}
	}
	return nil
}

func (c *command) commit() error {
	defer c.backOut()
	if user := c.opened.userID; user != "" {
		tx, err := c.begin()
		if err != nil {
			return err
		}
		var data []byte
		if len(c.input) > 0 {
			data = c.input
		}
		if c.commits, err = tx.SetRestart(c.ctx, c.database(), user, data); err != nil {
			return err
		}
	} else {
		c.commits++
	}
	c.values.PutUint(c.CommandID[:], c.commits)
	if c.tx == nil {
		return nil
	}
	return c.tx.Commit(c.ctx)
}

func (c *command) endTransaction() error { return cmp.Or(c.commit(), c.holdExclusiveFiles()) }

func (c *command) backOutTransaction() error {
	c.backOut()
	return c.holdExclusiveFiles()
}

func (c *command) close() error {
	defer c.reset()
	return c.commit()
}

func (c *command) readRestart() error {
	view, err := c.view()
	if err != nil {
		return err
	}
	defer view.Close()
	user := c.opened.userID
	if c.Option1 == 'I' {
		user = strings.Trim(c.Additions1, " \x00")
	}
	restart, err := view.Restart(c.database(), user)
	if err != nil {
		return err
	}
	c.values.PutUint(c.CommandID[:], restart.Transaction)
	return c.give(slices.Clone(restart.Data))
}

// give makes some bytes the record buffer.
func (c *command) give(data []byte) error {
	if c.RecordSize > 0 && len(data) > c.RecordSize {
		return failure(RecordTooShort, 0, "the record buffer has %d bytes, and %d are needed", c.RecordSize, len(data))
	}
	c.Record = data
	return nil
}

func (c *command) holdISN() error {
	tx, err := c.begin()
	if err == nil {
		_, err = tx.Hold(c.ctx, c.file, c.ISN)
	}
	return err
}

func (c *command) releaseHold() error {
	if c.tx == nil {
		return nil
	}
	if c.ISN == 0 {
		if !c.tx.ReleaseAll() {
			return failure(2, 5, "the records that the transaction has changed stay held")
		}
		return c.holdExclusiveFiles()
	}
	view, err := c.view()
	if err != nil {
		return err
	}
	defer view.Close()
	file, err := view.File(c.database(), c.File)
	if err == nil && !c.tx.Release(file, c.ISN) {
		return failure(adabas.ErrNotFound, 0, "ISN %d has been changed, and stays held until the transaction ends", c.ISN)
	}
	return err
}
