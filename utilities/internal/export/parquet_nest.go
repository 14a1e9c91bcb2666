package export

import (
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
)

// nest is a table as part of a Parquet schema: its root, or a list in its
// parent. It reads the rows of the table and its subtables side by side, in the
// order of their addresses, and takes them apart into leaf columns.
//
// Lists and their elements are never null, so each list adds 1 to both the
// repetition and the definition level, and an optional value 1 to the latter.
type nest struct {
	*totals
	depth    int
	kept     []int // the table's columns that become leaves
	children []*nest
	// Its own leaves start at first, and those of its children end at end.
	first, end int

	shredding
}

// newNest lays out a table with those of the candidates that stand in it.
func newNest(t *Table, candidates []*Table, depth, first int) *nest {
	n := &nest{totals: newTotals(t), depth: depth, first: first}
	for i, c := range t.Columns {
		if depth == 0 || !c.Placing {
			n.kept = append(n.kept, i)
		}
	}
	if n.kept == nil {
		n.kept = []int{len(t.Columns) - 1} // a struct cannot be empty
	}
	n.end, n.leaves = first+len(n.kept), make([][]parquet.Value, len(n.kept))
	for _, other := range candidates {
		if other.Parent == t {
			child := newNest(other, candidates, depth+1, n.end)
			n.children, n.end = append(n.children, child), child.end
		}
	}
	return n
}

// all returns the nest and all inside it.
func (n *nest) all() []*nest {
	all := []*nest{n}
	for _, child := range n.children {
		all = append(all, child.all()...)
	}
	return all
}

// node returns the schema of a row. That of a subtable with a single column,
// such as an MU field, is that column's.
func (n *nest) node(root string) parquet.Node {
	group, taken := orderedGroup{Group: parquet.Group{}}, names{}
	var leaf parquet.Node
	for _, i := range n.kept {
		c := n.table.Columns[i]
		leaf = parquetType(c)
		if c.Kind.isText() {
			leaf = parquet.Encoded(leaf, n.textEncoding(i))
		}
		if !c.NotNull {
			leaf = parquet.Optional(leaf)
		}
		n.summary.Columns[i].Name = taken.claim(c.Name)
		group.add(n.summary.Columns[i].Name, leaf)
	}
	if n.depth > 0 && n.end-n.first == 1 {
		return leaf
	}
	for _, child := range n.children {
		name := taken.claim(strings.TrimPrefix(child.table.Name, root+"_"))
		child.summary.List = strings.TrimPrefix(n.summary.List+"."+name, ".")
		group.add(name, parquet.List(child.node(root)))
	}
	return group
}

// textEncoding chooses a dictionary, unless the first batch has many values and
// none twice, as a key has.
func (n *nest) textEncoding(column int) encoding.Encoding {
	const many = 500
	if n.ended() {
		return &parquet.RLEDictionary
	}
	v, seen := &n.batch.Columns[column], map[string]bool{}
	for row, text := range v.Texts {
		if v.Nulls[row] {
			continue
		}
		if seen[text] {
			return &parquet.RLEDictionary
		}
		seen[text] = true
	}
	if len(seen) < many {
		return &parquet.RLEDictionary
	}
	return &parquet.Plain
}

// orderedGroup keeps its fields in order, where a Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g *orderedGroup) add(name string, node parquet.Node) {
	g.Group[name] = node
	g.fields = append(g.fields, parquet.Group{name: node}.Fields()...)
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }
