package mapping_test

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/mapping"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest/datafile"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// TestData runs testdata/*.txt, which have these commands:
//
//	\column FIELD | TYPE [| NULL]   chooses a column; with NULL its empty value reads as that
//	\write [TYPE |] VALUE           shows what is stored for a value, and how that reads
//	\read STORED                    shows how a stored number or text reads
//	\search                         checks every comparison of those stored with those written
func TestData(t *testing.T) {
	datafile.EachFile(t, "testdata/*.txt", func(t *testing.T, path string) {
		var c column
		datafile.Compare(t, path, func(input string) []string {
			command, rest, _ := strings.Cut(input, " ")
			switch command {
			case `\column`:
				c = newColumn(t, strings.Split(rest, " | "))
			case `\write`:
				return c.write(rest)
			case `\read`:
				return []string{c.read(c.stored(rest))}
			case `\search`:
				return c.search()
			default:
				t.Fatalf("there is no command %s", command)
			}
			return nil
		})
	})
}

type column struct {
	*mapping.Codec
	t     *testing.T
	field *fdt.Field
	shown types.Type

	records []fdt.Value
	probes  []types.Value
}

func newColumn(t *testing.T, parts []string) column {
	table, err := fdt.Parse("1,AA," + parts[0])
	if err != nil {
		t.Fatal(err)
	}
	f, shown := table.Short("AA"), sqltest.Type(t, parts[1])
	if !shown.Shows(f) {
		t.Fatalf("%s cannot show %s", shown, f.Definition())
	}
	return column{Codec: mapping.New(f, shown, len(parts) > 2), t: t, field: f, shown: shown}
}

func unquoted(text string) string {
	if inner, err := strconv.Unquote(text); err == nil {
		return inner
	}
	return text
}

func (c *column) stored(text string) fdt.Value {
	n, isNumber := new(big.Int).SetString(text, 10)
	switch {
	case c.field.Format.IsText() || !isNumber:
		return append(fdt.Value{}, unquoted(text)...)
	case c.field.Format == fdt.Binary:
		return append(fdt.Value{}, n.Bytes()...)
	}
	return fdt.AppendBigInt(fdt.Value{}, n)
}

func (c *column) write(text string) []string {
	given := c.shown.Unbounded()
	if name, value, typed := strings.Cut(text, " | "); typed {
		given, text = sqltest.Type(c.t, name), value
	}
	v, err := types.Parse(unquoted(text), given)
	if err != nil {
		c.t.Fatal(err)
	}
	c.probes = append(c.probes, v)
	stored, warning, err := c.Encode([]byte{}, v, expr.Assignment)
	if err != nil {
		return []string{sqltest.Outcome(err)}
	}
	spelt := fmt.Sprintf("H'%X'", stored)
	if c.field.Format.IsText() {
		spelt = strconv.Quote(string(stored))
	} else if c.field.Format.IsSigned() {
		spelt = fdt.Value(stored).BigInt().String()
	}
	lines := []string{spelt + " reads as " + c.read(stored)}
	if warning != nil {
		lines = append(lines, sqltest.Outcome(warning))
	}
	return lines
}

// read also checks that a batch reads as a single value does.
func (c *column) read(stored fdt.Value) string {
	v, err := c.Decode(stored, true)
	vector := types.NewVector(c.shown)
	vector.AppendNull()
	bad, batchErr := c.Append(vector, []fdt.Value{nil, stored})
	if err != nil {
		if batchErr == nil || bad != 1 && c.IsNull(nil, false) {
			c.t.Errorf("%x fails by itself, and in a batch gives %v at %d", stored, batchErr, bad)
		}
		return sqltest.Outcome(err)
	}
	if batchErr != nil || vector.Value(2).SQL() != v.SQL() || vector.IsNull(1) != c.IsNull(nil, false) {
		c.t.Errorf("%x reads as %s, and in a batch as %s: %v", stored, v, vector.Value(2), batchErr)
	}
	c.records = append(c.records, stored)
	return v.SQL()
}

func (c *column) search() []string {
	refused := 0
	for _, probe := range c.probes {
		for op := expr.Eq; op <= expr.Ge; op++ {
			if intervals, ok := c.Intervals(op, probe); ok {
				c.checkSearch(op, probe, intervals)
			} else {
				refused++
			}
		}
	}
	return []string{fmt.Sprintf("ordered: %t; %d of %d comparisons need a scan", c.Ordered(), refused, 6*len(c.probes))}
}

func (c *column) checkSearch(op expr.CompareOp, probe types.Value, intervals []descriptors.Interval) {
	for _, stored := range c.records {
		v, _ := c.Decode(stored, true)
		if v.IsNull() && c.field.Has(fdt.NU) {
			continue // no list has it
		}
		if v.Kind() == types.Binary && probe.Kind().IsExact() {
			v = types.Unsigned(stored, 0)
		}
		found := slices.ContainsFunc(intervals, func(in descriptors.Interval) bool {
			return c.admits(in.Low, stored, 1) && c.admits(in.High, stored, -1)
		})
		if want := !v.IsNull() && op.Holds(types.Compare(v, probe)); found != want {
			c.t.Errorf("on %s as %s, a search for %s %s %s gives %t", c.field.Definition(), c.shown, v.SQL(), op, probe.SQL(), found)
		}
	}
}

// admits reports whether a value is on the given side of a bound.
func (c *column) admits(b descriptors.Bound, stored fdt.Value, side int) bool {
	if b.Kind == descriptors.Unbounded {
		return true
	}
	order := c.field.Compare(stored, b.Value)
	return order*side > 0 || order == 0 && b.Kind == descriptors.Inclusive
}
