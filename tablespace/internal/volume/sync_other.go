//go:build !linux

package volume

import "os"

// SyncData makes the content of a file durable, by F_FULLFSYNC on macOS and
// FlushFileBuffers on Windows.
func SyncData(file *os.File) error { return file.Sync() }
