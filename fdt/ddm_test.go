package fdt_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
)

func ddmOf(t *testing.T, name string, lines ...string) *fdt.DDM {
	t.Helper()
	ddms, err := fdt.ParseDDMs("DB: 001 FILE: 007  - " + name + "\n" + strings.Join(lines, "\n"))
	if err != nil {
		t.Fatal(err)
	}
	return ddms[0]
}

func TestListingsOfDDM(t *testing.T) {
	source := strings.Split(strings.TrimSpace(read(t, "crew.nsd")), "\n")
	want, _, err := ddmOf(t, "CREW", source[1:]...).Table()
	if err != nil {
		t.Fatal(err)
	}
	const heading = "TYL  DB  NAME                              F LENG  S D REMARKS\n---  --  ----  - ----  - - ---\n"
	for name, respell := range map[string]func(n int, line string) string{
		"line numbers":     func(n int, line string) string { return fmt.Sprintf("%04d%s", 10*n, line) },
		"numbers, a blank": func(n int, line string) string { return fmt.Sprintf("%04d %s", 10*n, line) },
		"carriage control": func(n int, line string) string { return string("1 0- "[n%5]) + line },
		"pages": func(_ int, line string) string {
			return line + "\n\fOUR SITE\nPage 2\n1" + source[0] + "\n\n" + heading
		},
		"screens": func(n int, line string) string {
			title := "10:11:12 ***** NATURAL LIST COMMAND *****\nUser SAG - List DDM CREW - Library X\nDDM DBID 1   DDM FNR 12   VSAM Name    Default Sequence   Page 1\n"
			if n == 0 {
				return title
			}
			return line + "\nMORE\n" + title
		},
	} {
		var text strings.Builder
		for n, line := range source[:len(source)-1] {
			text.WriteString(respell(n, line) + "\n")
		}
		ddms, err := fdt.ParseDDMs(text.String() + source[len(source)-1])
		if err != nil || len(ddms) != 1 || ddms[0].Name != "CREW" {
			t.Errorf("%s: %v, %v", name, ddms, err)
			continue
		}
		if got, warnings, err := ddms[0].Table(); err != nil || warnings != nil || got.String() != want.String() {
			t.Errorf("%s: %v %v\n%v", name, err, warnings, got)
		}
	}
	if _, err := fdt.ParseDDMs(source[0] + "\n  1 AA NAME A 2\n  x AB OTHER A 2\n"); err == nil {
		t.Error("a damaged line was passed over")
	}
	for _, damaged := range []string{"  l AB OTHER  P 5.2  N", "X 1 AB OTHER A 2", "AB OTHER N 12"} {
		if _, err := fdt.ParseDDMs(source[0] + "\n  1 AA NAME A 2\n\fPage 2\n" + damaged + "\n  1 AC LAST A 2\n"); err == nil {
			t.Errorf("%q was passed over at the top of a page", damaged)
		}
	}
}

func TestDoubtsInDDM(t *testing.T) {
	const title, fields = "*  --- SOURCE FIELD(S) ---", "1 AA LOGIN A 4\n1 AB TEAM A 2\n1 S1 BOTH A 6 S"
	const stored = "1,AA,4,A ; LOGIN 1,AB,2,A ; TEAM "
	for _, c := range []struct {
		lines         []string
		want, warning string
	}{
		{[]string{fields, title, "* TEAM(1-2)", "* LOGIN(1-4)", title, "* TEAM(1-2)", "* LOGIN(1-4)"}, stored + "S1=AB(1,2),AA(1,4) ; BOTH", ""},
		{[]string{fields, title, "* TEAM(1-1)", "* LOGIN(1-4)", title, "* TEAM(1-2)", "* LOGIN(1-4)"}, stored + "S1=AB(1,2),AA(1,4) ; BOTH", "other parents"},
		{[]string{fields, title, "* TEAM(1-1)", "* LOGIN(1-4)"}, stored + "S1=AB(1,1),AA(1,4) ; BOTH", "5 bytes and the DDM says 6"},
		{[]string{"1 AA PAY-NO A 2", "1 AB PAY_NO A 2"}, "1,AA,2,A ; PAY-NO 1,AB,2,A ; PAY_NO-AB", "AB is named PAY_NO-AB"},
		{[]string{"1 AA CENTS P 7.0", "1 AA EUROS P 5.2", "1 AA PENCE P 7"}, "1,AA,4,P ; CENTS ALIAS=PENCE", "EUROS is a further name"},
	} {
		table, warnings, err := ddmOf(t, "T", c.lines...).Table()
		if err != nil {
			t.Fatal(err)
		}
		expectDefinitions(t, table, c.want)
		expectWarning(t, warnings, c.warning)
	}
}

func TestDDMAgainstFDT(t *testing.T) {
	table := fdt.MustParse("1,AA,6,A\n1,AB,4,P ; X SCALE=1")
	for lines, warning := range map[string]string{
		"1 AA ID A 6\n1 AA SHORT-ID A 2\n1 AB PAY N 6.1": "",
		"1 AA ID A 10\n1 AB PAY P 9.1":                   "in the length of 2 of its 2 fields (ID (AA) is 10,A against 6,A;",
		"1 AB PAY P 5.2":                                 "1 decimals in the FDT and 2 in the DDM",
		"1 AA FILLER A 6\n1 AB FILLER P 6.1":             "FILLER-AB",
	} {
		_, warnings, err := ddmOf(t, "T", lines).Apply(table)
		if err != nil {
			t.Fatal(err)
		}
		expectWarning(t, warnings, warning)
	}
}

func TestJoinWithoutFDT(t *testing.T) {
	table, views, warnings, err := fdt.Join(nil, []*fdt.DDM{
		ddmOf(t, "BILL", "1 AA KIND A 2", "P 1 PA ITEMS", "2 PB EUROS P 5.2", "1 AC NOTE A 3"),
		ddmOf(t, "CLIENT", "1 AA SORT A 2", "1 AD NAME A 4", "P 1 PA LINES", "2 PB CENTS P 7", "2 PC UNIT A 1"),
	})
	if err != nil {
		t.Fatal(err)
	}
	expectDefinitions(t, table, "1,AA,2,A ; KIND ALIAS=SORT 1,PA,PE ; ITEMS ALIAS=LINES 2,PB,4,P ; EUROS SCALE=2 2,PC,1,A ; UNIT 1,AC,3,A ; NOTE 1,AD,4,A ; NAME")
	expectWarning(t, warnings, "")
	if cents := views[1].Fields[2]; len(views[1].Fields) != 5 || cents.LongName != "CENTS" || cents.Scale != 0 {
		t.Errorf("the second view is %+v", views[1])
	}
}

func TestRemarksOfDDM(t *testing.T) {
	ddm := ddmOf(t, "CREW",
		"  1 AA NAME                              A   20  N D as in the passport",
		"       HD=FAMILY/NAME",
		"  1 AB RANK                              A    2  N",
		"       HD=RANK ON/BOARD",
		"1 AC AGE N 2 N in years",
		"  1 AD PLAIN                             A    1")
	own, _, err := ddm.Table()
	if err != nil {
		t.Fatal(err)
	}
	bare, err := fdt.Parse("1,AA,20,A,NU,DE\n1,AB,2,A,NU\n1,AC,2,U,NU\n1,AD,1,A")
	if err != nil {
		t.Fatal(err)
	}
	applied, _, err := ddm.Apply(bare)
	if err != nil {
		t.Fatal(err)
	}
	for short, want := range map[string]string{"AA": "as in the passport", "AB": "RANK ON BOARD", "AC": "in years", "AD": ""} {
		if got, other := own.Short(short).Remark, applied.Short(short).Remark; got != want || other != want {
			t.Errorf("the remark of %s is %q alone and %q with an FDT, want %q", short, got, other, want)
		}
	}
}
