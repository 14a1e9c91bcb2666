package scan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
	"github.com/invertadb/inverta/tablespace"
)

// Order is the order of a descriptor's list. Records with equal values come in
// ascending order of their ISN.
type Order struct {
	// Values has one part, and its keys are always exact and complete.
	Values *Term
	types.Order
	// Nulls adds the records in which the column is NULL. Values then has no tests.
	Nulls bool
	// Enough, if set, holds a LIMIT's count and offset. Reading stops after the
	// value with which that many rows have passed the filter.
	Enough []expr.Expr
}

func (o *Order) String() string {
	if o.Descending {
		return o.Values.String() + ", descending"
	}
	return o.Values.String()
}

// keyCursor walks the keys that a term selects.
type keyCursor struct {
	*nucleus.ValueCursor
	searcher
	term       *Term
	among      *isn.Set            // the records that matter; nil for all
	ranges     []descriptors.Range // not yet begun
	descending bool
}

func (o *Order) keys(s searcher, among *isn.Set) (keyCursor, error) {
	keys, _, err := o.Values.Keys(s.run.Env)
	if o.Descending {
		slices.Reverse(keys.Ranges)
	}
	return keyCursor{searcher: s, term: o.Values, among: among, ranges: keys.Ranges, descending: o.Descending}, err
}

// advance moves to the next key, and returns false at the end.
func (c *keyCursor) advance() (ok bool, err error) {
	for {
		if c.ValueCursor != nil {
			if c.Next() {
				return true, nil
			}
			err, c.ValueCursor = c.Err(), nil
		}
		if err != nil || len(c.ranges) == 0 {
			return false, err
		}
		c.ValueCursor, err = c.reader.KeysAmong(c.run.Env.Context, c.among, c.term.Descriptor.Field(), c.ranges[0], tablespace.Direction(c.descending))
		c.ranges = c.ranges[1:]
	}
}

// orderedISNs gives the records of an Order, a value at a time.
type orderedISNs struct {
	keyCursor
	rest       nucleus.Runs // of the present value
	nulls      bool         // are still to come
	nullsFirst bool
	wanted     int64
	buffer     []isn.ISN
}

func (o *Order) open(s searcher, among *isn.Set) (*orderedISNs, error) {
	keys, err := o.keys(s, among)
	if err != nil {
		return nil, err
	}
	ordered := &orderedISNs{keyCursor: keys, nulls: o.Nulls, nullsFirst: o.NullsFirst, wanted: math.MaxInt64}
	var sum int64
	for i, e := range o.Enough {
		v, err := expr.Evaluate(s.run.Env, e)
		if err != nil {
			return nil, err
		}
		if i == 0 && v.IsNull() || v.Int() < 0 || v.Int() > math.MaxInt32 {
			return ordered, nil
		}
		sum += v.Int()
	}
	if len(o.Enough) > 0 {
		ordered.wanted = sum
	}
	return ordered, nil
}

// passed counts rows towards Order.Enough.
func (o *orderedISNs) passed(rows int) { o.wanted -= int64(rows) }

// next returns more records, all with one value, or none at the end. They are
// valid until the next call.
func (o *orderedISNs) next() ([]isn.ISN, error) {
	for o.buffer = o.buffer[:0]; len(o.buffer) == 0; {
		if run := o.rest.Next(); len(run) > 0 || o.wanted <= 0 {
			return run, nil
		}
		var more bool
		err := o.run.Err()
		if err == nil && (!o.nulls || !o.nullsFirst) {
			more, err = o.advance()
		}
		switch {
		case err != nil:
			return nil, err
		case more && o.HasMany():
			set := o.ISNs()
			if o.among != nil {
				set.And(o.among)
			}
			o.rest = nucleus.RunsOf(set, false)
		case more:
			o.buffer = o.AppendISNs(o.buffer)
		case o.nulls:
			o.nulls = false
			unlisted, err := o.findAmong(Complement{o.term}, o.among)
			if err != nil {
				return nil, err
			}
			o.rest = nucleus.RunsOf(unlisted, false)
		default:
			return nil, nil
		}
		if o.among != nil {
			o.buffer = slices.DeleteFunc(o.buffer, func(n isn.ISN) bool { return !o.among.Contains(n) })
		}
	}
	return o.buffer, nil
}
