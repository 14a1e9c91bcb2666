package precompile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// All C that is written here is one line, so that the compiler's line numbers stay those of the source.

func cString(text string) string {
	quoted := []byte{'"'}
	for i, c := range []byte(text) {
		switch {
		case c == '"' || c == '\\' || c == '?' && i > 0 && text[i-1] == '?': // two question marks start a trigraph
			quoted = append(quoted, '\\', c)
		case c < ' ':
			quoted = fmt.Appendf(quoted, `\%03o`, c)
		default:
			quoted = append(quoted, c)
		}
	}
	return string(append(quoted, '"'))
}

// sqlca declares an SQLCA within a function. Outside one there is the header's, which all units share.
func (l *cLanguage) sqlca(s *statement) (text string) {
	if s.executable {
		text = "struct sqlca sqlca INVERTA_UNUSED = INVERTA_NEW_SQLCA;"
	}
	return text
}

func (l *cLanguage) sqlda(s *statement, name string, entries int) string {
	name, storage := cmp.Or(name, "sqlda"), "static "
	if s.executable {
		storage = ""
	}
	if entries == 0 {
		return fmt.Sprintf("%sstruct sqlda *%s INVERTA_UNUSED = 0;", storage, name)
	}
	return fmt.Sprintf(`%sunion { struct sqlda area; char room[SQLDASIZE(%d)]; } inverta_%s = {{"SQLDA*", %[2]d, 0}}; `+
		"%[1]sstruct sqlda *%[3]s INVERTA_UNUSED = &inverta_%[3]s.area;", storage, entries, name)
}

func (l *cLanguage) record(r *record) string {
	var members []string
	for _, f := range r.fields {
		members = append(members, cMember(f)+";")
		if f.nullable {
			members = append(members, "SQLIND "+f.name+"_i;")
		}
	}
	text := strings.Join(members, " ")
	switch {
	case r.name == "":
		return text
	case r.rows > 0:
		return fmt.Sprintf("struct { %s } %s[%d];", text, r.name, r.rows)
	}
	return fmt.Sprintf("struct { %s } %s;", text, r.name)
}

// cMember gives a decimal that no C number holds exactly as text.
func cMember(f recordField) string {
	const doubleDigits = 15
	switch t := f.typ; {
	case t.Kind == types.Boolean:
		return "_Bool " + f.name
	case t.Kind == types.SmallInt:
		return "short " + f.name
	case t.Kind == types.Integer:
		return "int " + f.name
	case t.Kind == types.BigInt, t.Precision > 0 && t.Precision <= types.MaxInt64Digits && t.Scale == 0:
		return "long long " + f.name
	case t.Kind == types.Real:
		return "float " + f.name
	case t.Kind == types.Double, t.Precision > 0 && t.Precision <= doubleDigits:
		return "double " + f.name
	case t.Precision > 0:
		return fmt.Sprintf("char %s[%d]", f.name, t.Precision+len("-0.")+1)
	case t.Kind == types.Binary:
		return fmt.Sprintf("SQLBIN %s[%d]", f.name, f.bytes())
	}
	return fmt.Sprintf("char %s[%d]", f.name, f.textLength()+1)
}

var cTests = [conditions]string{
	onError: "sqlca.sqlcode < 0 || sqlca.sqlcode > 100", onNotFound: "sqlca.sqlcode == 100", onWarning: "sqlca.sqlcode == 1",
}

func (l *cLanguage) call(c *call) (string, error) {
	var code strings.Builder
	code.WriteString("do { ")
	hosts := "0"
	if c.bindings != nil {
		list := make([]string, len(c.bindings))
		for i, b := range c.bindings {
			list[i] = cHost(b)
		}
		hosts = "inverta_hosts"
		fmt.Fprintf(&code, "struct inverta_host %s[] = {%s}; ", hosts, strings.Join(list, ", "))
	}
	fmt.Fprintf(&code, "inverta_sql(&sqlca, %q, %d, %s, %d, %s); ", l.unit.options.Mode.Name, c.line, cString(c.text), len(c.bindings), hosts)
	if _, err := c.scope.find("SQLCODE"); err == nil {
		code.WriteString("SQLCODE = sqlca.sqlcode; ")
	}
	if v, err := c.scope.find("SQLSTATE"); err == nil && v.typ.Kind == hostvar.String {
		code.WriteString("inverta_copy_sqlstate(SQLSTATE, " + v.size + ", &sqlca); ")
	}
	otherwise := ""
	for on, a := range c.actions {
		if a.verb == "" {
			continue
		}
		action := a.target + "()"
		if a.verb == "goto" {
			action = "goto " + a.target
		}
		fmt.Fprintf(&code, "%sif (%s) %s; ", otherwise, cTests[on], action)
		otherwise = "else "
	}
	return code.String() + "} while (0);", nil
}

var cKindNames = map[hostvar.Kind]string{
	hostvar.Fixed: "INVERTA_FIXED", hostvar.String: "INVERTA_STRING", hostvar.Bytes: "INVERTA_BYTES",
	hostvar.Area: "INVERTA_AREA", hostvar.Address: "INVERTA_ADDRESS",
}

// cHost returns the initializer of a struct inverta_host.
func cHost(b binding) string {
	rows := "0, 0"
	if a := b.array; a != nil {
		rows = fmt.Sprintf("%s / sizeof(%s[0]), sizeof(%[2]s[0])", a.size, a.name)
	}
	address := cmp.Or(b.text, "&"+b.name)
	switch kind, isNumber := b.typ.Kind, cKindNames[b.typ.Kind] == ""; {
	case kind == hostvar.Varying:
		return fmt.Sprintf("{(void *)&%s, sizeof(%[1]s) + sizeof(%s), INVERTA_VARYING, sizeof(%[1]s), 0, %[3]s}", b.length, b.text, rows)
	case kind == hostvar.Constant:
		return fmt.Sprintf("{(void *)%s, 0, INVERTA_CONSTANT, 0, 0, %s}", b.name, rows)
	case isNumber:
		return fmt.Sprintf("{(void *)%s, %s, INVERTA_NUMBER(%s), 0, 0, %s}", address, b.size, b.name, rows)
	case b.length != "": // a varying variable as a buffer
		address = "&" + b.name
	}
	return fmt.Sprintf("{(void *)%s, %s, %s, 0, 0, %s}", address, b.size, cKindNames[b.typ.Kind], rows)
}
