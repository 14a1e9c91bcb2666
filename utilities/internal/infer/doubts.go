package infer

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
)

// sampledCells is how many cells of a column show what it is meant to hold.
const sampledCells = 1000

// note keeps what Doubts needs to know of a cell that can be read as some kinds.
func (c *column) note(cell []byte, possible kinds) {
	if ^possible&^c.excluded != 0 {
		c.decisive = spelling.Quote(cell)
	}
	if c.sampled == sampledCells {
		return
	}
	c.sampled++
	if possible != 0 || looksNumeric(cell) {
		c.numeric++
	}
}

// looksNumeric reports whether a reader would take a cell for a number or a date.
func looksNumeric(cell []byte) bool {
	amount := bytes.Trim(cell, "$€£¥% ")
	_, _, withPoint := spelling.Number(amount, format.DecimalPoint)
	_, _, withComma := spelling.Number(amount, format.DecimalComma)
	_, dayFirst := spelling.Time(cell, format.DayFirst)
	_, monthFirst := spelling.Time(cell, format.MonthFirst)
	return withPoint == nil || withComma == nil || dayFirst == nil || monthFirst == nil
}

// quotedCode matches a cell such as a postal code or a telephone number, which is text on purpose.
var quotedCode = lazy.Regexp(`^"[+0][\d ]+"$`)

// Doubts names the columns that are text though most of their cells look like
// numbers or dates, each with a cell that has made it so.
func (t *Table) Doubts(names []string) (doubts []string) {
	for i, name := range t.Types() {
		c := t.columns[i]
		isText := name == "TEXT" || strings.HasPrefix(name, "VARCHAR")
		if isText && 2*c.numeric > c.sampled && !quotedCode().MatchString(c.decisive) {
			const format = "column %s looks like numbers or dates, but is text because of cells such as %s; " +
				"grouped thousands need --decimal, and dates with slashes --date-order"
			doubts = append(doubts, fmt.Sprintf(format, names[i], c.decisive))
		}
	}
	return doubts
}
