package descriptors

import (
	"errors"
	"fmt"
	"sync"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/guard"
)

// ErrNoExit is wrapped by the error for a hyper- or collation descriptor whose
// function the program has not registered.
var ErrNoExit = errors.New("exit not registered")

// HyperFunc computes the values of hyperdescriptor f for a record, and passes
// each to emit in the stored form of f's format. The occurrence is 0, or from
// 1 if f has option PE.
//
// It must depend on nothing but the parents in f.Parts, give the same values
// for as long as the list exists, and be safe for concurrent use. An error
// or a panic refuses the record.
type HyperFunc func(f *fdt.Field, record fdt.Compressed, emit func(v fdt.Value, occurrence int)) error

var hyperExits sync.Map // exit number to HyperFunc

// RegisterHyper makes fn the function of every hyperdescriptor with the given
// exit number. Without it, such a list can be searched, but its file's records
// cannot be changed.
func RegisterHyper(exit int, fn HyperFunc) { hyperExits.Store(exit, fn) }

func (d *Descriptor) extractHyper(e *Entries, record fdt.Compressed) (err error) {
	defer guard.CatchExit(&err, "hyperexit", d.field.Exit)
	fn, ok := hyperExits.Load(d.field.Exit)
	if !ok {
		return fmt.Errorf("%w: register hyperexit %d with descriptors.RegisterHyper, or release the descriptor",
			ErrNoExit, d.field.Exit)
	}
	var refused error
	err = fn.(HyperFunc)(d.field, record, func(v fdt.Value, occurrence int) {
		if refused == nil {
			refused = d.addHyperValue(e, v, occurrence)
		}
	})
	return errors.Join(err, refused)
}

func (d *Descriptor) addHyperValue(e *Entries, v fdt.Value, occurrence int) error {
	f := d.field
	if f.Format.IsText() {
		v = fdt.TrimBlanks(v)
	}
	if occurrence < 0 || occurrence > fdt.MaxOccurrences || (occurrence > 0) != d.Periodic() {
		return fmt.Errorf("hyperexit %d gave occurrence %d, which must be 0, or with option PE 1 to %d",
			f.Exit, occurrence, fdt.MaxOccurrences)
	}
	if err := f.Check(v); err != nil {
		return fmt.Errorf("hyperexit %d: %w", f.Exit, err)
	}
	if v.IsEmpty() && f.Has(fdt.NU) {
		return nil
	}
	return d.addValue(e, v, occurrence)
}
