package profile

import (
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// keptBytes is how much of a value is kept. It is more than any number has.
const keptBytes = 256

// fieldTally gathers the profile of one field.
type fieldTally struct {
	Field
	ranged   bool // min and max are set
	min, max fdt.Value
	values   *valueTally
	judge    *judge
}

// addColumn adds what some records have of the field.
func (t *fieldTally) addColumn(c *column, isns []isn.ISN) {
	t.MostOccurrences = max(t.MostOccurrences, c.mostOccurrences)
	isGroup, emptyCounts := t.IsGroup(), t.Has(fdt.NC)
	lastFilled := int32(-1)
	for i, owner := range c.owners {
		if !isGroup {
			v := c.values[i]
			if v == nil || v.IsEmpty() && !emptyCounts {
				continue
			}
			t.add(isns[owner], v)
		}
		t.Values++
		if owner != lastFilled {
			t.Filled++
			lastFilled = owner
		}
	}
}

// add looks closely only at a value that the tally does not have.
func (t *fieldTally) add(id isn.ISN, v fdt.Value) {
	e, known := t.values.add(v)
	if !known {
		t.measure(v)
		e.class = t.judge.classify(id, v)
	}
	t.judge.classes[e.class].count++
}

// measure widens the range and the greatest length to hold a value.
func (t *fieldTally) measure(v fdt.Value) {
	if t.Format == fdt.Binary {
		t.Longest = max(t.Longest, len(v))
	} else if t.Format.IsText() && len(v) > t.Longest {
		t.Longest = max(t.Longest, utf8.RuneCount(v))
	}
	// One byte more than is shown says that there is more.
	v = v[:min(len(v), keptBytes+1)]
	if !t.ranged || t.Compare(v, t.min) < 0 {
		t.min = append(t.min[:0], v...)
	}
	if !t.ranged || t.Compare(v, t.max) > 0 {
		t.max = append(t.max[:0], v...)
	}
	t.ranged = true
}

func (t *fieldTally) result(commonest int) Field {
	r, f := t.Field, t.Field.Field
	if !t.ranged {
		return r
	}
	r.Min, r.Max = show(f, t.min), show(f, t.max)
	if f.Format.IsSigned() {
		r.Longest = max(digits(t.min), digits(t.max))
	}
	r.Distinct = t.values.distinct()
	if f.Has(fdt.UQ) && !f.Has(fdt.MU|fdt.TR) && f.Periodic() == nil {
		r.Distinct = Count{N: r.Values}
	}
	r.Distinct.N = min(r.Distinct.N, r.Values)
	for _, e := range t.values.commonest(commonest) {
		r.Commonest = append(r.Commonest, Frequency{show(f, fdt.Value(e.value)), Count{e.count, e.missed > 0}})
	}
	r.Suspects, r.LooksLike = t.judge.verdict()
	return r
}

func digits(v fdt.Value) int { return len(strings.TrimPrefix(v.BigInt().String(), "-")) }

// show returns a value as valid UTF-8, and a long one cut short.
func show(f *fdt.Field, v fdt.Value) string {
	cut := ""
	if len(v) > keptBytes {
		v, cut = v[:keptBytes], "…"
	}
	return strings.ToValidUTF8(f.Text(v), "\uFFFD") + cut
}
