package write

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// conflict is the ON CONFLICT of an INSERT. It judges a row by the latest state,
// since that is what the keys are judged by.
type conflict struct {
	*logical.Conflict
	descriptors []*fdt.Field

	inputs   []int // for each column of the table, its position in a row, or -1
	proposed *types.Batch
	violated []*expr.Evaluator // for each of Checks

	update *update // nil for DO NOTHING
	hidden *expr.Evaluator
	inWay  *image // what hidden reads
}

func (p *preparation) conflict(bound *logical.Insert) *conflict {
	c := &conflict{Conflict: bound.Conflict, proposed: types.NewBatch(exec.Types(bound.Conflict.Proposed))}
	for _, x := range c.Indexes {
		c.descriptors = append(c.descriptors, x.Descriptor)
	}
	for _, column := range p.table.Columns {
		c.inputs = append(c.inputs, slices.Index(bound.Columns, column))
	}
	for _, k := range c.Checks {
		c.violated = append(c.violated, expr.Compile(k.Violated, exec.Layout(c.Proposed)))
	}
	if c.Update == nil {
		p.title += ", passing over conflicts"
		return c
	}
	p.title += ", or on conflict"
	c.update = p.part(c.Update).change.(*update)
	c.inWay = newImage(&c.Update.Target, nil, []expr.Expr{c.Hidden}, nil)
	c.hidden = p.compile(c.Hidden, c.inWay)
	return c
}

// meetRecord deals with a row of a master table if a record is in its way, and reports
// whether one was. The editor has the row, which asks for an ISN or 0.
func (in *insertion) meetRecord(row []types.Value, id isn.ISN) (met bool, err error) {
	var held isn.ISN
	var record fdt.Compressed
	for {
		rival, err := in.rival(id)
		switch {
		case rival == 0 || err != nil:
			return false, err
		case rival == held || in.conflict.update == nil:
			return true, in.resolve(row, record, place{isn: rival})
		}
		// By the time that the hold is granted, the record may have another key.
		var found bool
		if record, found, err = in.hold(place{isn: rival}); err != nil {
			return false, err
		}
		held = 0
		if found {
			held = rival
		}
	}
}

func (in *insertion) rival(id isn.ISN) (isn.ISN, error) {
	ctx, c := in.run.Env.Context, in.conflict
	if c.ByPosition && id != 0 {
		if occupied, err := in.tx.Occupied(ctx, in.table.File, id); occupied || err != nil {
			return id, err
		}
	}
	for _, g := range in.guards {
		if slices.Contains(c.Checked, g.index) {
			if rival, err := g.rival(in.run, in.tx, id, in.editor.record); rival != 0 || err != nil {
				return rival, err
			}
		}
	}
	return in.tx.Rival(ctx, in.table.File, 0, in.editor.record, c.descriptors)
}

// meetOccurrence is meetRecord for a row of a subtable that asks for the SEQNO of
// another. The record is held, and a new row would get the place next.
func (in *insertion) meetOccurrence(row []types.Value, record fdt.Compressed, next place) (met bool, err error) {
	at, asked := next, in.seqno(row, in.table.Level)
	if at.MU > 0 {
		at.MU = asked
	} else {
		at.PE = asked
	}
	if !in.conflict.ByPosition || asked == 0 || at.compare(next) >= 0 {
		return false, nil
	}
	if err := in.show(record, at); err != nil {
		return false, err
	}
	if err := in.checkAddresses(row); err != nil {
		return false, err
	}
	return true, in.resolve(row, record, at)
}

// meetValue is meetRecord for a row of a subtable that another record's unique value
// keeps out. The editor has the row in its record. Only DO NOTHING goes by such a value.
func (in *insertion) meetValue(row []types.Value, at place) (met bool, err error) {
	rival, err := in.tx.Rival(in.run.Env.Context, in.table.File, at.isn, in.editor.record, in.conflict.descriptors)
	if rival == 0 || err != nil {
		return false, err
	}
	return true, in.propose(row)
}

// resolve takes the action for a row that conflicts with the one at a place.
func (in *insertion) resolve(row []types.Value, record fdt.Compressed, at place) error {
	c, u := in.conflict, in.conflict.update
	if err := in.propose(row); err != nil || u == nil {
		return err
	}
	if in.hasChanged(at) {
		return sqlerr.New(sqlerr.CardinalityViolation, "ON CONFLICT DO UPDATE would change a row of %s that the statement has stored or changed already", in.table.Name).
			WithHint("make sure that no two of the new rows have the same key")
	}
	if err := in.checkShown(record, at); err != nil {
		return err
	}
	return in.delegate(u.Statement, func() error {
		u.joined, u.chosen = c.proposed, u.chosen[:0]
		if err := u.judge(record, at, []match{{place: at}}); err != nil || len(u.chosen) == 0 {
			return err
		}
		u.noteChanged(at)
		u.count++
		return u.rewrite(record, u.chosen)
	})
}

// propose fills the proposed row, which must be one that the table could have.
func (in *insertion) propose(row []types.Value) error {
	c, env := in.conflict, in.run.Env
	c.proposed.Reset()
	for i, column := range in.table.Columns {
		v, err := expr.Evaluate(env, c.Omitted[i])
		if c.inputs[i] >= 0 {
			v = row[c.inputs[i]]
		}
		if err == nil {
			v, err = in.editor.convert(env, column, v)
		}
		if err != nil {
			return err
		}
		if v.IsNull() && column.NotNull && isField(in.table, column) && column.Field.System == "" && !column.Default.Adabas {
			return in.editor.notNull(column)
		}
		c.proposed.Cols[i].Append(v)
	}
	c.proposed.Len = 1
	for i, e := range c.violated {
		violated, err := e.Eval(env, c.proposed)
		if err != nil {
			return err
		}
		if violated.Value(0).Bool() {
			return c.Checks[i].Err
		}
	}
	return nil
}

// checkShown keeps DO UPDATE from reaching through a view to a row that it hides.
func (in *insertion) checkShown(record fdt.Compressed, at place) error {
	c := in.conflict
	if c.hidden == nil {
		return nil
	}
	if _, err := c.inWay.read(in.run.Env, record, at); err != nil {
		return err
	}
	hidden, err := c.inWay.eval(in.run.Env, c.hidden)
	if hidden.Bool() {
		return sqlerr.New(sqlerr.CheckOptionViolation, "the new row conflicts with one that view %s does not show", in.target.Named.Head().QualifiedName)
	}
	return err
}
