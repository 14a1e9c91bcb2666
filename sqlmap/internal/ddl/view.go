package ddl

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// views runs the statements that create and rename views and synonyms.
type views struct {
	work   *workspace
	names  *resolver
	access *authority
	report *report
	mode   mode
	grants *grants
}

func (vs *views) createView(s *syntax.CreateView) error {
	name := vs.names.newName(s.Name)
	schema, err := vs.access.schemaFor(s.Name, name.Schema)
	if err != nil {
		return err
	}
	existing := vs.work.cat.Relation(name)
	old, isView := existing.(*catalog.View)
	if existing != nil && (!isView || !s.OrReplace || old.Query.Text == "") {
		return vs.report.skipIf(s.IfNotExists, nameTaken(s.Name, name))
	}
	owner := schema.Owner
	if old != nil {
		owner = old.Owner
		if err := vs.access.requireOwner(s.Name, owner, name); err != nil {
			return err
		}
	}
	// The query will run with the privileges of the owner, whoever wrote it.
	query, err := bind.View(vs.names.bindEnv(owner), s.Query)
	if err != nil {
		return err
	}
	stored := slices.DeleteFunc(slices.Clone(query.Uses), func(use catalog.Use) bool { return vs.work.cat.IsOfMode(use.QualifiedName) })
	if err := vs.names.requireShared(s.Name, stored); err != nil {
		return err
	}
	v := &catalog.View{
		Heading:       catalog.Heading{QualifiedName: name, Owner: owner},
		Query:         catalog.Source{Text: s.Text, Mode: vs.mode.Name}.WrittenAt(vs.names.now()),
		DefaultSchema: vs.names.schema,
		Path:          vs.work.cat.Path(),
		Uses:          query.Uses,
		CheckOption:   s.Check != syntax.NoCheck,
		LocalCheck:    s.Check == syntax.LocalCheck,
		Updatable:     query.Updatable,
	}
	if v.Columns, err = vs.resultColumns(s.Name, s.Columns, query.Results); err != nil {
		return err
	}
	if v.CheckOption && !v.Updatable && vs.mode.JoinViews {
		if _, err := bind.Members(vs.names.bindEnv(owner), v); err != nil {
			return sqlerr.From(err).At(s.Name.Pos())
		}
		v.Joins = true
	} else if v.CheckOption && !v.Updatable {
		return failAt(s.Name, sqlerr.FeatureNotSupported, "view %s is read-only, and cannot have a CHECK OPTION", name)
	}
	if vs.mode.KeepsToManual() {
		v.Lacked = vs.lacked(v)
		vs.report.Warnings = append(vs.report.Warnings, query.Warnings...)
	}
	if old != nil {
		return vs.replaceView(s.Name, old, v)
	}
	return vs.work.put(v)
}

// lacked returns the privileges that the owner of a view would need to change its table, and has not.
func (vs *views) lacked(v *catalog.View) (all []catalog.Privilege) {
	if !v.Updatable {
		return nil
	}
	table := vs.work.cat.Relation(v.Uses[0].QualifiedName) // FROM is bound first
	for _, p := range []catalog.Privilege{catalog.Insert, catalog.Update, catalog.Delete} {
		if !vs.work.cat.Allowed(v.Owner, p, vs.work.cat.Target(table), "") {
			all = append(all, p)
		}
	}
	return all
}

// resultColumns returns a column for each result of a query, under the given
// names if there are any.
func (vs *views) resultColumns(at syntax.Node, names []syntax.Ident, results []logical.Result) ([]*catalog.Column, error) {
	if len(names) > 0 && len(names) != len(results) {
		return nil, sqlerr.WrongColumnCount.Of(failAt(names[0], sqlerr.SyntaxError,
			"the list names %d columns, but the query has %d", len(names), len(results)))
	}
	var h catalog.Heading
	for i, result := range results {
		name := syntax.Ident{At: syntax.At(at.Pos()), Name: result.Name}
		if len(names) > 0 {
			name = names[i]
		} else if !result.Labelled {
			if err := vs.mode.lifted(at, "a derived column without a name"); err != nil {
				return nil, err
			}
		}
		if h.Column(name.Name) != nil {
			return nil, duplicateColumn(name).WithHint("give each column a name of its own with AS")
		}
		h.Columns = append(h.Columns, &catalog.Column{Name: name.Name, Type: result.Type})
	}
	return h.Columns, nil
}

// replaceView puts v in the place of a view, with its grants. The views that
// use it stay valid, because it may only gain columns unless they all follow it.
func (vs *views) replaceView(at syntax.Node, old, v *catalog.View) error {
	usedByOthers := slices.ContainsFunc(vs.work.views(), func(user *catalog.View) bool {
		return user.Use(v.QualifiedName) != nil && !user.Synonym && !follows(user)
	})
	for i, c := range old.Columns {
		if follows(v) && !usedByOthers {
			break
		}
		if i >= len(v.Columns) || v.Columns[i].Name != c.Name || v.Columns[i].Type != c.Type {
			return failAt(at, sqlerr.InvalidTableDefinition, "column %d of view %s must stay %s %s", i+1, v.Name, c.Name, c.Type).
				WithHint("OR REPLACE can add columns at the end; to change others, drop the view first")
		}
	}
	if err := vs.checkOrder(at, old, v); err != nil {
		return err
	}
	reached := []*catalog.View{v}
	for i := 0; i < len(reached); i++ {
		for _, use := range reached[i].Uses {
			if used, ok := vs.work.cat.Relation(use.QualifiedName).(*catalog.View); ok && !slices.Contains(reached, used) {
				reached = append(reached, used)
			}
		}
	}
	if slices.Contains(reached, old) {
		return failAt(at, sqlerr.InvalidObjectDefinition, "view %s would depend on itself", v.QualifiedName)
	}
	v.ID, v.History = old.ID, old.History
	if err := vs.storeNarrower(old, v); err != nil {
		return err
	}
	if err := vs.followTypes(at, v.QualifiedName); err != nil {
		return err
	}
	return vs.grants.settle(at, v.QualifiedName, false)
}

// checkOrder fails if a view's columns change places under another whose * would then give them the wrong names.
func (vs *views) checkOrder(at syntax.Node, old, v *catalog.View) error {
	return each(vs.work.views(), func(user *catalog.View) error {
		unseen := func(name string) bool { return !user.Sees(v.QualifiedName, name) || v.Column(name) == nil }
		if user.Use(v.QualifiedName) == nil || !strings.Contains(user.Query.Text, "*") ||
			slices.Equal(slices.DeleteFunc(old.ColumnNames(), unseen), slices.DeleteFunc(v.ColumnNames(), unseen)) {
			return nil
		}
		return failAt(at, sqlerr.DependentObjects, "view %s needs the columns of %s in their present order", user.QualifiedName, v.QualifiedName).
			WithHint("drop that view, and create it again afterwards")
	})
}
