package nucleus

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// randomListChanges has keys that repeat, and numbers at both sides of a uvarint's first byte.
func randomListChanges(random *rand.Rand) (changes []descriptors.Change) {
	for range random.IntN(40) {
		length := []int{0, 1, 126, 127, 128, descriptors.MaxValueLength}[random.IntN(6)]
		changes = append(changes, descriptors.Change{
			Entry: descriptors.Entry{
				Key:        bytes.Repeat([]byte{byte(random.IntN(2))}, length),
				Occurrence: []int{0, 1, 63, 64, fdt.MaxOccurrences}[random.IntN(5)],
			},
			ISN:    []isn.ISN{1, 127, 128, isn.Max}[random.IntN(4)],
			Remove: random.IntN(2) == 0,
		})
	}
	slices.SortFunc(changes, descriptors.Change.Compare)
	return changes
}

func TestPackedChangesComeBack(t *testing.T) {
	inSamePlace := func(a, b descriptors.Change) bool { return a.Compare(b) == 0 }
	equal := func(a, b descriptors.Change) bool { return inSamePlace(a, b) && a.Remove == b.Remove }
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		first, second := randomListChanges(random), randomListChanges(random)
		joined, want := append(packChanges(first), packChanges(second)...), slices.Concat(first, second)
		if got := slices.Collect(joined.all()); !slices.EqualFunc(got, want, equal) {
			t.Fatalf("round %d: got %v, want %v", round, got, want)
		}
		slices.SortFunc(want, descriptors.Change.Compare)
		if got := joined.sorted(first); !slices.EqualFunc(got, want, inSamePlace) {
			t.Fatalf("round %d: sorted, got %v, want %v", round, got, want)
		}
	}
}

func TestPackedChangesSpellAKeyOnce(t *testing.T) {
	entry := descriptors.Entry{Key: []byte("key")}
	got := packChanges([]descriptors.Change{{Entry: entry, ISN: 7}, {Entry: entry, ISN: 8, Remove: true}})
	if want := "\x04key\x00\x07" + "\x00\x01\x08"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
