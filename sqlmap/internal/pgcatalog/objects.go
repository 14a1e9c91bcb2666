package pgcatalog

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// index is an index as PostgreSQL would have it: also each key that a SEQNO
// keeps unique has one.
type index struct {
	id      catalog.ID
	name    string
	table   *catalog.Table
	parts   []catalog.IndexPart
	unique  bool
	primary bool
}

func indexesOf(r catalog.Relation) (all []index) {
	t, is := r.(*catalog.Table)
	if !is {
		return nil
	}
	for _, x := range t.Indexes {
		key := t.PrimaryKey()
		all = append(all, index{x.ID, x.Name, t, x.Parts, x.Unique && t.Level == 0, key != nil && key.Index == x.Name})
	}
	for _, k := range t.Constraints {
		if k.IsKey() && k.Index == "" {
			x := index{k.ID, k.Name, t, nil, true, k.Kind == catalog.PrimaryKey}
			for _, name := range k.Columns {
				x.parts = append(x.parts, catalog.IndexPart{Column: name})
			}
			all = append(all, x)
		}
	}
	return all
}

// indexOf returns the number of the index that keeps a key, or 0.
func indexOf(t *catalog.Table, k *catalog.Constraint) catalog.ID {
	switch {
	case k == nil || !k.IsKey():
		return 0
	case k.Index == "" || t.Index(k.Index) == nil:
		return k.ID
	}
	return t.Index(k.Index).ID
}

func (x index) part(i int) string {
	p := x.parts[i]
	if p.To == 0 {
		return syntax.QuoteName(p.Column)
	}
	return fmt.Sprintf("%s(%d,%d)", syntax.QuoteName(p.Column), p.From, p.To)
}

func (x index) definition() string {
	parts, unique := make([]string, len(x.parts)), ""
	for i := range parts {
		parts[i] = x.part(i)
	}
	if x.unique {
		unique = "UNIQUE "
	}
	return fmt.Sprintf("CREATE %sINDEX %s ON %s USING btree (%s)", unique, syntax.QuoteName(x.name), x.table.SQL(), strings.Join(parts, ", "))
}

func constraintsOf(r catalog.Relation) []*catalog.Constraint {
	if t, is := r.(*catalog.Table); is {
		return t.Constraints
	}
	return nil
}

// object is what a number stands for: a relation, or an index or constraint of one.
type object struct {
	relation   catalog.Relation
	index      *index
	constraint *catalog.Constraint
}

func objectsOf(c *catalog.Catalog) map[catalog.ID]object {
	objects := make(map[catalog.ID]object)
	for _, r := range c.AllRelations() {
		objects[r.Head().ID] = object{relation: r}
		for _, x := range indexesOf(r) {
			objects[x.id] = object{relation: r, index: &x}
		}
		for _, k := range constraintsOf(r) {
			objects[k.ID] = object{r, objects[k.ID].index, k}
		}
	}
	return objects
}
