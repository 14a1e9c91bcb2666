package fdt_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
)

func read(t *testing.T, name string) string {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func expectDefinitions(t *testing.T, table *fdt.Table, want string) {
	t.Helper()
	if got := strings.Join(strings.Fields(table.String()), " "); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestCards(t *testing.T) {
	expectDefinitions(t, fdt.MustParse(read(t, "cards.txt")), "1,AA,6,A,DE,UQ ; CREW-ID 1,AB,4,P,NU,MU(3) 1,PA,PE(2) 2,PB,8,W,NU "+
		"S1=AA(1,2) S2,UQ,XI=AA(1,6),PB(1,8) S3,ND=AA(3,4) PH=PHON(AA) CO=COLLATING(PB,1) HY,4,U,MU=HYPER(2,AA,AB)")
}

func TestDDMAlone(t *testing.T) {
	ddms, err := fdt.ParseDDMs(read(t, "crew.nsd"))
	if err != nil {
		t.Fatal(err)
	}
	table, warnings, err := ddms[0].Table()
	if err != nil || warnings != nil {
		t.Fatal(err, warnings)
	}
	expectDefinitions(t, table, "1,AA,6,A,DE,UQ ; CREW-ID 1,AB ; FULL-NAME 2,AC,20,A,DE ; SURNAME 2,AD,20,A,NU ; FIRST-NAME 1,AE,4,P,NU ; BIRTH NATURAL=D "+
		"1,AF,12,A,DE,NU ; PORT 1,AG,3,A,DE,NU,MU ; LANG 1,BA,PE ; INCOME 2,BB,4,U,NU ; PAY-YEAR 2,BC,5,P,NU ; SALARY SCALE=2 "+
		"2,BD,4,P,NU,MU ; BONUS SCALE=2 S1=AF(1,12),AC(1,20) ; PORT-SURNAME")
}

func TestEachFormReadsBack(t *testing.T) {
	for name, forms := range map[string][]fdt.Form{"everything.fdt": {"adafdu", "yaml"}, "plain.fdt": {"percent"}, "cards.txt": {"fndef", "yaml"}} {
		table := fdt.MustParse(read(t, name))
		for _, form := range forms {
			text, err := table.Text(form)
			if err != nil {
				t.Fatal(err)
			}
			if again, err := fdt.Parse(text); err != nil || again.String() != table.String() {
				t.Errorf("%s as %s: %v\n%s", name, form, err, text)
			}
		}
	}
}

func TestWrongDefinitions(t *testing.T) {
	for _, wrong := range []string{
		"1,AA,1,A", "1,E1,1,A", "3,AB,1,A", "1,AB,254,A", "1,AB,3,F", "1,AB,16,P", "1,AB,1,X", "1,AB,1,A,XX", "1,AB,1,A,NU,NC", "1,AB,1,A,NU,FI",
		"1,AB,1,A,NN", "1,AB,1,A,UQ", "1,AB,1,A,MU,NC", "1,AB,4,P,LA", "1,AB,4,U,DT=E(DATE)", "1,AB,PE", "S1=ZZ(1,2)", "S1=AA(3,2)", "PH=PHON(ZZ)", "nonsense",
	} {
		_, err := fdt.Parse("1,AA,8,A\n\n" + wrong)
		if e, ok := errors.AsType[*fdt.SyntaxError](err); !ok || e.Line != 3 {
			t.Errorf("%s gives %v, want an error in line 3", wrong, err)
		}
	}
}

func TestAnnotations(t *testing.T) {
	for comment, want := range map[string]struct{ definition, warning string }{
		"PRICE SCALE = 2":            {"1,AA,4,P ; PRICE SCALE=2", ""},
		"BORN natural= d":            {"1,AA,4,P ; BORN NATURAL=D", ""},
		"PRICE SCAL=2":               {"1,AA,4,P ; PRICE", `"SCAL=2"`},
		"PRICE SACLE = 2":            {"1,AA,4,P ; PRICE", `"SACLE = 2"`},
		"PRICE SCALE = 9":            {"1,AA,4,P ; PRICE", `"SCALE = 9"`},
		"NET-PRICE SCALE:2":          {"1,AA,4,P ; NET-PRICE", `"SCALE:2"`},
		"NET-PRICE decimals 2":       {"1,AA,4,P ; NET-PRICE", `"decimals 2"`},
		"BORN NATRUAL=D":             {"1,AA,4,P ; BORN", "NATURAL=D"}, //nolint:misspell // on purpose
		"PAY-GRADE on a scale, A=10": {"1,AA,4,P ; PAY-GRADE", ""},
	} {
		all, err := fdt.ParseFDTs("1,AA,4,P ; " + comment)
		if err != nil {
			t.Fatal(err)
		}
		table, warnings, err := all[0].Table()
		if err != nil {
			t.Fatal(err)
		}
		expectDefinitions(t, table, want.definition)
		expectWarning(t, warnings, want.warning)
	}
}

// expectWarning wants no warning, if the text is empty, and else one that has it.
func expectWarning(t *testing.T, warnings []string, text string) {
	t.Helper()
	if all := strings.Join(warnings, "\n"); !strings.Contains(all, text) || text == "" && all != "" {
		t.Errorf("the warnings are %q, want %q", warnings, text)
	}
}
