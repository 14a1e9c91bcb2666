package pgcatalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// viewDefinition returns the query of a view, which only its owner may see since
// it names what others may not. It is the text as it was written, with what it
// takes to mean the same under the asker's search path.
func (a *asker) viewDefinition(k *class) types.Value {
	switch {
	case k.view == nil || !a.controls(k.owner()):
		return types.Null
	case k.view.Synonym:
		return text(" SELECT * FROM " + a.relationName(k.view.Uses[0].QualifiedName) + ";")
	}
	return text(" " + a.portableQuery(k.view) + ";")
}

func (a *asker) relationName(name catalog.QualifiedName) string {
	if k := a.directory().byName[name]; k != nil {
		return a.nameOf(k)
	}
	return qualified(name)
}

func (a *asker) portableQuery(v *catalog.View) string {
	library, _ := a.Observer.(bind.Library)
	query := v.Query.Text
	outline, err := bind.OutlineOf(bind.Env{Context: a.Context, Catalog: a.Catalog, Schema: v.DefaultSchema, Library: library}, v)
	if err != nil { // the view no longer works, and its text is all there is to show
		return query
	}
	for _, m := range slices.Backward(outline.Mentions) {
		if k := a.directory().byName[m.Name]; k != nil && !a.isInPath(k) {
			query = query[:m.Offset] + quote(m.Name.Schema) + "." + query[m.Offset:]
		}
	}
	names := v.ColumnNames()
	switch {
	case outline.Outgrown && hasNoDoubles(outline.Labels):
		return fmt.Sprintf("SELECT %s FROM (%s) AS %s", relabelled(outline.Labels, names), query, quote(v.Name))
	case !slices.Equal(outline.Labels, names):
		return fmt.Sprintf("SELECT %[1]s FROM (%[2]s) AS %[3]s (%[1]s)", quoteAll(names), query, quote(v.Name))
	}
	return query
}

// hasNoDoubles reports whether each column has a name of its own.
func hasNoDoubles(labels []string) bool {
	return !slices.Contains(labels, "") && len(slices.Compact(slices.Sorted(slices.Values(labels)))) == len(labels)
}

func relabelled(labels, names []string) string {
	items := mapped(labels, quote)
	for i, name := range names {
		if name != labels[i] {
			items[i] += " AS " + quote(name)
		}
	}
	return strings.Join(items, ", ")
}
