package lazy

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestRegexpIsCompiledOnceWhenItIsNeeded(t *testing.T) {
	digits := Regexp(`^\d+$`)
	first := digits()
	if !first.MatchString("12") || first.MatchString("1a") {
		t.Errorf("the pattern is %s", first)
	}
	if digits() != first {
		t.Error("the pattern was compiled twice")
	}

	invalid := Regexp(`(`)
	defer func() {
		if recover() == nil {
			t.Error("the use of an invalid pattern does not panic")
		}
	}()
	invalid()
}

// A faulty pattern shows only when it is used, so this test compiles
// those of the module that are written as one raw string.
func TestPatternsOfTheModuleAreValid(t *testing.T) {
	call := regexp.MustCompile("lazy\\.Regexp\\(`([^`]*)`\\)")
	checked := 0
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		source, err := os.ReadFile(path)
		for _, match := range call.FindAllSubmatch(source, -1) {
			checked++
			if _, err := regexp.Compile(string(match[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
		return err
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d patterns: %v", checked, err)
	}
}
