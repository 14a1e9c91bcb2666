package session

import (
	"fmt"
	"slices"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

func (x *execution) newEnv() *expr.Env {
	session := expr.Session{
		Dialect: x.statement.dialect, User: x.user, Login: x.login, Schema: x.schema, Database: sysviews.CatalogName,
		DateFormat: x.dateFormat, TimeFormat: x.timeFormat,
	}
	if x.zone != nil {
		session.Now = time.Now().In(x.zone)
	}
	return expr.NewEnv(x.ctx, session, x.args)
}

// start plans the statement for a view and starts a run, both of which the result then owns.
func (x *execution) start(view *nucleus.View) (c *compiled, err error) {
	r := &x.result
	r.view = view
	if c, err = x.compile(x.statement, view); err != nil {
		return nil, err
	}
	if wider := x.statement.widenedFor(x.args, c.bound.Head().Params); wider != nil {
		if c, err = x.compile(wider, view); err != nil {
			return nil, err
		}
	}
	if err := x.adjustArguments(c.bound.Head()); err != nil {
		return nil, err
	}
	r.compiled, r.Counted, r.Columns = c, true, c.bound.Head().Results
	r.run = exec.NewRun(x.newEnv(), view, exec.Limits{Memory: x.workMemory, Recursion: x.maxRecursion})
	return c, x.ctx.Err()
}

// adjustArguments applies indicators, and takes bytes for text where text is wanted.
func (x *execution) adjustArguments(head *logical.Header) error {
	replace := func(i int, v types.Value) {
		x.args = slices.Clone(x.args)
		x.args[i] = v
	}
	for i, v := range x.args {
		if v.Kind() == types.Binary && head.Params[i].Kind.IsText() {
			replace(i, types.NewText(v.Text()))
		}
	}
	for param, indicator := range head.Indicators {
		v, err := expr.Convert(nil, x.args[indicator], types.BigIntType, expr.Lossless)
		if err != nil {
			return err
		}
		if !v.IsNull() && v.Int() < 0 {
			replace(param, types.Null)
		}
	}
	return nil
}

func (x *execution) query(tree *syntax.Query) error {
	x.result.Command = "SELECT"
	var err error
	if tree.Ordered != nil && tree.Ordered.Cursor != nil {
		if tree, err = x.atCursor(tree); err != nil {
			return err
		}
		x.statement = x.statement.Derive(tree)
	}
	if tree.Unnamed && !x.statement.cursor {
		query := x.statement.Derive(tree)
		if err := x.replaceCursor("", &cursor{query: query, given: Arguments{Positional: slices.Clone(x.args)}, scroll: true, hold: true, eager: true, waiting: true}); err != nil {
			return err
		}
	}
	err = x.readRows()
	if err != nil || len(tree.Into) == 0 {
		return err
	}
	return x.selectInto(tree.Into)
}

// readRows starts a query, in a transaction if it has a FOR UPDATE anywhere in it.
func (x *execution) readRows() error {
	view, err := x.view()
	if err != nil {
		return err
	}
	c, err := x.start(view)
	if err != nil {
		return err
	}
	if !c.bound.Head().Holds {
		return x.openPlan(c)
	}
	x.result.endRun()
	return x.writing("SELECT FOR UPDATE", func(_ *nucleus.Tx, view *nucleus.View) error { return x.openRows(view) })
}

// openRows starts a query on a view of the open transaction.
func (x *execution) openRows(view *nucleus.View) error {
	c, err := x.start(view)
	if err != nil {
		return err
	}
	if !c.bound.Head().Holds {
		return x.openPlan(c)
	}
	rows, err := write.HoldRows(x.result.run, x.tx, c.query)
	if err == nil {
		x.result.give(x.result.Columns, rows)
	}
	return err
}

func (x *execution) openPlan(c *compiled) error {
	r := &x.result
	r.stream, c.idle = c.idle, nil
	if r.stream == nil {
		r.stream = c.query.NewStream()
	}
	r.source = r.stream
	return r.stream.Open(r.run)
}

func (x *execution) selectInto(targets []syntax.HostVariable) error {
	r := &x.result
	row := batchFor(r.Columns)
	for {
		b, err := r.Next()
		switch {
		case err != nil:
			return err
		case b == nil:
			r.give(r.Columns, row)
			x.assign(targets, row)
			return nil
		case row.Len+b.Len > 1:
			return sqlerr.New(sqlerr.CardinalityViolation, "SELECT INTO found more than one row").WithHint("use a cursor")
		}
		row.Append(b.Row(nil, 0)[:len(r.Columns)]...)
	}
}

// assign gives the last of some rows to host variables.
func (x *execution) assign(targets []syntax.HostVariable, rows *types.Batch) {
	if rows.Len == 0 || len(targets) == 0 {
		return
	}
	if len(targets) < len(rows.Cols) {
		x.warn(sqlerr.Warning, "the row has %d columns, but INTO names %d host variables", len(rows.Cols), len(targets))
	}
	for i, target := range targets[:min(len(targets), len(rows.Cols))] {
		v := rows.Cols[i].Value(rows.Len - 1)
		x.setVariable(target.Name, v)
		if indicator := int64(0); target.Indicator != "" {
			if v.IsNull() {
				indicator = -1
			} else if v.IsNaN() {
				indicator = -2 // the special NULL
			}
			x.setVariable(target.Indicator, types.NewInt(indicator))
		}
	}
}

func (s *Session) setVariable(name string, v types.Value) {
	if s.variables == nil {
		s.variables = make(map[string]types.Value)
	}
	s.variables[name] = v
}

var explainColumns = textColumns("plan")

func (x *execution) explain(tree *syntax.Explain) error {

	view, err := x.view()
	if err != nil {
		return err
	}
	defer view.Close()
	c, err := x.compile(x.statement.Derive(tree.Statement), view)
	if err != nil {
		return err
	}
	op := c.query
	if op == nil {
		op = c.change.Explain()
	}
	lines := exec.Explain(op)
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
		return x.keepAsTable(tree.Table, textColumns("STRATEGY"), rows.Clone())
	}
	return nil
}
