package mapping

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// speltForm stores an INTERVAL or a TIMETZ as its text, after a number that sorts
// as the values do and is written as freeDecimalForm does:
//
//	1 day        "05:86400 1 day"      the number is the length in seconds
//	24:00:00     "05:86400 24:00:00"
//	00:00:00     ""                    the empty value
//	00:00:01+00  "01:1 00:00:01+00"    the seconds in UTC, and in further decimals the zone
//
// Intervals that are equal, such as the first two, are stored side by side.
type speltForm struct{ *column }

// rank returns the text by which a value sorts.
func rank(v types.Value) string {
	const zoneDigits = 6
	var seconds types.Value
	if v.Kind() == types.Interval {
		days, micros := v.Span()
		seconds = types.NewInt(days * (types.MicrosPerDay / types.MicrosPerSecond)).Add(types.NewScaled(micros, types.MaxFraction))
	} else {
		seconds = types.NewScaled(v.TimeInUTC()*types.Pow10(zoneDigits)-int64(v.Offset()), types.MaxFraction+zoneDigits)
	}
	text, _ := sortable(seconds) // it has far too few digits to fail
	return text
}

// zero returns the value that the field's empty value stands for.
func (f speltForm) zero() types.Value { return types.FromInt(f.t, 0) }

func (f speltForm) spell(v types.Value) string {
	if v == f.zero() {
		return ""
	}
	return fmt.Sprintf("%s %s", rank(v), v)
}

func (f speltForm) decode(v fdt.Value) (types.Value, error) {
	stored := types.TrimBlanks(string(v))
	if stored == "" {
		return f.zero(), nil
	}
	_, text, _ := strings.Cut(stored, " ")
	value, err := types.Parse(text, f.t)
	if err != nil || value.Kind() != f.t.Kind || f.spell(value) != stored {
		return types.Null, f.notOurs(stored)
	}
	return value, nil
}

func (f speltForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	return append(dst, f.spell(v)...), nil, nil
}

// floor gives, for an interval, what lies just below all that equal it.
func (f speltForm) floor(v types.Value) (fdt.Value, place) {
	if v.Kind() == types.Interval {
		return fdt.Value(rank(v)), at
	}
	return fdt.Value(f.spell(v)), at
}

// pastEquals follows the floor of an interval to give what lies above all that equal it.
const pastEquals = "!"
