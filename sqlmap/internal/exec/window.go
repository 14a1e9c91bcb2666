package exec

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (o *Window) Output() []*expr.Column {
	return slices.Concat(o.Input.Output(), mapped(o.Calls, func(c WindowColumn) *expr.Column { return c.Column }))
}

func (o *Window) keys() []expr.Expr { return slices.Concat(o.Partition, mapped(o.Order, keyExpr)) }

func (o *Window) Describe() Description {
	d := Description{
		Title:  "Window " + joined(o.Calls, func(c WindowColumn) string { return c.Call.String() }),
		Inputs: []Operator{o.Input}, Exprs: o.keys(),
	}
	if len(o.Partition) > 0 {
		d.Title += " partition by " + expr.Join(o.Partition)
	}
	if len(o.Order) > 0 {
		d.Title += " order by " + expr.JoinKeys(o.Order)
	}
	for _, c := range o.Calls {
		d.Exprs = append(d.Exprs, c.Call.Exprs()...)
	}
	return d
}

func (o *Window) NewStream() Stream {
	input, keys := o.Input.Output(), o.keys()
	columns := append(Types(input), typesOf(keys)...)
	orders := append(make([]types.Order, len(o.Partition)), mapped(o.Order, keyOrder)...)
	return &windowStream{
		op: o, input: gathered(o.Input), width: len(input), keys: compile(keys, input), sorter: newSorter(columns, orders),
		calls: mapped(o.Calls, func(c WindowColumn) *windowCall { return newWindowCall(c.Call, input) }),
		chunk: chunk{rows: types.NewBatch(columns)}, out: types.NewBatch(Types(o.Output())),
	}
}

// windowStream sorts rows of the input's columns and then the keys, and computes
// the calls for a chunk of whole partitions at a time.
type windowStream struct {
	op     *Window
	input  Stream
	width  int // the number of input columns
	keys   evaluators
	sorter *sorter
	calls  []*windowCall
	memory reservation

	sorted *types.Batch // the sorter's last batch; nil at its end
	taken  int          // rows of sorted that have gone into chunks
	chunk  chunk
	served int // rows of chunk that were passed on
	out    *types.Batch
}

// chunk is some partitions, in order. Peers are rows with equal sort keys.
type chunk struct {
	rows *types.Batch
	// partitions and peers hold the first row of each partition and of each group
	// of peers, and then the number of rows.
	partitions, peers []int
	peerGroup         []int // by row, the index in peers
	key               *types.Vector
	order             types.Order // of key, which is the first sort key if there is any
}

func (s *windowStream) Open(run *Run) error {
	s.memory.run, s.served, s.taken = run, 0, 0
	s.sorter.open(run)
	err := Each(run, s.input, func(b *types.Batch) error {
		b, err := s.keys.extend(run, b)
		if err != nil {
			return err
		}
		return s.sorter.add(b, b.Cols[s.width:])
	})
	if err == nil {
		err = s.sorter.finish()
	}
	if err == nil {
		s.sorted, err = s.sorter.Next()
	}
	return err
}

func (s *windowStream) Next() (*types.Batch, error) {
	if s.served == s.chunk.rows.Len {
		if s.sorted == nil {
			return nil, nil
		}
		if err := s.readChunk(); err != nil {
			return nil, err
		}
		for _, call := range s.calls {
			if err := call.compute(s.memory.run, &s.chunk); err != nil {
				return nil, err
			}
		}
	}
	from, to := s.served, min(s.served+types.BatchSize, s.chunk.rows.Len)
	s.out.Reset()
	for i, col := range s.out.Cols {
		if i < s.width {
			col.AppendRange(s.chunk.rows.Cols[i], from, to)
		} else {
			col.AppendRange(s.calls[i-s.width].result, from, to)
		}
	}
	s.out.Len, s.served = to-from, to
	return s.out, nil
}

// readChunk takes rows until it has about a batch and a partition ends.
func (s *windowStream) readChunk() (err error) {
	c := &s.chunk
	c.rows.Reset()
	c.partitions, c.peers, c.peerGroup, s.served = c.partitions[:0], c.peers[:0], c.peerGroup[:0], 0
	s.memory.release()
	orderColumns := s.width + len(s.op.Partition)
	for s.sorted != nil {
		n := c.rows.Len
		if n == 0 || s.differs(s.width, orderColumns) {
			if n >= types.BatchSize {
				break
			}
			c.partitions, c.peers = append(c.partitions, n), append(c.peers, n)
		} else if s.differs(orderColumns, len(c.rows.Cols)) {
			c.peers = append(c.peers, n)
		}
		c.peerGroup = append(c.peerGroup, len(c.peers)-1)
		c.rows.AppendRow(s.sorted, s.taken)
		s.taken++
		if s.taken < s.sorted.Len {
			continue
		}
		if err := s.memory.require(s.sorted.Size(), "a partition of a window"); err != nil {
			return err
		}
		s.taken = 0
		if s.sorted, err = s.sorter.Next(); err != nil {
			return err
		}
	}
	c.partitions, c.peers = append(c.partitions, c.rows.Len), append(c.peers, c.rows.Len)
	if len(s.op.Order) > 0 {
		c.key, c.order = c.rows.Cols[orderColumns], s.op.Order[0].Order
	}
	return nil
}

// differs compares a range of columns in the next sorted row and the chunk's last.
func (s *windowStream) differs(from, to int) bool {
	for i := from; i < to; i++ {
		if !s.sorted.Cols[i].Equal(s.taken, s.chunk.rows.Cols[i], s.chunk.rows.Len-1) {
			return true
		}
	}
	return false
}

func (s *windowStream) Close() {
	s.sorter.close()
	if s.memory.release() {
		s.chunk = chunk{rows: emptied(s.chunk.rows, true)}
		s.calls = mapped(s.calls, func(c *windowCall) *windowCall { return newWindowCall(c.call, s.op.Input.Output()) })
	}
	s.chunk.rows.Reset()
}
