package mapping

import (
	"unsafe"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// textForm is text as it is. Only a field with option NB keeps trailing blanks.
type textForm struct{ *column }

// trims reports whether the field may have trailing blanks that the type does not show.
func (f textForm) trims() bool { return f.t.Kind == types.Char && f.field.Has(fdt.NB) }

func (f textForm) decode(v fdt.Value) (types.Value, error) {
	if f.trims() {
		v = fdt.TrimBlanks(v)
	}
	return types.NewText(string(v)), nil
}

func (f textForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	if f.field.Has(fdt.NB) {
		return append(dst, v.Text()...), nil, nil
	}
	return append(dst, types.TrimBlanks(v.Text())...), nil, nil
}

func (textForm) floor(v types.Value) (fdt.Value, place) {
	return fdt.Value(types.TrimBlanks(v.Text())), at
}

// bytesForm stores the bytes of Value.Text. It serves BINARY, and any other kind
// that is held as a string and sorts as its field does.
type bytesForm struct{ *column }

func (f bytesForm) decode(v fdt.Value) (types.Value, error) {
	return types.FromString(f.t, string(v)), nil
}

func (bytesForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	return append(dst, v.Text()...), nil, nil
}

func (bytesForm) floor(v types.Value) (fdt.Value, place) {
	if v.Kind().IsExact() {
		return unsignedFloor(v, 0)
	}
	return fdt.Value(v.Text()), at
}

// shareStrings makes strings that point into the values.
func shareStrings(dst []string, values []fdt.Value, trim bool) {
	for i, v := range values {
		if trim {
			v = fdt.TrimBlanks(v)
		}
		dst[i] = unsafe.String(unsafe.SliceData(v), len(v))
	}
}
