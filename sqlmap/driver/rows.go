package driver

import (
	"database/sql/driver"
	"io"
	"math"
	"reflect"

	"github.com/invertadb/inverta/sqlmap/internal/govalue"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

type rows struct {
	result *session.Result
	batch  *types.Batch
	next   int
}

func (r *rows) Columns() []string {
	names := make([]string, len(r.result.Columns))
	for i, c := range r.result.Columns {
		names[i] = c.Name
	}
	return names
}

func (r *rows) Close() error {
	r.result.Close()
	return nil
}

func (r *rows) Next(dest []driver.Value) (err error) {
	if r.batch == nil || r.next == r.batch.Len {
		if r.batch, err = r.result.Next(); err != nil {
			return err
		}
		r.next = 0
		if r.batch == nil {
			return io.EOF
		}
	}
	for i := range dest {
		dest[i] = govalue.FromSQL(r.batch.Cols[i], r.next, r.result.Columns[i].Type)
	}
	r.next++
	return nil
}

func (r *rows) ColumnTypeDatabaseTypeName(i int) string {
	return r.result.Columns[i].Type.Kind.Listed().String()
}

func (r *rows) ColumnTypeNullable(i int) (nullable, ok bool) {
	return !r.result.Columns[i].NotNull, true
}

func (r *rows) ColumnTypeLength(i int) (length int64, ok bool) {
	switch t := r.result.Columns[i].Type; {
	case !t.Kind.IsText() && t.Kind != types.Binary && t.Kind != types.Bytea:
		return 0, false
	case t.Length == 0:
		return math.MaxInt64, true
	case t.Kind == types.Binary:
		return int64(t.Length+7) / 8, true
	default:
		return int64(t.Length), true
	}
}

func (r *rows) ColumnTypePrecisionScale(i int) (precision, scale int64, ok bool) {
	t := r.result.Columns[i].Type
	return int64(t.Precision), int64(t.Scale), t.Kind.IsDecimal() && !t.IsFree()
}

func (r *rows) ColumnTypeScanType(i int) reflect.Type {
	t, sample := r.result.Columns[i].Type, types.NewText("")
	switch {
	case t.Kind.IsFloat():
		sample = types.NewFloat(0)
	case t.Kind.IsInteger(), t.Kind == types.Boolean, t.Kind.HasDate():
		sample = types.FromInt(t, 0)
	case t.Kind != types.Binary && t.Kind != types.Bytea:
		t = types.TextType
	}
	return reflect.TypeOf(t.GoValue(sample))
}
