package execute

import (
	"fmt"
	"slices"
	"strconv"
	"unsafe"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// cell is a variable with its indicator, which has no Data if there is none.
type cell struct{ variable, indicator hostvar.Variable }

func (c cell) read() (hostvar.Value, error) {
	if c.indicator.Data != nil {
		n, err := c.indicator.Int()
		if err != nil {
			return hostvar.Value{}, about("its indicator", err)
		}
		if n < 0 {
			return hostvar.Value{}, nil
		}
	}
	return c.variable.Read()
}

// cell returns the variables of a reference in one row of their array, counted from 0.
func (x *execution) cell(ref request.Ref, row int) (c cell) {
	c.variable = x.host(ref.Value).inRow(row)
	if ref.Indicator > 0 {
		c.indicator = x.host(ref.Indicator).inRow(row)
	}
	return c
}

func (h Host) inRow(row int) hostvar.Variable {
	if row > 0 {
		h.Data = memoryAt(unsafe.Add(unsafe.Pointer(unsafe.SliceData(h.Data)), row*h.Stride), len(h.Data))
	}
	return h.Variable
}

// table is the program's storage for the rows of one statement.
type table struct {
	length int
	row    func(i int) []cell
}

func (x *execution) tableOf(rows *request.Rows) (t table, err error) {
	if rows.Descriptor > 0 {
		t, err = x.describedTable(rows)
	} else {
		t = table{max(x.host(rows.List[0].Value).Rows, 1), func(i int) []cell {
			cells := make([]cell, len(rows.List))
			for j, ref := range rows.List {
				cells[j] = x.cell(ref, i)
			}
			return cells
		}}
	}
	if err != nil || !rows.Bulk {
		return table{1, t.row}, err
	}
	return x.stretchOf(t, rows)
}

// stretchOf applies START and ROWS.
func (x *execution) stretchOf(whole table, rows *request.Rows) (_ table, err error) {
	start := 1
	if rows.Start > 0 {
		if start, err = x.host(rows.Start).Int(); err != nil {
			return table{}, about("START", err)
		}
	}
	count := whole.length - start + 1
	if rows.Count > 0 {
		if count, err = x.host(rows.Count).Int(); err != nil {
			return table{}, about("ROWS", err)
		}
	}
	if start < 1 || count < 1 || count > whole.length-start+1 {
		return table{}, sqlerr.New(sqlerr.InvalidParameterValue, "START %d and ROWS %d name no rows within the %d of the array", start, count, whole.length)
	}
	return table{count, func(i int) []cell { return whole.row(start - 1 + i) }}, nil
}

// supply runs a statement for each row of its source. If one fails, the count is
// its number, and those before it stay.
func (x *execution) supply(r *request.Request, s statement) error {
	t, err := x.tableOf(r.Source)
	if err != nil {
		return err
	}
	for i := range t.length {
		err := x.supplyRow(r, s, t.row(i))
		if err != nil && r.Source.Bulk {
			x.outcome.count = int64(i + 1)
			return about(fmt.Sprint("row ", i+1), err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *execution) supplyRow(r *request.Request, s statement, row []cell) error {
	s.text, s.args = s.text+r.SourceClause(len(row)), slices.Clone(s.args)
	for i, c := range row {
		value, err := c.read()
		if err != nil {
			return about(fmt.Sprint("value ", i+1), err)
		}
		s.args = append(s.args, value)
	}
	_, err := x.send(r.Verb, s, 0)
	return err
}

// receive runs a statement, and stores its rows.
func (x *execution) receive(r *request.Request, s statement) error {
	t, err := x.tableOf(r.Target)
	if err != nil {
		return err
	}
	if r.Target.Bulk && r.Verb == "fetch" {
		s.text += " BULK :target ROWS ?"
		s.args = append(s.args, hostvar.Value{Class: hostvar.Whole, Text: strconv.Itoa(t.length)})
	}
	rows, err := x.send(r.Verb, s, t.length)
	if err != nil {
		return err
	}
	for i, row := range rows {
		if err := x.store(row, t.row(i)); err != nil {
			x.outcome.count = int64(i)
			return err
		}
	}
	if found := x.outcome.count; found > int64(t.length) {
		x.outcome.count = int64(t.length)
		return sqlerr.New(sqlerr.CardinalityViolation, "the statement found %d rows, and the program has room for %d", found, t.length)
	}
	x.outcome.exhausted = r.Target.Bulk && (r.Verb != "fetch" || len(rows) < t.length)
	return nil
}

// store assigns a row. Variables beyond its columns stay as they are.
func (x *execution) store(row []hostvar.Value, cells []cell) error {
	if len(row) > len(cells) {
		x.warn(tooFewTargets, "the row has %d columns, but there are host variables for %d", len(row), len(cells))
	}
	for i, value := range row[:min(len(row), len(cells))] {
		if err := x.storeValue(i+1, value, cells[i]); err != nil {
			return about(fmt.Sprint("the host variable for column ", i+1), err)
		}
	}
	return nil
}

func (x *execution) storeValue(column int, value hostvar.Value, c cell) (err error) {
	special := x.mode.SpecialNull && value.Text == "NaN" && value.Class != hostvar.Text && value.Class != hostvar.Char
	indicator := 0
	switch {
	case value.Class != hostvar.Null && !special:
		if indicator, err = x.assign(column, value, c.variable); err != nil {
			return err
		}
	case c.indicator.Data == nil:
		return sqlerr.New(hostvar.NoIndicator, "the value is NULL, and it has no indicator").WithHint("add one, as in :value INDICATOR :value_null")
	case special:
		indicator = -2
	default:
		indicator = -1
	}
	if c.indicator.Data == nil {
		return nil
	}
	return c.indicator.SetIndicator(indicator)
}

// assign returns the indicator for a value that is not NULL.
func (x *execution) assign(column int, value hostvar.Value, v hostvar.Variable) (indicator int, err error) {
	loss, err := v.Write(value)
	switch {
	case loss.Characters > 0:
		x.warn(sqlerr.WarningTruncation, "column %d has %d characters, and was cut to fit its host variable", column, loss.Characters)
		indicator = loss.Characters
	case loss.Digits > 0:
		x.warn(sqlerr.WarningRounding, "column %d is %s, and lost decimals in its host variable", column, value.Text)
		if x.mode.SpecialNull { // only that mode's manual has indicators tell of it
			indicator = loss.Digits
		}
	}
	return indicator, err
}
