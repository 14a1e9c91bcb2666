package utilities

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/internal/document"
)

// selection is some records of a file, in an order.
type selection struct {
	file        nucleus.Reader
	among       *isn.Set   // nil is all
	descriptor  *fdt.Field // nil is ISN order
	descending  bool
	asListed    bool
	values      nucleus.Range // of the descriptor
	first, last isn.ISN       // of the ISN order; 0 is no limit
}

type recordVisitor func(isn.ISN, fdt.Compressed) error

func selectRecords(ctx context.Context, file nucleus.Reader, options UnloadOptions) (s *selection, err error) {
	s = &selection{file: file, descending: options.Descending, asListed: options.AsListed}
	table := file.File().Table
	if order := strings.ToLower(options.Order); order != "" && order != "isn" && order != "physical" {
		s.descriptor = table.Lookup(options.Order)
		if s.descriptor == nil {
			return nil, fmt.Errorf("%s has no field %q; the order is isn, physical or a descriptor", file.File(), options.Order)
		}
	}
	if err := s.limitTo(options.From, options.To); err != nil || options.Where == "" {
		return s, err
	}
	s.among, err = search(ctx, file, options.Where)
	return s, err
}

func search(ctx context.Context, file nucleus.Reader, condition string) (*isn.Set, error) {
	type finder interface {
		FindIn(context.Context, nucleus.Reader) (*isn.Set, error)
	}
	return adabas.Expression(condition).(finder).FindIn(ctx, file)
}

// limitTo applies the bounds of an order, which may be empty.
func (s *selection) limitTo(from, to string) (err error) {
	if s.descriptor != nil {
		s.values, err = valueRange(s.descriptor, from, to)
		return err
	}
	ends := [2]*isn.ISN{&s.first, &s.last}
	for i, text := range []string{from, to} {
		n, err := strconv.ParseUint(cmp.Or(text, "0"), 10, 32)
		if err != nil || n == 0 && text != "" {
			return fmt.Errorf("%q is not an ISN from 1 to %d", text, isn.Max)
		}
		*ends[i] = isn.ISN(n)
	}
	return nil
}

// valueRange reads the lowest and highest value of a descriptor, which may be empty.
func valueRange(f *fdt.Field, from, to string) (values nucleus.Range, err error) {
	ends := [2]**nucleus.Bound{&values.Low, &values.High}
	for i, text := range []string{from, to} {
		if text == "" {
			continue
		}
		v, err := document.ParseValue(f, text)
		if err != nil {
			return values, fmt.Errorf("%q as a value of %s: %w", text, f, err)
		}
		*ends[i] = &nucleus.Bound{Value: v}
	}
	return values, nil
}

func (s *selection) count() int64 {
	if s.among == nil {
		return int64(s.file.Count())
	}
	return int64(s.among.Len())
}

// each visits every selected record once, in order.
func (s *selection) each(ctx context.Context, visit recordVisitor) error {
	if s.descriptor == nil {
		return s.scan(ctx, s.among, visit)
	}
	left, err := s.file.ISNs()
	if err != nil {
		return err
	}
	if s.among != nil {
		left = s.among.Clone()
	}
	cursor, err := s.file.Logical(nucleus.Order{Descriptor: s.descriptor, Range: s.values, Descending: s.descending}, 0)
	if err != nil {
		return err
	}
	for ctx.Err() == nil && cursor.Next() {
		if id := cursor.ISN(); left.Contains(id) {
			if !s.asListed {
				left.Remove(id)
			}
			if err := visit(id, cursor.Record()); err != nil {
				return err
			}
		}
	}
	if err := cursor.Err(); err != nil || s.asListed || s.values != (nucleus.Range{}) {
		return cmp.Or(err, ctx.Err())
	}
	return s.scan(ctx, left, visit)
}

// scan visits some records in ISN order.
func (s *selection) scan(ctx context.Context, among *isn.Set, visit recordVisitor) error {
	cursor := s.file.Scan(nucleus.Scan{First: s.first, Last: s.last, Among: among, Descending: s.descending})
	for ctx.Err() == nil && cursor.Next() {
		if err := visit(cursor.ISN(), cursor.Record()); err != nil {
			return err
		}
	}
	if err := cursor.Err(); err != nil {
		return err
	}
	return ctx.Err()
}
