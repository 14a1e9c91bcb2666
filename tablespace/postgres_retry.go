package tablespace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const (
	diskFull            = "53100"
	tooManyConnections  = "53300"
	readOnlyTransaction = "25006"
	undefinedTable      = "42P01"
	lockNotAvailable    = "55P03"
)

// unprepared, as the first argument of a statement that a process runs about once,
// saves the round trip of preparing it.
const unprepared = pgx.QueryExecModeExec

// exec runs a statement and returns how many rows its last attempt changed.
func (s *postgresStore) exec(statement string, args ...any) (rows int64, err error) {
	err = s.retry(func(ctx context.Context, conn *pgx.Conn) error {
		tag, err := conn.Exec(ctx, statement, args...)
		rows = tag.RowsAffected()
		return err
	})
	return rows, err
}

// retry runs an exchange until it succeeds, fails for good, or patience ends.
func (s *postgresStore) retry(do exchange) error { return s.retryFor(s.patience, do) }

func (s *postgresStore) retryFor(patience time.Duration, do exchange) error {
	const longestPause = 500 * time.Millisecond
	ctx, cancel := context.WithTimeout(s.ctx, patience)
	defer cancel()
	for pause := time.Millisecond; ; pause = min(2*pause, s.beatInterval(), longestPause) {
		err := s.cluster.try(ctx, do)
		if err == nil {
			return nil
		}
		if isTransient(err) {
			select {
			case <-time.After(pause):
				continue
			case <-ctx.Done():
			}
		}
		switch {
		case s.ctx.Err() != nil:
			return ErrClosed
		case sqlState(err) == diskFull:
			return fmt.Errorf("%w in %s: %w", ErrNoSpace, s.name, err)
		}
		return fmt.Errorf("%s: %w", s.name, err)
	}
}

func sqlState(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	}
	return ""
}

// isTransient reports whether an error is a lost connection, a server on its
// way down or up (class 57), a rolled back or ambiguous transaction (class 40),
// or a failover under way.
func isTransient(err error) bool {
	if state := sqlState(err); state != "" {
		return slices.Contains([]string{"08", "40", "57"}, state[:2]) || state == tooManyConnections
	}
	for _, passing := range []error{io.EOF, io.ErrUnexpectedEOF, pgconn.ErrConnClosed, errNoHost, errHostReplaced, errRestarted, errLagging, errUnreplicated} {
		if errors.Is(err, passing) {
			return true
		}
	}
	_, network := errors.AsType[net.Error](err)
	return network || pgconn.SafeToRetry(err)
}

// isDuplicate reports whether a table, its type or a row about them in the catalog exists already.
func isDuplicate(err error) bool {
	return slices.Contains([]string{"42P07", "42710", "23505"}, sqlState(err))
}

// isUnsupported reports whether the engine lacks a function, or denies it to this user.
func isUnsupported(err error) bool { return sqlState(err) != "" && !isTransient(err) }
