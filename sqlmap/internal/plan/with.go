package plan

import (
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

func (p *planner) buildWith(n *logical.With, want request) planned {
	common := p.common(n.Common)
	r := p.build(n.Input, want)
	r.op = &exec.With{Common: common, Input: r.op}
	return r
}

// common plans a Common, once.
func (p *planner) common(c *logical.Common) *exec.Common {
	if common := p.commons[c]; common != nil {
		return common
	}
	common := &exec.Common{ID: c.ID, Name: c.Name, All: c.All, Correlated: c.Correlated}
	p.commons[c] = common
	p.findCorrelations(c.Query)
	common.Query = p.whole(c.Query, request{repeated: c.Correlated}).op
	if c.Step != nil {
		p.findCorrelations(c.Step)
		common.Step = p.whole(c.Step, request{repeated: true}).op
	}
	return common
}
