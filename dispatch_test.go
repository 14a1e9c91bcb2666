package inverta_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"testing"
)

// The compiler does not know that the set of statements is sealed, and the
// linters that do look at one package at a time. So this is the house rule: each
// statement has a case in exactly one of the two dispatchers.
func TestEveryStatementIsDispatched(t *testing.T) {
	const sealed = "sqlmap/internal/syntax/statement.go"
	definitions := receiversOf(t, sealed, "isDefinition")
	others := slices.DeleteFunc(receiversOf(t, sealed, "isStatement"), func(name string) bool { return slices.Contains(definitions, name) })
	for path, want := range map[string][]string{
		"sqlmap/internal/session/dispatch.go": append(others, "Definition"),
		"sqlmap/internal/ddl/dispatch.go":     definitions,
	} {
		cases := casesOf(t, path, "dispatch")
		for _, name := range want {
			if !slices.Contains(cases, name) {
				t.Errorf("%s has no case for syntax.%s", path, name)
			}
		}
		for _, name := range cases {
			if !slices.Contains(want, name) {
				t.Errorf("%s has a case for syntax.%s, which belongs to the other dispatcher", path, name)
			}
		}
	}
}

func functionsNamed(t *testing.T, path, name string) (found []*ast.FuncDecl) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, declaration := range file.Decls {
		if f, is := declaration.(*ast.FuncDecl); is && f.Name.Name == name {
			found = append(found, f)
		}
	}
	if found == nil {
		t.Fatalf("%s has no function %s", path, name)
	}
	return found
}

func receiversOf(t *testing.T, path, method string) (names []string) {
	for _, f := range functionsNamed(t, path, method) {
		names = append(names, typeName(f.Recv.List[0].Type))
	}
	return names
}

// casesOf returns the types that the type switch of a function names.
func casesOf(t *testing.T, path, function string) (names []string) {
	for _, statement := range functionsNamed(t, path, function)[0].Body.List {
		if s, is := statement.(*ast.TypeSwitchStmt); is {
			for _, clause := range s.Body.List {
				for _, e := range clause.(*ast.CaseClause).List {
					names = append(names, typeName(e))
				}
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "nil" })
}

func typeName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.StarExpr:
		return typeName(e.X)
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return e.(*ast.Ident).Name
}
