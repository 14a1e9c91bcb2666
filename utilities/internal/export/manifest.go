package export

import (
	"bytes"
	"errors"
	"strconv"
	"unicode/utf8"

	"github.com/shopspring/decimal"
)

// ManifestName is the name of the manifest in an export's directory.
const ManifestName = "manifest.json"

// Manifest says what an export holds, for checking it after it has been loaded elsewhere.
type Manifest struct {
	Format string          `json:"format"`
	Tables []*TableSummary `json:"tables"`
}

// TableSummary is the control totals of a table.
type TableSummary struct {
	Name string `json:"name"`
	// Files hold the table. They are relative to the manifest.
	Files []string `json:"files"`
	// List is the path of the list that holds a subtable in a nested export.
	List    string          `json:"list,omitempty"`
	Rows    int64           `json:"rows"`
	Columns []ColumnSummary `json:"columns"`
}

// ColumnSummary is the control totals of a column.
type ColumnSummary struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	Count int64  `json:"count"` // of values that are not null
	// Sum is that of a numeric column with values. It is exact, except for floating point.
	Sum string `json:"sum,omitempty"`
}

// totals checks and adds up the rows of a table as they are written.
type totals struct {
	table   *Table
	summary *TableSummary
	sums    []sum
}

func newTotals(t *Table) *totals {
	summary := &TableSummary{Name: t.Name}
	for _, c := range t.Columns {
		summary.Columns = append(summary.Columns, ColumnSummary{Name: c.Name, Type: c.Type})
	}
	return &totals{table: t, summary: summary, sums: make([]sum, len(t.Columns))}
}

var errNotUTF8 = errors.New("its bytes are not UTF-8 text; load the file with the right --encoding, give the field option NV if it holds no text, or export a --query that converts the column or leaves it out")

func (t *totals) add(row Row) (err error) {
	t.summary.Rows++
	for i, value := range row.Values {
		if value == nil {
			continue
		}
		t.summary.Columns[i].Count++
		switch c := &t.table.Columns[i]; {
		case c.Kind.isExact():
			err = t.sums[i].addExact(value, c.Scale)
		case c.Kind.isFloat():
			var x float64
			x, err = parseFloat(value, c.Kind)
			t.sums[i].float += x
		case c.Kind.isText() && !utf8.Valid(value):
			err = errNotUTF8
		}
		if err != nil {
			return t.fail(row, i, err)
		}
	}
	return nil
}

// fail returns the error for a value of the row last added.
func (t *totals) fail(row Row, column int, err error) error {
	return t.table.valueError(row, t.summary.Rows, column, err)
}

func (t *totals) finish() *TableSummary {
	for i, c := range t.table.Columns {
		switch column, s := &t.summary.Columns[i], &t.sums[i]; {
		case column.Count == 0:
		case c.Kind.isExact():
			s.carry(c.Scale)
			column.Sum = s.large.StringFixed(max(-s.large.Exponent(), 0))
		case c.Kind.isFloat():
			column.Sum = strconv.FormatFloat(s.float, 'g', -1, 64)
		}
	}
	return t.summary
}

// sum is an exact sum that allocates only when its unscaled part overflows.
type sum struct {
	unscaled int64
	large    decimal.Decimal
	float    float64
}

func (s *sum) addExact(text []byte, scale int) error {
	n, ok := smallUnscaled(text, scale)
	if !ok {
		d, err := decimal.NewFromString(string(text))
		s.large = s.large.Add(d)
		return err
	}
	const limit = 1 << 62
	if s.unscaled += n; s.unscaled > limit || s.unscaled < -limit {
		s.carry(scale)
	}
	return nil
}

func (s *sum) carry(scale int) {
	s.large, s.unscaled = s.large.Add(decimal.New(s.unscaled, int32(-scale))), 0
}

// smallUnscaled converts a number that has exactly scale decimals and at most 18 digits.
func smallUnscaled(text []byte, scale int) (n int64, ok bool) {
	digits, negative := bytes.CutPrefix(text, []byte("-"))
	whole, decimals, _ := bytes.Cut(digits, []byte("."))
	if len(decimals) != scale || len(whole)+scale > int64Digits {
		return 0, false
	}
	for _, c := range digits {
		if c != '.' {
			n = n*10 + int64(c-'0')
		}
	}
	if negative {
		n = -n
	}
	return n, true
}

func parseFloat(text []byte, kind Kind) (float64, error) {
	if kind == Real {
		return strconv.ParseFloat(string(text), 32)
	}
	return strconv.ParseFloat(string(text), 64)
}
