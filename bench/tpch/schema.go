// Package tpch has a workload derived from TPC-H: its schema, a generator with
// its distributions, and its 22 queries. The rows are not those of the official
// generator, so no figure from here is comparable to published results.
package tpch

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/fdt"
)

// Kind is the type of a column.
type Kind int

// The kinds of column.
const (
	Integer Kind = iota
	Money        // two digits after the point
	Date
	Text
)

// Column is a column of a table.
type Column struct {
	Name   string
	Kind   Kind
	Length int // of a text
}

// Table is a table with its keys. Each system indexes all of them.
type Table struct {
	Name        string
	Columns     []Column
	PrimaryKey  []string
	ForeignKeys [][]string
}

// The positions of the tables in [Tables].
const (
	region = iota
	nation
	supplier
	customer
	part
	partsupp
	orders
	lineitem
)

// Tables is the schema.
var Tables = []Table{
	table("region", "r_regionkey r_name:25 r_comment:152", "r_regionkey"),
	table("nation", "n_nationkey n_name:25 n_regionkey n_comment:152", "n_nationkey", "n_regionkey"),
	table("supplier", "s_suppkey s_name:25 s_address:40 s_nationkey s_phone:15 s_acctbal:money s_comment:101", "s_suppkey", "s_nationkey"),
	table("customer", "c_custkey c_name:25 c_address:40 c_nationkey c_phone:15 c_acctbal:money c_mktsegment:10 c_comment:117",
		"c_custkey", "c_nationkey"),
	table("part", "p_partkey p_name:55 p_mfgr:25 p_brand:10 p_type:25 p_size p_container:10 p_retailprice:money p_comment:23", "p_partkey"),
	table("partsupp", "ps_partkey ps_suppkey ps_availqty ps_supplycost:money ps_comment:199", "ps_partkey ps_suppkey", "ps_suppkey"),
	table("orders", `o_orderkey o_custkey o_orderstatus:1 o_totalprice:money o_orderdate:date o_orderpriority:15 o_clerk:15
		o_shippriority o_comment:79`, "o_orderkey", "o_custkey"),
	table("lineitem", `l_orderkey l_partkey l_suppkey l_linenumber l_quantity:money l_extendedprice:money l_discount:money l_tax:money
		l_returnflag:1 l_linestatus:1 l_shipdate:date l_commitdate:date l_receiptdate:date l_shipinstruct:25 l_shipmode:10 l_comment:44`,
		"l_orderkey l_linenumber", "l_partkey l_suppkey", "l_suppkey"),
}

// table takes columns as NAME for an integer, NAME:LENGTH for a text, NAME:money or NAME:date.
func table(name, columns, primaryKey string, foreignKeys ...string) Table {
	t := Table{Name: name, PrimaryKey: strings.Fields(primaryKey)}
	for _, key := range foreignKeys {
		t.ForeignKeys = append(t.ForeignKeys, strings.Fields(key))
	}
	for _, column := range strings.Fields(columns) {
		name, kind, _ := strings.Cut(column, ":")
		c := Column{Name: name, Kind: map[string]Kind{"money": Money, "date": Date}[kind]}
		if length, err := strconv.Atoi(kind); err == nil {
			c.Kind, c.Length = Text, length
		}
		t.Columns = append(t.Columns, c)
	}
	return t
}

// The bytes of packed numbers.
const (
	moneyBytes = 8
	dateBytes  = 4
)

// FDT returns the table as a file, in which the first column of each key is a descriptor.
func (t Table) FDT() string {
	options := map[string]string{t.PrimaryKey[0]: ",DE"}
	if len(t.PrimaryKey) == 1 {
		options[t.PrimaryKey[0]] = ",DE,UQ"
	}
	for _, key := range t.ForeignKeys {
		options[key[0]] = ",DE"
	}
	var text strings.Builder
	for i, c := range t.Columns {
		format := [...]string{"4,F", fmt.Sprint(moneyBytes, ",P"), fmt.Sprint(dateBytes, ",P"), fmt.Sprint(c.Length, ",A")}[c.Kind]
		remark := map[Kind]string{Money: " SCALE=2", Date: " NATURAL=D"}[c.Kind]
		fmt.Fprintf(&text, "1,A%c,%s%s ; %s%s\n", 'A'+i, format, options[c.Name], strings.ToUpper(c.Name), remark)
	}
	return text.String()
}

// Cell is a value: a text, an integer, cents, or days since 1970.
type Cell struct {
	Text   string
	Number int
}

// AppendRaw appends a row as a decompressed record of the table's FDT, after its length.
func (t Table) AppendRaw(dst []byte, row []Cell) []byte {
	start := len(dst)
	dst = append(dst, 0, 0)
	for i, c := range t.Columns {
		switch cell := row[i]; c.Kind {
		case Integer:
			dst = binary.LittleEndian.AppendUint32(dst, uint32(cell.Number))
		case Money:
			dst = appendPacked(dst, cell.Number, moneyBytes)
		case Date:
			dst = appendPacked(dst, cell.Number+fdt.NaturalEpoch, dateBytes)
		case Text:
			dst = append(dst, cell.Text...)
			dst = append(dst, blanks[:c.Length-len(cell.Text)]...)
		}
	}
	binary.LittleEndian.PutUint16(dst[start:], uint16(len(dst)-start-2))
	return dst
}

var blanks = strings.Repeat(" ", 255)

func appendPacked(dst []byte, n, length int) []byte {
	sign := 0xC
	if n < 0 {
		n, sign = -n, 0xD
	}
	dst = append(dst, make([]byte, length)...)
	dst[len(dst)-1] = byte(n%10<<4 | sign)
	for at, rest := len(dst)-2, n/10; rest > 0; at, rest = at-1, rest/100 {
		dst[at] = byte(rest/10%10<<4 | rest%10)
	}
	return dst
}

// AppendCSV appends a row as a line, with money in cents and a date as the number YYYYMMDD.
func (t Table) AppendCSV(dst []byte, row []Cell) []byte {
	for i, c := range t.Columns {
		switch cell := row[i]; c.Kind {
		case Text:
			dst = append(dst, cell.Text...)
		case Date:
			year, month, day := time.Unix(int64(cell.Number)*secondsPerDay, 0).UTC().Date()
			dst = strconv.AppendInt(dst, int64(year*10000+int(month)*100+day), 10)
		default:
			dst = strconv.AppendInt(dst, int64(cell.Number), 10)
		}
		dst = append(dst, ',')
	}
	dst[len(dst)-1] = '\n'
	return dst
}

const secondsPerDay = 86400
