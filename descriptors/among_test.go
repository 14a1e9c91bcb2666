package descriptors

import (
	"runtime"
	"testing"

	"github.com/invertadb/inverta/isn"
)

func TestNarrowingByACommonKeyLeavesItsBitmapsInTheirPages(t *testing.T) {
	const records = 1 << 20
	common, few, want := new(isn.Set), new(isn.Set), new(isn.Set)
	for id := isn.ISN(2); id <= records; id += 2 {
		common.Add(id)
	}
	for id := isn.ISN(1); id <= records; id += 1001 {
		few.Add(id)
		if id%2 == 0 {
			want.Add(id)
		}
	}
	page, err := common.MarshalBinary()
	must(t, err)
	found, err := isn.ViewSet(page)
	must(t, err)
	among := few.Clone()

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got := intersect(found, among)
	runtime.ReadMemStats(&after)

	if !got.Equal(want) || !among.Equal(few) {
		t.Errorf("got %d records and left %d to search among, want %d and %d", got.Len(), among.Len(), want.Len(), few.Len())
	}
	if bytes := int(after.TotalAlloc - before.TotalAlloc); bytes > len(page)/2 {
		t.Errorf("allocated %d bytes for bitmaps of %d", bytes, len(page))
	}
}
