package pgcatalog

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestPageHasEveryFunction(t *testing.T) {
	page, err := os.ReadFile("../../../docs/sql-functions.md")
	if err != nil {
		t.Fatal(err)
	}
	for name := range functions() {
		castsArray := strings.HasPrefix(name, "_reg") // which users write as ::regclass[]
		if !castsArray && !regexp.MustCompile("`"+name+"[`(]").Match(page) {
			t.Errorf("docs/sql-functions.md lacks %s", name)
		}
	}
}
