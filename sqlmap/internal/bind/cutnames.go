package bind

import (
	"slices"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Adabas D cuts every name after 18 characters. We keep names whole, since two may differ
// only after that, and find one by its cut form where a statement would otherwise fail.
// A stored text gets no such help, because a later name could change its meaning.

// mayBeCut reports whether a name of the text at hand may stand for a longer one.
func (b *binding) mayBeCut(name string) bool {
	return b.ofClient && b.depth == 0 && b.Dialect.CutNames > 0 && utf8.RuneCountInString(name) == b.Dialect.CutNames
}

// completed returns the one known name that starts with a cut one, or else that one.
func completed(cut string, known []string) string {
	whole := slices.DeleteFunc(slices.Clone(known), func(name string) bool { return len(name) <= len(cut) || name[:len(cut)] != cut })
	slices.Sort(whole)
	if len(slices.Compact(whole)) != 1 {
		return cut
	}
	return whole[0]
}

// qualify returns the relation's name that a statement means.
func (b *binding) qualify(name syntax.Name) catalog.QualifiedName {
	qualified := b.Catalog.Qualify(b.Schema, name.Schema, name.Name)
	if !b.mayBeCut(name.Name) || b.Catalog.Relation(qualified) != nil {
		return qualified
	}
	var known []string
	for _, r := range b.Catalog.Relations() {
		if h := r.Head(); b.Catalog.Qualify(b.Schema, name.Schema, h.Name) == h.QualifiedName && b.Catalog.Visible(b.User, r, "") {
			known = append(known, h.Name)
		}
	}
	return b.Catalog.Qualify(b.Schema, name.Schema, completed(name.Name, known))
}

// findColumn is [scope.find] for names that may be cut, or be twins.
func (b *binding) findColumn(ref *syntax.ColumnRef, s *scope) (c *column, known []string) {
	if b.Dialect.CutNames == 0 && !b.Dialect.TwinColumns {
		return s.find(ref)
	}
	whole := *ref
	if b.mayBeCut(ref.Table.Name) && !s.hasTable(ref.Table.Name) {
		var tables []string
		for at := s; at != nil; at = at.parent {
			for _, t := range at.tables {
				tables = append(tables, t.name)
			}
		}
		whole.Table.Name = completed(ref.Table.Name, tables)
	}
	if plain, isTwin := b.Dialect.TwinOf(ref.Name); isTwin {
		return findTwin(&whole, plain, s)
	}
	if c, known = s.find(&whole); c != nil || !b.mayBeCut(ref.Name) {
		return c, known
	}
	whole.Name = completed(ref.Name, known)
	return s.find(&whole)
}
