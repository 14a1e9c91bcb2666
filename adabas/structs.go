package adabas

import (
	"reflect"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Decode fills the struct that dst points to. The struct may have any part of
// the file's fields.
//
// An exported struct field stands for the field that its tag names, as in
// `adabas:"FIRST-NAME"`, or without a tag for the one with its own name, hyphens
// aside. The tag "-" leaves it out, and a field `ISN adabas.ISN` gets the ISN.
//
//	A, W              string, []byte
//	B, F, P, U        any integer or float type, decimal.Decimal, bool; []byte for B
//	G                 float32, float64
//	dates and times   time.Time, or their number
//	option NC         a pointer to one of these, which is nil for null
//	MU field          a slice of one of these
//	PE group          a slice of structs
//	other group       a struct, or its members one by one
//
// Slices are filled in the memory they have, so that decoding into one struct
// again and again allocates little.
func (r *Record) Decode(dst any) (err error) {
	defer nucleus.CatchPanic(&err)
	if err := r.check(); err != nil {
		return err
	}
	x := reflect.ValueOf(dst)
	if x.Kind() != reflect.Pointer || x.Elem().Kind() != reflect.Struct {
		return r.locate(failure(ErrConversion, "Decode needs a pointer to a struct, not %T", dst))
	}
	m, err := r.version.mappingOf(x.Type().Elem())
	if err != nil {
		return err
	}
	if m.isn != nil {
		x.Elem().FieldByIndex(m.isn).SetUint(uint64(r.isn))
	}
	source := *r
	if r.open != nil {
		source.stored, source.open = r.open.Compress(nil), nil
	}
	return r.locate(source.decode(m, source.stored, 0, x.Elem()))
}

// decode fills dst from holder, which is the record or its PE occurrence pe.
func (r *Record) decode(m *mapping, holder fdt.Compressed, pe int, dst reflect.Value) error {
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
			err = r.decode(m.occurrence, list.Next(), i+1, dst.Index(i))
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

func resize(slice reflect.Value, length int) {
	slice.SetLen(0)
	slice.Grow(length)
	slice.SetLen(length)
}

// Encode sets the fields that a struct has, as mapped by [Record.Decode], and
// leaves the others. A slice sets the number of values or occurrences. The ISN
// and derived descriptors are left out. If it fails, the record is as it was.
func (r *Record) Encode(src any) (err error) {
	defer nucleus.CatchPanic(&err)
	if err := r.check(); err != nil {
		return err
	}
	x := reflect.Indirect(reflect.ValueOf(src))
	if x.Kind() != reflect.Struct {
		return r.locate(failure(ErrConversion, "Encode needs a struct or a pointer to one, not %T", src))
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
		x := src.FieldByIndex(member.path)
		switch {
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
		err = r.encode(group.occurrence, i+1, slice.Index(i))
	}
	return err
}

// RecordOf returns a new record with the values of a struct or of [Fields].
func (f *File) RecordOf(values any) (*Record, error) {
	r := f.NewRecord()
	var err error
	if fields, ok := values.(Fields); ok {
		err = r.SetFields(fields)
	} else {
		err = r.Encode(values)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}
