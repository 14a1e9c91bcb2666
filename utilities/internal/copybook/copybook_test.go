package copybook

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

func definitions(r *Record) string { return strings.Join(strings.Fields(r.Table.String()), " ") }

func TestSourceFormats(t *testing.T) {
	lines := []string{
		" 01  :TAG:-REC.", "*    a comment. PIC X.", "     05  ID  PIC X(4) VALUE 'A. B'.", "         88  GOOD VALUES 'A' THRU 'C', 'X'.", "     EJECT",
		"     05  AMT picture is", "         S9(5)V99, usage is comp-3. *> why not", " 66  BOTH RENAMES ID THRU AMT.",
	}
	for name, form := range map[string]func(n int, line string) string{
		"free":             func(_ int, line string) string { return strings.TrimSpace(line) },
		"indented":         func(_ int, line string) string { return "      " + line },
		"numbered":         func(n int, line string) string { return fmt.Sprintf("%06d%s", n, line) },
		"marked":           func(n int, line string) string { return fmt.Sprintf("CHG%03d%-66sCUST%04d", n, line, n) },
		"numbered behind":  func(n int, line string) string { return fmt.Sprintf("      %-66s%08d", line, n) },
		"beyond column 72": func(n int, line string) string { return fmt.Sprintf("%06d%s%60s%s", n, line[:1], "", line[1:]) },
	} {
		var text strings.Builder
		for n, line := range lines {
			text.WriteString(form(n, line) + "\n")
		}
		r, err := Parse(text.String(), nil)
		if err != nil || r.Name != "TAG-REC" || definitions(r) != "1,AA,4,A ; ID 1,AB,4,P ; AMT SCALE=2" || r.Warnings != nil {
			t.Errorf("%s: %v, %+v", name, err, r)
		}
	}
	continued := "000100     05 A PIC X(9) VALUE 'ONE. \n000200-    'TWO'.\n000300     05 LONG-NA\n000400-       ME PIC 9."
	if r, err := Parse(continued, nil); err != nil || definitions(r) != "1,AA,9,A ; A 1,AB,1,U ; LONG-NAME" {
		t.Errorf("continuation: %v, %+v", err, r)
	}
}

// values spells out a record, as in "A=1 T(1)=x".
func values(record *fdt.Record) string {
	var list []string
	for _, f := range record.Table().Elementary() {
		for at := range stream.Places(record, f) {
			text := []byte(record.Value(f, at))
			if !f.Format.IsText() {
				text, _ = document.AppendValue(nil, f, record.Value(f, at))
			}
			list = append(list, stream.Indexed(f.Label(), f, at)+"="+string(text))
		}
	}
	return strings.Join(list, " ")
}

type sample struct {
	copybook, hex, want string
	choice, encoding    string
	order               format.ByteOrder
	oneWay              bool // writing gives other bytes of the same meaning
}

func (s sample) check(t *testing.T) {
	t.Helper()
	r, err := Parse(s.copybook, strings.Fields(s.choice))
	if err != nil {
		t.Errorf("%s: %v", s.copybook, err)
		return
	}
	data, _ := hex.DecodeString(strings.ReplaceAll(s.hex, " ", ""))
	options := format.Options{Encoding: s.encoding, Raw: format.RawOptions{Structure: format.Fixed, RecordLength: len(data), ByteOrder: s.order}}
	if s.encoding == "" {
		options.Encoding = "cp037"
	}
	platform, record := Platform{ByteOrder: s.order}, r.Table.NewRecord()
	in, err := rawfile.NewLayoutReader(bytes.NewReader(data), r.Table, r.Layout(platform), options)
	if err == nil {
		_, err = in.Read(record)
	}
	if wanted, isFault := strings.CutPrefix(s.want, "fault: "); err != nil || isFault {
		if !isFault || err == nil || !strings.Contains(err.Error(), wanted) {
			t.Errorf("%s with %s: got %v, want %s", s.copybook, s.hex, err, s.want)
		}
		return
	}
	if got := values(record); got != s.want {
		t.Errorf("%s with %s: got %s, want %s", s.copybook, s.hex, got, s.want)
	}
	var out bytes.Buffer
	options.Raw.RecordLength = 0
	w, err := rawfile.NewLayoutWriter(&out, r.Table, r.Encoding(platform), options)
	if err == nil {
		err = errors.Join(w.Write(1, record), w.Close())
	}
	if err != nil || !s.oneWay && !bytes.Equal(out.Bytes(), data) {
		t.Errorf("%s: wrote % X, %v; want %s", s.copybook, out.Bytes(), err, s.hex)
	}
}

func TestValues(t *testing.T) {
	for _, s := range []sample{
		{copybook: "PIC X(3)", hex: "C1 81 40", want: "Aa"},
		{copybook: "PIC 999", hex: "F0 F1 F2", want: "12"},
		{copybook: "PIC S9V99", hex: "F1 F2 D3", want: "-1.23"},
		{copybook: "PIC S99", hex: "F1 C2", want: "12"},
		{copybook: "PIC S99 SIGN LEADING", hex: "D0 F2", want: "-2"},
		{copybook: "PIC S99 SIGN IS LEADING SEPARATE CHARACTER", hex: "60 F1 F2", want: "-12"},
		{copybook: "PIC S99 TRAILING SEPARATE", hex: "F1 F2 4E", want: "12"},
		{copybook: "PIC S99", hex: "31 72", want: "-12", encoding: "latin1"},
		{copybook: "PIC S99 LEADING", hex: "4A 32", want: "-12", encoding: "latin1", oneWay: true},
		{copybook: "PIC S9(20)", hex: strings.Repeat("F9", 19) + "D9", want: "-99999999999999999999"},
		{copybook: "PIC 99 BLANK WHEN ZERO", hex: "40 40", want: "0"},
		{copybook: "PIC S9(4)V99 COMP-3", hex: "01 23 45 6D", want: "-1234.56"},
		{copybook: "PIC S999 PACKED-DECIMAL", hex: "12 3C", want: "123"},
		{copybook: "PIC 999 COMP-3", hex: "12 3F", want: "123", encoding: "latin1"},
		{copybook: "PIC VPP99", hex: "F1 F2", want: "0.0012"},
		{copybook: "PIC S99PPP COMP-3", hex: "01 2D", want: "-12000"},
		{copybook: "PIC 9PP COMP", hex: "00 07", want: "700"},
		{copybook: "PIC S9(4) COMP", hex: "FF FE", want: "-2", encoding: "latin1"},
		{copybook: "PIC S9(4) COMP", hex: "FE FF", want: "-2", encoding: "latin1", order: format.LittleEndian},
		{copybook: "PIC 9(4) COMP-5", hex: "FE FF", want: "65534", encoding: "latin1"},
		{copybook: "PIC 9(4) COMP-5", hex: "FF FE", want: "65534"},
		{copybook: "PIC S9(3)V99 BINARY", hex: "00 00 30 39", want: "123.45"},
		{copybook: "PIC 9(18) COMPUTATIONAL-4", hex: "FF FF FF FF FF FF FF FF", want: "18446744073709551615"},
		{copybook: "COMP-1", hex: "C1 18 00 00", want: "-1.5"},
		{copybook: "COMP-2", hex: "00 00 00 00 00 00 F8 3F", want: "1.5", encoding: "latin1"},
		{copybook: "PIC N(2)", hex: "03 A9 00 20", want: "Ω"},
		{copybook: "PIC G(2) DISPLAY-1", hex: "45 62 40 40", want: "日", encoding: "cp930"},
		{copybook: "PIC X(300)", hex: strings.Repeat("C1", 300), want: strings.Repeat("A", 300)},
		{copybook: "PIC 999", hex: "F1 C2 F3", want: "fault: X'F1C2F3' is not a number"},
		{copybook: "PIC S9 SIGN TRAILING SEPARATE", hex: "F1 F2", want: "fault: is not a number"},
		{copybook: "PIC 99", hex: "40 40", want: "fault: --bad-numbers"},
	} {
		s.copybook = "01 R. 05 A " + s.copybook + "."
		if !strings.HasPrefix(s.want, "fault") {
			s.want = "A=" + s.want
		}
		s.check(t)
	}
}

func TestEditedPictures(t *testing.T) {
	for _, c := range [][3]string{
		{"ZZ,ZZ9.99-", " 1,234.50-", "A=-1234.50"}, {"ZZ,ZZ9.99-", "     0.05 ", "A=0.05"}, {"$$,$$9.99CR", "  $234.50CR", "A=-234.50"},
		{"$$,$$9", "$1,234", "A=1234"}, {"-(4)9", "  -12", "A=-12"}, {"+999", "+012", "A=12"}, {"$**,**9.99", "$****12.00", "A=12.00"},
		{"ZZ.ZZ9,99", " 1.234,50", "A=1234.50"}, {"ZZZ.ZZ", "      ", "A=0.00"}, {"ZZ9V99", " 1250", "A=12.50"}, {"ZZ9.99BDB", " 12.50 DB", "A=-12.50"},
		{"99/99/99", "01/02/03", "A=01/02/03"}, {"99.99.9999", "01.02.2003", "A=01.02.2003"}, {"999-99", "012-34", "A=012-34"},
		{"ZZ9.99", "1.5   ", "fault: not a number"}, {"ZZ9", "1 2", "fault: not a number"}, {"ZZ9.99", "      ", "fault: --bad-numbers"},
	} {
		sample{copybook: "01 R. 05 A PIC " + c[0] + ".", hex: hex.EncodeToString([]byte(c[1])), want: c[2], encoding: "latin1"}.check(t)
	}
}

func TestDecimalMark(t *testing.T) {
	const unclear = " 05 N PIC ZZ.ZZ9. 05 Q PIC 9,999."
	for _, c := range []struct {
		head, want string
		warns      bool
	}{
		{"01 R.", "N=12.345 Q=1075", true},
		{"01 S PIC ZZ9,99. 01 R.", "N=12345 Q=1.075", false},
		{"01 S PIC Z.ZZZ.ZZ9. 01 R.", "N=12345 Q=1.075", false},
		{"01 S PIC Z,ZZ9.999-. 01 R.", "N=12.345 Q=1075", false},
		{"01 S PIC 99.99.9999. 01 T PIC 9,9. 01 R.", "N=12345 Q=1.075", false},
		{"01 S PIC 9.9. 01 T PIC 9,9. 01 R.", "N=12.345 Q=1075", true},
		{"SPECIAL-NAMES. DECIMAL-POINT IS COMMA. 01 S PIC 9.9. 01 R.", "N=12345 Q=1.075", false},
	} {
		sample{copybook: c.head + unclear, choice: "R", hex: hex.EncodeToString([]byte("12.3451,075")), want: c.want, encoding: "latin1"}.check(t)
		if r, err := Parse(c.head+unclear, []string{"R"}); err == nil && strings.Contains(fmt.Sprint(r.Warnings), "DECIMAL-POINT IS COMMA") != c.warns {
			t.Errorf("%s: warnings %q", c.head, r.Warnings)
		}
	}
}

func TestLayouts(t *testing.T) {
	const counted = "01 R. 05 N PIC 9. 05 T PIC X OCCURS 1 TO 3 TIMES DEPENDING ON N OF R INDEXED BY I."
	const redefined = "01 R. 05 BODY PIC X(3). 05 SALE REDEFINES BODY. 10 AMT PIC S999 COMP-3. 05 Z PIC X."
	for _, s := range []sample{
		{copybook: "05 A PIC X. 05 FILLER PIC XX. 05 PIC X. 05 B PIC X.", hex: "C1 404040 C2", want: "A=A B=B"},
		{copybook: "01 R COMP-3. 05 G. 10 A PIC S9. 10 B PIC S9.", hex: "1C 2D", want: "A=1 B=-2"},
		{copybook: "01 R. 05 T PIC X OCCURS 4.", hex: "C1 40 C2 40", want: "T(1)=A T(2)= T(3)=B"},
		{copybook: "01 R. 05 G OCCURS 3. 10 A PIC X. 10 B PIC S9 COMP-3.", hex: "C1 1C 4040 0000", want: "A(1)=A B(1)=1", oneWay: true},
		{copybook: "01 R. 05 T PIC Z9 OCCURS 2.", hex: "40F1 4040", want: "T(1)=1", oneWay: true},
		{copybook: counted + " 05 Z PIC X.", hex: "F2 C1 40 E9", want: "N=2 T(1)=A T(2)= Z=Z"},
		{copybook: counted, hex: "F1 C1 C2 C3", want: "N=1 T(1)=A", oneWay: true},
		{copybook: counted + " 05 Z PIC X.", hex: "F1 C1 C2 C3 E9", want: "fault: its fields end after 3"},
		{copybook: counted, hex: "F4 C1 C2 C3 C4", want: "fault: from 1 to 3, since it counts the occurrences of T"},
		{
			copybook: "01 R. 05 N PIC 9. 05 G OCCURS 0 TO 9 DEPENDING N. 10 M PIC 9. 10 H OCCURS 5 DEPENDING M. 15 A PIC X. 15 B PIC 9.",
			hex:      "F2 F2 C1F1 C2F2 F1 C3F3", want: "N=2 M(1)=2 M(2)=1 A(1,1)=A A(1,2)=B A(2,1)=C B(1,1)=1 B(1,2)=2 B(2,1)=3",
		},
		{copybook: "01 R. 05 G OCCURS 1. 10 H OCCURS 2. 15 A PIC X OCCURS 2.", hex: "C1 40 C3 40", want: "A(1,1)=A A(1,2)= A(1,3)=C"},
		{copybook: redefined, hex: "C1 C2 C3 E9", want: "BODY=ABC Z=Z"},
		{copybook: redefined, choice: "sale", hex: "12 3C 40 E9", want: "AMT=123 Z=Z"},
		{copybook: "01 R. 05 FILLER PIC X. 05 A REDEFINES FILLER PIC 99. 05 Z PIC X.", hex: "F1 F2 E9", want: "A=12 Z=Z"},
		{copybook: "01 R. 05 A PIC X. 01 S. 05 B PIC 9.", choice: "S", hex: "F1", want: "B=1"},
		{copybook: "01 R. 05 HOME. 10 CITY PIC X. 05 WORK. 10 CITY PIC X.", hex: "C1 C2", want: "HOME-CITY=A WORK-CITY=B"},
		{
			copybook: "01 R. 05 A PIC X. 05 G OCCURS 2. 10 B PIC X. 10 C PIC S9(6) COMP SYNC. 10 D PIC X. 05 E PIC 9 COMP SYNC.",
			hex:      "C1  C2 0000 00000001 C4  C2 0000 00000002 C4  00 0003", want: "A=A B(1)=B B(2)=B C(1)=1 C(2)=2 D(1)=D D(2)=D E=3",
		},
		{
			copybook: "01 R. 05 A PIC X. 05 G OCCURS 2. 10 C PIC S99 COMP SYNC. 10 D PIC X.",
			hex:      "C1 00  0001 C4 00  0002 C4 00", want: "A=A C(1)=1 C(2)=2 D(1)=D D(2)=D",
		},
	} {
		s.check(t)
	}
}

func TestWrongCopybooks(t *testing.T) {
	for entry, want := range map[string]string{
		"05 B PIC X 05 C PIC X.":                      "period is missing",
		"05 B PIC X. 88 C VALUE 1 05 D PIC X.":        "has no period",
		"05 B.":                                       "neither a picture",
		"05 B PIC X(0).":                              "between its parentheses",
		"05 B PIC Q.":                                 "not valid",
		"05 B PIC 9V9V9.":                             "not valid",
		"05 B PIC X COMP-3.":                          "does not suit",
		"05 B PIC 9(19) COMP.":                        "does not suit",
		"05 B PIC 9(31).":                             "29 digits",
		"05 B PIC 9 COMP-X.":                          `"COMP-X" is no clause`,
		"05 B PIC X. 10 C PIC X.":                     "both a picture and items",
		"05 B REDEFINES Z PIC X.":                     "not the item before it",
		"05 B PIC X OCCURS 2 DEPENDING ON Z.":         "not among the items before it",
		"05 B PIC X OCCURS 2 DEPENDING ON A.":         "not a whole number",
		"05 B OCCURS 9999. 10 C PIC X(9) OCCURS 999.": "beyond the limit",
		"COPY OTHER.":                                 "COPY is not followed",
		"05 B PIC X VALUE 'A.":                        "no closing quote",
	} {
		_, err := Parse("01 R. 05 A PIC X.\n"+entry, nil)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "line 2: ") {
			t.Errorf("%s: got %v, want %s in line 2", entry, err, want)
		}
	}
	for choice, want := range map[string]string{"": "--layout: R, S", "R Z": "no such item"} {
		if _, err := Parse("01 R PIC X. 01 S PIC X.", strings.Fields(choice)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("choice %q: got %v, want %s", choice, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("01 R. 05 N PIC S9(2) COMP SYNC. 05 G OCCURS 3 DEPENDING N. 10 A PIC $$9.99CR. 10 B REDEFINES A PIC X.", []byte("\x00\x01 $1.00CR"))
	f.Add("000100 01 R PIC X VALUE 'A\n000200-    'B'.", []byte("x"))
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		r, err := Parse(text, nil)
		if err != nil {
			return
		}
		options := format.Options{Encoding: "latin1", Raw: format.RawOptions{Structure: format.Fixed}}
		in, err := rawfile.NewLayoutReader(bytes.NewReader(data), r.Table, r.Layout(Platform{}), options)
		if err != nil {
			return
		}
		record, again := r.Table.NewRecord(), r.Table.NewRecord()
		if _, err := in.Read(record); err != nil {
			return
		}
		var out bytes.Buffer
		w, _ := rawfile.NewLayoutWriter(&out, r.Table, r.Encoding(Platform{}), options)
		if errors.Join(w.Write(1, record), w.Close()) != nil {
			return
		}
		in, _ = rawfile.NewLayoutReader(&out, r.Table, r.Layout(Platform{}), options)
		if _, err := in.Read(again); err != nil || values(again) != values(record) {
			t.Errorf("%s is written as %s, %v", values(record), values(again), err)
		}
	})
}
