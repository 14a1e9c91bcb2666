package tablespace

import (
	"context"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
)

// The tables of a store in a database.
//
// An engine that shards cannot share out the work on one row, nor that at the
// end of an index whose keys rise. So commits take the lanes in turn, and what
// they add is filed under a spot, which scatters neighbouring versions. Even a key
// that every commit changes moves to a new spot after mostPatches of them.
var (
	// The verb takes the sort order, without which YugabyteDB would shard by hash.
	// A version is stored negated, so that the newest comes first. A NULL frame deletes.
	valuesTable = `CREATE TABLE IF NOT EXISTS inverta_values (
		key BYTEA NOT NULL, age BIGINT NOT NULL, frame BYTEA, PRIMARY KEY (key%s, age))`

	// One row, with the format and the lease. Its last three columns serve format 1.
	storeTable = `CREATE TABLE IF NOT EXISTS inverta_store (
		id BIGINT PRIMARY KEY, format BIGINT NOT NULL, epoch BIGINT NOT NULL, holder TEXT NOT NULL, beat BIGINT NOT NULL,
		written BIGINT NOT NULL, visible BIGINT NOT NULL, horizon BIGINT NOT NULL)`

	tablesOfFormat2 = []string{
		// Changes to a value in inverta_values, at the spot of that value's version.
		`CREATE TABLE IF NOT EXISTS inverta_patches (
			spot INTEGER NOT NULL, key BYTEA NOT NULL, version BIGINT NOT NULL, frame BYTEA NOT NULL, PRIMARY KEY (spot, key, version))`,
		// A row for each version from the horizon on. Its keys serve to undo it, to
		// clear away what it has replaced, and to keep the caches of readers right.
		`CREATE TABLE IF NOT EXISTS inverta_commits (
			spot BIGINT NOT NULL, version BIGINT NOT NULL, epoch BIGINT NOT NULL, made TIMESTAMPTZ NOT NULL, keys BYTEA NOT NULL,
			PRIMARY KEY (spot, version))`,
		// The greatest number in each of the last four columns counts; see head.
		`CREATE TABLE IF NOT EXISTS inverta_lanes (
			lane BIGINT PRIMARY KEY, epoch BIGINT NOT NULL,
			written BIGINT NOT NULL, visible BIGINT NOT NULL, settled BIGINT NOT NULL, horizon BIGINT NOT NULL)`,
	}
)

const lanes = 32

// laneOf and spotOf make SQL of SQL that gives a version. The factor is 65,536 over the golden ratio.
func laneOf(version string) string { return fmt.Sprintf("(%s)::BIGINT %% %d", version, lanes) }
func spotOf(version string) string { return "(" + version + ")::BIGINT % 65536 * 40503 % 65536" }

// commitOf is the FROM and WHERE that find the row of a version.
func commitOf(version string) string {
	return "FROM inverta_commits WHERE spot = " + spotOf(version) + " AND version = " + version
}

// beginHistory ends a statement whose query "origin" has the first version of format 2, or no row.
var beginHistory = fmt.Sprintf(`, laid AS (
	INSERT INTO inverta_lanes SELECT lane, 0, version, version, version, version FROM origin, generate_series(0, %d) AS l(lane) RETURNING 1
)
INSERT INTO inverta_commits SELECT %s, version, 0, now(), ''::BYTEA FROM origin`, lanes-1, spotOf("version"))

// create makes a store, unless another process is quicker. It counts from the last statement on.
func (s *postgresStore) create() error {
	var engine string
	err := s.retry(func(ctx context.Context, conn *pgx.Conn) error {
		return conn.QueryRow(ctx, "SELECT version()").Scan(&engine)
	})
	if err != nil {
		return err
	}
	order := ""
	if strings.Contains(engine, "-YB-") {
		order = " ASC"
	}
	if err := s.createTables(fmt.Sprintf(valuesTable, order), storeTable); err != nil {
		return err
	}
	_, err = s.exec(`WITH origin AS (
		INSERT INTO inverta_store VALUES (1, $1, 0, '', 0, 0, 0, $2) ON CONFLICT DO NOTHING RETURNING visible AS version
	)`+beginHistory, FormatVersion, horizonOfFormat2)
	return err
}

// createTables makes the given tables, and those that format 2 has added.
func (s *postgresStore) createTables(statements ...string) error {
	for _, statement := range append(statements, tablesOfFormat2...) {
		_, err := s.exec(statement)
		if isDuplicate(err) { // IF NOT EXISTS overlooks a table that another process is making
			_, err = s.exec(statement)
		}
		if err != nil {
			return err
		}
	}
	// Frames are compressed already, and those that fit a page are read quickest from there.
	return s.alterIfFree("ALTER TABLE inverta_values ALTER frame SET STORAGE EXTERNAL, SET (toast_tuple_target = 8160)")
}

// alterIfFree runs a statement that the store can do without, and that needs a table
// to itself. It gives way to a long reader such as pg_dump, since all who come later
// would queue behind it.
func (s *postgresStore) alterIfFree(statement string) error {
	_, err := s.exec("SET LOCAL lock_timeout = '250ms'; " + statement)
	if sqlState(err) == lockNotAvailable || isUnsupported(err) {
		return nil
	}
	return err
}

// keyList is the keys of a commit. Each follows a uvarint: twice its length,
// plus 1 if the commit has only patched its value.
type keyList []byte

func (l keyList) add(key []byte, patched bool) keyList {
	header := uint64(2 * len(key))
	if patched {
		header++
	}
	return append(binary.AppendUvarint(l, header), key...)
}

func (l keyList) each(visit func(key []byte, patched bool)) error {
	for len(l) > 0 {
		header, n := binary.Uvarint(l)
		if n <= 0 || header/2 > uint64(len(l)-n) {
			return fmt.Errorf("%w: a row of inverta_commits has a broken list of keys", ErrCorrupt)
		}
		end := n + int(header/2)
		visit(l[n:end], header%2 == 1)
		l = l[end:]
	}
	return nil
}
