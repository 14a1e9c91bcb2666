package adabas

import (
	"reflect"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Decode fills the struct or the map that dst points to. The struct may have any
// part of the file's fields.
//
// An exported struct field stands for the field that its tag names, as in
// `adabas:"FIRST-NAME"`, or without a tag for the one with its own name, hyphens
// aside. The tag "-" leaves it out, and a field `ISN adabas.ISN` gets the ISN.
//
//	A, W              string, []byte
//	B, F, P, U        any integer or float type, decimal.Decimal, bool; []byte for B
//	G                 float32, float64
//	dates and times   time.Time, or their number
//	option NC         a pointer to one of these, which is nil for null; sql.NullString
//	                  or any other struct that is a sql.Scanner and a driver.Valuer
//	MU field          a slice of one of these
//	PE group          a slice of structs
//	other group       a struct, or its members one by one
//
// A struct within, embedded or not, may be a pointer. Slices and pointers get new
// memory, so an earlier copy of the struct keeps its values.
//
// A map[string]any or [Fields] gets each elementary field outside a PE group by its
// long name, or else its short one, and "isn". A value is nil for null, or by its
// field a string, []byte, bool, int64, decimal.Decimal, float64 or time.Time. An MU
// field is a []any, and a PE group a []map[string]any.
func (r *Record) Decode(dst any) (err error) {
	defer nucleus.CatchPanic(&err)
	if err := r.check(); err != nil {
		return err
	}
	x := reflect.ValueOf(dst)
	switch {
	case x.Kind() == reflect.Pointer && !x.IsNil() && isMap(x.Elem().Type()):
		return r.decodeMap(x.Elem())
	case x.Kind() != reflect.Pointer || x.Elem().Kind() != reflect.Struct:
		return r.locate(failure(ErrConversion, "Decode needs a pointer to a struct or to a map[string]any, not %T", dst))
	}
	m, err := r.version.mappingOf(x.Type().Elem())
	if err != nil {
		return err
	}
	source := *r
	if r.open != nil {
		source.stored, source.open = r.open.Compress(nil), nil
	}
	return r.locate(source.decode(m, source.stored, 0, x.Elem()))
}

// decode fills dst from holder, which is the record or its PE occurrence pe.
func (r *Record) decode(m *mapping, holder fdt.Compressed, pe int, dst reflect.Value) error {
	for _, path := range m.pointers {
		renew(dst.FieldByIndex(path))
	}
	if m.isn != nil {
		target := dst.FieldByIndex(m.isn)
		target.Set(reflect.ValueOf(r.isn).Convert(target.Type()))
	}
	slots := holder.Slots()
	for i := range m.stored {
		member := &m.stored[i]
		body, present := slots.Seek(member.Slot())
		target := dst.FieldByIndex(member.path)
		var err error
		if member.Has(fdt.MU) || member.occurrence != nil {
			err = r.decodeList(member, fdt.ListOf(body), pe, target)
		} else {
			null := !present && member.Has(fdt.NC)
			err = Value{field: member.Field, stored: body, at: fdt.At{PE: pe}, null: null, zone: r.zone}.assign(target)
		}
		if err != nil {
			return err
		}
	}
	for _, member := range m.derived {
		if err := r.decodeDerived(member.named, fdt.At{PE: pe}, dst.FieldByIndex(member.path)); err != nil {
			return err
		}
	}
	return nil
}

func (r *Record) decodeList(m *member, list fdt.List, pe int, dst reflect.Value) (err error) {
	resize(dst, list.Len())
	for i := 0; i < dst.Len() && err == nil; i++ {
		if m.occurrence != nil {
			if dst.Index(i).Kind() == reflect.Pointer {
				renew(dst.Index(i))
			}
			err = r.decode(m.occurrence, list.Next(), i+1, reflect.Indirect(dst.Index(i)))
		} else {
			v := Value{field: m.Field, stored: list.Next(), at: fdt.At{PE: pe, MU: i + 1}, zone: r.zone}
			err = v.assign(dst.Index(i))
		}
	}
	return err
}

func (r *Record) decodeDerived(n *named, at fdt.At, dst reflect.Value) (err error) {
	if n.multiple() != nil && at.MU == 0 {
		resize(dst, r.count(n, at))
		for i := 0; i < dst.Len() && err == nil; i++ {
			err = r.decodeDerived(n, n.step(at, i+1), dst.Index(i))
		}
		return err
	}
	v := r.value(n, at)
	if v.err != nil {
		return v.err
	}
	return v.assign(dst)
}

// resize gives a slice new memory. One that is nil stays so if there are no values.
func resize(slice reflect.Value, length int) {
	if length > 0 || !slice.IsNil() {
		slice.Set(reflect.MakeSlice(slice.Type(), length, length))
	}
}

// renew makes a pointer point to a copy of its struct, or to a new one.
func renew(pointer reflect.Value) {
	// Only in this way can an embedded pointer of an unexported type be set.
	pointer = reflect.NewAt(pointer.Type(), pointer.Addr().UnsafePointer()).Elem()
	fresh := reflect.New(pointer.Type().Elem())
	if !pointer.IsNil() {
		fresh.Elem().Set(pointer.Elem())
	}
	pointer.Set(fresh)
}

// Encode sets the fields that a struct or map has, as mapped by [Record.Decode], and
// leaves the others, as it does those behind a nil pointer to a struct. A slice sets
// the number of values or occurrences. The ISN and a struct's derived descriptors are
// left out. If it fails, the record is as it was.
func (r *Record) Encode(src any) (err error) {
	defer nucleus.CatchPanic(&err)
	if err := r.check(); err != nil {
		return err
	}
	x := reflect.Indirect(reflect.ValueOf(src))
	switch {
	case x.IsValid() && isMap(x.Type()):
		return r.SetFields(fieldsOf(x))
	case x.Kind() != reflect.Struct:
		return r.locate(failure(ErrConversion, "Encode needs a struct, a map[string]any or a pointer to one, not %T", src))
	}
	m, err := r.version.mappingOf(x.Type())
	if err != nil {
		return err
	}
	changed := r.Clone()
	if _, err = changed.expand(); err != nil {
		return err
	}
	if err = changed.encode(m, 0, x); err == nil {
		r.open = changed.open
	}
	return r.locate(err)
}

func (r *Record) encode(m *mapping, pe int, src reflect.Value) (err error) {
	for _, member := range m.stored {
		x, behindNil := src.FieldByIndexErr(member.path)
		switch {
		case behindNil != nil:
		case member.occurrence != nil:
			err = r.encodeGroup(member, x)
		case member.Has(fdt.MU):
			err = setValues(r.open, member.Field, pe, x, r.zone)
		default:
			err = setValue(r.open, member.Field, fdt.At{PE: pe}, x, r.zone)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *Record) encodeGroup(group member, slice reflect.Value) error {
	err := checkCount(group.Field, slice.Len())
	if err == nil {
		r.open.SetOccurrences(group.Field, slice.Len())
	}
	for i := 0; i < slice.Len() && err == nil; i++ {
		if occurrence := reflect.Indirect(slice.Index(i)); occurrence.IsValid() {
			err = r.encode(group.occurrence, i+1, occurrence)
		}
	}
	return err
}

// RecordOf returns a new record with the values of a struct or a map, such as [Fields].
func (f *File) RecordOf(values any) (*Record, error) {
	r := f.NewRecord()
	if err := r.Encode(values); err != nil {
		return nil, err
	}
	return r, nil
}
