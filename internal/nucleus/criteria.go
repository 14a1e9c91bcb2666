package nucleus

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// MaxCriteriaDepth limits the nesting of [Criteria].
const MaxCriteriaDepth = 1000

// Criteria select records for [Reader.Find]. They are a tree of [And], [Or] and
// [Not] over [Match], [IsNull] and [Among].
type Criteria interface{ isCriteria() }

// Match selects the records with a value of Field in any of the Ranges.
//
// Field is an elementary field or a derived one. A descriptor is answered from
// its list; any other field by reading records, with the same result as if it
// had a list. So null values and empty NU values match nothing, and of several
// MU values or PE occurrences, one that matches is enough.
type Match struct {
	Field      *fdt.Field
	Occurrence int // only this PE occurrence; 0 is any
	Ranges     []Range
}

// IsNull selects the records in which an NC field is null.
type IsNull struct{ Field *fdt.Field }

// Among selects those of a saved set of ISNs that the file still has.
type Among struct{ ISNs *isn.Set }

// And selects what all its members do; with none, every record.
type And []Criteria

// Or selects what any of its members does; with none, no record.
type Or []Criteria

// Not selects the records that its operand does not.
type Not struct{ Criteria Criteria }

func (Match) isCriteria()  {}
func (IsNull) isCriteria() {}
func (Among) isCriteria()  {}
func (And) isCriteria()    {}
func (Or) isCriteria()     {}
func (Not) isCriteria()    {}

// Range is a range of the values of a field. The zero Range has them all.
type Range struct{ Low, High *Bound }

// Bound is one end of a [Range]. The value need not fit the field's length.
// For a phonetic or collation descriptor it is the text, not its key.
type Bound struct {
	Value     fdt.Value
	Exclusive bool
}

// Comparator compares a field with a value.
type Comparator int

// The comparators.
const (
	EQ Comparator = iota
	NE
	LT
	LE
	GT
	GE
)

// Compare selects the records with a value of f that compares so with v.
func Compare(f *fdt.Field, op Comparator, v fdt.Value) Match {
	with, without := &Bound{Value: v}, &Bound{Value: v, Exclusive: true}
	m := Match{Field: f}
	switch op {
	case EQ:
		m.Ranges = []Range{{with, with}}
	case NE:
		m.Ranges = []Range{{High: without}, {Low: without}}
	case LT:
		m.Ranges = []Range{{High: without}}
	case LE:
		m.Ranges = []Range{{High: with}}
	case GT:
		m.Ranges = []Range{{Low: without}}
	case GE:
		m.Ranges = []Range{{Low: with}}
	}
	return m
}
