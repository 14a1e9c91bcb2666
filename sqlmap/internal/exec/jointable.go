package exec

import "github.com/invertadb/inverta/sqlmap/internal/types"

// joinTable holds the right rows of a join. Once finished, it has them chained by
// key in their order.
type joinTable struct {
	rows, keys *types.Batch
	index      keyIndex
	byKey      []*keyIndex // of single keys, as far as they were asked for
}

// add returns how many bytes the rows take.
func (t *joinTable) add(rows, keys *types.Batch) int {
	t.rows.AppendBatch(rows)
	t.keys.AppendBatch(keys)
	return rows.Size() + keys.Size() + indexBytes*rows.Len*max(len(keys.Cols), 1)
}

func (t *joinTable) finish() { t.index.build(t.keys.Cols, t.keys.Len) }

// indexOf returns an index of one of the keys.
func (t *joinTable) indexOf(key int) *keyIndex {
	if len(t.keys.Cols) == 1 {
		return &t.index
	}
	if t.byKey == nil {
		t.byKey = make([]*keyIndex, len(t.keys.Cols))
	}
	if t.byKey[key] == nil {
		t.byKey[key] = new(keyIndex)
		t.byKey[key].build(t.keys.Cols[key:key+1], t.keys.Len)
	}
	return t.byKey[key]
}

func (t *joinTable) reset(large bool) {
	t.rows, t.keys, t.byKey = emptied(t.rows, large), emptied(t.keys, large), nil
	if large {
		t.index = keyIndex{}
	}
}
