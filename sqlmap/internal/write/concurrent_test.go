package write_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// Writers count hits on a few keys while others move the counts away, so that keys
// come and go all the time. No statement may fail, and no hit be lost.
func TestConcurrentUpsertsLoseNothing(t *testing.T) {
	const writers, rounds, keys = 6, 150, 3
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("CREATE TABLE hits (page INT PRIMARY KEY, n INT)", "CREATE TABLE archive (n INT)")
	var all sync.WaitGroup
	for seed := range uint64(writers) {
		session, err := sqlmap.NewSession(s.Store, sqlmap.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer session.Close()
		all.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for range rounds {
				for _, statement := range []string{
					"INSERT INTO hits VALUES (?, 1) ON CONFLICT (page) DO UPDATE SET n = hits.n + 1",
					"WITH gone AS (DELETE FROM hits WHERE page = ? RETURNING n) INSERT INTO archive SELECT n FROM gone",
					"INSERT INTO hits VALUES (?, 0) ON CONFLICT DO NOTHING",
					"MERGE INTO hits USING (VALUES (0)) v ON page = ? WHEN MATCHED THEN UPDATE SET n = n + 0",
				} {
					if _, err := session.Exec(t.Context(), statement, random.IntN(keys)); err != nil {
						t.Errorf("seed %d: %s: %v", seed, statement, err)
						return
					}
				}
			}
		})
	}
	all.Wait()
	got := s.Statement("SELECT SUM(n) FROM (SELECT n FROM hits UNION ALL SELECT n FROM archive) both_tables")
	if want := fmt.Sprint(writers * rounds); !slices.Equal(got, []string{want}) {
		t.Errorf("there are %v hits, want %s", got, want)
	}
}
