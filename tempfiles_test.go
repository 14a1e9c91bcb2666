package inverta_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// mayMakeTemporaries lists the code that names temporary files by itself. All
// other code uses internal/tempfile, which encrypts them.
var mayMakeTemporaries = []string{
	"cmd/inverta/load.go",                // a store for a dry run, which has the user's key
	"internal/nucleus/replay_outcome.go", // a tablespace, encrypted with a key that nobody keeps
	"internal/pgtest/pgtest.go",          // for tests only
	"internal/tempfile/tempfile.go",
	"internal/wholefile/wholefile.go",        // an output that the user asked for, until it is whole
	"utilities/internal/export/directory.go", // the same
}

func TestTemporaryFilesHaveOneHome(t *testing.T) {
	temporary := regexp.MustCompile(`\bos\.(CreateTemp|MkdirTemp|TempDir)\(`)
	var found []string
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case path == "bench" || entry.Name() == "testdata":
			return filepath.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		source, err := os.ReadFile(path)
		if temporary.Match(source) {
			found = append(found, filepath.ToSlash(path))
		}
		return err
	})
	if err != nil || !slices.Equal(found, mayMakeTemporaries) {
		t.Errorf("temporary files are made in %q, and may be in %q: %v", found, mayMakeTemporaries, err)
	}
}
