//go:build linux || darwin || freebsd

package volume

import (
	"os"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

func mapFile(file *os.File, size int64) ([]byte, error) {
	return unix.Mmap(int(file.Fd()), 0, int(size), unix.PROT_READ, unix.MAP_PRIVATE)
}

func unmap(data []byte) error { return unix.Munmap(data) }

// Pin makes what [Dir.Map] returned keep its present bytes from an offset on,
// whatever becomes of the file. It must be called under [Dir.Guard].
func Pin(data []byte, from int) error {
	page := os.Getpagesize()
	tail := data[from/page*page:]
	if err := unix.Mprotect(tail, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		return os.NewSyscallError("mprotect", err)
	}
	for at := 0; at < len(tail); at += page {
		// A write, which changes nothing, gives the process a copy of the page.
		atomic.AddUint32((*uint32)(unsafe.Pointer(&tail[at])), 0)
	}
	return nil
}
