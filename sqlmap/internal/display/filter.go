package display

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// checkFilter fails if the WHERE of a DISPLAY asks for something that its kind of object lacks.
func (d displayer) checkFilter() error {
	for _, t := range slices.Concat(d.Where...) {
		for _, keyword := range []string{t.Left.Keyword, t.Right.Keyword} {
			if keyword != "" && d.property(keyword) == nil {
				known := strings.Join(slices.Sorted(maps.Keys(ownProperties[d.Kind])), ", ")
				return sqlerr.New(sqlerr.SyntaxError, "DISPLAY cannot choose a %s by %s", strings.ToLower(string(d.Kind)), strings.ToUpper(keyword)).
					WithHint("beside names, dates and users there are: %s", strings.ToUpper(known)).At(t.Pos())
			}
		}
	}
	return nil
}

// passes reports whether an object meets the WHERE of a DISPLAY.
func (d displayer) passes(o object) bool {
	fails := func(t syntax.FilterTest) bool { return d.holds(t, o) == t.Not }
	meets := func(all []syntax.FilterTest) bool { return !slices.ContainsFunc(all, fails) }
	return len(d.Where) == 0 || slices.ContainsFunc(d.Where, meets)
}

// holds reports whether any values of the operands meet a test, apart from its NOT. Case does not count.
func (d displayer) holds(t syntax.FilterTest, o object) bool {
	for _, left := range d.values(t.Left, o) {
		for _, right := range d.values(t.Right, o) {
			if compare(t, strings.ToLower(left), strings.ToLower(right)) {
				return true
			}
		}
	}
	return false
}

func (d displayer) values(operand syntax.FilterOperand, o object) []string {
	if operand.Keyword == "" {
		return []string{operand.Text}
	}
	return d.property(operand.Keyword)(d.Catalog, o)
}

// orders has the results of a comparison that each operator accepts.
var orders = map[string][]int{
	"is": {0}, "eq": {0}, "=": {0}, "ne": {-1, 1}, "gt": {1}, ">": {1}, "lt": {-1}, "<": {-1}, "ge": {0, 1}, "le": {-1, 0},
}

func compare(t syntax.FilterTest, left, right string) bool {
	switch t.Operator {
	case "contains":
		return strings.Contains(left, right)
	case "matches":
		return startsLike(left, right)
	}
	rank := rankFor(cmp.Or(t.Left.Keyword, t.Right.Keyword))
	a, leftRanks := rank(left)
	b, rightRanks := rank(right)
	if leftRanks && rightRanks {
		return slices.Contains(orders[t.Operator], cmp.Compare(a, b))
	}
	return slices.Contains(orders[t.Operator], strings.Compare(left, right))
}

// rankFor returns what gives the values of a keyword their order, where that is not the order of texts.
func rankFor(keyword string) func(string) (int64, bool) {
	first, _, _ := strings.Cut(keyword, " ")
	switch {
	case first == "date" || first == "compiled":
		return rankAs("1/2/06", "1/2/2006", time.DateOnly)
	case first == "year":
		return rankAs("06", "2006")
	case first == "month" || first == "day" || keyword == "" || strings.HasSuffix(keyword, "version"):
		return func(text string) (int64, bool) {
			n, err := strconv.ParseInt(text, 10, 64)
			return n, err == nil
		}
	}
	return rankAs()
}

func rankAs(layouts ...string) func(string) (int64, bool) {
	return func(text string) (int64, bool) {
		for _, layout := range layouts {
			if t, err := time.Parse(layout, text); err == nil {
				return t.Unix(), true
			}
		}
		return 0, false
	}
}

// startsLike reports whether a name, padded with blanks, starts as a mask says.
// In the mask, * stands for any character, @ for a letter and # for a digit.
func startsLike(name, mask string) bool {
	rest := []rune(name)
	for _, wanted := range mask {
		c := ' '
		if len(rest) > 0 {
			c, rest = rest[0], rest[1:]
		}
		fits := wanted == c
		switch wanted {
		case '*':
			fits = true
		case '@':
			fits = unicode.IsLetter(c)
		case '#':
			fits = c >= '0' && c <= '9'
		}
		if !fits {
			return false
		}
	}
	return true
}
