package copybook

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Encoding returns the layout by which raw records are written. FILLER is blank.
func (r *Record) Encoding(platform Platform) rawfile.Encoding {
	return func(table *fdt.Table, arch valuecodec.Architecture) (rawfile.RecordEncoder, error) {
		b, err := r.bind(table, arch, platform)
		if err != nil {
			return nil, err
		}
		for _, f := range table.Elementary() {
			if !slices.Contains(b.fields, f) {
				return nil, fmt.Errorf("field %s is not in the file's copybook; use --fields or another format", f)
			}
		}
		w := &writer{binding: b, written: make([]int, len(b.fields))}
		return w.writeRecord, nil
	}
}

type writer struct {
	*binding
	record  *fdt.Record
	data    []byte
	written []int // how many values of each node were not empty
	rounded func(*fdt.Field)
}

func (w *writer) writeRecord(dst []byte, record *fdt.Record, rounded func(*fdt.Field)) ([]byte, error) {
	w.record, w.data, w.rounded = record, dst, rounded
	clear(w.written)
	if err := w.write(w.root, fdt.At{}); err != nil {
		return dst, err
	}
	for i, c := range w.converters {
		if c != nil && w.written[i] < filledValues(record, c.field) {
			return dst, fmt.Errorf("field %s: it has more occurrences than the copybook, or its count in the record, has room for; use another format", c.field)
		}
	}
	return w.data, nil
}

func filledValues(record *fdt.Record, f *fdt.Field) (n int) {
	for at := range stream.Places(record, f) {
		if !record.Value(f, at).IsEmpty() {
			n++
		}
	}
	return n
}

func (w *writer) write(n *node, at fdt.At) error {
	w.data = appendRepeat(w.data, 0, n.slack)
	count, err := w.occurrences(n)
	if err != nil {
		return fmt.Errorf("field %s: %w", w.fields[n.counter.index], err)
	}
	for i := range count {
		if err := w.writeOne(n, n.occurrence(at, i)); err != nil {
			return err
		}
		w.data = appendRepeat(w.data, 0, n.endSlack)
	}
	w.data = appendRepeat(w.data, w.blank, n.unused)
	return nil
}

func (w *writer) writeOne(n *node, at fdt.At) (err error) {
	for _, member := range n.members {
		if err := w.write(member, at); err != nil {
			return err
		}
	}
	c := w.converters[n.index]
	if c == nil {
		w.data = appendRepeat(w.data, w.blank, n.shape.size)
		return nil
	}
	v := w.record.Value(c.field, at)
	if !v.IsEmpty() {
		w.written[n.index]++
	}
	if n.counts {
		w.noteCount(n, v, true)
	}
	switch w.data, err = c.encode(w.data, v); {
	case errors.Is(err, valuecodec.ErrRounded):
		w.rounded(c.field)
	case err != nil:
		return fmt.Errorf("field %s: %w", stream.Describe(c.field, at), err)
	}
	return nil
}
