package nucleus_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
)

// Each load replaces the one before. Their records lie in many stretches, in few
// that are far apart, and in stretches that are too large for one part.
func TestBulkWorkLogsEachDifferenceInOrder(t *testing.T) {
	n := nucleustest.OpenDir(t, filepath.Join(t.TempDir(), "store"))
	b := newLoadBench(t, n, 1, "1,AA,8,A,NU\n1,AB,8,A,NU\n1,AC,0,A,LA,NU", 0)
	if err := n.SetLog(filepath.Join(t.TempDir(), "log")); err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	var before map[isn.ISN]string
	for round, shape := range []struct{ count, step, length int }{
		{10 * segment.Size, 1, 1},
		{9 * segment.Size, 1, 1},
		{segment.Size + 1, 1, 1500},
		{3 * segment.Size, 1000, 1},
		{5, segment.Size, 1},
		{0, 1, 1},
	} {
		var rows []loadRow
		after := make(map[isn.ISN]string)
		for i := range shape.count {
			if id := isn.ISN((i + 1) * shape.step); random.IntN(10) > 0 || id%segment.Size == 0 {
				after[id] = strings.Repeat(fmt.Sprint(random.IntN(2)), shape.length)
				rows = append(rows, loadRow{id: id, note: after[id]})
			}
		}
		status, _ := n.LogStatus()
		if _, _, err := b.load(nucleus.LoadOptions{Replace: true}, false, rows...); err != nil {
			t.Fatal(err)
		}
		var got []noteChange
		err := nucleus.ReadChanges(context.Background(), status.Log, nucleus.FeedOptions{Since: status.Tip.Position}, func(c nucleus.Change) error {
			got = append(got, noteChange{c.ISN, noteOf(c.Before), noteOf(c.After)})
			return nil
		})
		if want := noteChanges(before, after); err != nil || !slices.Equal(got, want) {
			t.Fatalf("load %d: the log has %d changes, which differ from the %d made: %v", round, len(got), len(want), err)
		}
		before = after
	}
}

// noteChange has "" where there is no record.
type noteChange struct {
	id            isn.ISN
	before, after string
}

func noteOf(v nucleus.Version) string {
	if v.File == nil {
		return ""
	}
	value, _ := v.Record.Value(v.File.Table.Elementary()[2], fdt.At{})
	return string(value)
}

func noteChanges(before, after map[isn.ISN]string) (changes []noteChange) {
	all := maps.Clone(after)
	maps.Copy(all, before)
	for _, id := range slices.Sorted(maps.Keys(all)) {
		if before[id] != after[id] {
			changes = append(changes, noteChange{id, before[id], after[id]})
		}
	}
	return changes
}
