package conformance

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/internal/randomsql/grammar"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

const statementsPerSeed = 1000

// eachSeed runs a subtest for each of some seeds, or of more with INVERTA_LONG.
func eachSeed(t *testing.T, usual, long uint64, test func(*testing.T, *grammar.Generator)) {
	seeds := usual
	if os.Getenv("INVERTA_LONG") != "" {
		seeds = long
	} else if testing.Short() {
		seeds = 1
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { test(t, grammar.New(seed)) })
	}
}

// TestValidStatements demands that every statement of a grammar succeeds. It runs
// some again: without descriptors, cancelled at some point, or in another mode.
func TestValidStatements(t *testing.T) {
	eachSeed(t, 5, 1000, func(t *testing.T, g *grammar.Generator) {
		s := grammarStore(t)
		usual, plain := s.Session, newSession(s, "SET enable_descriptors = off")
		var others []*sqlmap.Session
		for _, mode := range sqlmap.Modes() {
			others = append(others, newSession(s, "SET SQLMODE "+mode, "SET SCHEMA dba"))
		}
		for i := range statementsPerSeed {
			statement := g.Statement()
			rows, err := rowsOf(t.Context(), usual, statement)
			if err != nil {
				t.Errorf("%s\n%v", statement.SQL, err)
				continue
			}
			again := rows
			switch turn := i / 8; i % 8 {
			case 0:
				again, err = rowsOf(t.Context(), plain, statement)
			case 1:
				if again, err = rowsOf(cancelledAfter(t.Context(), turn), usual, statement); stateOf(err) == "57014" {
					continue
				}
			case 2:
				statement.Changes = true // some modes begin a transaction by themselves
				if _, err = rowsOf(t.Context(), others[turn%len(others)], statement); !strings.HasPrefix(stateOf(err), "XX") {
					continue
				}
			}
			if err != nil || !slices.Equal(rows, again) {
				t.Errorf("%s\ngives %.300q\nand on rerun %d %.300q, %v", statement.SQL, fmt.Sprint(rows), i%8, fmt.Sprint(again), err)
			}
		}
		if problems, err := s.Store.Verify(t.Context()); err != nil || len(problems) > 0 {
			t.Errorf("verify: %v %q", err, problems)
		}
	})
}

// TestValidStatementsAgreeWithPostgreSQL compares the rows of those that a real server supports.
func TestValidStatementsAgreeWithPostgreSQL(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	conn, err := pgconn.Connect(t.Context(), pgtest.Start(t).Database(t))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(t.Context()) }()
	if _, err := conn.Exec(t.Context(), strings.Join(grammar.Tables(false), ";")+"; SET jit = off").ReadAll(); err != nil {
		t.Fatal(err)
	}
	eachSeed(t, 2, 50, func(t *testing.T, g *grammar.Generator) {
		session, unsupported := grammarStore(t).Session, 0
		for range statementsPerSeed {
			statement := g.Statement()
			want, err := rowsOfPostgreSQL(t.Context(), conn, statement.SQL)
			if e, refused := errors.AsType[*pgconn.PgError](err); refused && e.Code == "0A000" {
				unsupported++
				continue
			}
			got, ownErr := rowsOf(t.Context(), session, statement)
			if err != nil || ownErr != nil || !slices.Equal(got, want) {
				t.Errorf("%s\ngives %.300q, %v\nPostgreSQL %.300q, %v", statement.SQL, fmt.Sprint(got), ownErr, fmt.Sprint(want), err)
			}
		}
		if unsupported > statementsPerSeed/5 {
			t.Errorf("PostgreSQL does not support %d statements", unsupported)
		}
	})
}

func grammarStore(t *testing.T) *sqltest.Script {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must(grammar.Tables(true)...)
	return s
}

func newSession(s *sqltest.Script, settings ...string) *sqlmap.Session {
	s.Command(`\session ` + strings.ReplaceAll(settings[0], " ", "_"))
	s.Must(settings...)
	return s.Session
}

func stateOf(err error) string {
	if e, is := errors.AsType[*sqlmap.Error](err); is {
		return string(e.State)
	}
	return ""
}

// countdown is a context that ends once it has been asked some number of times whether it has.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func cancelledAfter(parent context.Context, polls int) context.Context {
	c := &countdown{}
	c.Context, c.cancel = context.WithCancel(parent)
	c.left.Store(int64(polls))
	return c
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// rowsOf returns the rows of a statement in order, and undoes its changes.
func rowsOf(ctx context.Context, session *sqlmap.Session, statement grammar.Statement) (rows []string, err error) {
	if statement.Changes {
		if _, err := session.Exec(context.Background(), "START TRANSACTION"); err != nil {
			return nil, err
		}
		defer func() {
			_, undoErr := session.Exec(context.Background(), "ROLLBACK WORK")
			err = errors.Join(err, undoErr)
		}()
	}
	result, err := session.Run(ctx, statement.SQL)
	if err != nil {
		return nil, err
	}
	cells := make([]string, len(result.Columns()))
	for result.Next() {
		for i := range cells {
			var present bool
			if cells[i], present = result.Text(i); !present {
				cells[i] = "NULL"
			}
		}
		rows = append(rows, rowText(cells))
	}
	slices.Sort(rows)
	return rows, result.Err()
}

var endingZeros = regexp.MustCompile(`\.?0*$`)

func rowText(cells []string) string {
	for i, cell := range cells {
		if strings.Contains(cell, ".") {
			cells[i] = endingZeros.ReplaceAllString(cell, "")
		}
	}
	return strings.Join(cells, "|")
}

// lockClause is left out for PostgreSQL, where it hides the rows that its own statement has changed.
var lockClause = regexp.MustCompile(` FOR (SHARE|UPDATE( SKIP LOCKED| NOWAIT)?)`)

func rowsOfPostgreSQL(ctx context.Context, conn *pgconn.PgConn, statement string) (rows []string, err error) {
	results, err := conn.Exec(ctx, "BEGIN; "+lockClause.ReplaceAllString(statement, "")).ReadAll()
	if _, undoErr := conn.Exec(ctx, "ROLLBACK").ReadAll(); err != nil || undoErr != nil {
		return nil, errors.Join(err, undoErr)
	}
	for _, row := range results[1].Rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			switch {
			case cell == nil:
				cells[i] = "NULL"
			case results[1].FieldDescriptions[i].DataTypeOID == pgtype.BoolOID:
				cells[i] = fmt.Sprint(cell[0] == 't')
			default:
				cells[i] = string(cell)
			}
		}
		rows = append(rows, rowText(cells))
	}
	slices.Sort(rows)
	return rows, nil
}
