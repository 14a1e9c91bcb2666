// Package govalue converts between SQL values and the Go values that
// database/sql deals in.
package govalue

import (
	"database/sql/driver"
	"math"
	"math/big"
	"time"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// ToSQL converts an argument. Type.Receive then drops what its place has no use for.
func ToSQL(arg any) (types.Value, error) {
	switch x := arg.(type) {
	case nil:
		return types.Null, nil
	case int:
		return types.NewInt(int64(x)), nil
	case int64:
		return types.NewInt(x), nil
	case uint64:
		if x > math.MaxInt64 {
			return types.NewBigScaled(new(big.Int).SetUint64(x), 0), nil
		}
		return types.NewInt(int64(x)), nil
	case string:
		return types.NewText(x), nil
	case float64:
		return types.NewFloat(x), nil
	case float32:
		return types.NewReal(x), nil
	case bool:
		return types.NewBool(x), nil
	case []byte:
		if x == nil {
			return types.Null, nil
		}
		return types.NewBytea(string(x)), nil
	case time.Time:
		return types.NewZoned(x), nil
	case time.Duration:
		return types.NewDuration(x.Microseconds()), nil
	case decimal.Decimal:
		if v, fits := types.NewDecimal(x); fits {
			return v, nil
		}
		return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "an argument has more than %d digits", types.MaxPrecision)
	}
	plain, err := driver.DefaultParameterConverter.ConvertValue(arg)
	if err != nil || !driver.IsValue(plain) {
		return types.Null, sqlerr.New(sqlerr.DatatypeMismatch, "an argument cannot be a %T: %v", arg, err)
	}
	return ToSQL(plain)
}

// ToSQLAll converts each of some arguments.
func ToSQLAll(args []any) (values []types.Value, err error) {
	values = make([]types.Value, len(args))
	for i := 0; i < len(args) && err == nil; i++ {
		values[i], err = ToSQL(args[i])
	}
	return values, err
}

// ToSQLRows converts the array of a bulk INSERT.
func ToSQLRows(array [][]any) (rows [][]types.Value, err error) {
	rows = make([][]types.Value, len(array))
	for i := 0; i < len(array) && err == nil; i++ {
		rows[i], err = ToSQLAll(array[i])
	}
	return rows, err
}

// FromSQL converts a row of a vector whose values have type t.
func FromSQL(vector *types.Vector, row int, t types.Type) driver.Value {
	return t.GoValue(vector.Value(row))
}

// Of converts a value of type t. A decimal is a string, which loses no digit.
func Of(v types.Value, t types.Type) driver.Value { return t.GoValue(v) }
