package direct_test

import (
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
	"github.com/invertadb/inverta/fdt"
)

func (u user) define(number int, definition string) {
	u.Helper()
	table := fdt.MustParse(strings.ReplaceAll(definition, "%", "\n"))
	if _, err := u.store.Define(u.Context(), adabas.Definition{Number: number, Table: table}); err != nil {
		u.Fatal(err)
	}
}

func TestLargeValuesInPieces(t *testing.T) {
	u := crew(t)
	write := &call{Command: "A1", Option1: 'H', Option2: 'L', ISN: 2, Format: "LB(*,3)."}
	for _, piece := range []string{"ab ", "def", "g  "} {
		write.Record = []byte(piece)
		write = u.do(0, *write)
	}
	u.expect("the position after writing", write.ISNLowerLimit, 9)
	piece := func(response adabas.Response, id, position adabas.ISN) []any {
		c := u.do(response, call{Command: "L1", Option2: 'L', ISN: id, ISNLowerLimit: position, Format: "LB(*,4)."})
		return []any{string(c.Record), c.ISNLowerLimit}
	}
	u.expect("the first piece", piece(0, 1, 0), "[hell 4]")
	u.expect("another record's", piece(0, 2, 0), "[ab d 4]")
	u.expect("the last piece", piece(0, 2, 4), "[efg  8]")
	u.expect("the end", piece(3, 2, 7), "[ 7]")
	u.expect("an empty value", piece(3, 3, 0), "[ 0]")
	u.expect("without option L", u.read(2, "LB(*,2),LB(4,2,2)."), "abde")
	u.expect("option L with a given start", string(u.do(0, call{Command: "L1", Option2: 'L', ISN: 1, Format: "LB(1,4)."}).Record), "hell")
	u.do(0, call{Command: "A1", Option2: 'L', ISN: 2, Format: "AD.", Record: []byte("021")}) // the option is left over
	u.do(41, call{Command: "L1", ISN: 1, Format: "LB(0,4)."})
	u.do(41, call{Command: "L1", ISN: 1, Format: "LB(1,4,5)."})

	u.do(0, call{Command: "ET"})
	u.do(0, call{Command: "OP", Record: []byte("ACODE=819.")})
	u.do(0, call{Command: "A1", Option1: 'H', ISN: 1, Format: "LB(2,1).", Record: []byte("\xe4")})
	u.expect("pieces in a code page", u.read(1, "LBL,LB(2,2)."), "\x05\x00\x00\x00\xe4l")
	u.do(0, call{Command: "CL"})
	u.expect("what they stored", u.read(1, "LB,*."), "hällo")
}

func TestSeveralPairsOfBuffers(t *testing.T) {
	u := crew(t)
	stored := u.do(0, call{
		Command: "N1", Format: "AA,LBL.", Record: []byte("K005\x03\x00\x00\x00"),
		More: []direct.Pair{{}, {Format: "LB,*.", Record: []byte("abc and the rest")}},
	})
	read := u.do(0, call{Command: "L1", ISN: stored.ISN, Format: "AA.", More: []direct.Pair{{Format: "LB,*."}}})
	u.expect("the record", []string{string(read.Record), string(read.More[0].Record)}, "[K005 abc]")
	u.expect("the lengths", []any{stored.RecordLength, read.RecordLength, read.StoredLength > 7, read.StoredLength == stored.StoredLength}, "[11 7 true true]")
	u.do(53, call{Command: "N1", Format: "LBL,LB,*.", Record: []byte("\x09\x00\x00\x00abc")})

	some := u.do(0, call{Command: "L4", Option1: 'M', Option2: 'I', Format: "AA.", More: []direct.Pair{{Format: "AD.", RecordSize: 7}}})
	u.expect("multifetch", []any{string(some.Record), string(some.More[0].Record), some.More[0].Fetched}, "[K001K002 030020 [{3 1 0} {3 2 0}]]")
	newUser(t, u.store, direct.Options{}).do(0, call{Command: "HI", Option1: 'R', ISN: 3})
}

func TestEncodingsOfOP(t *testing.T) {
	u := crew(t)
	u.define(2, "1,AA,4,A%1,AW,4,W%1,AF,2,F")
	u.do(0, call{Command: "N1", File: 2, Format: "AA,2,AW,2,AF.", Record: []byte("éé\x01\x00")})
	u.do(0, call{Command: "ET"})
	for buffer, want := range map[string]string{
		"UPD.":                       "é  é  \x01\x00",
		"ACODE=819,WCODE=4091.":      "\xe9   é  \x01\x00",
		"ARC=9,WCODE=4095.":          "é  \xe9\x00 \x00\x01\x00",
		"WCHARSET='UTF-16BE'.":       "é  \x00\xe9\x00 \x01\x00",
		"WCHARSET='UTF-16LE',ARC=8.": "é  \xe9\x00 \x00\x00\x01",
		"ARC=2,WCODE=1252.":          "\x51\x40\x40\x40\xe9   \x00\x01",
	} {
		u.do(0, call{Command: "OP", Record: []byte(buffer)})
		u.expect(buffer, string(u.do(0, call{Command: "L1", File: 2, ISN: 1, Format: "AA,AW,AF."}).Record), want)
	}
	for _, buffer := range []string{"ACODE=9.", "ACODE=4095.", "ARC=4.", "WCHARSET='none'.", "UPD=5-1.", "7."} {
		u.do(50, call{Command: "OP", Record: []byte(buffer)})
	}

	u.do(0, call{Command: "A1", Option1: 'H', File: 2, ISN: 1, Format: "AA,8.", Record: []byte("éééé")})
	u.do(55, call{Command: "L1", File: 2, ISN: 1, Format: "AA."})
	u.expect("a length that asks for cutting", string(u.do(0, call{Command: "L1", File: 2, ISN: 1, Format: "AA,4."}).Record), "éé")
}

func TestListingDerivedDescriptors(t *testing.T) {
	adabas.RegisterHyper(7, func([][]adabas.Value, func(any, int)) error { return nil })
	u := crew(t)
	u.define(2, "1,AA,4,A,DE,UQ,NC,NN%1,AW,9,W,NU,MU%PH=PHON(AA)%CN,20=COLLATING(AW,'de',PRIMARY)%HY,6,A,FI=HYPER(7,AA,AW)%C2=COLLATING(AW,'de')%SW=AA(1,2),AW(1,3)")
	u.define(3, "1,FK,4,A,DE,NC%RI=REFINT(FK,2,AA/DC)")
	for _, c := range []struct {
		file   int
		option byte
		entry  string
	}{
		{2, 'S', "PPH\x80AA\x00\x00"},
		{2, 'S', "CCN\xb4\x00\x14AW"},
		{2, 'S', "HHY\xc0\x07\x06A\x00" + "\x00\x00AAAW\x00\x00"},
		{2, 'X', "\xb4\x14\x00AW\x14\x00\x00\x0c'de',PRIMARY\x00"},
		{2, 'X', "\x80\x14\x00\x00\x00AA"},
		{2, 'X', "\xb4\x78\x04AW\x78\x04"},
		{2, 'X', "T\x18SWA"},
		{2, 'X', "H\x10HYA\xc0\x06\x00\x07\x00\x00\x02AAAW"},
		{2, 'X', "R\x10RI\x03\x00\x00\x00AAFK\x01\x00\x01\x00"},
		{3, 'X', "R\x10RI\x02\x00\x00\x00AAFK\x02\x00\x01\x00"},
		{1, 'X', "T\x18S1A\x90\x05\x00\x00\x02AC\x01\x00\x02\x00AD\x01\x00\x03\x00"},
	} {
		if listing := string(u.do(0, call{Command: "LF", File: c.file, Option2: c.option}).Record); !strings.Contains(listing, c.entry) {
			t.Errorf("LF %c lacks %q in %q", c.option, c.entry, listing)
		}
	}
	u.do(34, call{Command: "LF", Option2: 'I'})
}

func TestEachLargeValueHasItsOwnLength(t *testing.T) {
	u := crew(t)
	u.define(2, "1,LM,0,A,LB,MU,NU%1,PG,PE%2,LP,0,A,LB,NU")
	for format, read := range map[string]string{
		"LML1-2,LM1-2,*.":        "LM1-2,4.",
		"LML1,LML2,LM1,*,LM2,*.": "LM1-2,4.",
		"LML2,LML1,LM2,*,LM1,*.": "LM2,4,LM1,4.",
		"LML,LML,LM,*,LM,*.":     "LM1-2,4.",
		"LPL1-2,LP1-2,*.":        "LP1-2,4.",
	} {
		stored := u.do(0, call{Command: "N1", File: 2, Format: format, Record: []byte("\x03\x00\x00\x00\x01\x00\x00\x00abcd")})
		u.expect(format, string(u.do(0, call{Command: "L1", File: 2, ISN: stored.ISN, Format: read}).Record), "abc d   ")
	}
}

func TestNullIndicatorInAnotherPair(t *testing.T) {
	u := crew(t)
	u.do(0, call{Command: "A1", Option1: 'H', ISN: 1, Format: "AFS.", Record: []byte("\xff\xff"), More: []direct.Pair{{Format: "AF.", Record: []byte("\x00\x00")}}})
	u.expect("the indicator", u.read(1, "AFS."), "\xff\xff")
}

func TestNumbersWithinSuperdescriptors(t *testing.T) {
	u := crew(t)
	u.define(2, "1,AA,2,A%1,AP,2,P%1,AU,2,U%1,AB,1,B%SA=AP(1,2),AA(1,2),AU(1,2),AB(1,1)%SB=AU(1,2),AP(1,2)")
	u.do(0, call{Command: "N1", File: 2, Format: "AA,3,AP,AU,AB.", Record: []byte("éx" + "\x99\x9c" + "1\x72" + "\x40")})
	u.do(0, call{Command: "ET"})
	for _, c := range []struct{ open, element, read, alike string }{
		{"UPD.", "SA,8", "\x99\x9céx1\x72\x40", "\x99\x9féx1\x72\x40"},
		{"UPD.", "SB", "\x9c\x99\x721", "\x9f\x99\x721"},
		{"ACODE=819.", "SA", "\x99\x9c\xe9x1\x72\x40", "\x99\x9f\xe9x1\x72\x40"},
		{"ARC=2.", "SA", "\x99\x9c\x51\xa7\xf1\xd2\x40", "\x99\x9f\x51\xa7\xf1\xd2\x40"},
		{"ARC=2.", "SB", "\xf1\xd2\x99\x9c", "\xf1\xb2\x99\x9f"},
		{"ARC=2.", "SB,A", "\xf1\xd2\x99\x9c", "\xf1\xd2\x99\x9a"},
	} {
		u.do(0, call{Command: "OP", Record: []byte(c.open)})
		what := c.open + c.element
		u.expect(what, string(u.do(0, call{Command: "L1", File: 2, ISN: 1, Format: c.element + "."}).Record), c.read)
		for _, value := range []string{c.read, c.alike} {
			u.expect(what+value, u.do(0, call{Command: "S1", File: 2, Search: c.element + ".", Value: []byte(value)}).ISNQuantity, 1)
		}
	}
}

func TestPiecesShowTheLatestValue(t *testing.T) {
	u := crew(t)
	other := newUser(t, u.store, direct.Options{})
	piece := func() string {
		return string(u.do(0, call{Command: "L1", Option2: 'L', ISN: 1, ISNLowerLimit: 1, Format: "LB(*,2)."}).Record)
	}
	change := func(writer user, text string) {
		writer.do(0, call{Command: "A1", Option1: 'H', ISN: 1, Format: "LB,*.", Record: []byte(text)})
	}
	u.expect("the piece", piece(), "el")
	change(other, "other")
	other.do(0, call{Command: "ET"})
	u.expect("after another's commit", piece(), "th")
	change(u, "own")
	u.expect("after an own change", piece(), "wn")
	u.do(0, call{Command: "BT"})
	u.expect("after BT", piece(), "th")
}

func TestPiecesWithoutPositionsFollowEachOther(t *testing.T) {
	u := crew(t)
	write := func(id adabas.ISN, piece string) {
		u.do(0, call{Command: "A1", Option1: 'H', Option2: 'L', ISN: id, Format: "LB(*,3).", Record: []byte(piece)})
	}
	write(1, "xyz")
	write(2, "abc")
	write(2, "def")
	u.expect("another record starts afresh, and its pieces join", u.read(2, "LB(1,6)."), "abcdef")
	write(2, "ghi")
	u.expect("after another command", u.read(2, "LB(1,6)."), "ghi   ")
}
