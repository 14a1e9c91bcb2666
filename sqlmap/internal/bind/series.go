package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has generate_series over other types than BIGINT.

// seriesOver returns the series that suits some arguments, or nil for that of BIGINT.
func seriesOver(d *dialect.Dialect, args []expr.Expr) *TableFunction {
	has := func(kind types.Kind) bool {
		return slices.ContainsFunc(args, func(e expr.Expr) bool { return e.Type().Kind == kind })
	}
	hasFraction := func(e expr.Expr) bool {
		if d.PostgresTypes {
			return e.Type().Kind.IsDecimal()
		}
		c, known := e.(*expr.Constant)
		return known && c.DataType.Kind.IsDecimal() && c.Value.TrimZeros(0).Scale() > 0
	}
	switch {
	case has(types.Timestamp) && !has(types.TimestampTZ), has(types.Date) && !has(types.TimestampTZ) && !d.ZonedNow:
		return seriesOf(types.TimestampType, types.IntervalType, 0)
	case has(types.TimestampTZ), has(types.Date), has(types.Interval):
		return seriesOf(types.TimestampTZType, types.IntervalType, 0)
	case slices.ContainsFunc(args, hasFraction):
		return seriesOf(types.FreeDecimalType, types.FreeDecimalType, 1)
	case d.PostgresTypes && has(types.Integer) && !has(types.BigInt):
		narrow := seriesOf(types.IntegerType, types.IntegerType, 1)
		narrow.Rows = series
		return narrow
	}
	return nil
}

func seriesOf(t, step types.Type, optional int) *TableFunction {
	return &TableFunction{Params: []types.Type{t, t, step}, Optional: optional, Columns: []*catalog.Column{{Type: t}}, Rows: stepThrough}
}

// stepThrough adds the step to each value to get the next.
func stepThrough(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
	if slices.ContainsFunc(args, types.Value.IsNull) {
		return nil
	}
	v, last, step, zero := args[0], args[1], types.NewInt(1), types.NewInt(0)
	if len(args) > 2 {
		step = args[2]
	}
	if step.Kind() == types.Interval {
		zero = types.NewDuration(0)
	}
	direction := types.Compare(step, zero)
	switch {
	case direction == 0:
		return sqlerr.New(sqlerr.InvalidParameterValue, "the step of a series cannot be 0")
	case v.Infinity() != 0:
		return sqlerr.New(sqlerr.InvalidParameterValue, "a series cannot start at %s", v)
	}
	for row := make([]types.Value, 1); types.Compare(v, last) != direction; {
		row[0] = v
		if !yield(row) || types.Compare(v, last) == 0 {
			break
		}
		next, err := expr.ShiftIn(env, v, step, false)
		switch {
		case sqlerr.Is(err, sqlerr.DatetimeOverflow) && last.Infinity() == 0:
			return nil // the calendar ends after the series does
		case err != nil:
			return err
		case types.Compare(next, v) != direction:
			return sqlerr.New(sqlerr.InvalidParameterValue, "the step %s leads no further from %s", step, v)
		}
		v = next
	}
	return nil
}
