package plan_test

import (
	"slices"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// Segments keep texts of digits as numbers, and a join's keys are tested in that form.
func TestJoinKeysThatSpellNumbers(t *testing.T) {
	s := sqltest.NewScript(t, sqltest.InMemory(t))
	s.Must("CREATE TABLE big (id INT, code VARCHAR(9))", "CREATE TABLE few (code TEXT)",
		`INSERT INTO big SELECT g, CASE WHEN g % 1000 > 0 THEN lpad(g::text, CASE WHEN g < 30000 THEN 6 ELSE 7 END, '0') END
			FROM generate_series(1, 50000) g`,
		"INSERT INTO few VALUES ('000007'), ('000008  '), ('9'), ('+00010'), ('0000011'), ('0040001'), ('040002'), ('001000'), (''), (NULL)")
	store := (*nucleus.Nucleus)(s.Store)
	err := store.Update(t.Context(), func(tx *nucleus.Tx) error {
		view, err := tx.View()
		if err != nil {
			return err
		}
		defer view.Close()
		files := view.Files()
		return tx.Reorder(t.Context(), files[slices.IndexFunc(files, func(f *nucleus.File) bool { return f.Database != nucleus.SystemDatabase })])
	})
	if err != nil {
		t.Fatal(err)
	}
	if sizes := nucleustest.Sizes(t, store)[0]; sizes.Segments == 0 {
		t.Fatalf("the records are not in segments: %+v", sizes)
	}
	got := s.Statement("SELECT id FROM big JOIN few USING (code) ORDER BY 1")
	if want := []string{"7", "8", "40001"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
