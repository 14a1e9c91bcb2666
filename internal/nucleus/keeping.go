package nucleus

import (
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
)

// Keep returns the strongest mode in which a hold may stay: that on a record, or
// with ISN 0 that on the whole file. The file goes by its [File.ID].
type Keep func(file uint64, id isn.ISN) hold.Mode

// heir is the transaction that gets some holds of another when that ends.
type heir struct {
	tx   *Tx
	keep Keep
}

// Weaken makes the hold on a record a shared one, if it is exclusive. It returns
// false, and does not, if the transaction has changed the record.
func (tx *Tx) Weaken(f *File, id isn.ISN) bool {
	if tx.changes.files[f.ID].get(id) != nil {
		return false
	}
	if id != 0 {
		tx.holds.Weaken(recordKey(f, id))
	}
	return true
}

// WeakenAll is Weaken for every record held, and reports whether all are now shared.
func (tx *Tx) WeakenAll() bool {
	for key := range tx.holds.All() {
		if key.ISN != 0 && tx.changes.files[key.File].get(isn.ISN(key.ISN)) == nil {
			tx.holds.Weaken(key)
		}
	}
	return len(tx.changes.files) == 0
}

// Successor begins the transaction that follows tx. When tx ends, however it does,
// the successor has the holds that keep chooses, and nobody can take them in
// between. It must not be used before that, and must be ended like any other.
func (tx *Tx) Successor(keep Keep) (*Tx, error) {
	if err := tx.usable(); err != nil {
		return nil, err
	}
	next, err := tx.nucleus.Begin(tx.options)
	if err == nil {
		tx.heir = &heir{next, keep}
	}
	return next, err
}

// passHoldsOn leaves tx without holds if it has a successor.
func (tx *Tx) passHoldsOn() {
	if tx.heir == nil {
		return
	}
	kept := make(map[hold.Key]hold.Mode)
	for key := range tx.holds.All() {
		if key.File == 0 || key.Value != "" {
			continue
		}
		kept[key] = max(kept[key], tx.heir.keep(key.File, isn.ISN(key.ISN)))
		if file := (hold.Key{File: key.File}); kept[key] != hold.None {
			kept[file] = max(kept[file], hold.Shared) // for its records' sake
		}
	}
	tx.holds.ReleaseFunc(func(key hold.Key) bool { return kept[key] == hold.None })
	for key, mode := range kept {
		if mode == hold.Shared {
			tx.holds.Weaken(key)
		}
	}
	next := tx.heir.tx
	tx.holds, next.holds, tx.heir = next.holds, tx.holds, nil
}
