package copybook

import (
	"slices"
	"strings"
)

// A program with DECIMAL-POINT IS COMMA swaps comma and period in its pictures.
// That clause is seldom in a copybook, but most pictures show which is which.
// Only one mark before three digits, as in ZZ9,999, can be either.

const commaClause = "DECIMAL-POINT IS COMMA"

// groupDigits is how many digits stand between the marks of thousands.
const groupDigits = 3

// lastMark returns the place of the last comma or period, or -1, and the number
// of symbols after it that are digits.
func lastMark(symbols string) (at, digits int) {
	symbols = strings.TrimRight(symbols, "B")
	at = strings.LastIndexAny(symbols, ".,")
	after := symbols[at+1:]
	if strings.ContainsAny(after, "9Z*") {
		after = strings.TrimRight(after, "+-$B")
	}
	return at, len(after)
}

// isUnclear reports whether the only mark of a picture can be of either kind.
func isUnclear(symbols string) bool {
	_, digits := lastMark(symbols)
	return digits == groupDigits && strings.Count(symbols, ".")+strings.Count(symbols, ",") == 1 && !strings.Contains(symbols, "V")
}

// decimalMark returns the place of the decimal mark, the length if there is none,
// or -1 if the marks are not those of an amount. Comma decides an unclear picture.
func decimalMark(symbols string, comma bool) int {
	if at := strings.IndexByte(symbols, 'V'); at >= 0 {
		return at
	}
	none := len(strings.TrimRight(symbols, "B"))
	last, digits := lastMark(symbols)
	if last < 0 {
		return none
	}
	switch repeated := strings.Count(symbols, symbols[last:last+1]) > 1; {
	case repeated && digits != groupDigits:
		return -1
	case repeated, isUnclear(symbols) && comma != (symbols[last] == ','):
		return none
	}
	return last
}

// markShown returns the decimal mark of the program that has a picture, or 0 if
// the picture does not show it.
func markShown(picture string) byte {
	symbols, _ := expand(picture) // a wrong picture is reported with its item
	if !only(symbols, "9Z*$+-.,BVCRD") {
		return 0
	}
	e := editingOf(symbols, false)
	if e == nil || e.unclear {
		return 0
	}
	switch last, _ := lastMark(e.symbols); {
	case last < 0:
		return 0
	case last == e.point && !strings.Contains(symbols, "V"):
		return e.symbols[last]
	case e.symbols[last] == '.':
		return ','
	}
	return '.'
}

// settleMarks tells each item the decimal mark, if the copybook states it or its
// pictures agree on it.
func settleMarks(items []*item, statesComma bool) {
	var shown []byte
	for _, it := range items {
		if mark := markShown(it.picture); mark != 0 && !slices.Contains(shown, mark) {
			shown = append(shown, mark)
		}
	}
	if statesComma {
		shown = []byte{','}
	}
	if len(shown) != 1 {
		return
	}
	for _, it := range items {
		it.decimalMark = shown[0]
	}
}
