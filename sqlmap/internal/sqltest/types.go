package sqltest

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/collation"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var typePattern = regexp.MustCompile(`^([a-z ]+?)(?:\((\d+)(?:,(\d+))?\))?(\[\])?(?: collate (\S+))?$`)

// Type reads the name of a type, for the tests of stages that come before the parser.
func Type(t testing.TB, name string) types.Type {
	t.Helper()
	m := typePattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(name)))
	if m == nil || types.Named(m[1]) == types.UnknownType {
		t.Fatalf("%q is no type", name)
	}
	named := types.Named(m[1])
	size, _ := strconv.Atoi(m[2]) // the pattern leaves digits, or nothing
	scale, _ := strconv.Atoi(m[3])
	switch {
	case m[2] == "":
	case named.TakesFraction():
		named = named.WithFraction(size)
	case named.Kind.IsDecimal():
		named.Precision, named.Scale = size, scale
	default:
		named.Length = size
	}
	if m[4] != "" {
		named = types.ArrayOf(named)
	}
	if m[5] != "" {
		order, err := collation.Lookup(m[5])
		if err != nil {
			t.Fatal(err)
		}
		named.Collation = order
	}
	return named
}

// Outcome returns the line that stands for an error or a warning in a data file.
func Outcome(err error) string {
	e := sqlerr.From(err)
	if e.State.IsWarning() {
		return "WARNING " + string(e.State) + ": " + e.Message
	}
	return "ERROR " + string(e.State) + ": " + e.Message
}
