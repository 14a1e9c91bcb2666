package conformance

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestNIST replays the transcripts of the NIST suite on one store. A test of the
// suite passes if each of its statements has the outcome that the transcript shows.
func TestNIST(t *testing.T) {
	root, known := corpus(t, "nist"), readDifferences(t, "nist.txt")
	db := openMemory(t)
	var statements, statementsMissed int
	tests := map[string]bool{} // whether each has passed so far
	for _, line := range readLines(t, filepath.Join(root, "order.tsv")) {
		script, user, ok := strings.Cut(line, "\t")
		if !ok {
			continue
		}
		session := connectAs(t, db, user)
		for _, step := range nistSteps(readLines(t, filepath.Join(root, "expected", script+".out"))) {
			miss := session.run(step)
			statements++
			if miss != nil {
				statementsMissed++
				miss = fmt.Errorf("%w\n%s", miss, step.sql)
			}
			known.judge(t, fmt.Sprintf("%s:%d", script, step.line), miss)
			if passed, seen := tests[step.test]; step.test != "" {
				tests[step.test] = miss == nil && (passed || !seen)
			}
		}
		if _, err := session.conn.ExecContext(context.Background(), "ROLLBACK"); err != nil {
			t.Fatal(err)
		}
	}
	passed := 0
	for _, ok := range tests {
		if ok {
			passed++
		}
	}
	t.Logf("%d of %d tests pass, and %d of %d statements", passed, len(tests), statements-statementsMissed, statements)
	if passed == 0 {
		t.Error("no test ran")
	}
}

type nistStep struct {
	line   int
	test   string // the number of the test that it belongs to, if any
	sql    string
	output []string
}

var (
	nistHeading = regexp.MustCompile(`^-- +TEST:(\d+)`)
	nistCount   = regexp.MustCompile(`^(\d+) rows? inserted/updated/deleted`)
	nistChange  = regexp.MustCompile(`(?i)^\s*(INSERT|UPDATE|DELETE)\b`)
	nistOrder   = regexp.MustCompile(`(?is)\n[^-\n]*ORDER\s+BY\s+([^;]*);`)
)

// nistSteps splits a transcript, in which a prompt precedes each statement and
// the output follows it.
func nistSteps(lines []string) (steps []nistStep) {
	var step nistStep
	test, typing := "", true
	for i, line := range lines {
		line, prompted := strings.CutPrefix(line, "ij> ")
		typing = typing || prompted
		if !typing {
			if last := &steps[len(steps)-1]; !strings.HasPrefix(line, "WARNING") {
				last.output = append(last.output, line)
			}
			continue
		}
		trimmed := strings.TrimSpace(line)
		if heading := nistHeading.FindStringSubmatch(trimmed); heading != nil {
			test = heading[1]
		} else if strings.HasPrefix(trimmed, "-- END TEST") {
			test = ""
		}
		if step.sql == "" && (trimmed == "" || trimmed == ";" || strings.HasPrefix(trimmed, "--")) {
			continue
		}
		if step.sql == "" {
			step.line, step.test = i+1, test
		}
		step.sql += line + "\n"
		if strings.HasSuffix(trimmed, ";") && !strings.HasPrefix(trimmed, "--") {
			steps, step, typing = append(steps, step), nistStep{}, false
		}
	}
	return steps
}

type nistSession struct {
	conn, dba         *sql.Conn
	autocommit, begun bool
}

func (s *nistSession) run(step nistStep) error {
	ctx := context.Background()
	words := strings.Fields(strings.ToUpper(strings.ReplaceAll(step.sql, ";", " ")))
	switch words[0] {
	case "AUTOCOMMIT": // this and the next are commands of the shell that made the transcripts
		s.autocommit = words[1] == "ON"
		return nil
	case "DISCONNECT", "EXIT":
		return nil
	}
	if !s.autocommit && !s.begun {
		if _, err := s.conn.ExecContext(ctx, "BEGIN"); err != nil {
			return err
		}
	}
	s.begun = !s.autocommit && !slices.Contains([]string{"COMMIT", "ROLLBACK", "CREATE", "DROP", "ALTER"}, words[0])

	if len(step.output) >= 2 && strings.HasPrefix(step.output[1], "-") && !slices.ContainsFunc(step.output, isNISTError) {
		rows, err := queryRows(s.conn, step.sql)
		if err != nil {
			return err
		}
		return compareNIST(rows, step)
	}
	result, err := s.exec(ctx, words[0], step.sql)
	if at := slices.IndexFunc(step.output, isNISTError); at >= 0 {
		if err == nil {
			return errors.New("succeeded, want " + step.output[at])
		}
		return nil
	}
	if err != nil || !nistChange.MatchString(step.sql) {
		return err
	}
	if changed, _ := result.RowsAffected(); fmt.Sprint(changed) != nistCount.FindStringSubmatch(step.output[0])[1] {
		return fmt.Errorf("changed %d rows, want %s", changed, step.output[0])
	}
	return nil
}

func isNISTError(line string) bool { return strings.HasPrefix(line, "ERROR ") }

// compareNIST checks rows against a printed table, and their order if the query has one.
func compareNIST(rows [][]any, step nistStep) error {
	var printed [][]string
	for _, line := range step.output[2:] {
		if line != "" {
			cells := strings.Split(line, "|")
			if len(rows) > 0 && len(rows[0]) == 1 {
				cells = []string{line} // a bar is then part of the value
			}
			printed = append(printed, cells)
		}
	}
	if len(rows) != len(printed) {
		return fmt.Errorf("got %d rows, want %d", len(rows), len(printed))
	}
	for _, row := range rows {
		at := slices.IndexFunc(printed, func(cells []string) bool { return slices.EqualFunc(row, cells, showsAs) })
		if at < 0 || !slices.EqualFunc(sortKeys(step, printed[at]), sortKeys(step, printed[0]), strings.EqualFold) {
			return fmt.Errorf("got the row %v, want %q", row, printed[0])
		}
		printed = slices.Delete(printed, at, at+1)
	}
	return nil
}

// sortKeys returns the cells of a printed row that the query is ordered by, since
// rows with equal keys may come in any order. For a key that is not plainly a
// column, it returns them all.
func sortKeys(step nistStep, cells []string) (keys []string) {
	order := nistOrder.FindStringSubmatch("\n" + step.sql)
	if order == nil {
		return nil
	}
	titles := strings.Fields(strings.ReplaceAll(step.output[0], "|", " "))
	for item := range strings.SplitSeq(order[1], ",") {
		name := strings.ToUpper(strings.Fields(item)[0])
		number, err := strconv.Atoi(name)
		if err != nil {
			name = name[strings.LastIndex(name, ".")+1:]
			number = 1 + slices.IndexFunc(titles, func(title string) bool { return showsAs(name, title) })
		}
		if number < 1 || number > len(cells) {
			return cells
		}
		keys = append(keys, cells[number-1])
	}
	return keys
}

// showsAs reports whether a cell of a transcript, which ends in & if it was cut, shows v.
func showsAs(v any, cell string) bool {
	cell = strings.TrimRight(cell, " ")
	switch v := v.(type) {
	case nil:
		return cell == "NULL" || cell == "N&" || cell == "NU&" || cell == "&"
	case time.Time:
		return strings.Contains(v.Format("2006-01-02 15:04:05.0"), cell)
	}
	text := strings.TrimRight(fmt.Sprint(v), " ")
	if start, cut := strings.CutSuffix(cell, "&"); text == cell || cut && strings.HasPrefix(text, strings.TrimRight(start, " ")) {
		return true
	}
	got, notNumber := strconv.ParseFloat(text, 64)
	want, notShown := strconv.ParseFloat(cell, 64)
	const realPrecision = 1e-6
	_, approximate := v.(float64)
	return notNumber == nil && notShown == nil && (got == want || approximate && math.Abs(got-want) <= realPrecision*math.Abs(want))
}

// connectAs returns a session for a user, whose name is in upper case as in the
// system that made the transcripts.
func connectAs(t *testing.T, db *sql.DB, user string) nistSession {
	s := nistSession{conn: connect(t, db), dba: connect(t, db), autocommit: true}
	_, err := s.dba.ExecContext(t.Context(), fmt.Sprintf(`CREATE USER IF NOT EXISTS "%[1]s"; SET SCHEMA %[1]s`, user))
	if err == nil {
		_, err = s.conn.ExecContext(t.Context(), fmt.Sprintf(`CONNECT AS '%[1]s' USER '%[1]s'; SET SCHEMA %[1]s`, user))
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

var nistComment = regexp.MustCompile(`(?m)^\s*--.*$`)

var nistCreation = regexp.MustCompile(`(?i)^\s*CREATE\s+(?:TABLE|VIEW)\s+((?:"[^"]+")+|[^\s(]+)`)

// exec leaves definitions to the DBA, who grants everyone all on them, since the
// system that made the transcripts checked no privileges.
func (s *nistSession) exec(ctx context.Context, verb, statement string) (sql.Result, error) {
	switch verb {
	case "SET":
		_, _ = s.dba.ExecContext(ctx, statement) // the user's own outcome counts
	case "CREATE", "DROP", "ALTER":
		if _, err := s.conn.ExecContext(ctx, "COMMIT"); err != nil {
			return nil, err
		}
		if name := nistCreation.FindStringSubmatch(nistComment.ReplaceAllString(statement, "")); name != nil {
			statement += "GRANT ALL ON " + name[1] + " TO PUBLIC"
		}
		return s.dba.ExecContext(ctx, statement)
	}
	return s.conn.ExecContext(ctx, statement)
}
