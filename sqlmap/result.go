package sqlmap

import (
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/sqlmap/internal/govalue"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Kind is a type without its length, precision or scale.
type Kind string

// The kinds.
const (
	Boolean   Kind = "BOOLEAN"
	SmallInt  Kind = "SMALLINT"
	Integer   Kind = "INTEGER"
	BigInt    Kind = "BIGINT"
	Numeric   Kind = "NUMERIC"
	Decimal   Kind = "DECIMAL"
	Real      Kind = "REAL"
	Double    Kind = "DOUBLE PRECISION"
	Char      Kind = "CHAR"
	VarChar   Kind = "VARCHAR"
	Text      Kind = "TEXT"
	Binary    Kind = "BINARY"
	Date      Kind = "DATE"
	Time      Kind = "TIME"
	Timestamp Kind = "TIMESTAMP"
	Interval  Kind = "INTERVAL"

	TimestampTZ Kind = "TIMESTAMPTZ"
	TimeTZ      Kind = "TIMETZ"
	Bytea       Kind = "BYTEA"
	UUID        Kind = "UUID"
)

// IsNumber reports whether values of the kind are exact or floating numbers.
func (k Kind) IsNumber() bool {
	switch k {
	case SmallInt, Integer, BigInt, Numeric, Decimal, Real, Double:
		return true
	}
	return false
}

// Column describes a column of a result or a table.
type Column struct {
	Name    string
	Kind    Kind
	Type    string // as SQL writes it, such as DECIMAL(9,2)
	NotNull bool
	// Length counts characters, or for Binary bits; 0 is no limit.
	Length int
	// Precision is 0 for a decimal whose values each have their own scale.
	Precision, Scale int
}

func columnOf(name string, t types.Type, notNull bool) Column {
	if t.Kind == types.Array { // it is a text, which the limits of its elements do not bind
		return Column{Name: name, Kind: Text, Type: t.String(), NotNull: notNull}
	}
	return Column{name, Kind(t.Outward().String()), t.String(), notNull, t.Length, t.Precision, t.Scale}
}

// Result is the outcome of a statement, and a cursor over its rows if it has any.
type Result struct {
	turn  *guard.Turn
	inner *session.Result
	ended bool // inner is closed, so the session is not needed any more
	batch *types.Batch
	row   int
	err   error
}

// Command returns the statement's verb, as in "INSERT" or "CREATE TABLE".
func (r *Result) Command() string { return r.inner.Command }

// Columns returns nil unless the statement returns rows.
func (r *Result) Columns() (columns []Column) {
	for _, c := range r.inner.Columns {
		columns = append(columns, columnOf(c.Name, c.Type, c.NotNull))
	}
	return columns
}

// Next moves to the next row. It returns false at the end or on an error, and
// has then closed the result.
func (r *Result) Next() bool {
	r.row++
	if r.ended || r.batch != nil && r.row < r.batch.Len {
		return r.batch != nil
	}
	r.row = 0
	r.batch, r.err = inTurn(r.turn, r.inner.Next)
	if r.err != nil {
		r.Close()
	}
	r.ended = r.batch == nil
	return r.batch != nil
}

// Err returns the error that ended the rows, if any.
func (r *Result) Err() error { return r.err }

// Close gives up the rows not yet read. A second Close does nothing.
func (r *Result) Close() {
	if !r.ended {
		r.turn.Do(r.inner.Close)
	}
	r.batch, r.ended = nil, true
}

// Text returns a value of the row as text, and false for NULL. Numbers have all
// the digits of their scale, dates and times are in ISO form, binary values in
// hexadecimal, and a CHAR has no padding.
func (r *Result) Text(column int) (string, bool) {
	return textOf(r.batch.Cols[column].Value(r.row), r.inner.Columns[column].Type)
}

func textOf(v types.Value, t types.Type) (string, bool) {
	switch {
	case v.IsNull():
		return "", false
	case t.Kind == types.Char:
		return v.Text(), true
	}
	return t.Format(v), true
}

// Value returns a value of the row as package driver does: nil, bool, int64,
// float64, []byte, time.Time, or a string, which also stands for a decimal, a
// time of day, an interval, a UUID and an infinite date.
func (r *Result) Value(column int) any {
	return govalue.FromSQL(r.batch.Cols[column], r.row, r.inner.Columns[column].Type)
}

// Count returns the number of rows that the statement changed or, once they
// have been read, returned.
func (r *Result) Count() int64 { return r.inner.Count }

// Warnings returns the warnings and notices, once the result is closed.
func (r *Result) Warnings() []*Error { return r.inner.Warnings() }

// SQLState returns 02000 if the statement found no row, else the state of its
// first warning, else 00000. The result must be closed.
func (r *Result) SQLState() string { return string(r.inner.State()) }

// SQLCode returns +100 if the statement found no row, and else 0.
func (r *Result) SQLCode() int { return r.inner.State().Code() }
