package direct

import (
	"strings"

	"github.com/invertadb/inverta/adabas"
)

// A Go program may make a new Call for each piece of a large value, and so never
// pass a position on. Were each piece then put at position 0, only the last would
// be kept. So a piece without a position follows one that the call just before
// wrote to the same value. A caller with a control block always has the position.

// largeValue names one large value of one record.
type largeValue struct {
	database, file int
	id             adabas.ISN
	field          string
}

// writtenPiece tells where a call's piece ended.
type writtenPiece struct {
	largeValue
	end int
}

// continuedValue is the value whose segment starts with *, as LB does in "AA,LB(*,4096)."
func (c *command) continuedValue() largeValue {
	before, _, _ := strings.Cut(strings.ReplaceAll(c.Format, " ", ""), "(*")
	field := before[strings.LastIndexByte(before, ',')+1:]
	return largeValue{c.database(), c.File, c.ISN, field}
}

// followsPiece reports whether the call's piece goes after that of the call before.
func (c *command) followsPiece() bool {
	hasNoPosition := c.isOnLargeValue() && c.ISNLowerLimit == 0 && !c.options.MarkSequences
	return hasNoPosition && c.Command[0] == 'A' && c.pieceBefore.largeValue == c.continuedValue()
}
