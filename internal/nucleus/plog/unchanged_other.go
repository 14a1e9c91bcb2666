//go:build !linux

package plog

import "os"

// isSurelyUnchanged has no cheaper way than [os.Stat] here, and so cannot tell.
func isSurelyUnchanged(string, os.FileInfo, int64) bool { return false }
