package bind

import (
	"os"
	"regexp"
	"testing"
)

func TestPageHasEveryTableFunction(t *testing.T) {
	page, err := os.ReadFile("../../../docs/sql-functions.md")
	if err != nil {
		t.Fatal(err)
	}
	for name := range tableFunctions {
		if !regexp.MustCompile("`" + name + "[`(]").Match(page) {
			t.Errorf("docs/sql-functions.md lacks %s", name)
		}
	}
}
