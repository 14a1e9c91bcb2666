package inverta_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/promised"
)

var publicPackages = []string{
	"adabas", "adabas/adatcp", "adabas/direct", "fdt", "fixtures", "sqlmap", "sqlmap/driver", "sqlmap/embedded", "sqlmap/pgwire", "utilities", "utilities/format",
	"descriptors", "isn", "tablespace", "tablespace/storetest",
}

// Packages outside internal that programs are not meant to import.
var otherPackages = []string{"", "adabas/example", "sqlmap/conformance", "sqlmap/pgwire/tooltest"}

func TestEveryPublicPackageIsListed(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", "{{.Name}} {{.ImportPath}}/", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		name, path, _ := strings.Cut(strings.TrimSpace(line), " ")
		dir := strings.TrimSuffix(strings.TrimPrefix(path, module), "/")
		isListed := slices.Contains(publicPackages, dir) || slices.Contains(otherPackages, dir)
		if !isListed && name != "main" && !strings.Contains(path, "/internal/") {
			t.Errorf("%s can be imported; move it under internal, or add it to publicPackages", dir)
		}
	}
}

func TestExportedAPIStays(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	var lines []string
	source := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		file, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(file)))
	})
	for _, path := range publicPackages {
		p, err := source.Import(module + path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range slices.DeleteFunc(p.Scope().Names(), func(name string) bool { return !token.IsExported(name) }) {
			for _, line := range describe(p.Scope().Lookup(name)) {
				lines = append(lines, path+" "+name+line)
			}
		}
	}
	promised.Check(t, "testdata/api.txt", lines)
}

// spell leaves out the names of parameters, which callers do not depend on.
func spell(t types.Type) string {
	s, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	var lists [2][]string
	for i, tuple := range []*types.Tuple{s.Params(), s.Results()} {
		for v := range tuple.Variables() {
			lists[i] = append(lists[i], spell(v.Type()))
		}
	}
	if s.Variadic() {
		lists[0][len(lists[0])-1] += "..."
	}
	return strings.TrimSpace(fmt.Sprintf("func(%s) %s", strings.Join(lists[0], ", "), strings.Join(lists[1], ", ")))
}

// describe returns a line for an object, and for a type one for each field and method.
// A constant of a named type has one for its value too, which programs may have stored.
func describe(object types.Object) []string {
	_, hasNamedType := types.Unalias(object.Type()).(*types.Named)
	if c, isConstant := object.(*types.Const); isConstant && hasNamedType {
		return []string{" " + spell(c.Type()), " = " + c.Val().ExactString()}
	}
	if _, isType := object.(*types.TypeName); !isType {
		return []string{" " + spell(object.Type())}
	}
	lines, receiver := []string{" type"}, object.Type()
	if s, ok := receiver.Underlying().(*types.Struct); ok {
		for f := range s.Fields() {
			if f.Exported() {
				lines = append(lines, "."+f.Name()+" "+spell(f.Type()))
			}
		}
	}
	if !types.IsInterface(receiver) {
		receiver = types.NewPointer(receiver)
	}
	for m := range types.NewMethodSet(receiver).Methods() {
		if m.Obj().Exported() {
			lines = append(lines, "."+m.Obj().Name()+" "+spell(m.Type()))
		}
	}
	return lines
}
