package ddl

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has what Adabas D allows the sizes of columns, keys and rows.

const (
	originalColumns      = 255 // with the key that it adds to a table without one
	originalRowSize      = 4047
	originalKeySize      = 255
	originalKeyColumns   = 127
	originalIndexColumns = 16
	doubleDigits         = 15
)

// originalSize returns the bytes that Adabas D needs for a value, with one to tell NULL.
func originalSize(t types.Type) int {
	const ofLongOrDate, ofTimestamp = 9, 21
	switch {
	case t.IsLong():
		return ofLongOrDate
	case t.Filled:
		return t.Bytes() + 1
	case t.Kind.IsText():
		return t.Length + 1
	case t.Kind.IsNumber():
		return (cmp.Or(t.Precision, originalDigits)+1)/2 + 2
	case t.Kind == types.Boolean:
		return 2
	case t.Kind == types.Timestamp:
		return ofTimestamp
	}
	return ofLongOrDate
}

func (o objector) rowSize(columns []*catalog.Column, hasKey bool) {
	size := 0
	for _, c := range columns {
		size += originalSize(c.Type)
	}
	o.objectIf(size > originalRowSize, "rows of more than %d bytes", originalRowSize)
	o.objectIf(len(columns) > originalColumns || len(columns) == originalColumns && !hasKey, "%d columns in a table", len(columns))
}

// keySize checks the columns of the primary key or of an index.
func (o objector) keySize(t *catalog.Table, names []string, primary bool) {
	size := 0
	for _, name := range names {
		if c := t.Column(name); c != nil {
			size += originalSize(c.Type)
			o.objectIf(c.Type.IsLong(), "the LONG column %s in a key or an index", name)
		}
	}
	o.objectIf(size > originalKeySize, "a key or an index of more than %d bytes", originalKeySize)
	o.objectIf(len(names) > originalKeyColumns || !primary && len(names) > originalIndexColumns, "%d columns in a key or an index", len(names))
}

// hasRoomFor reports whether Adabas D lets a column have a new type. Digits are those of a FLOAT, or 0.
func hasRoomFor(to types.Type, digits int, c *catalog.Column) bool {
	significant := func(t types.Type, digits int) int {
		if t.Kind.IsFloat() {
			return cmp.Or(digits, doubleDigits)
		}
		return cmp.Or(t.Precision, originalDigits)
	}
	switch from := c.Type; {
	case from.Filled || to.Filled:
		return from.Filled == to.Filled && to.Bytes() >= from.Bytes()
	case from.Kind.IsText():
		return to.Kind.IsText() && to.IsLong() == from.IsLong() && to.Length >= from.Length
	case !from.Kind.IsNumber() || !to.Kind.IsNumber():
		return from == to
	case to.Kind.IsFloat() || to.IsFree():
		return significant(to, digits) >= significant(from, c.Digits)
	default:
		return from.Kind.IsExact() && !from.IsFree() && to.Scale >= from.Scale && to.Precision-to.Scale >= from.Precision-from.Scale
	}
}
