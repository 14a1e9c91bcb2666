// Package deflist tells an import what a text defines.
//
// Package utilities sets its function, since one of its own would be public for good.
package deflist

import "io"

// Kind names the flag of "inverta define" that takes a text.
type Kind string

// The kinds of definition.
const (
	FDT      Kind = "fdt"
	DDM      Kind = "ddm"
	FDU      Kind = "fdu"
	Copybook Kind = "copybook"
)

// Entry is one definition in a text. What the text does not say is 0 or empty.
type Entry struct {
	Kind           Kind
	Database, File int
	Name           string
}

// Read lists the files of a report, the DDMs of a SYSTRANS file or a listing, the
// records of a copybook, or a single file. The encoding may be empty. It fails for
// a text that is no definition; one that it lists may still have a fault.
var Read func(text io.Reader, encoding string) ([]Entry, error)
