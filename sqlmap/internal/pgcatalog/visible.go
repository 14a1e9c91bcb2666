package pgcatalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
)

// This file says what a user may know of: a relation or column on which they have
// some privilege, and an index or constraint that names only such columns.

func visibleRelations(c *catalog.Catalog, user string) []catalog.Relation {
	return slices.DeleteFunc(c.AllRelations(), func(r catalog.Relation) bool { return !c.Visible(user, r, "") })
}

func visibleIndexes(c *catalog.Catalog, user string, r catalog.Relation) []index {
	return slices.DeleteFunc(indexesOf(r), func(x index) bool { return !seesIndex(c, user, x) })
}

func visibleConstraints(c *catalog.Catalog, user string, r catalog.Relation) []*catalog.Constraint {
	return slices.DeleteFunc(slices.Clone(constraintsOf(r)), func(k *catalog.Constraint) bool { return !seesConstraint(c, user, r, k) })
}

func seesColumns(c *catalog.Catalog, user string, r catalog.Relation, columns []string) bool {
	return !slices.ContainsFunc(columns, func(name string) bool { return !c.Visible(user, r, name) })
}

func seesIndex(c *catalog.Catalog, user string, x index) bool {
	return !slices.ContainsFunc(x.parts, func(p catalog.IndexPart) bool { return !c.Visible(user, x.table, p.Column) })
}

func seesConstraint(c *catalog.Catalog, user string, r catalog.Relation, k *catalog.Constraint) bool {
	if catalog.Controls(user, r.Head().Owner) {
		return true
	}
	if k.Kind == catalog.ForeignKey {
		parent := c.Relation(k.References)
		if parent == nil || !seesColumns(c, user, parent, k.ReferencedColumns) {
			return false
		}
	}
	return seesColumns(c, user, r, k.Columns)
}

func seesObject(c *catalog.Catalog, user string, o object) bool {
	return c.Visible(user, o.relation, "") &&
		(o.index == nil || seesIndex(c, user, *o.index)) &&
		(o.constraint == nil || seesConstraint(c, user, o.relation, o.constraint))
}
