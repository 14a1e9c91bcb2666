package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

func TestRecord(t *testing.T) {
	s := newOpenSite(t)
	scan := "%PDF-" + strings.Repeat("<script>", 20_000)
	s.load(7, "LOANS", `
1,AA,4,A,DE,UQ    ; LOAN-ID
1,AB              ; HOLDER
 2,AC,9,A,NC      ; NAME
 2,AD,4,P,NU      ; BIRTH NATURAL=D
1,AE,15,P         ; AMOUNT SCALE=2
1,AF,0,A,LB,NU    ; SCAN
1,BA,PE           ; PAYMENT
 2,BB,4,U         ; YEAR
 2,BC,2,P,MU      ; RATE
`, `{"LOAN-ID": "L1", "BIRTH": "1971-03-09", "AMOUNT": -12345678901234567890.50, "SCAN": "`+scan+`", "PAYMENT": [{"YEAR": 2024, "RATE": [7, -8]}, {"YEAR": 2025}]}
{"LOAN-ID": "L2", "NAME": "A\u0000", "BIRTH": 9999999}`)
	c := s.as("dba")
	for _, name := range []string{"LOANS", "loans", "7", "1-7"} {
		c.get("/files/" + name + "/1.json").ok().has(`"isn":1,"record":{"LOAN-ID":"L1","HOLDER":{"NAME":null,"BIRTH":"1971-03-09"},"AMOUNT":-12345678901234567890.50,` +
			`"SCAN":{"bytes":160005,"download":"/files/LOANS/1/scan"},"PAYMENT":[{"YEAR":2024,"RATE":[7,-8]},{"YEAR":2025,"RATE":[]}]}`)
	}
	c.get("/files/LOANS/1").ok().has("Loan ID", "9 March 1971", "-12,345,678,901,234,567,890.50", ">2024<", "Download, 160 kB").lacks("00 7C")
	c.get("/files/LOANS/1?hex=1").ok().has("00 7C", "00 8D", "32 30 32 34", "4C 31")
	c.get("/files/LOANS/2").ok().has("9999999", "not a valid date", "A␀")
	c.get("/files/LOANS?_show=*").ok().has("9999999")
	c.get("/files/LOANS.csv?_show=loan_id&_show=year&_show=rate").ok().has("isn,loan_id,year,rate\n1,L1,\"2024; 2025\",\"7; -8\"\n2,L2,,\n")

	r := c.get("/files/LOANS/1/scan").ok()
	if r.body != scan || r.Header.Get("Content-Type") != "application/octet-stream" || r.Header.Get("Content-Disposition") != "attachment; filename=LOANS-1-scan.pdf" {
		t.Errorf("%d bytes with %v", len(r.body), r.Header)
	}
	for _, path := range []string{"3", "0", "x", "4294967295", "99999999999", "1.csv", "2/scan"} {
		c.get("/files/LOANS/" + path).is(http.StatusNotFound)
	}
}

func TestLinksFollowForeignKeys(t *testing.T) {
	s := newOpenSite(t).withSamples()
	s.load(1, "OWNERS", "1,AA,4,A,DE,UQ,NC,NN ; CODE", `{"CODE": "A"}`+"\n"+`{"CODE": "B&"}`)
	s.load(2, "DOGS", "1,AA,4,A,DE,NC ; OWNER\nRA=REFINT(AA,1,AA)", `{"OWNER": "B&"}`)
	c := s.as("dba")
	c.get("/files/cruise/2").ok().has(`href="/files/yacht?yacht_id=11&amp;_single=1"`, `href="/files/contract?id_cruise=101"`)
	c.get("/files/yacht?yacht_id=11&_single=1").leadsTo("/files/yacht/2")
	c.get("/files/cruise/3").ok().lacks("/files/person")
	c.get("/files/DOGS/1").ok().has(`href="/files/OWNERS?code=B%26&amp;_single=1"`)
	c.get("/files/OWNERS/2").ok().has(`href="/files/DOGS?owner=B%26"`)
	c.get("/files/yacht/tables.json").ok().has(`"columns":["id_owner"]`, `"columns":["id_yacht"]`)
}

func TestMarkupStaysText(t *testing.T) {
	s := newOpenSite(t)
	const table, column, value = `"<xmp a='""'>/?#%.json"`, `"_<xmp>'"".x"`, `'"><xmp>''</textarea>'`
	s.sql("CREATE TABLE "+table+" ("+column+" VARCHAR(40) INDEX, n INTEGER)", "INSERT INTO "+table+" VALUES ("+value+", 1), ("+value+", 2)",
		`CREATE TABLE "<xmp b='""'>?#%" (a INTEGER)`, `INSERT INTO "<xmp b='""'>?#%" VALUES (1)`)
	s.sql(`CREATE TABLE DESCRIPTION "<xmp>/.csv" FILE NUMBER ` + s.sql("SELECT MAX(file_number) FROM dba_schema.files")[0] + ` ("<xmp>" SHORTNAME 'AA')`)
	records := 0
	for address, r := range s.as("dba").crawl() {
		if strings.HasPrefix(r.Header.Get("Content-Type"), "text/html") {
			r.lacks("<xmp", "ZgotmplZ")
		}
		if strings.HasSuffix(address, "/1") {
			r.has("&lt;xmp")
			records++
		}
	}
	if records != 3 {
		t.Errorf("the crawl reached the first record of %d files", records)
	}
}

func TestEveryTypeCanBeShownAndSearched(t *testing.T) {
	s := newOpenSite(t)
	for i, typed := range [][2]string{
		{"BOOLEAN", "TRUE"}, {"REAL", "0.1"}, {"DOUBLE PRECISION", "-1e-300"}, {"BIGINT", "-9223372036854775807"}, {"CHAR(4)", "'a'"}, {"BINARY(16)", "X'0A'"},
		{"TIME", "'01:02:03'"}, {"TIMESTAMP", "'2001-02-03 04:05:06.7'"}, {"TIMESTAMPTZ", "'2001-02-03 04:05:06+02'"}, {"INTERVAL", "'-1 day'"},
		{"UUID", "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'"}, {"NUMERIC(38,2)", "1234.5"}, {"TEXT", "'a'"}, {"BYTEA", `'\x00ff'`}, {"JSONB", `'{"a": 1}'`},
	} {
		table := fmt.Sprint("t", i)
		s.sql("CREATE TABLE "+table+" (isn "+typed[0]+")", "INSERT INTO "+table+" VALUES ("+typed[1]+"), ("+typed[1]+"), (NULL)")
		c, text := s.as("dba"), s.sql("SELECT isn FROM " + table + " LIMIT 1")[0]
		path := "/files/" + table
		for _, rest := range []string{"", "/1?hex=1", "/1.json", "/3", "/profile", "/fields", ".parquet", ".csv?_sort=isn_2"} {
			c.get(path + rest).ok()
		}
		c.get(path + ".json?isn_2=" + url.QueryEscape(text)).ok().has(`"total":2,`)
		c.get(path + ".json?isn_2.empty=1").ok().has(`"total":1,`)
	}
}

func TestStoreAndFile(t *testing.T) {
	s := newOpenSite(t).withSamples()
	c := s.as("dba")
	c.get("/files/CITIES/profile.json").ok().has(`"records":4`)
	s.sql("DELETE FROM cities WHERE isn = 1")
	c.get("/files/CITIES/profile.json").ok().has(`"records":3`)
	c.get("/files/STAFF/profile.json").ok().has(`{"name":"STAFF-ID","short":"AA","filled":1000,"values":1000,"distinct":1000,`)
	c.get("/files/STAFF/fields.json").ok().has(`"name":"SALARY","kind":"field","format":"P","length":5,"scale":2`, `"parents":["DEPT (1–4)"]`)
	c.get("/files/STAFF/tables").ok().has("staff_bonus", "an occurrence of a PE group")
	for _, path := range []string{"/.json", "/index.json", "/files.json"} {
		c.get(path).ok().has(`{"name":"STAFF","database":1,"number":901,"path":"/files/STAFF","records":1000,"fields":24,"descriptors":11,"sizes":{"recordBytes":`)
	}
}
