package plan

import (
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

// buildLock holds only the rows that the consumer will read: its conditions come
// first, and its limit ends the holding.
func (p *planner) buildLock(n *logical.Lock, want request) planned {
	lock := &exec.Lock{Shared: n.Shared}
	inner := want
	inner.asSet, inner.fromLists = false, false
	for _, record := range n.Records {
		lock.Records = append(lock.Records, exec.RecordColumn{Table: record.Table.Name, File: record.Table.File, ISN: record.ISN})
		inner.need = inner.need.with(record.ISN.ID)
	}
	switch {
	case n.NoWait:
		lock.Wait = exec.NoWait
	case n.SkipLocked:
		// The rows that are skipped do not count, so the input cannot know where to end.
		lock.Wait, inner.limit = exec.SkipLocked, nil
	}
	r := p.build(n.Input, inner)
	if limit := want.limit; limit != nil && (len(want.order) == 0 || r.sorted) {
		lock.Count, lock.Offset = p.value(limit.Count), p.value(limit.Offset)
	}
	lock.Input = r.op
	return r.below(lock, fetchCost)
}
