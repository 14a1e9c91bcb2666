package utilities

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

func readParts[Row any](t *testing.T, dir string, table ExportedTable) (rows []Row) {
	t.Helper()
	for _, name := range table.Files {
		part, err := parquet.ReadFile[Row](filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		rows = append(rows, part...)
	}
	return rows
}

// The batches of the tables, the runs and the parts all end at different rows.
func TestManyNestedRowsReadBack(t *testing.T) {
	type job struct {
		Title *string `json:"title" parquet:"title,optional"`
		Bonus []int32 `json:"bonus" parquet:"bonus,list"`
	}
	type person struct {
		Name string `json:"name" parquet:"name"`
		Jobs []job  `json:"jobs" parquet:"jobs,list"`
	}
	random, people := rand.New(rand.NewPCG(1, 0)), make([]person, 5000)
	for i := range people {
		people[i] = person{fmt.Sprint("P", i), make([]job, random.IntN(4))}
		for k := range people[i].Jobs {
			j := &people[i].Jobs[k]
			j.Bonus = make([]int32, random.IntN(3))
			for n := range j.Bonus {
				j.Bonus[n] = 1 + random.Int32N(999)
			}
			if len(j.Bonus) == 0 || random.IntN(2) == 0 {
				j.Title = new(fmt.Sprint("T", random.IntN(50)))
			}
		}
	}
	text, _ := json.Marshal(people)
	b := newBench(t, "1,AA,8,A ; NAME\n1,PG,PE ; JOBS\n2,AB,4,A,NU ; TITLE\n2,AC,3,U,MU,NU ; BONUS")
	b.load(string(text), LoadOptions{})
	dir := t.TempDir()
	result, err := Export(t.Context(), b.store, dir, ExportOptions{To: ToParquet, File: benchFile, Nested: true, PartRows: 1900})
	if err != nil {
		t.Fatal(err)
	}
	if got := readParts[person](t, dir, result.Tables[0]); len(result.Tables[0].Files) != 3 || !reflect.DeepEqual(got, people) {
		t.Errorf("%d rows in %v differ from those loaded", len(got), result.Tables[0].Files)
	}
}

func TestParquetHasTheValuesOfEachType(t *testing.T) {
	b := newBench(t, "1,AA,8,A")
	values := []struct{ sql, want string }{
		{"TRUE", "true"},
		{"CAST(-7 AS SMALLINT)", "-7"},
		{"CAST(-5000000000 AS BIGINT)", "-5000000000"},
		{"CAST(-1.5 AS DECIMAL(9,2))", "-150"},
		{"CAST(-99999999.5 AS DECIMAL(18,2))", "-9999999950"},
		{"CAST(-0.02 AS DECIMAL(29,2))", strings.Repeat("\xff", 15) + "\xfe"},
		{"CAST(-1.5 AS DECIMAL(50,2))", "-1.50"},
		{"CAST(1.5 AS REAL)", "1.5"},
		{"CAST(-2.25 AS DOUBLE PRECISION)", "-2.25"},
		{"DATE '1969-12-31'", "-1"},
		{"TIME '00:00:02'", "2000000"},
		{"TIMESTAMP '1969-12-31 23:59:59.5'", "-500000"},
		{"CAST(X'41' AS BINARY(16))", "\x00A"},
		{"''", ""},
		{"CAST(NULL AS DATE)", "<null>"},
	}
	var columns []string
	for i, v := range values {
		columns = append(columns, fmt.Sprint(v.sql, " AS c", i))
	}
	dir := t.TempDir()
	result, err := Export(t.Context(), b.store, dir, ExportOptions{To: ToParquet, Query: "SELECT " + strings.Join(columns, ", ")})
	if err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(filepath.Join(dir, result.Tables[0].Files[0]))
	rows := make([]parquet.Row, 1)
	if n, err := parquet.NewGenericReader[any](strings.NewReader(string(data))).ReadRows(rows); n != 1 {
		t.Fatal(err)
	}
	for i, v := range values {
		if got := rows[0][i].String(); got != v.want {
			t.Errorf("%s: got %q, want %q", v.sql, got, v.want)
		}
	}
}
