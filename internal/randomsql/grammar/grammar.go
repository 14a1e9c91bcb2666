// Package grammar makes random valid statements: queries with joins, subqueries,
// recursion, windows and locks, and changes.
package grammar

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Generator makes valid statements on a few small tables. Each has one right
// result, apart from the order of its rows and the zeros that end a decimal, and
// it is the same in PostgreSQL.
type Generator struct {
	random *rand.Rand
	names  int
	// fuel is how many more tables and subqueries the statement may have.
	fuel int
}

// New returns a generator whose statements depend only on the seed.
func New(seed uint64) *Generator { return &Generator{random: rand.New(rand.NewPCG(seed, 0))} }

// Statement is a query, or a change that returns the rows that it changed.
type Statement struct {
	SQL     string
	Changes bool
}

// Statement returns the next statement.
func (g *Generator) Statement() Statement {
	g.names, g.fuel = 0, 1+g.random.IntN(7)
	if g.oneIn(8) {
		return Statement{SQL: g.change(), Changes: true}
	}
	return Statement{SQL: g.query(names{}, g.domains())}
}

// domain is a type of value, as CAST spells it.
type domain string

const (
	integers domain = "INTEGER"
	decimals domain = "DECIMAL(18,2)"
	texts    domain = "TEXT"
	truths   domain = "BOOLEAN"
	dates    domain = "DATE"
)

// term is a column, or a call that a query has for each of its rows.
type term struct {
	sql    string
	domain domain
	// computed tells that a subquery cannot repeat it.
	computed bool
}

// relation is a table, a view or a WITH query.
type relation struct {
	name    string
	columns []term
}

// names is what a part of a statement can refer to.
type names struct {
	terms   []term
	commons []relation
}

func (n names) with(terms ...term) names {
	n.terms = slices.Concat(n.terms, terms)
	return n
}

// inner returns the names that a subquery has.
func (n names) inner() names {
	n.terms = slices.DeleteFunc(slices.Clone(n.terms), func(t term) bool { return t.computed })
	return n
}

var (
	plainColumns = []term{
		{sql: "id", domain: integers}, {sql: "n", domain: integers}, {sql: "d", domain: decimals},
		{sql: "s", domain: texts}, {sql: "b", domain: truths}, {sql: "w", domain: dates},
	}
	plainTables  = []relation{{"t", plainColumns}, {"u", plainColumns}}
	storedTables = append(slices.Clip(plainTables),
		relation{"m", plainColumns[:2]},
		relation{"p", []term{{sql: "id", domain: integers}, {sql: "ps", domain: integers}, {sql: "s", domain: texts}}})
	views = []relation{{"v", plainColumns[:4]}, {"e", plainColumns[:2]}}
)

// Tables returns the statements that make and fill the tables of a
// Generator. If nested, p is a subtable of m, which PostgreSQL does not have.
func Tables(nested bool) []string {
	const (
		plain  = "(id INT PRIMARY KEY, n INT, d DECIMAL(6,2), s VARCHAR(200), b BOOLEAN, w DATE)"
		master = "CREATE TABLE m (id INT NOT NULL PRIMARY KEY, n INT)"
		part   = "CREATE TABLE p (id INT NOT NULL, ps %s NOT NULL, s VARCHAR(5) NOT NULL, PRIMARY KEY (id, ps), FOREIGN KEY (id) REFERENCES m)"
	)
	cluster := []string{master, fmt.Sprintf(part, "INT")}
	if nested {
		cluster = []string{"CREATE CLUSTER c (" + master + ", " + fmt.Sprintf(part, "SEQNO(1)") + ")"}
	}
	return append(cluster,
		"CREATE TABLE t "+plain, "CREATE TABLE u "+plain, "CREATE TABLE e (id INT PRIMARY KEY, n INT)",
		"CREATE INDEX t_n ON t (n)", "CREATE INDEX t_s ON t (s)", "CREATE INDEX u_n_d ON u (n, d)", "CREATE INDEX u_w ON u (w)",
		"CREATE INDEX p_s ON p (s)",
		"CREATE VIEW v AS SELECT t.id, u.n, t.d, u.s FROM t LEFT JOIN u ON t.n = u.id",
		`INSERT INTO t VALUES (1, 2, 1.5, 'a', TRUE, '2024-02-28'), (2, 2, NULL, 'ab', FALSE, NULL), (3, NULL, -2, 'a', NULL, '2024-03-01'),
			(4, 0, 0, '', TRUE, '2024-02-29'), (5, 1, 2, NULL, FALSE, '2024-02-28')`,
		`INSERT INTO u VALUES (0, 1, 2, 'b', TRUE, '2024-02-29'), (1, NULL, NULL, NULL, NULL, NULL), (2, 3, 0.25, 'a', FALSE, '2023-12-31'),
			(3, 1, 1.5, 'B', TRUE, '2024-02-29')`,
		"INSERT INTO m VALUES (1, 2), (2, NULL), (3, 2)",
		"INSERT INTO p VALUES (1, 1, 'a'), (1, 2, 'b'), (1, 3, 'a'), (3, 1, 'ab')")
}

func (g *Generator) oneIn(n int) bool { return g.random.IntN(n) == 0 }

func choose[T any](g *Generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// spend reports whether there was fuel for another table or subquery.
func (g *Generator) spend() bool {
	g.fuel--
	return g.fuel >= 0
}

func (g *Generator) newName() string {
	g.names++
	return fmt.Sprint("x", g.names)
}

func (g *Generator) domain() domain {
	return choose(g, integers, integers, integers, decimals, texts, texts, truths, dates)
}

// domains returns those of a query's columns.
func (g *Generator) domains() []domain {
	list := []domain{integers}
	for range g.random.IntN(3) {
		list = append(list, g.domain())
	}
	return list
}

// columnsOf returns the columns that a query of the grammar has.
func columnsOf(domains []domain) (columns []term) {
	for i, d := range domains {
		columns = append(columns, term{sql: fmt.Sprint("c", i+1), domain: d})
	}
	return columns
}

func qualified(alias string, columns []term) (terms []term) {
	for _, c := range columns {
		terms = append(terms, term{sql: alias + "." + c.sql, domain: c.domain})
	}
	return terms
}

func listOf(terms []term) string {
	list := make([]string, len(terms))
	for i, t := range terms {
		list[i] = t.sql
	}
	return strings.Join(list, ", ")
}

// change returns an INSERT, an UPDATE or a DELETE.
func (g *Generator) change() string {
	with, n := "", names{}
	if g.oneIn(4) {
		with, n = g.with(n)
	}
	table := choose(g, plainTables...)
	own := n.with(qualified(table.name, table.columns)...)
	returning := " RETURNING " + listOf(own.terms)
	if g.oneIn(3) {
		rows := g.query(n, []domain{integers, texts})
		return fmt.Sprintf("%sINSERT INTO %s (id, n, s) SELECT 10 + row_number() OVER (ORDER BY c1, c2), c1, left(c2, 9) FROM (%s) q%s",
			with, table.name, rows, returning)
	}
	text, joins := "DELETE FROM "+table.name, " USING "
	switch g.random.IntN(3) {
	case 0:
		text, joins = fmt.Sprintf("UPDATE %s SET n = %s, b = %s", table.name, g.value(own, integers, 2), g.value(own, truths, 1)), " FROM "
	case 1:
		text, joins = fmt.Sprintf("UPDATE %s SET (n, w) = %s", table.name, g.singleRow(own, integers, dates)), " FROM "
	}
	if g.oneIn(3) {
		other := g.item(n, nil)
		text, own = text+joins+other.sql, own.with(other.terms...)
	}
	return with + text + " WHERE " + g.value(own, truths, 2) + returning
}
