package syntax

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest/datafile"
)

// TestTrees compares the tree of each statement in testdata, or its error, with
// what the file says. The command \mode chooses a mode.
func TestTrees(t *testing.T) {
	datafile.EachFile(t, "testdata/*.sql", func(t *testing.T, path string) {
		mode := dialect.Inverta
		datafile.Compare(t, path, func(input string) []string {
			name, switches := strings.CutPrefix(input, `\mode `)
			if !switches {
				return []string{outcome(input, mode)}
			}
			var err error
			if mode, err = dialect.Lookup(name); err != nil {
				t.Fatal(err)
			}
			return nil
		})
	})
}

func outcome(text string, mode *dialect.Dialect) string {
	parsed, err := Parse(text, mode)
	if err != nil {
		return fmt.Sprintf("ERROR %s: %s", sqlerr.From(err).State, sqlerr.From(err).Message)
	}
	tree := show(reflect.ValueOf(parsed.Statement), mode)
	for _, clause := range parsed.Ignored {
		tree += " ignoring " + canonical(clause, mode)
	}
	return tree
}

// sourceFields keep a part of the text as it was written, for the catalog or for later.
var sourceFields = dialect.NewWords(`CreateView.Text CreateSnapshot.Text CreateDomain.Text Default.Text
	Constraint.CheckText Annotate.Text ProcedureKey.Estimates IndexDef.Where IndexPart.Expression`)

// canonical returns the tokens of a text, with a blank between each two.
func canonical(text string, mode *dialect.Dialect) string {
	var words []string
	for _, t := range tokensOf(text, mode) {
		words = append(words, t.text)
	}
	return "<" + strings.Join(words, " ") + ">"
}

func tokensOf(text string, mode *dialect.Dialect) (tokens []token) {
	l := lexer{text: text, mainframe: mode.MainframeNames}
	for t := l.next(); t.kind != tokEnd; t = l.next() {
		tokens = append(tokens, t)
	}
	return tokens
}

// show prints a tree without its positions and its zero fields.
func show(v reflect.Value, mode *dialect.Dialect) string {
	switch v.Kind() {
	case reflect.Invalid:
		return "nothing"
	case reflect.Pointer, reflect.Interface:
		return show(v.Elem(), mode)
	case reflect.Slice:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = show(v.Index(i), mode)
		}
		return "[" + strings.Join(items, ", ") + "]"
	case reflect.Struct:
		return showStruct(v, mode)
	}
	return fmt.Sprint(v)
}

func showStruct(v reflect.Value, mode *dialect.Dialect) string {
	kind := v.Type().Name()
	switch kind {
	case "Type":
		return fmt.Sprint(v)
	case "Ident":
		return v.FieldByName("Name").String()
	case "Name":
		return strings.TrimPrefix(v.FieldByName("Schema").String()+"."+v.FieldByName("Name").String(), ".")
	}
	var fields []string
	for i := range v.NumField() {
		field, value := v.Type().Field(i), v.Field(i)
		if field.Name == "At" || !field.IsExported() || value.IsZero() {
			continue
		}
		text := show(value, mode)
		switch {
		case sourceFields[kind+"."+field.Name]:
			text = canonical(text, mode)
		case kind == "Prepare" && field.Name == "Source":
			text = canonical(value.Elem().FieldByName("Text").String(), mode)
		}
		if text != "" {
			fields = append(fields, field.Name+": "+text)
		}
	}
	return kind + "{" + strings.Join(fields, ", ") + "}"
}
