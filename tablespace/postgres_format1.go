package tablespace

import (
	"context"
	"fmt"
	"math"

	"github.com/jackc/pgx/v5"
)

// Format 1 has inverta_values as it is now, without patches. It has the head in
// the row of inverta_store, and the keys of each version in a table inverta_log.
// It is read as it is, and the first write converts it.
//
// Invariant: until the one statement that raises the format, the store is a
// sound one of format 1, with the same content.

// horizonOfFormat2 stands in inverta_store. A program of format 1 refuses to open
// the store, and one that has it open already can read nothing below this.
const horizonOfFormat2 = math.MaxInt64

// drainLog does for some entries of the log what they were kept for: it clears
// away what they replaced, or undoes them if they are unfinished.
const drainLog = `
WITH fence AS (
	UPDATE inverta_store SET horizon = visible WHERE id = 1 AND holder = $1 AND format = 1 RETURNING visible
), drained AS (
	DELETE FROM inverta_log WHERE version IN (SELECT version FROM inverta_log ORDER BY version LIMIT 32)
	AND EXISTS (SELECT 1 FROM fence) RETURNING version, keys
), cleared AS (
	DELETE FROM inverta_values AS v USING (SELECT -version AS age, unnest(keys) AS key FROM drained) AS w, fence
	WHERE v.key = w.key AND v.age >= w.age
	AND CASE WHEN -w.age > fence.visible THEN v.age = w.age ELSE v.age > w.age OR v.frame IS NULL END RETURNING 1
)
SELECT 1 FROM drained`

// raiseFormat moves visible, so that a running reader of format 1 stops using its cache.
var raiseFormat = `
WITH origin AS (
	UPDATE inverta_store SET format = $2, horizon = $3, written = visible + 1, visible = visible + 1
	WHERE id = 1 AND holder = $1 AND format = 1 AND NOT EXISTS (SELECT 1 FROM inverta_log) RETURNING visible - 1 AS version
)` + beginHistory

// convert makes the store one of format 2. The caller holds writeMu.
func (s *postgresStore) convert() error {
	err := s.createTables()
	for rows := int64(1); rows > 0 && err == nil; {
		rows, err = s.exec(drainLog, s.holder)
	}
	if err == nil {
		_, err = s.exec(raiseFormat, s.holder, FormatVersion, horizonOfFormat2)
	}
	if err != nil && sqlState(err) != undefinedTable { // another writer may have converted it, and dropped the log
		return fmt.Errorf("converting the store to format %d: %w", FormatVersion, err)
	}
	row, failure := s.storeRow()
	switch {
	case failure != nil:
		return failure
	case row.format == 1 && err != nil:
		return err
	case row.format == 1 || row.holder != s.holder:
		return s.deposed()
	}
	s.format1.Store(false)
	_ = s.alterIfFree("DROP TABLE IF EXISTS inverta_log") // it is empty, and does no harm if it stays
	return nil
}

// headOfFormat1 reports false if the store has been converted meanwhile.
func (s *postgresStore) headOfFormat1(ctx context.Context, conn *pgx.Conn) (h head, stillIs bool, err error) {
	const query = "SELECT format = 1, visible, horizon, pg_is_in_recovery() FROM inverta_store WHERE id = 1"
	if err := conn.QueryRow(ctx, query).Scan(&stillIs, &h.visible.version, &h.horizon, &h.standby); err != nil {
		return head{}, false, err
	}
	if !stillIs {
		s.format1.Store(false)
	}
	h.written, h.settled = h.visible.version, h.visible
	return h, stillIs, nil
}

var readsOfFormat1 = newReadQueries("NULL::BYTEA[]",
	"FROM inverta_store WHERE id = 1 AND format = 1 AND $2::BIGINT = 0 AND $1 BETWEEN horizon AND visible")
