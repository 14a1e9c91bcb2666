package precompile

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/session"
)

// outcome returns the program, or else its faults, after any warnings.
func outcome(t *testing.T, text string, options Options) string {
	t.Helper()
	if err := os.WriteFile("p", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	options.Mode = cmp.Or(options.Mode, dialect.Adabas)
	output, err := File("p", options)
	if err != nil {
		output.Text = err.Error()
	}
	return strings.Join(append(output.Warnings, output.Text), "\n")
}

type example struct{ source, want string }

func expect(t *testing.T, options Options, wrap func(string) string, examples []example) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, e := range examples {
		if got := outcome(t, wrap(e.source), options); !strings.Contains(got, e.want) {
			t.Errorf("%s\nlacks %s in\n%s", e.source, e.want, got)
		}
	}
}

func asItIs(text string) string { return text }

// inMain starts a text on line 2.
func inMain(text string) string {
	return "int main(void) { int n; short i; char s[9], *p; double d; struct { int a; char b[3]; } r, rs[4];\n" + text + "\n}"
}

func TestCFaults(t *testing.T) {
	expect(t, Options{}, inMain, []example{
		{"EXEC SQL SELECT a INTO :n\nFROM t\nWHERE a = :m;", "p:4: the host variable m is not declared"},
		{"EXEC SQL SELECT a INTO :n,\n:s FROM t\nWHERE a = = 1;", "p:4: "},
		{"{ int m; } EXEC SQL DELETE FROM t WHERE a = :m;", "p:2: the host variable m is not declared"},
		{"EXEC SQL COMMIT\nEXEC SQL COMMIT;", "p:2: the EXEC SQL has no semicolon"},
		{"EXEC SQL SELECT a FROM t;", "p:2: a SELECT needs INTO"},
		{"EXEC SQL SELECT a INTO :p FROM t;", "p cannot receive a value"},
		{"const int c = 1; EXEC SQL SELECT a INTO :c FROM t;", "c cannot receive a value: it is const"},
		{"EXEC SQL SELECT a, b INTO :n :s FROM t;", "the indicator s must be a whole number with a sign; is a comma missing"},
		{"EXEC SQL SELECT a INTO :n :d FROM t;", "the indicator d must be"},
		{"EXEC SQL SELECT a INTO :rs FROM t;", "rs is an array"},
		{"EXEC SQL SELECT a INTO :r.c FROM t;", "r has no member c"},
		{"EXEC SQL DELETE FROM t WHERE a = :r;", "r is a structure"},
		{"EXEC SQL DELETE FROM t WHERE a = ?;", "? can stand only in the text of a PREPARE"},
		{"EXEC SQL SELECT * BULK :rs FROM t;", "mode ADABAS has no BULK"},
		{"EXEC SQL OPEN c;", "the cursor c has no DECLARE"},
		{"EXEC SQL CLOSE c;", "p:2: warning: the cursor c is not declared here"},
		{"EXEC SQL CLOSE :n;", "n stands for a name"},
		{"EXEC SQL DECLARE c CURSOR FOR s;\nEXEC SQL DECLARE C CURSOR FOR s;", "p:3: the cursor c is declared already, at p:2"},
		{"EXEC SQL DECLARE c CURSOR FOR SELECT a FROM;", "p:2: "},
		{"EXEC SQL DECLARE c CURSOR FOR SELECT a FROM t FOR FETCH ONLY;\nEXEC SQL DELETE FROM t WHERE CURRENT OF c;", "p:3: the cursor c is declared as read-only"},
		{"EXEC SQL DECLARE c CURSOR FOR SELECT a FROM t WHERE a = :n;\n{ int n; EXEC SQL OPEN c; }", "p:2: n is here the variable of p:1, but where the cursor is opened that of p:3"},
		{"EXEC SQL WHENEVER SQLERROR STOP;", "the action of WHENEVER is"},
		{"EXEC SQL BEGIN DECLARE SECTION;", "p:2: the DECLARE SECTION has no END"},
		{"EXEC SQL END DECLARE SECTION;", "no DECLARE SECTION to end"},
		{"EXEC SQL INCLUDE absent;", "p:2: there is no file absent"},
		{"EXEC SQL INCLUDE TABLE t;", "INCLUDE TABLE reads the store that --db names"},
		{"} EXEC SQL COMMIT; {", "cannot stand among declarations"},
	})
}

func TestANSIRefusesExtensions(t *testing.T) {
	expect(t, Options{Mode: dialect.ANSI}, inMain, []example{
		{"EXEC SQL SELECT a INTO :n FROM t;", "being outside a DECLARE SECTION"},
		{"EXEC SQL BEGIN DECLARE SECTION; struct { int a; } q; EXEC SQL END DECLARE SECTION; EXEC SQL SELECT a INTO :q FROM t;", "a host structure is not allowed"},
		{"EXEC SQL WHENEVER SQLWARNING CONTINUE;", "not allowed in ANSI mode; --mode ADABAS allows it"},
		{"EXEC SQL PREPARE s FROM 'COMMIT';", "not allowed in ANSI mode; --mode ADABAS allows it"},
		{"EXEC SQL OPEN c;\nEXEC SQL DECLARE c CURSOR FOR SELECT a FROM t;", "p:2: the use of a cursor before its DECLARE"},
	})
}

func TestCDeclarations(t *testing.T) {
	const use = " EXEC SQL INSERT INTO t VALUES (:v); }"
	expect(t, Options{}, asItIs, []example{
		{"void f(int a, char v[2 * N]) {" + use, "(void *)v, (2 * N) * sizeof(v[0]), INVERTA_STRING"},
		{"void f(int (*g)(int, int), const char *v) {" + use, "INVERTA_CONSTANT"},
		{"void f(char v[9]); double v; void g(void) {" + use, "INVERTA_NUMBER(v)"},
		{"f(u, v) long u; char v[9]; {" + use, "(9) * sizeof(v[0])"},
		{"MACRO(x) long v; void f(void) {" + use, "INVERTA_NUMBER(v)"},
		{"int a[] = {1, 2}, v = g(1, 2); void f(void) { a[0] = a[1] * v; return v;" + use, "INVERTA_NUMBER(v)"},
		{"void f(void) { for (size_t v = 0; v < 2; v++)" + use, "INVERTA_NUMBER(v)"},
		{"typedef char name[9]; static name v __attribute__((unused)); void f(void) {" + use, "INVERTA_STRING"},
		{"typedef struct row row; struct row { int a, b; struct { char c; } in; }; void f(void) { row v;" + use, "VALUES (:1, :2, :3)"},
		{"struct { short len; char text[5]; } v; void f(void) {" + use, "INVERTA_VARYING"},
		{"struct { short length_in_feet; char text[5]; } v; void f(void) {" + use, "VALUES (:1, :2)"},
		{"struct { int a; SQLIND a_i; int b[2]; } v; void f(void) {" + use, "VALUES (:1 :2, :3, :4)"},
		{"static varchar u[2], v[3][N];\nvoid f(void) {}", "static INVERTA_VARCHAR(2)  u; static INVERTA_VARCHAR(N)  v[3];"},
		{"enum { A, B } v; void f(void) { char c = '{', *s = \"}\\\"\"; // }\n#define X }\\\n }\n" + use, "INVERTA_NUMBER(v)"},
		{"int v;\n#if 0\n#if X\n#endif\nEXEC SQL nonsense; {\n#else\nvoid f(void) {\n#endif\n" + use, "INVERTA_NUMBER(v)"},
		{"EXEC SQL INCLUDE SQLCA; long SQLCODE;", "inverta_sql.h\"\n#line"},
		{"void f(void) { EXEC SQL INSERT INTO t \\\nVALUES ('a\\\nb'); }", "t VALUES ('ab')"},
		{"unsigned char v; void f(void) {" + use, "INVERTA_NUMBER(v)"},
		{"struct tm v; void f(void) {" + use, "the precompiler has not read its members"},
		{"void f(int *v) {" + use, "write :*v"},
		{"char v[1]; void f(void) {" + use, "(void *)v, sizeof(v), INVERTA_FIXED"},
		{"char v[4]; f(u, v) long u; {" + use, "INVERTA_NUMBER(v)"},
		{"char v[4]; f() { static u, v = 1;" + use, "INVERTA_NUMBER(v)"},
		{"PRIVATE struct { int a, b; } v; void f(void) {" + use, "VALUES (:1, :2)"},
		{"PRIVATE VARCHAR u[2], v[3]; void f(void) {" + use, "u; PRIVATE INVERTA_VARCHAR(3)  v;"},
		{"struct { int a; AUDIT int z; } v; void f(void) {" + use, "has not read all its members"},
		{"struct { int a; AUDIT; int z; } v; void f(void) {" + use, "has not read all its members"},
		{"struct { int a; union { int b, c; }; int z; } v; void f(void) {" + use, "has not read all its members"},
		{"struct { int a;\n#include \"more.h\"\nint z; } v; void f(void) {" + use, "has not read all its members"},
		{"struct { int a; EXEC SQL INCLUDE SQLCA; int z; } v; void f(void) {" + use, "has not read all its members"},
		{"struct { AUDIT; int z; } v; void f(void) { EXEC SQL DELETE FROM t WHERE a = :v.z; }", "INVERTA_NUMBER(v.z)"},
	})
}

func TestChangedCursorsLock(t *testing.T) {
	const declare = "EXEC SQL DECLARE c CURSOR FOR SELECT a FROM t; EXEC SQL OPEN c;"
	expect(t, Options{}, inMain, []example{
		{declare, "FROM t; OPEN c"},
		{declare + "EXEC SQL DELETE FROM t WHERE CURRENT OF c;", "FROM t FOR UPDATE; OPEN c"},
	})
}

func TestStatementsTellTheNamesOfTheirUnit(t *testing.T) {
	const define = "EXEC SQL DECLARE c CURSOR FOR s; EXEC SQL OPEN d CURSOR FOR s; EXEC SQL PREPARE S FROM :s;"
	expect(t, Options{}, inMain, []example{
		{define, " c d s; PREPARE S"},
		{define + "EXEC SQL CLOSE C;", " c; CLOSE C"},
		{define + "EXEC SQL OPEN c;", " c s; DECLARE c"},
		{define + "EXEC SQL DELETE FROM t WHERE CURRENT OF d;", " d; DELETE"},
		{define + "EXEC SQL DELETE FROM c;", `"DELETE FROM c"`},
	})
}

func TestCatalog(t *testing.T) {
	store, err := nucleus.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	s, err := session.New(store, session.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if _, err := s.Run(t.Context(), "CREATE TABLE t (a INTEGER NOT NULL, b VARCHAR(4), c DECIMAL(20,2) NOT NULL)", session.Arguments{}); err != nil {
		t.Fatal(err)
	}
	expect(t, Options{Check: true, Store: func() (*nucleus.Nucleus, error) { return store, nil }}, inMain, []example{
		{"EXEC SQL SELECT a INTO :n FROM t\nWHERE z = 1;", "p:3: "},
		{"EXEC SQL DECLARE c CURSOR FOR SELECT a FROM u;", "42P01"},
		{"EXEC SQL UPDATE t SET z = 1 WHERE CURRENT OF c;", "42703"},
		{"EXEC SQL UPDATE t SET a = :n * :d WHERE CURRENT OF c;", "inverta_sql("},
		{"EXEC SQL DELETE FROM t WHERE b = :n;", "42804"},
		{"EXEC SQL SELECT * INTO :r FROM t;", "p:2: warning: the query has 3 columns, and INTO has 2"},
		{"EXEC SQL CREATE TABLE u (a INTEGER); EXEC SQL DELETE FROM u;", "inverta_sql("},
		{"EXEC SQL INCLUDE TABLE t;", "struct { int a; char b[5]; SQLIND b_i; char c[24]; } t;"},
		{"EXEC SQL INCLUDE TABLE t (a, z);", "42703"},
	})
}

// inProgram starts data on line 2, and statements after a bar on line 3.
func inProgram(text string) string {
	data, statements, _ := strings.Cut(text, "|")
	return "PROGRAM-ID. P. DATA DIVISION. WORKING-STORAGE SECTION. EXEC SQL INCLUDE SQLCA END-EXEC.\n" + data + " PROCEDURE DIVISION.\n" + statements + "\n"
}

func TestCOBOL(t *testing.T) {
	const use = "|EXEC SQL INSERT INTO T VALUES (:V) END-EXEC"
	expect(t, Options{COBOL: true}, inProgram, []example{
		{"01 V PIC S9(5)V9(2) USAGE IS COMPUTATIONAL-3 VALUE -1.5." + use, "LENGTH OF V 7 7 2 0 0"},
		{"01 G SIGN LEADING SEPARATE. 02 V PICTURE IS S9. 88 ONE VALUE 1." + use, "LENGTH OF V OF G 3080 1 0"},
		{"01 V. 02 PIC X. 02 A PIC X(2). 02 B REDEFINES A PIC 99. 02 C PIC 9 OCCURS 2 TIMES." + use, "VALUES (:1, :2, :3)"},
		{`01 V PIC X(9) VALUE "A. COMP-3".` + use, "LENGTH OF V 1 0 0"},
		{"78 TWO VALUE 2. 01 V. 02 A PIC 9(TWO) OCCURS TWO." + use, "LENGTH OF A OF V (2) 264 2 0"},
		{"01 V PIC S9(5) COMP-3.*> packed\n01 W PIC X." + use, "LENGTH OF V 7 5 0"},
		{"01 V PIC S9(4) COMP-5*> native\n." + use, "LENGTH OF V 5 0 0"},
		{"01 V. 05 A PIC X. COPY ABSENT. 05 Z PIC X." + use, "COPY ABSENT, which was not found"},
		{"01 G. 05 V PIC X. COPY ABSENT." + use, "VALUES (:1)"},
		{"REPLACE ==COMP== BY ==COMP-5==. 01 V PIC S9(4) COMP." + use, "LENGTH OF V 5 0 0"},
		{"REPLACE ==COMP== BY ==COMP-5==. REPLACE ALSO ==X== BY ==V==. 01 X PIC S9(4) COMP." + use, "LENGTH OF V 5 0 0"},
		{"REPLACE ==COMP== BY ==COMP-5==. REPLACE OFF. 01 V PIC S9(4) COMP." + use, "LENGTH OF V 517 4 0"},
		{"REPLACE ==COMP== BY ==COMP-5==. EXEC SQL INCLUDE SQLDA END-EXEC.", "p:2: REPLACE would change"},
		{"01 V. 49 L PIC S9(4) COMP SYNC. 49 T PIC X(9)." + use, "USING L OF V BY VALUE LENGTH OF T OF V 515 LENGTH OF L OF V"},
		{"01 V. 49 L PIC S9(4) COMP. 49 T PIC X OCCURS 0 TO 9 DEPENDING ON L." + use, "USING L OF V BY VALUE 9 515"},
		{"01 V. 49 PIC S9(4) COMP. 49 T PIC X(9)." + use, "its length and its text need names"},
		{"01 V PIC ZZ9.99." + use, "p:3: V cannot be a host variable: no SQL type fits PIC ZZ9.99"},
		{"01 A. 02 V PIC X OCCURS 2.|EXEC SQL DELETE FROM T WHERE A = :V OF A (I + 1) END-EXEC", "USING V OF A (I + 1) BY"},
		{"01 A. 02 V PIC X. 01 B. 02 V PIC X." + use, "name its group"},
		{"01 A. 02 B OCCURS 2. 03 V PIC X." + use, "V takes 1 subscripts"},
		{use, "p:3: the host variable V is not declared"},
		{"01 V PIC X. 01 I PIC 9(4) COMP.|EXEC SQL SELECT A INTO :V:I FROM T END-EXEC", "the indicator I must be"},
		{"|EXEC SQL COMMIT\nEXEC SQL COMMIT END-EXEC", "p:3: the EXEC SQL has no END-EXEC"},
		{"|EXEC\nSQL DELETE FROM T\n*> nothing\nWHERE = END-EXEC", "p:6: "},
		{"|EXEC SQL DELETE FROM T WHERE A = B-C END-EXEC", "A = B-C"},
		{"|EXEC SQL WHENEVER SQLERROR CALL ABEND END-EXEC EXEC SQL COMMIT END-EXEC", `CALL "ABEND"`},
		{"EXEC SQL COMMIT END-EXEC.", "p:2: this statement runs"},
	})
	expect(t, Options{COBOL: true}, asItIs, []example{
		{"PROGRAM-ID. P. PROCEDURE DIVISION. EXEC SQL COMMIT END-EXEC", "p:1: the program has no SQLCA"},
		{"000100 PROCEDURE DIVISION. EXEC SQL DELETE FROM T WHERE A =                10000000000\n       END-EXEC", "p:1: the statement goes on beyond column 72"},
	})
}

func TestFormatFromTheText(t *testing.T) {
	margin, card := strings.Repeat(" ", 7), strings.Repeat(" ", 7)+"MOVE A TO B"+strings.Repeat(" ", 54)
	for text, want := range map[string]cobolFormat{
		margin + "STOP RUN.":                     fixedFormat,
		"\tSTOP RUN.\n      * note":              fixedFormat,
		card + "PROG0010":                        fixedFormat,
		card + "PROG":                            fixedFormat,
		card + "DESC":                            freeFormat,
		card + "OR K > 1":                        freeFormat,
		card + "C D E F.":                        freeFormat,
		"IDENTIFICATION DIVISION.":               freeFormat,
		"*> note\n" + margin + "STOP RUN.":       freeFormat,
		"01     X PIC X.":                        freeFormat,
		margin + ">>SOURCE FORMAT IS FREE\nA.":   freeFormat,
		">>SOURCE FREE\nA.":                      freeFormat,
		"      $SET SOURCEFORMAT\"VARIABLE\"\nA": variableFormat,
	} {
		if lines := cobolLines(text, ""); lines[len(lines)-1].format != want {
			t.Errorf("%q is taken to be %s", text, lines[len(lines)-1].format)
		}
	}
}

// No beginning of a program may hang or crash the precompiler.
func TestCutPrograms(t *testing.T) {
	t.Chdir(t.TempDir())
	for text, cobol := range map[string]bool{
		"typedef struct r { VARCHAR a[2], *b; enum { A } e; } r; int f(r v[2], int (*g)()) { EXEC SQL FETCH c INTO :v[0].a :*v; }":    false,
		inProgram("COPY X OF Y REPLACING ==A== BY B. 01 V. 49 L PIC S9(4) COMP. 49 T PIC X(2).|EXEC SQL OPEN A-B USING :V END-EXEC."): true,
	} {
		for end := range len(text) {
			got := outcome(t, text[:end], Options{COBOL: cobol})
			if strings.Contains(got, "EXEC SQL FETCH") || strings.Contains(got, "EXEC SQL OPEN") {
				t.Errorf("%q keeps its statement", text[:end])
			}
		}
	}
}
