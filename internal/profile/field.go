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

func (t *fieldTally) addRecord(id isn.ISN, record *fdt.Record) {
	f, before := t.Field.Field, t.Values
	switch group := f.Periodic(); {
	case f.IsGroup():
		t.noteOccurrences(record.Occurrences(f))
		t.Values += int64(record.Occurrences(f))
	case group == nil:
		t.addOccurrence(id, record, 0)
	default:
		for pe := 1; pe <= record.Occurrences(group); pe++ {
			t.addOccurrence(id, record, pe)
		}
	}
	if t.Values > before {
		t.Filled++
	}
}

func (t *fieldTally) noteOccurrences(n int) { t.MostOccurrences = max(t.MostOccurrences, n) }

func (t *fieldTally) addOccurrence(id isn.ISN, record *fdt.Record, pe int) {
	switch f := t.Field.Field; {
	case f.Has(fdt.MU):
		values := record.Values(f, pe)
		t.noteOccurrences(len(values))
		for _, v := range values {
			t.add(id, v)
		}
	case !record.IsNull(f):
		t.noteOccurrences(pe)
		t.add(id, record.Value(f, fdt.At{PE: pe}))
	}
}

func (t *fieldTally) add(id isn.ISN, v fdt.Value) {
	if v.IsEmpty() && !t.Has(fdt.NC) {
		return
	}
	t.Values++
	t.values.add(v)
	if t.Format == fdt.Binary {
		t.Longest = max(t.Longest, len(v))
	} else if t.Format.IsText() && len(v) > t.Longest {
		t.Longest = max(t.Longest, utf8.RuneCount(v))
	}
	t.judge.add(id, v)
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
