// Package condition tests single records against a search condition, with the
// result that a search of their file would give.
package condition

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Truth is whether a record meets a condition. In its order, AND is the least
// of its operands and OR the greatest.
type Truth int

// The truth values.
const (
	False   Truth = iota
	Unknown       // it depends on a field that could not be read
	True
)

func truthOf(b bool) Truth {
	if b {
		return True
	}
	return False
}

// Test is a condition. It is given a record, and which of its elementary fields
// were read. It serves one goroutine at a time.
type Test func(record fdt.Compressed, isRead func(*fdt.Field) bool) Truth

// Parse returns the test for a condition on the fields of a file, which is
// written as for [adabas.Expression].
func Parse(text string, file *nucleus.File) (Test, error) {
	type resolver interface {
		ResolveFor(*nucleus.File) (nucleus.Criteria, error)
	}
	criteria, err := adabas.Expression(text).(resolver).ResolveFor(file)
	if err != nil {
		return nil, err
	}
	return compile(criteria)
}

func compile(criteria nucleus.Criteria) (Test, error) {
	switch c := criteria.(type) {
	case nucleus.And:
		return compileAll(c, True, func(a, b Truth) Truth { return min(a, b) })
	case nucleus.Or:
		return compileAll(c, False, func(a, b Truth) Truth { return max(a, b) })
	case nucleus.Not:
		operand, err := compile(c.Criteria)
		return func(record fdt.Compressed, isRead func(*fdt.Field) bool) Truth {
			return True - operand(record, isRead)
		}, err
	case nucleus.IsNull:
		return compileIsNull(c.Field)
	case nucleus.Match:
		return compileMatch(c)
	}
	return nil, errors.New("the condition needs records that are stored already")
}

func compileAll(members []nucleus.Criteria, neutral Truth, join func(a, b Truth) Truth) (Test, error) {
	tests := make([]Test, len(members))
	for i, member := range members {
		var err error
		if tests[i], err = compile(member); err != nil {
			return nil, err
		}
	}
	return func(record fdt.Compressed, isRead func(*fdt.Field) bool) Truth {
		truth := neutral
		for _, test := range tests {
			truth = join(truth, test(record, isRead))
		}
		return truth
	}, nil
}

func compileIsNull(f *fdt.Field) (Test, error) {
	if !f.Has(fdt.NC) {
		return nil, fmt.Errorf("%s lacks option NC and is never null", f)
	}
	return func(record fdt.Compressed, isRead func(*fdt.Field) bool) Truth {
		if !isRead(f) {
			return Unknown
		}
		_, present := record.Slot(f.Slot())
		return truthOf(!present)
	}, nil
}

func compileMatch(m nucleus.Match) (Test, error) {
	d, err := descriptors.New(m.Field)
	if err != nil {
		return nil, err
	}
	var keys descriptors.Selection
	for _, values := range m.Ranges {
		one, err := d.Between(descriptors.Interval{Low: boundOf(values.Low), High: boundOf(values.High)})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Field, err)
		}
		keys.Ranges = append(keys.Ranges, one.Ranges...)
	}
	keys.Ranges = descriptors.MergeRanges(keys.Ranges)
	matches := func(e descriptors.Entry) bool {
		return (m.Occurrence == 0 || m.Occurrence == e.Occurrence) && keys.Contains(e.Key)
	}
	var scratch descriptors.Entries
	return func(record fdt.Compressed, isRead func(*fdt.Field) bool) Truth {
		entries, err := d.Extract(&scratch, record)
		if err != nil || !hasSources(m.Field, isRead) {
			return Unknown
		}
		return truthOf(slices.ContainsFunc(entries, matches))
	}, nil
}

// hasSources reports whether a field, or each parent of a derived one, was read.
func hasSources(f *fdt.Field, isRead func(*fdt.Field) bool) bool {
	if f.Kind == fdt.Stored {
		return isRead(f)
	}
	return !slices.ContainsFunc(f.Parts, func(p fdt.Part) bool { return !isRead(p.Field()) })
}

func boundOf(b *nucleus.Bound) descriptors.Bound {
	if b == nil {
		return descriptors.Bound{}
	}
	bound := descriptors.Bound{Value: b.Value, Kind: descriptors.Inclusive}
	if b.Exclusive {
		bound.Kind = descriptors.Exclusive
	}
	return bound
}
