package exec_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// TestWorkersClaimEachJobOnce lets workers take jobs from one queue, in every way
// that programs write it.
func TestWorkersClaimEachJobOnce(t *testing.T) {
	const workers, jobs = 4, 60
	const next = "SELECT id FROM jobs WHERE worker IS NULL ORDER BY id LIMIT 1 FOR UPDATE"
	for name, claim := range map[string]string{
		"subquery":      "UPDATE jobs SET worker = ? WHERE id = (" + next + ") RETURNING id",
		"skipping":      "UPDATE jobs SET worker = ? WHERE id IN (" + next + " SKIP LOCKED) RETURNING id",
		"WITH query":    "WITH n AS (" + next + ") UPDATE jobs SET worker = ? FROM n WHERE jobs.id = n.id RETURNING n.id",
		"derived table": "UPDATE jobs SET worker = ? FROM (" + next + ") n WHERE jobs.id = n.id RETURNING n.id",
	} {
		t.Run(name, func(t *testing.T) {
			s := sqltest.NewScript(t, adabas.Memory)
			s.Must("CREATE TABLE jobs (id INT PRIMARY KEY, worker INT)", fmt.Sprintf("INSERT INTO jobs (id) SELECT * FROM generate_series(1, %d)", jobs))
			var claimed atomic.Int64
			var group sync.WaitGroup
			for worker := range workers {
				group.Go(func() {
					count, err := claimAll(t.Context(), s.Store, claim, worker)
					if err != nil {
						t.Error(err)
					}
					claimed.Add(count)
				})
			}
			group.Wait()
			left := s.Statement("SELECT count(*) FROM jobs WHERE worker IS NULL")
			if claimed.Load() != jobs || left[0] != "0" {
				t.Errorf("%d claims for %d jobs, of which %s are left", claimed.Load(), jobs, left[0])
			}
		})
	}
}

// claimAll claims jobs until it finds none. It lets others run while it holds one.
func claimAll(ctx context.Context, store *adabas.Store, claim string, worker int) (claimed int64, err error) {
	session, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		return 0, err
	}
	defer session.Close()
	run := func(text string, args ...any) (count int64) {
		if err != nil {
			return 0
		}
		var result *sqlmap.Result
		if result, err = session.Run(ctx, text, args...); err != nil {
			return 0
		}
		defer result.Close()
		return result.Count()
	}
	for found := int64(1); found > 0; claimed += found {
		run("BEGIN")
		found = run(claim, worker)
		time.Sleep(200 * time.Microsecond)
		run("COMMIT")
	}
	return claimed, err
}
