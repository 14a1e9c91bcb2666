package adabas

import (
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
)

// Record is a copy of one record, for one goroutine at a time. Changes reach the
// file through [Session.Store] and [Session.Update].
//
// Fields go by long or short name. Letter case does not count, and "-" is the
// same as "_". Indexes count from 1, the PE occurrence before the MU position:
//
//	r.Get("NAME")        a plain field
//	r.Get("LANG", 2)     the second value of an MU field
//	r.Get("SALARY", 1)   a member of the first PE occurrence
//	r.Get("BONUS", 1, 2) the second value of an MU field in that occurrence
type Record struct {
	version *version
	isn     ISN
	zone    *time.Location
	stored  fdt.Compressed // as last read or written
	open    *fdt.Record    // the present values; nil while stored serves
}

// Reading an occurrence in place passes over all earlier ones, so a longer record is expanded first.
const inPlaceLimit = 2048

// ISN returns the record's ISN, or 0 if it was never stored.
func (r *Record) ISN() ISN {
	if r == nil {
		return 0
	}
	return r.isn
}

// File returns the record's file.
func (r *Record) File() *File {
	if r.check() != nil {
		return nil
	}
	return r.version.handle
}

// Clone returns a record that can be changed apart from r.
func (r *Record) Clone() *Record {
	if r == nil {
		return nil
	}
	clone := *r
	if r.open != nil {
		clone.open = r.open.Clone()
	}
	return &clone
}

func (r *Record) expand() (*fdt.Record, error) {
	if r.open == nil {
		open := r.version.Table.NewRecord()
		if err := open.Decompress(r.stored); err != nil {
			return nil, r.locate(failure(ErrStorage, "%w", err))
		}
		r.open = open
	}
	return r.open, nil
}

func (r *Record) appendCompressed(dst []byte) fdt.Compressed {
	if r.open == nil {
		return append(dst, r.stored...)
	}
	return r.open.Compress(dst)
}

func (r *Record) locate(err error) error { return r.version.locate(err, r.isn) }

// dimensions returns the number of indexes that address one value or PE occurrence.
func (n *named) dimensions() (count int) {
	if n.Periodic() != nil || n.IsGroup() && n.Has(fdt.PE) {
		count++
	}
	if n.multiple() != nil {
		count++
	}
	return count
}

// address resolves a name with all of its indexes but the last few.
func (r *Record) address(name string, index []int, omitted int) (*named, fdt.At, error) {
	if err := r.check(); err != nil {
		return nil, fdt.At{}, err
	}
	n, err := r.version.lookup(name)
	if err != nil {
		return nil, fdt.At{}, err
	}
	switch want := n.dimensions() - omitted; {
	case want < 0:
		return nil, fdt.At{}, r.misuse(n, "it is neither an MU field nor periodic")
	case len(index) != want:
		return nil, fdt.At{}, r.misuse(n, fmt.Sprintf("it takes %d indexes here, not %d", want, len(index)))
	}
	var at fdt.At
	for _, i := range index {
		if i < 1 {
			return nil, at, r.misuse(n, fmt.Sprintf("indexes count from 1, and %d is below that", i))
		}
		if err := checkCount(n.Field, i); err != nil {
			return nil, at, r.locate(err)
		}
		at = n.step(at, i)
	}
	return n, at, nil
}

// step fills in the first index that at lacks.
func (n *named) step(at fdt.At, i int) fdt.At {
	if at.PE == 0 && (n.Periodic() != nil || n.IsGroup()) {
		at.PE = i
	} else {
		at.MU = i
	}
	return at
}

func checkCount(f *fdt.Field, count int) error {
	if count <= fdt.MaxOccurrences {
		return nil
	}
	cause := fmt.Errorf("%d occurrences are more than the %d possible", count, fdt.MaxOccurrences)
	return fieldFailure(ErrTooManyOccurrences, f, cause)
}

func (r *Record) misuse(n *named, cause string) error {
	return r.locate(fieldFailure(ErrInvalidField, n.Field, errors.New(cause)))
}

// Get returns one value of a field, or of a sub- or superdescriptor. Past the
// last occurrence it is the empty value.
func (r *Record) Get(name string, index ...int) Value {
	n, at, err := r.address(name, index, 0)
	if err != nil {
		return Value{err: err}
	}
	return r.value(n, at)
}

func (r *Record) value(n *named, at fdt.At) Value {
	if !n.readable() {
		return Value{err: r.misuse(n, "only elementary fields, sub- and superdescriptors have values to read")}
	}
	if len(r.stored) > inPlaceLimit {
		if _, err := r.expand(); err != nil {
			return Value{err: err}
		}
	}
	v := Value{field: n.Field, at: at, zone: r.zone}
	switch {
	case n.Kind != fdt.Stored:
		var source descriptors.Source = descriptors.Stored(r.stored)
		if r.open != nil {
			source = r.open
		}
		var err error
		if v.stored, err = n.descriptor.Read(nil, source, at); err != nil {
			return Value{err: r.locate(v.fail(err))}
		}
	case r.open != nil:
		v.stored, v.null = r.open.Value(n.Field, at), r.open.IsNull(n.Field)
	default:
		var present bool
		v.stored, present = r.stored.Value(n.Field, at)
		v.null = !present && n.Has(fdt.NC)
	}
	return v
}

// Count returns the number of values of an MU field, or of occurrences of a PE
// group or of one of its members. An MU field in a PE group takes the occurrence.
func (r *Record) Count(name string, index ...int) (int, error) {
	n, at, err := r.address(name, index, 1)
	if err != nil {
		return 0, err
	}
	return r.count(n, at), nil
}

func (r *Record) count(n *named, at fdt.At) int {
	list := n.multiple()
	switch {
	case list == nil && n.Periodic() != nil:
		list = n.Periodic()
	case list == nil:
		list = n.Field
	}
	switch {
	case r.open == nil:
		stored := r.stored.List(list, at.PE)
		return stored.Len()
	case list.IsGroup():
		return r.open.Occurrences(list)
	}
	return len(r.open.Values(list, at.PE))
}

// Values returns the values that [Record.Count] counts, each converted to T: any
// type that a struct may have for the field (see [Record.Decode]), or [Value].
func Values[T any](r *Record, name string, index ...int) ([]T, error) {
	n, at, err := r.address(name, index, 1)
	if err != nil {
		return nil, err
	}
	if t := reflect.TypeFor[T](); !isScalar(t) {
		return nil, r.misuse(n, fmt.Sprintf("a %s cannot hold one of its values", t))
	}
	values := make([]T, r.count(n, at))
	for i := range values {
		v := r.value(n, n.step(at, i+1))
		if v.err != nil {
			return nil, v.err
		}
		if err := v.assign(reflect.ValueOf(&values[i]).Elem()); err != nil {
			return nil, r.locate(err)
		}
	}
	return values, nil
}
