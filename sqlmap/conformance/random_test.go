package conformance

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/internal/randomsql"
	"github.com/invertadb/inverta/sqlmap/driver"
)

// TestRandomQueries compares three answers: with descriptors, without, and from
// ordinary tables that have the same rows. The records are in blocks, in segments, or in both.
func TestRandomQueries(t *testing.T) {
	seeds := 30
	if os.Getenv("INVERTA_LONG") != "" {
		seeds = 1000
	} else if testing.Short() {
		seeds = 3
	}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { compareAnswers(t, seed) })
	}
}

func compareAnswers(t *testing.T, seed uint64) {
	form, records := randomsql.Form(seed)%randomsql.Forms, randomsql.SegmentRecords
	if form == randomsql.Blocks {
		records = 60
	}
	c, err := randomsql.New(seed, records)
	if err != nil {
		t.Fatal(err)
	}
	store := nucleustest.Open(t)
	if err := errors.Join(c.Define(t.Context(), store), c.Reshape(t.Context(), store, form)); err != nil {
		t.Fatal(err)
	}
	if s := nucleustest.Sizes(t, store)[0]; (s.Segments == 0) != (form == randomsql.Blocks) || (s.Blocks == 0) != (form == randomsql.Segments) {
		t.Fatalf("form %d has %d segments and %d blocks", form, s.Segments, s.Blocks)
	}
	connector, err := driver.NewConnector((*adabas.Store)(store), "")
	if err != nil {
		t.Fatal(err)
	}
	db := sql.OpenDB(connector)
	t.Cleanup(func() { _ = db.Close() })
	prepared := func(conn *sql.Conn, statements ...string) *sql.Conn {
		for _, statement := range statements {
			if _, err := conn.ExecContext(t.Context(), statement); err != nil {
				t.Fatalf("%s: %v", statement, err)
			}
		}
		return conn
	}
	lists := prepared(connect(t, db), c.Descriptions()...)
	others := map[string]*sql.Conn{
		"without descriptors": prepared(connect(t, db), "SET enable_descriptors = off"),
		"from flat tables":    prepared(connect(t, openMemory(t)), c.Flattened()...),
	}
	for range 150 {
		query := c.Query()
		got := answer(t, lists, query)
		for name, conn := range others {
			if want := answer(t, conn, query); !slices.Equal(got, want) {
				plan, _ := queryRows(lists, "EXPLAIN "+query.SQL)
				for len(got) > 0 && len(want) > 0 && got[0] == want[0] {
					got, want = got[1:], want[1:]
				}
				t.Fatalf("%s\n%v\nfirst differs at %.200v\n%s: %.200v\n%v", query.SQL, plan, fmt.Sprint(got), name, fmt.Sprint(want), c)
			}
		}
	}
}

func answer(t *testing.T, conn *sql.Conn, query randomsql.Query) (lines []string) {
	rows, err := queryRows(conn, query.SQL)
	if err != nil {
		t.Fatalf("%s: %v", query.SQL, err)
	}
	for _, row := range rows {
		lines = append(lines, fmt.Sprint(row))
	}
	if !query.Ordered {
		slices.Sort(lines)
	}
	return lines
}
