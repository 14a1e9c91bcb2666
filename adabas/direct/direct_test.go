package direct_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
)

const crewFDT = `
1,AA,4,A,DE,UQ
1,AB
 2,AC,6,A,DE,NU
 2,AD,3,U,DE
1,AE,3,P,NU
1,AF,2,F,NC
1,AG,2,A,MU,NU,DE
1,PA,PE
 2,PB,2,U,NU,DE
 2,PC,1,A,MU,NU
1,LB,0,A,LB,NU
1,DT,8,U,NU,DT=E(DATE)
1,BI,2,B
S1=AC(1,2),AD(1,3)`

type call = direct.Call

type user struct {
	testing.TB
	*direct.Session
	store *adabas.Store
}

func newUser(t testing.TB, store *adabas.Store, options direct.Options) user {
	session, err := direct.NewSession(store, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(session.Close)
	return user{t, session, store}
}

// crew returns a user of a store whose file 1 has four records.
func crew(t testing.TB) user {
	store := (*adabas.Store)(nucleustest.Open(t))
	if _, err := store.Define(t.Context(), adabas.Definition{Number: 1, Table: fdt.MustParse(crewFDT)}); err != nil {
		t.Fatal(err)
	}
	u := newUser(t, store, direct.Options{})
	u.do(0, call{Command: "N1", Format: "AA,AB,AE,AF,AG1-2,PB1-2,PC1(1-2),LB,5,DT,BI.",
		Record: []byte("K001Ash   030" + "\x01\x23\x4D" + "\x07\x00" + "DEFR" + "1020" + "xy" + "hello" + "20240229" + "\x02\x01")})
	for _, record := range []string{"K002Birch 020DE  20", "K003Ash   040IT  30", "K004      020    00"} {
		u.do(0, call{Command: "N1", Format: "AA,AB,AG1-2,PB1.", Record: []byte(record)})
	}
	u.do(0, call{Command: "ET"})
	return u
}

// do runs a command on file 1, and checks its response.
func (u user) do(response adabas.Response, c call) *call {
	u.Helper()
	if c.File == 0 {
		c.File = 1
	}
	if err := u.Call(u.Context(), &c); c.Response != response {
		u.Errorf("%s %s %s: response %d, want %d: %v", c.Command, c.Format, c.Search, c.Response, response, err)
	}
	return &c
}

func (u user) expect(what string, got, want any) {
	u.Helper()
	if g, w := fmt.Sprintf("%q", fmt.Sprint(got)), fmt.Sprintf("%q", fmt.Sprint(want)); g != w {
		u.Errorf("%s gives %s, want %s", what, g, w)
	}
}

func (u user) read(id adabas.ISN, format string) string {
	u.Helper()
	return string(u.do(0, call{Command: "L1", ISN: id, Format: format}).Record)
}

// all repeats a command until the end, and joins the record buffers.
func (u user) all(c call) string {
	u.Helper()
	var records []string
	for c.File = 1; u.Call(u.Context(), &c) == nil && len(records) < 20; {
		if records = append(records, string(c.Record)); c.Command == "L9" {
			records = append(records, fmt.Sprint(c.ISNQuantity))
		}
	}
	u.expect("the end of "+c.Command, int(c.Response), int(direct.EndOfFile))
	return strings.Join(records, " ")
}

var readFormats = map[string]string{
	"AA , AB.": "K001Ash   030", "AA-AE.": "K001Ash   030\x01\x23\x4D", "AA,2,AC,8,A.": "K0Ash     ", "AC,0.": "\x04Ash",
	"AE,5,U.": "0123\x74", "AE,4,F.": "\x2E\xFB\xFF\xFF", "AD,2,P,AD,1,B,AD,4,A.": "\x03\x0C\x1E30  ", "BI,BI,3,U.": "\x02\x01258",
	"AFS,AF.": "\x00\x00\x07\x00", "AGC,AG1-N.": "\x02DEFR", "AG,AG,AG.": "DEFR  ", "AGN,AGC,2,U.": "FR02",
	"PAC,PB1-3.": "\x02102000", "PC1C,PC1(2),PC1-2C.": "\x02y\x02\x00", "PC1-2(1-2).": "xy  ", "S1.": "As030",
	"AA,2X,'it',AD.": "K001  it030", "LBL,LB,*.": "\x05\x00\x00\x00hello", "LB(2,3).": "ell", "LB.": "\x09\x00\x00\x00hello",
	"DT,7,U,E(NATDATE).": "0739309", "AE,9,E7.": "   12.34-", "(AD=20),AA,(AD>20),AC.": "Ash   ",
}

func TestFormatBuffersForReading(t *testing.T) {
	u := crew(t)
	for format, want := range readFormats {
		u.expect(format, u.read(1, format), want)
	}
	u.expect("a null with its indicator", u.read(2, "AFS,AF."), "\xFF\xFF\x00\x00")
	for format, response := range map[string]adabas.Response{
		"AA": 40, "AA AB.": 40, "'open.": 40, "ZZ.": 41, "AA1.": 41, "PB.": 41, "AG3-1.": 41, "AA,4,P.": 41, "AE,2,U.": 55, "AE,2,B.": 55,
	} {
		u.do(response, call{Command: "L1", ISN: 1, Format: format})
	}
	u.expect("the subcode of a null", u.do(55, call{Command: "L1", ISN: 2, Format: "AF."}).Subcode, 10)
	u.do(53, call{Command: "L1", ISN: 1, Format: "AA.", RecordSize: 3})

	mainframe := newUser(t, u.store, direct.Options{Encoding: "cp037", BigEndian: true})
	u.expect("a mainframe's record", mainframe.read(1, "AA,AD,AF,BI,AD,2,P."), "\xD2\xF0\xF0\xF1\xF0\xF3\xF0\x00\x07\x01\x02\x03\x0F")
}

func TestFormatBuffersForUpdating(t *testing.T) {
	u := crew(t)
	for _, c := range []struct{ format, record, read, want string }{
		{"AG1.", "  ", "AGC,AG1.", "\x01FR"},
		{"AG8.", "ES", "AGC,AG3.", "\x03ES"},
		{"AGN.", "PL", "AG1-N.", "DEFRPL"},
		{"AG.", "PL", "AG1-N.", "PL"},
		{"PB1,PC1(1-2).", "00  ", "PAC,PB1-2.", "\x020020"},
		{"PB2.", "00", "PAC.", "\x01"},
		{"PB4.", "40", "PAC,PB3-4.", "\x040040"},
		{"AFS,AF.", "\xFF\xFF\x00\x00", "AFS.", "\xFF\xFF"},
		{"2X,AGC,'a',AD,2,P.", "..\x09a\x07\x7C", "AD,AGC.", "077\x02"},
		{"AC,0.", "\x03Oa", "AC.", "Oa    "},
		{"LB(6,3).", "!!!", "LB,*.", "hello!!!"},
	} {
		u.do(0, call{Command: "A1", Option1: 'H', ISN: 1, Format: c.format, Record: []byte(c.record)})
		u.expect(c.format, u.read(1, c.read), c.want)
		u.do(0, call{Command: "BT"})
	}
	for _, c := range []struct {
		format, record string
		response       adabas.Response
	}{{"AA,AA.", "K009K009", 44}, {"S1.", "As030", 44}, {"AG1-N.", "DE", 44}, {"AA.", "K0", 53}, {"AD.", "1x1", 52}, {"AD,4.", "1000", 55}, {"AA.", "K002", 98}, {"DT.", "20230229", 55}} {
		u.do(c.response, call{Command: "A1", Option1: 'H', ISN: 1, Format: c.format, Record: []byte(c.record)})
	}
}

var searches = []struct{ search, value, want string }{
	{"AC.", "Ash   ", "[1 3]"}, {"AC,2.", "As", "[]"}, {"AC.", "      ", "[]"}, {"AC,3,A,NE.", "Ash", "[2]"}, {"AD,2,P,GT.", "\x02\x0C", "[1 3]"},
	{"AD,S,AD.", "020030", "[1 2 4]"}, {"AD,GT,S,AD,LT.", "020040", "[1]"}, {"AD,S,AD,N,AD.", "020040030", "[2 3 4]"},
	{"AG,O,AG.", "FRIT", "[1 3]"}, {"AG,D,AG.", "DEFR", "[1]"}, {"AC,D,AD,R,AA.", "Ash   040K004", "[3 4]"},
	{"AA,R,AG,Y,AD.", "K004DE020", "[2 4]"}, {"PB.", "20", "[1 2]"}, {"PB2.", "20", "[1]"}, {"PC.", "y", "[1]"},
	{"AE,LT.", "\x00\x00\x0C", "[1]"}, {"AFS.", "\xFF\xFF", "[2 3 4]"}, {"S1,S,S1.", "As000As999", "[1 3]"},
}

func TestSearchBuffers(t *testing.T) {
	u := crew(t)
	for _, c := range searches {
		u.expect(c.search, u.do(0, call{Command: "S1", Search: c.search, Value: []byte(c.value), ISNSize: 9}).ISNs, c.want)
	}
	for search, response := range map[string]adabas.Response{"AA": 60, "AA,Q,AA.": 60, "ZZ.": 61, "AA,S,AC.": 61, "AG1.": 61, "AA,30.": 62, "(NONE).": 63} {
		u.do(response, call{Command: "S1", Search: search, Value: []byte("K001Ash   ")})
	}
}

func TestLists(t *testing.T) {
	u := crew(t)
	young, ash, both := direct.ID("YNG"), direct.ID("ASH"), direct.ID("BOTH")
	found := u.do(0, call{Command: "S1", CommandID: young, Option1: 'H', Search: "AD,LE.", Value: []byte("030"), Format: "AA."})
	u.expect("S1", []any{found.ISNQuantity, found.ISN, string(found.Record)}, "[3 1 K001]")
	u.do(0, call{Command: "S1", CommandID: ash, Option1: 'H', Search: "AC,3.", Value: []byte("Ash")})
	for option, want := range map[byte]string{'D': "[1]", 'O': "[1 2 3 4]", 'N': "[2 4]"} {
		u.expect("S8", u.do(0, call{Command: "S8", CommandID: both, Option2: option, Additions1: "YNG ASH ", ISNSize: 9}).ISNs, want)
	}
	u.expect("a list in a search", u.do(0, call{Command: "S1", Search: "(YNG),D,AG.", Value: []byte("DE"), ISNSize: 9}).ISNs, "[1 2]")
	u.expect("S9", u.do(0, call{Command: "S9", Additions4: young, Additions1: "ADAA", Option2: 'D', ISNSize: 9}).ISNs, "[1 4 2]")
	u.expect("S2", u.do(0, call{Command: "S2", Search: "AA,GT.", Value: []byte("K001"), Additions1: "AD", ISNSize: 9}).ISNs, "[2 4 3]")
	u.expect("L1 with N", u.all(call{Command: "L1", CommandID: young, Option2: 'N', Format: "AA."}), "K001 K002 K004")
	u.do(0, call{Command: "RC", CommandID: young})
	u.do(21, call{Command: "L1", CommandID: young, Option2: 'N', Format: "AA."})

	page := call{Command: "S1", CommandID: direct.ID("PAGE"), Search: "AA,GE.", Value: []byte("K001"), ISNSize: 3}
	for _, want := range []string{"[1 2 3]", "[4]", "[1 2 3]"} {
		u.expect("a page", u.do(0, page).ISNs, want)
	}
	page.Option2 = 'I'
	u.expect("a search that releases its ID", u.do(0, page).ISNs, "[1 2 3]")
}

func TestSequences(t *testing.T) {
	u := crew(t)
	u.expect("L2", u.all(call{Command: "L2", CommandID: direct.Generate, Format: "AA."}), "K001 K002 K003 K004")
	u.expect("L3", u.all(call{Command: "L3", CommandID: direct.Generate, Additions1: "AG", Format: "AA."}), "K001 K002 K001 K003")
	u.expect("L3 down", u.all(call{Command: "L3", CommandID: direct.Generate, Additions1: "AD", Option2: 'D', Search: "AD.", Value: []byte("030"), Format: "AA."}), "K001 K004 K002")
	u.expect("L9", u.all(call{Command: "L9", CommandID: direct.Generate, Format: "AC,3."}), "Ash 2 Bir 1")
	u.expect("multifetch", u.all(call{Command: "L2", CommandID: direct.Generate, Option1: 'M', ISNLowerLimit: 3, Format: "AA."}), "K001K002K003 K004")
	u.expect("a short buffer", u.do(0, call{Command: "L1", Option1: 'M', Option2: 'I', ISN: 2, RecordSize: 9, Format: "AA."}).Fetched, "[{4 2 0} {4 3 0}]")
	u.expect("the next ISN", u.do(0, call{Command: "L1", Option2: 'F'}).ISN, 5)
	u.do(20, call{Command: "L2", Format: "AA."})
	u.do(28, call{Command: "L3", CommandID: direct.Generate, Additions1: "AE", Format: "AA."})
	u.do(57, call{Command: "L9", CommandID: direct.Generate, Format: "AE."})
	u.do(113, call{Command: "L1", ISN: 9, Format: "AA."})
	u.do(17, call{Command: "L1", File: 2, ISN: 1, Format: "AA."})
	u.do(22, call{Command: "XX"})
	if fields := u.do(0, call{Command: "LF", Option2: 'S'}).Record; !slices.Equal(fields[4:7], []byte("FAA")) {
		t.Errorf("LF gives %q", fields)
	}
}

func TestHoldsAndTransactions(t *testing.T) {
	u := crew(t)
	other := newUser(t, u.store, direct.Options{})
	u.do(0, call{Command: "OP", Additions1: "BATCH", Record: []byte("UPD=1.")})
	change := call{Command: "A1", ISN: 1, Format: "AD.", Record: []byte("031")}
	u.do(144, change)
	u.do(0, call{Command: "L4", ISN: 1, Format: "AA."})
	u.do(0, call{Command: "HI", ISN: 2})
	u.do(0, change)
	other.do(145, call{Command: "L4", Option1: 'R', ISN: 1, Format: "AA."})
	other.do(145, call{Command: "S4", Option1: 'R', Search: "AA.", Value: []byte("K002")})
	u.expect("what another sees", other.read(1, "AD."), "030")
	u.do(0, call{Command: "RI", ISN: 2})
	other.do(0, call{Command: "E1", Option1: 'R', ISN: 2})
	other.do(0, call{Command: "BT"})
	u.do(113, call{Command: "N2", ISN: 2, Format: "AA.", Record: []byte("K009")})
	u.do(0, call{Command: "N2", ISN: 9, Format: "AA.", Record: []byte("K009")})
	u.do(114, call{Command: "E1"})
	u.do(0, call{Command: "ET", Option2: 'E', Record: []byte("step 1")})
	u.do(0, call{Command: "E1", ISN: 3})
	u.do(0, call{Command: "CL"})
	u.expect("the file", other.all(call{Command: "L2", CommandID: direct.Generate, Format: "AD."}), "031 020 020 000")

	other.do(0, call{Command: "OP", Additions1: "BATCH", Record: []byte("ACC.")})
	u.expect("RE", string(other.do(0, call{Command: "RE"}).Record), "step 1")
	other.do(22, call{Command: "E1", ISN: 1})
	other.do(50, call{Command: "OP", Record: []byte("WHAT=1.")})
}

func FuzzBuffers(f *testing.F) {
	for format, record := range readFormats {
		f.Add(format, []byte(record))
	}
	for _, c := range searches {
		f.Add(c.search, []byte(c.value))
	}
	u := crew(f)
	f.Fuzz(func(t *testing.T, buffer string, data []byte) {
		for _, c := range []call{
			{Command: "L1", ISN: 1, Format: buffer, RecordSize: 1 << 16}, {Command: "A1", Option1: 'H', ISN: 1, Format: buffer, Record: data},
			{Command: "S1", Search: buffer, Value: data}, {Command: "L9", CommandID: direct.Generate, Format: "AD.", Search: buffer, Value: data},
			{Command: "BT"}, {Command: "OP", Record: []byte(buffer)},
		} {
			if c.File = 1; u.Call(t.Context(), &c) != nil && (c.Response == adabas.ErrUnavailable || c.Response == adabas.ErrStorage) {
				t.Errorf("%s has no response of its own", c.Command)
			}
		}
		u.Close()
	})
}
