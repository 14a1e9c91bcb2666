package plog

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/invertadb/inverta/internal/wholefile"
)

const (
	// fullSize is the size from which a file should be closed.
	fullSize = 16 << 20
	// syncDelay is how long a commit waits for others to share its sync.
	syncDelay = 100 * time.Millisecond
)

// Writer appends to the open file of a log, for one goroutine at a time. After an
// error it must be abandoned, and the log needs [Log.Complete].
type Writer struct {
	log      Log
	name     name
	path     string
	identity os.FileInfo
	out      *fileWriter

	tip      Mark
	prepared []*Commit
	start    int64 // of the prepared frame

	confirmed atomic.Uint64 // the position of tip
	durable   atomic.Uint64
	syncing   sync.Mutex // held during a sync
	syncDue   atomic.Bool
	syncErr   atomic.Pointer[error]
	timer     *time.Timer
}

// NewWriter goes on with a log that is complete up to a commit.
func (l Log) NewWriter(tip Mark) (*Writer, error) {
	w := &Writer{log: l, name: openAfter(tip), path: l.path(openAfter(tip)), tip: tip}
	f, err := l.readChained(w.name)
	if err != nil {
		return nil, err
	}
	f.close()
	file, err := os.OpenFile(w.path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	if w.identity, err = file.Stat(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	w.out = &fileWriter{file: file, codec: f.codec, size: f.offset}
	w.confirmed.Store(tip.Position)
	w.durable.Store(tip.Position)
	return w, nil
}

// Full reports whether it is time to close the writer, and go on with a new one.
func (w *Writer) Full() bool { return w.out.size >= fullSize }

// Durable returns the position up to which the log survives a power loss.
func (w *Writer) Durable() uint64 { return w.durable.Load() }

// Check returns why the writer cannot go on, if so. Writing would not fail on a
// file that has been removed or replaced.
func (w *Writer) Check() error {
	if err := w.syncErr.Load(); err != nil {
		return *err
	}
	if isSurelyUnchanged(w.path, w.identity, w.out.size) {
		return nil
	}
	info, err := os.Stat(w.path)
	if err == nil && (!os.SameFile(info, w.identity) || info.Size() != w.out.size) {
		return fmt.Errorf("another process has changed %s", w.path)
	}
	return err
}

// Prepare writes a group of commits that the store is about to make, given also
// as their joined encodings. Confirm or Withdraw must follow.
func (w *Writer) Prepare(group []*Commit, encoded []byte) error {
	w.prepared, w.start = group, w.out.size
	if err := w.out.append(encoded, unconfirmed); err != nil {
		return errors.Join(err, w.Withdraw())
	}
	return nil
}

// Withdraw takes back the prepared group.
func (w *Writer) Withdraw() error {
	w.prepared, w.out.size = nil, w.start
	return w.out.file.Truncate(w.start)
}

// Confirm shows the prepared group to readers. The store must have it durably.
func (w *Writer) Confirm() error {
	for _, c := range w.prepared {
		if err := w.log.nameBulk(c); err != nil {
			return err
		}
		w.tip = c.Mark
	}
	w.prepared = nil
	if _, err := w.out.file.WriteAt([]byte{confirmed}, w.out.size-1); err != nil {
		return err
	}
	w.confirmed.Store(w.tip.Position)
	if !w.syncDue.Swap(true) {
		w.timer = time.AfterFunc(syncDelay, w.sync)
	}
	return nil
}

func (w *Writer) sync() {
	w.syncing.Lock()
	defer w.syncing.Unlock()
	w.syncDue.Store(false)
	if w.syncErr.Load() != nil {
		return // a later sync may succeed although the disk lacks what this one lost
	}
	position := w.confirmed.Load()
	if err := wholefile.Sync(w.out.file); err != nil {
		w.syncErr.Store(&err)
		return
	}
	w.durable.Store(position)
}

// Abandon lets go of the file, and leaves it as a crash would.
func (w *Writer) Abandon() {
	if w.timer != nil {
		w.timer.Stop()
	}
	w.syncing.Lock()
	defer w.syncing.Unlock()
	w.syncErr.CompareAndSwap(nil, &os.ErrClosed)
	_ = w.out.file.Close() // what counts has been synced, or is in the outbox
}

// Close closes the file for good if it has any commit, and leaves the log
// complete and durable.
func (w *Writer) Close() error {
	if w.prepared != nil {
		w.Abandon()
		return errors.New("a commit was neither confirmed nor withdrawn")
	}
	if w.tip.Position < w.name.first {
		defer w.Abandon()
		return w.Check()
	}
	w.sync()
	err := w.Check()
	w.Abandon()
	if err != nil {
		return err
	}
	closed := name{kind: closedFile, first: w.name.first, last: w.tip.Position}
	if err := os.Rename(w.path, w.log.path(closed)); err != nil {
		return err
	}
	return w.log.Reopen(w.tip)
}

// Reopen gives a log that is complete up to a commit a new open file. An earlier
// writer that still has the old one can then do no harm.
func (l Log) Reopen(tip Mark) error { return l.publishEmpty(openAfter(tip), l.header(tip)) }

// End notes in a complete log that it does not go on, and why.
func (l Log) End(tip Mark, reason string) error {
	header := l.header(tip)
	header.Ended = reason
	if err := l.publishEmpty(name{kind: endFile, first: tip.Position + 1}, header); err != nil {
		return err
	}
	return os.Remove(l.path(openAfter(tip)))
}
