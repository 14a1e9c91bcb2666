package nucleus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/isn"
)

// followPause is how long a reader of changes waits at the end of the log.
const followPause = 25 * time.Millisecond

// Change is what a commit did to one record of a user's file.
type Change struct {
	Position uint64
	Commit   plog.Mark // the position of the commit's last change, and its time
	ISN      isn.ISN

	Before, After Version // an insert has no Before, and a delete no After
}

// Version is a record with the definition that its file had at the time.
type Version struct {
	File   *File // nil if there is no record
	Record fdt.Compressed
}

// File returns the file as the change left it, or else as it found it.
func (c Change) File() *File { return cmp.Or(c.After.File, c.Before.File) }

// Op returns "insert", "update" or "delete".
func (c Change) Op() string {
	switch {
	case c.Before.File == nil:
		return "insert"
	case c.After.File == nil:
		return "delete"
	}
	return "update"
}

func (f *File) isInFeed() bool { return f.Database != SystemDatabase && !f.Temporary }

// FeedOptions say which changes [ReadChanges] gives.
type FeedOptions struct {
	Since  uint64 // only those after this position; 0 is all that the log still has
	Follow bool   // wait for more at the end of the log
	// Idle, if not nil, is called before each wait.
	Idle func() error
	// Warn, if not nil, is told that the directory has only a part of the log.
	Warn func(string)
}

// ReadChanges visits the changes in a protection log in order. It gives only commits
// that the store has durably. Their records may be kept.
func ReadChanges(ctx context.Context, l plog.Log, options FeedOptions, visit func(Change) error) error {
	f := feed{FeedOptions: options, ctx: ctx, visit: visit, parsed: make(map[uint64]parsedFile)}
	f.reader = plog.NewReader(l, plog.Mark{Position: options.Since})
	defer f.reader.Close()
	if err := f.reader.CatchUp(); err != nil {
		return logFailure(err)
	}
	if from := f.reader.Reached().Position; options.Since == 0 && from > f.reader.Header().Began() {
		f.warn(fmt.Sprintf("the log in %s no longer has the changes up to position %d", l.Dir, from))
	}
	for ctx.Err() == nil {
		c, err := f.reader.Next()
		switch {
		case err == nil:
			err = f.readCommit(c)
		case !errors.Is(err, io.EOF):
			err = logFailure(err)
		case options.Follow:
			err = f.wait()
		default:
			f.warn(f.reader.Shortfall())
			return nil
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

type feed struct {
	FeedOptions
	ctx    context.Context
	reader *plog.Reader
	visit  func(Change) error
	parsed map[uint64]parsedFile

	// Within a commit:
	commit   *plog.Commit
	next     uint64 // position
	old, now *File
	before   fdt.Compressed
}

type parsedFile struct {
	text []byte
	file *File
}

func (f *feed) warn(text string) {
	if f.Warn != nil && text != "" {
		f.Warn(text)
	}
}

func (f *feed) wait() error {
	if f.Idle != nil {
		if err := f.Idle(); err != nil {
			return err
		}
	}
	if header := f.reader.Header(); header.Ended != "" {
		return failure(InvalidCommand, "the protection log %s at position %d", header.Ended, header.After.Position)
	}
	select {
	case <-f.ctx.Done():
	case <-time.After(followPause):
	}
	return nil
}

func (f *feed) readCommit(c *plog.Commit) error {
	f.commit, f.next, f.old, f.now = c, c.First, nil, nil
	var stopped error // by the visitor, whose errors pass as they are
	err := f.reader.EachItem(c, func(item plog.Item) error {
		change, err := f.take(item)
		if err != nil {
			return f.reader.Malformed(c, err)
		}
		if change.Position > f.Since {
			stopped = cmp.Or(f.visit(change), f.ctx.Err())
		}
		return stopped
	})
	if stopped != nil {
		return stopped
	}
	return logFailure(err)
}

// take returns a change without a position if the item is none.
func (f *feed) take(item plog.Item) (change Change, err error) {
	switch item.Kind {
	case logFile, logDrop:
		f.old, err = f.parse(item.Number, f.reader.Definition(item.Number))
		f.now = f.old
	case logAlter:
		if f.old, err = f.parse(item.Number, f.reader.Definition(item.Number)); err == nil {
			f.now, err = f.parse(item.Number, item.Data)
		}
	case logDefine:
		f.now, err = f.parse(item.Number, item.Data)
		f.old = f.now
	case logBefore:
		f.before = item.Data
	case logInsert:
		return f.change(item, Version{}, Version{f.now, item.Data})
	case logUpdate:
		return f.change(item, Version{f.old, f.before}, Version{f.now, item.Data})
	case logDelete:
		return f.change(item, Version{f.old, item.Data}, Version{})
	}
	return Change{}, err
}

func (f *feed) change(item plog.Item, before, after Version) (Change, error) {
	switch {
	case f.now == nil:
		return Change{}, errors.New("a record belongs to no file")
	case !f.now.isInFeed():
		return Change{}, nil
	case f.next > f.commit.Position:
		return Change{}, errors.New("it has more changes than positions")
	}
	f.next++
	return Change{Position: f.next - 1, Commit: f.commit.Mark, ISN: isn.ISN(item.Number), Before: before, After: after}, nil
}

// parse gives the same File for as long as the definition stays the same.
func (f *feed) parse(id uint64, text []byte) (*File, error) {
	if known := f.parsed[id]; known.file != nil && bytes.Equal(known.text, text) {
		return known.file, nil
	}
	file, err := decodeFile(text)
	if err != nil {
		return nil, err
	}
	f.parsed[id] = parsedFile{bytes.Clone(text), file}
	return file, nil
}
