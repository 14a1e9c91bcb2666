package utilities

import (
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/utilities/format"
)

// LoadOptions are the settings of a load. The zero value appends all records of
// the input, or none.
type LoadOptions struct {
	format.Options
	// Definition, if not nil, defines the file first. A file that exists must
	// have the same fields, unless it is replaced.
	Definition *Definition
	Skip       int64 // input records to pass over
	Limit      int64 // input records to read after those; 0 is all
	Replace    bool  // delete the present records first
	DryRun     bool  // do all the work, and then undo it
	NewISNs    bool  // ignore the ISNs of the input
	// Merge replaces the file's records that have the same ISN as one of the
	// input or, if Key names a unique descriptor, the same value of that.
	Merge bool
	Key   string
	// Create has [LoadTable] make the table for a CSV file, with the header's
	// names and with types that keep every cell.
	Create bool
	// Where, if not empty, is a condition as for [UnloadOptions.Where]. A record that
	// fails it is skipped, even if its other fields or its length do not fit.
	Where string
	// MaxRecordSize limits the bytes of a record in the input, and thus the memory
	// of the load. By default it is 64 MB, or 256 MB for a file with LB fields.
	MaxRecordSize int
	// Rejects, if not nil, gets a line of JSON for each bad record, with its
	// position, the reason and the record. The good records then load.
	Rejects io.Writer
}

func (o LoadOptions) check() error {
	switch {
	case o.Skip < 0 || o.Limit < 0:
		return errors.New("the records to skip and the limit cannot be negative")
	case o.MaxRecordSize < 0 || o.MaxRecordSize > format.MaxRecordSize:
		return fmt.Errorf("the limit of a record cannot be negative, or more than %d MB", format.MaxRecordSize>>20)
	}
	return o.checkMerge()
}
