package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
)

// dropOrphans removes the notes, permits, restrictions and default grants whose object, column or grantee is gone.
func dropOrphans(w *workspace) error {
	if len(w.cat.Notes())+len(w.cat.Permits())+len(w.cat.Restrictions())+len(w.cat.DefaultGrants()) == 0 {
		return nil
	}
	if err := w.reload(); err != nil {
		return err
	}
	headings := headingsByID(w.cat)
	exists := func(id catalog.ID) bool {
		_, known := headings[id]
		return known || w.cat.Exists(id)
	}
	var orphans []catalog.Object
	for _, n := range w.cat.Notes() {
		kept := exists(n.Subject)
		if h := headings[n.Subject]; h != nil && n.Topic == catalog.Comment && n.Part != "" {
			kept = slices.ContainsFunc(h.Columns, func(c *catalog.Column) bool { return c.Identity() == n.Part })
		}
		if !kept {
			orphans = append(orphans, n)
		}
	}
	for _, p := range w.cat.Permits() {
		if !exists(p.Subject) || p.Grantee != 0 && !exists(p.Grantee) {
			orphans = append(orphans, p)
		}
	}
	for _, r := range w.cat.Restrictions() {
		if !exists(r.Subject) {
			orphans = append(orphans, r)
		}
	}
	for _, g := range w.cat.DefaultGrants() {
		if slices.ContainsFunc([]catalog.ID{g.Owner, g.Schema, g.Grantee}, func(id catalog.ID) bool { return id != 0 && !exists(id) }) {
			orphans = append(orphans, g)
		}
	}
	return each(orphans, w.remove)
}

// headingsByID returns the heading of each relation, and nil for each index and constraint.
func headingsByID(cat *catalog.Catalog) map[catalog.ID]*catalog.Heading {
	headings := make(map[catalog.ID]*catalog.Heading)
	for _, relation := range cat.Relations() {
		headings[relation.Head().ID] = relation.Head()
		if t, is := relation.(*catalog.Table); is {
			for _, x := range t.AllIndexes() {
				headings[x.ID] = nil
			}
			for _, k := range t.Constraints {
				headings[k.ID] = nil
			}
		}
	}
	return headings
}
