package export

import (
	"errors"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/invertadb/inverta/internal/columnar"
)

// shredding is how far a nest has come with its rows. A walk over the rows only
// notes their levels; the values follow a column at a time.
type shredding struct {
	rows  Rows
	batch *columnar.Batch // nil once the rows have ended
	row   int             // the current one
	sizes []int           // of each row of the batch, in bytes

	entries []entry           // that the leaves do not have yet
	leaves  [][]parquet.Value // for each kept column, what has not been written
	bytes   arena
}

// entry is a row of the batch, or else stands for a list that is empty.
type entry struct {
	row                    int32
	repetition, definition uint8
}

const noRow = -1

func (n *nest) ended() bool { return n.batch == nil }

// address returns that of the current row.
func (n *nest) address() (address []int64) {
	for _, v := range n.batch.Columns[len(n.table.Columns):] {
		address = append(address, v.Ints[n.row])
	}
	return address
}

// standsIn reports whether there is a current row, and it stands in that of the parent.
func (n *nest) standsIn(parent *nest) bool {
	if n.ended() {
		return false
	}
	own, parents := n.batch.Columns[len(n.table.Columns):], parent.batch.Columns[len(parent.table.Columns):]
	for i := range parents {
		if own[i].Ints[n.row] != parents[i].Ints[parent.row] {
			return false
		}
	}
	return true
}

func (n *nest) nextBatch() error {
	if err := n.fillLeaves(); err != nil {
		return err
	}
	b, err := n.rows.Next()
	if errors.Is(err, io.EOF) {
		n.batch = nil
		return nil
	}
	if err != nil {
		return err
	}
	n.batch, n.row, n.sizes = b, 0, n.sizes[:0]
	for range b.Len {
		n.sizes = append(n.sizes, bytesPerValue*len(n.kept))
	}
	for _, i := range n.kept {
		for row, text := range b.Columns[i].Texts {
			n.sizes[row] += len(text)
		}
	}
	return n.add(b)
}

// shred takes the current row with the rows that stand in it, adds their bytes
// to size, and moves on.
func (n *nest) shred(size *int, repetition int) error {
	n.entries = append(n.entries, entry{int32(n.row), uint8(repetition), uint8(n.depth)})
	*size += n.sizes[n.row]
	for _, child := range n.children {
		if err := child.shredList(size, n, repetition); err != nil {
			return err
		}
	}
	n.row++
	if n.row < n.batch.Len {
		return nil
	}
	return n.nextBatch()
}

func (n *nest) shredList(size *int, parent *nest, repetition int) error {
	if !n.standsIn(parent) {
		n.addEmpty(entry{noRow, uint8(repetition), uint8(parent.depth)})
		*size += bytesPerValue * (n.end - n.first)
		return nil
	}
	for more := true; more; more = n.standsIn(parent) {
		if err := n.shred(size, repetition); err != nil {
			return err
		}
		repetition = n.depth
	}
	return nil
}

// addEmpty gives an entry to the nest and all inside it.
func (n *nest) addEmpty(e entry) {
	n.entries = append(n.entries, e)
	for _, child := range n.children {
		child.addEmpty(e)
	}
}

// fillLeaves moves the entries to the leaves, which then no longer need the batch.
func (n *nest) fillLeaves() error {
	for k := range n.kept {
		if err := n.fillLeaf(k); err != nil {
			return err
		}
	}
	n.entries = n.entries[:0]
	return nil
}

func (n *nest) fillLeaf(k int) error {
	column, start := n.kept[k], len(n.leaves[k])
	n.leaves[k] = slices.Grow(n.leaves[k], len(n.entries))[:start+len(n.entries)]
	c, values := &n.table.Columns[column], n.leaves[k][start:]
	v := new(columnar.Vector) // once the rows have ended, all entries are empty lists
	if !n.ended() {
		v = &n.batch.Columns[column]
	}
	if row, err := n.bytes.convert(values, c, v, n.entries); err != nil {
		return n.fail(n.batch, cell{row, column}, err)
	}
	if n.depth == 0 && c.NotNull && !slices.Contains(v.Nulls, true) {
		return nil // such a column has no levels
	}
	for i, e := range n.entries {
		definition := int(e.definition)
		switch {
		case e.row == noRow:
		case v.Nulls[e.row] && c.NotNull:
			return n.fail(n.batch, cell{int(e.row), column}, errors.New("it is null, though declared NOT NULL"))
		case !v.Nulls[e.row] && !c.NotNull:
			definition++
		}
		values[i].SetRepetitionLevel(int(e.repetition))
		values[i].SetDefinitionLevel(definition)
	}
	return nil
}

// writeLeaves writes what the nest and all inside it have taken, which must be whole rows of the root.
func (n *nest) writeLeaves(writers []*parquet.ColumnWriter) error {
	if err := n.fillLeaves(); err != nil {
		return err
	}
	for k, leaf := range n.leaves {
		if _, err := writers[n.first+k].WriteRowValues(leaf); err != nil {
			return err
		}
		n.leaves[k] = leaf[:0]
	}
	n.bytes = n.bytes[:0]
	for _, child := range n.children {
		if err := child.writeLeaves(writers); err != nil {
			return err
		}
	}
	return nil
}
