package inverta_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/invertadb/inverta/"

// layers lists the packages from the top down. An entry covers the directories
// below it that have no entry of their own.
var layers = []string{
	"cmd",
	"sqlmap/internal/sqltest",
	"utilities",
	"sqlmap/embedded",
	"sqlmap/pgwire",
	"sqlmap/driver",
	"sqlmap",
	// The stages of a statement, from last to first. The executor knows nothing
	// of syntax or binding: see forbidden.
	"sqlmap/internal/session",
	"sqlmap/internal/pgcatalog",
	"sqlmap/internal/display",
	"sqlmap/internal/ddl",
	"sqlmap/internal/write",
	"sqlmap/internal/plan",
	"sqlmap/internal/scan",
	"sqlmap/internal/exec",
	"sqlmap/internal/bind",
	"sqlmap/internal/logical",
	"sqlmap/internal/sysviews",
	"sqlmap/internal", // what serves the upper stages or the clients
	"sqlmap/internal/catalog",
	"sqlmap/internal/mapping",
	"sqlmap/internal/syntax",
	"sqlmap/internal/expr",
	"sqlmap/internal/charset",
	"sqlmap/internal/types",
	"sqlmap/internal/jsontree",
	"sqlmap/internal/dialect",
	"sqlmap/internal/sqlerr",
	"adabas/adatcp",
	"internal/adawire",
	"adabas/direct",
	"adabas",
	"internal/randomsql",
	"internal/profile",
	"internal/viewer",
	"internal/receipt",
	"internal/nucleus",
	"internal/formatbuffer",
	"descriptors",
	"isn",
	"internal/valuecodec",
	"fdt",
	"tablespace",
	"internal",
	"fixtures",
}

// forbidden lists the imports that run downward, but would skip a stage.
var forbidden = map[string][]string{
	"sqlmap/internal/plan": {"sqlmap/internal/syntax", "sqlmap/internal/bind"},
	"sqlmap/internal/scan": {"sqlmap/internal/syntax", "sqlmap/internal/bind"},
	"sqlmap/internal/exec": {"sqlmap/internal/syntax", "sqlmap/internal/bind", "sqlmap/internal/logical", "sqlmap/internal/catalog"},
	"sqlmap/internal/bind": {"internal/nucleus"},
}

// layerOf returns the position of a package in layers, or -1.
func layerOf(dir string) int {
	for ; dir != "."; dir = filepath.ToSlash(filepath.Dir(dir)) {
		if i := slices.Index(layers, dir); i >= 0 {
			return i
		}
	}
	return -1
}

func TestImportsRunDownward(t *testing.T) {
	checked := 0
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case path == "bench" || entry.Name() == "testdata":
			return filepath.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			checkImport(t, filepath.ToSlash(path), imported)
			checked++
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports: %v", checked, err)
	}
}

func checkImport(t *testing.T, path, imported string) {
	t.Helper()
	if strings.Contains(imported, "dgraph-io/badger") && !strings.HasPrefix(path, "tablespace/") {
		t.Errorf("%s imports Badger, which only tablespace may know", path)
	}
	target, ours := strings.CutPrefix(imported, module)
	if !ours {
		return
	}
	switch from := layerOf(path); {
	case from < 0:
		t.Errorf("%s is in no layer", path)
	case layerOf(target) < from:
		t.Errorf("%s imports %s, which is above it", path, target)
	case slices.Contains(forbidden[layers[from]], target):
		t.Errorf("%s imports %s, which its stage may not know", path, target)
	}
}
