package exec

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// probe joins left rows with a joinTable, which it only reads.
type probe struct {
	op        *HashJoin
	table     *joinTable
	shareable bool
	leftKeys  evaluators
	finder    keyFinder
	condition *expr.Evaluator // may be nil
	tested    pairing         // the columns that condition reads
	result    pairing
	noLeft    *types.Batch // the left half of right rows without a match

	run   *Run
	input source       // nil once it has ended
	batch *types.Batch // nil between left batches
	// chains has, for each row of batch, the next right row to pair it with.
	chains []int32
	row    int // rows before it have no pairs left

	leftMatched, rightMatched []bool
	rightServed               int // right rows already considered for lack of a match
	leftRows, rightRows       []int32
}

func (o *HashJoin) newProbe(table *joinTable) *probe {
	left, right := o.Left.Output(), o.Right.Output()
	p := &probe{
		op: o, table: table, leftKeys: compile(o.LeftKeys, left), result: newPairing(o.Output(), left, right),
		shareable: Shareable(append(slices.Clip(o.LeftKeys), o.Condition)...),
	}
	if o.Kind.marksRight() {
		p.noLeft = types.NewBatch(Types(left))
	}
	if o.Condition != nil {
		read := expr.Columns(o.Condition)
		columns := slices.DeleteFunc(slices.Concat(left, right), func(c *expr.Column) bool { return !slices.Contains(read, c.ID) })
		p.condition, p.tested = expr.Compile(o.Condition, Layout(columns)), newPairing(columns, left, right)
	}
	return p
}

// start begins with the table as it is now. A nil input has no rows.
func (p *probe) start(run *Run, input source) {
	p.run, p.input, p.batch = run, input, nil
	p.rightMatched, p.rightServed = p.rightMatched[:0], 0
	if p.op.Kind.marksRight() {
		p.rightMatched = append(p.rightMatched, make([]bool, p.table.rows.Len)...)
	}
}

func (p *probe) Next() (*types.Batch, error) {
	for p.input != nil {
		p.leftRows, p.rightRows = p.leftRows[:0], p.rightRows[:0]
		left := p.batch
		var err error
		switch {
		case left == nil:
			err = p.fetch()
		case p.row < left.Len:
			err = p.match()
		default:
			p.listLoneLeft()
			p.batch = nil
		}
		if err != nil {
			return nil, err
		}
		if len(p.leftRows) > 0 {
			return p.result.build(left, p.leftRows, p.table.rows, p.rightRows), nil
		}
	}
	return p.loneRight(), nil
}

func (p *probe) fetch() error {
	b, err := p.input.Next()
	if b == nil || err != nil {
		p.input = nil
		return err
	}
	keys, err := p.leftKeys.eval(p.run, b)
	if err != nil {
		return err
	}
	p.chains = p.finder.find(&p.table.index, keys.Cols, b.Len)
	p.batch, p.row = b, 0
	p.leftMatched = append(p.leftMatched[:0], make([]bool, b.Len)...)
	return nil
}

// match lists about a batch of pairs with equal keys, and keeps those that meet
// the condition, if the join gives pairs at all.
func (p *probe) match() error {
	kind := p.op.Kind
	switch {
	case kind >= RightSemi:
		p.listUnmarked()
	case !p.table.index.repeated && (kind == Inner || kind == Right):
		p.listSingles()
	default:
		p.listPairs()
	}
	if err := p.test(); err != nil {
		return err
	}
	if kind != Inner {
		for i, right := range p.rightRows {
			p.leftMatched[p.leftRows[i]] = true
			if kind.marksRight() && right != noRow {
				p.rightMatched[right] = true
			}
		}
	}
	if !kind.pairs() {
		p.leftRows = p.leftRows[:0]
	}
	return p.run.Err()
}

func (p *probe) listPairs() {
	kind, next := p.op.Kind, p.table.index.next
	// Without a condition, a lone left row is known at once and can keep its place.
	inPlace := p.condition == nil && kind.KeepsLeft() && kind.pairs()
	for p.row < p.batch.Len && len(p.leftRows) < types.BatchSize {
		right := p.chains[p.row]
		switch {
		case !kind.pairs() && p.leftMatched[p.row]:
			right = noRow
		case !kind.pairs() && p.condition == nil:
			p.leftMatched[p.row], right = right != noRow, noRow
		case inPlace && right == noRow:
			p.add(p.row, noRow)
		}
		for ; right != noRow && len(p.leftRows) < types.BatchSize; right = next[right] {
			p.add(p.row, right)
		}
		p.chains[p.row] = right
		if right == noRow {
			p.row++
		}
	}
}

// listSingles lists all pairs of a batch, whose rows have at most one match each.
func (p *probe) listSingles() {
	lefts, rights := sized(p.leftRows, p.batch.Len), sized(p.rightRows, p.batch.Len)
	count := 0
	for row, right := range p.chains {
		lefts[count], rights[count] = int32(row), right
		if right != noRow {
			count++
		}
	}
	p.leftRows, p.rightRows, p.row = lefts[:count], rights[:count], p.batch.Len
}

// listUnmarked lists pairs with the right rows that have no match yet. It takes the
// others out of their chains, so that many equal keys do not take quadratic time.
func (p *probe) listUnmarked() {
	next := p.table.index.next
	for p.row < p.batch.Len && len(p.leftRows) < types.BatchSize {
		right := p.chains[p.row]
		for ; right != noRow && len(p.leftRows) < types.BatchSize; right = next[right] {
			if !p.rightMatched[right] {
				p.add(p.row, right)
			}
			for next[right] != noRow && p.rightMatched[next[right]] {
				next[right] = next[next[right]]
			}
		}
		p.chains[p.row] = right
		if right == noRow {
			p.row++
		}
	}
}

func (p *probe) add(left int, right int32) {
	p.leftRows, p.rightRows = append(p.leftRows, int32(left)), append(p.rightRows, right)
}

// test drops the listed pairs for which the condition is not true.
func (p *probe) test() error {
	if p.condition == nil || len(p.leftRows) == 0 {
		return nil
	}
	passed, err := p.condition.Filter(p.run.Env, p.tested.build(p.batch, p.leftRows, p.table.rows, p.rightRows))
	for i, pair := range passed {
		p.leftRows[i], p.rightRows[i] = p.leftRows[pair], p.rightRows[pair]
	}
	p.leftRows, p.rightRows = p.leftRows[:len(passed)], p.rightRows[:len(passed)]
	return err
}

// listLoneLeft lists the rows of the left batch that are passed on without a
// right half.
func (p *probe) listLoneLeft() {
	semi := p.op.Kind == Semi
	if !semi && !p.op.Kind.KeepsLeft() {
		return
	}
	for row, matched := range p.leftMatched {
		if matched == semi {
			p.add(row, noRow)
		}
	}
}

// loneRight returns the next right rows that are passed on without a left half.
func (p *probe) loneRight() *types.Batch {
	p.leftRows, p.rightRows = p.leftRows[:0], p.rightRows[:0]
	for ; p.rightServed < len(p.rightMatched) && len(p.rightRows) < types.BatchSize; p.rightServed++ {
		if p.rightMatched[p.rightServed] == (p.op.Kind == RightSemi) {
			p.add(noRow, int32(p.rightServed))
		}
	}
	if len(p.rightRows) == 0 {
		return nil
	}
	return p.result.build(p.noLeft, p.leftRows, p.table.rows, p.rightRows)
}
