package browse

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
)

// catalog is what one user may read. It never changes.
type catalog struct {
	// Files are in the order of their numbers. Of several that show the same
	// records, the file's own tables come first.
	Files []*File
	// Relations has every table and view, and Others those that are part of no
	// File and not the system's.
	Relations, Others []*viewer.Relation
}

func newCatalog(relations []*viewer.Relation) *catalog {
	c := &catalog{Relations: relations}
	subtables := make(map[*viewer.Relation][]*viewer.Relation)
	for _, r := range relations {
		subtables[r.Parent] = append(subtables[r.Parent], r)
	}
	placed := make(map[*viewer.Relation]bool)
	for _, r := range relations {
		if r.File == nil || r.Level > 0 {
			continue
		}
		f := newFile(r, subtables)
		c.Files = append(c.Files, f)
		for _, t := range f.Tables {
			placed[t.relation] = true
		}
	}
	for _, r := range relations {
		if !placed[r] && !r.System {
			c.Others = append(c.Others, r)
		}
	}
	rank := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(c.Files, func(a, b *File) int {
		return cmp.Or(a.Database-b.Database, a.Number-b.Number, rank[a.own]-rank[b.own])
	})
	for _, f := range c.Files {
		c.linkForeignKeys(f)
		c.linkReferences(f)
	}
	return c
}

// File returns the one that an address names. It also takes a file's name in
// any case, its number, and the name of its master table.
func (c *catalog) File(name string) (*File, error) {
	folded := fdt.FoldName(name)
	for _, matches := range []func(*File) bool{
		func(f *File) bool { return f.address == name },
		func(f *File) bool { return f.numbers() == name || f.Database == 1 && strconv.Itoa(f.Number) == name },
		func(f *File) bool { return fdt.FoldName(f.stored.Name) == folded },
		func(f *File) bool { return fdt.FoldName(f.Tables[0].Name) == folded },
	} {
		if i := slices.IndexFunc(c.Files, matches); i >= 0 {
			return c.Files[i], nil
		}
	}
	return nil, NotFound("there is no file %q that you may read", name)
}

// SQLName returns a relation's name as a query should write it. Only the schema
// dba goes without saying, and only where the user's own cannot hide it.
func (c *catalog) SQLName(r *viewer.Relation) string {
	namesake := func(other *viewer.Relation) bool { return other != r && other.Name == r.Name && !other.System }
	if r.Schema == "dba" && !slices.ContainsFunc(c.Relations, namesake) {
		return sqlmap.QuoteName(r.Name)
	}
	return qualifiedName(r)
}

func qualifiedName(r *viewer.Relation) string {
	return sqlmap.QuoteName(r.Schema) + "." + sqlmap.QuoteName(r.Name)
}

// Link is a foreign key of which the user may read both ends.
type Link struct {
	From, To     *File
	Columns, Key []*Column
}

func addLink(from, to *File, columns, key []*Column) {
	if slices.Contains(columns, nil) || slices.Contains(key, nil) {
		return
	}
	same := func(l *Link) bool { return slices.Equal(l.Columns, columns) && slices.Equal(l.Key, key) }
	if slices.ContainsFunc(from.Links, same) {
		return
	}
	link := &Link{From: from, To: to, Columns: columns, Key: key}
	from.Links = append(from.Links, link)
	to.Referrers = append(to.Referrers, link)
}

func (c *catalog) linkForeignKeys(from *File) {
	for _, t := range from.Tables {
		for _, k := range t.relation.ForeignKeys {
			for _, to := range c.Files {
				if master := to.Tables[0]; master.relation.Schema == k.Schema && master.Name == k.Table {
					addLink(from, to, from.columnsNamed(t, k.Columns), to.columnsNamed(master, k.Key))
				}
			}
		}
	}
}

// linkReferences follows the referential constraints of an FDT.
func (c *catalog) linkReferences(from *File) {
	for _, d := range from.stored.Table.Derived() {
		if d.Kind != fdt.Reference {
			continue
		}
		i := slices.IndexFunc(c.Files, func(f *File) bool { return f.Database == from.Database && f.Number == d.Constraint.File })
		if i < 0 {
			continue
		}
		to := c.Files[i]
		addLink(from, to, []*Column{from.columnOf(d.Parts[0].Field())}, []*Column{to.columnOf(to.stored.Table.Short(d.Constraint.Key))})
	}
}

// addressOf returns the part of a path that stands for a file. It is the same for all users.
func addressOf(f *File) string {
	master, name := f.Tables[0].relation, f.stored.Name
	switch {
	case !f.own && !strings.Contains(master.Schema, "."):
		return fmt.Sprintf("%s@%s", master.Name, master.Schema)
	case f.Database != 1 || strings.Trim(name, "0123456789-") == "" || strings.ContainsAny(name, "./@"):
		return f.numbers()
	}
	return name
}
