package grammar

import (
	"fmt"
	"slices"
	"strings"
)

// query returns a query whose columns are those of columnsOf.
func (g *Generator) query(n names, domains []domain) string {
	if g.fuel < 2 {
		return g.selection(n, domains)
	}
	switch g.random.IntN(10) {
	case 0, 1:
		with, inner := g.with(n)
		return with + g.selection(inner, domains)
	case 2:
		operator := choose(g, "UNION", "UNION", "INTERSECT", "EXCEPT") + choose(g, "", " ALL")
		return fmt.Sprintf("(%s) %s (%s)%s", g.query(n, domains), operator, g.query(n, domains), g.limit(domains))
	}
	return g.selection(n, domains)
}

// limit is often empty. It sorts by all columns, so that it keeps defined rows.
func (g *Generator) limit(domains []domain) string {
	if !g.oneIn(5) {
		return ""
	}
	return g.orderBy(columnsOf(domains)) + choose(g, "", " LIMIT 1", " LIMIT 3", " LIMIT 2 OFFSET 1", " OFFSET 2", " LIMIT 0")
}

func (g *Generator) orderBy(terms []term) string {
	keys := slices.Clone(terms)
	for i := range keys {
		keys[i].sql += choose(g, "", "", " DESC", " NULLS FIRST", " DESC NULLS LAST")
	}
	return " ORDER BY " + listOf(keys)
}

// singleRow returns a subquery that has at most one row.
func (g *Generator) singleRow(n names, domains ...domain) string {
	return fmt.Sprintf("(SELECT * FROM (%s) %s%s LIMIT 1)", g.query(n.inner(), domains), g.newName(), g.orderBy(columnsOf(domains)))
}

// with returns a WITH clause, and the names that hold after it.
func (g *Generator) with(n names) (string, names) {
	var queries []string
	start := "WITH "
	for range choose(g, 1, 1, 2) {
		domains := g.domains()
		common := relation{g.newName(), columnsOf(domains)}
		if g.oneIn(3) {
			start = "WITH RECURSIVE "
			queries = append(queries, fmt.Sprintf("%s (%s) AS (%s)", common.name, listOf(common.columns), g.recursion(n, common)))
		} else {
			queries = append(queries, fmt.Sprintf("%s AS %s(%s)", common.name, choose(g, "", "", "MATERIALIZED "), g.query(n, domains)))
		}
		n.commons = append(slices.Clip(n.commons), common)
	}
	return start + strings.Join(queries, ", ") + " ", n
}

// recursion returns a recursive query whose first column counts its rounds.
func (g *Generator) recursion(n names, self relation) string {
	row := func(n names, round string) string {
		for _, c := range self.columns[1:] {
			round += fmt.Sprintf(", CAST(%s AS %s)", g.value(n, c.domain, 1), c.domain)
		}
		return round
	}
	first := g.item(n, nil)
	start := fmt.Sprintf("SELECT %s FROM %s", row(n.with(first.terms...), "0"), first.sql)
	last := tables{sql: self.name, terms: qualified(self.name, self.columns)}
	round := last.terms[0].sql
	if g.oneIn(2) {
		last = g.join(n, last, "JOIN", "LEFT JOIN")
	}
	n = n.with(last.terms...)
	return fmt.Sprintf("%s UNION %sSELECT %s FROM %s WHERE %s < 2 AND %s",
		start, choose(g, "", "ALL "), row(n, round+" + 1"), last.sql, round, g.value(n, truths, 1))
}

// tables is a FROM clause or a part of one.
type tables struct {
	sql   string
	terms []term
	// stored tells that it has only stored tables, whose rows can be locked.
	stored bool
}

// item returns an item of FROM, which may read the columns to its left.
func (g *Generator) item(n names, left []term) tables {
	alias, nests := g.newName(), g.spend()
	named := func(r relation, stored bool) tables {
		return tables{r.name + " " + alias, qualified(alias, r.columns), stored}
	}
	domains, lateral := g.domains(), ""
	if left != nil && g.oneIn(2) {
		n, lateral = n.with(left...), "LATERAL "
	}
	computed := func(sql string, domains ...domain) tables {
		columns := columnsOf(domains)
		return tables{sql: fmt.Sprintf("%s%s %s (%s)", lateral, sql, alias, listOf(columns)), terms: qualified(alias, columns)}
	}
	switch choice := g.random.IntN(16); {
	case choice < 8 && len(n.commons) > 0:
		return named(choose(g, n.commons...), false)
	case choice < 4 && nests && g.fuel > 0:
		return computed("("+g.query(n, domains)+")", domains...)
	case choice == 8:
		return named(choose(g, views...), false)
	case choice == 9:
		return computed(fmt.Sprintf("(VALUES (%s), (%s))", g.values(n, domains, 1), g.values(n, domains, 0)), domains...)
	case choice == 10 && g.oneIn(2):
		return computed(fmt.Sprintf("generate_series(1, %s %% 4)", g.value(n, integers, 0)), integers)
	case choice == 10:
		d := g.domain()
		return computed(fmt.Sprintf("unnest(ARRAY[%s])", g.values(n, []domain{d, d, d}, 0)), d)
	}
	return named(choose(g, storedTables...), true)
}

// join adds an item to FROM, by one of some kinds of join.
func (g *Generator) join(n names, left tables, kinds ...string) tables {
	kind, visible := choose(g, kinds...), left.terms
	if kind == "RIGHT JOIN" || kind == "FULL JOIN" {
		visible = nil
	}
	right := g.item(n, visible)
	both := tables{left.sql + " " + kind + " " + right.sql, slices.Concat(left.terms, right.terms), left.stored && right.stored}
	if kind == "CROSS JOIN" {
		return both
	}
	key := choose(g, right.terms[0], choose(g, right.terms...))
	on := key.sql + " = " + g.leaf(names{terms: left.terms}, key.domain)
	switch g.random.IntN(6) {
	case 0:
		on = g.value(n.with(both.terms...), truths, 1)
	case 1, 2:
		on += " AND " + g.value(n.with(both.terms...), truths, 1)
	}
	both.sql += " ON " + on
	return both
}

// selection returns a SELECT.
func (g *Generator) selection(outer names, domains []domain) string {
	from := g.item(outer, nil)
	for joins := 0; joins < 2 && g.fuel > 0 && g.oneIn(3); joins++ {
		from = g.join(outer, from, "JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", "CROSS JOIN")
	}
	n, own := outer.with(from.terms...), names{from.terms, outer.commons}
	clauses := " FROM " + from.sql
	if !g.oneIn(4) {
		clauses += " WHERE " + g.value(n, truths, 2)
	}
	distinct, lock, last := "", "", ""
	switch g.random.IntN(10) {
	case 0, 1:
		var grouping string
		grouping, n = g.grouping(outer, own)
		clauses += grouping
	case 2:
		last = g.window(own, domains[len(domains)-1]).sql
	case 3:
		distinct = "DISTINCT "
	case 4, 5:
		if from.stored {
			lock = choose(g, " FOR UPDATE", " FOR UPDATE SKIP LOCKED", " FOR UPDATE NOWAIT", " FOR SHARE")
		}
	}
	items := columnsOf(domains)
	for i, item := range items {
		value := last
		if i < len(items)-1 || last == "" {
			value = g.value(n, item.domain, g.random.IntN(3))
		}
		items[i].sql = value + " AS " + item.sql
	}
	return "SELECT " + distinct + listOf(items) + clauses + g.limit(domains) + lock
}

// grouping returns GROUP BY and HAVING, and the names that the groups have.
func (g *Generator) grouping(outer, own names) (clauses string, grouped names) {
	var keys []term
	for range g.random.IntN(3) {
		keys = append(keys, choose(g, own.terms...))
	}
	if keys != nil {
		clauses = " GROUP BY " + listOf(keys)
	}
	grouped = outer.with(keys...).with(g.aggregate(own, integers, ""), g.aggregate(own, g.domain(), ""))
	if keys == nil || g.oneIn(2) {
		clauses += " HAVING " + choose(g, "count(*) >= 0", g.value(grouped, truths, 1))
	}
	return clauses, grouped
}

// aggregate returns a call that reads only a query's own columns. Over is its window, if any.
func (g *Generator) aggregate(own names, d domain, over string) term {
	arg := g.value(own, d, choose(g, 0, 0, 1))
	function := choose(g, map[domain][]string{
		integers: {"count", "sum", "min", "max"},
		decimals: {"sum", "min", "max"},
		texts:    {"min", "max"},
		truths:   {"bool_and", "bool_or"},
		dates:    {"min", "max"},
	}[d]...)
	switch {
	case function == "count" && g.oneIn(2):
		arg = "*"
	case over != "":
	case d == texts && g.oneIn(2):
		function, arg = "string_agg", fmt.Sprintf("%s, '-' ORDER BY %[1]s || ''", arg)
	case g.oneIn(4):
		arg = "DISTINCT " + arg
	}
	call := function + "(" + arg + ")"
	if g.oneIn(6) {
		call += " FILTER (WHERE " + g.value(own, truths, 1) + ")"
	}
	if d == integers {
		return term{"CAST(" + call + over + " AS INTEGER)", d, true}
	}
	return term{call + over, d, true}
}

// window returns a call of a window function. If that counts rows, it sorts by all columns.
func (g *Generator) window(own names, d domain) term {
	over := " OVER (" + choose(g, "", "PARTITION BY "+choose(g, own.terms...).sql)
	bounds := " BETWEEN " + choose(g, "UNBOUNDED PRECEDING", "2 PRECEDING", "CURRENT ROW") +
		" AND " + choose(g, "CURRENT ROW", "1 FOLLOWING", "UNBOUNDED FOLLOWING") + ")"
	if g.oneIn(2) {
		over += g.orderBy(own.terms[:1])
		if d == integers && g.oneIn(3) {
			return term{"CAST(" + choose(g, "rank()", "dense_rank()") + over + ") AS INTEGER)", d, true}
		}
		return g.aggregate(own, d, over+choose(g, ")", " GROUPS"+bounds))
	}
	over += g.orderBy(own.terms) + " ROWS" + bounds
	switch {
	case d == integers && g.oneIn(3):
		return term{"CAST(" + choose(g, "row_number()", "ntile(3)") + over + " AS INTEGER)", d, true}
	case d == texts && g.oneIn(2):
		return term{"array_to_string(array_agg(" + g.leaf(own, integers) + ")" + over + ", ',')", d, true}
	case g.oneIn(2):
		return g.aggregate(own, d, over)
	}
	return term{fmt.Sprintf(choose(g, "lag(%s)", "lead(%s, 2)", "first_value(%s)", "last_value(%s)", "nth_value(%s, 2)"), g.leaf(own, d)) + over, d, true}
}
