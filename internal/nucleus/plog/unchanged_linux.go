package plog

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// isSurelyUnchanged reports whether a path still names a file, and that has a size.
// It is false also if it cannot tell.
//
// Unlike [os.Stat], it does not ask for the file's times. Once someone has, Linux 6.13
// and later give the next write a finer time, and then those to other files too. On
// ext4 without a journal, that made each sync of the store nearly half again as slow.
func isSurelyUnchanged(path string, file os.FileInfo, size int64) bool {
	const wanted = unix.STATX_INO | unix.STATX_SIZE
	var now unix.Statx_t
	if unix.Statx(unix.AT_FDCWD, path, 0, wanted, &now) != nil || now.Mask&wanted != wanted {
		return false
	}
	known, is := file.Sys().(*syscall.Stat_t)
	if !is {
		return false
	}
	device := uint64(known.Dev) //nolint:unconvert // it is narrower on some processors
	return unix.Mkdev(now.Dev_major, now.Dev_minor) == device && now.Ino == known.Ino && now.Size == uint64(size)
}
