// Package infer chooses the SQL types of a table from the cells of a CSV file.
//
// A column gets a type other than text only if that keeps every one of its
// cells: a code with a leading zero or a plus sign is text, and so is a number
// with more digits than a DECIMAL holds. No column becomes floating point.
package infer

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
)

// The sizes of the types chosen. They leave room for later rows.
const (
	integerDigits = 9
	bigintDigits  = 18
	decimalDigits = 29
	varcharLength = 253
	nameLength    = 120
)

// kinds is a set of the things that a cell can be read as, beside text.
type kinds uint8

const (
	pointNumber kinds = 1 << iota // a number where the decimal mark is a point
	commaNumber
	truth
	date
	timestamp
	clock
)

// Table gathers what the cells of a file have in common.
type Table struct {
	options format.TextOptions
	columns []column
}

type column struct {
	filled   bool
	excluded kinds // by some cell
	shown    kinds // the decimal marks that some cell has beyond doubt
	length   int   // in characters
	whole    int   // digits before the decimal mark
	scale    int

	sampled, numeric int    // its first cells, and those that look like numbers or dates
	decisive         string // the latest cell that has excluded a kind, in quotes
}

// NewTable returns a table with some columns, and no cells yet.
func NewTable(columns int, options format.TextOptions) *Table {
	return &Table{options: options, columns: make([]column, columns)}
}

// Add takes in a cell of a column.
func (t *Table) Add(index int, cell []byte) {
	c := &t.columns[index]
	c.length = max(c.length, utf8.RuneCount(cell))
	if len(cell) == 0 {
		return
	}
	var possible kinds
	if ^c.excluded&(pointNumber|commaNumber) != 0 {
		possible = c.addNumber(cell, t.options.Decimal)
	}
	if possible == 0 && ^c.excluded&(truth|date|timestamp|clock) != 0 {
		possible = otherKinds(cell, t.options.DateOrder)
	}
	c.note(cell, possible)
	c.filled, c.excluded = true, c.excluded|^possible
}

var (
	plainNumber   = lazy.Regexp(`^-?(0|[1-9]\d*)(?:([.,])(\d+))?$`)
	groupedNumber = lazy.Regexp(`^-?(0|[1-9][\d.,' ]*|0[.,]\d+)$`)
)

// addNumber returns under which marks a cell is a number. Thousands may be
// grouped only where the mark is given, lest an IP address pass for a number.
func (c *column) addNumber(cell []byte, mark format.DecimalMark) kinds {
	if mark != "" && groupedNumber().Match(cell) {
		var err error
		if cell, _, err = spelling.Number(cell, mark); err != nil {
			return 0
		}
	}
	parts := plainNumber().FindSubmatch(cell)
	if parts == nil || cell[0] == '-' && !bytes.ContainsAny(cell, "123456789") {
		return 0
	}
	c.whole, c.scale = max(c.whole, len(parts[1])), max(c.scale, len(parts[3]))
	if mark != "" || len(parts[2]) == 0 {
		return pointNumber | commaNumber
	}
	kind := pointNumber
	if parts[2][0] == ',' {
		kind = commaNumber
	}
	if _, evidence, _ := spelling.Number(cell, ""); evidence == spelling.ShowsPoint || evidence == spelling.ShowsComma {
		c.shown |= kind
	}
	return kind
}

const (
	isoDate    = `\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4}`
	orderDate  = `\d\d?[-/.]\d\d?[-/.]\d{4}`
	timeOfDay  = `\d\d?:\d\d(:\d\d)?`
	clockAfter = `([T ]` + timeOfDay + `(\.\d{1,6})?)?$`
)

var (
	certainMoment = lazy.Regexp(`^(` + isoDate + `)` + clockAfter)
	orderedMoment = lazy.Regexp(`^(` + orderDate + `)` + clockAfter)
	wholeSeconds  = lazy.Regexp(`^\d\d:\d\d:\d\d$`)
)

// otherKinds leaves a time with a zone as text, since no column keeps the zone.
func otherKinds(cell []byte, order format.DateOrder) kinds {
	if bytes.EqualFold(cell, []byte("true")) || bytes.EqualFold(cell, []byte("false")) {
		return truth
	}
	if !certainMoment().Match(cell) && !wholeSeconds().Match(cell) && (order == "" || !orderedMoment().Match(cell)) {
		return 0
	}
	switch moment, err := spelling.Time(cell, order); {
	case err != nil:
		return 0
	case !moment.HasDate:
		return clock
	case moment.HasClock:
		return timestamp
	}
	return date | timestamp
}

// Mark returns the decimal mark with which the types read the cells. It is a
// comma only if a column of numbers shows one, and none shows a point.
func (t *Table) Mark() format.DecimalMark {
	var shown kinds
	for _, c := range t.columns {
		shown |= c.shown &^ c.excluded
	}
	switch {
	case t.options.Decimal != "":
		return t.options.Decimal
	case shown == commaNumber:
		return format.DecimalComma
	}
	return format.DecimalPoint
}

// Types returns the SQL type of each column.
func (t *Table) Types() (types []string) {
	number := pointNumber
	if t.Mark() == format.DecimalComma {
		number = commaNumber
	}
	for _, c := range t.columns {
		types = append(types, c.sqlType(number))
	}
	return types
}

func (c column) sqlType(number kinds) string {
	is := func(kind kinds) bool { return c.filled && c.excluded&kind == 0 }
	switch digits := c.whole + c.scale; {
	case is(number) && c.scale == 0 && digits <= integerDigits:
		return "INTEGER"
	case is(number) && c.scale == 0 && digits <= bigintDigits:
		return "BIGINT"
	case is(number) && digits <= bigintDigits:
		return fmt.Sprintf("DECIMAL(%d,%d)", bigintDigits, c.scale)
	case is(number) && digits <= decimalDigits:
		return fmt.Sprintf("DECIMAL(%d,%d)", decimalDigits, c.scale)
	case is(truth):
		return "BOOLEAN"
	case is(date):
		return "DATE"
	case is(timestamp):
		return "TIMESTAMP"
	case is(clock):
		return "TIME"
	case c.length <= varcharLength:
		return fmt.Sprintf("VARCHAR(%d)", varcharLength)
	}
	return "TEXT"
}

// LooksLikeData reports whether a row has a number or a date, which a header seldom does.
func LooksLikeData(cells []string) bool {
	for _, cell := range cells {
		if _, _, err := spelling.Number([]byte(cell), format.DecimalPoint); err == nil || plainNumber().MatchString(cell) || certainMoment().MatchString(cell) {
			return true
		}
	}
	return false
}

// Names makes distinct column names of a header's cells: lower case, with one
// "_" for each run of other characters than letters and digits.
func Names(cells []string) []string {
	names, taken := make([]string, len(cells)), make(map[string]bool)
	for i, cell := range cells {
		words := strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
		base := fmt.Sprintf("%.*s", nameLength, strings.Join(words, "_"))
		if base == "" {
			base = "column_" + strconv.Itoa(i+1)
		}
		name := base
		for n := 2; taken[name]; n++ {
			name = base + "_" + strconv.Itoa(n)
		}
		names[i], taken[name] = name, true
	}
	return names
}
