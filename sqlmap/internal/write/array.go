package write

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// setArray gives an array column of a row a value, which may be NULL.
func (e *editor) setArray(env *expr.Env, f field, row fdt.At, v types.Value) error {
	var values []fdt.Value
	var shape fdt.Value
	if !v.IsNull() {
		var warning *sqlerr.Error
		var err error
		if values, shape, warning, err = f.arrays.Encode(env, v, e.rules); err != nil {
			return e.within(f.Column, sqlerr.From(err))
		}
		if warning != nil {
			env.Warn(e.within(f.Column, warning))
		}
	}
	e.storeArray(f, row, values, shape)
	return nil
}

func (e *editor) storeArray(f field, row fdt.At, values []fdt.Value, shape fdt.Value) {
	at := fdt.At{PE: f.at(row).PE}
	e.record.SetValues(f.Field, at.PE, values)
	if f.Shape != nil {
		e.record.Set(f.Shape, at, shape)
	}
}
