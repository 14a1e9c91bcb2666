// Package isn holds internal sequence numbers (ISNs), which address the records
// of a file: the number itself, sets of them, and their allocation and reuse.
package isn

// ISN is the number of a record within its file, from 1 to [Max]. Zero stands
// for no record.
type ISN uint32

// Max is the highest ISN.
const Max ISN = 1<<32 - 2
