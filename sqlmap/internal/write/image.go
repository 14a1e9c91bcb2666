package write

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// place is where a row lies. What the table's rows do not need is 0.
type place struct {
	isn isn.ISN
	fdt.At
}

// placeOf reads row i of the vectors that hold a table's SEQNO of each level.
func placeOf(t *catalog.Table, seqnos []*types.Vector, i int) place {
	at := place{isn: isn.ISN(seqnos[0].Ints[i])}
	if t.Group != nil {
		at.PE = int(seqnos[1].Ints[i])
	}
	if len(t.Lists) > 0 {
		at.MU = int(seqnos[t.Level].Ints[i])
	}
	return at
}

func (a place) compare(b place) int {
	return cmp.Or(cmp.Compare(a.isn, b.isn), cmp.Compare(a.PE, b.PE), cmp.Compare(a.MU, b.MU))
}

// image shows one row of the target as a batch, so that expressions can read it.
// It decodes only the columns that are asked for.
type image struct {
	columns []logical.ScanColumn
	layout  []expr.ColumnID // of batch: the columns, then those joined to them
	reader  *scan.RowReader
	batch   types.Batch
}

// newImage returns an image with the given columns of the table, those that the
// expressions read, and those of other tables.
func newImage(target *logical.Target, columns []*catalog.Column, exprs []expr.Expr, joined []*expr.Column) *image {
	m := &image{batch: types.Batch{Len: 1}}
	read := expr.Columns(slices.DeleteFunc(slices.Clone(exprs), func(e expr.Expr) bool { return e == nil })...)
	for _, c := range target.Row {
		if slices.Contains(read, c.Column.ID) || slices.Contains(columns, c.Source) {
			m.columns, m.layout = append(m.columns, c), append(m.layout, c.Column.ID)
		}
	}
	m.reader, m.batch.Cols = scan.NewRowReader(target.Table, m.columns), make([]*types.Vector, len(m.columns))
	for _, c := range joined {
		m.layout, m.batch.Cols = append(m.layout, c.ID), append(m.batch.Cols, types.NewVector(c.Type()))
	}
	return m
}

// read shows the row at a place, and reports whether the record has one.
func (m *image) read(env *expr.Env, record fdt.Compressed, at place) (bool, error) {
	row, err := m.reader.Read(env, at.isn, record, at.At)
	if row == nil || err != nil {
		return false, err
	}
	copy(m.batch.Cols, row.Cols)
	return true, nil
}

// join shows row i of the joined columns beside the target's.
func (m *image) join(joined *types.Batch, i int) {
	for k, v := range m.batch.Cols[len(m.columns):] {
		v.Reset()
		v.AppendRow(joined.Cols[k], i)
	}
}

// value returns one of the columns that newImage was given.
func (m *image) value(c *catalog.Column) types.Value {
	return m.batch.Cols[slices.IndexFunc(m.columns, func(s logical.ScanColumn) bool { return s.Source == c })].Value(0)
}

func (m *image) values(columns []*catalog.Column) []types.Value {
	values := make([]types.Value, len(columns))
	for i, c := range columns {
		values[i] = m.value(c)
	}
	return values
}

func (m *image) eval(env *expr.Env, e *expr.Evaluator) (types.Value, error) {
	v, err := e.Eval(env, &m.batch)
	if err != nil {
		return types.Null, err
	}
	return v.Value(0), nil
}

// outcome deals with each row as INSERT or UPDATE leaves it, or as DELETE found it.
type outcome struct {
	*image
	checks    []logical.Check
	violated  []*expr.Evaluator // for each of checks
	returning []*expr.Evaluator
	row       []types.Value
	// addressed is set if RETURNING has the address of a row.
	addressed bool
	// idle is set if nothing needs to see the rows.
	idle bool
}

// planOutcome sets the statement's outcome, whose image has the given columns.
func (p *preparation) planOutcome(checks []logical.Check, columns []*catalog.Column, joined []*expr.Column) {
	exprs := slices.Clone(p.target.Returning)
	for _, c := range checks {
		exprs = append(exprs, c.Violated)
	}
	o := &outcome{image: newImage(p.target, columns, exprs, joined), checks: checks}
	o.idle = len(exprs)+len(columns)+p.table.Level == 0
	for _, e := range p.target.Returning {
		o.returning = append(o.returning, p.compile(e, o.image))
		o.addressed = o.addressed || expr.Contains(e, isAddress)
	}
	for _, c := range checks {
		o.violated = append(o.violated, p.compile(c.Violated, o.image))
	}
	p.outcome = o
}

// show puts the row at a place into the outcome's image. A row that has just
// been written is missing if null suppression dropped it.
func (s *Statement) show(record fdt.Compressed, at place) error {
	exists, err := s.outcome.read(s.run.Env, record, at)
	if err == nil && !exists {
		return emptyRow(s.table)
	}
	return err
}

// conclude checks the row that the outcome shows, and returns it to the client.
func (s *Statement) conclude() error {
	o, env := s.outcome, s.run.Env
	for i, e := range o.violated {
		violated, err := o.eval(env, e)
		if err != nil {
			return err
		}
		if violated.Bool() {
			return o.checks[i].Err
		}
	}
	if s.returning == nil || len(o.returning) == 0 {
		return nil
	}
	if o.addressed { // the row may have moved since the statement's view
		view, err := s.tx.View()
		if err != nil {
			return err
		}
		defer view.Close()
		s.run.Numbered = view
		defer func() { s.run.Numbered = nil }()
	}
	o.row = o.row[:0]
	for _, e := range o.returning {
		v, err := o.eval(env, e)
		if err != nil {
			return err
		}
		o.row = append(o.row, v)
	}
	s.returning.Append(o.row...)
	return nil
}
