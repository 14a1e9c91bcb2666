package utilities

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/deflist"
)

func TestDefinitionsAsDataSets(t *testing.T) {
	lines := []string{"DB: 001 FILE: 007  - T", "  1 AA GRÖSSE   A 4", "  1 AB TEAM   A 2", "  1 S1 BOTH A 6 S", "* SOURCE FIELD(S)", "* TEAM(1-2)", "* GRÖSSE(1-4)"}
	const want = "1,AA,4,A ; GRÖSSE\n1,AB,2,A ; TEAM\nS1=AB(1,2),AA(1,4) ; BOTH\n"
	forms := map[string]func(n int, line string) string{
		"lines":          func(_ int, line string) string { return line + "\r\n" },
		"cards":          func(_ int, line string) string { return fmt.Sprintf("%-80s", line) },
		"numbered cards": func(n int, line string) string { return fmt.Sprintf("%-72s%08d", line, n) },
		"print lines":    func(_ int, line string) string { return fmt.Sprintf("0%-132s", line) },
		"new lines":      func(_ int, line string) string { return line + "\u0085" },
		"words":          func(_ int, line string) string { return fmt.Sprintf("\x00\x1c\x00\x00%-24s", line) },
	}
	for _, encoding := range []string{"cp273", "edf041", "cp850", "utf-8"} {
		page, _ := codepage.Lookup(encoding)
		for name, form := range forms {
			if !page.EBCDIC() && name == "words" || encoding != "cp273" && name == "new lines" {
				continue
			}
			var data []byte
			for n, line := range lines {
				data, _ = page.Encode(data, []byte(form(n, line)))
			}
			d, err := ReadDefinition(DefinitionSources{DDM: Input{Reader: bytes.NewReader(data)}, Encoding: encoding})
			if err != nil || d.Table().String() != want || d.Warnings() != nil || d.File().Number != 7 {
				t.Errorf("%s in %s: %v, %+v", name, encoding, err, d)
			}
		}
	}
	// The records' code page is not forced on a definition that is in ASCII.
	if _, err := ReadDefinition(DefinitionSources{FDT: Input{Reader: strings.NewReader("1,AA,4,A")}, Encoding: "cp037"}); err != nil {
		t.Error(err)
	}
}

func TestListDefinitions(t *testing.T) {
	const row = "\n Level I Name I Length I Format I Options\n 1 I AA I 2 I A I\n"
	for text, want := range map[string][]deflist.Entry{
		"1,AA,4,A": {{Kind: deflist.FDT}},
		"Database 3, File 7 (BILLS)" + row + "Database 3, File 8 (PORTS)" + row: {{Kind: deflist.FDT, Database: 3, File: 7, Name: "BILLS"}, {Kind: deflist.FDT, Database: 3, File: 8, Name: "PORTS"}},
		"DB: 3 FILE: 7 - A\n1 AA X A 1\nDB: 3 FILE: 8 - B\n1 AA X A 1":          {{Kind: deflist.DDM, Database: 3, File: 7, Name: "A"}, {Kind: deflist.DDM, Database: 3, File: 8, Name: "B"}},
		"dbid=3\nfile=7\nname=BILLS":                                            {{Kind: deflist.FDU, Database: 3, File: 7, Name: "BILLS"}},
		"01 A PIC X.\n01 B PIC X.":                                              {{Kind: deflist.Copybook, Name: "A"}, {Kind: deflist.Copybook, Name: "B"}},
		"id,name\n1,Ann":                                                        nil,
		"":                                                                      nil,
	} {
		got, err := deflist.Read(strings.NewReader(text), "")
		if !slices.Equal(got, want) || (err == nil) != (want != nil) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}
