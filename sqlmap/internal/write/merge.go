package write

import (
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// merge is a MERGE. It chooses the action for every row, and holds the records that
// those change, before it changes any. The actions then run one after the other.
type merge struct {
	*Statement
	actions []*mergeAction
}

type mergeAction struct {
	*Statement
	// An UPDATE or DELETE has rows, which joined belongs to.
	rows   *selection
	joined *types.Batch
	// An INSERT has the values of a row, and an image for them to read.
	values []*expr.Evaluator
	source *image
}

func (p *preparation) merge(bound *logical.Merge) *merge {
	p.planSource(bound.Source)
	m := &merge{Statement: p.Statement}
	for _, action := range bound.Actions {
		a := &mergeAction{Statement: p.part(action.Statement)}
		switch change := a.change.(type) {
		case *update:
			a.rows = change.selection
		case *deletion:
			a.rows = change.selection
		default:
			a.source, a.joined = newImage(p.target, nil, nil, bound.Joined), types.NewBatch(exec.Types(bound.Joined))
			for _, e := range action.Row {
				a.values = append(a.values, p.compile(e, a.source))
			}
		}
		m.actions = append(m.actions, a)
	}
	return m
}

func (m *merge) apply() error {
	m.openLedger()
	defer m.release()
	matched, err := m.distribute()
	if err != nil {
		return err
	}
	if err := m.holdAsSeen(matched); err != nil {
		return err
	}
	// New rows come last, so that no occurrence is added before others have gone.
	for _, inserts := range []bool{false, true} {
		for _, a := range m.actions {
			if (a.rows == nil) != inserts {
				continue
			}
			if err := m.delegate(a.Statement, a.apply); err != nil {
				return err
			}
		}
	}
	return nil
}

// distribute hands each row of the source to its action, and returns the rows of the target among them.
func (m *merge) distribute() (matched []match, err error) {
	chosen, seen := m.table.Level+1, map[place]bool{}
	for _, a := range m.actions {
		if a.rows != nil {
			a.joined = a.rows.joined
		}
	}
	err = exec.Each(m.run, m.stream, func(b *types.Batch) error {
		for i := range b.Len {
			number := b.Cols[chosen].Value(i)
			if number.IsNull() {
				continue
			}
			a := m.actions[number.Int()]
			if a.rows != nil {
				row := match{placeOf(m.table, b.Cols, i), a.joined.Len}
				if seen[row.place] || m.hasChanged(row.place) {
					return sqlerr.New(sqlerr.CardinalityViolation, "MERGE would change a row of %s twice", m.table.Name).
						WithHint("make sure that no two rows of the source match the same row")
				}
				seen[row.place], matched, a.rows.found = true, append(matched, row), append(a.rows.found, row)
			}
			for k, v := range a.joined.Cols {
				v.AppendRow(b.Cols[chosen+1+k], i)
			}
			a.joined.Len++
		}
		return nil
	})
	return matched, err
}

func (m *merge) release() {
	for _, a := range m.actions {
		if a.rows != nil {
			a.rows.release()
		} else {
			a.joined = types.NewBatch(a.joined.Types())
		}
	}
}

func (a *mergeAction) apply() error {
	in, inserts := a.change.(*insertion)
	if !inserts {
		return a.change.apply()
	}
	row := make([]types.Value, len(a.values))
	for i := range a.joined.Len {
		a.source.join(a.joined, i)
		in.outcome.join(a.joined, i)
		err := a.run.Err()
		for k := 0; k < len(row) && err == nil; k++ {
			row[k], err = a.source.eval(a.run.Env, a.values[k])
		}
		if err == nil {
			err = in.insert(row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
