package volume

import (
	"errors"
	"os"
	"syscall"
)

// SyncData makes the content of a file durable. It spares the disk the file's
// times, which would double the cost.
func SyncData(file *os.File) error {
	for {
		err := syscall.Fdatasync(int(file.Fd()))
		if err == nil {
			return nil
		}
		if !errors.Is(err, syscall.EINTR) {
			return &os.PathError{Op: "sync", Path: file.Name(), Err: err}
		}
	}
}
