package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
)

// Outline is what it takes to show the text of a view so that it means the same elsewhere.
type Outline struct {
	// Labels has the names that the query gives its columns.
	Labels []string
	// Mentions has the relations that are named without a schema, in the order of the text.
	Mentions []Mention
	// Outgrown tells that a * would stand for more columns by now.
	Outgrown bool
}

// Mention is the name of a relation in a text.
type Mention struct {
	Offset int
	Name   catalog.QualifiedName
}

// OutlineOf binds the query of a view as its owner.
func OutlineOf(env Env, v *catalog.View) (Outline, error) {
	var outline Outline
	err := run(env, Options{}, func(b *binder) {
		b.outline = &outline
		r := b.relations.viewQuery(v, wishes{})
		checkWidth(v, r.columns)
		outline.Labels = namesOf(r.columns)
	})
	slices.SortFunc(outline.Mentions, func(a, b Mention) int { return a.Offset - b.Offset })
	outline.Mentions = slices.Compact(outline.Mentions)
	return outline, err
}

// outlines reports whether the text at work is the one whose outline is wanted.
func (b *binding) outlines() bool { return b.outline != nil && b.depth == 1 }

// noteStar takes the columns that a * stands for.
func (b *binding) noteStar(columns []*column) {
	if !b.outlines() {
		return
	}
	for _, c := range columns {
		if c.guarded {
			h := c.relation.Head()
			b.outline.Outgrown = b.outline.Outgrown || len(b.view.Use(h.QualifiedName).Columns) < len(h.Columns)
		}
	}
}
