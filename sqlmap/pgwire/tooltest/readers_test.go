package tooltest

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
)

// TestReadingTools tries what is needed by tools that cannot run in a test: DBeaver,
// Metabase, Superset, Grafana, Npgsql and DuckDB's scanner.
func TestReadingTools(t *testing.T) {
	ours, theirs := startTwins(t)
	script, err := os.ReadFile("testdata/readers.sql")
	check(t, err)
	setUp, needs, _ := strings.Cut(string(script), "\n\n")
	ours.query(t, setUp)
	theirs.query(t, setUp)

	t.Run("queries", func(t *testing.T) {
		for need := range strings.SplitSeq(needs, "\n\n") {
			comment, _, _ := strings.Cut(need, "\n")
			expectSameLines(t, comment, strings.Split(ours.query(t, need), "\n"), strings.Split(theirs.query(t, need), "\n"))
		}
	})
	t.Run("binary COPY", func(t *testing.T) { compareBinaryCopies(t, ours, theirs) })
	for name, s := range map[string]*server{"Inverta": ours, "PostgreSQL": theirs} {
		t.Run("binary parameters on "+name, func(t *testing.T) { sendBinaryParameters(t, s) })
		t.Run("scan in ranges on "+name, func(t *testing.T) { scanInRanges(t, s) })
	}
	t.Run("no pages", func(t *testing.T) {
		// With pages, a scanner would read a table in ranges, each of which costs a whole scan here.
		if pages := ours.query(t, "SELECT max(relpages) FROM pg_class"); pages != "0" {
			t.Errorf("a table has %s pages", pages)
		}
	})
}

// link is a connection that lasts as long as its test.
type link struct {
	*pgconn.PgConn
	t *testing.T
}

func (s *server) link(t *testing.T) link {
	t.Helper()
	conn, err := pgconn.Connect(t.Context(), s.url())
	check(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return link{conn, t}
}

// value runs a statement, and returns its first value, if any.
func (l link) value(statement string) string {
	l.t.Helper()
	result := l.ExecParams(l.t.Context(), statement, nil, nil, nil, nil).Read()
	check(l.t, result.Err)
	if len(result.Rows) == 0 {
		return ""
	}
	return string(result.Rows[0][0])
}

// copyRows returns the rows of a query as binary COPY gives them, with their cells in hexadecimal.
func (l link) copyRows(query string) (rows []string) {
	l.t.Helper()
	var data bytes.Buffer
	_, err := l.CopyTo(l.t.Context(), &data, "COPY ("+query+`) TO STDOUT (FORMAT "binary")`)
	check(l.t, err)
	const headerSize = 19
	data.Next(headerSize)
	for {
		width := int16(binary.BigEndian.Uint16(data.Next(2)))
		if width < 0 {
			return rows
		}
		cells := make([]string, width)
		for i := range cells {
			size := int(int32(binary.BigEndian.Uint32(data.Next(4))))
			cells[i] = fmt.Sprintf("%d:%x", size, data.Next(max(size, 0)))
		}
		rows = append(rows, strings.Join(cells, " "))
	}
}

// A scanner decodes cells by the catalog's types, and takes a decimal's scale from the cell.
func compareBinaryCopies(t *testing.T, ours, theirs *server) {
	here, there := ours.link(t), theirs.link(t)
	for _, table := range []string{"shop.maker", "shop.item", "shop.cheap", "shop.reading", "dba.staff", "dba.staff_income", "dba.staff_bonus"} {
		query := "SELECT * FROM " + table
		expectSameLines(t, query, here.copyRows(query), there.copyRows(query))
	}
}

// Npgsql sends every parameter in binary, and the ends of .NET's calendar as infinite.
func sendBinaryParameters(t *testing.T, s *server) {
	l := s.link(t)
	long := func(n int64) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }
	for _, c := range []struct {
		condition string
		oid       uint32
		value     []byte
		want      string
	}{
		{"clock < $1", pgtype.TimestampOID, long(math.MaxInt64), "3"},
		{"clock < $1", pgtype.TimestampOID, long(math.MinInt64), "0"},
		{"instant > $1", pgtype.TimestamptzOID, long(math.MinInt64), "3"},
		{"day < $1", pgtype.TimestampOID, long(math.MaxInt64), "3"},
		{"day < $1", pgtype.DateOID, binary.BigEndian.AppendUint32(nil, math.MaxInt32), "3"},
	} {
		query, inBinary := "SELECT count(*) FROM shop.reading WHERE "+c.condition, []int16{pgtype.BinaryFormatCode}
		result := l.ExecParams(t.Context(), query, [][]byte{c.value}, []uint32{c.oid}, inBinary, nil).Read()
		if result.Err != nil || string(result.Rows[0][0]) != c.want {
			t.Errorf("%s with %x gives %s and %v, want %s", c.condition, c.value, result.Rows, result.Err, c.want)
		}
	}
}

// A scanner that believes a table to be large reads it on several connections that share
// a snapshot. Their ranges of addresses include both ends, so no row may lie on one.
func scanInRanges(t *testing.T, s *server) {
	const begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
	leader, helper := s.link(t), s.link(t)
	leader.value(begin)
	snapshot := leader.value("SELECT pg_export_snapshot()")
	s.query(t, "DELETE FROM dba.staff_bonus WHERE isn > 500; DELETE FROM shop.reading WHERE unix < 0")
	helper.value(begin)
	helper.value("SET TRANSACTION SNAPSHOT '" + snapshot + "'")

	edges := []uint32{0, 1, 2, 7, 500, math.MaxUint32}
	for _, table := range []string{"shop.reading", "dba.staff", "dba.staff_income", "dba.staff_bonus"} {
		var parts []string
		for i, to := range edges[1:] {
			parts = slices.Concat(parts, helper.copyRows(fmt.Sprintf("SELECT * FROM %s WHERE ctid BETWEEN '(%d,0)' AND '(%d,0)'", table, edges[i], to)))
		}
		expectSameLines(t, table+" in ranges", parts, leader.copyRows("SELECT * FROM "+table))
	}
}
