package session

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var explainColumns = textColumns("plan")

func runExplain(x *execution, tree *syntax.Explain) error {
	plans, err := explainAll(x, tree)
	if err != nil {
		return err
	}
	if tree.Into.Name != "" {
		if err := storePlans(x, tree.Into, plans); err != nil {
			return err
		}
	}
	var lines []string
	for _, p := range plans {
		if p.module != "" {
			lines = append(lines, fmt.Sprintf("Module %s, procedure %s:", p.module, p.procedure))
		}
		lines = append(lines, p.lines...)
	}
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
		return keepStrategy(x, tree.Table, lines, plans)
	}
	return nil
}

// explained is the plan of one statement.
type explained struct {
	module, procedure string // of a persistent one
	number            int
	lines             []string
	tables            []*catalog.Table // that it reads, if that is known
}

func explainAll(x *execution, tree *syntax.Explain) ([]explained, error) {
	if tree.Statement == nil {
		return explainAccessModule(x, tree)
	}
	st := explainedStatement(x.statement, tree)
	lines, err := explainOne(x, st)
	if err != nil {
		return nil, err
	}
	return []explained{{number: tree.Number, lines: lines, tables: st.compiled.bound.Head().Tables}}, nil
}

// explainedStatement returns the statement within an EXPLAIN.
func explainedStatement(st *Statement, tree *syntax.Explain) *Statement {
	inner := st.Derive(tree.Statement)
	if tree.Params > 0 {
		inner.Params = make([]string, tree.Params)
	}
	return inner
}

func explainOne(x *execution, st *Statement) ([]string, error) {
	view, err := x.conn.view()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	c, err := x.conn.compile(x.ctx, st, view)
	if err != nil {
		return nil, err
	}
	return c.explainTo(x.conn.user), nil
}

// explainTo returns the lines of the plan. The planner mixes the definition of a
// view into all of it, so a user who may not read one of them sees none of it.
// The same goes for a plan that names what the user has no privilege on.
func (c *compiled) explainTo(user string) []string {
	for _, v := range c.bound.Head().Views {
		if !c.catalog.Controls(user, v.Owner) {
			return []string{fmt.Sprintf("Not shown, since it would give away the definition of view %s", v.QualifiedName)}
		}
	}
	plan := c.query
	if plan == nil {
		plan = c.change.Explain()
	}
	lines := exec.Explain(plan)
	if hidden := c.hiddenNames(user); hidden != nil {
		names := regexp.MustCompile(`(?i)(^|[^\pL\pN_])(` + strings.Join(hidden, "|") + `)($|[^\pL\pN_])`)
		if slices.ContainsFunc(lines, names.MatchString) {
			return []string{"Not shown, since it would name a column, index or foreign key that you have no privilege on"}
		}
	}
	return lines
}

// hiddenNames returns patterns for what the statement's tables have, and a user may not know of.
func (c *compiled) hiddenNames(user string) (patterns []string) {
	hide := func(name string) {
		if name != "" {
			patterns = append(patterns, regexp.QuoteMeta(name))
		}
	}
	hiddenIn := func(t *catalog.Table, columns ...string) bool {
		return slices.ContainsFunc(columns, func(name string) bool { return !c.catalog.Visible(user, t, name) })
	}
	seen := map[*catalog.Table]bool{}
	for _, t := range c.bound.Head().Tables {
		if seen[t] {
			continue
		}
		seen[t] = true
		for _, column := range t.Columns {
			if hiddenIn(t, column.Name) {
				hide(column.Name)
			}
		}
		for _, x := range t.Indexes {
			if hiddenIn(t, x.ColumnNames()...) {
				hide(x.Name)
			}
		}
		for _, k := range t.Constraints {
			if k.Kind == catalog.ForeignKey && hiddenIn(t, k.Columns...) {
				hide(k.Name)
			}
		}
		for _, r := range c.catalog.Referrers(t) {
			if hiddenIn(r.Table, r.Key.Columns...) {
				hide(r.Key.Name)
			}
		}
	}
	return patterns
}
