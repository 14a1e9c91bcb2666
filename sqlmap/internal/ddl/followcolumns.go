package ddl

import (
	"reflect"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// In some modes the columns of a view follow those of its tables. Whether they do
// is settled by the mode in which the view was made.

func follows(v *catalog.View) bool {
	mode, err := dialect.Lookup(v.Query.Mode)
	return err == nil && mode.ViewsFollow
}

// eachFollower calls f for the views that use a relation and follow it, each as it is by then.
func (vs *views) eachFollower(of catalog.QualifiedName, f func(*catalog.View) error) error {
	if err := vs.work.reload(); err != nil {
		return err
	}
	return each(vs.work.views(), func(listed *catalog.View) error {
		v, exists := vs.work.cat.Relation(listed.QualifiedName).(*catalog.View)
		if !exists || v.Use(of) == nil || !follows(v) {
			return nil
		}
		return f(v)
	})
}

func (vs *views) rebind(v *catalog.View) (bind.Definition, error) {
	return bind.Stored(vs.names.bindEnv(v.Owner), v)
}

// reads reports whether a query has used a column.
func reads(query bind.Definition, relation catalog.QualifiedName, column string) bool {
	return (&catalog.View{Uses: query.Uses}).Sees(relation, column)
}

// withColumns returns a copy of a view that sees other columns of a relation.
func withColumns(v *catalog.View, relation catalog.QualifiedName, change func([]string) []string) *catalog.View {
	changed := *v
	changed.Uses = slices.Clone(v.Uses)
	use := changed.Use(relation)
	use.Columns = change(slices.Clone(use.Columns))
	return &changed
}

// followAddition gives a new column to the views that show all columns of its relation with *.
func (vs *views) followAddition(relation catalog.QualifiedName, column string) error {
	return vs.eachFollower(relation, func(old *catalog.View) error {
		before, err := vs.rebind(old)
		if err != nil {
			return nil // it is of no use as it is
		}
		v := withColumns(old, relation, func(seen []string) []string { return append(seen, column) })
		after, err := vs.rebind(v)
		if err == nil && len(after.Results) == len(before.Results) {
			return nil
		}
		if err != nil || !keepsMeaning(old, before, after) {
			vs.report.warn(sqlerr.Warning, "view %s does not get column %s, since it has names of its own or would change its meaning", v.QualifiedName, column)
			return nil
		}
		v.Uses, v.Columns = after.Uses, nil
		for _, r := range after.Results {
			v.Columns = append(v.Columns, &catalog.Column{Name: r.Name, Type: r.Type})
		}
		if err := vs.work.store(v); err != nil {
			return err
		}
		return vs.followAddition(v.QualifiedName, column)
	})
}

// keepsMeaning reports whether a view can take the names of a wider result, which reads all that it did.
func keepsMeaning(v *catalog.View, before, after bind.Definition) bool {
	names := make(map[string]bool)
	for _, r := range after.Results {
		names[r.Name] = true
	}
	readsAll := !slices.ContainsFunc(before.Uses, func(use catalog.Use) bool {
		return slices.ContainsFunc(use.Columns, func(column string) bool { return !reads(after, use.QualifiedName, column) })
	})
	return readsAll && len(names) == len(after.Results) &&
		slices.EqualFunc(v.Columns, before.Results, func(c *catalog.Column, r logical.Result) bool { return c.Name == r.Name })
}

// followRemoval takes a column that is about to go out of the views that have it only in
// their select lists, and of those that use them. It leaves the others to the caller.
func (vs *views) followRemoval(at syntax.Node, relation catalog.QualifiedName, column string, cascade bool) error {
	return vs.eachFollower(relation, func(old *catalog.View) error { return vs.narrow(at, old, relation, column, cascade) })
}

// narrow is followRemoval for one view.
func (vs *views) narrow(at syntax.Node, old *catalog.View, relation catalog.QualifiedName, column string, cascade bool) error {
	v := vs.without(old, relation, column)
	if v == nil {
		return nil
	}
	for _, c := range old.Columns {
		if v.Column(c.Name) != nil {
			continue
		}
		if err := vs.followRemoval(at, v.QualifiedName, c.Name, cascade); err != nil {
			return err
		}
		sees := func(user *catalog.View) bool { return user.Sees(v.QualifiedName, c.Name) }
		if err := vs.grants.remover.dropViews(at, "column "+c.Name+" of "+v.String(), cascade, sees); err != nil {
			return err
		}
		vs.report.warn(sqlerr.Success, "view %s loses its column %s", v.QualifiedName, c.Name)
	}
	return vs.storeNarrower(old, v)
}

// followRevoke narrows the views over a relation by the columns that their owners may no longer read.
func (vs *views) followRevoke(at syntax.Node, relation catalog.Relation, cascade bool) error {
	name := relation.Head().QualifiedName
	return each(relation.Head().ColumnNames(), func(column string) error {
		readable := func(v *catalog.View) bool { return vs.work.cat.Allowed(v.Owner, catalog.Select, relation, column) }
		if !slices.ContainsFunc(vs.work.views(), func(v *catalog.View) bool { return follows(v) && v.Sees(name, column) && !readable(v) }) {
			return nil
		}
		err := vs.eachFollower(name, func(v *catalog.View) error {
			if readable(v) || !vs.work.cat.Allowed(v.Owner, catalog.Select, relation, "") {
				return nil
			}
			return vs.narrow(at, v, name, column, cascade)
		})
		if err != nil {
			return err
		}
		return vs.work.reload()
	})
}

// storeNarrower stores a view, without the grants on the columns that it has lost.
func (vs *views) storeNarrower(old, v *catalog.View) error {
	kept := slices.DeleteFunc(old.ColumnNames(), func(name string) bool { return v.Column(name) == nil })
	grants := grantsOn(vs.work.cat.Grants(old), &catalog.Table{Heading: v.Heading}, kept)
	if err := vs.work.setGrants(v.ID, grants); err != nil {
		return err
	}
	return vs.work.store(v)
}

// without returns a view less the items that read a column. It returns nil if the
// view does not read the column, or cannot do without it.
func (vs *views) without(old *catalog.View, relation catalog.QualifiedName, column string) *catalog.View {
	mode, _ := dialect.Lookup(old.Query.Mode) // it follows
	list, plain := syntax.SplitSelect(old.Query.Text, mode)
	if !plain || !old.Sees(relation, column) {
		return nil
	}
	v := withColumns(old, relation, func(seen []string) []string {
		return slices.DeleteFunc(seen, func(name string) bool { return name == column })
	})
	// The view's owner may just have lost a privilege that it needs.
	shapeOf := func(v *catalog.View) (bind.Definition, error) { return bind.Shape(vs.names.bindEnv(v.Owner), v) }
	selecting := func(items ...string) (bind.Definition, error) {
		trial := *old
		trial.Query.Text = list.With(items...)
		return shapeOf(&trial)
	}
	if rest, err := selecting("1"); err != nil || reads(rest, relation, column) {
		return nil
	}
	var kept []string
	v.Columns = nil
	position := 0
	for _, item := range list.Items {
		alone, err := selecting(item)
		if err != nil || position+len(alone.Results) > len(old.Columns) {
			return nil
		}
		before := len(v.Columns)
		for i, r := range alone.Results {
			isIt := r.Column != nil && r.Relation.Head().QualifiedName == relation && r.Column.Name == column
			if !isIt && (len(alone.Results) > 1 || !reads(alone, relation, column)) {
				v.Columns = append(v.Columns, old.Columns[position+i])
			}
		}
		position += len(alone.Results)
		if len(v.Columns) > before {
			kept = append(kept, item)
		}
	}
	v.Query.Text = list.With(kept...)
	after, err := shapeOf(v)
	if err != nil || len(after.Results) != len(v.Columns) {
		return nil
	}
	v.Uses = after.Uses
	return v
}

// followTypes gives the views over a relation the types that its columns have now. It fails if one no longer fits.
func (vs *views) followTypes(at syntax.Node, relation catalog.QualifiedName) error {
	return vs.eachFollower(relation, func(old *catalog.View) error {
		now, err := vs.rebind(old)
		if err != nil || len(now.Results) != len(old.Columns) || !reflect.DeepEqual(now.Uses, old.Uses) {
			return failAt(at, sqlerr.DependentObjects, "view %s would no longer fit %s", old.QualifiedName, relation).
				WithHint("drop the view, and create it again afterwards")
		}
		v := *old
		v.Columns = nil
		for i, c := range old.Columns {
			v.Columns = append(v.Columns, &catalog.Column{Name: c.Name, Type: now.Results[i].Type})
		}
		if err := vs.work.store(&v); err != nil {
			return err
		}
		return vs.followTypes(at, v.QualifiedName)
	})
}

// followColumnName renames the columns of views that were named after one which has been renamed.
func (vs *views) followColumnName(at syntax.Node, n renaming) error {
	return vs.eachFollower(n.now, func(v *catalog.View) error {
		now, err := vs.rebind(v)
		if err != nil {
			return nil // it is of no use as it is
		}
		for i, r := range now.Results {
			if r.Column != nil && r.Relation.Head().QualifiedName == n.now && r.Name == n.to && v.Columns[i].Name == n.column {
				return vs.renameViewColumn(at, v, n.column, n.to)
			}
		}
		return nil
	})
}

func (vs *views) renameViewColumn(at syntax.Node, old *catalog.View, column, to string) error {
	if old.Column(to) != nil {
		return failAt(at, sqlerr.DuplicateColumn, "%s has a column %s already", old.QualifiedName, to)
	}
	v := *old
	v.Columns = slices.Clone(old.Columns)
	v.Columns[slices.Index(v.Columns, old.Column(column))] = &catalog.Column{Name: to, Type: old.Column(column).Type}
	if err := vs.work.setGrants(v.ID, renamedGrants(vs.work.cat.Grants(old), column, to)); err != nil {
		return err
	}
	if err := vs.work.store(&v); err != nil {
		return err
	}
	return vs.followRename(at, renaming{v.QualifiedName, v.QualifiedName, column, to})
}

// renameInView runs an ALTER TABLE that renames a column of a view, and reports whether it is one.
func (vs *views) renameInView(s *syntax.AlterTable) (was bool, err error) {
	v, isView := vs.work.cat.Relation(vs.names.oldName(s.Name)).(*catalog.View)
	if !isView || v.Query.Text == "" || len(s.Changes) != 1 {
		return false, nil
	}
	change, renames := s.Changes[0].(*syntax.Rename)
	if !renames || change.Column.Name == "" {
		return false, nil
	}
	if err := vs.access.requireOwner(s.Name, v.Owner, v.QualifiedName); err != nil {
		return true, err
	}
	if _, err := column(&v.Heading, change.Column); err != nil {
		return true, err
	}
	return true, vs.renameViewColumn(change.To, v, change.Column.Name, change.To.Name)
}
