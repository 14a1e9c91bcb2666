package display_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func TestHistoryIsShownAsComments(t *testing.T) {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("SET SQLMODE IDMS", "CREATE TABLE t (k INTEGER)")
	got := strings.Join(s.Statement("DISPLAY TABLE t WITH HISTORY AS SYNTAX"), "\n")
	const event = ` \d{4}-\d\d-\d\d \d\d:\d\d:\d\d BY dba`
	if !regexp.MustCompile(`^CREATE TABLE dba.t \(k INTEGER\);\n-- CREATED` + event + `\n-- LAST UPDATED` + event + `$`).MatchString(got) {
		t.Errorf("got:\n%s", got)
	}
}
