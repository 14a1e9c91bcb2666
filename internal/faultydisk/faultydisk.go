// Package faultydisk is for tests. It runs a program so that each of its system
// calls on some files can be watched or made to fail, and works out what a power
// loss would leave of those files.
package faultydisk

import (
	"fmt"
	"path/filepath"
	"syscall"
)

// Kind is a kind of system call.
type Kind string

// The kinds of call that change a disk.
const (
	Create   Kind = "create"
	Write    Kind = "write"
	Sync     Kind = "sync"
	Rename   Kind = "rename"
	Truncate Kind = "truncate"
	Remove   Kind = "remove"
)

// Call is a system call that the program is about to make.
type Call struct {
	Kind Kind
	Path string
}

func (c Call) String() string { return fmt.Sprint(c.Kind, " ", filepath.Base(c.Path)) }

// Verdict says what becomes of a call. The zero Verdict lets it through, though
// a sync is only pretended.
type Verdict struct {
	Fail syscall.Errno // the call does nothing, and returns this
	Kill bool          // the program is killed before the call
}
