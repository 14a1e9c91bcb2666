package web

import (
	"fmt"
	"html"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type foundTwin struct {
	Total   int
	Next    string
	Records []struct{ ISN int }
	Facets  []struct {
		Field  string
		Counts []struct {
			Value any
			Count int
		}
	}
}

// isns pages through a search.
func (c *client) isns(path string) (isns []string) {
	c.Helper()
	for path != "" {
		found := decode[foundTwin](c.get(path).ok())
		for _, r := range found.Records {
			isns = append(isns, fmt.Sprint(r.ISN))
		}
		if path = found.Next; path == "" && found.Total != len(isns) {
			c.Errorf("the total is %d, and the pages have %d", found.Total, len(isns))
		}
	}
	return isns
}

func TestSearchFindsWhatSQLDoes(t *testing.T) {
	s := newOpenSite(t).withSamples()
	s.sql("DELETE FROM staff WHERE isn BETWEEN 30 AND 90", "UPDATE staff SET city = NULL WHERE isn % 40 = 0")
	c := s.as("dba")
	for params, rest := range map[string]string{
		"":                                  "ORDER BY isn",
		"city=DERBY&sex=F":                  "WHERE city = 'DERBY' AND sex = 'F' ORDER BY isn",
		"surname.starts=al&dept=":           "WHERE surname LIKE 'AL%' ORDER BY isn",
		"first_name.contains=ar&_sort=-isn": "WHERE first_name LIKE '%AR%' ORDER BY isn DESC",
		"lang=FRE&lang=GER":                 "WHERE isn IN (SELECT isn FROM staff_lang WHERE lang IN ('FRE', 'GER') GROUP BY isn HAVING COUNT(DISTINCT lang) = 2) ORDER BY isn",
		"hired.from=2001-01-01&hired.to=2003-06-30":   "WHERE hired BETWEEN '2001-01-01' AND '2003-06-30' ORDER BY isn",
		"salary.from=50,000&salary.to=51000.50":       "WHERE isn IN (SELECT isn FROM staff_income WHERE salary BETWEEN 50000 AND 51000.5) ORDER BY isn",
		"bonus.from=3000&_sort=grade":                 "WHERE isn IN (SELECT isn FROM staff_bonus WHERE bonus >= 3000) ORDER BY grade, isn",
		"city.empty=1":                                "WHERE city IS NULL ORDER BY isn",
		"_sort=-city":                                 "ORDER BY city IS NULL, city DESC, isn",
		"isn.from=990":                                "WHERE isn >= 990 ORDER BY isn",
		"_field=grade&_operator=&_value=7&_sort=dept": "WHERE grade = 7 ORDER BY dept, isn",
	} {
		want := s.sql("SET enable_descriptors = off", "SELECT isn FROM staff "+rest)
		if got := c.isns("/files/STAFF.json?_size=97&" + params); !slices.Equal(got, want) || len(want) == 0 {
			t.Errorf("%s finds %v, want %v", params, got, want)
		}
		if lines := strings.Count(c.get("/files/STAFF.csv?"+params).ok().body, "\n"); lines != len(want)+1 {
			t.Errorf("%s downloads %d lines for %d records", params, lines, len(want))
		}
	}
	c.get("/files/STAFF?_page=999").ok().has("not so many pages")
}

const oddFDT = `
1,AA,6,A,DE        ; PLAIN
1,AB,6,A,DE,NC     ; NULLABLE
1,AC,3,P,DE,NU     ; AMOUNT SCALE=2
1,AD,2,U,DE        ; DIGITS
1,AE,4,P,DE,NU     ; DAY NATURAL=D
1,AF,2,B,DE        ; BITS
1,AG,6,A,DE,MU,NU  ; TAG
1,BA,PE            ; ROW
 2,BB,6,A,DE       ; KIND
`

var facetLink = regexp.MustCompile(`<li><a href="([^"]*)"( aria-current)?.*?<span class="number">([\d,]+)</span>`)

func TestEachFacetLeadsToAsManyRecordsAsItCounts(t *testing.T) {
	const seed = 1
	random := rand.New(rand.NewPCG(seed, seed))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	text := func() string { return pick(`""`, `"a%"`, `"O'X"`, `" <b>"`, `"a\u0000"`, `"ä&+"`) }
	var records strings.Builder
	for range 120 {
		fmt.Fprintf(&records, `{"PLAIN": %s, "NULLABLE": %s, "AMOUNT": %s, "DIGITS": %s, "DAY": %s, "BITS": %s, "TAG": [%s, %s], "ROW": [{"KIND": %s}, {"KIND": %s}]}`+"\n",
			text(), pick("null", text()), pick("0", "-1.5", "999.99"), pick("0", "7"), pick("0", `"2001-02-03"`), pick("0", "258"), text(), text(), text(), text())
	}
	s := newOpenSite(t)
	s.load(1, "ODD", oddFDT, records.String())
	c, followed := s.as("dba"), 0
	for _, start := range []string{"/files/ODD", "/files/ODD?digits=7&tag=a%25"} {
		for _, link := range facetLink.FindAllStringSubmatch(c.get(start).ok().body, -1) {
			if chosen := link[2] != ""; !chosen {
				c.get(html.UnescapeString(link[1])).ok().has(`"total">` + link[3] + " record")
				followed++
			}
		}
	}
	if followed < 55 {
		t.Errorf("only %d values were offered", followed)
	}
	for _, facet := range decode[foundTwin](c.get("/files/ODD.json")).Facets[:6] {
		sum := 0
		for _, count := range facet.Counts {
			sum += count.Count
		}
		if sum != 120 {
			t.Errorf("the counts of %s add up to %d", facet.Field, sum)
		}
	}
}

func TestSuggestions(t *testing.T) {
	s := newOpenSite(t)
	s.sql("CREATE TABLE names (name VARCHAR(20) INDEX)", "INSERT INTO names VALUES ('VAN DAM'), ('VAN DAM'), ('Van Eyck'), ('VAN'), ('VANE'), ('WARD'), ('50%'), ('500')")
	c := s.as("dba")
	for start, want := range map[string]string{
		"van ": `[{"value":"VAN DAM","count":2},{"value":"Van Eyck","count":1}]`, "50%": `[{"value":"50%","count":1}]`, "x": `[]`,
	} {
		c.get("/files/names/suggest.json?field=name&start=" + url.QueryEscape(start)).ok().has(`"counts":` + want)
	}
	c.get("/files/names.json?name.starts=50%25").ok().has(`"total":1,`)
	c.get("/files/names.json?name.starts=van+e").ok().has(`"total":1,`)
}

func TestFormLeadsToATidyAddressAndKeepsIt(t *testing.T) {
	c := newOpenSite(t).withSamples().as("dba")
	c.header.Set("Sec-Fetch-Mode", "navigate")
	const tidy = "/files/STAFF?_sort=-city&grade.from=7&sex=F&surname.starts=al"
	c.get("/files/staff?surname.starts=+al&city.starts=&sex=F&_field=grade&_operator=from&_value=7&_page=1&_sort=-city").leadsTo(tidy)
	r := c.get(tidy).ok()
	r.body, _, _ = strings.Cut(r.body, "Columns</summary>") // whose form keeps every filter hidden
	r.has(`name="surname.starts" value="al"`, `<input type="hidden" name="sex" value="F">`, `name="_sort" value="-city"`).lacks(`hidden" name="surname`)
}

func TestWrongSearchesAreExplained(t *testing.T) {
	c := newOpenSite(t).withSamples().as("dba")
	for params, message := range map[string]string{
		"grade=1+OR+1=1": "takes a number", "grade=1,5": "takes a number", "hired.from=2001-02-30": "takes a date", "grade.starts=1": "is not text",
		"city.like=x": "is no way to search", "town=x": "has no field", "_page=0": "must be a number", "_size=1001": "from 1 to 1000",
		"_sort=lang": "cannot be sorted", "lang.empty=1": "cannot be searched", "city=%zz": "cannot be read",
		"city.empty=0": "takes only 1",
	} {
		c.get("/files/STAFF?" + params).is(http.StatusBadRequest).has(message)
		c.get("/files/STAFF.json?"+params).is(http.StatusBadRequest).has(`{"error":{"message":`, message)
	}
	c.get("/files/STAFF.json?city=" + url.QueryEscape("x' OR ''='")).ok().has(`"total":0,`)
}
