package scan

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// RowReader reads single rows of a table out of records that a change has in
// hand. It serves one goroutine.
type RowReader struct {
	table   *catalog.Table
	lists   []*catalog.Column
	columns *columnReader
	rotator rotator
	record  nucleus.Batch
	row     rows
	batch   *types.Batch
}

// NewRowReader returns a reader of the given columns.
func NewRowReader(table *catalog.Table, columns []Column) *RowReader {
	lists := listColumns(table)
	return &RowReader{
		table:   table,
		lists:   lists,
		columns: newColumnReader(table, columns),
		row:     rows{lists: make([][]nucleus.Place, len(lists))},
		batch:   types.NewBatch(exec.Types(outputOf(columns))),
	}
}

// Read returns the row at the given place as a batch, which is valid until the
// next call, or nil if the record has no such row. The text in it shares the
// record's memory, which must therefore never change.
func (r *RowReader) Read(env *expr.Env, id isn.ISN, record fdt.Compressed, at fdt.At) (*types.Batch, error) {
	b, row := &r.record, &r.row
	b.Reset(r.table.File)
	b.Add(id, record)
	row.holders, row.pe, row.mu = b.Records, append(row.pe[:0], int32(at.PE)), append(row.mu[:0], int32(at.MU))
	if group := r.table.Group; group != nil {
		row.occurrences = append(row.occurrences[:0], b.AddOccurrence(group, b.Records[0], at.PE))
		if row.occurrences[0] == nucleus.Nowhere {
			return nil, nil
		}
	}
	exists := len(r.lists) == 0
	for i, c := range r.lists {
		holders, err := r.rotator.holders(b, c, row)
		if err != nil {
			return nil, err
		}
		place := b.AddOccurrence(c.Field, holders[0], at.MU)
		row.lists[i] = append(row.lists[i][:0], place)
		exists = exists || place != nucleus.Nowhere
	}
	if !exists {
		return nil, nil
	}
	r.batch.Len = 1
	return r.batch, r.columns.read(env, r.batch.Cols, b, row)
}
