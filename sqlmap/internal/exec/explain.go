package exec

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// Explain returns the lines that show a plan. Below each operator, indented,
// come its details, its inputs, and the subqueries of its expressions in order.
func Explain(op Operator) []string { return ExplainDescription(op.Describe()) }

// ExplainDescription is Explain for a step that is not an operator itself, such
// as the writing of rows.
func ExplainDescription(d Description) []string {
	e := explanation{commons: map[int]bool{}, subqueries: map[Operator]bool{}}
	e.add(d, "")
	return e.lines
}

type explanation struct {
	lines []string
	// Each Common and each subquery is shown once, however often it is used.
	commons    map[int]bool
	subqueries map[Operator]bool
}

func (x *explanation) add(d Description, indent string) {
	const step = "  "
	x.lines = append(x.lines, indent+d.Title)
	indent += step
	for _, detail := range d.Details {
		x.lines = append(x.lines, indent+step+detail)
	}
	if c := d.Common; c != nil && !x.commons[c.ID] {
		x.commons[c.ID] = true
		x.add(c.Query.Describe(), indent)
		if c.Step != nil {
			x.add(c.Step.Describe(), indent)
		}
	}
	for _, input := range d.Inputs {
		x.add(input.Describe(), indent)
	}
	for _, e := range d.Exprs {
		for _, subquery := range subqueries(e) {
			if x.subqueries[subquery.Inputs[0]] {
				x.lines = append(x.lines, indent+subquery.Title+", as above")
				continue
			}
			x.subqueries[subquery.Inputs[0]] = true
			x.add(subquery, indent)
		}
	}
}

func subqueries(e expr.Expr) (found []Description) {
	if e == nil {
		return nil
	}
	expr.Walk(e, func(e expr.Expr) bool {
		if node, ok := e.(*expr.Subquery); ok {
			title := "Subquery, run once"
			if len(node.Outer) > 0 || node.Volatile {
				title = "Subquery, run for each row"
			}
			if planned, ok := node.Query.(*Subquery); ok {
				found = append(found, Description{Title: title, Inputs: []Operator{planned.Plan}})
			}
		}
		return true
	})
	return found
}

func titled(name, rest string) string { return strings.TrimSpace(name + " " + rest) }
