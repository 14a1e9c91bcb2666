package sqltest

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest/datafile"
)

// AskPostgreSQL checks the rows and the SQLSTATEs in some data files against a real server.
func AskPostgreSQL(t *testing.T, pattern string) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	server := pgtest.Start(t)
	datafile.EachFile(t, pattern, func(t *testing.T, path string) {
		conn, err := pgconn.Connect(t.Context(), server.Database(t))
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = conn.Close(t.Context()) }()
		for _, c := range datafile.Read(t, path) {
			if c.Input == "" || strings.HasPrefix(c.Input, "SET SQLMODE") {
				continue
			}
			got, isQuery := ask(t, conn, c.Input)
			if want := rowsAndStates(c.Want, isQuery); !slices.Equal(got, want) {
				t.Errorf("%s:%d: %s\nPostgreSQL gives %q\n  the file has %q", path, c.Line, c.Input, got, want)
			}
		}
	})
}

// rowsAndStates drops the warnings, the counts and the wording of errors.
func rowsAndStates(lines []string, isQuery bool) (kept []string) {
	for _, line := range lines {
		line = strings.TrimPrefix(line[1:], " ")
		if strings.HasPrefix(line, "ERROR") {
			kept = append(kept, line[:len("ERROR 12345")])
		} else if isQuery && !strings.HasPrefix(line, "WARNING") && !strings.HasPrefix(line, "SQLCODE") {
			kept = append(kept, line)
		}
	}
	return kept
}

func ask(t *testing.T, conn *pgconn.PgConn, statement string) (lines []string, isQuery bool) {
	result := conn.ExecParams(t.Context(), statement, nil, nil, nil, nil).Read()
	if e, refused := errors.AsType[*pgconn.PgError](result.Err); refused {
		return []string{"ERROR " + e.Code}, true
	} else if result.Err != nil {
		t.Fatal(result.Err)
	}
	for _, row := range result.Rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = string(cell)
			switch {
			case cell == nil:
				cells[i] = "NULL"
			case result.FieldDescriptions[i].DataTypeOID == pgtype.BoolOID:
				cells[i] = map[string]string{"t": "true", "f": "false"}[cells[i]]
			}
		}
		lines = append(lines, strings.TrimRight(strings.Join(cells, " | "), " "))
	}
	return lines, len(result.FieldDescriptions) > 0
}
