package main

import (
	"database/sql"
	"flag"
	"fmt"
	"log"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/invertadb/inverta/bench/tpch"
)

var lineItems = flag.Int("lineitems", 3_000_000, "line items to generate for the part tpch")

// decisionSupport times the queries that are derived from TPC-H. Planning counts.
func decisionSupport() {
	w := openWarehouse(*lineItems)
	ours, lite, duck := openInverta(w.path("store")), w.openSQLite(), w.openDuckDB()
	defer ours.close()
	defer func() { check(lite.Close()) }()
	defer func() { check(duck.Close()) }()

	printHeader(fmt.Sprintf("Derived from TPC-H, %d line items", w.lineItems), "Inverta", "SQLite", "Ratio", "DuckDB", "Ratio")
	var overSQLite, overDuckDB []float64
	for i, query := range tpch.Queries(w.lineItems) {
		name := fmt.Sprint("Q", i+1)
		if !wanted(name) {
			continue
		}
		answer, own := timeQuery(ours.DB, query)
		liteAnswer, liteTimes := timeQuery(lite, tpch.SQLiteQueries(w.lineItems)[i])
		duckAnswer, duckTimes := timeQuery(duck, query)
		for peer, other := range map[string][]cell{"SQLite": liteAnswer, "DuckDB": duckAnswer} {
			if !slices.EqualFunc(answer, other, cell.agrees) {
				log.Panicf("%s: the result differs from that of %s:\n%.300s\n%.300s", name, peer, fmt.Sprint(answer), fmt.Sprint(other))
			}
		}
		liteRatio, duckRatio := liteTimes.median()/own.median(), duckTimes.median()/own.median()
		overSQLite, overDuckDB = append(overSQLite, liteRatio), append(overDuckDB, duckRatio)
		printRow(name, own.String(), liteTimes.String(), times(liteRatio), duckTimes.String(), times(duckRatio))
	}
	if len(overSQLite) > 0 {
		printRow("Geometric mean", "", "", times(geometricMean(overSQLite)), "", times(geometricMean(overDuckDB)))
		printRow("Worst", "", "", times(slices.Min(overSQLite)), "", times(slices.Min(overDuckDB)))
	}
}

func geometricMean(ratios []float64) float64 {
	sum := 0.0
	for _, ratio := range ratios {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(ratios)))
}

// timeQuery runs a query once for its answer and to warm the caches, and then
// times it. A slow one gets fewer runs, and a very slow one only the first.
func timeQuery(db *sql.DB, query string) (answer []cell, s sample) {
	const enough = 1.0 // seconds
	first := seconds(func() { answer = cellsOf(db, query) })
	if first > 3*enough {
		return answer, sample{first}
	}
	runtime.GC()
	for spent := 0.0; len(s) < *runs && spent < enough; spent += s[len(s)-1] {
		s = append(s, seconds(func() { cellsOf(db, query) }))
	}
	slices.Sort(s)
	return answer, s
}

// cell is a value of a result.
type cell struct {
	text    string
	rounded bool // it is a floating-point number
}

func cellsOf(db *sql.DB, query string) (cells []cell) {
	rows := must(db.Query(query))
	values := make([]any, len(must(rows.Columns())))
	pointers := make([]any, len(values))
	for i := range values {
		pointers[i] = &values[i]
	}
	for rows.Next() {
		check(rows.Scan(pointers...))
		for _, value := range values {
			switch v := value.(type) {
			case time.Time:
				value = v.Format("20060102")
			case duckdb.Decimal:
				value = v.Value
			}
			_, rounded := value.(float64)
			cells = append(cells, cell{fmt.Sprint(value), rounded})
		}
	}
	check(rows.Err())
	return cells
}

var decimalNumber = regexp.MustCompile(`^-?\d+\.\d+$`)

// agrees compares a value of ours with that of a peer, which gives a decimal
// number without its point.
func (c cell) agrees(peer cell) bool {
	if peer.rounded {
		own, err := strconv.ParseFloat(c.text, 64)
		return err == nil && math.Abs(own-must(strconv.ParseFloat(peer.text, 64))) <= 1e-9*math.Abs(own)
	}
	if decimalNumber.MatchString(c.text) {
		return fmt.Sprint(must(strconv.ParseInt(strings.Replace(c.text, ".", "", 1), 10, 64))) == peer.text
	}
	return c.text == peer.text
}
