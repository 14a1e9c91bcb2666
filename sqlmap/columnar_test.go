package sqlmap_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/sqlmap"
)

func TestColumnsAreSpeltAsRowsAre(t *testing.T) {
	store, err := adabas.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = store.Close() }()
	db, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for typeName, values := range map[string][]string{
		"BOOLEAN":          {"TRUE", "FALSE"},
		"BIGINT":           {"0", "-9223372036854775808", "9223372036854775807"},
		"DECIMAL(9,3)":     {"0", "-0.005", "0.5", "123456.789", "-1"},
		"DECIMAL(29,20)":   {"0.00000000000000000001", "-0.09"},
		"DECIMAL(29,2)":    {"1", "-123456789012345678901234567.89"},
		"REAL":             {"0.1", "-1e20", "1e-5", "'NaN'"},
		"DOUBLE PRECISION": {"0.1", "1e15", "1e14", "'-0'", "'Infinity'", "'-Infinity'"},
		"CHAR(5)":          {"''", "' a'"},
		"TEXT":             {"''", "'a '"},
		"BINARY(32)":       {"X'00'", "X'0AFF'", "X'01020304'"},
		"DATE":             {"'0001-01-01'", "'1969-12-31'", "'9999-12-31'"},
		"TIME(6)":          {"'00:00:00'", "'23:59:59.00001'"},
		"TIMESTAMP":        {"'0001-01-01 00:00:00'", "'1969-12-31 23:59:59.5'"},
		"TIMESTAMPTZ":      {"'2020-02-02 02:02:02+01'"},
		"INTERVAL":         {"'1 day'"},
	} {
		query := fmt.Sprintf("VALUES (CAST(NULL AS %s))", typeName)
		for _, value := range values {
			query += fmt.Sprintf(", (CAST(%s AS %s))", value, typeName)
		}
		run := func() *sqlmap.Result {
			result, err := db.Run(t.Context(), query)
			if err != nil {
				t.Fatal(query, err)
			}
			return result
		}
		var want, got []string
		for rows := run(); rows.Next(); {
			text, present := rows.Text(0)
			want = append(want, fmt.Sprint(text, present))
		}
		for rows, b := run(), new(columnar.Batch); columnar.Read(rows, b) == nil && b.Len > 0; {
			for row := range b.Len {
				got = append(got, fmt.Sprint(string(b.Columns[0].AppendText(nil, row)), !b.Columns[0].Nulls[row]))
			}
		}
		if len(want) != len(values)+1 || !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", typeName, got, want)
		}
	}
}
