package mapping

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Segments keep the fields of formats F, P and U as numbers. These can go into a
// vector without ever being spelt out as stored values:
//
//	numbers, absent := c.PrepareNumbers(v, n) // for the caller to fill
//	done := c.FinishNumbers(v)

// TakesNumbers reports whether the column can be read in that way.
func (c *Codec) TakesNumbers() bool {
	switch c.form.(type) {
	case signedForm, momentForm:
		return c.field.Format.IsSigned() && c.t.Rep() == types.RepInt
	}
	return false
}

// PrepareNumbers gives an empty vector n rows. It returns where the stored
// numbers belong and, unless that does not matter, whether each is absent.
func (c *Codec) PrepareNumbers(v *types.Vector, n int) (numbers []int64, absent []bool) {
	v.Resize(n)
	if n > 0 && c.field.Has(fdt.NC) && !c.emptyIsNull {
		v.SetNull(n - 1)
		absent = v.Nulls
	}
	return v.Ints, absent
}

// FinishNumbers turns the stored numbers into values. It reports false if one
// is not valid, which [Codec.Append] can then explain.
func (c *Codec) FinishNumbers(v *types.Vector) bool {
	if !slices.Contains(v.Nulls, true) {
		v.Nulls = v.Nulls[:0]
	}
	if c.emptyIsNull {
		for i, n := range v.Ints {
			if n == 0 {
				v.SetNull(i)
			}
		}
	}
	form, isMoment := c.form.(momentForm)
	return !isMoment || form.fromNumbers(v)
}

func (f momentForm) fromNumbers(v *types.Vector) bool {
	if m, is := f.numbering.(masked); is && m.calendar.Mask == fdt.MaskNatDate && f.t.Kind == types.Date {
		for i, n := range v.Ints {
			days := n - fdt.NaturalEpoch
			if (days < types.MinDate || days > types.MaxDate) && !v.IsNull(i) {
				return false
			}
			v.Ints[i] = days
		}
		return true
	}
	stored := make([]byte, 0, 8)
	for i, n := range v.Ints {
		if v.IsNull(i) {
			continue
		}
		micros, valid := f.numbering.moment(fdt.AppendInt(stored, n))
		if !valid {
			return false
		}
		v.Ints[i] = f.value(micros).Int()
	}
	return true
}
