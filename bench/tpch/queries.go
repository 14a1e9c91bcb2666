package tpch

import (
	_ "embed"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

//go:embed queries.sql
var queries string

var (
	amount      = regexp.MustCompile(`\$([0-9.]+)`)
	dateLiteral = regexp.MustCompile(`DATE '(\d+)-(\d+)-(\d+)'`)
	yearOf      = regexp.MustCompile(`EXTRACT\(YEAR FROM (\w+)\)`)
)

// Queries returns the 22 queries, for a database of so many line items.
func Queries(lineItems int) []string {
	return split(amount.ReplaceAllString(strings.ReplaceAll(queries, " IN_UNITS", ""), "$1"), lineItems)
}

// sqliteHints has a better plan for the queries in which SQLite chooses a poor one. Its
// CROSS JOIN fixes the order of two tables, and a plus sign keeps it from an index.
var sqliteHints = strings.NewReplacer(
	inOrder("customer, orders, lineitem, supplier, nation, region", "region, nation, customer, orders, lineitem, supplier",
		"supplier, lineitem, orders, customer, nation n1, nation n2", "nation n1, nation n2, customer, orders, lineitem, supplier",
		"part, supplier, lineitem, orders, customer, nation n1, nation n2, region",
		"part, lineitem, orders, customer, nation n1, region, supplier, nation n2",
		"part, supplier, lineitem, partsupp, orders, nation", "part, partsupp, supplier, nation, lineitem, orders",
		"lineitem, part\nWHERE l_shipdate", "lineitem, part\nWHERE l_shipdate",
		"GROUP BY l_suppkey", "GROUP BY +l_suppkey")...)

// inOrder takes pairs of a text and its replacement, in which commas become CROSS JOIN.
func inOrder(pairs ...string) []string {
	for i := 1; i < len(pairs); i += 2 {
		pairs[i] = strings.ReplaceAll(pairs[i], ",", " CROSS JOIN")
	}
	return pairs
}

// SQLiteQueries is [Queries] for SQLite, on tables with the numbers of [Table.AppendCSV].
// An exact result has the same digits, without the point.
func SQLiteQueries(lineItems int) []string {
	script := amount.ReplaceAllStringFunc(sqliteHints.Replace(queries), func(literal string) string {
		units, _ := strconv.ParseFloat(literal[1:], 64)
		return fmt.Sprint(int(math.Round(100 * units)))
	})
	script = dateLiteral.ReplaceAllString(script, "$1$2$3")
	script = yearOf.ReplaceAllString(script, "$1 / 10000")
	return split(strings.ReplaceAll(script, "IN_UNITS", "/ 100.0"), lineItems)
}

func split(script string, lineItems int) []string {
	fraction := strconv.FormatFloat(0.0001*unitSize/float64(lineItems), 'f', 10, 64)
	script = strings.ReplaceAll(script, "FRACTION", fraction)
	return strings.Split(strings.TrimSuffix(script, ";\n"), ";\n")
}
