//go:build unix

package volume

import (
	"errors"
	"os"
	"syscall"
)

// latch is one lock of the operating system.
type latch struct{ file *os.File }

// openMain returns the latch on the directory itself, which is Badger's too.
func openMain(d Dir, _ string) (latch, error) {
	file, err := os.Open(string(d))
	return latch{file}, err
}

func openGate(d Dir, marker string) (latch, error) {
	file, err := os.OpenFile(d.Path(marker), os.O_RDWR, 0)
	return latch{file}, err
}

func (l latch) lock(exclusive bool) error {
	how := syscall.LOCK_SH
	if exclusive {
		how = syscall.LOCK_EX
	}
	err := syscall.Flock(int(l.file.Fd()), how|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return errBusy
	}
	return err
}

func (l latch) unlock() { _ = syscall.Flock(int(l.file.Fd()), syscall.LOCK_UN) }

// close unlocks first, since a child process that is starting shares the file.
func (l latch) close() {
	l.unlock()
	_ = l.file.Close()
}
