package nucleus

import (
	"context"
	"maps"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// Converter completes a rewritten record; see [Tx.Rewrite].
type Converter func(id isn.ISN, from, to *fdt.Record) error

// Alter gives a file a new definition and keeps its records. It can rename and
// renumber, change attributes, add fields, lengthen or drop them, change their
// options, invert (add DE or a derived descriptor), release, and add or drop
// constraints. Fields are matched by short name and keep format, MU and PE group.
//
// It does the least work that is enough: none for fields added at the end or
// lengthened, one list for a new descriptor, and a [Tx.Rewrite] if records must
// change or be checked. It fails if they do not fit the new definition.
func (tx *Tx) Alter(ctx context.Context, f *File, definition Definition) (*File, error) {
	return tx.replace(ctx, f, definition, func(old *layout, now *File) (*layout, error) {
		for _, field := range now.Table.Elementary() {
			if before := old.Table.Short(field.Name); before != nil && !sameShape(before, field) {
				return nil, badDefinition(now, "%s cannot change its format, option MU or PE group; unload the file and load it anew", field).field(field)
			}
		}
		if !recordsCarryOver(old.File, now) {
			return tx.rewrite(ctx, old, now, nil)
		}
		l, err := tx.newLayout(now, old)
		if err != nil {
			return nil, err
		}
		// New lists are built from stored records, which must thus be the latest.
		if tx.changes.files[old.ID] != nil && slices.ContainsFunc(l.generations(), isNewTo(old)) {
			return tx.rewrite(ctx, old, now, nil)
		}
		return l, tx.rebuild(ctx, old, l, nil)
	})
}

// Rewrite gives a file any new definition by rewriting its records, which keep
// their ISNs. For each, to is first filled with the fields of from that have the
// same short name, format, MU option and PE group; convert, if not nil, does the rest.
func (tx *Tx) Rewrite(ctx context.Context, f *File, definition Definition, convert Converter) (*File, error) {
	return tx.replace(ctx, f, definition, func(old *layout, now *File) (*layout, error) {
		return tx.rewrite(ctx, old, now, convert)
	})
}

// Reorder writes all of a file's records into segments, and rebuilds its lists from the records.
func (tx *Tx) Reorder(ctx context.Context, f *File) error {
	return tx.redefine(ctx, f, func(old *layout) error {
		l, err := tx.newLayout(old.File, nil)
		if err == nil {
			err = tx.rebuild(ctx, old, l, nil)
		}
		if err == nil {
			tx.setLayout(l.ID, l)
		}
		return err
	})
}

// replace puts the layout that build returns in the place of a file's.
func (tx *Tx) replace(ctx context.Context, f *File, definition Definition, build func(old *layout, now *File) (*layout, error)) (*File, error) {
	now := &File{ID: f.ID, Created: f.Created, Definition: definition}
	now.Kept = maps.Clone(now.Kept)
	err := tx.redefine(ctx, f, func(old *layout) error {
		if err := tx.claimIdentity(ctx, now); err != nil {
			return err
		}
		if now.address() != old.address() {
			if err := tx.checkUnreferenced(old); err != nil {
				return err
			}
		}
		l, err := build(old, now)
		if err != nil {
			return err
		}
		tx.setLayout(l.ID, l)
		return tx.checkRedefined(ctx, old, l)
	})
	if err != nil {
		return nil, err
	}
	return now, nil
}

// checkRedefined checks the records against what is new in a layout.
func (tx *Tx) checkRedefined(ctx context.Context, old, l *layout) error {
	r, err := tx.reader(l)
	if err != nil {
		return err
	}
	if r.top() > l.isnLimit() {
		return badDefinition(l.File, "MAXISN %d is below ISN %d, which the file has used", l.MaxISN, r.top())
	}
	if err := tx.checkLinks(ctx, l); err != nil {
		return err
	}
	rewritten := l.Records != old.Records
	for _, constraint := range l.references {
		before := old.Table.Short(constraint.Name)
		known := before != nil && before.Kind == fdt.Reference && *before.Constraint == *constraint.Constraint &&
			old.Lists[foreignKey(before).Name] == l.Lists[foreignKey(constraint).Name]
		if known && old.address() == l.address() {
			continue
		}
		if err := tx.checkConstraint(ctx, reference{l, constraint}, nil, refuse); err != nil {
			return err
		}
	}
	if rewritten || old.address() != l.address() {
		return tx.checkReferrers(ctx, l)
	}
	return nil
}

func (tx *Tx) rewrite(ctx context.Context, old *layout, now *File, convert Converter) (*layout, error) {
	l, err := tx.newLayout(now, nil)
	if err != nil {
		return nil, err
	}
	from, to := old.Table.NewRecord(), now.Table.NewRecord()
	var buffer []byte
	return l, tx.rebuild(ctx, old, l, func(id isn.ISN, record fdt.Compressed) (fdt.Compressed, error) {
		if err := from.Decompress(record); err != nil {
			return nil, fileFailure(old.File, err)
		}
		to.Reset()
		copyFields(from, to, record)
		if convert != nil {
			if err := convert(id, from, to); err != nil {
				return nil, err
			}
		}
		buffer = to.Compress(buffer[:0])
		if err := checkValues(now, buffer); err != nil {
			return nil, err.at(now, id)
		}
		if err := l.check(buffer, &tx.scratch.entries); err != nil {
			return nil, err.at(now, id)
		}
		return buffer, nil
	})
}

// copyFields fills to with what it has in common with from, whose compressed form is record.
func copyFields(from, to *fdt.Record, record fdt.Compressed) {
	for _, f := range to.Table().Fields() {
		source := from.Table().Short(f.Name)
		switch {
		case source == nil:
		case f.Has(fdt.PE) && source.Has(fdt.PE):
			to.SetOccurrences(f, from.Occurrences(source))
		case f.IsElementary() && sameShape(source, f):
			for at, v := range record.Values(source) {
				if v.IsEmpty() && source.Has(fdt.NU) {
					continue // what was suppressed becomes null under NC
				}
				to.Set(f, at, adapt(v, source, f))
			}
		}
	}
}

func adapt(v fdt.Value, from, to *fdt.Field) fdt.Value {
	switch {
	case to.Format == fdt.Float && from.Length != to.Length:
		return fdt.AppendFloat(nil, v.Float64(from.Length), to.Length)
	case to.Format.IsText() && !to.Has(fdt.NB):
		return fdt.TrimBlanks(v)
	}
	return v
}

// rebuild fills the generations of l that old does not have, from old's
// records as convert, if not nil, returns them.
func (tx *Tx) rebuild(ctx context.Context, old, l *layout, convert func(isn.ISN, fdt.Compressed) (fdt.Compressed, error)) error {
	if !slices.ContainsFunc(l.generations(), isNewTo(old)) {
		return nil
	}
	c, err := tx.construct(l, old)
	if err != nil {
		return err
	}
	defer c.close()
	c.onDuplicate = func(e *descriptors.DuplicateError) error {
		return duplicate(l.File, e.Descriptor, e.Entry, recordWith(e.First)).at(l.File, e.Second)
	}
	if err := tx.copyRecords(ctx, old, c, convert); err != nil {
		return err
	}
	return c.finish(ctx)
}

func (tx *Tx) copyRecords(ctx context.Context, old *layout, c *construction, convert func(isn.ISN, fdt.Compressed) (fdt.Compressed, error)) error {
	v := tx.view(false)
	defer v.Close()
	r, err := v.reader(old)
	if err != nil {
		return err
	}
	c.top = r.top()
	return r.each(ctx, Scan{}, func(id isn.ISN, record fdt.Compressed) error {
		if convert != nil {
			if record, err = convert(id, record); err != nil {
				return err
			}
		}
		return c.add(id, record)
	})
}

// sameStoredForm reports whether equal values of two fields have equal bytes.
func sameStoredForm(a, b *fdt.Field) bool {
	if a.Format == fdt.Float {
		return b.Format == fdt.Float && a.Length == b.Length
	}
	return a.Format == b.Format || a.Format.IsText() && b.Format.IsText() || a.Format.IsSigned() && b.Format.IsSigned()
}

// sameShape reports whether the values of a can move into b one for one.
func sameShape(a, b *fdt.Field) bool {
	group := func(f *fdt.Field) string {
		if f.Periodic() == nil {
			return ""
		}
		return f.Periodic().Name
	}
	return a.IsElementary() && (sameStoredForm(a, b) || a.Format == b.Format && a.Length < b.Length) &&
		a.Has(fdt.MU) == b.Has(fdt.MU) && group(a) == group(b)
}

// recordsCarryOver reports whether every record of old is, as it stands, a valid one of now.
func recordsCarryOver(old, now *File) bool {
	const storage = fdt.NU | fdt.NC | fdt.NB
	if now.MaxRecordLength != 0 && (old.MaxRecordLength == 0 || now.MaxRecordLength < old.MaxRecordLength) {
		return false
	}
	for _, a := range old.Table.Elementary() {
		b := now.Table.Short(a.Name)
		if b == nil || !b.IsElementary() || !sameStoredForm(a, b) || a.Slot() != b.Slot() || outerSlot(a) != outerSlot(b) ||
			(a.Options^b.Options)&storage != 0 || a.Mask != b.Mask || !holdsAllOf(b, a) {
			return false
		}
	}
	return !slices.ContainsFunc(now.Table.Elementary(), func(b *fdt.Field) bool {
		a := old.Table.Short(b.Name)
		return b.Has(fdt.NN) && (a == nil || !a.Has(fdt.NN))
	})
}

func holdsAllOf(b, a *fdt.Field) bool {
	switch {
	case a.Format == b.Format || !a.Format.IsSigned():
		return b.Capacity() >= a.Capacity()
	case b.Format == fdt.Fixed:
		return b.Digits() > a.Digits()
	}
	return b.Digits() >= a.Digits()
}

// sameList reports whether the list of a serves b, given that the records carry over.
func sameList(a, b *fdt.Field) bool {
	const entries = fdt.DE | fdt.NU | fdt.NC | fdt.NB | fdt.MU | fdt.PE | fdt.TR | fdt.HE
	samePart := func(p, q fdt.Part) bool {
		return p.Name == q.Name && p.From == q.From && p.To == q.To && p.Field().Format == q.Field().Format
	}
	switch {
	case a == nil || a.Kind != b.Kind || a.Format != b.Format || (a.Options^b.Options)&entries != 0:
		return false
	case b.Options&^a.Options&(fdt.UQ|fdt.XI) != 0:
		return false // building it checks that the values are unique
	}
	return a.Kind == fdt.Stored || a.Length == b.Length && a.Exit == b.Exit && a.Locale == b.Locale &&
		a.Strength == b.Strength && slices.Equal(a.Attributes, b.Attributes) && slices.EqualFunc(a.Parts, b.Parts, samePart)
}
