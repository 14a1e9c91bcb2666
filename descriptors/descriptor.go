// Package descriptors derives descriptor values from records, orders them, and
// keeps them in inverted lists.
//
// A descriptor is an indexed field. Its inverted list has, for each value, the
// internal sequence numbers (ISNs) of the records with that value.
//
// A [Descriptor] turns a record into [Entries], each a key and an occurrence of
// a periodic (PE) group, and a condition into a [Selection] of keys. Keys compare
// bytewise as their values do, and no key is a prefix of another. A [List] holds
// the entries of a whole file in the store; a [Builder] makes one in bulk.
//
// Programs need only the exits, which package adabas also offers. The rest serves
// the engine, and is marked as deprecated.
package descriptors

import (
	"errors"
	"fmt"

	"github.com/invertadb/inverta/fdt"
)

// MaxValueLength is the most bytes of a value that a list holds.
const MaxValueLength = 1144

// ErrValueTooLong is wrapped by the error for a value above [MaxValueLength]
// in a descriptor without option TR.
var ErrValueTooLong = errors.New("descriptor value too long")

// Descriptor makes and reads the keys of one field or derived definition. It
// never changes, and is safe for concurrent use.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Descriptor struct {
	field    *fdt.Field
	parts    []part     // one for each parent; a stored field is its own
	multiple *fdt.Field // the MU parent, if any
	collator *collator  // of a collation descriptor
}

// New returns the descriptor of an elementary field, or of any derived
// definition but a constraint. The field need not have option DE, so that
// subfields can be read and non-descriptors searched in the same way.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func New(f *fdt.Field) (*Descriptor, error) {
	d := &Descriptor{field: f}
	switch {
	case f.IsGroup() || f.Kind == fdt.Reference:
		return nil, fmt.Errorf("%s has no values of its own", f)
	case f.Kind == fdt.Stored:
		d.parts = []part{{parent: f}}
	}
	for _, p := range f.Parts {
		made, err := newPart(f, p)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f, err)
		}
		d.parts = append(d.parts, made)
	}
	for _, p := range d.parts {
		if p.parent.Has(fdt.MU) {
			d.multiple = p.parent
		}
	}
	if f.Kind == fdt.Collation {
		var err error
		if d.collator, err = newCollator(f); err != nil {
			return nil, fmt.Errorf("%s: %w", f, err)
		}
	}
	return d, nil
}

// Field returns the definition that the descriptor was made of.
func (d *Descriptor) Field() *fdt.Field { return d.field }

// Parents returns the fields that the values come from, in order. A stored
// field is its own parent.
func (d *Descriptor) Parents() []*fdt.Field {
	parents := make([]*fdt.Field, len(d.parts))
	for i, p := range d.parts {
		parents[i] = p.parent
	}
	return parents
}

// Unique reports whether no two records may share an entry. Unless
// [Descriptor.UniquePerOccurrence], the key alone counts.
func (d *Descriptor) Unique() bool { return d.field.Has(fdt.UQ) }

// UniquePerOccurrence reports whether two records may share the key of a
// unique descriptor in different PE occurrences: it is periodic and lacks XI.
func (d *Descriptor) UniquePerOccurrence() bool {
	return d.Unique() && d.Periodic() && !d.field.Has(fdt.XI)
}

// Periodic reports whether entries carry a PE occurrence.
func (d *Descriptor) Periodic() bool {
	if d.field.Kind == fdt.Hyper {
		return d.field.Has(fdt.PE)
	}
	return d.field.Periodic() != nil
}

// Repeats reports whether a record can have more than one entry.
func (d *Descriptor) Repeats() bool {
	return d.multiple != nil || d.Periodic() || d.field.Kind == fdt.Hyper
}

// Faithful reports whether [Descriptor.AppendValue] gives back the value that
// a key was made of. It does not for phonetic and collation descriptors, under
// NB, nor where TR can cut. A negative zero and a NaN's payload are never kept.
func (d *Descriptor) Faithful() bool {
	f := d.field
	cuts := f.Has(fdt.TR) && f.Has(fdt.LA|fdt.LB)
	return f.Kind != fdt.Phonetic && f.Kind != fdt.Collation && !f.Has(fdt.NB) && !cuts
}

// AppendKey appends the key under which a value of the descriptor is found.
// A phonetic or collation descriptor takes text, or with option HE a sort key;
// a superdescriptor takes its parts joined, and fails if they do not fit it.
func (d *Descriptor) AppendKey(dst []byte, v fdt.Value) ([]byte, error) {
	switch d.field.Kind {
	case fdt.Super:
		return d.appendJoinedKey(dst, v)
	case fdt.Phonetic:
		return appendPhoneticKey(dst, v), nil
	case fdt.Collation:
		if d.field.Has(fdt.HE) {
			return d.collator.appendSortKey(dst, v), nil
		}
		return d.collator.appendKey(dst, v)
	}
	return appendKey(dst, d.field, v), nil
}

// AppendValue appends the value of a key that the descriptor made: for a
// phonetic descriptor the code, and for a collation descriptor the sort key.
func (d *Descriptor) AppendValue(dst, key []byte) fdt.Value {
	switch d.field.Kind {
	case fdt.Super:
		return d.appendJoinedValue(dst, key)
	case fdt.Collation:
		return appendUnescaped(dst, key)
	}
	return appendValue(dst, d.field, key)
}

// Omission is one reason for which a record, or one of its occurrences, has
// no entry in a list.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Omission struct {
	Parent *fdt.Field // nil for [OmitsAtWill]
	Reason Reason
}

// Reason is the kind of an [Omission].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Reason uint8

// The reasons for an omission.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
const (
	OmitsNull       Reason = iota // the parent has option NC and is null
	OmitsEmpty                    // the parent has option NU and is empty
	OmitsEmptySlice               // the parent has option NU, and the subdescriptor's slice of it is empty
	OmitsAbsent                   // the parent, an MU field or PE group, has no occurrence
	OmitsAtWill                   // a hyperdescriptor's function gives no value
)

// Omissions returns every reason for which the list can lack a record. With
// none, each record has an entry.
func (d *Descriptor) Omissions() []Omission {
	if d.field.Kind == fdt.Hyper {
		return []Omission{{Reason: OmitsAtWill}}
	}
	var all []Omission
	if group := d.field.Periodic(); group != nil {
		all = append(all, Omission{group, OmitsAbsent})
	}
	if d.multiple != nil {
		all = append(all, Omission{d.multiple, OmitsAbsent})
	}
	for _, p := range d.parts {
		switch {
		case p.parent.Has(fdt.NC) && !p.parent.Has(fdt.NN):
			all = append(all, Omission{p.parent, OmitsNull})
		case p.parent.Has(fdt.NU) && d.field.Kind == fdt.Sub && !p.whole():
			all = append(all, Omission{p.parent, OmitsEmptySlice})
		case p.parent.Has(fdt.NU):
			all = append(all, Omission{p.parent, OmitsEmpty})
		}
	}
	return all
}
