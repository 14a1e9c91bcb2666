package volume

import (
	"errors"
	"fmt"
	"time"
)

// Lock keeps a store to one writing process, or to any number of reading ones.
// It changes no file, and ends with its process.
//
// No system turns a shared lock into an exclusive one in a single step. So a
// process that wants to write first takes a second lock, the gate. While it has
// that, no other can start to write, even though it lets go of its share.
type Lock struct {
	dir       Dir
	marker    string
	main      latch
	exclusive bool
}

// Share locks a directory for reading. The marker is a file that every store has.
func (d Dir) Share(marker string) (*Lock, error) {
	main, err := openMain(d, marker)
	if err != nil {
		return nil, err
	}
	l := &Lock{dir: d, marker: marker, main: main}
	if err := main.lock(false); err != nil {
		l.Release()
		return nil, l.explain(err, "stop that process, or connect to it if it is a server")
	}
	return l, nil
}

// Claim makes the lock exclusive, waiting so long for other readers to leave. If
// that fails, the lock is shared as before.
func (l *Lock) Claim(patience time.Duration) error {
	if l.exclusive {
		return nil
	}
	gate, err := openGate(l.dir, l.marker)
	if err != nil {
		return fmt.Errorf("the store can only be read: %w", err)
	}
	defer gate.close()
	if err := gate.lock(true); err != nil {
		return l.explain(err, "that process is about to write it")
	}
	l.main.unlock()
	deadline := time.Now().Add(patience)
	for err = l.main.lock(true); errors.Is(err, errBusy) && time.Now().Before(deadline); err = l.main.lock(true) {
		time.Sleep(10 * time.Millisecond)
	}
	if err != nil {
		return errors.Join(l.explain(err, "it can be written once no other process is reading it"), l.main.lock(false))
	}
	l.exclusive = true
	return nil
}

// Release ends the lock.
func (l *Lock) Release() { l.main.close() }

var errBusy = errors.New("another process has the lock")

func (l *Lock) explain(err error, advice string) error {
	if errors.Is(err, errBusy) {
		return fmt.Errorf("%w: %s; %s", ErrLocked, l.dir, advice)
	}
	return fmt.Errorf("locking %s: %w", l.dir, err)
}
