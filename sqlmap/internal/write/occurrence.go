package write

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var givenOccurrence = dialect.Lifted.Feature("a value for the SEQNO of a new occurrence")

// parent finds the record that a new row of a subtable belongs in.
type parent struct {
	lists []field
	// key holds the given columns of the master's key, and search finds a record
	// by them. If the row gives the ISN, neither is used.
	key    []address
	search *search
	args   []types.Value
}

func (p *preparation) parent(given []address) *parent {
	found := &parent{lists: listsOf(p.table)}
	master := p.table.Cluster.Master()
	var key []*catalog.Column
	for _, name := range p.table.ParentKey().Columns {
		c := p.table.Column(name)
		i := slices.IndexFunc(given, func(a address) bool { return a.SameSource(c) })
		switch {
		case i < 0:
			p.note(p.editor.refuse(c, sqlerr.NotNullViolation, "it needs a value, to say which row of %s the new one belongs to", p.table.Parent.Name))
			return nil
		case c.Level == 0 && !c.IsSeqno():
			found.key = append(found.key, given[i])
			key = append(key, master.Columns[slices.IndexFunc(master.Columns, c.SameSource)])
		}
	}
	if key != nil {
		found.search = &search{table: master, columns: key}
	}
	return found
}

// addOccurrence adds a row to a subtable, after those that its parent has.
func (in *insertion) addOccurrence(row []types.Value) error {
	if err := in.fitAddresses(row); err != nil {
		return err
	}
	record, at, err := in.holdParent(row)
	if err != nil {
		return err
	}
	next := 0
	if len(in.parent.lists) > 0 {
		next = rowsIn(record, in.parent.lists, at.PE) + 1
		at.MU = next
	} else {
		next = occurrences(record, in.table.Group) + 1
		at.PE = next
	}
	if in.conflict != nil {
		if met, err := in.meetOccurrence(row, record, at); met || err != nil {
			return err
		}
	}
	if err := in.checkNext(row, next); err != nil {
		return err
	}
	if err := in.editor.open(record); err != nil {
		return err
	}
	if at.MU == 0 {
		in.editor.record.SetOccurrences(in.table.Group, at.PE)
	}
	if err := in.fill(row, at.At); err != nil {
		return err
	}
	if in.conflict != nil {
		if met, err := in.meetValue(row, at); met || err != nil {
			return err
		}
	}
	if err := in.tx.Update(in.run.Env.Context, in.table.File, at.isn, in.editor.record); err != nil {
		return err
	}
	return in.stored(row, at)
}

// holdParent returns the held record of a row's parent, and the parent's place.
func (in *insertion) holdParent(row []types.Value) (fdt.Compressed, place, error) {
	for _, a := range in.addresses {
		if row[a.input].IsNull() && slices.Contains(in.table.ParentKey().Columns, a.Name) {
			return nil, place{}, in.editor.notNull(a.Column)
		}
	}
	at := place{isn: isn.ISN(in.seqno(row, 0))}
	if p := in.parent; at.isn == 0 && p.search != nil {
		p.args = p.args[:0]
		for _, a := range p.key {
			p.args = append(p.args, row[a.input])
		}
		var err error
		if at.isn, err = in.findParent(); err != nil {
			return nil, at, err
		}
	}
	if at.isn == 0 {
		return nil, at, in.orphan(row)
	}
	record, found, err := in.hold(at)
	if found && in.table.Level == 2 {
		at.PE = in.seqno(row, 1)
		found = at.PE >= 1 && at.PE <= occurrences(record, in.table.Group)
	}
	if err == nil && !found {
		err = in.orphan(row)
	}
	return record, at, err
}

// findParent returns the record that has the parent's key, or 0. An earlier part of the
// statement may have stored it.
func (in *insertion) findParent() (isn.ISN, error) {
	p := in.parent
	if in.ledger == nil {
		return p.search.first(in.run, in.run.View, p.args)
	}
	view, err := in.tx.View()
	if err != nil {
		return 0, err
	}
	defer view.Close()
	return p.search.first(in.run, view, p.args)
}

// checkNext makes sure that a row can get the given SEQNO.
func (in *insertion) checkNext(row []types.Value, next int) error {
	if next > fdt.MaxOccurrences {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a row of %s cannot have more than %d rows in %s",
			in.table.Parent.Name, fdt.MaxOccurrences, in.table.Name)
	}
	for _, a := range in.addresses {
		v := row[a.input]
		if a.Level < in.table.Level || v.IsNull() {
			continue
		}
		if err := in.editor.dialect.Require(givenOccurrence, 0); err != nil {
			return err
		}
		if v.Int() != int64(next) {
			return in.editor.refuse(a.Column, sqlerr.GeneratedAlways, "the new occurrence gets number %d, not %s", next, v).
				WithHint("leave the column out")
		}
	}
	return nil
}

// checkAddresses makes sure that the row in the outcome is where it asked to be.
// The key of its parent may have changed before the hold, and columns that
// repeat each other may disagree.
func (in *insertion) checkAddresses(row []types.Value) error {
	for _, a := range in.addresses {
		v := row[a.input]
		switch {
		case v.IsNull() || types.Compare(v, in.outcome.value(a.Column)) == 0:
		case in.parent != nil:
			return in.orphan(row)
		default:
			return in.editor.refuse(a.Column, sqlerr.DataException, "%s differs from the ISN that another column gives", v)
		}
	}
	return nil
}

func (in *insertion) orphan(row []types.Value) error {
	var columns []*catalog.Column
	var values []types.Value
	for _, a := range in.addresses {
		if a.Level < in.table.Level {
			columns, values = append(columns, a.Column), append(values, row[a.input])
		}
	}
	orphan := sqlerr.New(sqlerr.ForeignKeyViolation, "%s has no row for the new row of %s with %s",
		in.table.Parent.Name, in.table.Name, describeKey(columns, values)).WithHint("insert that row first")
	for _, k := range in.table.Constraints {
		if k.Nested {
			return in.table.BlameConstraint(k.Name, orphan)
		}
	}
	return orphan
}
