package nucleus

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// step is what a statement did to one record, from before its first change to
// after its last.
type step struct {
	layout *layout
	records.Change
}

// knownISN returns the ISN to name in an error: none for a refused new record.
func (s step) knownISN() isn.ISN {
	if s.Existed {
		return s.ISN
	}
	return 0
}

// settle checks the changes of a statement, and takes the referential actions
// that they call for, which are changes to be checked in turn. Foreign keys are
// checked last, on the outcome of it all.
func (tx *Tx) settle(ctx context.Context) error {
	var all []step
	for tx.ended == nil && len(tx.changes.unchecked) > 0 {
		steps := tx.takeSteps()
		for i, s := range steps {
			if i%contextInterval == contextInterval-1 && ctx.Err() != nil {
				return ctx.Err()
			}
			if err := tx.checkUnique(ctx, s); err != nil {
				return err
			}
		}
		if err := tx.takeActions(ctx, steps); err != nil {
			return err
		}
		if len(tx.catalog().referrers) > 0 {
			all = append(all, steps...)
		}
	}
	for _, s := range all {
		if err := tx.checkReferences(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

// takeSteps empties the unchecked changes.
func (tx *Tx) takeSteps() []step {
	touches := tx.changes.unchecked
	tx.edit().unchecked = nil
	steps := make([]step, 0, len(touches))
	seen := make(map[uint64]*isn.Set)
	for _, t := range touches {
		if len(touches) > 1 {
			if seen[t.file] == nil {
				seen[t.file] = new(isn.Set)
			}
			if seen[t.file].Contains(t.id) {
				continue
			}
			seen[t.file].Add(t.id)
		}
		own := tx.changes.files[t.file]
		now := own.get(t.id)
		steps = append(steps, step{own.layout, records.Change{ISN: t.id, Existed: t.existed, Old: t.before, Exists: now.Exists, New: now.New}})
	}
	return steps
}

// uniqueEntry returns what no two records may share of an entry.
func uniqueEntry(d *descriptors.Descriptor, e descriptors.Entry) descriptors.Entry {
	if !d.UniquePerOccurrence() {
		e.Occurrence = 0
	}
	return e
}

// valueName identifies a unique entry within its file.
func valueName(d *descriptors.Descriptor, e descriptors.Entry) string {
	return d.Field().Name + string([]byte{byte(e.Occurrence >> 8), byte(e.Occurrence)}) + string(e.Key)
}

func (tx *Tx) holdValue(ctx context.Context, l *layout, d *descriptors.Descriptor, e descriptors.Entry, mode hold.Mode) error {
	if err := tx.acquire(ctx, hold.Key{File: l.ID, Value: valueName(d, e)}, mode); err != nil {
		return tx.holdFailure(err, l.File, 0, fmt.Sprintf("the value %s of %s", describeKey(d, e.Key), d.Field()))
	}
	return nil
}

// checkUnique holds the unique values that a step removes or adds, and makes
// sure that no other record has the latter.
func (tx *Tx) checkUnique(ctx context.Context, s step) error {
	for _, list := range s.layout.lists {
		d := list.Descriptor
		if !d.Unique() {
			continue
		}
		removed, added, err := diff(d, &tx.scratch.entries, s.Change)
		if err != nil {
			return entryFailure(s.layout.File, s.ISN, d, err)
		}
		for _, e := range removed {
			if err := tx.holdValue(ctx, s.layout, d, uniqueEntry(d, e), hold.Exclusive); err != nil {
				return err
			}
		}
		for _, e := range added {
			if err := tx.claimValue(ctx, s, d, uniqueEntry(d, e)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (tx *Tx) claimValue(ctx context.Context, s step, d *descriptors.Descriptor, e descriptors.Entry) error {
	if err := tx.holdValue(ctx, s.layout, d, e, hold.Exclusive); err != nil {
		return err
	}
	owners, err := tx.owners(s.layout, d, e)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(owners, func(id isn.ISN) bool { return id != s.ISN })
	if i < 0 {
		return nil
	}
	refusal := duplicate(s.layout.File, d, e, recordWith(owners[i])).at(s.layout.File, s.knownISN())
	refusal.refused = string(s.New)
	return refusal
}

// owners returns the records that have an entry in the latest state, in a
// slice that is valid until the next call.
func (tx *Tx) owners(l *layout, d *descriptors.Descriptor, e descriptors.Entry) ([]isn.ISN, error) {
	r, err := tx.reader(l)
	if err == nil {
		tx.scratch.isns, err = r.Lookup(tx.scratch.isns[:0], d.Field(), e.Key, e.Occurrence)
	}
	return tx.scratch.isns, err
}

func recordWith(id isn.ISN) string { return fmt.Sprintf("the record with ISN %d", id) }

func duplicate(f *File, d *descriptors.Descriptor, e descriptors.Entry, owner string) *Error {
	value := describeKey(d, e.Key)
	if e.Occurrence > 0 {
		value += fmt.Sprintf(" in occurrence %d", e.Occurrence)
	}
	const format = "duplicate value %s of the unique descriptor %s: %s has it already"
	return failure(DuplicateValue, format, value, d.Field(), owner).in(f).field(d.Field())
}

// cloneKeys returns the distinct keys of sorted entries, in memory of their own.
func cloneKeys(entries []descriptors.Entry) [][]byte {
	keys := make([][]byte, len(entries))
	for i, e := range entries {
		keys[i] = bytes.Clone(e.Key)
	}
	return slices.CompactFunc(keys, bytes.Equal)
}
