package nucleus

import (
	"bytes"
	"context"
	"errors"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// A record that comes to refer to a primary key holds that value shared, and a
// record that gives one up holds it exclusively. Each then looks at the latest
// state, so of two such transactions the later sees what the earlier did.

func foreignKey(constraint *fdt.Field) *fdt.Field { return constraint.Parts[0].Field() }

// link is a constraint with both its sides.
type link struct {
	reference
	foreignKey *descriptors.Descriptor
	primary    *layout // nil while that file is not defined
	primaryKey *descriptors.Descriptor
}

// link resolves a constraint, or says why its two sides do not fit.
func (c *catalog) link(ref reference) (link, error) {
	k := link{reference: ref, primary: c.byNumber[ref.foreign.primaryOf(ref.constraint)]}
	list, err := ref.foreign.list(foreignKey(ref.constraint))
	k.foreignKey = list.Descriptor
	if err != nil || k.primary == nil {
		return k, err
	}
	name := ref.constraint.Constraint.Key
	from, to := foreignKey(ref.constraint), k.primary.Table.Short(name)
	if to == nil || !to.Has(fdt.UQ) || to.Kind != fdt.Stored && to.Kind != fdt.Sub && to.Kind != fdt.Super {
		return k, k.badDefinition("%s must be a unique descriptor of %v", name, k.primary.File)
	}
	k.primaryKey = k.primary.lists[k.primary.listIndex[to]].Descriptor
	actions := ref.constraint.Constraint
	switch {
	case k.primaryKey.Repeats():
		return k, k.badDefinition("the primary key %s must not be MU or in a PE group", to)
	case !sameStoredForm(from, to) || from.Scale != to.Scale:
		return k, k.badDefinition("the foreign key %s and the primary key %s differ in format or scale", from, to)
	case from.Kind != fdt.Stored && (actions.OnUpdate != fdt.NoAction || actions.OnDelete == fdt.SetNull):
		return k, k.badDefinition("the foreign key %s is derived, so no action can change it", from)
	}
	return k, nil
}

func (k link) badDefinition(format string, args ...any) error {
	e := badDefinition(k.foreign.File, format, args...).field(k.constraint)
	e.Message = "constraint " + k.constraint.String() + ": " + e.Message
	return e
}

// translate returns the key that a value has in another descriptor, if it has one.
func translate(key []byte, from, to *descriptors.Descriptor) ([]byte, bool) {
	translated, err := to.AppendKey(nil, from.AppendValue(nil, key))
	return translated, err == nil
}

// hasPrimary reports whether a key of the foreign descriptor has its record in primary.
func (k link) hasPrimary(primary Reader, key []byte) (bool, error) {
	if k.primary == nil {
		return false, nil
	}
	key, fits := translate(key, k.foreignKey, k.primaryKey)
	if !fits {
		return false, nil
	}
	owners, err := primary.Lookup(nil, k.primaryKey.Field(), key, 0)
	return len(owners) > 0, err
}

func (k link) noPrimary(id isn.ISN, key []byte) *Error {
	c := k.constraint.Constraint
	primary := describeFile(k.foreign.Database, c.File, "") + ", which is not defined,"
	if k.primary != nil {
		primary = k.primary.String()
	}
	const format = "constraint %s: %s is %s, but %s has no record with that %s"
	return failure(ReferenceViolated, format, k.constraint, k.foreignKey.Field(), describeKey(k.foreignKey, key), primary, c.Key).
		sub(SubNoPrimary).at(k.foreign.File, id).field(k.constraint)
}

// holdLink holds both files of a constraint and resolves it. It reports false
// if the constraint went away meanwhile.
func (tx *Tx) holdLink(ctx context.Context, ref reference, primaryMode hold.Mode) (link, bool, error) {
	for {
		c := tx.catalog()
		foreign := c.byID[ref.foreign.ID]
		if foreign == nil {
			return link{}, false, nil
		}
		constraint := foreign.Table.Short(ref.constraint.Name)
		if constraint == nil || constraint.Kind != fdt.Reference {
			return link{}, false, nil
		}
		k, err := c.link(reference{foreign, constraint})
		if err != nil {
			return k, false, err
		}
		_, err = tx.holdFile(ctx, foreign.File, hold.Shared)
		if err == nil && k.primary != nil {
			_, err = tx.holdFile(ctx, k.primary.File, primaryMode)
		}
		if err != nil && !errors.Is(err, FileChanged) && !errors.Is(err, InvalidFile) {
			return k, false, err
		}
		if tx.catalog() == c {
			return k, true, err
		}
	}
}

// checkReferences makes sure that the foreign keys which a step added have
// their primary records, and that none refers to a primary key it removed.
func (tx *Tx) checkReferences(ctx context.Context, s step) error {
	now := tx.changes.files[s.layout.ID].get(s.ISN)
	s.Exists, s.New = now.Exists, now.New
	for _, constraint := range s.layout.references {
		if err := tx.checkForeignKeys(ctx, s, reference{s.layout, constraint}); err != nil {
			return err
		}
	}
	return tx.checkRemovedKeys(ctx, s)
}

// checkRemovedKeys makes sure that no record refers to a primary key that went with a step.
func (tx *Tx) checkRemovedKeys(ctx context.Context, s step) error {
	return tx.eachRemovedKey(ctx, s, func(k link, key []byte) error {
		owners, err := tx.owners(k.primary, k.primaryKey, descriptors.Entry{Key: key})
		if err != nil || len(owners) > 0 {
			return err
		}
		referring, err := tx.referring(k, key)
		if err != nil || referring.IsEmpty() {
			return err
		}
		const format = "ISN %d of %v still refers to %s %s by constraint %s; delete or change that record first"
		return failure(ReferenceViolated, format, referring.Min(), k.foreign.File, k.primaryKey.Field(), describeKey(k.primaryKey, key), k.constraint).
			sub(SubReferredTo).at(s.layout.File, s.ISN).field(k.primaryKey.Field())
	})
}

func (tx *Tx) checkForeignKeys(ctx context.Context, s step, ref reference) error {
	d := s.layout.lists[s.layout.listIndex[foreignKey(ref.constraint)]].Descriptor
	_, added, err := diff(d, &tx.scratch.entries, s.Change)
	if err != nil {
		return entryFailure(s.layout.File, s.ISN, d, err)
	}
	for _, key := range cloneKeys(added) {
		k, _, err := tx.holdLink(ctx, ref, hold.Shared)
		if err != nil {
			return err
		}
		found, err := tx.holdPrimary(ctx, k, key)
		if err != nil {
			return err
		}
		if !found {
			return k.noPrimary(s.knownISN(), key)
		}
	}
	return nil
}

// holdPrimary reports whether a foreign key has its primary record, and keeps
// it that way.
func (tx *Tx) holdPrimary(ctx context.Context, k link, key []byte) (bool, error) {
	if k.primary == nil {
		return false, nil
	}
	key, fits := translate(key, k.foreignKey, k.primaryKey)
	if !fits {
		return false, nil
	}
	entry := descriptors.Entry{Key: key}
	if err := tx.holdValue(ctx, k.primary, k.primaryKey, entry, hold.Shared); err != nil {
		return false, err
	}
	owners, err := tx.owners(k.primary, k.primaryKey, entry)
	return len(owners) > 0, err
}

// eachRemovedKey visits each constraint whose primary key a step took away.
func (tx *Tx) eachRemovedKey(ctx context.Context, s step, visit func(k link, key []byte) error) error {
	if !s.Existed {
		return nil
	}
	for _, ref := range tx.catalog().referrers[s.layout.address()] {
		k, exists, err := tx.holdLink(ctx, ref, hold.Shared)
		if err != nil {
			return err
		}
		if !exists || k.primary != s.layout {
			continue
		}
		removed, _, err := diff(k.primaryKey, &tx.scratch.entries, s.Change)
		if err != nil {
			return entryFailure(s.layout.File, s.ISN, k.primaryKey, err)
		}
		if len(removed) == 0 {
			continue
		}
		if err := visit(k, bytes.Clone(removed[0].Key)); err != nil {
			return err
		}
	}
	return nil
}

// referring returns the records that refer to a primary key.
func (tx *Tx) referring(k link, primaryKey []byte) (*isn.Set, error) {
	key, fits := translate(primaryKey, k.primaryKey, k.foreignKey)
	if !fits {
		return new(isn.Set), nil
	}
	r, err := tx.reader(k.foreign)
	if err != nil {
		return nil, err
	}
	return r.Search(k.foreignKey.Field(), []descriptors.Range{tablespace.PrefixRange(key)}, 0)
}

// eachDangling visits the records of foreign, or those among a set, that have a
// foreign key without its record in primary.
func (k link) eachDangling(ctx context.Context, foreign, primary Reader, among *isn.Set, visit func(*Error) error) error {
	var scratch descriptors.Entries
	return foreign.each(ctx, Scan{Among: among, Fields: []*fdt.Field{k.foreignKey.Field()}}, func(id isn.ISN, record fdt.Compressed) error {
		entries, err := k.foreignKey.Extract(&scratch, record)
		if err != nil {
			return entryFailure(k.foreign.File, id, k.foreignKey, err)
		}
		for _, e := range entries {
			found, err := k.hasPrimary(primary, e.Key)
			if err != nil {
				return err
			}
			if !found {
				return visit(k.noPrimary(id, e.Key))
			}
		}
		return nil
	})
}

// readers returns the two sides of a constraint; the primary one may be missing.
func (k link) readers(s *scope) (foreign, primary Reader, err error) {
	if foreign, err = s.reader(k.foreign); err == nil && k.primary != nil {
		primary, err = s.reader(k.primary)
	}
	return foreign, primary, err
}

// checkConstraint is eachDangling on the latest state, for bulk work. It holds
// the whole primary file instead of each value.
func (tx *Tx) checkConstraint(ctx context.Context, ref reference, among *isn.Set, visit func(*Error) error) error {
	k, exists, err := tx.holdLink(ctx, ref, hold.Exclusive)
	if err != nil || !exists {
		return err
	}
	v := tx.view(false)
	defer v.Close()
	foreign, primary, err := k.readers(&v.scope)
	if err != nil {
		return err
	}
	return k.eachDangling(ctx, foreign, primary, among, visit)
}

func refuse(e *Error) error { return e }

// checkReferrers checks the records that refer to a file whose keys were replaced.
func (tx *Tx) checkReferrers(ctx context.Context, l *layout) error {
	for _, ref := range tx.catalog().referrers[l.address()] {
		err := tx.checkConstraint(ctx, ref, nil, func(e *Error) error {
			const format = "ISN %d of %v would be left without the record it refers to by constraint %s; delete or change it first"
			return failure(ReferenceViolated, format, e.ISN, ref.foreign.File, ref.constraint).sub(SubReferredTo).in(l.File)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
