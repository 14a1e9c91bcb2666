package write

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// insertion is an INSERT.
type insertion struct {
	*Statement
	// values holds the rows of a VALUES list without subqueries, which needs no plan.
	values [][]expr.Expr
	row    []types.Value

	fields []insertedField
	// addresses lists the given columns that say where the row goes: its SEQNOs
	// and the key of its parent.
	addresses []address
	// parent is nil for a master table.
	parent   *parent
	conflict *conflict // nil without ON CONFLICT
}

type insertedField struct {
	field
	input int // its position in a row, or -1 if it is not given
}

type address struct {
	*catalog.Column
	input int
}

func (p *preparation) insertion(bound *logical.Insert) *insertion {
	in := &insertion{Statement: p.Statement}
	p.editor.inserting = true
	if values, ok := bound.Source.(*logical.Values); ok && !slices.ContainsFunc(values.Rows, hasSubquery) {
		in.values = values.Rows
	} else {
		p.planSource(bound.Source)
	}
	var compared []*catalog.Column
	for _, c := range p.table.Columns {
		switch input := slices.Index(bound.Columns, c); {
		case isField(p.table, c):
			// A new record has nulls already; a new occurrence must be made.
			if input >= 0 || c.NotNull || c.Default.Adabas || p.table.Level > 0 {
				in.fields = append(in.fields, insertedField{newField(c), input})
			}
		case input >= 0:
			in.addresses = append(in.addresses, address{c, input})
			compared = append(compared, c)
		}
	}
	if p.table.Level > 0 {
		in.parent = p.parent(in.addresses)
	} else if len(compared) == 1 {
		compared = nil // it is the ISN
	}
	p.planLinks(p.table.Columns, false)
	p.planGuards(p.table.Columns)
	p.planOutcome(bound.Checks, append(compared, p.linkedColumns()...), bound.Joined)
	if bound.Conflict != nil {
		in.conflict = p.conflict(bound)
	}
	return in
}

func hasSubquery(row []expr.Expr) bool { return slices.ContainsFunc(row, expr.HasSubquery) }

func (in *insertion) apply() error {
	if in.updatesOnConflict() {
		in.openLedger()
	}
	if in.source == nil {
		return in.evaluate(in.insert)
	}
	return in.insertSelected()
}

func (in *insertion) updatesOnConflict() bool { return in.conflict != nil && in.conflict.update != nil }

// evaluate passes each row of the VALUES list to store.
func (in *insertion) evaluate(store func(row []types.Value) error) error {
	for _, exprs := range in.values {
		in.row = in.row[:0]
		for _, e := range exprs {
			v, err := expr.Evaluate(in.run.Env, e)
			if err != nil {
				return err
			}
			in.row = append(in.row, v)
		}
		if err := store(in.row); err != nil {
			return err
		}
	}
	return nil
}

// insert adds a row, which it may change.
func (in *insertion) insert(row []types.Value) error {
	if in.parent != nil {
		return in.addOccurrence(row)
	}
	id, err := in.newRecord(row)
	if err != nil {
		return err
	}
	if in.conflict != nil {
		if met, err := in.meetRecord(row, id); met || err != nil {
			return err
		}
	}
	ctx, file, record := in.run.Env.Context, in.table.File, in.editor.record
	if id == 0 {
		id, err = in.tx.Store(ctx, file, record)
	} else {
		err = in.tx.StoreAt(ctx, file, id, record)
	}
	if err != nil {
		return err
	}
	return in.stored(row, place{isn: id})
}

// newRecord puts a row of a master table into the editor, and returns the ISN
// that it asks for, or 0.
func (in *insertion) newRecord(row []types.Value) (isn.ISN, error) {
	if err := in.fitAddresses(row); err != nil {
		return 0, err
	}
	if err := in.editor.open(nil); err != nil {
		return 0, err
	}
	return isn.ISN(in.seqno(row, 0)), in.fill(row, fdt.At{})
}

// fitAddresses converts the values that say where a row goes.
func (in *insertion) fitAddresses(row []types.Value) error {
	for _, a := range in.addresses {
		v, err := in.editor.convert(in.run.Env, a.Column, row[a.input])
		if err != nil {
			return err
		}
		if a.IsSeqno() && !v.IsNull() && v.Int() < 1 {
			return in.editor.refuse(a.Column, sqlerr.NumericOutOfRange, "a SEQNO starts at 1, and cannot be %s", v)
		}
		row[a.input] = v
	}
	return nil
}

// seqno returns the SEQNO that a row gives for a level, or 0.
func (in *insertion) seqno(row []types.Value, level int) int {
	for _, a := range in.addresses {
		if a.IsSeqno() && a.Level == level && !row[a.input].IsNull() {
			return int(row[a.input].Int())
		}
	}
	return 0
}

// fill writes a row's values, and the defaults of the other columns, into the editor.
func (in *insertion) fill(row []types.Value, at fdt.At) error {
	for _, f := range in.fields {
		v := types.Null
		if f.input >= 0 {
			v = row[f.input]
		} else if f.Default.Adabas {
			in.editor.clear(f.field, at)
			continue
		}
		if err := in.editor.set(in.run.Env, f.field, at, v); err != nil {
			return err
		}
	}
	for _, f := range in.fields {
		if err := in.editor.checkGap(f.field, at); err != nil {
			return err
		}
	}
	return nil
}

// stored follows up a row that the transaction now has.
func (in *insertion) stored(row []types.Value, at place) error {
	in.noteRecord(at.isn)
	if in.updatesOnConflict() {
		in.noteChanged(at)
	}
	if in.outcome.idle {
		in.count++
		return nil
	}
	record, _, err := in.hold(at)
	if err != nil {
		return err
	}
	return in.inspect(row, record, at)
}

// inspect counts a new row, and gives it to the outcome.
func (in *insertion) inspect(row []types.Value, record fdt.Compressed, at place) error {
	in.count++
	if err := in.show(record, at); err != nil {
		return err
	}
	if in.parent != nil || len(in.addresses) > 1 {
		if err := in.checkAddresses(row); err != nil {
			return err
		}
	}
	in.noteKeys(nil, in.keysIn(in.outcome.image))
	return in.conclude()
}
