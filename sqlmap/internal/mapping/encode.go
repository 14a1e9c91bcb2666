package mapping

import (
	"errors"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Encode fits a value that is not NULL to the column by the given rules, and
// appends its stored form to dst. Any warning says what was rounded or cut.
// Neither it nor an error names the column.
func (c *Codec) Encode(dst []byte, v types.Value, rules expr.Conversion) (_ []byte, warning *sqlerr.Error, err error) {
	t := c.t
	if t.Kind.IsText() && t.Length == 0 {
		t.Length = c.field.Capacity()
	}
	fitted, warning, err := expr.ConvertNoting(v, t, rules)
	if err != nil {
		return dst, nil, err
	}
	start := len(dst)
	switch c.form {
	case exactForm:
		dst = appendCoefficient(dst, fitted)
	case floatForm:
		if f := fitted.Float(); f != 0 { // minus zero is stored as zero
			dst = fdt.AppendFloat(dst, f, c.field.Length)
		}
	case boolForm:
		dst = fdt.AppendInt(dst, fitted.Int())
	case calendarForm, clockForm, elapsedForm:
		floor, stored := c.floorTime(fitted.Micros())
		if stored.IsEmpty() && c.t.Kind != types.Time || c.isBelowField(stored) {
			return dst, nil, sqlerr.New(sqlerr.DatetimeOverflow, "field %s cannot hold %s", c.field, v)
		}
		if floor != fitted.Micros() {
			warning = sqlerr.New(sqlerr.WarningRounding, "%s became %s to fit field %s", v, types.FromInt(c.t, floor), c.field)
		}
		dst = append(dst, c.inFormat(stored)...)
	default:
		text := fitted.Text()
		if c.t.Kind.IsText() && !c.field.Has(fdt.NB) {
			text = types.TrimBlanks(text)
		}
		dst = append(dst, text...)
	}
	if err := c.field.Check(dst[start:]); err != nil {
		state := sqlerr.NumericOutOfRange
		if errors.Is(err, fdt.ErrBadTime) || c.t.Kind.IsDateTime() {
			state = sqlerr.DatetimeOverflow
		}
		return dst[:start], nil, sqlerr.New(state, "field %s cannot hold %s: %v", c.field, v, err)
	}
	return dst, warning, nil
}

func appendCoefficient(dst []byte, v types.Value) []byte {
	if v.IsWide() {
		return fdt.AppendBigInt(dst, v.Coefficient())
	}
	return fdt.AppendInt(dst, v.Int())
}

// firstNaturalDay is the number of 0001-01-01, the first day of mask NATTIME.
const firstNaturalDay = fdt.NaturalEpoch + types.MinDate

// floorTime returns the latest moment, up to the given one, that the field's
// mask can express, and its signed number.
func (c *Codec) floorTime(micros int64) (floor int64, stored fdt.Value) {
	if c.form == elapsedForm {
		seconds := micros / types.MicrosPerSecond
		return seconds * types.MicrosPerSecond, fdt.AppendInt(nil, seconds/3600*1e4+seconds/60%60*100+seconds%60)
	}
	if c.form == clockForm {
		tenths := micros / microsPerTenth
		if c.field.Mask != "" { // which, unlike a DDM's format T, is checked
			return tenths * microsPerTenth, fdt.AppendInt(nil, tenths+firstNaturalDay*tenthsPerDay)
		}
		return tenths * microsPerTenth, fdt.AppendInt(nil, tenths)
	}
	step := c.calendar.Mask.Resolution().Microseconds()
	floor = micros - (micros%step+step)%step
	stored, _ = c.calendar.FromTime(time.UnixMicro(floor).UTC()) // it holds every SQL value at that resolution
	return floor, stored
}

// isBelowField reports whether a signed number is negative, and the field's format has no sign.
func (c *Codec) isBelowField(signed fdt.Value) bool {
	return c.field.Format == fdt.Binary && len(signed) > 0 && signed[0] >= 0x80
}

// inFormat returns a signed number in the stored form of the field.
func (c *Codec) inFormat(signed fdt.Value) fdt.Value {
	if c.field.Format == fdt.Binary {
		return fdt.AppendBinary(nil, signed)
	}
	return signed
}
