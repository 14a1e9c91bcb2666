package rawfile_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
	"github.com/invertadb/inverta/utilities/internal/streamtest"
)

func sampleOf(t *testing.T, options format.Options) []byte {
	t.Helper()
	data, err := write(t, streamtest.People(t), options,
		`{"isn":1,`+ada[1:], `{"isn":2,`+bob[1:], `{"isn":3,"NAME":"Cy","JOB":[{"BONUS":[10]}]}`)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestGuessFindsTheFlags(t *testing.T) {
	var all []format.Options
	for _, structure := range format.Structures() {
		for _, order := range []format.ByteOrder{format.LittleEndian, format.BigEndian} {
			for _, width := range []int{1, 2, 4} {
				for _, userISN := range []bool{false, true} {
					o := format.RawOptions{Structure: structure, ByteOrder: order, CountBytes: width, UserISN: userISN}
					all = append(all, raw(o))
					o.Mainframe = true
					all = append(all, raw(o))
				}
			}
		}
	}
	for _, options := range all {
		fit, err := rawfile.Guess(rawfile.Sample{Data: sampleOf(t, options), Whole: true}, streamtest.People(t), format.Options{})
		if got, want := rawfile.Flags(fit.Options), rawfile.Flags(options); err != nil || !fit.Usable() || fit.Mismatch != "" || got != want {
			t.Errorf("guessed %q (%v), want %q", got, err, want)
		}
	}
}

func TestAdviceNamesTheDamage(t *testing.T) {
	mainframe := raw(format.RawOptions{Mainframe: true})
	ebcdic, _ := codepage.Lookup("cp037")
	latin, _ := codepage.Lookup("latin1")
	translated, err := latin.Encode(nil, ebcdic.Decode(nil, sampleOf(t, mainframe)))
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		data  []byte
		given format.Options
		want  string
	}{
		"other flags": {sampleOf(t, mainframe), format.Options{}, "with: --mainframe"},
		"translated":  {translated, mainframe, "text mode"},
		"CRLF":        {bytes.ReplaceAll(sampleOf(t, format.Options{}), []byte("\n"), []byte("\r\n")), format.Options{}, "text mode"},
		"no RDWs":     {sampleOf(t, raw(format.RawOptions{Mainframe: true, Structure: format.Fixed})), mainframe, "lost its record descriptor words"},
		"noise":       {bytes.Repeat([]byte{0xEE, 1, 0xAB}, 50), format.Options{}, "ADAULD"},
	} {
		got := rawfile.Advice(rawfile.Sample{Data: c.data, Whole: true}, streamtest.People(t), c.given)
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func tableOf(t *testing.T, fields string) *fdt.Table {
	t.Helper()
	table, err := fdt.Parse(strings.ReplaceAll(fields, " ", "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return table
}

const guests = "1,AA,4,A 1,AB,10,A 1,AC,8,A 1,AD,3,P 1,AE,2,A,MU"

var guestRecords = []string{
	`{"AA":"G001","AB":"Quill","AC":"Mae","AD":12,"AE":["EN","FR"]}`,
	`{"AA":"G002","AB":"Stone","AC":"Bob","AD":-7,"AE":["DE"]}`,
	`{"AA":"G003","AB":"Underhill","AC":"Cy","AD":300,"AE":["EN"]}`,
}

func written(t *testing.T, fields string, options format.RawOptions, records ...string) rawfile.Sample {
	t.Helper()
	data, err := write(t, tableOf(t, fields), raw(options), records...)
	if err != nil {
		t.Fatal(err)
	}
	return rawfile.Sample{Data: data, Whole: true}
}

func TestAdviceSaysWhereTheDefinitionParts(t *testing.T) {
	for _, options := range []format.RawOptions{{Mainframe: true}, {Mainframe: true, Structure: format.VB}, {}} {
		sample := written(t, guests, options, guestRecords...)
		for _, c := range []struct{ field, wrong, want string }{
			{"AB,10", "AB,12", "each record is 2 bytes shorter, from field AB on"},
			{"AB,10", "AB,14", "each record is 4 bytes shorter, from field AB on"},
			{"AC,8", "AC,4", "each record is 4 bytes longer, from field AC on"},
			{"AD,3", "AD,4", "each record is 1 byte shorter, from field AD on"},
			{"1,AD,3,P", "1,AD,3,P 1,ZZ,4,U", "4 bytes shorter, from field ZZ on, as if it lacked that field"},
			{" 1,AD,3,P", "", "each record is 3 bytes longer, after field AC"},
			{"AE,2", "AE,3", "each occurrence is 1 byte shorter, from field AE on"},
			{" 1,AE,2,A,MU", "", "read well up to field AD"},
		} {
			got := rawfile.Advice(sample, tableOf(t, strings.Replace(guests, c.field, c.wrong, 1)), raw(options))
			if !strings.Contains(got, c.want) || strings.Contains(got, "--") {
				t.Errorf("%+v, %s: got %q, want %q", options, c.wrong, got, c.want)
			}
		}
	}
}

func TestAdviceLeadsToTheRecords(t *testing.T) {
	const fixed = "1,AA,4,A 1,AB,10,A 1,AC,8,A 1,AD,3,P"
	mainframe := format.RawOptions{Mainframe: true}
	short := []string{`{"AA":"G001","AD":1}`, `{"AA":"G002","AB":"Stone","AD":2}`}
	for _, c := range []struct {
		sample       rawfile.Sample
		fields, want string
	}{
		{written(t, fixed, format.RawOptions{Mainframe: true, Structure: format.ERDW}, short...), fixed, "--mainframe --record-structure erdw"},
		{written(t, fixed+" 1,ZZ,5,A", mainframe, short...), fixed, "--mainframe --filler"},
		{written(t, fixed, format.RawOptions{Mainframe: true, Structure: format.Fixed, RecordLength: 80}, short...), fixed,
			"--mainframe --record-structure fixed --record-length 80"},
		{written(t, "1,AA,4,A", format.RawOptions{Mainframe: true, Structure: format.Fixed, RecordLength: 80}, `{"AA":"A"}`, `{"AA":"B"}`), "1,AA,4,A",
			"--mainframe --record-structure fixed --record-length 80"},
		{written(t, guests, mainframe, guestRecords...), guests + "(3)", "--mainframe --with-counts"},
		{written(t, fixed+" 1,ZZ,2,A", format.RawOptions{}, short...), fixed + " 1,ZZ,2,P", "--bad-numbers empty"},
	} {
		if got := rawfile.Advice(c.sample, tableOf(t, c.fields), raw(mainframe)); !strings.HasSuffix(got, "with: "+c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAdviceLooksAtTheWholeSample(t *testing.T) {
	mainframe := format.RawOptions{Mainframe: true}
	sample := written(t, guests, mainframe, slices.Repeat(guestRecords, 100)...)
	sample.Data = append(sample.Data, written(t, "1,AA,4,A", mainframe, `{"AA":"END"}`).Data...)
	if got := rawfile.Advice(sample, tableOf(t, guests), format.Options{}); strings.Contains(got, "with:") || !strings.Contains(got, "300 of the first 301 fit") {
		t.Errorf("got %q", got)
	}
}

func TestGuessTellsCertainFromAmbiguous(t *testing.T) {
	for name, c := range map[string]struct {
		fields        string
		options       format.RawOptions
		records       []string
		doubt, assume string
	}{
		"mainframe":    {guests, format.RawOptions{Mainframe: true}, guestRecords, "", ""},
		"open systems": {guests, format.RawOptions{UserISN: true}, []string{`{"isn":7,"AA":"G"}`}, "", ""},
		"large binary": {"1,AA,1,A 1,AB,4,B", format.RawOptions{Mainframe: true},
			append(slices.Repeat([]string{`{"AA":"A","AB":305419896}`}, 3), `{"AA":"B","AB":305419776}`), "", ""},
		"national": {"1,AA,4,A", format.RawOptions{Mainframe: true}, []string{`{"AA":"K{ln"}`}, "", "cp037 is only assumed"},
		"byte order": {"1,AA,2,U 1,AB,2,B", format.RawOptions{Structure: format.Fixed}, []string{`{"AA":11,"AB":258}`, `{"AA":12,"AB":772}`, `{"AA":13,"AB":1286}`},
			"--byte-order big", ""},
		"only text": {"1,AA,4,A", format.RawOptions{Structure: format.Fixed}, []string{`{"AA":"Kiel"}`, `{"AA":"Bonn"}`}, "nothing confirms", ""},
	} {
		fit, err := rawfile.Guess(written(t, c.fields, c.options, c.records...), tableOf(t, c.fields), format.Options{})
		doubts, assumed := strings.Join(fit.Doubts, "\n"), strings.Join(fit.Assumptions, "\n")
		if err != nil || rawfile.Flags(fit.Options) != rawfile.Flags(raw(c.options)) || fit.Certain() != (c.doubt == "") ||
			!strings.Contains(doubts, c.doubt) || !strings.Contains(assumed, c.assume) || (assumed == "") != (c.assume == "") {
			t.Errorf("%s: got %+v, %v", name, fit, err)
		}
	}
}
