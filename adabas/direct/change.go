package direct

import (
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
)

type formatKey struct {
	table *fdt.Table
	text  string
}

// format returns the call's format buffer, which is parsed only once.
func (c *command) format() (b *formatbuffer.Buffer, err error) {
	const remembered = 256
	key := formatKey{c.file.Table, c.Format}
	b = c.formats[key]
	if b != nil {
		return b, nil
	}
	if b, err = formatbuffer.Parse(c.Format, c.file.Table, c.values); err != nil {
		return nil, err
	}
	if len(c.formats) >= remembered {
		clear(c.formats)
	}
	c.formats[key] = b
	return b, nil
}

func isBlank(buffer string) bool { return strings.Trim(buffer, " \x00") == "" }

// progress continues in a large value under option L, and else starts afresh.
func (c *command) progress() *formatbuffer.Progress {
	if c.Option2 != 'L' {
		c.position = 0
	}
	return &formatbuffer.Progress{Position: c.position}
}

// fill applies the format and record buffers to a record.
func (c *command) fill(record *fdt.Record) error {
	b, err := c.format()
	if err == nil {
		err = b.Writable()
	}
	if err != nil {
		return err
	}
	progress := c.progress()
	_, err = b.Apply(record, append([]byte(nil), c.input...), progress, nil)
	c.position = progress.Position
	return err
}

func (c *command) insert() error {
	record := c.file.Table.NewRecord()
	if err := c.fill(record); err != nil {
		return err
	}
	tx, err := c.begin()
	if err != nil {
		return err
	}
	if c.Command == "N2" {
		return tx.StoreAt(c.ctx, c.file, c.ISN, record)
	}
	id, err := tx.Store(c.ctx, c.file, record)
	if err == nil {
		c.ISN = id
	}
	return err
}

func (c *command) update() error {
	if !c.hasOption('H') && (c.tx == nil || !c.tx.Holds(c.file, c.ISN)) {
		if _, err := c.reader.Read(c.ISN); err != nil {
			return err
		}
		return failure(adabas.ErrNotHeld, 0, "ISN %d is not held; read it with hold, or give option H", c.ISN)
	}
	tx, err := c.begin()
	if err != nil {
		return err
	}
	old, err := tx.Hold(c.ctx, c.file, c.ISN)
	if err != nil {
		return err
	}
	record := c.file.Table.NewRecord()
	if c.Option1 != 'X' {
		err = record.Decompress(old)
	}
	if err == nil {
		err = c.fill(record)
	}
	if err != nil {
		return err
	}
	return tx.Update(c.ctx, c.file, c.ISN, record)
}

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
	return tx.Refresh(c.ctx, c.file)
}
