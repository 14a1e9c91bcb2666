package bind

import (
	"cmp"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// A Natural D or T field can hold a number that no calendar has, and a scan of its
// column fails there. So a scan lists such a field a second time, as the number.
// TRY_CAST, to_natural_date and to_natural_time read that in place of the column.

// naturalForm is how a kind of column shows the numbers of Natural.
type naturalForm struct {
	mask     fdt.Mask
	toNumber string     // the function that gives the number of a value
	number   types.Type // its result
	toValue  string     // the function that gives the value of a number, or NULL
}

var naturalForms = map[types.Kind]naturalForm{
	types.Date:      {fdt.MaskNatDate, "to_natural_date", types.IntegerType, "try_from_natural_date"},
	types.Timestamp: {fdt.MaskNatTime, "to_natural_time", types.BigIntType, "try_from_natural_time"},
}

// storedNumber is the number behind a column of a scan.
type storedNumber struct {
	naturalForm
	shown, column *expr.Column
}

// listStoredNumbers adds to a scan the numbers of its Natural dates and times.
func (b *binding) listStoredNumbers(rows *logical.Scan) {
	for _, c := range rows.Columns {
		form, isMoment := naturalForms[c.Source.Type.Kind]
		// A field with a mask of its own has only valid values. One that only a description calls a date counts Natural's days.
		if f := c.Source.Field; !isMoment || f == nil || f.Mask != "" || cmp.Or(f.Calendar(), fdt.MaskNatDate) != form.mask {
			continue
		}
		source := *c.Source
		source.Type = types.BigIntType
		column := b.newColumn(source.Name, source.Type)
		rows.Columns = append(rows.Columns, logical.ScanColumn{Column: column, Source: &source})
		b.storedNumbers = append(b.storedNumbers, storedNumber{form, c.Column, column})
	}
}

// storedNumberOf returns nil unless the node names such a column of a table in FROM.
// A view or a subquery passes on only the column.
func (b *binding) storedNumberOf(node syntax.Expr, s *scope) *storedNumber {
	ref, isRef := node.(*syntax.ColumnRef)
	if !isRef {
		return nil
	}
	c, _ := s.find(ref)
	if c == nil || !c.guarded {
		return nil
	}
	if _, ofTable := c.relation.(*catalog.Table); !ofTable {
		return nil
	}
	for i, n := range b.storedNumbers {
		if c.value == expr.Expr(n.shown) {
			return &b.storedNumbers[i]
		}
	}
	return nil
}

// shownAs returns the column whose stored number c is, or else c.
func (b *binding) shownAs(c *expr.Column) *expr.Column {
	for _, n := range b.storedNumbers {
		if n.column == c {
			return n.shown
		}
	}
	return c
}
