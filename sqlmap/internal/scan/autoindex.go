package scan

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// AutoIndex is an equality among the sieves of [Records] whose value changes from
// one Open to the next, as in a correlated subquery. Once a run has read the file
// several times over, it indexes the column in memory.
type AutoIndex struct {
	Column Column
	Value  expr.Expr // types.KeyCompatible with the column
}

const (
	// scansPerIndex is about how many scans take as long as making an index.
	scansPerIndex = 16
	// fewestIndexed is the number of different values below which a scan is quicker.
	fewestIndexed = 32
)

// autoIndex is what a stream keeps from one Open to the next of the same run.
type autoIndex struct {
	begun   bool
	visited int  // records
	tried   bool // to make the index
	values  *exec.ValueIndex
	isns    []isn.ISN // of each value
}

func (x *autoIndex) drop() {
	if x.values != nil {
		x.values.Release()
	}
	x.values, x.isns = nil, nil
}

// listIndexed lists the records to read from the automatic index, and reports
// whether there is one.
func (s *recordStream) listIndexed() (bool, error) {
	x := &s.indexed
	if s.AutoIndex == nil || s.Order != nil || s.deferred != nil {
		return false, nil
	}
	if !x.begun {
		x.begun = true
		s.run.AtEnd(func() {
			x.drop()
			*x = autoIndex{}
		})
	}
	if !x.tried && x.visited > scansPerIndex*s.reader.EstimateCount() {
		x.tried = true
		if !s.makeIndex() {
			x.drop()
		}
	}
	if x.values == nil {
		return false, nil
	}
	value, err := expr.Evaluate(s.run.Env, s.AutoIndex.Value)
	if err != nil {
		return false, err
	}
	s.buffer = s.buffer[:0]
	for place := range x.values.Places(value) {
		if id := x.isns[place]; s.among == nil || s.among.Contains(id) {
			s.buffer = append(s.buffer, id)
		}
	}
	s.setListed(s.buffer)
	return true, nil
}

// makeIndex reports whether it has made a useful index. After an error the scans
// go on, and meet it again if it concerns them.
func (s *recordStream) makeIndex() bool {
	x, b, column := &s.indexed, &s.batch, s.AutoIndex.Column
	x.values = exec.NewValueIndex(s.run, column.Column.Type(), s.AutoIndex.Value.Type())
	reader, values := newColumnReader(s.Table, []Column{column}), []*types.Vector{types.NewVector(column.Column.Type())}
	cursor := s.reader.Scan(nucleus.Scan{Fields: []*fdt.Field{column.Source.Field}})
	for s.run.Err() == nil && cursor.NextBatch(b, types.BatchSize) == nil {
		if len(b.Records) == 0 {
			return x.values.Finish() >= fewestIndexed
		}
		s.rows.holders = b.Records
		if reader.read(s.run.Env, values, b, &s.rows) != nil || !x.values.Add(values[0]) {
			return false
		}
		for _, place := range b.Records {
			x.isns = append(x.isns, b.ISN(place))
		}
	}
	return false
}
