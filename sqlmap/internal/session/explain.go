package session

import (
	"fmt"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var explainColumns = textColumns("plan")

func runExplain(x *execution, tree *syntax.Explain) error {
	view, err := x.conn.view()
	if err != nil {
		return err
	}
	defer view.Close()
	c, err := x.conn.compile(x.ctx, x.statement.Derive(tree.Statement), view)
	if err != nil {
		return err
	}
	lines := c.explainTo(x.conn.user)
	if tree.Analyze {
		started := time.Now()
		if err := x.runPart(tree.Statement); err != nil {
			return err
		}
		lines = append(lines, fmt.Sprintf("Rows: %d", x.result.Count), fmt.Sprintf("Time: %.3f ms", time.Since(started).Seconds()*1000))
	}
	rows := batchFor(explainColumns)
	for _, line := range lines {
		rows.Append(types.NewText(line))
	}
	x.result.Command = "EXPLAIN"
	x.result.give(explainColumns, rows)
	if tree.Table != "" {
		return keepAsTable(x, tree.Table, textColumns("STRATEGY"), rows.Clone())
	}
	return nil
}

// explainTo returns the lines of the plan. The planner mixes the definition of a
// view into all of it, so a user who may not read one of them sees none of it.
func (c *compiled) explainTo(user string) []string {
	for _, v := range c.bound.Head().Views {
		if !catalog.Controls(user, v.Owner) {
			return []string{fmt.Sprintf("Not shown, since it would give away the definition of view %s", v.QualifiedName)}
		}
	}
	if c.query == nil {
		return exec.Explain(c.change.Explain())
	}
	return exec.Explain(c.query)
}
