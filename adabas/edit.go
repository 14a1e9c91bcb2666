package adabas

import (
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Set changes one value of a field, adding empty occurrences up to it. Without
// the last index it takes a slice, and replaces all values of an MU field, or
// those of a PE member in all occurrences.
//
// A value is a string, []byte, bool, any integer or float type, decimal.Decimal,
// time.Time or [Value], or a pointer to one. A number or date field also takes
// its text, as in "12.50" or "1962-12-04". Nil is null under option NC, and else
// the empty value. What does not fit exactly is refused with [ErrConversion].
func (r *Record) Set(name string, value any, index ...int) (err error) {
	defer nucleus.CatchPanic(&err)
	x := reflect.ValueOf(value)
	omitted := 0
	if x.Kind() == reflect.Slice && !isScalar(x.Type()) {
		omitted = 1
	}
	n, at, err := r.writable(name, index, omitted)
	switch {
	case err != nil:
		return err
	case omitted == 0:
		return r.locate(setValue(r.open, n.Field, at, x, r.zone))
	}
	return r.locate(setValues(r.open, n.Field, at.PE, x, r.zone))
}

// Fields gives values to fields by name, for [Record.SetFields].
type Fields map[string]any

// SetFields is [Record.Set] for several fields, with the same indexes. A group
// takes a map of its members, and a PE group a slice of such maps. The key "isn" is
// passed over, unless a field has that name. If it fails, the record is as it was.
func (r *Record) SetFields(fields Fields, index ...int) error {
	if err := r.check(); err != nil {
		return err
	}
	changed := r.Clone()
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if err := changed.setEntry(name, fields[name], index); err != nil {
			return err
		}
	}
	*r = *changed
	return nil
}

// Append adds a value at the end of an MU field, or with [Fields] an occurrence
// at the end of a PE group. An MU field in a PE group takes the occurrence.
func (r *Record) Append(name string, value any, index ...int) error {
	n, at, err := r.address(name, index, 1)
	if err != nil {
		return err
	}
	next := r.count(n, at) + 1
	if !n.IsGroup() {
		return r.Set(name, value, append(slices.Clip(index), next)...)
	}
	members, ok := value.(Fields)
	if !ok || len(members) == 0 {
		return r.misuse(n, "an occurrence is given as adabas.Fields with at least one member")
	}
	for member := range members {
		if m, err := r.version.lookup(member); err == nil && m.Periodic() != n.Field {
			return r.misuse(n, member+" is not one of its members")
		}
	}
	return r.SetFields(members, next)
}

// Remove takes a value out of an MU field, or an occurrence out of a PE group, if
// it exists. Later ones move down. To keep their positions, empty it instead.
func (r *Record) Remove(name string, index ...int) error {
	n, at, err := r.address(name, index, 0)
	if err != nil {
		return err
	}
	open, err := r.expand()
	switch {
	case err != nil:
		return err
	case n.IsGroup() && n.Has(fdt.PE) && n.Periodic() == nil:
		open.RemoveOccurrence(n.Field, at.PE)
	case n.IsElementary() && n.Has(fdt.MU):
		open.RemoveValue(n.Field, at)
	default:
		return r.misuse(n, "it is neither an MU field nor a PE group")
	}
	return nil
}

// writable is address for an elementary field, and expands the record.
func (r *Record) writable(name string, index []int, omitted int) (*named, fdt.At, error) {
	n, at, err := r.address(name, index, omitted)
	if err != nil {
		return nil, at, err
	}
	if !n.IsElementary() {
		return nil, at, r.misuse(n, "only elementary fields can be set")
	}
	_, err = r.expand()
	return n, at, err
}

func setValue(record *fdt.Record, f *fdt.Field, at fdt.At, x reflect.Value, zone *time.Location) error {
	if f.Has(fdt.NC) && isNil(x) {
		record.SetNull(f)
		return nil
	}
	v, err := storedForm(f, x, zone)
	if err == nil {
		record.Set(f, at, v)
	}
	return fieldFailure(ErrConversion, f, err)
}

func setValues(record *fdt.Record, f *fdt.Field, pe int, slice reflect.Value, zone *time.Location) error {
	if err := checkCount(f, slice.Len()); err != nil {
		return err
	}
	values := make([]fdt.Value, slice.Len())
	for i := range values {
		x := slice.Index(i)
		if x.Kind() == reflect.Interface {
			x = x.Elem()
		}
		var err error
		if values[i], err = storedForm(f, x, zone); err != nil {
			return fieldFailure(ErrConversion, f, err)
		}
	}
	if f.Has(fdt.MU) {
		record.SetValues(f, pe, values)
		return nil
	}
	for i := range max(len(values), record.Occurrences(f.Periodic())) {
		var v fdt.Value
		if i < len(values) {
			v = values[i]
		}
		record.Set(f, fdt.At{PE: i + 1}, v)
	}
	return nil
}
