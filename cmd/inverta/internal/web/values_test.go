package web

import (
	"encoding/hex"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// finds checks the records of some searches, on their pages and in their downloads.
func (c *client) finds(file string, searches map[string]string) {
	c.Helper()
	for params, want := range searches {
		if got := c.isns("/files/" + file + ".json?" + params); !slices.Equal(got, strings.Fields(want)) {
			c.Errorf("%s finds %v, want %s", params, got, want)
		}
		csv := c.get("/files/" + file + ".csv?_show=isn&" + params).ok().body
		if got := strings.Fields(csv)[1:]; !slices.Equal(got, strings.Fields(want)) {
			c.Errorf("%s downloads %v, want %s", params, got, want)
		}
	}
}

func TestArraysAreShownAsSQLHasThem(t *testing.T) {
	s := newOpenSite(t)
	s.sql("CREATE TABLE posts (id INT, tags TEXT[], grid INT[], secret INT)",
		`INSERT INTO posts VALUES (1, '{sql,"a ",NULL}', '{{1,2},{3,0}}', 0), (2, '{}', '{9}', 0), (3, NULL, '{1,9}', 0)`,
		"CREATE USER clerk", "GRANT SELECT (id, tags, grid) ON posts TO clerk")
	for _, user := range []string{"dba", "clerk"} {
		c := s.as(user)
		for id, want := range map[string]string{
			"1": `"tags":"{sql,\"a \",NULL}","grid":"{{1,2},{3,0}}"`, "2": `"tags":"{}","grid":"{9}"`, "3": `"tags":null,"grid":"{1,9}"`,
		} {
			c.get("/files/posts/" + id + ".json").ok().has(want)
			c.get("/files/posts.json").ok().has(want)
			c.get("/files/posts.json?_download=1").ok().has(want)
		}
		c.finds("posts", map[string]string{
			"tags=sql": "1", "tags.starts=SQ": "1", "tags.empty=1": "2 3", "grid=9": "2 3", "grid.from=2&grid.to=8": "1", "_sort=-grid": "2 3 1",
		})
		c.crawl()
	}
	s.as("dba").get("/files.json").ok().has(`"recordBytes":`)
}

func TestDescribedArrayHasFacetsOfItsElements(t *testing.T) {
	s := newOpenSite(t)
	s.load(1, "TALK", "1,AA,3,A,MU,DE,NU ; LANG", `{"LANG": ["ENG", "FRE"]}{"LANG": ["ENG", "FRE"]}{"LANG": ["ENG"]}{}`)
	s.sql("CREATE TABLE DESCRIPTION spoken FILE NUMBER 1 (langs VARCHAR(3)[] SHORTNAME 'AA')")
	c := s.as("dba")
	c.get("/files/spoken@dba.json").ok().has(`"langs":"{ENG,FRE}"`, `"counts":[{"value":"ENG","count":3},{"value":"FRE","count":2}]`)
	c.get("/files/spoken@dba/1?hex=1").ok().has("{ENG,FRE}", "45 4E 47 · 46 52 45").lacks("?langs=")
	c.finds("spoken@dba", map[string]string{"langs=FRE": "1 2"})
}

func TestImpossibleDatesStopNoSearchOrDownload(t *testing.T) {
	s := newOpenSite(t)
	s.load(1, "CREW", "1,AA,4,P,NU ; BORN NATURAL=D\n1,AB,4,P,DE,NU ; LEFT-ON NATURAL=D\n1,AC,7,P,MU,NU ; SEEN NATURAL=T", `
		{"BORN": 9999999, "LEFT-ON": 9999999, "SEEN": [9999999999999, "2001-02-03 04:05:06.7"]}
		{"BORN": "1980-05-06", "LEFT-ON": 9999999, "SEEN": ["2001-02-04 00:00:00"]}
		{"LEFT-ON": "2001-02-03"}
		{"BORN": "1970-01-02", "LEFT-ON": "2001-02-03"}`)
	c := s.as("dba")
	c.finds("CREW", map[string]string{
		"born=1980-05-06": "2", "born.from=1971-01-01&born.to=1999-12-31": "2", "born.empty=1": "3", "_sort=born": "4 2 1 3", "_sort=-born": "1 2 4 3",
		"_sort=left_on": "3 4 1 2", "seen.to=2001-02-03": "1", "seen=2001-02-04": "2", "left_on.stored=9999999": "1 2", "seen.stored=9999999999999": "1",
	})
	c.get("/files/CREW.csv?_show=*").ok().has("1,9999999,9999999,\"9999999999999; 2001-02-03 04:05:06.7\"\n2,1980-05-06,9999999,2001-02-04 00:00:00", "\n3,,2001-02-03,\n")
	c.get("/files/CREW.json?_download=1").ok().has(`{"isn":1,"born":"9999999"`, `{"isn":3,"born":null,"left_on":"2001-02-03"}`)
	c.get("/files/CREW.parquet").is(http.StatusBadRequest).has("22008")
	c.get("/files/CREW.parquet?born.to=1999-12-31&_show=born").ok()
	c.get("/files/CREW.json").ok().has(`{"value":"9999999","count":2}`)
	c.get("/files/CREW").ok().has("?left_on.stored=9999999")
	for _, params := range []string{"born.stored=x", "isn.stored=1"} {
		c.get("/files/CREW.json?" + params).is(http.StatusBadRequest)
	}
}

func TestDayStandsForAllItsMoments(t *testing.T) {
	s := newOpenSite(t)
	s.sql("CREATE TABLE calls (plain TIMESTAMP, zoned TIMESTAMPTZ)",
		"INSERT INTO calls SELECT t, t FROM (VALUES (TIMESTAMP '2024-06-30 23:59:59'), ('2024-07-01 00:00'), ('2024-07-01 12:00'), ('2024-07-02 00:00')) AS v (t)")
	c := s.as("dba")
	c.finds("calls", map[string]string{
		"plain=2024-07-01": "2 3", "zoned=2024-07-01": "2 3", "zoned.to=2024-07-01": "1 2 3", "plain=2024-07-01+00:00:00": "2", "zoned=2024-07-01+14:00%2B02": "3",
	})
	c.get("/files/calls/3").ok().has("1 July 2024, 12:00:00").lacks("2024-07-01")
}

func TestFacetsAgreeWithTheRecords(t *testing.T) {
	s := newOpenSite(t)
	s.load(1, "FEES", "1,AA,3,P,DE,NU ; FEE", `{"FEE": 5}{"FEE": 5}{}`)
	s.sql("CREATE TABLE DESCRIPTION paid FILE NUMBER 1 (fee SHORTNAME 'AA' NOT NULL SUPPRESSION)",
		"CREATE TABLE terms (term INTERVAL)", "CREATE INDEX ON terms (term)", "INSERT INTO terms VALUES ('1 mon'), ('1 mon'), ('30 days'), ('30 days')")
	c := s.as("dba")
	c.get("/files/FEES.json").ok().has(`{"isn":3,"fee":null}`, `{"value":null,"count":1}`)
	c.get("/files/paid@dba.json").ok().has(`{"isn":3,"fee":0}`, `{"value":0,"count":1}`)
	// The two are equal, so a count of either would be wrong.
	c.get("/files/terms.json").ok().has(`"facets":[]`)
}

func TestRepeatedBinaryValuesAreNoNumbersToASpreadsheet(t *testing.T) {
	s := newOpenSite(t)
	s.load(1, "KEYS", "1,AA,2,B,MU ; BITS", `{"BITS": [7696]}`)
	s.as("dba").get("/files/KEYS.csv?_show=*").ok().has("\n1,0x1E10\n")
}

func TestByteaDownloadsAsItsBytes(t *testing.T) {
	s := newOpenSite(t)
	long := "%PDF-" + strings.Repeat("\x00\xff ", 30_000)
	s.sql("CREATE TABLE scans (scan BYTEA)", `INSERT INTO scans VALUES ('\x00ff20'), ('\x`+hex.EncodeToString([]byte(long))+`')`)
	c := s.as("dba")
	c.get("/files/scans/1").ok().has("Download, 3 bytes")
	c.get("/files/scans/2.json").ok().has(`{"bytes":90005,`)
	for path, want := range map[string]string{"/files/scans/1/scan": "\x00\xff ", "/files/scans/2/scan": long} {
		if got := c.get(path).ok().body; got != want {
			t.Errorf("%s has %d bytes that start with %.20q", path, len(got), got)
		}
	}
}

func TestListShowsTheTextColumnsOfSQL(t *testing.T) {
	s := newOpenSite(t)
	s.sql("CREATE TABLE people (id INT, name TEXT, photo BYTEA)", `INSERT INTO people VALUES (1, 'Ada', '\x00')`)
	s.as("dba").get("/files/people.json").ok().has(`[{"isn":1,"id":1,"name":"Ada"}]`)
}
