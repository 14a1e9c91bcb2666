package precompile

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// All COBOL that is written here is in free format.

//go:embed SQLCA.cpy
var cobolSQLCA string

func (l *cobolLanguage) sqlca(*statement) string { return cobolSQLCA }

const cobolSQLDA = `01 %s.
  02 SQLDAID PIC X(8) VALUE "SQLDA*".
  02 SQLN PIC S9(9) COMP VALUE %d.
  02 SQLD PIC S9(9) COMP VALUE 0.
  02 SQLVAR OCCURS %[2]d.
    03 SQLLEN PIC S9(9) COMP.
    03 SQLTYPE PIC S9(4) COMP.
    03 SQLSCALE PIC S9(4) COMP.
    03 SQLPRECISION PIC S9(4) COMP.
    03 SQLALN PIC S9(4) COMP.
    03 SQLNALN PIC S9(4) COMP.
    03 SQLNULL PIC S9(4) COMP.
    03 SQLNAME PIC X(32).
`

func (l *cobolLanguage) sqlda(_ *statement, name string, entries int) string {
	const usualEntries = 100
	text := fmt.Sprintf(cobolSQLDA, cmp.Or(name, "SQLDA"), cmp.Or(entries, usualEntries))
	if !l.unit.options.Mode.Grammar.Tasks {
		text += "    03 SQLDATA USAGE POINTER.\n    03 SQLIND USAGE POINTER.\n"
	}
	return text
}

func (l *cobolLanguage) record(r *record) string {
	var text strings.Builder
	entry := func(level int, name, clauses string) {
		fmt.Fprintf(&text, "%02d %s%s.\n", level, strings.ToUpper(strings.ReplaceAll(name, "_", "-")), clauses)
	}
	level := r.level
	switch {
	case r.rows > 0:
		entry(level, r.name, fmt.Sprint(" OCCURS ", r.rows))
		level += 2
	case r.name != "":
		entry(level, r.name, "")
		level += 2
	}
	for _, f := range r.fields {
		clauses := cobolClauses(f)
		entry(level, f.name, clauses)
		if clauses == "" {
			entry(varyingLevel, f.name+"-LEN", fmt.Sprintf(" PIC S9(%d) COMP", max(len(strconv.Itoa(f.textLength())), 4)))
			entry(varyingLevel, f.name+"-TEXT", fmt.Sprintf(" PIC X(%d)", f.textLength()))
		}
		if f.nullable {
			entry(level, f.name+"-I", " USAGE SQLIND")
		}
	}
	return text.String()
}

var cobolUsages = map[types.Kind]string{
	types.Boolean: " PIC S9(4) COMP", types.SmallInt: " PIC S9(4) COMP-5", types.Integer: " PIC S9(9) COMP-5",
	types.BigInt: " PIC S9(18) COMP-5", types.Real: " COMP-1", types.Double: " COMP-2",
}

// cobolClauses returns "" for varying text.
func cobolClauses(f recordField) string {
	switch t := f.typ; {
	case t.Kind.IsDecimal():
		return cobolDecimal(t)
	case t.Kind == types.Binary:
		return fmt.Sprintf(" PIC X(%d) USAGE SQLBIN", f.bytes())
	case t.Kind == types.Char || t.Kind.IsDateTime():
		return fmt.Sprintf(" PIC X(%d)", f.textLength())
	}
	return cobolUsages[f.typ.Kind]
}

func cobolDecimal(t types.Type) string {
	if t.Precision == 0 {
		t.Precision, t.Scale = 31, 9
	}
	clauses := " PIC S"
	if t.Precision > t.Scale {
		clauses += fmt.Sprintf("9(%d)", t.Precision-t.Scale)
	}
	if t.Scale > 0 {
		clauses += fmt.Sprintf("V9(%d)", t.Scale)
	}
	if t.Kind == types.Decimal {
		clauses += " COMP-3"
	}
	return clauses
}

// cobolCall is the code for one statement. The library collects its text and its
// variables from a call for each, since GnuCOBOL limits literals and arguments.
type cobolCall struct {
	strings.Builder
	at place
}

// line adds one that the compiler's messages take for the statement's.
func (c *cobolCall) line(format string, args ...any) {
	c.WriteString(cobolLineMark(c.at))
	fmt.Fprintf(c, "    "+format+"\n", args...)
}

// invoke calls the library without a search for a module, and leaves RETURN-CODE alone.
func (c *cobolCall) invoke(function string, arguments ...string) {
	const longLine = 200
	line := `CALL STATIC "inverta_cobol_` + function + `" USING`
	for _, argument := range append(arguments, "RETURNING OMITTED END-CALL") {
		if len(line)+len(argument) > longLine {
			c.line("%s", line)
			line = "   "
		}
		line += " " + argument
	}
	c.line("%s", line)
}

func (c *cobolCall) text(text string) {
	const longLiteral = 100
	for text != "" {
		part := text[:min(len(text), longLiteral)]
		literal := ""
		switch control := strings.IndexFunc(part, func(r rune) bool { return r < ' ' }); {
		case control == 0:
			part, literal = part[:1], fmt.Sprintf(`X"%02X"`, part[0])
		case control > 0:
			part = part[:control]
		case len(part) < len(text):
			part = part[:cmp.Or(strings.LastIndexFunc(part, unicode.IsSpace)+1, len(part))]
		}
		c.invoke("text", cmp.Or(literal, `"`+strings.ReplaceAll(part, `"`, `""`)+`"`), fmt.Sprint("BY VALUE ", len(part)))
		text = text[len(part):]
	}
}

// callWords can name a variable anywhere but in a CALL, unless GnuCOBOL is told to give them up.
var callWords = []string{"AUTO", "C", "COBOL", "EXTERN", "PASCAL", "STDCALL"}

func (c *cobolCall) host(b binding) {
	for word := range strings.FieldsSeq(b.name + " " + b.length + " " + b.room) {
		if slices.Contains(callWords, word) {
			fmt.Fprintf(c, ">>SET REMOVE %q\n", word)
		}
	}
	digits, rows, stride := strconv.Itoa(b.typ.Digits), 0, "0"
	if b.typ.Kind == hostvar.Varying { // the library adds the two sizes
		b.name, b.size, digits = b.length, b.room, "LENGTH OF "+b.length
	}
	if b.array != nil {
		rows, stride = b.array.count, b.array.element(0).size
	}
	if b.shape == array { // as a buffer
		first := b.element(0)
		b.name, b.size, rows, stride = first.name, first.size, b.count, first.size
	}
	c.invoke("host", b.name, "BY VALUE "+b.size, strconv.Itoa(b.typ.Code()), digits, strconv.Itoa(b.typ.Scale), strconv.Itoa(rows), stride)
}

var cobolTests = [conditions]string{onError: "%s < 0 OR > 100", onNotFound: "%s = 100", onWarning: "%s = 1"}

func (l *cobolLanguage) call(c *call) (string, error) {
	code := &cobolCall{at: c.place}
	code.text(c.text)
	for _, b := range c.bindings {
		code.host(b)
	}
	sqlcode, err := l.run(code, c.scope)
	if err != nil || c.actions == [conditions]action{} {
		return code.String(), err
	}
	if sqlcode == "" {
		return "", errors.New("WHENEVER needs an SQLCA or an SQLCODE")
	}
	code.line("EVALUATE TRUE")
	for on, a := range c.actions {
		if a.verb != "" {
			code.line("WHEN "+cobolTests[on]+" %s", sqlcode, c.scope.(*cobolProgram).statementFor(a))
		}
	}
	code.line("END-EVALUATE")
	return code.String(), nil
}

// run adds the call that runs the statement, and returns the name of the SQLCODE, if there is one.
func (l *cobolLanguage) run(code *cobolCall, in scope) (sqlcode string, err error) {
	mode, line := `Z"`+l.unit.options.Mode.Name+`"`, fmt.Sprint("BY VALUE ", code.at.line)
	if sqlca, err := in.find("SQLCA"); err == nil {
		code.line("MOVE 1 TO SQLCODE OF SQLCA") // by which the library sees the byte order
		code.invoke("run", sqlca.name, mode, line, sqlca.size)
		return "SQLCODE OF SQLCA", nil
	}
	code.invoke("run", "OMITTED", mode, line, "0")
	state, noState := in.find("SQLSTATE")
	if noState == nil {
		code.invoke("sqlstate", state.name, "BY VALUE "+state.size)
	}
	number, noNumber := in.find("SQLCODE")
	if noNumber == nil {
		code.line(`CALL STATIC "inverta_cobol_sqlcode" RETURNING %s END-CALL`, number.name)
	} else if noState != nil {
		return "", errNoSQLCA
	}
	return number.name, nil
}

var errNoSQLCA = errors.New("the program has no SQLCA; put EXEC SQL INCLUDE SQLCA END-EXEC into its WORKING-STORAGE SECTION")

// statementFor takes the procedure of a CALL for a paragraph if there is one, and else for a program.
func (p *cobolProgram) statementFor(a action) string {
	switch {
	case a.verb == "goto":
		return "GO TO " + a.target
	case a.verb == "perform" || slices.Contains(p.paragraphs, strings.ToUpper(a.target)):
		return "PERFORM " + a.target
	}
	return `CALL "` + a.target + `" END-CALL`
}
