package web

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
)

func TestQuery(t *testing.T) {
	c := newOpenSite(t).withSamples().as("dba")
	c.query(asJSON, "SELECT 1.50 AS a, NULL, TRUE, DATE '2001-02-03', CAST('NaN' AS REAL);").ok().has(`"rows":[[1.50,null,true,"2001-02-03","NaN"]],"truncated":false`)
	c.get("/sql?plan=1&q=SELECT+isn+FROM+staff+WHERE+city='DERBY'").ok().has("descriptor CITY (BC)")
	c.get("/sql/words.json").ok().has(`"staff_lang":["isn","lang_seqno","lang"]`, `"SELECT"`)
	c.get("/sql.csv").is(http.StatusBadRequest)
	for query, truncated := range map[string]bool{"SELECT isn FROM staff": false, "SELECT isn FROM staff_income": true} {
		got := decode[struct {
			Rows      [][]int
			Truncated bool
		}](c.query(asJSON, query))
		if len(got.Rows) != mostRows || got.Truncated != truncated {
			t.Errorf("%s: %d rows, truncated %t", query, len(got.Rows), got.Truncated)
		}
	}
}

func TestErrorIsShownAtItsPlace(t *testing.T) {
	c := newOpenSite(t).withSamples().as("dba")
	query := url.QueryEscape("SELECT 1,\r\n '😀', surnme FROM staff")
	for _, plan := range []string{"", "&plan=1"} {
		c.get("/sql.json?q="+query+plan).is(http.StatusBadRequest).has(`"sqlstate":"42703","line":2,"column":7`, "surname")
		c.get("/sql?q="+query+plan).is(http.StatusBadRequest).has("<mark>surnme</mark> FROM", `data-start="17" data-end="23"`)
	}
	c.query("", "SELECT (").is(http.StatusBadRequest).has("<mark>")
}

func TestChart(t *testing.T) {
	c := newOpenSite(t).as("dba")
	c.query("", "VALUES ('a', 30), ('b', -10), ('c', NULL)").ok().has(`<rect x="25.00%" width="75.00%"`, `<rect x="0.00%" width="25.00%"`)
	c.query("", "VALUES (DATE '2001-01-05', 40), (DATE '2001-01-01', 0), (DATE '2001-01-02', 10)").ok().has(`points="0.00,100.00 25.00,75.00 100.00,0.00 "`)
	c.query("", "VALUES (TIMESTAMPTZ '2001-01-05 00:00Z', 40), ('2001-01-01 00:00Z', 0), ('2001-01-02 00:00Z', 10)").ok().has(`points="0.00,100.00 25.00,75.00 100.00,0.00 "`)
	for _, rows := range []string{"(1, 0), (1, 0)", "(1, 1e-320), (2, 0)", "(1, CAST('Infinity' AS REAL)), (2, 1)", "(NULL + 1, 1), (NULL, 2)"} {
		for _, shape := range []string{"bar", "line"} {
			c.get("/sql?x=9&y=x&chart=" + shape + "&q=" + url.QueryEscape("VALUES "+rows)).ok().lacks("NaN")
		}
	}
}

func TestDownloads(t *testing.T) {
	c := newOpenSite(t).withSamples().as("dba")
	const query = `SELECT '=1+1' AS "@a", -5 AS n, ' -x' AS n, NULL AS e, 'a,"b"' AS t, X'1E10' AS b`
	r := c.query(asCSV, query).ok()
	if want := "'@a,n,n,e,t,b\n'=1+1,-5,\"' -x\",,\"a,\"\"b\"\"\",0x1E10\n"; r.body != want || r.Header.Get("Content-Disposition") != "attachment; filename=query.csv" {
		t.Errorf("%s with %v", r.body, r.Header)
	}
	c.get("/sql.json?_download=1&q=" + url.QueryEscape(query)).ok().has("[\n" + `{"@a":"=1+1","n":-5,"n_2":" -x","e":null,"t":"a,\"b\"","b":"1E10"}` + "\n]\n")

	count := c.sql("SELECT COUNT(*) FROM staff_income")[0]
	if got := decode[[]map[string]any](c.get("/sql.json?_download=1&q=SELECT+*+FROM+staff_income").ok()); fmt.Sprint(len(got)) != count {
		t.Errorf("JSON has %d rows of %s", len(got), count)
	}
	c.get("/sql.json?_download=1&q=SELECT+1+WHERE+FALSE").ok().has("[\n]")
	c.query(asParquet, "SELECT 1 WHERE FALSE").ok().has("PAR1")
	body := c.query(asParquet, "SELECT isn, currency, salary / 3 AS third FROM staff_income ORDER BY isn DESC").ok().body
	type row struct {
		ISN      int32  `parquet:"isn"`
		Currency string `parquet:"currency,optional"`
	}
	rows := must(parquet.Read[row](strings.NewReader(body), int64(len(body))))
	if fmt.Sprint(len(rows)) != count || rows[0].ISN != 1000 || len(rows[0].Currency) != 3 {
		t.Errorf("Parquet has %d rows of %s, from %v", len(rows), count, rows[0])
	}
}

func TestDownloadIsWholeOrBroken(t *testing.T) {
	c := newSite(t, Options{Trust: true, DownloadRows: 1000}).withSamples().as("dba")
	for _, extension := range []string{asCSV, asParquet} {
		c.query(extension, "SELECT isn FROM staff").ok()
		r := c.query(extension, "SELECT isn FROM staff_income").is(http.StatusBadRequest).has("more rows than a download may have")
		if name := r.Header.Get("Content-Disposition"); name != "" {
			t.Errorf("an error is saved as %s", name)
		}
	}
	if r := c.query(asCSV, "SELECT repeat('x', 500) FROM staff_income"); r.StatusCode != http.StatusOK || r.cut == nil {
		t.Errorf("status %d, and %d bytes that seem whole", r.StatusCode, len(r.body))
	}
}

func TestTimeLimit(t *testing.T) {
	c := newSite(t, Options{Trust: true, Timeout: 20 * time.Millisecond, DownloadTimeout: 30 * time.Millisecond}).as("dba")
	c.query("", "SELECT pg_sleep(1000)").is(http.StatusGatewayTimeout).has("longer than 20ms")
	c.query(asCSV, "SELECT pg_sleep(1000)").is(http.StatusGatewayTimeout).has("longer than 30ms")
}

func TestLeavingCancelsTheQuery(t *testing.T) {
	s := newSite(t, Options{Token: "t", Timeout: time.Hour})
	ctx, leave := context.WithCancel(t.Context())
	left := make(chan error)
	go func() {
		_, err := http.DefaultClient.Do(must(http.NewRequestWithContext(ctx, http.MethodGet, s.url+"/sql?token=t&q=SELECT+pg_sleep(3000)", nil)))
		left <- err
	}()
	for len(s.sql("SELECT pid FROM dba_schema.sessions WHERE query LIKE 'SELECT pg_sleep%'")) == 0 {
		time.Sleep(time.Millisecond)
	}
	leave()
	if err, log := <-left, s.logged(); err == nil || !strings.Contains(log, "status=499") {
		t.Errorf("%v, and the log has:\n%s", err, log)
	}
}
