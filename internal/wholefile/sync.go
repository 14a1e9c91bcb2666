package wholefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// Sync makes a file or a directory durable. On macOS Go also flushes the
// drive's cache. Only package powerloss replaces it, for tests.
var Sync = (*os.File).Sync

// SyncNames makes the names of some files durable, after they were made,
// renamed or removed.
func SyncNames(paths ...string) error {
	synced := make(map[string]bool)
	for _, path := range paths {
		flag := os.O_RDWR // Windows syncs no directory, but syncs a file's name with the file
		if runtime.GOOS != "windows" {
			path, flag = directoryOf(path), os.O_RDONLY
		}
		if synced[path] {
			continue
		}
		synced[path] = true
		if err := syncPath(path, flag); err != nil && !cannotSync(err) {
			return err
		}
	}
	return nil
}

func syncPath(path string, flag int) error {
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return err
	}
	return errors.Join(Sync(file), file.Close())
}

// cannotSync reports whether there is nothing to sync, or no way to: some file
// systems sync no directory, and a drop box cannot be opened.
func cannotSync(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) || errors.Is(err, syscall.EISDIR) ||
		errors.Is(err, fs.ErrPermission) || errors.Is(err, fs.ErrNotExist)
}

// MakeDirectory is os.MkdirAll, and makes the names of the new directories durable.
func MakeDirectory(path string) error {
	var missing []string
	for dir := Resolve(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(dir); err == nil {
			break
		}
		missing = append(missing, dir)
	}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return err
	}
	return SyncNames(missing...)
}
