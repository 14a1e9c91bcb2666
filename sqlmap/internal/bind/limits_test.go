package bind_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// chain returns link with each number from 1 to n for %[1]d, and the one before it for %[2]d.
func chain(n int, link string) (links []string) {
	for i := 1; i <= n; i++ {
		links = append(links, fmt.Sprintf(link, i, i-1))
	}
	return links
}

func withChain(n int, link string) string {
	return fmt.Sprintf("WITH c0 AS (SELECT id FROM t), %s SELECT count(*) FROM c%d", strings.Join(chain(n, link), ", "), n)
}

func nested(n int, before, core, after string) string {
	return strings.Repeat(before, n) + core + strings.Repeat(after, n)
}

func threeRows(t *testing.T) *sqltest.Script {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1), (2), (3)")
	return s
}

// Each of these would take years, or all memory, if a stage doubled its work at each level.
func TestStatementsThatCouldExplode(t *testing.T) {
	const tooComplex = "ERROR 54001"
	deepSum := "c%[1]d AS (SELECT (SELECT min(id) FROM c%[2]d)" + strings.Repeat(" + 0", 500) + " AS id)"
	for name, c := range map[string]struct {
		views           []string
		statement, want string
	}{
		"WITH joins":      {nil, withChain(60, "c%[1]d AS (SELECT a.id FROM c%[2]d a JOIN c%[2]d b ON a.id = b.id)"), "3"},
		"WITH unions":     {nil, withChain(60, "c%[1]d AS (SELECT id FROM c%[2]d UNION SELECT id FROM c%[2]d)"), "3"},
		"WITH subqueries": {nil, withChain(60, "c%[1]d AS (SELECT id FROM t WHERE id IN (SELECT id FROM c%[2]d) AND id <= (SELECT max(id) FROM c%[2]d))"), "3"},
		"WITH shared":     {nil, withChain(60, "c%[1]d AS MATERIALIZED (SELECT (SELECT min(id) FROM c%[2]d) + (SELECT 0 * min(id) FROM c%[2]d) AS id)"), "1"},
		"WITH in a change": {nil, strings.Replace(withChain(60, "c%[1]d AS MATERIALIZED (SELECT a.id FROM c%[2]d a JOIN c%[2]d b USING (id))"),
			"SELECT count(*) FROM", "DELETE FROM t USING", 1), "DELETE 3"},
		"WITH nested":    {nil, "SELECT count(*) FROM (" + nested(60, "WITH c AS (", "SELECT id FROM t", ") SELECT a.id FROM c a JOIN c b USING (id)") + ") d", "3"},
		"WITH deep":      {nil, withChain(100, deepSum), tooComplex},
		"row subqueries": {nil, "SELECT count(*) FROM t WHERE " + nested(60, "(1, 1) = (SELECT 1, 1 FROM t WHERE id = 1 AND ", "true", ")"), "3"},
		"views":          {chain(40, "CREATE VIEW v%[1]d AS SELECT a.id FROM v%[2]d a JOIN v%[2]d b ON a.id = b.id"), "SELECT count(*) FROM v40", "3"},
		"view target":    {chain(60, "CREATE VIEW v%[1]d AS SELECT id + id - id AS id FROM v%[2]d"), "DELETE FROM v60 WHERE id = 1", tooComplex},
		"symmetric":      {nil, "SELECT " + nested(60, "true BETWEEN SYMMETRIC true AND (", "id > 0", ")") + " FROM t", tooComplex},
		"decode":         {nil, "SELECT " + nested(60, "decode(", "id", ", 1, 2, 2, 1)") + " FROM t", tooComplex},
		"ANY of a list":  {nil, "SELECT " + nested(60, "(", "id > 0", " = ANY (ARRAY[true, false]))") + " FROM t", tooComplex},
		"IN of rows":     {nil, "SELECT " + nested(60, "(", "id > 0", ", 1) IN ((true, 1), (false, 2))") + " FROM t", tooComplex},
		"many BETWEENs":  {nil, "SELECT 1" + strings.Repeat(", "+nested(9, "(", "(id > 0)", " BETWEEN false AND true)"), 2000) + " FROM t", tooComplex},
		"windows":        {nil, "SELECT " + strings.Join(chain(1050, "rank() OVER (ORDER BY id + %[1]d)"), ", ") + " FROM t", tooComplex},
		"union of many":  {nil, "SELECT count(*) FROM (" + strings.Repeat("SELECT id FROM t UNION ALL ", 1500) + "SELECT 0) d WHERE id + 0 IN (" + strings.Join(chain(100_000, "%[1]d"), ", ") + ")", "4500"},
		"parentheses":    {nil, "SELECT " + nested(100_000, "(", "1", ")"), tooComplex},
		"operators":      {nil, "SELECT 1" + strings.Repeat(" + 1", 100_000), tooComplex},
		"long chain":     {nil, "SELECT sum(id" + strings.Repeat(" + 1", 1900) + ") FROM t", "5706"},
	} {
		t.Run(name, func(t *testing.T) {
			s := threeRows(t)
			s.Must("CREATE VIEW v0 AS SELECT id FROM t")
			s.Must(c.views...)
			got := strings.Join(s.Statement(c.statement), "\n")
			if state, _, _ := strings.Cut(got, ":"); state != c.want {
				t.Errorf("got %.200s, want %s", got, c.want)
			}
		})
	}
}
