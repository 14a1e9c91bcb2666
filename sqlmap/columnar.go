package sqlmap

import (
	"slices"
	"time"

	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func init() {
	columnar.Read = func(from columnar.Result, into *columnar.Batch) error { return from.(*Result).readBatch(into) }
}

// readBatch takes the place of Next, and must not be mixed with it.
func (r *Result) readBatch(into *columnar.Batch) error {
	into.Len = 0
	if !r.Next() {
		return r.Err()
	}
	if into.Columns == nil {
		into.Columns = make([]columnar.Vector, len(r.inner.Columns))
	}
	into.Len = r.batch.Len
	for i, c := range r.inner.Columns {
		copyVector(&into.Columns[i], r.batch.Cols[i], c.Type, into.Len)
	}
	r.row = r.batch.Len - 1
	return nil
}

var columnarForms = map[types.Kind]columnar.Form{
	types.Boolean: columnar.Booleans, types.Date: columnar.Dates, types.Time: columnar.Times,
	types.Timestamp: columnar.Moments, types.Real: columnar.Reals, types.Double: columnar.Doubles,
}

// formOf returns the form in which a vector of a column of type t goes out.
func formOf(v *types.Vector, t types.Type) columnar.Form {
	switch {
	case v.Rep() == types.RepValue || t.IsFree():
	case t.Kind.HasDate() && slices.ContainsFunc(v.Ints, func(n int64) bool { return types.FromInt(v.Type, n).Infinity() != 0 }):
	case t.Kind.IsExact() && v.Type.Kind.IsExact() && v.Type.Scale == t.Scale:
		return columnar.Exact
	case v.Type.Kind == t.Kind:
		return columnarForms[t.Kind]
	}
	return columnar.Spelt
}

func copyVector(to *columnar.Vector, from *types.Vector, t types.Type, rows int) {
	to.Reset(formOf(from, t), rows)
	to.Scale = t.Scale
	clear(to.Nulls)
	copy(to.Nulls, from.Nulls)
	switch {
	case to.Form != columnar.Spelt && from.Rep() == types.RepInt:
		copyPresent(to.Ints, from.Ints, from.Nulls)
	case to.Form != columnar.Spelt:
		copyPresent(to.Floats, from.Floats, from.Nulls)
	case t.Kind.IsText() && from.Type.Kind.IsText():
		copyPresent(to.Texts, from.Strings, from.Nulls)
	case t.Kind == types.Binary && from.Type.Kind == types.Binary:
		spellBinary(to, from.Strings, max(1, (t.Length+7)/8))
	case t.Kind == types.Bytea:
		spellBinary(to, from.Strings, 0)
	default:
		for i := range rows {
			v := from.Value(i)
			if v.Kind() == types.TimestampTZ { // so that an export is the same on every machine
				v = v.InZone(time.UTC)
			}
			text, present := textOf(v, t)
			to.Texts[i], to.Nulls[i] = text, !present
		}
	}
}

// copyPresent leaves the zero value in the rows that are NULL.
func copyPresent[T any](to, from []T, nulls []bool) {
	copy(to, from)
	var zero T
	for i, null := range nulls {
		if null {
			to[i] = zero
		}
	}
}

// spellBinary writes values of at least size bytes in hexadecimal, all into one string.
func spellBinary(to *columnar.Vector, values []string, size int) {
	const digits = "0123456789ABCDEF"
	all, ends := make([]byte, 0, 2*size*len(values)), make([]int, len(values))
	for i, value := range values {
		if !to.Nulls[i] {
			for range size - len(value) {
				all = append(all, "00"...)
			}
			for _, b := range []byte(value) {
				all = append(all, digits[b>>4], digits[b&15])
			}
		}
		ends[i] = len(all)
	}
	text, start := string(all), 0
	for i, end := range ends {
		to.Texts[i], start = text[start:end], end
	}
}
