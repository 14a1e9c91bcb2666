package mapping

import (
	"cmp"
	"fmt"
	"math/bits"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// momentForm is a date, time or timestamp that is stored as a whole number.
type momentForm struct {
	*column
	numbering numbering
}

// numbering is a way to count time, in microseconds as Value.Micros does.
type numbering interface {
	// moment reads a signed number, without allocating.
	moment(v fdt.Value) (micros int64, valid bool)
	// number returns the latest moment, up to the given one, that has a number,
	// and that signed number. It may not fit the field.
	number(micros int64) (floor int64, v fdt.Value)
}

func newMomentForm(c *column) momentForm {
	mask := c.field.Calendar()
	switch {
	case c.t.Kind == types.Elapsed:
		return momentForm{c, clockDigits{perSecond: 1, limit: types.MaxElapsed}}
	case c.t.Kind == types.Time && mask != fdt.MaskTime && c.t.Natural:
		return momentForm{c, naturalClock{dated: c.field.Mask != ""}}
	case c.t.Kind == types.Time && mask != fdt.MaskTime:
		return momentForm{c, clockDigits{perSecond: types.MicrosPerSecond, limit: types.MicrosPerDay}}
	}
	return momentForm{c, masked{calendarField(cmp.Or(mask, fdt.MaskNatDate))}}
}

func (f momentForm) decode(v fdt.Value) (types.Value, error) {
	if f.field.Format == fdt.Binary && isNegative(v) {
		v = append(fdt.Value{0}, v...) // so that it reads as a positive number
	}
	micros, valid := f.numbering.moment(v)
	if !valid {
		return types.Null, sqlerr.New(sqlerr.DatetimeOverflow, "field %s holds %s, which is not a valid %s", f.field, v.BigInt(), f.t).
			WithHint("%s", f.wayOut())
	}
	return f.value(micros), nil
}

// wayOut says how to get past a value that the column's type does not have.
func (f momentForm) wayOut() string {
	const hint = "TRY_CAST(column AS %s) gives NULL for such a value, and %s(column) its number"
	switch natural := f.field.Natural; {
	case natural == fdt.NaturalDate && f.t.Kind == types.Date:
		return fmt.Sprintf(hint, "DATE", "to_natural_date")
	case natural == fdt.NaturalTime && f.t.Kind == types.Timestamp:
		return fmt.Sprintf(hint, "TIMESTAMP", "to_natural_time")
	}
	return "correct the record, or describe the field as a number"
}

func (f momentForm) value(micros int64) types.Value {
	if f.t.Kind == types.Date {
		days, _ := types.SplitDays(micros)
		return types.NewDate(days)
	}
	return types.FromInt(f.t, micros)
}

func (f momentForm) encode(dst []byte, v types.Value) (_ []byte, warning *sqlerr.Error, err error) {
	micros := f.count(v)
	if days, _ := types.SplitDays(micros); days < types.MinDate || days > types.MaxDate {
		return dst, nil, sqlerr.New(sqlerr.DatetimeOverflow, "field %s cannot hold %s", f.field, v).WithHint("it holds the years 1 to 9999")
	}
	floor, number := f.numbering.number(micros)
	stored, held := f.inFormat(number)
	if !held || stored.IsEmpty() && f.t.Kind.HasDate() {
		return dst, nil, sqlerr.New(sqlerr.DatetimeOverflow, "field %s cannot hold %s", f.field, v)
	}
	if floor != micros {
		warning = sqlerr.New(sqlerr.WarningRounding, "%s became %s to fit field %s", v, f.value(floor), f.field)
	}
	return append(dst, stored...), warning, nil
}

func (f momentForm) floor(v types.Value) (fdt.Value, place) {
	if f.t.Kind == types.Time && v.Micros() >= types.MicrosPerDay { // an ELAPSED TIME
		last, _ := f.floor(types.NewTime(types.MicrosPerDay - 1))
		return last, above
	}
	const end = (types.MaxDate + 1) * types.MicrosPerDay
	micros := f.count(v)
	if micros < types.MinDate*types.MicrosPerDay {
		return nil, belowAll
	}
	floor, number := f.numbering.number(min(micros, end-1))
	stored, held := f.inFormat(number)
	if !held {
		return nil, belowAll
	}
	return stored, placeOf(floor == micros)
}

// count returns the microseconds that the column has for a value: in UTC if it has a zone.
func (f momentForm) count(v types.Value) int64 {
	if f.t.Kind == types.TimestampTZ {
		return v.Int()
	}
	return v.Micros()
}

func isNegative(signed fdt.Value) bool { return len(signed) > 0 && signed[0] >= 0x80 }

// inFormat returns a signed number as the field stores it, or false if that has no sign for it.
func (f momentForm) inFormat(signed fdt.Value) (fdt.Value, bool) {
	if f.field.Format == fdt.Binary {
		return fdt.AppendBinary(nil, signed), !isNegative(signed)
	}
	return signed, true
}

// clockDigits writes hours, minutes and seconds side by side, and then any fraction.
type clockDigits struct{ perSecond, limit int64 }

func (c clockDigits) moment(v fdt.Value) (int64, bool) {
	n, fits := v.Int64()
	whole, fraction := n/c.perSecond, n%c.perSecond
	hours, minutes, seconds := whole/1e4, whole/100%100, whole%100
	micros := (hours*3600+minutes*60+seconds)*types.MicrosPerSecond + fraction*(types.MicrosPerSecond/c.perSecond)
	return micros, fits && n >= 0 && hours < c.limit/types.MicrosPerHour && minutes < 60 && seconds < 60
}

func (c clockDigits) number(micros int64) (int64, fdt.Value) {
	step, seconds := types.MicrosPerSecond/c.perSecond, micros/types.MicrosPerSecond
	whole := seconds/3600*1e4 + seconds/60%60*100 + seconds%60
	return micros - micros%step, fdt.AppendInt(nil, whole*c.perSecond+micros%types.MicrosPerSecond/step)
}

// naturalClock is the time of day in Natural's T format, whatever the date.
type naturalClock struct {
	dated bool // the field has the mask NATTIME, which, unlike a DDM's format T, needs a valid date
}

const (
	microsPerTenth  = types.MicrosPerSecond / 10
	tenthsPerDay    = types.MicrosPerDay / microsPerTenth
	firstNaturalDay = fdt.NaturalEpoch + types.MinDate // 0001-01-01
)

func (naturalClock) moment(v fdt.Value) (int64, bool) {
	n, fits := v.Int64()
	return n % tenthsPerDay * microsPerTenth, fits && n >= 0
}

func (c naturalClock) number(micros int64) (int64, fdt.Value) {
	tenths := micros / microsPerTenth
	if c.dated {
		return tenths * microsPerTenth, fdt.AppendInt(nil, tenths+firstNaturalDay*tenthsPerDay)
	}
	return tenths * microsPerTenth, fdt.AppendInt(nil, tenths)
}

// masked counts as one of Adabas's masks does.
type masked struct {
	// calendar has the mask and room for any value, so that comparisons can reach
	// beyond the range of the column's field.
	calendar *fdt.Field
}

func calendarField(mask fdt.Mask) *fdt.Field {
	return &fdt.Field{Format: fdt.Packed, Length: fdt.Packed.MaxLength(), Mask: mask}
}

var dateTimeField = calendarField(fdt.MaskDateTime)

func (m masked) moment(v fdt.Value) (int64, bool) {
	switch m.calendar.Mask {
	case fdt.MaskNatDate:
		n, fits := v.Int64()
		days := n - fdt.NaturalEpoch
		return days * types.MicrosPerDay, fits && days >= types.MinDate && days <= types.MaxDate
	case fdt.MaskTimestamp:
		return timestampMoment(v)
	}
	t, err := m.calendar.Time(v)
	if m.calendar.Mask == fdt.MaskTime {
		_, timeOfDay := types.SplitDays(t.UnixMicro())
		return timeOfDay, err == nil
	}
	return t.UnixMicro(), err == nil && !v.IsEmpty()
}

// timestampMoment reads up to 20 digits, of which the last 6 are split off.
func timestampMoment(v fdt.Value) (int64, bool) {
	if len(v) == 0 || len(v) > 9 || isNegative(v) {
		return 0, false
	}
	var high, low uint64
	for _, b := range v {
		high, low = low>>56, low<<8|uint64(b)
	}
	seconds, micros := bits.Div64(high, low, uint64(types.MicrosPerSecond))
	var buffer [8]byte
	t, err := dateTimeField.Time(fdt.AppendInt(buffer[:0], int64(seconds)))
	return t.UnixMicro() + int64(micros), err == nil && seconds > 0
}

func (m masked) number(micros int64) (int64, fdt.Value) {
	step := m.calendar.Mask.Resolution().Microseconds()
	floor := micros - (micros%step+step)%step
	v, _ := m.calendar.FromTime(time.UnixMicro(floor).UTC()) // it holds every SQL value at that resolution
	return floor, v
}
