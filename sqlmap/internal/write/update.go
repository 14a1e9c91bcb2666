package write

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// update is an UPDATE. The key of a master needs no cascade to its subtables:
// they read it from the same field.
type update struct {
	*selection
	before      *image
	assignments []assignment
}

type assignment struct {
	field                 // without a codec if the column cannot change
	value *expr.Evaluator // nil for the empty value
}

func (p *preparation) update(bound *logical.Update) *update {
	u := &update{selection: p.selection(&bound.Selection)}
	var assigned, fixed []*catalog.Column
	var values []expr.Expr
	for _, a := range bound.Set {
		assigned, values = append(assigned, a.Column), append(values, a.Value)
		if !isField(p.table, a.Column) {
			fixed = append(fixed, a.Column)
		}
	}
	p.planLinks(assigned, true)
	p.planGuards(assigned)
	u.before = newImage(p.target, append(fixed, p.linkedColumns()...), values, bound.Joined)
	for _, a := range bound.Set {
		f := field{Column: a.Column}
		if isField(p.table, a.Column) {
			f = newField(a.Column)
		}
		u.assignments = append(u.assignments, assignment{f, p.compile(a.Value, u.before)})
	}
	p.planOutcome(bound.Checks, p.linkedColumns(), bound.Joined)
	return u
}

func (u *update) apply() error { return u.each(u.rewrite) }

// rewrite changes the given rows of one record.
func (u *update) rewrite(record fdt.Compressed, rows []match) error {
	if err := u.editor.open(record); err != nil {
		return err
	}
	for _, row := range rows {
		if err := u.assign(record, row); err != nil {
			return err
		}
	}
	if err := u.checkGaps(rows); err != nil {
		return err
	}
	u.noteRecord(rows[0].isn)
	if err := u.writer().Update(u.run.Env.Context, u.table.File, rows[0].isn, u.editor.record); err != nil || u.outcome.idle {
		return err
	}
	written, _, err := u.hold(rows[0].place)
	if err != nil {
		return err
	}
	for _, row := range rows {
		if err := u.show(written, row.place); err != nil {
			return err
		}
		// Only masters have links, so before still shows this row if there are any.
		u.noteKeys(u.keysIn(u.before), u.keysIn(u.outcome.image))
		u.outcome.join(u.joined, row.partner)
		if err := u.conclude(); err != nil {
			return err
		}
	}
	return nil
}

// assign writes the new values of a row into the editor.
func (u *update) assign(record fdt.Compressed, row match) error {
	if _, err := u.before.read(u.run.Env, record, row.place); err != nil {
		return err
	}
	u.before.join(u.joined, row.partner)
	env := u.run.Env
	for _, a := range u.assignments {
		v, err := types.Null, error(nil)
		if a.value != nil {
			v, err = u.before.eval(env, a.value)
		}
		switch {
		case err != nil:
		case a.codec == nil:
			err = u.requireSame(a.Column, v)
		case a.value == nil:
			u.editor.clear(a.field, row.At)
		default:
			err = u.editor.set(env, a.field, row.At, v)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// requireSame refuses a new value for a column that says where the row lies.
func (u *update) requireSame(c *catalog.Column, v types.Value) error {
	v, err := u.editor.convert(u.run.Env, c, v)
	old := u.before.value(c)
	switch {
	case err != nil || types.Compare(v, old) == 0:
		return err
	case c.IsSeqno():
		return u.editor.refuse(c, sqlerr.GeneratedAlways, "a SEQNO cannot change from %s to %s", old, v).
			WithHint("delete the row and insert it again")
	}
	return u.editor.refuse(c, sqlerr.ForeignKeyViolation, "a row cannot move from %s to %s", old.SQL(), v.SQL()).
		WithHint("change the key in %s, or delete the row and insert it again", u.table.Parent.Name)
}

func (u *update) checkGaps(rows []match) error {
	for _, a := range u.assignments {
		for i := 0; a.codec != nil && a.closesGaps() && i < len(rows); i++ {
			if err := u.editor.checkGap(a.field, rows[i].At); err != nil {
				return err
			}
		}
	}
	return nil
}
