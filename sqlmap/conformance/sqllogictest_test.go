package conformance

import (
	"context"
	"crypto/md5"
	"database/sql"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestSQLLogicTest(t *testing.T) {
	root, known := corpus(t, "sqllogictest"), readDifferences(t, "sqllogictest.txt")
	files := 0
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".test") {
			files++
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				script := logicScript{conn: connect(t, openMemory(t)), labelled: map[string]string{}}
				ran, missed := 0, 0
				for _, r := range logicRecords(readLines(t, filepath.Join(root, name))) {
					miss := script.run(r)
					ran++
					if miss != nil {
						missed++
						miss = fmt.Errorf("%w\n%s", miss, r.sql)
					}
					known.judge(t, fmt.Sprintf("%s:%d", name, r.line), miss)
				}
				t.Logf("%d of %d records pass", ran-missed, ran)
			})
		}
		return err
	})
	if err != nil || files == 0 {
		t.Fatalf("found %d files: %v", files, err)
	}
}

type logicRecord struct {
	line     int
	head     []string // "statement ok", or "query" with types, sort mode and label
	sql      string
	expected []string
}

// logicRecords returns the statements and queries that are not meant for one other engine.
func logicRecords(lines []string) (records []logicRecord) {
	applies := true
	for i := 0; i < len(lines); i++ {
		head := strings.Fields(lines[i])
		switch {
		case len(head) == 0:
			applies = true
		case head[0] == "onlyif":
			applies = false
		case head[0] == "halt" && applies:
			return records
		case head[0] == "statement" || head[0] == "query":
			start := i
			for i+1 < len(lines) && lines[i+1] != "" {
				i++
			}
			body, expected := lines[start+1:i+1], []string(nil)
			if at := slices.Index(body, "----"); at >= 0 {
				body, expected = body[:at], body[at+1:]
			}
			if applies {
				records = append(records, logicRecord{start + 1, head, strings.Join(body, "\n"), expected})
			}
		}
	}
	return records
}

type logicScript struct {
	conn     *sql.Conn
	labelled map[string]string // the hash of each label's first result
}

func (s logicScript) run(r logicRecord) error {
	if r.head[0] == "statement" {
		_, err := s.conn.ExecContext(context.Background(), r.sql)
		if (err == nil) != (r.head[1] == "ok") {
			return fmt.Errorf("want %s, got %v", r.head[1], err) //nolint:errorlint // err may be nil
		}
		return nil
	}
	table, err := queryRows(s.conn, r.sql)
	if err != nil {
		return err
	}
	letters := r.head[1]
	var rows [][]string
	for _, row := range table {
		if len(row) != len(letters) {
			return fmt.Errorf("got %d columns, want %d", len(row), len(letters))
		}
		rendered := make([]string, len(row))
		for i, v := range row {
			rendered[i] = renderLogic(v, letters[i])
		}
		rows = append(rows, rendered)
	}
	if slices.Contains(r.head, "rowsort") {
		slices.SortFunc(rows, slices.Compare)
	}
	values := slices.Concat(rows...)
	if slices.Contains(r.head, "valuesort") {
		slices.Sort(values)
	}
	return s.check(r, values)
}

func (s logicScript) check(r logicRecord, values []string) error {
	digest := md5.New()
	for _, v := range values {
		fmt.Fprintln(digest, v)
	}
	hashed := fmt.Sprintf("%d values hashing to %x", len(values), digest.Sum(nil))
	if !slices.Equal(r.expected, values) && !slices.Equal(r.expected, []string{hashed}) {
		return fmt.Errorf("got %.200q (%s), want %q", strings.Join(values, " "), hashed, r.expected)
	}
	if len(r.head) > 3 {
		if first, seen := s.labelled[r.head[3]]; seen && first != hashed {
			return fmt.Errorf("the result differs from the first with the label %s", r.head[3])
		}
		s.labelled[r.head[3]] = hashed
	}
	return nil
}

// renderLogic shows a value as the type that a record names, converting as C's
// casts do.
func renderLogic(v any, letter byte) string {
	text := fmt.Sprint(v)
	switch v := v.(type) {
	case nil:
		return "NULL"
	case bool:
		text = map[bool]string{false: "0", true: "1"}[v]
	case []byte:
		text = string(v)
	}
	number, _ := strconv.ParseFloat(text, 64) // other text counts as 0
	_, notInteger := strconv.ParseInt(text, 10, 64)
	switch {
	case letter == 'R':
		return fmt.Sprintf("%.3f", number)
	case letter == 'I' && notInteger != nil:
		return fmt.Sprint(int64(math.Trunc(number)))
	case text == "":
		return "(empty)"
	}
	return text
}
