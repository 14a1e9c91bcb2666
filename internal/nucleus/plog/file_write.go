package plog

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"errors"
	"os"

	"github.com/invertadb/inverta/internal/sealed"
	"github.com/invertadb/inverta/internal/wholefile"
)

// fileWriter appends frames to a file.
type fileWriter struct {
	file   *os.File
	codec  codec
	size   int64
	buffer []byte

	syncing  chan error // gives the outcome of an early sync; nil if none is to be awaited
	syncedTo int64      // the size when the last one began
}

// create starts a pending file.
func (l Log) create(id string, header Header) (_ *fileWriter, err error) {
	var seal *sealed.Frames
	if l.Encrypted {
		if seal, header.Seal, err = sealed.NewFrames(l.Key, purpose); err != nil {
			return nil, err
		}
	}
	text, err := json.Marshal(header)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(l.pendingPath(id), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	start := binary.BigEndian.AppendUint32([]byte(magic), version)
	start = new(codec).appendFrame(start, text, int64(preambleSize), confirmed)
	w := &fileWriter{file: file, codec: newCodec(text, seal), size: int64(len(start))}
	if _, err := file.Write(start); err != nil {
		w.discard()
		return nil, err
	}
	return w, nil
}

func (w *fileWriter) append(contents []byte, state byte) error {
	const largestKept = 1 << 20
	frame := w.codec.appendFrame(w.buffer[:0], contents, w.size, state)
	if cap(frame) <= largestKept {
		w.buffer = frame
	}
	if _, err := w.file.WriteAt(frame, w.size); err != nil {
		return err
	}
	w.size += int64(len(frame))
	return nil
}

// earlySyncSize is how many bytes make an early sync worth it.
const earlySyncSize = 16 << 20

// syncEarly has the disk write a large file while that is still being made, so that
// finish has little to wait for.
func (w *fileWriter) syncEarly() error {
	if w.size-w.syncedTo < earlySyncSize {
		return nil
	}
	if err := w.awaitSync(); err != nil {
		return err
	}
	outcome := make(chan error, 1)
	w.syncing, w.syncedTo = outcome, w.size
	go func() { outcome <- wholefile.Sync(w.file) }()
	return nil
}

// awaitSync returns the failure of an early sync, which no later sync would report again.
func (w *fileWriter) awaitSync() error {
	outcome := w.syncing
	if outcome == nil {
		return nil
	}
	w.syncing = nil
	return <-outcome
}

// finish makes the file's contents durable, and closes it.
func (w *fileWriter) finish() error {
	return errors.Join(w.awaitSync(), wholefile.Sync(w.file), w.file.Close())
}

// discard removes a file that is still pending.
func (w *fileWriter) discard() {
	_ = w.awaitSync()  // nothing depends on the contents
	_ = w.file.Close() // it may be closed already
	_ = os.Remove(w.file.Name())
}

// publish gives a pending file its name, durably.
func (l Log) publish(w *fileWriter, n name) error {
	if err := w.finish(); err != nil {
		return err
	}
	if err := os.Rename(w.file.Name(), l.path(n)); err != nil {
		return err
	}
	return wholefile.SyncNames(l.path(n))
}

// publishEmpty makes a file that has only a header.
func (l Log) publishEmpty(n name, header Header) error {
	w, err := l.create(rand.Text(), header)
	if err != nil {
		return err
	}
	defer w.discard()
	return l.publish(w, n)
}
