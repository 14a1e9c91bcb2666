package web

import (
	"net/http"
	"strings"
	"testing"
)

// Whatever the clerk may not read has "secret" in its name and its values.
const casesFDT = `
1,AA,4,A,DE,UQ       ; CASE-NO
1,AB,12,A,DE,NU      ; TOWN
1,AC                 ; SECRET-GROUP
 2,AD,12,A,DE,NU     ; SECRET-NOTE
1,AE,0,A,LB,NU       ; SECRET-SCAN
1,AF,12,A,MU,DE,NU   ; SECRET-TAG
1,BA,PE              ; VISIT
 2,BB,12,A,DE,NU     ; PLACE
 2,BC,12,A,DE,NU     ; SECRET-FEE
 2,BD,12,A,MU,NU     ; SECRET-WITNESS
S1=AB(1,4),AD(1,4)   ; SECRET-SUPER
`

func newCasesSite(t *testing.T) *site {
	s := newSite(t, Options{})
	var records strings.Builder
	for _, number := range []string{"C1", "C2", "C3"} {
		records.WriteString(`{"CASE-NO": "` + number + `", "TOWN": "LEEDS", "SECRET-NOTE": "secret1", "SECRET-SCAN": "secret2", "SECRET-TAG": ["secret3"],` +
			`"VISIT": [{"PLACE": "HOME", "SECRET-FEE": "secret4", "SECRET-WITNESS": ["secret5"]}, {"PLACE": "ELSEWHERE"}]}` + "\n")
	}
	s.load(1, "CASES", casesFDT, records.String())
	s.sql("ALTER USER dba SET PASSWORD 'dba'", "CREATE USER clerk PASSWORD 'clerk'", "CREATE USER nobody PASSWORD 'nobody'",
		"CREATE TABLE secret_list (case_no VARCHAR(4) REFERENCES cases (case_no), remark VARCHAR(9))", "INSERT INTO secret_list VALUES ('C1', 'secret6')",
		"GRANT SELECT (case_no, town) ON cases TO clerk", "GRANT SELECT (place) ON cases_visit TO clerk",
		// Another privilege is no leave to read.
		"GRANT UPDATE (secret_note), REFERENCES (secret_note) ON cases TO clerk", "GRANT INSERT ON secret_list TO clerk")
	return s
}

func TestNoPageShowsWhatItsUserMayNotSelect(t *testing.T) {
	s := newCasesSite(t)
	const secretInHex = "73 65 63 72 65 74"
	everything := func(user string) (all string, addresses string) {
		for address, r := range s.as(user).crawl() {
			all, addresses = all+strings.ToLower(r.body), addresses+address+"\n"
			if user != "dba" && strings.Contains(strings.ToLower(r.body), "secret") {
				t.Errorf("%s shows %s a secret:\n%s", address, user, r.body)
			}
		}
		return all, addresses
	}

	all, _ := everything("dba")
	for _, text := range []string{"secret1", "secret2", "secret3", "secret4", "secret5", "secret6", "secret-super", "secret-group", secretInHex} {
		if !strings.Contains(all, text) {
			t.Errorf("no page shows the DBA %s", text)
		}
	}
	all, addresses := everything("clerk")
	if strings.Contains(all, secretInHex) || !strings.Contains(all, "leeds") || !strings.Contains(all, "elsewhere") {
		t.Error("the clerk sees too much or too little")
	}
	for _, visited := range []string{"/profile.json", "/fields.json", "/tables.json", "/1.json?hex=1", "CASES.csv", "CASES.parquet", "/suggest.json", "/sql.csv"} {
		if !strings.Contains(addresses, visited) {
			t.Errorf("the crawl missed %s", visited)
		}
	}
	if all, _ = everything("nobody"); strings.Contains(all, "cases") {
		t.Error("a user without privileges learns of the file")
	}
}

func TestAddressesOfHiddenFieldsAreRefused(t *testing.T) {
	s := newCasesSite(t)
	dba, clerk, nobody := s.as("dba"), s.as("clerk"), s.as("nobody")
	for path, status := range map[string]int{
		"/files/CASES.json?secret_note=x":                         http.StatusBadRequest,
		"/files/CASES.json?secret_fee.starts=s":                   http.StatusBadRequest,
		"/files/CASES.json?_sort=secret_note":                     http.StatusBadRequest,
		"/files/CASES.csv?_show=secret_note":                      http.StatusBadRequest,
		"/files/CASES?_field=secret_tag&_operator=from&_value=a":  http.StatusBadRequest,
		"/files/CASES/suggest.json?field=secret_note":             http.StatusBadRequest,
		"/files/CASES/1/secret_scan":                              http.StatusBadRequest,
		"/files/CASES/1/secret_witness?pe=1&mu=1":                 http.StatusBadRequest,
		"/files/secret_list/1.json":                               http.StatusNotFound,
		"/files/secret_list/profile":                              http.StatusNotFound,
		"/sql.json?q=SELECT+secret_note+FROM+dba.cases":           http.StatusForbidden,
		"/sql.parquet?q=SELECT+*+FROM+dba.cases":                  http.StatusForbidden,
		"/sql?plan=1&q=SELECT+1+FROM+dba.cases_secret_tag":        http.StatusForbidden,
		"/sql.csv?q=SELECT+town+FROM+cases+WHERE+secret_note>'a'": http.StatusForbidden,
	} {
		dba.get(path).ok()
		clerk.get(path).is(status).lacks("secret1", "secret2", "secret5", "secret6")
	}
	clerk.get("/files/CASES.json?_show=*").ok().has("ELSEWHERE").lacks("secret")
	clerk.get("/files.json").ok().has(`"fields":3`, `"sizes":null`)
	for _, path := range []string{"/files/CASES", "/files/1/1.json", "/files/cases/fields", "/files/1-1/tables"} {
		nobody.get(path).is(http.StatusNotFound)
	}
}

func TestPrivilegesCountAtOnce(t *testing.T) {
	s := newCasesSite(t)
	clerk := s.as("clerk")
	clerk.get("/files/CASES/1").ok().has("LEEDS").lacks("secret1")
	s.sql("REVOKE SELECT (town) ON cases FROM clerk", "GRANT SELECT (secret_note) ON cases TO PUBLIC")
	for _, path := range []string{"/files/CASES/1", "/files/CASES", "/files/CASES/profile"} {
		clerk.get(path).ok().has("secret1").lacks("LEEDS")
	}
}

func TestRoleLendsItsPrivileges(t *testing.T) {
	s := newCasesSite(t)
	s.sql("CREATE ROLE readers", "GRANT SELECT (town) ON cases TO readers", "GRANT readers TO nobody")
	c := s.as("nobody")
	c.get("/files/CASES/1.json").ok().has(`"record":{"TOWN":"LEEDS"}`)
	s.sql("REVOKE readers FROM nobody")
	c.get("/files/CASES/1.json").is(http.StatusNotFound)
}

func TestRotatedColumnShowsOnlyItsOccurrence(t *testing.T) {
	s := newCasesSite(t)
	s.sql("CREATE TABLE DESCRIPTION first_visit FILE NUMBER 1 (case_no SHORTNAME 'AA', place SHORTNAME 'BB'(1))", "GRANT SELECT ON first_visit TO nobody")
	c := s.as("nobody")
	for _, r := range c.crawl() {
		r.lacks("ELSEWHERE", "LEEDS", "secret", "SECRET")
	}
	c.get("/files/CASES/2.json").ok().has(`"record":{"case_no":"C2","place":"HOME"}`)
	c.get("/files/CASES/2/place?pe=2").ok().has("HOME")
	c.get("/files/CASES/suggest.json?field=place").is(http.StatusBadRequest)
}

func TestViewShowsOnlyItsRows(t *testing.T) {
	s := newCasesSite(t)
	s.sql("CREATE VIEW open_cases AS SELECT case_no FROM cases WHERE case_no = 'C2'", "GRANT SELECT ON open_cases TO nobody")
	c := s.as("nobody")
	for _, r := range c.crawl() {
		r.lacks("C3", "LEEDS")
	}
	c.get("/").has("open_cases")
	c.query(".json", "SELECT * FROM open_cases").ok().has(`"rows":[["C2"]]`)
}

func TestNothingWrites(t *testing.T) {
	s := newCasesSite(t)
	s.sql("CREATE VIEW resetting AS SELECT set_config('work_mem', '1GB', false) AS size", "CREATE SEQUENCE numbers")
	before := must(s.pages.store.Visit("dba"))
	defer before.Close()
	dba := s.as("dba")
	for _, statement := range []string{
		"DELETE FROM secret_list", "UPDATE cases SET town = 'X'", "INSERT INTO secret_list VALUES ('C2', 'x')", "TRUNCATE secret_list",
		"DROP TABLE secret_list", "CREATE TABLE t (a INT)", "CREATE TEMPORARY TABLE t (a INT)", "GRANT SELECT ON cases TO nobody",
		"ALTER USER dba SET PASSWORD 'other'", "EXPLAIN ANALYZE DELETE FROM secret_list", "SELECT * FROM secret_list FOR UPDATE",
		"COMMIT", "BEGIN READ WRITE", "SET transaction_read_only = off", "CONNECT USER 'clerk'", "COPY cases TO STDOUT",
		"BACKUP TO '" + t.TempDir() + "/copy'", "EXECUTE IMMEDIATE 'DELETE FROM secret_list'", "VACUUM",
		"WITH gone AS (DELETE FROM secret_list RETURNING *) SELECT * FROM gone", "SELECT * FROM resetting",
		"SELECT set_config('transaction_read_only', 'off', false)", "SELECT pg_terminate_backend(1)", "SELECT pg_advisory_lock(1)",
		"SELECT nextval('numbers')", "SELECT setval('numbers', 9)",
	} {
		for _, extension := range []string{"", asJSON, asCSV, asParquet} {
			dba.query(extension, statement).is(http.StatusForbidden)
		}
	}
	dba.query(asJSON, "SELECT version(), current_setting('transaction_read_only'), format_type(23, NULL)").ok().has(`"on","integer"`)
	for _, statement := range []string{"SELECT 1; DELETE FROM secret_list", "SELECT * INTO copied FROM cases"} {
		if r := dba.query(asJSON, statement); r.StatusCode != http.StatusForbidden && r.StatusCode != http.StatusBadRequest {
			t.Errorf("%s: %s", statement, r.body)
		}
	}
	dba.get("/sql.json?plan=1&q=ANALYZE+DELETE+FROM+secret_list").is(http.StatusForbidden)
	if got := s.sql("SELECT COUNT(*) FROM secret_list, cases WHERE town = 'LEEDS'"); got[0] != "3" {
		t.Errorf("%s rows are left", got)
	}
	if got := s.sql("SELECT nextval('numbers')"); got[0] != "1" {
		t.Errorf("the sequence has gone on to %s", got)
	}
	s.as("dba").get("/files.json").lacks("copied")
	// An open visit holds no writer up.
	s.sql("DROP TABLE secret_list")
}
