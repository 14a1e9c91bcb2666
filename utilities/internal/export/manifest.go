package export

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/internal/columnar"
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

func (t *totals) add(b *columnar.Batch) error {
	t.summary.Rows += int64(b.Len)
	for i := range t.table.Columns {
		v := &b.Columns[i]
		count := int64(b.Len)
		for _, null := range v.Nulls {
			if null {
				count--
			}
		}
		t.summary.Columns[i].Count += count
		switch s := &t.sums[i]; v.Form {
		case columnar.Exact:
			for _, n := range v.Ints {
				s.addUnscaled(n, v.Scale)
			}
		case columnar.Reals, columnar.Doubles:
			for row := range v.Floats {
				s.float += floatAt(v, row)
			}
		case columnar.Spelt:
			if err := t.addTexts(b, i); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *totals) addTexts(b *columnar.Batch, column int) (err error) {
	c, v, s := &t.table.Columns[column], &b.Columns[column], &t.sums[column]
	for row, text := range v.Texts {
		switch {
		case v.Nulls[row]:
		case c.Kind.isText() && !utf8.ValidString(text):
			err = errNotUTF8
		case c.Kind.isExact():
			err = s.addExact(text, c.Scale)
		case c.Kind.isFloat():
			var x float64
			x, err = parseFloat(text, c.Kind)
			s.float += x
		}
		if err != nil {
			return t.fail(b, cell{row, column}, err)
		}
	}
	return nil
}

// fail returns the error for a value of the batch last added.
func (t *totals) fail(b *columnar.Batch, at cell, err error) error {
	return t.table.valueError(b, t.summary.Rows-int64(b.Len), at, err)
}

func (t *totals) finish() *TableSummary {
	for i, c := range t.table.Columns {
		switch column, s := &t.summary.Columns[i], &t.sums[i]; {
		case column.Count == 0:
		case s.notNumber:
			column.Sum = notNumber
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
	unscaled  int64
	large     decimal.Decimal
	notNumber bool // a decimal was NaN
	float     float64
}

const notNumber = "NaN"

func (s *sum) addExact(text string, scale int) error {
	if text == notNumber {
		s.notNumber = true
		return nil
	}
	n, ok := smallUnscaled(text, scale)
	if !ok {
		d, err := decimal.NewFromString(text)
		s.large = s.large.Add(d)
		return err
	}
	s.addUnscaled(n, scale)
	return nil
}

func (s *sum) addUnscaled(n int64, scale int) {
	if overflows := (s.unscaled+n < s.unscaled) != (n < 0); overflows {
		s.carry(scale)
	}
	s.unscaled += n
}

func (s *sum) carry(scale int) {
	s.large, s.unscaled = s.large.Add(decimal.New(s.unscaled, int32(-scale))), 0
}

// smallUnscaled converts a number that has exactly scale decimals and at most 18 digits.
func smallUnscaled(text string, scale int) (n int64, ok bool) {
	digits, negative := strings.CutPrefix(text, "-")
	whole, decimals, _ := strings.Cut(digits, ".")
	if len(decimals) != scale || len(whole)+scale > int64Digits || text == notNumber {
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

func parseFloat(text string, kind Kind) (float64, error) {
	if kind == Real {
		return strconv.ParseFloat(text, 32)
	}
	return strconv.ParseFloat(text, 64)
}

// floatAt returns the number that the text of a float stands for. No zero has a sign.
func floatAt(v *columnar.Vector, row int) float64 {
	switch x := v.Floats[row]; {
	case x == 0:
		return 0
	case v.Form == columnar.Reals:
		return float64(float32(x))
	default:
		return x
	}
}
