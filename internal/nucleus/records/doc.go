// Package records stores the compressed records of one generation of a file,
// with the set and the count of their ISNs.
//
// Records have two forms. They rest by column, in a [segment.Segment] for each
// range of 4,096 ISNs. A commit writes them by row, into blocks of 32 ISNs, and
// notes that in the amendments of the range. A [Fold] moves them from the blocks
// into a new edition of the segment.
//
// Invariant: in the ranges below [Tally.Segmented], a record is in its block if
// the amendments name its ISN, and otherwise in the segment. From there on,
// which in a file of format 1 is everywhere, there are only blocks.
//
// What would make a block or a segment large is kept apart: each long field, so
// that readers of the other fields do not fetch it. For a block, so is the rest
// of a record if that is still too long.
package records

import (
	"fmt"

	"github.com/invertadb/inverta/tablespace"
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", tablespace.ErrCorrupt, fmt.Sprintf(format, args...))
}
