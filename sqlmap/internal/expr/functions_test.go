package expr_test

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// edgeValues has a row of constants for each family of types.
var edgeValues = [][]string{
	{"0", "1", "-1", "3", "2147483647", "-9223372036854775808", "9223372036854775807", "NULL"},
	{"0.0", "-0.5", "99999999999999999999999999999.9", "1E308", "-1E-300", "CAST('NaN' AS FLOAT)", "CAST('Infinity' AS FLOAT)"},
	{"''", "' '", "'a'", "'é€'", "'%'", "'('", "'FM'", "'TM'", "'0.9'", "'month'", "'cp037'", "'{1,NULL}'", "'2024-02-29'", "CAST('a' AS CHAR(3))"},
	{"DATE '0001-01-01'", "TIMESTAMP '9999-12-31 23:59:59.999999'", "TIME '00:00:00'", "CAST('9999:00:00' AS ELAPSED TIME)",
		"CAST('0001-01-01 00:00+15' AS TIMESTAMPTZ)", "INTERVAL '-178000000 years'"},
	{"TRUE", "H'00'", "H'FFFFFFFFFFFFFFFFFF'", "ARRAY[1, NULL]", "ARRAY[]", "CAST(NULL AS DATE)"},
}

// TestNoCallEndsInAnInternalError calls each function with arguments at the edges of their types.
func TestNoCallEndsInAnInternalError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tries := 30
	if os.Getenv("INVERTA_LONG") != "" {
		tries = 1000
	}
	for _, mode := range []*dialect.Dialect{dialect.Postgres, dialect.AdabasD} {
		s := sqltest.NewScript(t, adabas.Memory)
		s.Must("SET SQLMODE " + mode.Name)
		for _, name := range expr.FunctionNames(mode) {
			for range tries {
				// Once some families suit the function, more of their values are tried.
				families := make([]int, random.IntN(5))
				for i := range families {
					families[i] = []int{0, 0, 1, 2, 2, 2, 3, 4}[random.IntN(8)]
				}
				for range 12 {
					args := make([]string, len(families))
					for i, family := range families {
						args[i] = edgeValues[family][random.IntN(len(edgeValues[family]))]
					}
					statement := "SELECT " + name + "(" + strings.Join(args, ", ") + ")"
					got := strings.Join(s.Statement(statement), "\n")
					if strings.HasPrefix(got, "ERROR XX") {
						t.Errorf("in mode %s, %s gives %.200s", mode.Name, statement, got)
					}
					if strings.HasPrefix(got, "ERROR 42") {
						break
					}
				}
			}
		}
	}
}
