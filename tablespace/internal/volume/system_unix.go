//go:build linux || darwin || freebsd

package volume

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// Sync makes the names in the directory durable.
func (d Dir) Sync() error {
	file, err := os.Open(string(d))
	if err != nil {
		return err
	}
	return Classify(errors.Join(file.Sync(), file.Close()))
}

func rename(from, to string) error { return os.Rename(from, to) }

func isFull(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

// freeSpace returns the bytes that this user may still write on dir's disk.
func freeSpace(dir string) (int64, error) {
	var stat syscall.Statfs_t
	err := syscall.Statfs(dir, &stat)
	return product(stat.Bavail, stat.Bsize), err
}

// occupied returns the bytes of a file, not counting its holes.
func occupied(info fs.FileInfo) int64 {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return min(info.Size(), product(stat.Blocks, 512))
	}
	return info.Size()
}

// product multiplies fields whose types differ from one system to the next.
func product[A, B int | int32 | int64 | uint32 | uint64](a A, b B) int64 { return int64(a) * int64(b) }
