package adabas

import (
	"errors"
	"reflect"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
)

// HyperFunc computes the values of a hyperdescriptor for one record. It gets the
// values of each parent field, in the order of the definition: one for a plain
// field, none for a null one, and all of an MU field or PE member (see [Value.At]).
//
// It passes each result to emit, as a value for [Record.Set], with occurrence 0, or
// from 1 if the descriptor has option PE. It must give the same results for as long
// as the list exists, and be safe for concurrent use. An error or a panic
// refuses the record.
type HyperFunc func(parents [][]Value, emit func(value any, occurrence int)) error

// RegisterHyper makes fn the function of every hyperdescriptor with an exit
// number, in all stores of the process. Without it such a descriptor can be
// searched, but the records of its file cannot be changed.
func RegisterHyper(exit int, fn HyperFunc) {
	descriptors.RegisterHyper(exit, func(f *fdt.Field, record fdt.Compressed, emit func(fdt.Value, int)) error {
		parents := make([][]Value, len(f.Parts))
		for i, part := range f.Parts {
			for at, v := range record.Values(part.Field()) {
				parents[i] = append(parents[i], Value{field: part.Field(), stored: v, at: at})
			}
		}
		var refused error
		err := fn(parents, func(value any, occurrence int) {
			v, err := storedForm(f, reflect.ValueOf(value), nil)
			refused = errors.Join(refused, err)
			if err == nil {
				emit(v, occurrence)
			}
		})
		return errors.Join(err, refused)
	})
}

// RegisterCollation is RegisterHyper for the collation descriptors that name an
// exit instead of a locale. The function appends the sort key of UTF-8 text to dst.
func RegisterCollation(exit int, fn func(dst, text []byte) []byte) {
	descriptors.RegisterCollation(exit, fn)
}
