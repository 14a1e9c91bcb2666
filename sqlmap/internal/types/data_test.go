package types_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest/datafile"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// TestData runs testdata/*.txt, which have these commands:
//
//	\type TYPE           chooses a type, and shows its field and PostgreSQL's type for it
//	\read TEXT           shows a value as text, as a constant, and in the two wire forms
//	\order A < B = C     checks that comparisons, keys and hashes all agree with that
//	\round TEXT          rounds a time to the digits of the type
//	\shows FIELD         tells whether a column of the type can show a field
//
// A value may be NULL, NaN, or a string as Go writes it.
func TestData(t *testing.T) {
	datafile.EachFile(t, "testdata/*.txt", func(t *testing.T, path string) {
		c := checker{t: t}
		datafile.Compare(t, path, c.run)
	})
}

type checker struct {
	t      *testing.T
	chosen types.Type
}

func (c *checker) run(input string) []string {
	command, rest, _ := strings.Cut(input, " ")
	switch command {
	case `\type`:
		c.chosen = sqltest.Type(c.t, rest)
		return []string{c.describe()}
	case `\read`:
		return []string{c.read(rest)}
	case `\order`:
		c.order(rest)
		return nil
	case `\round`:
		return []string{c.chosen.RoundFraction(c.value(rest)).String()}
	case `\shows`:
		table, err := fdt.Parse("1,AA," + rest)
		if err != nil {
			c.t.Fatal(err)
		}
		return []string{strconv.FormatBool(c.chosen.Shows(table.Short("AA")))}
	}
	c.t.Fatalf("there is no command %s", command)
	return nil
}

func (c *checker) describe() string {
	var again types.Type
	stored, err := json.Marshal(c.chosen)
	if err = cmp.Or(err, json.Unmarshal(stored, &again)); err != nil || again != c.chosen {
		c.t.Errorf("%s is stored as %s, which reads as %s: %v", c.chosen, stored, again, err)
	}
	f, err := c.chosen.Field()
	if err != nil {
		return fmt.Sprintf("%s | %s | %s", c.chosen, c.chosen.Postgres().Name, sqltest.Outcome(err))
	}
	f.Level, f.Name = 1, "AA"
	if !c.chosen.Shows(&f) {
		c.t.Errorf("%s cannot show its own field", c.chosen)
	}
	return fmt.Sprintf("%s | %s | %s", c.chosen, c.chosen.Postgres().Name, f.Definition())
}

func (c *checker) parse(text string) (types.Value, error) {
	if unquoted, err := strconv.Unquote(text); err == nil {
		text = unquoted
	} else if text == "NULL" {
		return types.Null, nil
	} else if text == "NaN" && c.chosen.Kind.IsDecimal() {
		return types.NaN, nil
	}
	return types.Parse(text, c.chosen)
}

func (c *checker) value(text string) types.Value {
	v, err := c.parse(text)
	if err != nil {
		c.t.Fatal(err)
	}
	return v
}

func (c *checker) read(text string) string {
	v, err := c.parse(text)
	if err != nil {
		return sqltest.Outcome(err)
	}
	vector := types.NewVector(c.chosen)
	vector.Append(v)
	t, v := c.chosen, vector.Value(0)
	return fmt.Sprintf("%s | %s | %s | %x | %T", t.Format(v), v.SQL(), t.AppendWireText(nil, v), t.AppendWireBinary(nil, v), t.GoValue(v))
}

func (c *checker) order(text string) {
	batch, decoded := types.NewBatch([]types.Type{c.chosen}), types.NewBatch([]types.Type{c.chosen})
	var ranks []int
	for rank, equals := range strings.Split(text, " < ") {
		for item := range strings.SplitSeq(equals, " = ") {
			batch.Append(c.value(item))
			ranks = append(ranks, rank)
		}
	}
	if _, err := decoded.Decode(batch.Encode(nil)); err != nil {
		c.t.Fatal(err)
	}
	v := batch.Cols[0]
	hashes := make([]uint64, v.Len())
	v.Hash(hashes)
	for i := range ranks {
		if before, after := v.Value(i), decoded.Cols[0].Value(i); before != after {
			c.t.Errorf("%s comes back from a spill as %s", before, after)
		}
		for j := range ranks {
			// By itself the value may be in a vector of another representation.
			alone, hash := types.NewVector(c.chosen), []uint64{0}
			alone.Append(v.Value(j))
			alone.Hash(hash)
			want := cmp.Compare(ranks[i], ranks[j])
			c.pair(v, i, alone, want)
			if want == 0 && hashes[i] != hash[0] {
				c.t.Errorf("%s: %s and %s hash differently", c.chosen, v.Value(i), v.Value(j))
			}
		}
	}
}

// pair checks the order of row i of v and the one row of w.
func (c *checker) pair(v *types.Vector, i int, w *types.Vector, want int) {
	a, b := v.Value(i), w.Value(0)
	if values, cells := c.chosen.Compare(a, b), v.Compare(i, w, 0); values != want || cells != want {
		c.t.Errorf("%s: %s and %s compare as %d, and in vectors as %d", c.chosen, a, b, values, cells)
	}
	for _, o := range []types.Order{{}, {Descending: true}, {NullsFirst: true}, {Descending: true, NullsFirst: true}} {
		own, other := v.AppendKey(nil, i, o), w.AppendKey(nil, 0, o)
		order := o.Compare(v, i, w, 0)
		if bytes.Compare(own, other) != order || order != 0 && bytes.HasPrefix(own, other) || order <= 0 && v.StartsPast(i, o, other) {
			c.t.Errorf("%s, %+v: %s and %s have the keys %x and %x", c.chosen, o, a, b, own, other)
		}
	}
}
