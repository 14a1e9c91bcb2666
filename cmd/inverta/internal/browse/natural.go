package browse

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap"
)

// A Natural D or T field can hold a number that no calendar has, such as all nines.
// SQL fails where it reads that as a date, so this file has the ways around it.

// dateReading is how a query compares and sorts such fields. Both ways give the
// same records in the same order.
type dateReading int

const (
	byValue  dateReading = iota // which can use a descriptor
	byNumber                    // which cannot fail
)

func isImpossibleDate(err error) bool {
	const datetimeOverflow = "22008"
	failure, is := errors.AsType[*sqlmap.Error](err)
	return is && failure.SQLState() == datetimeOverflow
}

// isNatural reports whether SQL can read the numbers behind the column's dates.
func (c *Column) isNatural() bool {
	f := c.Field()
	if f == nil || f.Mask != "" || c.isArray() {
		return false
	}
	return c.Kind == Date && f.Calendar() == fdt.MaskNatDate || c.Kind == Timestamp && f.Calendar() == fdt.MaskNatTime
}

// numberOf returns SQL for the number of a date or time of the column's kind.
func (c *Column) numberOf(moment string) string {
	if c.Kind == Date {
		return "to_natural_date(" + moment + ")"
	}
	return "to_natural_time(" + moment + ")"
}

// operand returns what to compare or sort for the column of a name.
func (c *Column) operand(name string, dates dateReading) string {
	if dates == byNumber && c.isNatural() {
		return c.numberOf(name)
	}
	return name
}

// storedAs returns the condition of a filter with [Stored].
func (c *Column) storedAs(number string) (string, error) {
	if !c.isNatural() {
		return "", Invalid("%s is no Natural date or time", c.Label)
	}
	if _, err := strconv.ParseInt(number, 10, 64); err != nil {
		return "", Invalid("%s is stored as a whole number, not as %q", c.Label, number)
	}
	return c.numberOf(c.sql()) + " = " + number, nil
}

// dateOrNumber returns SQL for a value as text, which for an impossible one is its number.
func (c *Column) dateOrNumber() string {
	return fmt.Sprintf("COALESCE(CAST(TRY_CAST(%s AS %s) AS TEXT), CAST(%s AS TEXT))", c.sql(), c.source.Kind, c.numberOf(c.sql()))
}
