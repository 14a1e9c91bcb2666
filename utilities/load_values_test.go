package utilities

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/utilities/format"
)

// bench is a store with file 1, named t.
type bench struct {
	*testing.T
	store *adabas.Store
}

var benchFile = FileRef{Number: 1}

func newBench(t *testing.T, fields string) bench {
	t.Helper()
	b := bench{t, (*adabas.Store)(nucleustest.Open(t))}
	definition, err := ReadDefinition(DefinitionSources{Name: "t", FDT: Input{Reader: strings.NewReader(fields)}})
	if err == nil {
		_, err = Define(t.Context(), b.store, benchFile, definition)
	}
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// load returns the counts and warnings of a load, or its error.
func (b bench) load(input string, options LoadOptions) string {
	return outcome(Load(b.Context(), b.store, benchFile, Input{Reader: strings.NewReader(input)}, options))
}

func outcome(result LoadResult, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	counts := fmt.Sprintf("%d loaded, %d rejected, %d skipped", result.Loaded, result.Rejected, result.Skipped)
	return strings.Join(append([]string{counts}, result.Warnings...), "\n")
}

func (b bench) unload(options format.Options) string {
	var out bytes.Buffer
	if _, err := Unload(b.Context(), b.store, benchFile, &out, UnloadOptions{Options: options}); err != nil {
		return "error: " + err.Error()
	}
	return out.String()
}

// rows returns the records as CSV without a header, with a blank between them.
func (b bench) rows() string {
	text := b.unload(format.Options{Format: format.CSV, Text: format.TextOptions{Header: format.NoHeader}})
	return strings.ReplaceAll(strings.TrimSpace(text), "\n", " ")
}

func unhex(text string) string {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return string(data)
}

// loadCase is a load into a new file. Its outcome has the parts of says between
// bars, or is exactly says if that ends in a full stop.
type loadCase struct {
	fields, input string
	options       LoadOptions
	rejects       bool
	says, rows    string
}

func runLoadCases(t *testing.T, cases map[string]loadCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, c.fields)
			if c.rejects {
				c.options.Rejects = new(bytes.Buffer)
			}
			checkSays(t, b.load(c.input, c.options), c.says)
			if got := b.rows(); got != c.rows {
				t.Errorf("the file has %q, want %q", got, c.rows)
			}
		})
	}
}

func checkSays(t *testing.T, got, says string) {
	t.Helper()
	for part := range strings.SplitSeq(says, "|") {
		if !strings.Contains(got+".", part) {
			t.Errorf("got\n%s\nwant %q", got, part)
		}
	}
}

func rawLoad(raw format.RawOptions, values format.ValueOptions) LoadOptions {
	return LoadOptions{Options: format.Options{Raw: raw, Values: values}}
}

var (
	mainframe = format.RawOptions{Mainframe: true}
	inLines   = format.RawOptions{Structure: format.Newline}
	untreated format.ValueOptions
)

func TestSuspectValues(t *testing.T) {
	const text, dates, numbers = "1,AA,4,A,NU", "1,AA,4,P,NU ; DUE NATURAL=D\n1,AB,7,P,NU,MU ; AT NATURAL=T", "1,AA,2,P\n1,AB,2,U"
	lowValues := unhex("00080000 00000000  00080000 C1C24000  00080000 C1C2C3C4")
	badDates := unhex("00100000 9999999F 01 0000000300520F  00090000 0730484F 00")
	blanks := unhex("00080000 4040 F0F1  00080000 012F 0000")
	buffered := mainframe
	buffered.Fields = "AA,AB."
	runLoadCases(t, map[string]loadCase{
		"low-values kept": {text, lowValues, rawLoad(mainframe, untreated), false,
			"field AA, 2 times, first in record 1|--low-values empty", "1,\x00\x00\x00\x00 2,AB \x00 3,ABCD"},
		"low-values as padding": {text, lowValues, rawLoad(mainframe, format.ValueOptions{LowValues: format.Empty}), false,
			"2 times|taken for padding", "1, 2,AB 3,ABCD"},
		"low-values rejected": {text, lowValues, rawLoad(mainframe, format.ValueOptions{LowValues: format.Reject}), true,
			"1 loaded, 2 rejected, 0 skipped.", "1,ABCD"},
		"low-values in JSON": {text, `{"AA":"A\u0000"}`, LoadOptions{Options: format.Options{Values: format.ValueOptions{LowValues: format.Empty}}}, false,
			"taken for padding", "1,A"},
		"zeros inside stay": {text, unhex("00080000 C100C240"), rawLoad(mainframe, format.ValueOptions{LowValues: format.Empty}), false,
			"inside text was kept", "1,A\x00B"},
		"NV holds any bytes": {"1,AA,2,A,NV", unhex("00060000 4100"), rawLoad(mainframe, format.ValueOptions{LowValues: format.Reject}), false,
			"1 loaded, 0 rejected, 0 skipped.", "1,A\x00"},
		"packed data in text": {text, unhex("00080000 C1C2123C"), rawLoad(mainframe, untreated), false, "control characters|NV", "1,AB\x12\x14"},
		"UTF-16 in a W field": {"1,AA,4,W", unhex("00080000 00410062"), rawLoad(mainframe, untreated), false, "--wide-encoding utf-16", "1,\x00A\x00b"},
		"dates kept": {dates, badDates, rawLoad(mainframe, untreated), false,
			"field DUE (AA), in record 1|field AT (AB), in record 1|--bad-dates empty", "1,9999999,300520 2,2000-01-01,"},
		"dates emptied": {dates, badDates, rawLoad(mainframe, format.ValueOptions{BadDates: format.Empty}), false, "left empty", "1,, 2,2000-01-01,"},
		"dates rejected": {dates, badDates, rawLoad(mainframe, format.ValueOptions{BadDates: format.Reject}), false,
			"error: record 1, byte offset 0: field DUE (AA): invalid date", ""},
		"masked date emptied": {"1,AA,8,U,DT=E(DATE)", "19980230\n", rawLoad(inLines, format.ValueOptions{BadDates: format.Empty}), false, "left empty", "1,"},
		"date in CSV emptied": {dates, "DUE\n0000-00-00\n", LoadOptions{Options: format.Options{Values: format.ValueOptions{BadDates: format.Empty}}}, false,
			"left empty", "1,,"},
		"ambiguous date is not bad": {dates, "DUE\n03/04/1998\n", LoadOptions{Options: format.Options{Values: format.ValueOptions{BadDates: format.Empty}}}, false,
			"--date-order", ""},
		"blank numbers rejected": {numbers, blanks, rawLoad(mainframe, untreated), false, "error|--bad-numbers empty", ""},
		"blank numbers emptied": {numbers, blanks, rawLoad(mainframe, format.ValueOptions{BadNumbers: format.Empty}), false,
			"field AA, in record 1|field AB, in record 2", "1,0,1 2,12,0"},
		"blank numbers under --fields": {numbers, blanks, rawLoad(buffered, format.ValueOptions{BadNumbers: format.Empty}), false, "left empty", "1,0,1 2,12,0"},
		"damage is not blank":          {numbers, unhex("00080000 4A40 F0F1"), rawLoad(mainframe, format.ValueOptions{BadNumbers: format.Empty}), false, "error|bad packed", ""},
		"blanks cannot be kept":        {numbers, blanks, rawLoad(mainframe, format.ValueOptions{BadNumbers: format.Keep}), false, "cannot be kept", ""},
	})
}

func TestRecordsAsSitesHaveThem(t *testing.T) {
	const packed, plain = "1,AA,2,A\n1,AB,2,P", "1,AA,2,A\n1,AB,3,U\n1,AC,4,A"
	onMainframe := func(raw format.RawOptions) LoadOptions {
		raw.Mainframe = true
		return rawLoad(raw, untreated)
	}
	lines := rawLoad(inLines, untreated)
	runLoadCases(t, map[string]loadCase{
		"RDW without itself": {packed, unhex("00040000 D2F1 012F  00040000 D2F2 013D"), onMainframe(format.RawOptions{Structure: format.ERDW}), false,
			"0 skipped.", "1,K1,12 2,K2,-13"},
		"filler":           {packed, unhex("000A0000 D2F1 012F 4040"), onMainframe(format.RawOptions{Filler: true}), false, "0 skipped.", "1,K1,12"},
		"filler with data": {packed, unhex("000A0000 D2F1 012F C1C2"), onMainframe(format.RawOptions{Filler: true}), false, "in record 1: the filler", "1,K1,12"},
		"padded end":       {packed, unhex("00080000 D2F1 012F 0000000000"), onMainframe(format.RawOptions{}), false, "the last 5 bytes", "1,K1,12"},
		"zeros before a record": {packed, unhex("00080000 D2F1 012F 00000000 00080000 D2F1 012F"), onMainframe(format.RawOptions{}), true,
			"error: record 2", ""},
		"counts despite MU(n)": {"1,AA,1,A,MU(3)", unhex("00070000 02C1C2"), onMainframe(format.RawOptions{WithCounts: true}), false, "0 skipped.", "1,A,B,"},
		"overpunch":            {plain, "K112MOslo\nK212{Rome\nK312}Bern\n", lines, false, "3 times|overpunched", "1,K1,-124,Oslo 2,K2,120,Rome 3,K3,-120,Bern"},
		"no overpunch behind a length": {plain, "\x09\x00K112MOslo", rawLoad(format.RawOptions{Structure: format.ELength}, untreated), false,
			"bad unpacked digit", ""},
		"trimmed":                 {plain, "K1001Ulm\nK2002\nK3003Bern\n\n", lines, false, "2 times|filled up", "1,K1,1,Ulm 2,K2,2, 3,K3,3,Bern"},
		"trimmed before CRLF":     {plain, "K1001Ulm\r\nK2002Bern\r\n", lines, false, "filled up", "1,K1,1,Ulm 2,K2,2,Bern"},
		"two lines in one's room": {"1,AA,7,A", "abc\ndef\n", lines, false, "2 times", "1,abc 2,def"},
		"the same in EBCDIC":      {"1,AA,3,A", unhex("C115C215"), onMainframe(inLines), false, "2 times", "1,A 2,B"},
		"short but not trimmed":   {plain, "K1001Ul \n", lines, false, "error|the line ends after 8 bytes", ""},
		"cut off":                 {plain, "K1001Ul", lines, false, "error|cut off", ""},
		"no blanks for binary":    {"1,AA,2,A\n1,AB,2,B", "K1\n", lines, false, "error|only text", ""},
		"no blanks for a count":   {"1,AA,2,A\n1,AB,2,A,MU", "K1\n", lines, false, "error|only text", ""},
	})
}

func TestLoadWhere(t *testing.T) {
	const fields = "1,AA,1,A ; KIND\n1,AB,2,P ; AMOUNT\n1,AC,1,A ; MARK"
	layouts := unhex("00080000 C1 012F E7  00050000 C8  000B0000 C2 C1C200 C4C5C6  00080000 C1 034F E8")
	where := func(condition string, raw format.RawOptions) LoadOptions {
		options := rawLoad(raw, untreated)
		options.Where = condition
		return options
	}
	buffered, text := mainframe, format.RawOptions{}
	buffered.Fields = "AA,AB,AC."
	runLoadCases(t, map[string]loadCase{
		"several layouts":    {fields, layouts, where("KIND = 'A'", mainframe), false, "2 loaded, 0 rejected, 2 skipped.", "1,A,12,X 2,A,34,Y"},
		"and on a bad field": {fields, layouts, where("AMOUNT > 20 AND kind IN ('A')", mainframe), false, "1 loaded, 0 rejected, 3 skipped.", "1,A,34,Y"},
		"unknown is a fault": {fields, layouts, where("AMOUNT > 20", mainframe), true, "1 loaded, 2 rejected, 1 skipped", "1,A,34,Y"},
		"also under NOT":     {fields, layouts, where("NOT AMOUNT = 0", mainframe), false, "error: record 2", ""},
		"after a bad field":  {fields, unhex("00080000 C1 C1C2 E9"), where("MARK = 'X'", buffered), false, "0 loaded, 0 rejected, 1 skipped", ""},
		"lines":              {"1,AA,1,A\n1,AB,4,U", "H1\nT2\nA0012\nBmuch longer\n", where("AA = 'A'", inLines), false, "1 loaded, 0 rejected, 3 skipped.", "1,A,12"},
		"JSON":               {fields, `{"AMOUNT":"x","other":1,"KIND":"B"}` + "\n" + `{"KIND":"A"}`, where("KIND = 'A'", text), false, "1 loaded, 0 rejected, 1 skipped.", "1,A,0,"},
		"misspelt key":       {fields, `{"KINDD":"A"}`, where("KIND = 'A'", text), false, "error|no such field", ""},
		"CSV":                {fields, "KIND,AMOUNT\nH\nA,1\nB,x,y\n", where("KIND = 'A'", text), false, "1 loaded, 0 rejected, 2 skipped.", "1,A,1,"},
		"MU":                 {"1,AA,2,A,MU", `[{"AA":["a","b"]},{"AA":["c"]}]`, where("AA = 'b'", text), false, "1 skipped.", "1,a,b"},
		"no such name":       {fields, layouts, where("SORT = 'A'", mainframe), false, "--where|SORT", ""},
	})
}

func TestMixedEncodingsNameTheirRecord(t *testing.T) {
	const fields = "1,AA,3,A\n1,AB,3,A"
	runLoadCases(t, map[string]loadCase{
		"UTF-8 first":  {fields, "AA,AB\nä,b\nc,d\ne,\xe4\ng,h\n", LoadOptions{}, false, "error: record 3, line 4|byte offset 17: X'E4' is not UTF-8", ""},
		"UTF-8 second": {fields, "AA,AB\n\xe4,b\nä,d\n", LoadOptions{}, true, "error: record 2, line 3|is UTF-8", ""},
		"JSON":         {fields, "{\"AA\":\"ä\"}\n{\"AA\":\"\xe4\"}\n", LoadOptions{}, true, "error: record 2, line 2|is not UTF-8", ""},
		"YAML":         {fields, "- AA: ä\n- AA: b\xe4\n", LoadOptions{Options: format.Options{Format: format.YAML}}, true, "error|is not UTF-8", ""},
	})
}

func TestReplacementNeedsARecord(t *testing.T) {
	b := newBench(t, "1,AA,2,U ; N")
	b.load("N\n1\n", LoadOptions{})
	rejecting := LoadOptions{Replace: true, Rejects: new(bytes.Buffer)}
	checkSays(t, b.load("N\nx\n", rejecting), "every record was rejected|record 1|not a number")
	checkSays(t, outcome(LoadTable(t.Context(), b.store, "t", Input{Reader: strings.NewReader("N\nx\n")}, rejecting)), "every record was rejected")
	checkSays(t, b.load("N\n2\n", LoadOptions{Replace: true, Where: "N = 3"}), "no record meets")
	if got := b.rows(); got != "1,1" {
		t.Errorf("the file has %q", got)
	}
}
