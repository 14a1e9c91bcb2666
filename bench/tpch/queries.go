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

// IntegerQueries is [Queries] for tables with the numbers of [Table.AppendCSV].
// An exact result has the same digits, without the point.
func IntegerQueries(lineItems int) []string {
	script := amount.ReplaceAllStringFunc(queries, func(literal string) string {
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
