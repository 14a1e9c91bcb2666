package utilities

import (
	"fmt"
	"go/format"
	"strconv"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/fdt"
)

// GoStruct returns the source of a Go struct that the records of a table map
// to, as [adabas.Record.Decode] describes it.
func GoStruct(name string, table *fdt.Table) (string, error) {
	var b strings.Builder
	fmt.Fprintf(&b, "type %s struct {\nISN adabas.ISN\n", goName(name, "Record"))
	var top []*fdt.Field
	for _, f := range table.Fields() {
		if f.Level == 1 {
			top = append(top, f)
		}
	}
	writeGoFields(&b, top, map[string]bool{"ISN": true})
	source, err := format.Source([]byte(b.String() + "}\n"))
	return string(source), err
}

func writeGoFields(b *strings.Builder, fields []*fdt.Field, taken map[string]bool) {
	for _, f := range fields {
		name := goName(f.LongName, strings.ToUpper(f.Name))
		for taken[name] {
			name += "_"
		}
		taken[name] = true
		b.WriteString(name + " ")
		if f.Has(fdt.MU | fdt.PE) {
			b.WriteString("[]")
		} else if f.Has(fdt.NC) && !f.Has(fdt.NN) {
			b.WriteString("*")
		}
		b.WriteString(goType(f))
		if f.IsGroup() {
			writeGoFields(b, f.Children(), make(map[string]bool))
			b.WriteString("}")
		}
		label := f.Label()
		if strings.ContainsAny(label, "`,") {
			label = f.Name
		}
		fmt.Fprintf(b, " `adabas:%s`\n", strconv.Quote(label))
	}
}

func goType(f *fdt.Field) string {
	const int64Digits = 18
	switch {
	case f.IsGroup():
		return "struct {\n"
	case f.Calendar() != "":
		return "time.Time"
	case f.Natural == fdt.NaturalLogical:
		return "bool"
	case f.Format.IsText() && !f.Has(fdt.NV):
		return "string"
	case f.Format == fdt.Float:
		return fmt.Sprint("float", 8*f.Length)
	case f.Format == fdt.Fixed && f.Scale == 0:
		return fmt.Sprint("int", 8*f.Length)
	case f.Format.IsSigned() && f.Scale == 0 && f.Digits() <= int64Digits:
		return "int64"
	case f.Format.IsSigned():
		return "decimal.Decimal"
	case f.Format == fdt.Binary && f.Capacity() <= 8:
		return "uint64"
	}
	return "[]byte"
}

// goName makes an exported identifier of a long name, as FirstName of FIRST-NAME.
func goName(long, otherwise string) string {
	var name []rune
	for word := range strings.FieldsFuncSeq(strings.ToLower(long), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		letters := []rune(word)
		name = append(append(name, unicode.ToUpper(letters[0])), letters[1:]...)
	}
	if len(name) == 0 || !unicode.IsUpper(name[0]) {
		return otherwise
	}
	return string(name)
}
