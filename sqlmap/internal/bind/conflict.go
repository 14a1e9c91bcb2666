package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// conflict binds ON CONFLICT. The proposed row and the one that is in its way each
// get a target of their own, and so their own columns.
func (b *changeBinder) conflict(s *syntax.Insert, outer *scope) *logical.Conflict {
	clause, bound := s.Conflict, &logical.Conflict{}
	proposed := b.targets.target(s.Table, catalog.Insert, false)
	t := proposed.rows.Table
	b.at(clause)
	b.chooseKeys(bound, clause, proposed)
	bound.Proposed, bound.Checks = proposed.rows.Output()[:len(t.Columns)], b.targets.checks(proposed.rows)
	for _, c := range t.Columns {
		omitted := expr.Expr(expr.NewNull(c.Type))
		if c.Default.Adabas {
			omitted = emptyValue(c)
		}
		bound.Omitted = append(bound.Omitted, omitted)
	}
	if clause.Set == nil {
		return bound
	}
	if t.Level > 0 && len(bound.Indexes) > 0 {
		check(sqlerr.New(sqlerr.FeatureNotSupported, "DO UPDATE cannot go by index %s, since rows of %s in one record may share its values", bound.Indexes[0].Name, t.Name).
			WithHint("use the key that has the SEQNO, or MERGE"))
	}

	existing := b.targets.target(s.Table, catalog.Update, false)
	excluded := &table{name: "excluded", columns: proposed.columns}
	names := (&scope{parent: outer, tables: append(slices.Clip(existing.tables), excluded), columns: slices.Concat(existing.columns, excluded.columns)}).in("SET")
	bound.Update = &logical.Update{Set: b.assignments(existing, clause.Set, names)}
	bound.Update.Selection = logical.Selection{Joined: bound.Proposed, Where: b.rowsWanted(nil, nil, clause.Where, names)}
	bound.Update.Target = b.targets.finish(existing, s.Returning, existing.scope(outer), true)
	if existing.shown != nil {
		bound.Hidden = must(b.build.Compare(expr.Distinct, existing.shown, expr.True))
	}
	return bound
}

// chooseKeys finds the keys that the clause is about.
func (b *changeBinder) chooseKeys(bound *logical.Conflict, clause *syntax.Conflict, proposed *target) {
	t := proposed.rows.Table
	bound.Checked = b.checkedIndexes(clause, proposed)
	isExpression := func(e syntax.Expr) bool {
		_, is := e.(*syntax.ColumnRef)
		return !is
	}
	var columns []string
	switch {
	case bound.Checked != nil && slices.ContainsFunc(clause.Key, isExpression):
		return
	case clause.Key != nil:
		columns = b.keyColumns(clause, proposed)
	case clause.Constraint.Name != "":
		columns = b.constraintColumns(clause.Constraint, proposed)
	}
	chosen := func(key []string) bool {
		return columns == nil || slices.Equal(slices.Compact(slices.Sorted(slices.Values(key))), slices.Compact(slices.Sorted(slices.Values(columns))))
	}
	for _, x := range t.Indexes {
		if x.Unique && chosen(x.ColumnNames()) && (columns == nil || !x.HasRanges()) {
			bound.Indexes = append(bound.Indexes, x)
		}
	}
	bound.ByPosition = columns == nil || isPosition(t, columns)
	if !bound.ByPosition && bound.Indexes == nil && bound.Checked == nil {
		check(sqlerr.New(sqlerr.InvalidColumnReference, "%s has no primary key, unique constraint or unique index on just the columns that ON CONFLICT names", proposed.tables[0].name))
	}
}

// checkedIndexes returns the indexes that SQL keeps unique and that the clause is about.
// Its condition must have every part of that of a partial index.
func (b *changeBinder) checkedIndexes(clause *syntax.Conflict, proposed *target) (chosen []*catalog.Index) {
	t, names := proposed.rows.Table, proposed.scope(nil).in("ON CONFLICT")
	within := func(some, all []expr.Expr) bool {
		return !slices.ContainsFunc(some, func(e expr.Expr) bool {
			return !slices.ContainsFunc(all, func(other expr.Expr) bool { return expr.Equal(e, other) })
		})
	}
	for _, x := range t.AllIndexes() {
		k := t.KeyOf(x)
		if !x.Checked || clause.Constraint.Name != "" && (k == nil || k.Name != clause.Constraint.Name) {
			continue
		}
		if clause.Key != nil {
			key, named := b.expressions.indexKey(proposed.rows, x), b.expressions.exprs(clause.Key, names)
			where := expr.Conjuncts(b.rowsWanted(nil, nil, clause.KeyWhere, names))
			if !within(key.Parts, named) || !within(named, key.Parts) || !within(expr.Conjuncts(key.Where), where) {
				continue
			}
		}
		if k != nil && k.Deferrable {
			fail(sqlerr.ObjectNotInState, "ON CONFLICT cannot go by %s, which is DEFERRABLE", k.Name)
		}
		chosen = append(chosen, x)
	}
	return chosen
}

// isPosition reports whether some columns say where a row lies, and no more.
func isPosition(t *catalog.Table, columns []string) bool {
	isOwn := func(name string) bool { return t.Column(name).Level == t.Level }
	isValue := func(name string) bool { return isOwn(name) && !t.Column(name).IsSeqno() }
	isMissing := func(name string) bool { return !slices.Contains(columns, name) }
	return slices.ContainsFunc(columns, isOwn) && !slices.ContainsFunc(columns, isValue) &&
		(t.Level == 0 || !slices.ContainsFunc(t.ParentKey().Columns, isMissing))
}

func (b *changeBinder) keyColumns(clause *syntax.Conflict, t *target) (names []string) {
	for _, e := range clause.Key {
		ref, is := e.(*syntax.ColumnRef)
		if !is {
			b.at(e)
			fail(sqlerr.InvalidColumnReference, "%s has no unique index on this expression", t.tables[0].name)
		}
		names = append(names, t.stored(b.use(b.targets.namedColumns(t, []*syntax.ColumnRef{ref})[0])).Name)
	}
	b.rowsWanted(nil, nil, clause.KeyWhere, t.scope(nil)) // an index of all rows is of those too
	return names
}

func (b *changeBinder) constraintColumns(name syntax.Ident, t *target) []string {
	b.at(name)
	k := t.rows.Table.Constraint(name.Name)
	switch {
	case k == nil || t.origin.Named != catalog.Relation(t.rows.Table):
		fail(sqlerr.UndefinedObject, "%s has no constraint %s", t.origin.Named.Head().Name, name.Name)
	case !k.IsKey():
		fail(sqlerr.WrongObjectType, "constraint %s is neither a primary key nor a unique constraint", name.Name)
	}
	for _, column := range k.Columns {
		b.use(only(t.columns, column))
	}
	return k.Columns
}
