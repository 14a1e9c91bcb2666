package adabas

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
)

// reading is a file as a session sees it at one moment.
type reading struct {
	nucleus.Reader
	version *version
	session *Session
}

// readFile runs work on a file as the session sees it now. It changes nothing,
// so its panic is only an error.
func readFile[T any](ctx context.Context, s *Session, f *File, work func(reading) (T, error)) (result T, err error) {
	defer nucleus.CatchPanic(&err)
	err = s.withReading(ctx, f, func(r reading) error {
		result, err = work(r)
		return err
	})
	return result, err
}

func (s *Session) withReading(ctx context.Context, f *File, work func(reading) error) error {
	if err := s.checkOwn(f); err != nil {
		return err
	}
	view, err := s.view(ctx)
	if err != nil {
		return err
	}
	defer view.Close()
	r := reading{session: s}
	if r.version, err = f.in(view); err != nil {
		return err
	}
	if r.Reader, err = view.Reader(r.version.File); err != nil {
		return err
	}
	return work(r)
}

func (s *Session) record(v *version, id ISN, stored fdt.Compressed) *Record {
	return &Record{version: v, isn: id, zone: s.zone, stored: stored}
}

func (r reading) read(id ISN) (*Record, error) {
	stored, err := r.Read(id)
	if err != nil {
		return nil, err
	}
	return r.session.record(r.version, id, stored), nil
}

// Read returns the record with an ISN, or [ErrNotFound] (L1).
func (s *Session) Read(ctx context.Context, f *File, id ISN) (*Record, error) {
	return readFile(ctx, s, f, func(r reading) (*Record, error) { return r.read(id) })
}

// ReadBy returns the record that has a value of a descriptor, or [ErrNotFound].
// It is the fast way to a record by a unique key; of several records it returns
// the one with the lowest ISN.
func (s *Session) ReadBy(ctx context.Context, f *File, descriptor string, value any) (*Record, error) {
	return readFile(ctx, s, f, func(r reading) (*Record, error) { return r.readBy(ctx, descriptor, value) })
}

func (r reading) readBy(ctx context.Context, descriptor string, value any) (*Record, error) {
	n, err := r.descriptor(descriptor)
	if err != nil {
		return nil, err
	}
	id, err := r.first(ctx, n, value)
	if err == nil && id == 0 {
		err = fieldFailure(ErrNotFound, n.Field, fmt.Errorf("no record has the value %v", value))
	}
	if err != nil {
		return nil, r.version.locate(err, 0)
	}
	return r.read(id)
}

func (r reading) descriptor(name string) (*named, error) {
	n, err := r.version.lookup(name)
	if err == nil && !n.Has(fdt.DE) {
		err = fieldFailure(ErrNotDescriptor, n.Field, errors.New("it is not a descriptor; invert it, or use Find"))
	}
	return n, r.version.locate(err, 0)
}

// first returns the lowest ISN with a value of a descriptor, or 0.
func (r reading) first(ctx context.Context, n *named, value any) (ISN, error) {
	if !n.Has(fdt.UQ) || !n.descriptor.Faithful() {
		list, err := r.find(ctx, Field(n.Label()).Eq(value))
		if err != nil {
			return 0, err
		}
		return list.set.Min(), nil
	}
	p, err := r.point(n, value)
	if err != nil || p.offset != 0 {
		return 0, err
	}
	key, err := n.descriptor.AppendKey(make([]byte, 0, 32), p.value)
	if err != nil {
		return 0, fieldFailure(ErrInvalidSearch, n.Field, err)
	}
	ids, err := r.Lookup(nil, n.Field, key, 0)
	if len(ids) == 0 {
		return 0, err
	}
	return ids[0], err
}

// Count returns the number of records in a file.
func (s *Session) Count(ctx context.Context, f *File) (int, error) {
	return readFile(ctx, s, f, func(r reading) (int, error) { return r.Count(), nil })
}

// sequence makes an iterator of walk, which runs on one snapshot each time the
// iterator is used. An error, also that of the context, is the last thing yielded.
func sequence[T any](ctx context.Context, s *Session, f *File, walk func(reading, func(T) bool) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var ended error
		more, inBody := true, false
		emit := func(item T) bool {
			ended = ctx.Err()
			if ended == nil {
				inBody = true
				more = yield(item, nil)
				inBody = false
			}
			return more && ended == nil
		}
		err := catchUnless(&inBody, func() error {
			return s.withReading(ctx, f, func(r reading) error { return r.version.locate(walk(r, emit), 0) })
		})
		if err = cmp.Or(ended, err); more && err != nil {
			var none T
			yield(none, err)
		}
	}
}

// cursor is what the nucleus's cursors over records have in common.
type cursor interface {
	Next() bool
	ISN() ISN
	Record() fdt.Compressed
	Err() error
}

func (r reading) drain(c cursor, emit func(*Record) bool) error {
	for c.Next() {
		if !emit(r.session.record(r.version, c.ISN(), c.Record())) {
			break
		}
	}
	return c.Err()
}

// ReadPhysical yields all records in the order in which they are stored, which
// is that of their ISNs (L2).
//
// Like all iterators of a session, it shows the file as it was when the loop
// began. The loop may change records and commit, and may keep the Records.
func (s *Session) ReadPhysical(ctx context.Context, f *File) iter.Seq2[*Record, error] {
	return s.ReadISNs(ctx, f, ISNRange{})
}

// ISNRange limits [Session.ReadISNs]. The zero value is all records, ascending.
type ISNRange struct {
	Low, High  ISN // inclusive, in either direction; 0 is no limit
	Descending bool
}

// ReadISNs yields records in the order of their ISNs.
func (s *Session) ReadISNs(ctx context.Context, f *File, within ISNRange) iter.Seq2[*Record, error] {
	return sequence(ctx, s, f, func(r reading, emit func(*Record) bool) error {
		return r.drain(r.Scan(nucleus.Scan{First: within.Low, Last: within.High, Descending: within.Descending}), emit)
	})
}

// Range limits a walk along a descriptor. The zero value is all of it, ascending.
type Range struct {
	Low, High               any // values as for [Term.Eq], in either direction; nil is no limit
	ExcludeLow, ExcludeHigh bool
	Descending              bool
	Occurrence              int // only this PE occurrence; 0 is any
}

func (r reading) order(descriptor string, within Range) (nucleus.Order, error) {
	n, err := r.descriptor(descriptor)
	if err != nil {
		return nucleus.Order{}, err
	}
	values, err := r.span(n, within)
	return nucleus.Order{
		Descriptor: n.Field, Range: values, Occurrence: within.Occurrence, Descending: within.Descending,
	}, err
}

// ReadLogical yields records in the order of a descriptor, and within one value by
// ISN (L3). A record comes once for each distinct value that it has in the list:
// several times with an MU or PE descriptor, and never if its value is suppressed.
func (s *Session) ReadLogical(ctx context.Context, f *File, descriptor string, within Range) iter.Seq2[*Record, error] {
	return sequence(ctx, s, f, func(r reading, emit func(*Record) bool) error {
		order, err := r.order(descriptor, within)
		if err != nil {
			return err
		}
		records, err := r.Logical(order, 0)
		if err != nil {
			return err
		}
		return r.drain(records, emit)
	})
}

// ValueCount is a value of a descriptor, and the number of records that have it.
// The value of a phonetic or collation descriptor is its key.
type ValueCount struct {
	Value Value
	Count int
}

// Histogram yields the values of a descriptor in order, and reads no record (L9).
func (s *Session) Histogram(ctx context.Context, f *File, descriptor string, within Range) iter.Seq2[ValueCount, error] {
	return sequence(ctx, s, f, func(r reading, emit func(ValueCount) bool) error {
		order, err := r.order(descriptor, within)
		if err != nil {
			return err
		}
		values, err := r.Values(order)
		if err != nil {
			return err
		}
		for values.Next() {
			v := Value{field: order.Descriptor, stored: bytes.Clone(values.Value()), zone: s.zone}
			if count := values.Count(); values.Err() != nil || !emit(ValueCount{v, count}) {
				break
			}
		}
		return values.Err()
	})
}

// Structs yields each record of a sequence decoded into a T: see [Record.Decode].
func Structs[T any](records iter.Seq2[*Record, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for record, err := range records {
			var item T
			if err == nil {
				err = record.Decode(&item)
			}
			if !yield(item, err) || err != nil {
				return
			}
		}
	}
}
