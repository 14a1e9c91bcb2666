package write_test

import (
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func TestAddressInParameterIsLookedUp(t *testing.T) {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Command(`\samples`)
	for _, statement := range []string{"DELETE FROM staff WHERE ctid = $1", "SELECT salary FROM staff_income WHERE ctid = $1"} {
		result, err := s.Session.Run(t.Context(), "EXPLAIN "+statement, "(1,1)")
		if err != nil {
			t.Fatal(err)
		}
		var plan strings.Builder
		for result.Next() {
			line, _ := result.Text(0)
			plan.WriteString(line + "\n")
		}
		if !strings.Contains(plan.String(), "search: ISN") {
			t.Errorf("%s has the plan\n%s", statement, &plan)
		}
	}
}
