package main

import (
	"database/sql"
	"fmt"
	"strconv"
	"strings"

	"github.com/duckdb/duckdb-go/v2"
)

type query struct {
	name     string
	repeats  int
	analytic bool // DuckDB runs it too
	sql      string
}

const (
	threeDescriptors = "city = 'DERBY' AND job_title = 'MANAGER' AND status = 'S'"
	speaks           = "EXISTS (SELECT 1 FROM staff_lang l WHERE l.isn = s.isn AND lang = '%s')"
	fetch            = "SELECT staff_id, surname, first_name, phone, grade FROM staff s WHERE %s ORDER BY isn"
)

var (
	counting = query{"Count, three descriptors that no one index covers", 10, true, "SELECT COUNT(*) FROM staff WHERE " + threeDescriptors}
	fetching = query{"Fetch, three descriptors that no one index covers", 10, false, fmt.Sprintf(fetch, "city = 'DERBY' AND job_title = 'MANAGER' AND status = 'D'")}

	summing   = query{"Master joined to a PE subtable, grouped sum", 1, true, "SELECT dept, SUM(salary) FROM staff s JOIN staff_income i ON i.isn = s.isn GROUP BY dept ORDER BY dept"}
	filtering = query{"Filter and aggregate on non-descriptors", 3, true, "SELECT COUNT(*), SUM(leave_taken), MAX(post_code) FROM staff WHERE grade > 6 AND country = 'DE'"}
	ranking   = query{"ORDER BY with LIMIT", 3, true, "SELECT staff_id, surname, post_code FROM staff ORDER BY post_code DESC, staff_id LIMIT 20"}
	joining   = query{"Join of two files on a descriptor", 1, true,
		"SELECT s.country, COUNT(*), MAX(v.built) FROM vehicles v JOIN staff s ON s.staff_id = v.staff_id WHERE v.make = 'ELAND' GROUP BY s.country ORDER BY 1"}

	// scans are the queries for which Inverta and DuckDB use every core.
	scans = []query{filtering, ranking, summing, joining}

	searches = []query{
		counting,
		{"Count, with a matching composite index in both", 50, true, "SELECT COUNT(*) FROM staff WHERE dept = 'SALE01' AND surname BETWEEN 'KEL' AND 'KELZ'"},
		{"Count, OR of ranges", 5, true, "SELECT COUNT(*) FROM staff WHERE surname BETWEEN 'KEL' AND 'KELZ' OR dept BETWEEN 'SALE01' AND 'SALE03'"},
		{"Count, MU and master descriptor", 5, true, "SELECT COUNT(*) FROM staff s WHERE city = 'DERBY' AND " + fmt.Sprintf(speaks, "FRE")},
		fetching,
		{"Fetch, OR of ranges", 10, false, fmt.Sprintf(fetch, "surname BETWEEN 'KELAL' AND 'KELALC' OR staff_id BETWEEN '50000000' AND '50001550'")},
		{"Fetch, MU and master descriptor", 10, false, fmt.Sprintf(fetch, "city = 'DERBY' AND "+fmt.Sprintf(speaks, "SWE"))},
		{"GROUP BY a descriptor, with COUNT", 5, true, "SELECT city, COUNT(*) FROM staff GROUP BY city ORDER BY city"},
	}
)

// asking returns work that runs a prepared query, perhaps with an argument, and reads all its values.
func asking(db *sql.DB, text string, argument func(n int) string) work {
	statement := must(db.Prepare(text))
	return func(n int) string {
		var args []any
		if argument != nil {
			args = []any{argument(n)}
		}
		return drain(must(statement.Query(args...)))
	}
}

// drain spells all values so that the systems agree: money is in cents.
func drain(rows *sql.Rows) string {
	values := make([]any, len(must(rows.Columns())))
	pointers := make([]any, len(values))
	for i := range values {
		pointers[i] = &values[i]
	}
	var text []byte
	for rows.Next() {
		check(rows.Scan(pointers...))
		for _, value := range values {
			switch v := value.(type) {
			case nil:
			case int64:
				text = strconv.AppendInt(text, v, 10)
			case string:
				text = append(text, strings.Replace(v, ".", "", 1)...)
			case duckdb.Decimal:
				text = v.Value.Append(text, 10)
			default:
				text = fmt.Append(text, v)
			}
			text = append(text, ' ')
		}
	}
	check(rows.Err())
	return string(text)
}
