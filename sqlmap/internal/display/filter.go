package display

import (
	"slices"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// passes reports whether a name meets the WHERE of a DISPLAY. Case does not count.
func passes(filter syntax.NameFilter, name catalog.QualifiedName) bool {
	fails := func(t syntax.NameTest) bool { return compare(t, strings.ToLower(tested(t, name))) == t.Not }
	return len(filter) == 0 || slices.ContainsFunc(filter, func(all []syntax.NameTest) bool { return !slices.ContainsFunc(all, fails) })
}

// tested returns the part of a name that a test is about.
func tested(t syntax.NameTest, name catalog.QualifiedName) string {
	switch {
	case name.Schema != "" && t.OfSchema:
		return name.Schema
	case name.Schema != "" && t.Full:
		return name.Schema + "." + name.Name
	}
	return name.Name
}

// orders has the results of strings.Compare that each operator accepts.
var orders = map[string][]int{
	"is": {0}, "eq": {0}, "=": {0}, "ne": {-1, 1}, "gt": {1}, ">": {1}, "lt": {-1}, "<": {-1}, "ge": {0, 1}, "le": {-1, 0},
}

func compare(t syntax.NameTest, name string) bool {
	text := strings.ToLower(t.Text)
	switch t.Operator {
	case "contains":
		return strings.Contains(name, text)
	case "matches":
		return startsLike(name, text)
	}
	return slices.Contains(orders[t.Operator], strings.Compare(name, text))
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
