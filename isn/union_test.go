package isn

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestGatherAtEveryDensity(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 300 {
		span := 1 << (4 + random.IntN(16))
		low := []ISN{1, 65_000, Max - ISN(span) + 1}[round%3]
		var all []ISN
		draw := func() (isns []ISN) {
			for range random.IntN(1 << random.IntN(15)) {
				isns = append(isns, low+ISN(random.IntN(span)))
			}
			all = append(all, isns...)
			return isns
		}
		var sets, before []*Set
		for range random.IntN(5) {
			sets = append(sets, NewSet(draw()...))
			before = append(before, sets[len(sets)-1].Clone())
		}
		got := Gather(draw(), sets...)
		slices.Sort(all)
		if all = slices.Compact(all); !slices.Equal(got.AppendTo(nil), all) || got.bits.Validate() != nil {
			t.Fatalf("round %d: got %d ISNs (%v), want %d", round, got.Len(), got.bits.Validate(), len(all))
		}
		got.AddRange(low, low+ISN(span)-1)
		if !slices.EqualFunc(sets, before, (*Set).Equal) || got.Len() != span {
			t.Fatalf("round %d: changing the union has changed its parts", round)
		}
	}
}
