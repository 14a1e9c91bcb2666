package volume

import (
	"errors"
	"io/fs"

	"golang.org/x/sys/windows"
)

// latch is one lock of the operating system: a byte of the marker file, far
// beyond its end, since Windows keeps others from reading what is locked.
type latch struct {
	handle windows.Handle
	place  uint32 // in units of 4 GiB
}

func openMain(d Dir, marker string) (latch, error) {
	return openLatch(d.Path(marker), windows.GENERIC_READ, 1)
}

func openGate(d Dir, marker string) (latch, error) {
	return openLatch(d.Path(marker), windows.GENERIC_READ|windows.GENERIC_WRITE, 2)
}

func openLatch(path string, access, place uint32) (latch, error) {
	const sharing = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return latch{}, err
	}
	handle, err := windows.CreateFile(name, access, sharing, nil, windows.OPEN_EXISTING, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err != nil {
		return latch{}, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return latch{handle, place}, nil
}

func (l latch) lock(exclusive bool) error {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if exclusive {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err := windows.LockFileEx(l.handle, flags, 0, 1, 0, &windows.Overlapped{OffsetHigh: l.place})
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return errBusy
	}
	return err
}

func (l latch) unlock() {
	_ = windows.UnlockFileEx(l.handle, 0, 1, 0, &windows.Overlapped{OffsetHigh: l.place})
}

func (l latch) close() {
	l.unlock()
	_ = windows.CloseHandle(l.handle)
}
