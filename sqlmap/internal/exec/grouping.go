package exec

import "github.com/invertadb/inverta/sqlmap/internal/types"

// grouping numbers the groups of rows whose last columns are equal, in bounded
// memory. Once memory is short it admits no new group, and sets the rows of
// those aside on disk for later passes. So all rows of a group come in one
// pass, and in their original order.
type grouping struct {
	columns []types.Type
	table   keyTable
	lookup  keyLookup
	memo    *textMemo // nil until it suits
	memory  reservation

	level    int
	overflow *partitions // rows that this pass has set aside
	current  *spillFile  // what this pass reads, unless it is the first
	waiting  []waitingPass

	rows     []int32
	admitted selection
}

type waitingPass struct {
	file  *spillFile
	level int
}

func newGrouping(columns []types.Type, keys int) *grouping {
	return &grouping{columns: columns, table: newKeyTable(columns[len(columns)-keys:])}
}

func (g *grouping) open(run *Run) { g.memory.run = run }

// full reports whether assign would now set the rows of new groups aside.
func (g *grouping) full() bool {
	return g.overflow != nil || g.table.len() >= types.BatchSize && g.memory.exceeded()
}

// assign returns the rows of b that belong to this pass, perhaps none, and the
// number of each one's group. Both are valid until the next call.
func (g *grouping) assign(b *types.Batch) (*types.Batch, []int32, error) {
	keys := b.Cols[len(b.Cols)-len(g.table.keys.Cols):]
	if !g.full() {
		return b, g.admit(keys, b.Len), nil
	}
	if g.overflow == nil {
		g.overflow = newPartitions(g.memory.run, g.columns, g.level)
	}
	numbers := g.lookup.find(&g.table, keys, b.Len)
	if err := g.overflow.add(b, keys, func(row int) bool { return numbers[row] == absent }); err != nil {
		return nil, nil, err
	}
	g.rows = g.rows[:0]
	for row, number := range numbers {
		if number != absent {
			numbers[len(g.rows)] = number
			g.rows = append(g.rows, int32(row))
		}
	}
	return g.admitted.of(b, g.rows), numbers[:len(g.rows)], nil
}

// admit numbers n rows of keys, however short memory is.
func (g *grouping) admit(keys []*types.Vector, n int) []int32 {
	if suitsMemo(&g.table, keys, n) {
		if g.memo == nil {
			g.memo = new(textMemo)
		}
		numbers, added := g.memo.resolve(&g.lookup, &g.table, keys[0])
		g.memory.grow(added)
		if numbers != nil {
			return numbers
		}
	}
	numbers, added := g.lookup.resolve(&g.table, keys, n, true)
	g.memory.grow(added)
	return numbers
}

// firsts returns the rows of b that are the first of their group, under the
// rules of assign.
func (g *grouping) firsts(b *types.Batch, dst *selection) (*types.Batch, error) {
	next := int32(g.table.len())
	b, numbers, err := g.assign(b)
	if err != nil {
		return nil, err
	}
	g.rows = newcomers(g.rows[:0], numbers, next)
	return dst.of(b, g.rows), nil
}

// newcomers appends the positions at which the numbers from next on first occur.
func newcomers(dst, numbers []int32, next int32) []int32 {
	for row, number := range numbers {
		if number == next {
			dst = append(dst, int32(row))
			next++
		}
	}
	return dst
}

// nextPass forgets the groups and returns rows that were set aside, to be given
// to assign again, or nil if none are left.
func (g *grouping) nextPass() source {
	g.table.reset(g.memory.release())
	g.memo = nil
	g.current.close()
	if g.overflow != nil {
		for _, file := range g.overflow.files {
			g.waiting = append(g.waiting, waitingPass{file, g.level + 1})
		}
	}
	g.current, g.overflow, g.level = nil, nil, 0
	if len(g.waiting) == 0 {
		return nil
	}
	last := g.waiting[len(g.waiting)-1]
	g.current, g.level, g.waiting = last.file, last.level, g.waiting[:len(g.waiting)-1]
	return g.current
}

func (g *grouping) close() {
	for g.nextPass() != nil {
		continue // each turn removes a file
	}
}
