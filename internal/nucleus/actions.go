package nucleus

import (
	"bytes"
	"context"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// action is what happens to the foreign keys that refer to one value.
type action struct {
	link
	old    fdt.Value
	delete bool
	null   bool
	value  fdt.Value // the new one, unless delete or null
}

// takeActions first finds the records that all steps concern, and then changes
// each once, so that keys which shift or swap take along the right records.
func (tx *Tx) takeActions(ctx context.Context, steps []step) error {
	type target struct {
		file *layout
		id   isn.ISN
	}
	var targets []target
	actions := make(map[target][]*action)
	for _, s := range steps {
		err := tx.eachRemovedKey(ctx, s, func(k link, key []byte) error {
			a, err := tx.actionFor(k, s.Change, key)
			if a == nil {
				return err
			}
			referring, err := tx.referring(k, key)
			if err != nil {
				return err
			}
			for id := range referring.All() {
				t := target{k.foreign, id}
				if actions[t] == nil {
					targets = append(targets, t)
				}
				actions[t] = append(actions[t], a)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	for _, t := range targets {
		if err := tx.act(ctx, t.file, t.id, actions[t]); err != nil {
			return err
		}
	}
	return nil
}

// actionFor returns what a change that removed a primary key calls for, or nil.
func (tx *Tx) actionFor(k link, c records.Change, key []byte) (*action, error) {
	kind := k.constraint.Constraint.OnDelete
	if c.Exists {
		kind = k.constraint.Constraint.OnUpdate
	}
	a := &action{link: k, old: k.primaryKey.AppendValue(nil, key), null: true}
	switch {
	case kind == fdt.NoAction:
		return nil, nil
	case kind == fdt.SetNull:
		return a, nil
	case !c.Exists:
		a.delete = true
		return a, nil
	}
	entries, err := k.primaryKey.Extract(&tx.scratch.entries, c.New)
	if err != nil {
		return nil, entryFailure(k.primary.File, c.ISN, k.primaryKey, err)
	}
	if len(entries) > 0 {
		a.null, a.value = false, k.primaryKey.AppendValue(nil, entries[0].Key)
	}
	return a, nil
}

// act holds a record and applies the actions that still concern it by then.
func (tx *Tx) act(ctx context.Context, l *layout, id isn.ISN, actions []*action) error {
	old, found, err := tx.holdISN(ctx, l, id, hold.Exclusive)
	if err != nil || !found {
		return err
	}
	record, changed := l.Table.NewRecord(), false
	if err := record.Decompress(old); err != nil {
		return fileFailure(l.File, err)
	}
	for _, a := range actions {
		refers, err := a.refersTo(old, &tx.scratch.entries)
		switch {
		case err != nil:
			return entryFailure(l.File, id, a.foreignKey, err)
		case !refers:
		case a.delete:
			return tx.Delete(ctx, l.File, id)
		default:
			if err := a.apply(old, record); err != nil {
				return failure(InvalidValue, "constraint %s cannot pass on the new key: %w", a.constraint, err).at(l.File, id).field(a.constraint)
			}
			changed = true
		}
	}
	if !changed {
		return nil
	}
	return tx.Update(ctx, l.File, id, record)
}

func (a *action) refersTo(record fdt.Compressed, scratch *descriptors.Entries) (bool, error) {
	key, err := a.foreignKey.AppendKey(nil, a.old)
	if err != nil {
		return false, err
	}
	entries, err := a.foreignKey.Extract(scratch, record)
	return slices.ContainsFunc(entries, func(e descriptors.Entry) bool { return bytes.Equal(e.Key, key) }), err
}

// apply replaces in record each value that refers to the old key in old.
func (a *action) apply(old fdt.Compressed, record *fdt.Record) error {
	f := a.foreignKey.Field()
	for at, v := range old.Values(f) {
		switch {
		case f.Compare(v, a.old) != 0:
		case a.null && f.Has(fdt.NC):
			record.SetNull(f)
		default:
			record.Set(f, at, a.value)
		}
	}
	return f.Check(a.value)
}
