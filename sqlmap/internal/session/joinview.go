package session

import (
	"maps"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file changes a view that joins tables along their foreign keys. A query, under the
// user's privileges, gives the old and the new values. Plain statements, under those of
// the view's owner, then change one table after another.

// joinChange is an INSERT, UPDATE or DELETE of such a view.
type joinChange struct {
	x         *execution
	view      *catalog.View
	members   []bind.Member
	privilege catalog.Privilege
	// rows gives the view's old columns, except for an INSERT, and then the values for those assigned.
	rows     *syntax.Query
	assigned []int
}

// joinChangeOf returns the statement as a change of a join view, or nil if it is none.
func joinChangeOf(x *execution, state *nucleus.View) (*joinChange, error) {
	j := &joinChange{x: x}
	var target *syntax.Table
	var plain bool
	switch s := x.statement.Statement.(type) {
	case *syntax.Insert:
		target, j.privilege = s.Table, catalog.Insert
		plain = s.With == nil && s.Returning == nil && s.Conflict == nil && s.Duplicates == "" && s.Source != nil
	case *syntax.Update:
		target, j.privilege = s.Table, catalog.Update
		plain = s.With == nil && s.Returning == nil && s.From == nil && s.CurrentOf == nil
	case *syntax.Delete:
		target, j.privilege = s.Table, catalog.Delete
		plain = s.With == nil && s.Returning == nil && s.Using == nil && s.CurrentOf == nil
	}
	if !x.statement.scope.dialect.JoinViews || !plain {
		return nil, nil
	}
	cat, err := x.session.engine.catalogs.Catalog(state)
	if err != nil {
		return nil, err
	}
	env := x.conn.bindEnv(x.ctx, cat, x.statement)
	j.view, _ = env.Catalog.Target(env.Catalog.Relation(env.Catalog.Qualify(env.Schema, target.Schema, target.Name.Name))).(*catalog.View)
	if j.view == nil || !j.view.Joins {
		return nil, nil
	}
	if err := env.Catalog.Require(env.User, j.privilege, j.view, ""); err != nil {
		return nil, err
	}
	if j.members, err = bind.Members(env, j.view); err != nil {
		return nil, err
	}
	if err := j.plan(); err != nil {
		return nil, err
	}
	for _, at := range j.assigned {
		if err := env.Catalog.Require(env.User, j.privilege, j.view, j.view.Columns[at].Name); err != nil {
			return nil, err
		}
	}
	return j, j.checkSharedRows()
}

// plan sets rows and assigned.
func (j *joinChange) plan() (err error) {
	var set []syntax.Assignment
	body := new(syntax.Select)
	j.rows = &syntax.Query{Body: body}
	pick := func(from *syntax.Table, key []syntax.Assignment, where syntax.Expr) {
		body.From, body.Where, j.rows.Lock.Mode = []syntax.TableExpr{from}, syntax.Conjoin(syntax.Equalities(key), where), syntax.ForUpdate
		for _, c := range j.view.Columns {
			body.Items = append(body.Items, syntax.SelectItem{Expr: &syntax.ColumnRef{Name: c.Name}})
		}
	}
	switch s := j.x.statement.Statement.(type) {
	case *syntax.Insert:
		values, listed := s.Source.Body.(*syntax.Values)
		if !listed || len(values.Rows) != 1 {
			return sqlerr.New(sqlerr.FeatureNotSupported, "the join view %s takes one row of VALUES at a time", j.view.QualifiedName)
		}
		set = []syntax.Assignment{{Columns: s.Columns, Value: &syntax.Row{Items: values.Rows[0]}}}
	case *syntax.Update:
		set = s.Set
		pick(s.Table, s.Key, s.Where)
	case *syntax.Delete:
		pick(s.Table, s.Key, s.Where)
	}
	for i := 0; i < len(set) && err == nil; i++ {
		err = j.assign(body, set[i])
	}
	return err
}

// assign adds the values of an assignment to the select list.
func (j *joinChange) assign(body *syntax.Select, a syntax.Assignment) error {
	names, values := j.view.ColumnNames(), []syntax.Expr{a.Value}
	if a.Columns != nil {
		names = nil
	}
	for _, ref := range a.Columns {
		names = append(names, ref.Name)
	}
	if row, is := a.Value.(*syntax.Row); is {
		values = row.Items
	}
	if len(values) != len(names) {
		return sqlerr.New(sqlerr.SyntaxError, "there are %d values for %d columns", len(values), len(names))
	}
	for i, name := range names {
		c, err := j.view.FindColumn(name)
		if err != nil {
			return err
		}
		at, value := slices.Index(j.view.Columns, c), values[i]
		_, byDefault := value.(*syntax.DefaultValue)
		switch {
		case byDefault && j.privilege == catalog.Insert:
			continue // as if it were left out
		case slices.Contains(j.assigned, at):
			return sqlerr.New(sqlerr.DuplicateColumn, "column %s is given a value twice", name)
		case !slices.ContainsFunc(j.members, func(m bind.Member) bool { return columnsAt(m, []int{at}) != nil }):
			return sqlerr.New(sqlerr.GeneratedAlways, "column %s is computed, and cannot be given a value", name)
		case c.Type.Filled: // only the type of a literal knows of the zeros at its start
			value = &syntax.Cast{Operand: value, Type: syntax.TypeName{Type: types.ByteaType}}
		}
		j.assigned, body.Items = append(j.assigned, at), append(body.Items, syntax.SelectItem{Expr: value})
	}
	return nil
}

// columnsAt returns the columns of a table that some of the view's stand for.
func columnsAt(m bind.Member, positions []int) (names []string) {
	for _, c := range m.Table.Columns {
		if at, shown := m.Shown[c.Name]; shown && slices.Contains(positions, at) {
			names = append(names, c.Name)
		}
	}
	return names
}

// checkSharedRows makes an UPDATE state all of a row that other rows of the view may share, or none of it.
func (j *joinChange) checkSharedRows() error {
	for _, m := range j.members {
		if given := len(columnsAt(m, j.assigned)); j.privilege == catalog.Update && !m.Own && given > 0 && given < len(m.Shown) {
			return sqlerr.New(sqlerr.FeatureNotSupported, "the columns that view %s has of %s can only be updated together", j.view.QualifiedName, m.Table.Name).
				WithHint("assign all of them, the key too")
		}
	}
	return nil
}

func (j *joinChange) run() error {
	var rows [][]types.Value
	_, err := j.x.inside(j.x.statement.Derive(j.rows), j.x.args, func(row []types.Value) error {
		rows = append(rows, row)
		return nil
	})
	for i := 0; i < len(rows) && err == nil; i++ {
		err = j.changeRow(rows[i])
	}
	j.x.result.Count, j.x.result.Counted = int64(len(rows)), true
	return err
}

func (j *joinChange) changeRow(row []types.Value) error {
	old, given := row[:len(row)-len(j.assigned)], row[len(row)-len(j.assigned):]
	if j.privilege == catalog.Delete {
		return j.delete(old)
	}
	now := make([]types.Value, len(j.view.Columns))
	copy(now, old)
	for i, at := range j.assigned {
		now[at] = given[i]
	}
	for i, m := range slices.Backward(j.members) {
		var err error
		if j.privilege == catalog.Insert {
			err = j.insert(m, now, i == 0)
		} else {
			err = j.update(m, old, now)
		}
		if err != nil {
			return err
		}
	}
	return j.checkShown(now)
}

// insert adds the row of one table. Only one that is referred to may be there already, with the same values.
func (j *joinChange) insert(m bind.Member, row []types.Value, first bool) error {
	columns := columnsAt(m, j.assigned)
	if !first {
		same, err := j.on(m).matching(columns, row).find()
		if same || err != nil {
			return err
		}
	}
	return j.on(m).insert(columns, row)
}

func (j *joinChange) update(m bind.Member, old, now []types.Value) error {
	columns, key := columnsAt(m, j.assigned), m.Table.PrimaryKey().Columns
	if columns == nil {
		return nil
	}
	if m.Own {
		_, err := j.on(m).matching(key, old).update(columns, now)
		return err
	}
	found, err := j.on(m).matching(key, now).update(columns, now)
	if found || err != nil {
		return err
	}
	return j.on(m).insert(columns, now)
}

func (j *joinChange) delete(row []types.Value) error {
	for _, m := range j.members {
		if !m.Own {
			continue
		}
		if err := j.on(m).matching(m.Table.PrimaryKey().Columns, row).delete(); err != nil {
			return err
		}
	}
	return nil
}

// checkShown is the CHECK OPTION.
func (j *joinChange) checkShown(row []types.Value) error {
	first := j.members[0]
	step := &joinStep{change: j, target: j.view.QualifiedName, shown: make(map[string]int)}
	for _, name := range first.Table.PrimaryKey().Columns {
		step.shown[j.view.Columns[first.Shown[name]].Name] = first.Shown[name]
	}
	shown, err := step.matching(slices.Sorted(maps.Keys(step.shown)), row).find()
	if !shown && err == nil {
		return sqlerr.New(sqlerr.CheckOptionViolation, "view %s would not show the row, which a CHECK OPTION forbids", j.view.QualifiedName)
	}
	return err
}
