package write

import (
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// compound is a statement with WITH queries that change data.
type compound struct {
	*Statement
	steps []step
	main  *Statement // nil for a query, which is the source
}

type step struct {
	*Statement
	rows *logical.Common // nil without RETURNING
}

func (p *preparation) compound(bound *logical.Compound) *compound {
	p.title = "In turn"
	c := &compound{Statement: p.Statement}
	for _, s := range bound.Steps {
		c.steps = append(c.steps, step{p.part(s.Change), s.Rows})
	}
	if query, is := bound.Main.(*logical.Query); is {
		p.planSource(query.Root)
	} else {
		c.main = p.part(bound.Main)
	}
	return c
}

func (c *compound) apply() error {
	c.openLedger()
	for _, s := range c.steps {
		if err := c.take(s); err != nil {
			return err
		}
	}
	if c.main != nil {
		return c.delegate(c.main, c.main.change.apply)
	}
	return exec.Each(c.run, c.stream, func(b *types.Batch) error {
		c.count += int64(b.Len)
		if c.returning != nil {
			c.returning.AppendBatch(&types.Batch{Cols: b.Cols[:len(c.returning.Cols)], Len: b.Len})
		}
		return nil
	})
}

func (c *compound) take(s step) error {
	var rows *types.Batch
	if s.rows != nil {
		rows = types.NewBatch(exec.Types(s.rows.Query.Output()))
	}
	if _, err := c.lend(s.Statement, rows, s.change.apply); err != nil || rows == nil {
		return err
	}
	return c.run.Provide(s.rows.ID, rows)
}
