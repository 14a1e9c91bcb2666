package utilities

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/invertadb/inverta/utilities/format"
)

func textLoad(text format.TextOptions) LoadOptions {
	return LoadOptions{Options: format.Options{Format: format.CSV, Text: text}}
}

func TestHeadersAndDelimitersInDoubt(t *testing.T) {
	const fields = "1,AA,4,A ; ID\n1,AB,8,A ; NAME"
	plain, named := textLoad(format.TextOptions{}), textLoad(format.TextOptions{Columns: "id,name"})
	runLoadCases(t, map[string]loadCase{
		"joined files":    {fields, "id,name\n1,Ann\n\ufeff\"ID\",Name\n2,Bob\n", plain, false, "line 3 repeats the header", "1,1,Ann 2,2,Bob"},
		"other order":     {fields, "id,name\n1,Ann\nname,id\nBob,2\n", plain, true, "error|line 3|second header", ""},
		"other names":     {fields, "id,name\n1,Ann\nAB,AA\n", plain, false, "line 3 was taken for data", "1,1,Ann 2,AB,AA"},
		"a name as data":  {fields, "id,name\nid,Ann\n", plain, false, "0 skipped.", "1,id,Ann"},
		"one column":      {fields, "name\nname\n", plain, false, "line 2 was taken for data", "1,,name"},
		"unknown header":  {fields, "Nr,Kunde\n1,Ann\n", named, false, "line 1 was taken for data|--header yes", "1,Nr,Kunde 2,1,Ann"},
		"plainly data":    {fields, "1,Ann\n", named, false, "0 skipped.", "1,1,Ann"},
		"data as header":  {fields, "AA,Airline\nLH,Hansa\n", named, false, "line 1 was taken for the header|--header no", "1,LH,Hansa"},
		"tie":             {fields, "1;A, B\n2;C, D\n", plain, false, "error|--delimiter", ""},
		"tie with a flag": {fields, "1;A, B\n", textLoad(format.TextOptions{Delimiter: ';'}), false, "1 loaded", `1,1,"A, B"`},
		"no tie":          {fields, "id;name\n1;A, B\n", plain, false, "0 skipped.", `1,1,"A, B"`},
		"row of totals":   {fields + "\n1,AC,2,U ; N", "id,name,n\n1,Ann,5\nSum:,,5\n", plain, false, "line 3|totals|--limit 1", "1,1,Ann,5 2,Sum:,,5"},
		"total as data":   {fields + "\n1,AC,2,U ; N", "id,name,n\nSum,,5\n1,Ann,5\n", plain, false, "0 skipped.", "1,Sum,,5 2,1,Ann,5"},
		"EBCDIC":          {fields, "\x89\x84\x6b\x95\x81\x94\x85\x15\xf1\x6b\xc1\x15", plain, false, "error|EBCDIC|--encoding", ""},
		"only a header":   {fields, "id,name\n", plain, true, "the input has no records", ""},
		"guessed page":    {fields, "id,name\n1,J\xf6rg\n", plain, false, "Windows-1252", "1,1,Jörg"},
		"mixed":           {fields, "id,name\n1,J\xf6rg\n2,Jörg\n", plain, false, "error|is UTF-8", ""},
	})
}

func TestBinaryDigitsMeanTheSameOnBothRoutes(t *testing.T) {
	for name, c := range map[string]struct {
		cells           string
		radix           format.Radix
		byFile, byTable string
	}{
		"decimal":            {"16 7682", "", "1,16 2,7682", "1,16 2,7682"},
		"marked":             {"0x10 16", "", "1,16 2,16", "1,16 2,16"},
		"as SQL prints them": {"0010 1E02 1234", "", "1,16 2,7682 3,4660", "1,16 2,7682 3,4660"},
		"only padded":        {"0010", "", "--binary", "1,16"},
		"padded decimals":    {"0010", format.Decimal, "1,10", "1,10"},
		"said to be hex":     {"10 1f", format.Hexadecimal, "1,16 2,31", "1,16 2,31"},
		"letters come late":  {"1234 1E0F", "", "--binary", "--binary"},
		"padded and not":     {"0010 16", "", "--binary", "--binary"},
	} {
		t.Run(name, func(t *testing.T) {
			input, options := "n\n"+strings.ReplaceAll(c.cells, " ", "\n"), textLoad(format.TextOptions{Binary: c.radix})
			file, table := newBench(t, "1,AA,2,B ; N"), newBench(t, "1,AA,2,B ; N")
			for b, says := range map[bench][2]string{
				file:  {file.load(input, options), c.byFile},
				table: {table.loadTable(input, options), c.byTable},
			} {
				if got := b.rows(); got != says[1] && (got != "" || !strings.Contains(says[0], says[1])) {
					t.Errorf("got %q, %s\nwant %s", got, says[0], says[1])
				}
			}
		})
	}
}

func (b bench) loadTable(input string, options LoadOptions) string {
	return outcome(LoadTable(b.Context(), b.store, "t", Input{Reader: strings.NewReader(input)}, options))
}

// endless gives one byte for ever, and counts how often.
type endless struct {
	b     byte
	given int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.b
	}
	e.given += len(p)
	return len(p), nil
}

func TestNoRecordIsReadPastTheLimit(t *testing.T) {
	const limit = 1 << 20
	b := newBench(t, "1,AA,4,A")
	for _, c := range []struct {
		start   string
		options format.Options
	}{
		{"", format.Options{Format: format.CSV}},
		{"AA\n", format.Options{Format: format.CSV}},
		{"AA\n\"", format.Options{Format: format.CSV}},
		{`[{"AA":"`, format.Options{Format: format.JSON}},
		{`{"AA":"`, format.Options{Format: format.JSONL}},
		{"- AA: ", format.Options{Format: format.YAML}},
		{"# ", format.Options{Format: format.YAML}},
		{"", format.Options{Raw: inLines}},
		{"\x00\x00\x00\x30", format.Options{Raw: format.RawOptions{Structure: format.E4Length}}},
	} {
		rest := &endless{b: 'x'}
		in := Input{Reader: io.MultiReader(strings.NewReader(c.start), rest)}
		got := outcome(Load(t.Context(), b.store, benchFile, in, LoadOptions{Options: c.options, MaxRecordSize: limit, Rejects: io.Discard}))
		if !strings.Contains(got, "error") || !strings.Contains(got, "--max-record-size") || rest.given > 2*limit {
			t.Errorf("%q: read %d bytes, and got %.300s", c.start, rest.given, got)
		}
	}
}

func TestYAMLAliasesAreLimited(t *testing.T) {
	text := "- a: &a [x,x,x,x,x,x,x,x]\n"
	for c := 'b'; c < 'k'; c++ {
		text += strings.NewReplacer("N", string(c), "P", string(c-1)).Replace("  N: &N [*P,*P,*P,*P,*P,*P,*P,*P]\n")
	}
	yaml := LoadOptions{Options: format.Options{Format: format.YAML}}
	runLoadCases(t, map[string]loadCase{
		"multiplied": {"1,AA,1,A", text, yaml, false, "error|aliases", ""},
		"ordinary":   {"1,AA,1,A\n1,AB,1,A", "- {AA: &x a, AB: *x}", yaml, false, "1 loaded", "1,a,a"},
	})
	_, err := ReadDefinition(DefinitionSources{FDT: Input{Reader: strings.NewReader("fields:\n" + text)}})
	checkSays(t, outcome(LoadResult{}, err), "aliases stand for")
}

func TestContainersAreNamed(t *testing.T) {
	zipped := func(name string) string {
		var out bytes.Buffer
		archive := zip.NewWriter(&out)
		if _, err := archive.Create(name); err != nil || archive.Close() != nil {
			t.Fatal(err)
		}
		return out.String()
	}
	gzipped := func(text string) string {
		var out bytes.Buffer
		w := gzip.NewWriter(&out)
		if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		return out.String()
	}
	fixed := rawLoad(format.RawOptions{Structure: format.Fixed}, untreated)
	runLoadCases(t, map[string]loadCase{
		"zip":             {"1,AA,1,A", zipped("a.raw"), LoadOptions{}, false, "a zip archive; unpack it", ""},
		"zip with flags":  {"1,AA,1,A", zipped("a.raw"), fixed, false, "a zip archive", ""},
		"xlsx":            {"1,AA,1,A", zipped("xl/workbook.xml"), textLoad(format.TextOptions{}), false, "Excel workbook|as CSV", ""},
		"tar.gz":          {"1,AA,1,A", gzipped(strings.Repeat("\x00", 257) + "ustar\x0000"), LoadOptions{}, false, "a tar archive", ""},
		"records like it": {"1,AA,6,A", "<?xml <?xsl ", fixed, false, "2 loaded", "1,<?xml 2,<?xsl"},
	})
	b := newBench(t, "1,AA,1,A")
	for _, options := range []LoadOptions{{}, {Create: true}} {
		checkSays(t, b.loadTable(zipped("xl/workbook.xml"), options), "Excel workbook")
	}
	_, err := ReadDefinition(DefinitionSources{FDT: Input{Reader: strings.NewReader(gzipped("1,AA,1,A"))}})
	checkSays(t, outcome(LoadResult{}, err), "gunzip")
}

func TestSecondLoadIsNoticed(t *testing.T) {
	const first, second, third = "n\n1\n2\n3\n", "n\n4\n5\n", "n\n4\n6\n"
	b := newBench(t, "1,AA,2,U ; N")
	for _, input := range []string{first, second, third} {
		checkSays(t, b.load(input, LoadOptions{}), "0 skipped.")
	}
	checkSays(t, b.load(`[{"n":4},{"n":5}]`, LoadOptions{DryRun: true}), "had these records already, from ISN 4, and now has them again from ISN 8")
	checkSays(t, b.loadTable(first, LoadOptions{}), "had these records already, from ISN 1")
	checkSays(t, b.load(first, LoadOptions{Replace: true}), "0 skipped.")
}

func TestReplacingByNothingIsRemarked(t *testing.T) {
	b := newBench(t, "1,AA,1,A")
	checkSays(t, b.load("AA\nx\n", LoadOptions{}), "0 skipped.")
	checkSays(t, b.load("", LoadOptions{Replace: true}), "the input has no records, so file 1 (t) is left empty")
	checkSays(t, b.loadTable("AA\n", LoadOptions{Replace: true}), "the input has no records, so table t is left empty")
}

func TestDefinitionsCopiedFromAPage(t *testing.T) {
	const ddm = "DB: 001 FILE: 009  - P\nT L DB Name   F Leng  S D Remark\n  1 AA FEE    P  7.2  N\n"
	d, err := ReadDefinition(DefinitionSources{DDM: Input{Reader: strings.NewReader(strings.ReplaceAll(ddm, " ", "\u00a0"))}})
	if err != nil || d.Table().Lookup("FEE").Scale != 2 {
		t.Errorf("no-break spaces give %v", err)
	}
}
