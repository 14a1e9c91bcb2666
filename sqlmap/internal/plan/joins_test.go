package plan_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// The tables differ in size, so that joins swap their sides and search for keys.
var joinedSizes = []int{4, 40, 300, 2500}

// joinWriter writes random queries on those tables.
type joinWriter struct{ *rand.Rand }

func (w joinWriter) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w joinWriter) table() string { return fmt.Sprint("t", w.IntN(len(joinedSizes))) }

func (w joinWriter) source() string {
	return fmt.Sprintf(w.oneOf("%s", "%s", "%s",
		"(SELECT k, min(id) AS id, max(n) AS n, min(s) AS s FROM %s GROUP BY k)",
		"(SELECT DISTINCT n AS id, n AS k, n, s FROM %s WHERE id < 9)",
		"(SELECT * FROM %s ORDER BY id LIMIT 200)"), w.table())
}

func (w joinWriter) test(alias string) string {
	return alias + w.oneOf(".n < 3", ".n = 1", ".k IS NULL", ".k > 100", ".s LIKE '%1'", ".id < 30", ".n IN (0, 5)", ".n IS NOT NULL")
}

func (w joinWriter) link(a, b string) string {
	equality := fmt.Sprintf(w.oneOf("%s.id = %s.id", "%s.k = %s.id", "%s.id = %s.k", "%s.k = %s.k", "%s.s = %s.s",
		"%[1]s.k = %[2]s.k AND %[1]s.n = %[2]s.n"), a, b)
	return equality + w.oneOf("", "", " AND "+w.test(a), " AND "+w.test(b), " AND "+w.either(a, b), fmt.Sprintf(" AND %s.n <> %s.n", a, b))
}

func (w joinWriter) either(a, b string) string {
	return fmt.Sprintf("(%s AND %s OR %s AND %s)", w.test(a), w.test(b), w.test(a), w.test(w.oneOf(a, b)))
}

func (w joinWriter) condition(a, b string) string {
	rows := fmt.Sprintf("FROM %s x WHERE %s", w.table(), w.link("x", a))
	value := w.oneOf("count(*)", "count(x.k)", "sum(x.n)", "avg(x.n)", "min(x.n)", "coalesce(max(x.n), 2)", "max(x.n + 1)")
	return w.oneOf(w.test(a), w.either(a, b), "EXISTS (SELECT 1 "+rows+")", "NOT EXISTS (SELECT 1 "+rows+")",
		b+".n IN (SELECT x.n "+rows+")", b+".n >= (SELECT "+value+" "+rows+")", "(SELECT "+value+" "+rows+") IS NULL")
}

func (w joinWriter) query() string {
	aliases := []string{"a", "b", "c", "d"}[:1+w.IntN(4)]
	from, conditions := w.source()+" a", []string{"TRUE"}
	for i, alias := range aliases[1:] {
		kind := w.oneOf("", "", "", "LEFT", "RIGHT", "FULL")
		from += fmt.Sprintf(" %s JOIN %s %s ON %s", kind, w.source(), alias, w.link(alias, w.oneOf(aliases[:i+1]...)))
	}
	for range w.IntN(3) {
		conditions = append(conditions, w.condition(w.oneOf(aliases...), w.oneOf(aliases...)))
	}
	return fmt.Sprintf("SELECT count(*), count(a.k), sum(%s.id) FROM %s WHERE %s",
		strings.Join(aliases, ".id), sum("), from, strings.Join(conditions, " AND "))
}

// TestRandomJoins compares the answers with those of the plainest plans.
func TestRandomJoins(t *testing.T) {
	queries := 250
	if os.Getenv("INVERTA_LONG") != "" {
		queries = 8000
	}
	s := sqltest.NewScript(t, sqltest.InMemory(t))
	for i, size := range joinedSizes {
		s.Must(fmt.Sprintf("CREATE TABLE t%d (id INT PRIMARY KEY, k INT, n INT, s VARCHAR(5))", i),
			fmt.Sprintf("CREATE INDEX by_k%[1]d ON t%[1]d (%s)", i, []string{"k", "s"}[i%2]),
			fmt.Sprintf(`INSERT INTO t%d SELECT g, nullif(g * 7 %% 601, 14), nullif(g %% 7, 6), nullif(g %% 701, 3)::text
				FROM generate_series(1, %d) g`, i, size))
	}
	s.Command(`\session plain`)
	s.Must("SET enable_descriptors = off")

	unseen := []string{"join keys:", "right semi join", "right anti join", "automatic index:", "coalesce(count("}
	w := joinWriter{rand.New(rand.NewPCG(1, 1))}
	for range queries {
		query := w.query()
		s.Command(`\session plain`)
		want := s.Statement(query)
		s.Command(`\session first`)
		got, plan := s.Statement(query), strings.Join(s.Statement("EXPLAIN "+query), "\n")
		if !slices.Equal(got, want) || strings.HasPrefix(got[0], "ERROR") {
			t.Fatalf("%s\n%s\ngot %v, want %v", query, plan, got, want)
		}
		unseen = slices.DeleteFunc(unseen, func(sign string) bool { return strings.Contains(plan, sign) })
	}
	if len(unseen) > 0 {
		t.Errorf("no plan has %q", unseen)
	}
}
