package pgcatalog_test

import (
	"slices"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// A store may hold views that were made when a * stood for fewer columns, in another order.
func TestStoredViewKeepsItsColumns(t *testing.T) {
	for _, c := range []struct {
		relation, columns, condition, want string
	}{
		{"pg_user", "usesysid, usename, usesuper", "", "10 | dba | true"},
		{"pg_class", "relname, relhasoids, relkind", " WHERE relname = 'pg_am'", "pg_am | false | r"},
	} {
		s := sqltest.NewScript(t, sqltest.InMemory(t))
		from := " FROM pg_catalog." + c.relation + c.condition
		s.Must("CREATE VIEW v AS SELECT " + c.columns + from)
		err := (*nucleus.Nucleus)(s.Store).Update(t.Context(), func(tx *nucleus.Tx) error {
			edit, err := catalog.NewCache().Edit(t.Context(), tx)
			if err != nil {
				return err
			}
			v := *edit.Found().Relation(catalog.QualifiedName{Schema: catalog.DBA, Name: "v"}).(*catalog.View)
			v.Query.Text = "SELECT *" + from
			v.Uses = []catalog.Use{{QualifiedName: v.Uses[0].QualifiedName, Columns: v.ColumnNames()}}
			return edit.Put(t.Context(), &v)
		})
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Statement("SELECT " + c.columns + " FROM v"); !slices.Equal(got, []string{c.want}) {
			t.Errorf("the view of %s gives %q, want %q", c.relation, got, c.want)
		}
	}
}
