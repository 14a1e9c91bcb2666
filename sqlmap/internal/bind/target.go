package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// target is the table or view that a statement changes. The columns of a view
// are expressions over the rows of its table.
type target struct {
	*source
	rows   *logical.Scan
	shown  expr.Expr // the condition of the views
	checks []logical.Check
	// allow checks the privilege to change a column, through every view.
	allow func(*column)
}

// simpleSelect returns the body of a query that only picks rows and columns of
// one named table, or nil.
func simpleSelect(q *syntax.Query) *syntax.Select {
	body, is := q.Body.(*syntax.Select)
	if !is || q.With != nil || q.Limit != nil || q.Offset != nil || len(body.From) != 1 {
		return nil
	}
	if _, named := body.From[0].(*syntax.Table); !named {
		return nil
	}
	return body
}

// targetBinder binds the table or view that a statement changes.
type targetBinder struct {
	*binding
	expressions *exprBinder
	modes       *modeBinder
	relations   *relationBinder
	selects     *selectBinder
	sources     *fromBinder
}

// target binds the name that follows INSERT, UPDATE or DELETE. Checked tells
// that a view above has a cascaded CHECK OPTION.
func (b *targetBinder) target(item *syntax.Table, p catalog.Privilege, checked bool) (t *target) {
	b.at(item)
	r, user := b.relation(item.Name), b.User
	if view, is := r.(*catalog.View); is && !view.Updatable {
		check(sqlerr.New(sqlerr.ObjectNotInState, "view %s is read-only", view.QualifiedName).
			WithHint("only a view that picks rows and columns of one table can be changed"))
	}
	check(b.Catalog.Require(user, p, r, ""))
	check(b.Catalog.RefuseSnapshot(r))
	below := func(*column) {}
	switch r := r.(type) {
	case *catalog.Table:
		rows := b.scan(r, item.Alias.Name)
		t = &target{source: sourceOf(rows, b.tableOf(r, rows), &logical.Origin{Table: r, Named: r}), rows: rows}
	case *catalog.View:
		b.limitViewChange(r, p)
		t = b.viewTarget(r, p, checked)
		if t.shown != nil && expr.HasSubquery(t.shown) {
			b.object("changing view %s, whose condition has a subquery", r.QualifiedName)
		}
		below = t.allow
	case *catalog.Sequence:
		fail(sqlerr.WrongObjectType, "sequence %s is changed only by its functions", r.QualifiedName)
	default:
		fail(sqlerr.WrongObjectType, "the system view %s cannot be changed", r.Head().QualifiedName)
	}
	t.allow = func(c *column) {
		check(b.Catalog.Require(user, p, r, c.source.Name))
		below(c)
	}
	b.relations.hideNewColumns(t.tables[0])
	t.columns, t.tables[0].name = t.tables[0].columns, item.Name.Name
	b.sources.rename(t.source, item.Alias)
	return t
}

func (b *targetBinder) viewTarget(v *catalog.View, p catalog.Privilege, checked bool) (t *target) {
	b.relations.withinView(v, func(q *syntax.Query) {
		body := simpleSelect(q)
		inner := b.target(body.From[0].(*syntax.Table), p, checked || v.CheckOption && !v.LocalCheck)
		s := inner.scope(nil).in("the view")
		where, outputs := b.expressions.condition(body.Where, s), b.selects.selectList(body.Items, s)
		checkWidth(v, outputs)
		shown := relationTable(v, func(i int) expr.Expr { return outputs[i].value })
		shown.seqnos = inner.tables[0].seqnos
		t = &target{
			source: sourceOf(inner.node, shown, &logical.Origin{Table: inner.origin.Table, Named: v}),
			rows:   inner.rows, shown: expr.Conjoin(inner.shown, where), checks: inner.checks,
			allow: func(c *column) { inner.allow(outputs[slices.Index(v.Columns, c.source)]) },
		}
		if where != nil && (checked || v.CheckOption) {
			t.checks = append(t.checks, logical.Check{
				Violated: must(b.build.Compare(expr.Distinct, where, expr.True)),
				Err:      sqlerr.New(sqlerr.CheckOptionViolation, "view %s would not show the row, which a CHECK OPTION forbids", v.QualifiedName),
			})
		}
	})
	return t
}

// stored returns the table's column that one of the target's stands for.
func (t *target) stored(c *column) *catalog.Column {
	at := slices.IndexFunc(t.rows.Columns, func(own logical.ScanColumn) bool { return c.value == expr.Expr(own.Column) || isOrdered(c.value, own) })
	if at < 0 || at >= len(t.rows.Table.Columns) {
		fail(sqlerr.GeneratedAlways, "column %s is computed, and cannot be given a value", c.name)
	}
	return t.rows.Columns[at].Source
}

// written returns the table's columns for some of the target's, which the user may change.
func (t *target) written(columns []*column) (stored []*catalog.Column) {
	for _, c := range columns {
		own := t.stored(c)
		if slices.Contains(stored, own) {
			fail(sqlerr.DuplicateColumn, "column %s is given a value twice", c.name)
		}
		t.allow(c)
		stored = append(stored, own)
	}
	return stored
}

func (b *targetBinder) namedColumns(t *target, refs []*syntax.ColumnRef) (columns []*column) {
	for _, ref := range refs {
		b.at(ref)
		c, known := b.findColumn(ref, t.scope(nil))
		switch {
		case c == nil && ref.Name == "seqno":
			fail(sqlerr.GeneratedAlways, "the register SEQNO cannot be given a value; a column of type SEQNO can")
		case c == nil:
			check(sqlerr.New(sqlerr.UndefinedColumn, "%s has no column %s", t.tables[0].name, syntax.QuoteName(ref.Name)).WithSuggestion(ref.Name, known))
		}
		columns = append(columns, c)
	}
	return columns
}

// finish binds what is evaluated on the changed rows.
func (b *targetBinder) finish(t *target, returning []syntax.SelectItem, s *scope, checked bool) logical.Target {
	bound := logical.Target{Origin: *t.origin, Row: t.rows.Columns}
	if checked {
		bound.Checks = append(b.checks(t.rows), t.checks...)
	}
	outputs := b.selects.selectList(returning, s.in("RETURNING"))
	for _, c := range outputs {
		c.value = b.build.Settle(c.value)
		bound.Returning = append(bound.Returning, c.value)
	}
	if len(outputs) > 0 {
		b.header.Results = resultsOf(outputs)
	}
	return bound
}

func (b *targetBinder) checks(rows *logical.Scan) (checks []logical.Check) {
	t := rows.Table
	checks = b.labelChecks(rows)
	for _, k := range t.Constraints {
		if k.Kind != catalog.Check {
			continue
		}
		quoted := b.Catalog.Visible(b.User, t, "") &&
			!slices.ContainsFunc(k.Columns, func(name string) bool { return !b.Catalog.Visible(b.User, t, name) })
		b.within(k.Condition, t.Owner, nil, func() {
			condition := b.expressions.condition(must(syntax.ParseExpr(k.Condition.Text, b.Dialect)), b.rowScope(t, rows, "CHECK"))
			violation := sqlerr.New(sqlerr.CheckViolation, "the row violates check constraint %q of %s", k.Name, t.Name)
			if quoted {
				violation.Message += ": " + k.Condition.Text
			}
			checks = append(checks, logical.Check{Violated: must(b.build.Not(condition)), Err: t.BlameConstraint(k.Name, violation)})
		})
	}
	return checks
}

// defaultOf returns the default of a column, or nil for DEFAULT ADABAS.
func (b *targetBinder) defaultOf(c *catalog.Column) (e expr.Expr) {
	switch {
	case c.Default.Adabas:
		return nil
	case c.Default.Text == "":
		return expr.NewNull(c.Type)
	case c.Default.Sequence != 0:
		return b.drawn(c)
	}
	b.within(c.Default.Source, b.User, nil, func() {
		e = must(b.build.Assignable(b.expressions.expr(must(syntax.ParseExpr(c.Default.Text, b.Dialect)), &scope{clause: "DEFAULT"}), c.Type, c.Name))
	})
	return e
}

// emptyValue is DEFAULT ADABAS as a constant.
func emptyValue(c *catalog.Column) expr.Expr {
	switch {
	case c.EmptyIsNull:
		return expr.NewNull(c.Type)
	case c.Type.Kind.IsText():
		return &expr.Constant{Value: types.NewText(""), DataType: c.Type}
	case c.Type.Kind == types.Binary:
		return &expr.Constant{Value: types.NewBinary(nil), DataType: c.Type}
	case c.Type.Kind == types.Inet:
		least, _ := types.InetOf("")
		return expr.NewConstant(least)
	case c.Type.Kind == types.UUID:
		return expr.NewConstant(types.NewUUID([types.UUIDSize]byte{}))
	case c.Type.Kind.IsNumber():
		return expr.NewConstant(types.NewInt(0))
	}
	return &expr.Constant{Value: types.FromInt(c.Type, 0), DataType: c.Type}
}

// storedDefault is defaultOf with the digits that a FLOAT(p) keeps of it.
func (b *targetBinder) storedDefault(c *catalog.Column) expr.Expr {
	e := b.defaultOf(c)
	if e == nil {
		return nil
	}
	return must(b.build.WithDigits(e, c.Digits))
}

// assigned binds the value for a column. It is nil for DEFAULT ADABAS.
func (b *targetBinder) assigned(node syntax.Expr, c *catalog.Column, s *scope) expr.Expr {
	return b.inserted(node, c, s, syntax.OverridingNothing)
}

// inserted is assigned for an INSERT, which may say what to do with an identity column.
func (b *targetBinder) inserted(node syntax.Expr, c *catalog.Column, s *scope, overriding syntax.Overriding) expr.Expr {
	b.at(node)
	if _, is := node.(*syntax.DefaultValue); is && node.Pos() != 0 && c.Default == (catalog.Default{}) {
		b.object("DEFAULT for column %s, which has none", c.Name)
	}
	if _, is := node.(*syntax.DefaultValue); is || c.Generated != "" && overriding == syntax.OverridingUser {
		return b.storedDefault(c)
	}
	if overriding == syntax.OverridingNothing {
		refuseIdentity(c)
	}
	b.objectToLongValue(node, c)
	if e := b.modes.unrounded(node, c, s); e != nil {
		return e
	}
	return b.storable(b.expressions.expr(node, s), c)
}

// storable returns a value as a column takes it.
func (b *binding) storable(value expr.Expr, c *catalog.Column) expr.Expr {
	return must(b.build.WithDigits(must(b.build.Assignable(value, c.Type, c.Name)), c.Digits))
}
