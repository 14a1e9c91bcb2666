package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (b *relationBinder) virtualSource(v *catalog.Virtual) *source {
	rows := &logical.Generate{Title: v.String()}
	for _, c := range v.Columns {
		rows.Columns = append(rows.Columns, b.newColumn(c.Name, c.Type))
	}
	t := relationTable(v, func(i int) expr.Expr { return rows.Columns[i] })
	for _, c := range v.Hidden {
		t.hidden = append(t.hidden, &column{name: c.Name, value: &expr.Constant{Value: c.Value, DataType: c.Type}})
	}
	if b.view != nil && v.Schema == "pg_catalog" && b.view.Use(v.QualifiedName) != nil {
		b.keepStoredShape(t, v)
	}
	cat := b.Catalog
	var observer catalog.Observer
	if b.Library != nil {
		observer = b.Library.Observer()
	}
	rows.Narrow = &logical.Narrowing{
		Key:     v.ColumnIndex(v.Key),
		InOrder: v.Schema == "information_schema",
		Rows: func(env *expr.Env, columns []int, key []types.Value, yield func([]types.Value) bool) error {
			reading := catalog.Reading{
				Context: env.Context, Catalog: cat, User: env.User, Schema: env.Schema, Dialect: env.Dialect, Observer: observer, Columns: columns,
			}
			if len(key) > 0 {
				reading.Key = key[0]
				if reading.Key.IsNull() { // which nothing equals
					return nil
				}
			}
			return v.Read(reading, yield)
		},
	}
	if v.Estimate != nil {
		rows.Narrow.Size, rows.Narrow.Keys = v.Estimate(cat)
	}
	return sourceOf(rows, t, nil)
}

// keepStoredShape serves a view that was stored when a table of pg_catalog had
// other columns, in another order. Its * keeps what it stood for.
func (b *relationBinder) keepStoredShape(t *table, v *catalog.Virtual) {
	for _, c := range t.hidden {
		if b.view.Sees(v.QualifiedName, c.name) {
			t.columns = append(t.columns, &column{name: c.name, value: c.value, relation: v, source: &catalog.Column{Name: c.name}})
		}
	}
	seen := b.view.Use(v.QualifiedName).Columns
	if len(seen) < len(t.columns) && !slices.ContainsFunc(seen, func(name string) bool { return b.view.Column(name) == nil }) {
		slices.SortStableFunc(t.columns, func(c, d *column) int { return b.view.ColumnIndex(c.name) - b.view.ColumnIndex(d.name) })
	}
}
