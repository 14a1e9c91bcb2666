package write

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// withKey adds the detail from which PostgreSQL's clients read the columns and values of a duplicate key.
func withKey(e *sqlerr.Error, x *catalog.Index, values []types.Value) *sqlerr.Error {
	var parts, shown []string
	for i, p := range x.Parts {
		parts, shown = append(parts, cmp.Or(p.Column, p.Expression.Text)), append(shown, values[i].String())
	}
	subject := sqlerr.SubjectOf(e)
	subject.Detail = fmt.Sprintf("Key (%s)=(%s) already exists.", strings.Join(parts, ", "), strings.Join(shown, ", "))
	return subject.Of(e)
}

// refusedKey returns the values that a refused record has in an index of a master
// table. It returns nil if they are not known, or are not those of whole columns.
func refusedKey(native *nucleus.Error, t *catalog.Table, x *catalog.Index) (values []types.Value) {
	record := nucleus.RefusedRecord(native)
	if len(record) == 0 || t.Level > 0 {
		return nil
	}
	for _, p := range x.Parts {
		c := t.Column(p.Column)
		if c == nil || c.IsSeqno() || c.IsArray() || p.From > 0 {
			return nil
		}
		f := newField(c)
		v, err := f.codec.Decode(record.Value(f.Field, f.at(fdt.At{})))
		if err != nil {
			return nil
		}
		values = append(values, v)
	}
	return values
}
