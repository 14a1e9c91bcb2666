package adabas

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// List is an ISN list of one file: in ascending order, or as [Session.Sort] made
// it. It never changes, holds nothing, and may be kept across transactions and
// shared between sessions.
//
// A List is [Criteria] for those of its records that still exist, so lists are
// combined with each other and with conditions by [And], [Or] and [Not] (S8).
type List struct {
	file   *File
	set    *isn.Set
	sorted []ISN // nil in ISN order
}

// NewList returns a list of the given ISNs, such as were saved from another.
func (f *File) NewList(isns ...ISN) *List { return &List{file: f, set: isn.NewSet(isns...)} }

// members returns the ISNs, of which a nil or zero List has none.
func (l *List) members() *isn.Set {
	if l == nil || l.set == nil {
		return new(isn.Set)
	}
	return l.set
}

// Len returns the number of ISNs.
func (l *List) Len() int { return l.members().Len() }

// Contains reports whether an ISN is in the list.
func (l *List) Contains(id ISN) bool { return l.members().Contains(id) }

// All yields the ISNs in the list's order.
func (l *List) All() iter.Seq[ISN] {
	if l != nil && l.sorted != nil {
		return slices.Values(l.sorted)
	}
	return l.members().All()
}

// ISNs returns the ISNs in the list's order, in a slice that is the caller's.
func (l *List) ISNs() []ISN { return slices.AppendSeq(make([]ISN, 0, l.Len()), l.All()) }

func (l *List) resolve(r reading) (nucleus.Criteria, error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	if l.file.store != r.session.store || l.file.id != r.version.ID {
		return nil, failure(ErrInvalidSearch, "the ISN list is not one of this file")
	}
	return nucleus.Among{ISNs: l.set}, nil
}

// Find returns the ISNs of the records that the criteria select (S1). If they
// name only descriptors, no record is read.
func (s *Session) Find(ctx context.Context, f *File, criteria Criteria) (*List, error) {
	return readFile(ctx, s, f, func(r reading) (*List, error) { return r.find(ctx, criteria) })
}

func (r reading) find(ctx context.Context, criteria Criteria) (*List, error) {
	resolved, err := r.resolve(criteria)
	if err != nil {
		return nil, r.version.locate(err, 0)
	}
	set, err := r.Find(ctx, resolved[0])
	if err != nil {
		return nil, err
	}
	return &List{file: r.version.handle, set: set}, nil
}

// SortKey is a field to sort by; it need not be a descriptor. Of several values
// the lowest counts, or when descending the highest. A null or suppressed value
// is lower than all others.
type SortKey struct {
	Field      string
	Descending bool
}

// Ascending sorts by a field from its lowest value up.
func Ascending(field string) SortKey { return SortKey{Field: field} }

// Descending sorts by a field from its highest value down.
func Descending(field string) SortKey { return SortKey{Field: field, Descending: true} }

// Sort returns the records of a list that still exist, ordered by the keys and
// then by ISN (S9).
func (s *Session) Sort(ctx context.Context, list *List, keys ...SortKey) (*List, error) {
	if err := list.check(); err != nil {
		return nil, err
	}
	return readFile(ctx, s, list.file, func(r reading) (*List, error) { return r.sort(ctx, list, keys) })
}

func (r reading) sort(ctx context.Context, list *List, keys []SortKey) (*List, error) {
	fields := make([]nucleus.SortKey, len(keys))
	for i, key := range keys {
		n, err := r.version.lookup(key.Field)
		if err != nil {
			return nil, err
		}
		fields[i] = nucleus.SortKey{Field: n.Field, Descending: key.Descending}
	}
	sorted, err := r.Sort(ctx, list.set, fields)
	if err != nil {
		return nil, err
	}
	return &List{file: list.file, set: isn.NewSet(sorted...), sorted: sorted}, nil
}

// ReadList yields the records of a list in its order, and skips those deleted since.
func (s *Session) ReadList(ctx context.Context, list *List) iter.Seq2[*Record, error] {
	if err := list.check(); err != nil {
		return func(yield func(*Record, error) bool) { yield(nil, err) }
	}
	return sequence(ctx, s, list.file, func(r reading, emit func(*Record) bool) error { return r.readList(list, emit) })
}

func (r reading) readList(list *List, emit func(*Record) bool) error {
	if list.sorted == nil {
		return r.drain(r.Scan(nucleus.Scan{Among: list.set}), emit)
	}
	for _, id := range list.sorted {
		record, err := r.read(id)
		if errors.Is(err, ErrNotFound) {
			continue
		}
		if err != nil || !emit(record) {
			return err
		}
	}
	return nil
}

// Select is Find, Sort (if there are keys) and ReadList on one snapshot (S2).
func (s *Session) Select(ctx context.Context, f *File, criteria Criteria, keys ...SortKey) iter.Seq2[*Record, error] {
	return sequence(ctx, s, f, func(r reading, emit func(*Record) bool) error {
		list, err := r.find(ctx, criteria)
		if err == nil && len(keys) > 0 {
			list, err = r.sort(ctx, list, keys)
		}
		if err != nil {
			return err
		}
		return r.readList(list, emit)
	})
}
