package plog

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/invertadb/inverta/internal/wholefile"
)

// inlineLimit is how many bytes of items a commit holds itself, and about the
// size of a frame in a bulk file.
const inlineLimit = 256 << 10

// Body collects the items of a commit before its turn, in bounded memory. Many
// go to a bulk file, which is durable before the commit refers to it.
type Body struct {
	log   Log
	items []byte
	id    string
	bulk  *fileWriter // nil while the items are few
}

// NewBody returns an empty body, which must be committed or discarded.
func (l Log) NewBody() *Body { return &Body{log: l} }

// Add copies in an item.
func (b *Body) Add(item Item) error {
	b.items = item.append(b.items)
	if len(b.items) < inlineLimit {
		return nil
	}
	return b.spill()
}

func (b *Body) spill() (err error) {
	if b.bulk == nil {
		b.id = rand.Text()
		if b.bulk, err = b.log.create(b.id, Header{Log: b.log.ID, Bulk: b.id}); err != nil {
			return err
		}
	}
	err = b.bulk.append(b.items, confirmed)
	b.items = b.items[:0]
	if err != nil {
		return err
	}
	return b.bulk.syncEarly()
}

// Finish returns a commit of the items, which still needs its positions and time.
func (b *Body) Finish() (*Commit, error) {
	if b.bulk == nil {
		return &Commit{items: b.items}, nil
	}
	if len(b.items) > 0 {
		if err := b.spill(); err != nil {
			return nil, err
		}
	}
	if err := b.bulk.finish(); err != nil {
		return nil, err
	}
	return &Commit{bulk: b.id, bulkSize: uint64(b.bulk.size)}, wholefile.SyncNames(b.bulk.file.Name())
}

// Discard is for a body whose commit the store surely lacks.
func (b *Body) Discard() {
	if b.bulk != nil {
		b.bulk.discard()
	}
}

func (c *Commit) bulkName() name { return name{kind: bulkFile, first: c.First} }

// nameBulk gives the bulk file of a commit its lasting name, unless it has none or has that.
func (l Log) nameBulk(c *Commit) error {
	if c.bulk == "" {
		return nil
	}
	err := os.Rename(l.pendingPath(c.bulk), l.path(c.bulkName()))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return wholefile.SyncNames(l.path(c.bulkName()))
}

// eachItem visits the items of a commit that the file at a path has.
func (l Log) eachItem(c *Commit, path string, visit func(Item) error) error {
	if c.bulk == "" {
		return visitItems(c.items, path, visit)
	}
	f, err := l.readBulk(c)
	if err != nil {
		return err
	}
	defer f.close()
	for uint64(f.offset) < c.bulkSize {
		items, state, err := f.next()
		switch {
		case errors.Is(err, io.EOF), errors.Is(err, errPartial):
			return f.cutOff()
		case err != nil:
			return err
		case state != confirmed:
			return f.badFrame()
		}
		if err := visitItems(items, f.path, visit); err != nil {
			return err
		}
	}
	return nil
}

func (l Log) readBulk(c *Commit) (*fileReader, error) {
	f, err := l.read(l.pendingPath(c.bulk)) // first, since it may get its name at any moment
	if errors.Is(err, fs.ErrNotExist) {
		f, err = l.read(l.path(c.bulkName()))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: %s is missing, which has positions %d to %d", ErrGap, l.path(c.bulkName()), c.First, c.Position)
	}
	if err != nil {
		return nil, err
	}
	switch {
	case f.header.Bulk != c.bulk:
		err = damaged(f.path, "belongs to another commit")
	case uint64(f.size) != c.bulkSize:
		err = damaged(f.path, "has %d bytes, and should have %d", f.size, c.bulkSize)
	default:
		return f, nil
	}
	f.close()
	return nil, err
}

func visitItems(items []byte, path string, visit func(Item) error) error {
	for d := (decoder{rest: items}); len(d.rest) > 0; {
		item := d.item()
		if d.failed {
			return damaged(path, "has an item that is cut off")
		}
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}
