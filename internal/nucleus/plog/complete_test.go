package plog

import (
	"os"
	"testing"
)

func TestCompleteFromJoinedEntries(t *testing.T) {
	s := newScribe(t, false)
	empty := s.w.out.size
	s.commit("one", "two", "three", "four")
	must(0, os.Truncate(s.w.path, empty))
	joined := append(s.outbox[1], s.outbox[2]...)
	if end := must(EndOf(joined)); end != must(EndOf(s.outbox[2])) || end.Position != s.tip.Position-2 {
		t.Errorf("the joined entries end at %v", end)
	}
	if _, err := EndOf(joined[:len(joined)-1]); err == nil {
		t.Error("an entry that is cut off is accepted")
	}
	if !must(s.Complete(s.tip, [][]byte{s.outbox[3], joined, s.outbox[0]})) {
		t.Error("the log is not whole")
	}
	s.wantWhole(t)
}
