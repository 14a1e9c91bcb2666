package ddl

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

// inspector runs queries and changes on the rows of the tables that a statement defines.
type inspector struct {
	work   *workspace
	names  *resolver
	report *report
	run    Executor
	newEnv func() *expr.Env
}

func (in *inspector) execute(statement syntax.Statement, user string) (rows int64, first []types.Value, err error) {
	return in.run(in.work.ctx, statement, in.names.bindEnv(user))
}

// isEnforcedBySQL reports whether a constraint is one that the file does not
// keep by itself.
func isEnforcedBySQL(k *catalog.Constraint) bool { return !k.IsKey() && !k.Nested }

// validate checks that the rows of a saved table meet a constraint.
func (in *inspector) validate(at syntax.Node, t *catalog.Table, k *catalog.Constraint) error {
	if !isEnforcedBySQL(k) {
		return nil
	}
	if k.NotValid {
		return in.keepAllWritersOut(t, k)
	}
	if k.Kind == catalog.Check {
		condition, err := k.Condition.Expr()
		if err != nil {
			return err
		}
		return in.refuseRows(t, &syntax.Unary{Op: "not", Operand: condition},
			t.BlameConstraint(k.Name, failAt(at, sqlerr.CheckViolation, "check constraint %s of %s is violated", k.Name, t.QualifiedName)))
	}
	referenced, err := in.work.cat.Referenced(k)
	if err != nil {
		return err
	}
	if err := in.keepWritersOut(referenced); err != nil {
		return err
	}
	alias := syntax.QuoteName(t.Name + "_referenced")
	var present, matches []string
	for i, name := range k.Columns {
		own := syntax.QuoteName(t.Name) + "." + syntax.QuoteName(name)
		present = append(present, own+" IS NOT NULL")
		matches = append(matches, alias+"."+syntax.QuoteName(k.ReferencedColumns[i])+" = "+own)
	}
	if defaults := bind.SparedKey(in.work.cat, t, k); defaults != nil {
		var same []string
		for _, name := range k.Columns {
			same = append(same, syntax.QuoteName(name)+" = DEFAULT")
		}
		present = append(present, "NOT ("+strings.Join(same, " AND ")+")")
	}
	orphan, err := syntax.ParseExpr(fmt.Sprintf("%s AND NOT EXISTS (SELECT 1 FROM %s AS %s WHERE %s)",
		strings.Join(present, " AND "), tableRef(k.References).Name, alias, strings.Join(matches, " AND ")), dialect.Inverta)
	if err != nil {
		return err
	}
	return in.refuseRows(t, orphan,
		t.BlameConstraint(k.Name, failAt(at, sqlerr.ForeignKeyViolation, "foreign key %s of %s finds no row of %s", k.Name, t.QualifiedName, k.References)))
}

// validateIndex checks that no two rows of a saved table agree in an index that SQL keeps unique.
func (in *inspector) validateIndex(at syntax.Node, t *catalog.Table, x *catalog.Index) error {
	if !x.Checked {
		return nil
	}
	if err := in.keepWritersOut(t); err != nil {
		return err
	}
	view, err := in.work.tx.LatestView()
	if err != nil {
		return err
	}
	defer view.Close()
	return sqlerr.Locate(write.CheckUnique(in.newEnv(), view, in.work.cat, t, x), at.Pos())
}

// keepWritersOut waits for those who are changing a table, and lets no others
// start until the transaction ends, so that what was checked stays true.
func (in *inspector) keepWritersOut(t *catalog.Table) error {
	_, err := in.work.tx.Alter(in.work.ctx, t.File, t.File.Definition)
	return err
}

// keepAllWritersOut waits for those who are changing either side of a constraint without knowing of it.
func (in *inspector) keepAllWritersOut(t *catalog.Table, k *catalog.Constraint) error {
	if err := in.keepWritersOut(t); err != nil || k.Kind != catalog.ForeignKey {
		return err
	}
	referenced, err := in.work.cat.Referenced(k)
	if err != nil {
		return err
	}
	return in.keepWritersOut(referenced)
}

// refuseRows returns violation, with the ISN of an offender, if any row of a
// table meets a condition.
func (in *inspector) refuseRows(t *catalog.Table, condition syntax.Expr, violation *sqlerr.Error) error {
	offender, err := in.findRow(t, condition)
	if err != nil || offender == 0 {
		return err
	}
	return violation.WithHint("correct the row with ISN %d first", offender)
}

// findRow returns the ISN of a row that meets a condition, or 0.
func (in *inspector) findRow(t *catalog.Table, condition syntax.Expr) (int64, error) {
	if err := in.keepWritersOut(t); err != nil {
		return 0, err
	}
	query, err := syntax.ParseQuery("SELECT SEQNO(0) FROM "+tableRef(t.QualifiedName).String()+" LIMIT 1", dialect.Inverta)
	if err != nil {
		return 0, err
	}
	query.Body.(*syntax.Select).Where = condition
	rows, first, err := in.execute(query, catalog.DBA)
	if err != nil || rows == 0 {
		return 0, err
	}
	return first[0].Int(), nil
}

// refuseNull returns violation if a column reads as NULL in any row.
func (in *inspector) refuseNull(t *catalog.Table, c *catalog.Column, violation *sqlerr.Error) error {
	condition, err := isNull(c)
	if err != nil {
		return err
	}
	return in.refuseRows(t, condition, t.BlameColumn(c.Name, violation))
}

func isNull(c *catalog.Column) (syntax.Expr, error) {
	return syntax.ParseExpr(syntax.QuoteName(c.Name)+" IS NULL", dialect.Inverta)
}

func (in *inspector) count(t *catalog.Table) (int64, error) {
	query, err := syntax.ParseQuery("SELECT COUNT(*) FROM "+tableRef(t.QualifiedName).String(), dialect.Inverta)
	if err != nil {
		return 0, err
	}
	_, first, err := in.execute(query, catalog.DBA)
	if err != nil {
		return 0, err
	}
	return first[0].Int(), nil
}

func tableRef(name catalog.QualifiedName) *syntax.Table {
	return &syntax.Table{Name: syntax.Name{Schema: name.Schema, Name: name.Name}}
}
