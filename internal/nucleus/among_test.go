package nucleus_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fixtures"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/utilities"
)

// Few records make a search read them, and a walk turn to them at some point.
// Neither may change the answer.
func TestSearchesAndWalksAmongSomeRecordsAgreeWithWholeOnes(t *testing.T) {
	const records = 5000
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	n := nucleustest.Open(t)
	var raw strings.Builder
	check(fixtures.WriteStaff(&raw, 1, records))
	definition, err := utilities.ReadDefinition(utilities.DefinitionSources{FDT: utilities.Input{Reader: strings.NewReader(fixtures.StaffFDT)}, Name: "STAFF"})
	check(err)
	input := utilities.Input{Reader: strings.NewReader(raw.String())}
	_, err = utilities.Load(t.Context(), (*adabas.Store)(n), utilities.FileRef{Number: 1}, input, utilities.LoadOptions{Definition: definition})
	check(err)
	view, err := n.View()
	check(err)
	defer view.Close()
	reader, err := view.Reader(view.Files()[0])
	check(err)

	// postings lists the keys of a walk, each once for every wanted record.
	postings := func(c *nucleus.ValueCursor, among *isn.Set) (keys []string) {
		for c.Next() {
			for _, id := range c.AppendISNs(nil) {
				if among.Contains(id) {
					keys = append(keys, string(c.Key()))
				}
			}
		}
		check(c.Err())
		return keys
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"AA", "AC", "AE", "AH", "GA", "S1", "S2"} {
		f := reader.File().Table.Short(name)
		all, err := reader.ISNs()
		check(err)
		whole, err := reader.Keys(f, descriptors.Range{}, 0, tablespace.Ascending)
		check(err)
		known := postings(whole, all)
		for round := range 24 {
			among := new(isn.Set)
			for range 1 << (round / 3) / 2 {
				among.Add(isn.ISN(1 + random.IntN(records)))
			}
			keys := descriptors.Range{Start: []byte(known[random.IntN(len(known)/3)]), End: []byte(known[len(known)-1-random.IntN(len(known)/3)])}

			want, err := reader.Search(f, []descriptors.Range{keys}, 0)
			check(err)
			want.And(among)
			got, err := reader.SearchAmong(t.Context(), among, f, []descriptors.Range{keys}, 0)
			check(err)
			if !got.Equal(want) {
				t.Errorf("%s in %q among %v: found %v, want %v", f, keys, among, got, want)
			}

			direction := tablespace.Direction(round%2 == 1)
			plain, err := reader.Keys(f, keys, 0, direction)
			check(err)
			narrow, err := reader.KeysAmong(t.Context(), among, f, keys, direction)
			check(err)
			if got, want := postings(narrow, among), postings(plain, among); !slices.Equal(got, want) {
				t.Errorf("%s in %q among %v: walked %q, want %q", f, keys, among, got, want)
			}
		}
	}
}
