package expr

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// naturalFunctions returns the conversions of Natural's D numbers, which count
// days, and T numbers, which count tenths of a second. Zero means "not set".
func naturalFunctions() []*Function {
	const (
		microsPerTenth = types.MicrosPerSecond / 10
		tenthsPerDay   = types.MicrosPerDay / microsPerTenth
	)
	unlessZero := func(decode func(n int64) (types.Value, error)) func(values) (types.Value, error) {
		return func(a values) (types.Value, error) {
			if a[0].Int() == 0 {
				return types.Null, nil
			}
			v, err := decode(clamped(a[0]))
			return v, Within("Natural number", a[0], err)
		}
	}
	toDate := unlessZero(func(n int64) (types.Value, error) { return checkDate(n - fdt.NaturalEpoch) })
	toTimestamp := unlessZero(func(n int64) (types.Value, error) {
		return checkTimestamp(types.MulInt(n-fdt.NaturalEpoch*tenthsPerDay, microsPerTenth))
	})
	orNull := func(convert func(values) (types.Value, error)) func(values) types.Value {
		return func(a values) types.Value {
			if v, err := convert(a); err == nil {
				return v
			}
			return types.Null
		}
	}
	return []*Function{
		define("from_natural_date", params(intType), dateType, toDate),
		define("from_natural_time", params(intType), timestampType, toTimestamp),
		total("try_from_natural_date", params(intType), dateType, orNull(toDate)),
		total("try_from_natural_time", params(intType), timestampType, orNull(toTimestamp)),
		total("to_natural_date", params(dateType), types.IntegerType, func(a values) types.Value {
			return types.NewInt(a[0].Int() + fdt.NaturalEpoch)
		}),
		total("to_natural_time", params(timestampType), intType, func(a values) types.Value {
			return types.NewInt((a[0].Int() + fdt.NaturalEpoch*types.MicrosPerDay) / microsPerTenth)
		}),
		total("to_natural_time", params(timeType), intType, func(a values) types.Value { return types.NewInt(a[0].Int() / microsPerTenth) }),
	}
}
