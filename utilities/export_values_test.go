package utilities

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/utilities/format"
)

// export returns the warnings of an export and the text of one of its files, or its error.
func (b bench) export(to ExportTarget, values format.ValueOptions, name string) (says, text string) {
	dir := b.TempDir()
	result, err := Export(b.Context(), b.store, dir, ExportOptions{To: to, File: benchFile, Values: values})
	if err != nil {
		return "error: " + err.Error(), ""
	}
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		b.Fatal(err)
	}
	return strings.Join(result.Warnings, "\n"), string(data)
}

type exportCase struct {
	to         ExportTarget
	values     format.ValueOptions
	file       string
	says, text string
}

func (b bench) checkExports(cases ...exportCase) {
	b.Helper()
	for _, c := range cases {
		says, text := b.export(c.to, c.values, c.file)
		checkSays(b.T, says, c.says)
		checkSays(b.T, text, c.text)
	}
}

func TestLowValuesPassEveryExport(t *testing.T) {
	b := newBench(t, "1,AA,4,A,NU ; PAD\n1,AB,4,A ; MID")
	b.load(`[{"pad":"\u0000\u0000","mid":"a\u0000b"},{"pad":"AB\u0000"}]`, LoadOptions{})
	keep, empty := format.ValueOptions{LowValues: format.Keep}, format.ValueOptions{LowValues: format.Empty}
	b.checkExports(
		exportCase{ToPostgres, untreated, "load.sql", "error|isn 1|--low-values empty", ""},
		exportCase{ToPostgres, empty, "load.sql", "pad of t, 2 values|mid of t is written as binary", "1\t\\N\t\\\\x610062\n2\tAB\t\\\\x\n|\"pad\" varchar(4)"},
		exportCase{ToPostgres, keep, "load.sql", "pad of t is written as binary", "2\t\\\\x414200\t|\"pad\" bytea"},
		exportCase{ToCSV, untreated, "t.csv", "pad of t, 2 values: X'00' (low-values) was kept", "2,AB\x00,"},
		exportCase{ToCSV, empty, "t.csv", "taken for padding", "1,,a\x00b\n2,AB,"},
		exportCase{ToParquet, empty, "manifest.json", "taken for padding", `"count": 1`},
		exportCase{ToParquet, format.ValueOptions{LowValues: format.Reject}, "", "error|column pad", ""},
	)
	checkSays(t, b.unload(format.Options{Values: empty}), `"PAD":"AB"`)
	checkSays(t, b.unload(format.Options{}), `"PAD":"AB\u0000"`)
}

func TestBadDatesPassEveryExport(t *testing.T) {
	b := newBench(t, "1,AA,4,P ; DUE NATURAL=D\n1,AB,PE ; STAY\n2,AC,7,P,NU,MU ; SEEN NATURAL=T")
	b.load(`[{"due":9999999,"stay":[{},{"seen":["2000-01-01T10:00:00.5",300520]}]},{"due":"2000-01-01"}]`, LoadOptions{})
	keep, empty := format.ValueOptions{BadDates: format.Keep}, format.ValueOptions{BadDates: format.Empty}
	b.checkExports(
		exportCase{ToCSV, untreated, "", "error|--bad-dates empty", ""},
		exportCase{ToCSV, empty, "t.csv", "due of t, 1 value|seen of t_seen, 1 value", "1,\n2,2000-01-01\n"},
		exportCase{ToCSV, keep, "t_seen.csv", "as its stored number", "1,2,1,2000-01-01 10:00:00.5\n1,2,2,300520\n"},
		exportCase{ToPostgres, keep, "load.sql", "in column due_stored", "1\t\\N\t9999999\n2\t2000-01-01\t\\N\n|\"due\" date,"},
		exportCase{ToParquet, keep, "manifest.json", "in column seen_stored", `"sum": "300520"`},
	)
	checkSays(t, b.unload(format.Options{Values: empty}), `"DUE":null`)
	checkSays(t, b.unload(format.Options{Values: format.ValueOptions{BadDates: format.Reject}}), "error|ISN 1: field DUE")
}

func TestBytesPassEveryExport(t *testing.T) {
	b := newBench(t, "1,AA,4,A,NV ; CHUNK\n1,AB,4,A,NV ; WORD")
	b.load(`{"chunk":"\udcc1\u0012","word":"ok"}`, LoadOptions{})
	b.checkExports(
		exportCase{ToPostgres, untreated, "load.sql", "chunk of t is written as binary", "1\t\\\\xc112\tok\n"},
		exportCase{ToParquet, untreated, "manifest.json", "chunk of t is written as binary", `"rows": 1`},
		exportCase{ToCSV, untreated, "t.csv", "hexadecimal", `1,\xc112,ok`},
	)
}

func TestOwnCSVComesBack(t *testing.T) {
	const fields = "1,AA,1,B\n1,AB,4,B\n1,AC,9,B"
	b := newBench(t, fields+"\n1,AD,2,A,NV")
	b.load(`[{"AA":16,"AB":12345678,"AC":16},{"AA":10,"AB":7682,"AD":"\udcff"}]`, LoadOptions{})
	want, replacing := b.rows(), LoadOptions{Replace: true}
	_, exported := b.export(ToCSV, untreated, "t.csv")
	for _, text := range []string{exported, b.unload(format.Options{Format: format.CSV})} {
		checkSays(t, text, "1,16,12345678,0x000000000000000010")
		checkSays(t, b.load(text, replacing), "2 loaded, 0 rejected, 0 skipped.")
		if got := b.rows(); got != want {
			t.Errorf("by file: got %s, want %s", got, want)
		}
		checkSays(t, b.loadTable(text, replacing), "error|bytes that are no text")
		checkSays(t, b.loadTable(strings.Replace(text, `\xff`, "", 1), replacing), "2 loaded")
		if got := b.rows(); got != strings.Replace(want, `\xff`, "", 1) {
			t.Errorf("by table: got %s, want %s", got, want)
		}
		b.load(text, replacing)
	}
}
