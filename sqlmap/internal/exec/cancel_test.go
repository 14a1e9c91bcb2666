package exec_test

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// series joins n copies of a text, in which %[1]d is the number of each.
func series(n int, text, separator string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = fmt.Sprintf(text, i)
	}
	return strings.Join(items, separator)
}

func thousandRows(t *testing.T) *sqltest.Script {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("CREATE TABLE t (a INT, s VARCHAR(9))", "CREATE INDEX by_a ON t (a)", "CREATE INDEX by_s ON t (s)",
		"INSERT INTO t SELECT g, 'a' FROM generate_series(1, 1000) g")
	return s
}

// Each of these takes from many minutes to years unless it is cancelled, or is done in a better way.
func TestNoStatementOutlastsItsCancellation(t *testing.T) {
	const endless = "generate_series(1, 1000000000000) g"
	for name, statement := range map[string]string{
		"product":         "SELECT count(*) FROM t a, t b, t c, t d WHERE a.a + b.a + c.a + d.a < 0",
		"subqueries":      "SELECT (SELECT count(*) FROM t b WHERE (SELECT count(*) FROM t c, t d WHERE c.a + d.a < a.a - b.a) < 0) FROM t a",
		"recursion":       "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT max(n + b.a + c.a) FROM r, t b, t c) SELECT count(*) FROM r",
		"series":          "SELECT max(g) FROM " + endless,
		"series skipped":  "SELECT g FROM " + endless + " OFFSET 999999999999",
		"series distinct": "SELECT DISTINCT g % 2 FROM " + endless,
		"series in IN":    "SELECT 3 IN (SELECT g % 2 FROM " + endless + ")",
		"LIKE":            "SELECT repeat(s, 2000000) LIKE '%' || repeat('a_', 400000) || 'b%' FROM t",
		"constant LIKE":   "SELECT repeat('a', 1000000) LIKE '%' || repeat('a_', 250000) || 'b%'",
		"regexp":          "SELECT repeat(s, 20000000) ~ (repeat('[ab]{1,900}', 100) || 'c') FROM t",
		"regexp matches":  "SELECT regexp_count(repeat('a', 1000000), 'a*b|a')",
		"regexp replace":  "SELECT regexp_replace(repeat('a', 1000000), 'a*b|a', 'x', 'g')",
		"translate":       "SELECT translate(repeat('a', 2000000 + a), repeat('b', 1000000), '') FROM t",
		"trim":            "SELECT ltrim(repeat('é', 2000000 + a), repeat('ü', 1000000) || 'é') FROM t",
		"wide numbers":    "SELECT 1 FROM (SELECT a + 1." + strings.Repeat("7", 900) + " AS w FROM t OFFSET 0) d, t WHERE " + series(3000, "w / (w + a + %d) < 0", " OR "),
	} {
		t.Run(name, func(t *testing.T) {
			s := thousandRows(t)
			ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
			defer cancel()
			if _, err := s.Session.Exec(ctx, statement); err == nil || !strings.Contains(err.Error(), "57014") {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestBindingAndPlanningCanBeCancelled(t *testing.T) {
	manyAggregates := "SELECT " + series(40_000, "sum(a + %d)", ", ") + " FROM t"
	manyJoins := " FROM t WHERE " + series(3000, "a IN (SELECT a + %d FROM t)", " AND ")
	for _, statement := range []string{manyAggregates, "CREATE VIEW v AS " + manyAggregates, "SELECT a" + manyJoins, "DELETE" + manyJoins} {
		s := thousandRows(t)
		s.Must("SET statement_timeout = 700")
		if got := s.Statement(statement); len(got) != 1 || !strings.Contains(got[0], "statement_timeout") {
			t.Errorf("%.40s gives %.200s", statement, got)
		}
	}
}

// The planner compares conditions with each other, which takes long if there are many.
func TestLongConditionsCanBeCancelled(t *testing.T) {
	if os.Getenv("INVERTA_LONG") == "" {
		t.Skip("runs with INVERTA_LONG")
	}
	const n = 200_000
	for name, condition := range map[string]string{
		"inequalities":  series(n, "a <> %d", " AND "),
		"patterns":      series(n, "s LIKE 'a%d%%'", " AND "),
		"alternatives":  series(n, "a = %d", " OR "),
		"common factor": series(n/2, "a + 1 > %d", " AND ") + " OR " + series(n/2, "a + 1 < %d", " AND "),
		"subqueries":    series(n/20, "a IN (SELECT a + %d FROM t)", " AND "),
	} {
		t.Run(name, func(t *testing.T) {
			s := thousandRows(t)
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
			defer cancel()
			if _, err := s.Session.Exec(ctx, "SELECT s FROM t WHERE "+condition); err != nil && !strings.Contains(err.Error(), "57014") {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestNoStatementTakesAllMemory(t *testing.T) {
	if os.Getenv("INVERTA_LONG") == "" {
		t.Skip("needs 5 GB, and runs with INVERTA_LONG")
	}
	for name, statement := range map[string]string{
		"texts":     "SELECT repeat('x', 200000000 + a) FROM t",
		"IN":        "SELECT 'x' IN (SELECT repeat('x', 100000) || g FROM generate_series(1, 1000000000000) g)",
		"sort keys": "SELECT a FROM t ORDER BY CASE WHEN a > 0 THEN repeat('x', 100000000) END",
		"groups":    "SELECT max(length(x)) FROM (SELECT string_agg(repeat('x', 10000), '') AS x FROM t, generate_series(1, 20000) g GROUP BY a) d",
		"window":    "SELECT string_agg(repeat('x', 1000), '') OVER (ORDER BY g) FROM generate_series(1, 100000) g",
		"operators": "SELECT a FROM t WHERE " + series(200_000, "a * 2 * 3 * 4 + %d < 0", " OR "),
	} {
		t.Run(name, func(t *testing.T) {
			runtime.GC() // what the last statement left would count as the heap that this one starts with
			if _, err := thousandRows(t).Session.Exec(t.Context(), statement); err == nil || !strings.Contains(err.Error(), "53200") {
				t.Errorf("got %v", err)
			}
		})
	}
}
