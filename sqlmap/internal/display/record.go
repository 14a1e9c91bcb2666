package display

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// record returns a table or view as a record of the dictionary, with COBOL elements.
func (d displayer) record(o object) []string {
	name := cobolName(o.name.Name)
	verb := "ADD"
	switch d.Verb {
	case "drop":
		return []string{"DELETE RECORD NAME IS " + name + "."}
	case "alter":
		verb = "MODIFY"
	}
	lines := []string{verb + " RECORD NAME IS " + name + "."}
	if d.Without.Has(syntax.ColumnParts) {
		return lines
	}
	for _, c := range o.relation.Head().Columns {
		lines = append(lines, elements(c, catalog.IsUnsigned(o.relation, c))...)
		if !c.NotNull && d.With.Has(syntax.IndicatorParts) {
			lines = append(lines, "02 "+cobolName(c.Name)+"-I PIC S9(9) USAGE COMP.")
		}
	}
	return lines
}

// cobolName has a hyphen for each character that COBOL does not allow.
func cobolName(name string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' {
			return r
		}
		return '-'
	}, strings.ToUpper(name))
}

func elements(c *catalog.Column, unsigned bool) []string {
	name, text := cobolName(c.Name), fmt.Sprintf("PIC X(%d)", c.Type.Length)
	if c.Spelling == catalog.Graphic {
		text = fmt.Sprintf("PIC G(%d) USAGE DISPLAY-1", c.Type.Length)
	}
	if c.Type.Kind == types.Char {
		return []string{"02 " + name + " " + text + "."}
	}
	if c.Type.Kind == types.VarChar && c.Type.Length > 0 {
		return []string{
			"02 " + name + ".",
			"49 " + name + "-LEN PIC S9(4) USAGE COMP.",
			"49 " + name + "-TEXT " + text + ".",
		}
	}
	if clause := picture(c.Type, unsigned); clause != "" {
		return []string{"02 " + name + " " + clause + "."}
	}
	return []string{fmt.Sprintf("*+ No element fits %s, which is %s.", name, c.Type)}
}

var fixedPictures = map[types.Kind]string{
	types.SmallInt:  "PIC S9(4) USAGE COMP",
	types.Integer:   "PIC S9(9) USAGE COMP",
	types.BigInt:    "PIC S9(18) USAGE COMP",
	types.Real:      "USAGE COMP-1",
	types.Double:    "USAGE COMP-2",
	types.Date:      "PIC X(10)",
	types.Time:      "PIC X(8)",
	types.Timestamp: "PIC X(26)",
}

// picture returns the PICTURE and USAGE for a type other than text, or "".
func picture(t types.Type, unsigned bool) string {
	switch {
	case t.Kind == types.Binary, t.Kind == types.Bytea && t.Length > 0:
		return fmt.Sprintf("PIC X(%d) USAGE SQLBIN", (t.Length+7)/8)
	case !t.Kind.IsDecimal() || t.IsFree():
		return fixedPictures[t.Kind]
	}
	clause := "PIC S"
	if unsigned {
		clause = "PIC "
	}
	if t.Precision > t.Scale {
		clause += fmt.Sprintf("9(%d)", t.Precision-t.Scale)
	}
	if t.Scale > 0 {
		clause += fmt.Sprintf("V9(%d)", t.Scale)
	}
	if t.Kind == types.Decimal {
		clause += " USAGE COMP-3"
	}
	return clause
}
