package formatbuffer

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/lazy"
)

// condition chooses a format by a record's content, as in (AF='M').
type condition struct {
	field  *fdt.Field
	orders string // those of "<=>" that hold
	values []fdt.Value
}

var (
	comparison = lazy.Regexp(`(?i)^(\w\w)(=|<=?|>=?|<>|EQ|NE|LT|LE|GT|GE)([^=>].*)$`)
	orders     = map[string]string{"EQ": "=", "NE": "<>", "LT": "<", "LE": "<=", "GT": ">", "GE": ">="}
)

func (p *parser) startFormat(text string) error {
	match := comparison().FindStringSubmatch(text)
	if match == nil {
		return fmt.Errorf("(%s) is not a condition such as (AF='M')", text)
	}
	c := &condition{field: Lookup(p.table, match[1]), orders: match[2]}
	if c.field == nil || !c.field.IsElementary() {
		return fmt.Errorf("%s is not an elementary field", match[1])
	}
	if spelled, found := orders[strings.ToUpper(c.orders)]; found {
		c.orders = spelled
	}
	values, err := Split(match[3] + ".")
	if err != nil {
		return err
	}
	for _, item := range values {
		var v fdt.Value
		if d, notNumber := decimal.NewFromString(item.Text); notNumber == nil {
			v, err = c.field.FromDecimal(d.Shift(-int32(c.field.Scale)))
		} else {
			v, err = c.field.FromString(strings.Trim(item.Text, "'"))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", c.field, err)
		}
		c.values = append(c.values, v)
	}
	if p.IsEmpty() && p.formats[0].condition == nil {
		p.formats = nil
	}
	p.formats, p.listed = append(p.formats, format{condition: c}), nil
	return nil
}

// holds reports whether the first value of the field compares so with any of the values.
func (c *condition) holds(record *fdt.Record) bool {
	if c == nil {
		return true
	}
	for _, v := range c.values {
		order := c.field.Compare(record.Value(c.field, fdt.At{PE: 1, MU: 1}), v)
		if strings.IndexByte(c.orders, "<=>"[order+1]) >= 0 {
			return true
		}
	}
	return false
}
