package main

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"slices"

	"github.com/jackc/pgx/v5"
)

// pageWork is a page, and the queries that fetch what it shows.
type pageWork struct {
	name    string
	repeats int
	page    func(n int) string
	queries func(n int) []string
	// proof finds in the page what the first query returns first.
	proof string
}

func pageWorks() []pageWork {
	const pageSize, columns = 50, "isn, staff_id, surname, first_name, hired, city, dept, job_title"
	const firstISN = `<th scope="row"><a href="/files/STAFF/(\d+)`
	lastPage := *records / pageSize
	search := func(name, params, condition, order string, page int) pageWork {
		queries := []string{
			fmt.Sprintf("SELECT %s FROM staff WHERE %s ORDER BY %s LIMIT %d OFFSET %d", columns, condition, order, pageSize, (page-1)*pageSize),
			"SELECT COUNT(*) FROM staff WHERE " + condition,
		}
		for _, facet := range []string{"sex", "status", "city", "dept", "job_title"} {
			queries = append(queries, fmt.Sprintf("SELECT %[1]s, COUNT(*) FROM staff WHERE %s GROUP BY %[1]s", facet, condition))
		}
		queries = append(queries, "SELECT lang, COUNT(*) FROM staff_lang WHERE isn IN (SELECT isn FROM staff WHERE "+condition+") GROUP BY lang")
		path := fmt.Sprintf("/files/STAFF?%s&_page=%d", params, page)
		return pageWork{name, 5, func(int) string { return path }, func(int) []string { return queries }, firstISN}
	}
	isn := func(n int) int { return n*7919%*records + 1 }
	record := pageWork{
		name: "A record", repeats: 200, proof: `· record (\d+)`,
		page: func(n int) string { return fmt.Sprint("/files/STAFF/", isn(n)) },
		queries: func(n int) (queries []string) {
			for _, table := range staffTables {
				queries = append(queries, fmt.Sprintf("SELECT * FROM %s WHERE isn = %d", table.name, isn(n)))
			}
			return queries
		},
	}
	return []pageWork{
		search("A narrow search with its facets", "city=DERBY&job_title=CLERK", "city = 'DERBY' AND job_title = 'CLERK'", "isn", 1),
		search("A broad search with its facets", "sex=F", "sex = 'F'", "isn", 1),
		record,
		search("The last page", "", "TRUE", "isn", lastPage),
		search("The last page, sorted", "_sort=surname", "TRUE", "surname, isn", lastPage),
	}
}

// pages compares the pages for a browser with their queries, which go to the same
// server through PostgreSQL's protocol. Cold is the first request to a new
// process, with its login.
func pages() {
	store := path("browsed")
	output(loadCommand(store, writeRaw(*records)))
	printHeader("Page", "Warm", "Its queries", "Ratio", "Cold", "Its queries", "Ratio")
	for _, w := range pageWorks() {
		address := freeAddress()
		database, stop := serve(store, "--http", address)
		browser, conn := logIn(address), must(pgx.Connect(ctx, database))
		warm := measure(w.name, w.repeats, w.asPage(browser, address), w.asQueries(conn))
		check(conn.Close(ctx))
		stop()

		var cold [2]sample
		for n := range 2 * *runs {
			database, stop := serve(store, "--http", address)
			cold[n%2] = append(cold[n%2], seconds(func() {
				if n%2 == 0 {
					w.asPage(logIn(address), address)(0)
					return
				}
				conn = must(pgx.Connect(ctx, database))
				w.asQueries(conn)(0)
			}))
			slices.Sort(cold[n%2])
			check(conn.Close(ctx))
			stop()
		}
		printRow(w.name, warm[0].String(), warm[1].String(), times(warm[0].median()/warm[1].median()),
			cold[0].String(), cold[1].String(), times(cold[0].median()/cold[1].median()))
	}
	startUp(store)
}

func logIn(address string) *http.Client {
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	browser := &http.Client{Jar: must(cookiejar.New(nil)), CheckRedirect: stay, Transport: new(http.Transport)}
	check(must(browser.PostForm("http://"+address+"/login", url.Values{"user": {"dba"}})).Body.Close())
	return browser
}

func (w pageWork) asPage(browser *http.Client, address string) work {
	proof := regexp.MustCompile(w.proof)
	return func(n int) string {
		response := must(browser.Get("http://" + address + w.page(n)))
		page := must(io.ReadAll(response.Body))
		check(response.Body.Close())
		match := proof.FindSubmatch(page)
		if match == nil {
			log.Panicf("%s: %s", w.name, response.Status)
		}
		return string(match[1]) + "\n"
	}
}

// asQueries sends each as a simple query, as psql does.
func (w pageWork) asQueries(conn *pgx.Conn) work {
	return func(n int) string {
		var first string
		for i, q := range w.queries(n) {
			results := must(conn.PgConn().Exec(ctx, q).ReadAll())
			if i == 0 {
				first = string(results[0].Rows[0][0]) + "\n"
			}
		}
		return first
	}
}
