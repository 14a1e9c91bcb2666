package export

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// The sizes of a row group, which is held in memory, and of a dictionary in it.
const (
	rowGroupBytes   = 32 << 20
	dictionaryBytes = 1 << 20
	bytesPerValue   = 8
)

// runBytes is about how much of the rows is taken apart before it goes to the writer.
const runBytes = 64 << 10

// Parquet writes each table as a directory of parts with at most partRows rows.
// If nested, subtables become lists in the rows of their parents.
func Parquet(d *Directory, tables []*Table, nested bool, partRows int64) error {
	var inner []*Table
	for _, t := range tables {
		if err := d.fixDecimals(t); err != nil {
			return err
		}
		if nested && t.Parent != nil {
			inner = append(inner, t)
		}
	}
	var jobs []*job
	for _, t := range tables {
		if slices.Contains(inner, t) {
			continue
		}
		root, stem := newNest(t, inner, 0, 0), d.stem(t)
		j := &job{write: func(rows []Rows) ([]*TableSummary, error) { return d.writeParts(root, rows, stem, partRows) }}
		for _, n := range root.all() {
			j.tables = append(j.tables, n.table)
		}
		jobs = append(jobs, j)
	}
	return d.run(jobs)
}

// ParquetFile writes a table as one file, outside any directory.
func ParquetFile(out io.Writer, t *Table) (err error) {
	if err := new(Directory).fixDecimals(t); err != nil {
		return err
	}
	root := newNest(t, nil, 0, 0)
	if root.rows, err = t.Open(false); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, root.rows.Close()) }()
	if err := root.nextBatch(); err != nil {
		return err
	}
	return writePart(out, parquet.NewSchema(t.Name, root.node(t.Name)), root, math.MaxInt64)
}

// writeParts takes the rows of each nest in the root.
func (d *Directory) writeParts(root *nest, rows []Rows, stem string, partRows int64) (summaries []*TableSummary, _ error) {
	nests := root.all()
	for i, n := range nests {
		n.rows = rows[i]
		if err := n.nextBatch(); err != nil {
			return nil, err
		}
	}
	schema := parquet.NewSchema(stem, root.node(root.table.Name))
	var files []string
	for files == nil || !root.ended() {
		name := fmt.Sprintf("%s/part-%05d.parquet", stem, len(files))
		if err := d.write(name, func(out *bufio.Writer) error { return writePart(out, schema, root, partRows) }); err != nil {
			return nil, err
		}
		files = append(files, name)
	}
	for _, n := range nests {
		if !n.ended() {
			return nil, fmt.Errorf("table %s has a row at %v that stands in no row of its parent", n.table.Name, n.address())
		}
		n.summary.Files = files
		summaries = append(summaries, n.finish())
	}
	return summaries, nil
}

func writePart(out io.Writer, schema *parquet.Schema, root *nest, partRows int64) error {
	writer := parquet.NewWriter(out, schema, parquet.Compression(&parquet.Snappy), parquet.DictionaryMaxBytes(dictionaryBytes))
	var written int64
	for held := 0; written < partRows && !root.ended(); {
		size := 0
		for ; size < runBytes && written < partRows && !root.ended(); written++ {
			if err := root.shred(&size, 0); err != nil {
				return err
			}
		}
		if err := root.writeLeaves(writer.ColumnWriters()); err != nil {
			return err
		}
		held += size
		if held >= rowGroupBytes {
			if err := writer.Flush(); err != nil {
				return err
			}
			held = 0
		}
	}
	return writer.Close()
}
