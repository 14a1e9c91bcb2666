package shell

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/rows"
	"github.com/invertadb/inverta/sqlmap"
)

// newRunner returns a runner that prints all that it has to say in one place.
func newRunner(t *testing.T) (*Runner, *strings.Builder) {
	store, err := adabas.Open(adabas.Memory)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	session, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(session.Close)
	var out strings.Builder
	return &Runner{Session: session, Out: &out, Status: &out, Print: rows.Options{Format: rows.CSV}, Quiet: true}, &out
}

func TestQuitInsideAStatement(t *testing.T) {
	for _, c := range []struct {
		typed, input, said string
		err                error
	}{
		{`\q`, "", "", errQuit},
		{"SELECT 1|\\q", "SELECT 1\n", "", errQuit},
		{"SELECT 1; \\quit", "SELECT 1; ", "", errQuit},
		{"SELECT 'a|\\q|';", "SELECT 'a\n\\q\n';\n", "A quote or a comment is still open", nil},
		{"SELECT 1 -- \\q|;", "SELECT 1 -- \\q\n;\n", "", nil},
		{"SELECT 1; -- \\q", "SELECT 1; -- \\q\n", "", nil},
		{"SELECT 1|exit", "SELECT 1\nexit\n\n", `\q quits`, io.EOF},
	} {
		r, out := newRunner(t)
		lines := strings.Split(c.typed, "|")
		input, err := r.read(func(string) (line string, err error) {
			if len(lines) == 0 {
				return "", io.EOF
			}
			line, lines = lines[0], lines[1:]
			return line, nil
		})
		if input != c.input || !errors.Is(err, c.err) || !strings.Contains(out.String(), c.said) || c.said == "" && out.Len() > 0 {
			t.Errorf("%q gives %q, %v and says %q", c.typed, input, err, out)
		}
	}
}

func TestQuitInAScript(t *testing.T) {
	r, out := newRunner(t)
	if err := r.Script(t.Context(), "", strings.NewReader("SELECT 1 AS a;\n\\q\nSELECT 2 AS b;")); err != nil || out.String() != "a\n1\n" {
		t.Errorf("got %q, %v", out, err)
	}
	err := r.Script(t.Context(), "", strings.NewReader("SELECT 1\n\\q\n"))
	if err == nil || !strings.Contains(err.Error(), "was not run") {
		t.Errorf("an unfinished statement gives %v", err)
	}
}

func TestHyphenatedNames(t *testing.T) {
	r, out := newRunner(t)
	if err := r.Script(t.Context(), "", strings.NewReader("CREATE TABLE pay_slips (first_name TEXT, name TEXT, end_date DATE)")); err != nil {
		t.Fatal(err)
	}
	for statement, hint := range map[string]string{
		"SELECT FIRST-NAME FROM pay_slips":          "write first_name for FIRST-NAME; it is a column of pay_slips",
		"SELECT name FROM pay_slips WHERE END-DATE": "write end_date for END-DATE",
		"SELECT * FROM PAY-SLIPS":                   "write pay_slips for PAY-SLIPS; it is a table",
		"SELECT nme-1 FROM pay_slips":               `did you mean "name"?`,
	} {
		out.Reset()
		if err := r.Script(t.Context(), "", strings.NewReader(statement)); !errors.Is(err, ErrFailed) || !strings.Contains(out.String(), "hint: "+hint) {
			t.Errorf("%s gives %v and says %q", statement, err, out)
		}
	}
}

func TestListingsOfOtherShells(t *testing.T) {
	for statement, want := range map[string]string{
		"SHOW TABLES":                    "dba,pay,table",
		"-- all\n show  tables ;":        "dba,pay,table",
		"show columns from pay;":         "amount,INTEGER",
		"DESC dba.pay":                   "amount,INTEGER",
		"DESC other":                     "there is no table",
		"DESCRIBE pay":                   "one",
		"DEALLOCATE pay; DESCRIBE pay; ": "hint: SHOW COLUMNS FROM pay",
	} {
		r, out := newRunner(t)
		_ = r.Script(t.Context(), "", strings.NewReader("CREATE TABLE pay (amount INTEGER); PREPARE pay AS SELECT 1 AS one;"+statement))
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s says %q", statement, out)
		}
	}
}

func TestGuessedEncodingOfAScriptIsRemarked(t *testing.T) {
	r, out := newRunner(t)
	if err := r.File(t.Context(), "a.sql", strings.NewReader("SELECT 'K\x94ln'")); err != nil || !strings.Contains(out.String(), "warning: a.sql: the text is not UTF-8") {
		t.Errorf("got %q, %v", out, err)
	}
}
