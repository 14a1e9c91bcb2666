package export

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/parquet-go/parquet-go"

	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/pgtest"
)

const null = "<null>"

type listedRows []*columnar.Batch

func (l *listedRows) Close() error { return nil }

func (l *listedRows) Next() (*columnar.Batch, error) {
	if len(*l) == 0 {
		return nil, io.EOF
	}
	b := (*l)[0]
	*l = (*l)[1:]
	return b, nil
}

// withRows gives a table its rows, two to a batch. Their first columns are their address.
func withRows(t *Table, levels int, rows ...[]string) *Table {
	var all listedRows
	for pair := range slices.Chunk(rows, 2) {
		b := &columnar.Batch{Len: len(pair), Columns: make([]columnar.Vector, len(t.Columns)+levels)}
		for i := range t.Columns {
			b.Columns[i].Reset(columnar.Spelt, b.Len)
			for row, texts := range pair {
				if texts[i] != null {
					b.Columns[i].SetText(row, texts[i])
				}
			}
		}
		for i := range levels {
			address := &b.Columns[len(t.Columns)+i]
			address.Reset(columnar.Exact, b.Len)
			for row, texts := range pair {
				address.Ints[row] = int64(texts[i][0] - '0')
			}
		}
		all = append(all, b)
	}
	t.Open = func(bool) (Rows, error) { return new(all), nil }
	return t
}

func seqno(name string) Column {
	return Column{Name: name, Kind: Integer, NotNull: true, Placing: true}
}

func staff() []*Table {
	master := withRows(&Table{
		Name: "staff", PrimaryKey: []string{"isn"}, Unique: [][]string{{"name"}},
		Columns: []Column{seqno("isn"), {Name: "name", Length: 9}},
	}, 1, []string{"1", "=Ada"}, []string{"2", null}, []string{"3", ""})
	income := withRows(&Table{
		Name: "staff_income", Parent: master, PrimaryKey: []string{"isn", "n"}, Indexes: [][]string{{"pay"}},
		ForeignKeys: []ForeignKey{{[]string{"isn"}, master, []string{"isn"}}},
		Columns:     []Column{seqno("isn"), seqno("n"), {Name: "pay", Kind: Decimal, Precision: 9, Scale: 2}},
	}, 2, []string{"1", "1", "-0.50"}, []string{"1", "2", null}, []string{"3", "1", "10.25"})
	bonus := withRows(&Table{
		Name: "staff_bonus", Parent: income,
		Columns: []Column{seqno("isn"), seqno("n"), seqno("m"), {Name: "bonus", Kind: BigInt, NotNull: true}},
	}, 3, []string{"1", "2", "1", "9223372036854775807"}, []string{"1", "2", "2", "8"})
	return []*Table{master, income, bonus}
}

const awkward = "a\"b'c\\d\n\\.\r\n:x\t\\! $$ ä"

func allKinds() *Table {
	return withRows(&Table{Name: "../" + awkward, Columns: []Column{
		{Name: awkward}, {Name: "xmin", Kind: Binary}, {Name: "b", Kind: Boolean}, {Name: "B", Kind: SmallInt},
		{Name: strings.Repeat("ä", 40), Kind: Decimal, Precision: 29, Scale: 2}, {Name: "free", Kind: Decimal},
		{Name: "r", Kind: Real}, {Name: "d", Kind: Date}, {Name: "t", Kind: Time}, {Name: "ts", Kind: Timestamp},
	}}, 0, []string{
		awkward, "00FF", "true", "-7", "-123456789012345678901234567.89", "0.125", "1.5", "1969-12-31",
		"00:00:01.5", "1970-01-01 00:00:02.000003",
	})
}

func exportTo(path string, replace bool, write func(*Directory) error) (*Directory, error) {
	d, err := NewDirectory(path, "test", replace)
	if err != nil {
		return nil, err
	}
	if err = write(d); err == nil {
		err = d.Commit()
	}
	_ = d.Close()
	return d, err
}

func exported(t *testing.T, write func(*Directory) error) *Directory {
	t.Helper()
	d, err := exportTo(filepath.Join(t.TempDir(), "out"), false, write)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func expect(t *testing.T, what string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func TestCSVAndManifest(t *testing.T) {
	d := exported(t, func(d *Directory) error { return CSV(d, staff(), true) })
	text, _ := os.ReadFile(filepath.Join(d.path, "staff.csv"))
	expect(t, "master", string(text), "isn,name\n1,'=Ada\n2,\n3,\"\"\n")
	text, _ = os.ReadFile(filepath.Join(d.path, "staff_income.csv"))
	expect(t, "numbers stay numbers", strings.Split(string(text), "\n")[1], "1,1,-0.50")
	var manifest Manifest
	text, _ = os.ReadFile(filepath.Join(d.path, ManifestName))
	if err := json.Unmarshal(text, &manifest); err != nil {
		t.Fatal(err)
	}
	expect(t, "rows", manifest.Tables[1].Rows, 3)
	expect(t, "pay", manifest.Tables[1].Columns[2], ColumnSummary{Name: "pay", Count: 2, Sum: "9.75"})
	expect(t, "a sum beyond 64 bits", manifest.Tables[2].Columns[3].Sum, "9223372036854775815")
}

func openPart(t *testing.T, d *Directory, name string) *parquet.GenericReader[any] {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(d.path, name))
	if err != nil {
		t.Fatal(err)
	}
	return parquet.NewGenericReader[any](strings.NewReader(string(text)))
}

func TestNestedParquet(t *testing.T) {
	type job struct {
		Pay   *int32  `parquet:"pay,optional"`
		Bonus []int64 `parquet:"bonus,list"`
	}
	type person struct {
		ISN    int32   `parquet:"isn"`
		Name   *string `parquet:"name,optional"`
		Income []job   `parquet:"income,list"`
	}
	d := exported(t, func(d *Directory) error { return Parquet(d, staff(), true, 2) })
	expect(t, "parts", d.Manifest.Tables[0].Files, "[staff/part-00000.parquet staff/part-00001.parquet]")
	expect(t, "list", d.Manifest.Tables[2].List, "income.bonus")
	var people []person
	for _, name := range d.Manifest.Tables[0].Files {
		part, err := parquet.ReadFile[person](filepath.Join(d.path, name))
		if err != nil {
			t.Fatal(err)
		}
		people = append(people, part...)
	}
	text, _ := json.Marshal(people)
	expect(t, "rows", string(text), `[{"ISN":1,"Name":"=Ada","Income":[{"Pay":-50,"Bonus":[]},`+
		`{"Pay":null,"Bonus":[9223372036854775807,8]}]},{"ISN":2,"Name":null,"Income":[]},`+
		`{"ISN":3,"Name":"","Income":[{"Pay":1025,"Bonus":[]}]}]`)
}

func TestParquetValues(t *testing.T) {
	d := exported(t, func(d *Directory) error { return Parquet(d, []*Table{allKinds()}, false, 10) })
	part, rows := openPart(t, d, d.Manifest.Tables[0].Files[0]), make([]parquet.Row, 1)
	if n, err := part.ReadRows(rows); n != 1 {
		t.Fatal(err)
	}
	v := rows[0]
	expect(t, "values",
		[]any{v[0], v[1].Bytes(), v[2], v[3], fmt.Sprintf("%x", v[4].Bytes()), v[5], v[6], v[7], v[8], v[9]},
		[]any{awkward, "[0 255]", true, -7, "ffffffffd81be4cdb941364e91c67eeb", 125, 1.5, -1, 1500000, 2000003})
	fields := part.Schema().Fields()
	expect(t, "schema", []any{fields[3].Name(), fields[4].Type(), fields[5].Type(), fields[7].Type()},
		"[B_2 DECIMAL(29,2) DECIMAL(4,3) DATE]")
}

func TestScriptLoadsIntoPostgreSQL(t *testing.T) {
	server := pgtest.Start(t)
	url := server.Database(t)
	d := exported(t, func(d *Directory) error { return Postgres(d, append(staff(), allKinds())) })
	if out, err := exec.Command(server.Program("psql"), "-X", "-f", filepath.Join(d.path, ScriptName), url).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(t.Context()) }()
	odd := quoted("../" + awkward)
	for query, want := range map[string]string{
		"SELECT " + quoted(awkward) + " FROM " + odd:                                             awkward,
		"SELECT concat_ws(' ', xmin_2, b, free, d, ts) FROM " + odd:                              `\x00ff t 0.125 1969-12-31 1970-01-01 00:00:02.000003`,
		"SELECT sum(pay)::text FROM staff_income":                                                "9.75",
		"SELECT count(name)::text FROM staff":                                                    "2",
		"SELECT count(*)::text FROM pg_indexes WHERE tablename LIKE 'staff%'":                    "4",
		"SELECT count(*)::text FROM pg_constraint WHERE conname LIKE 'staff%' AND contype = 'f'": "1",
	} {
		var got string
		if err := conn.QueryRow(t.Context(), query).Scan(&got); err != nil {
			t.Error(err)
		}
		expect(t, query, got, want)
	}
	expect(t, "renamed columns", len(d.Warnings), 3)
}

func TestFailedExportLeavesNothing(t *testing.T) {
	for text, want := range map[string]string{"a\x00": "U+0000", "\xe4": "not UTF-8"} {
		table := withRows(&Table{Name: "t", PrimaryKey: []string{"isn"}, Columns: []Column{seqno("isn"), {Name: "c"}}}, 1, []string{"4", text})
		path := filepath.Join(t.TempDir(), "out")
		_, err := exportTo(path, false, func(d *Directory) error { return Postgres(d, []*Table{table}) })
		if err == nil || !strings.Contains(err.Error(), "table t, isn 4: column c") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%q: the directory is left", text)
		}
	}
}

func TestTheFirstTableToFailGivesTheError(t *testing.T) {
	long := append(slices.Repeat([][]string{{"a"}}, 50_000), []string{"\xe4"})
	tables := []*Table{
		withRows(&Table{Name: "long", Columns: []Column{{Name: "c"}}}, 0, long...),
		withRows(&Table{Name: "short", Columns: []Column{{Name: "c"}}}, 0, []string{"\xe4"}),
	}
	_, err := exportTo(filepath.Join(t.TempDir(), "out"), false, func(d *Directory) error { return CSV(d, tables, false) })
	if err == nil || !strings.HasPrefix(err.Error(), "table long, row 50001: column c") {
		t.Error(err)
	}
}

func TestADecimalThatIsNoNumberIsNotTakenForOne(t *testing.T) {
	tables := []*Table{withRows(&Table{Name: "t", Columns: []Column{{Name: "c", Kind: Decimal, Type: "DECIMAL"}}}, 0, []string{"1"}, []string{"NaN"})}
	d := exported(t, func(d *Directory) error { return CSV(d, tables, false) })
	expect(t, "sum", d.Manifest.Tables[0].Columns[0].Sum, "NaN")
	_, err := exportTo(filepath.Join(t.TempDir(), "out"), false, func(d *Directory) error { return Parquet(d, tables, false, 10) })
	expect(t, "Parquet", err, "table t, row 2: column c: NaN does not fit DECIMAL")
}

func TestReplaceTouchesOnlyTheEarlierExport(t *testing.T) {
	d := exported(t, func(d *Directory) error { return Parquet(d, staff(), false, 1) })
	if err := os.WriteFile(filepath.Join(d.path, "staff.csv"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	script := func(d *Directory) error { return Postgres(d, staff()) }
	if _, err := exportTo(d.path, false, script); err == nil || !strings.Contains(err.Error(), "--replace") {
		t.Errorf("a second export: %v", err)
	}
	if _, err := exportTo(d.path, true, func(d *Directory) error { return CSV(d, staff(), false) }); err == nil {
		t.Error("a file of the user's was overwritten")
	}
	if _, err := exportTo(d.path, true, script); err != nil {
		t.Fatal(err)
	}
	left, _ := filepath.Glob(filepath.Join(d.path, "*"))
	for i := range left {
		left[i] = filepath.Base(left[i])
	}
	expect(t, "files", slices.Sorted(slices.Values(left)), "[load.sql manifest.json staff.csv]")
}
