package write

import (
	"fmt"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Retyping gives a column its values under a new type, while its file is rewritten.
type Retyping struct {
	// Changed counts the values that the new type does not keep as they were.
	// Example shows the first.
	Changed int
	Example string

	env      *expr.Env
	table    *catalog.Table
	old      *catalog.Column
	now      field
	row      *image
	value    *expr.Evaluator
	original bool
}

// NewRetyping prepares to turn a column of a table into one that is linked to the
// new definitions. With original, a new value counts as changed if it differs from
// the column's old one, and otherwise if it differs from what was computed.
func NewRetyping(env *expr.Env, t *catalog.Table, old, now *catalog.Column, value bind.NewValue, original bool) *Retyping {
	target := &logical.Target{Origin: logical.Origin{Table: t}, Row: value.Rows.Columns}
	row := newImage(target, []*catalog.Column{old}, []expr.Expr{value.Value}, nil)
	return &Retyping{env: env, table: t, old: old, now: newField(now), row: row, value: expr.Compile(value.Value, row.layout), original: original}
}

// Convert is the [nucleus.Converter].
func (r *Retyping) Convert(id isn.ISN, from, to *fdt.Record) error {
	record := from.Compress(nil)
	for _, at := range placesOf(from, r.old.Field) {
		if _, err := r.row.read(r.env, record, place{id, at}); err != nil {
			return err
		}
		if err := r.convertOne(id, at, from, to); err != nil {
			named := r.table.BlameColumn(r.old.Name, sqlerr.From(err))
			named.Message = fmt.Sprintf("column %q of %s, in the record with ISN %d: %s", r.old.Name, r.table.Name, id, named.Message)
			return named
		}
	}
	return nil
}

// placesOf returns where a record has the values of a field.
func placesOf(record *fdt.Record, f *fdt.Field) (places []fdt.At) {
	first, last := 0, 0
	if group := f.Periodic(); group != nil {
		first, last = 1, record.Occurrences(group)
	}
	for pe := first; pe <= last; pe++ {
		if !f.Has(fdt.MU) {
			places = append(places, fdt.At{PE: pe})
			continue
		}
		for i := range record.Values(f, pe) {
			places = append(places, fdt.At{PE: pe, MU: i + 1})
		}
	}
	return places
}

func (r *Retyping) convertOne(id isn.ISN, at fdt.At, from, to *fdt.Record) error {
	computed, err := r.value.Eval(r.env, &r.row.batch)
	if err != nil {
		return err
	}
	v, err := expr.Convert(r.env, computed.Value(0), r.now.Type, expr.Assignment)
	if err == nil {
		v, err = expr.RoundToDigits(v, r.now.Digits)
	}
	switch {
	case err != nil:
		return err
	case v.IsNull() && r.now.NotNull:
		return sqlerr.New(sqlerr.NotNullViolation, "it is NOT NULL, and the new value is NULL")
	}
	var stored fdt.Value
	if !v.IsNull() {
		if stored, _, err = r.now.codec.Encode(nil, v, expr.Assignment); err != nil {
			return err
		}
	}
	if stored.IsEmpty() && !v.IsNull() && r.now.EmptyIsNull {
		return sqlerr.New(sqlerr.DataException, "%s would be stored as the empty value, which reads as NULL", v.SQL())
	}
	if stored.IsEmpty() && r.now.Suppressed() && r.table.Level > 0 && !from.Value(r.old.Field, at).IsEmpty() {
		return sqlerr.New(sqlerr.DataException, "the value would become empty, and null suppression might drop its row")
	}
	if v.IsNull() && r.now.Field.Has(fdt.NC) {
		to.SetNull(r.now.Field)
	} else {
		to.Set(r.now.Field, at, stored)
	}
	if v, err = r.now.codec.Decode(stored, !v.IsNull()); err != nil {
		return err
	}
	if r.original {
		r.compare(id, r.row.value(r.old), r.old.Type, v)
	} else {
		r.compare(id, computed.Value(0), computed.Type, v)
	}
	return nil
}

// compare counts a new value from which the one before it cannot be had again.
func (r *Retyping) compare(id isn.ISN, before types.Value, t types.Type, now types.Value) {
	if now.Kind() == types.TimestampTZ { // it was made of the session's clock
		now = now.InZone(r.env.Now.Location())
	}
	if back, err := expr.Convert(r.env, now, t, expr.Explicit); err == nil && types.Compare(back, before) == 0 {
		return
	}
	r.Changed++
	if r.Example == "" {
		r.Example = fmt.Sprintf("%.80s to %.80s in the record with ISN %d", before.SQL(), now.SQL(), id)
	}
}
