package tablespace

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// youth is the first moments after a store is opened, in which its reads take
// turns on one connection. Another costs the server as much as a scan of a million
// records does, and most processes that run one query end before it would pay.
type youth struct {
	turn chan struct{}
	over chan struct{}
}

const lengthOfYouth = 250 * time.Millisecond

func (y *youth) start() {
	y.turn, y.over = make(chan struct{}, 1), make(chan struct{})
	time.AfterFunc(lengthOfYouth, func() { close(y.over) })
}

// await returns once a read may start, with what to call at its end.
func (y *youth) await() (done func()) {
	select {
	case y.turn <- struct{}{}:
		return func() { <-y.turn }
	case <-y.over:
		return func() {}
	}
}

func (y *youth) lasts() bool {
	select {
	case <-y.over:
		return false
	default:
		return true
	}
}

// planOnce holds for one transaction, and so behind a pooler too. Other engines may lack the setting.
const planOnce = `SELECT set_config('plan_cache_mode', 'force_generic_plan', true)
	WHERE current_setting('plan_cache_mode', true) IS NOT NULL`

// queryRowsByOnePlan is queryRows for a query whose best plan does not depend on its
// arguments. PostgreSQL would plan it six times on a new connection to learn that.
func queryRowsByOnePlan(ctx context.Context, conn *pgx.Conn, query string, args []any) (found []storedRow, err error) {
	var batch pgx.Batch
	batch.Queue(planOnce)
	batch.Queue(query, args...).Query(func(rows pgx.Rows) (err error) {
		found, err = collectRows(rows)
		return err
	})
	err = conn.SendBatch(ctx, &batch).Close()
	return found, err
}
