// Package segment stores the records of [Size] neighbouring ISNs by column.
//
// A segment is a header and a part for each field and PE group. The rows of a
// part are the segment's records or, for a member of a PE group, all their
// occurrences. The part of a plain field is a [Column] of its values. That of a
// PE group has the number of occurrences in each row, and that of an MU field
// has both.
//
// Every value has a code, and codes sort as their values do. All codes of a
// column have the same number of bits. So one record is read without decoding
// its neighbours, and a comparison is a test of the code.
//
// A segment never changes, and needs no FDT to be read. A field that was added
// later is simply absent.
package segment

import "errors"

// Size is the number of ISNs that a segment covers. A larger one would make a
// cold read of one record dearer, and a smaller one a cold scan.
const Size = 4096

// ErrMalformed is the error for bytes that [Build] cannot have made.
var ErrMalformed = errors.New("it is malformed")

// Place is a row of a part in its lower 32 bits. The rest is the caller's.
type Place int64

// Row returns the lower half.
func (p Place) Row() int { return int(uint32(p)) }
