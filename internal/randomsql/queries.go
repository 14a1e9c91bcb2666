package randomsql

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Query is a query whose result is defined.
type Query struct {
	SQL string
	// Ordered says that the order of the rows is defined too.
	Ordered bool
}

// source is a table in a FROM clause.
type source struct {
	*table
	alias string
}

func (c *Case) source(t *table) source {
	c.aliases++
	return source{t, fmt.Sprint("t", c.aliases)}
}

// Query returns the next query.
func (c *Case) Query() Query {
	c.aliases = 0
	sources, from := c.from()
	if !c.oneIn(6) {
		from += " WHERE " + c.where(sources, 2)
	}
	first, _ := c.column(sources)
	second, _ := c.column(sources)
	key := sources[0].alias + ".id"
	switch c.random.IntN(10) {
	case 0:
		return Query{SQL: "SELECT COUNT(*)" + from}
	case 1:
		return Query{SQL: "SELECT " + c.aggregate(sources) + ", " + c.aggregate(sources) + from}
	case 2:
		return Query{SQL: "SELECT " + first + ", " + pick(c, "COUNT(*)", c.aggregate(sources)) + from + " GROUP BY " + first}
	case 3:
		return Query{SQL: "SELECT DISTINCT " + pick(c, first, key, first+", "+second) + from}
	case 4, 5:
		keys := pick(c, first, first+", "+key, first+", "+second, key, key+", "+first)
		var order []string
		for key := range strings.SplitSeq(keys, ", ") {
			order = append(order, key+pick(c, "", "", " DESC")+pick(c, " NULLS FIRST", " NULLS LAST"))
		}
		limit := pick(c, "", " LIMIT 1", " LIMIT 7", " LIMIT 5 OFFSET 3")
		return Query{SQL: "SELECT " + keys + from + " ORDER BY " + strings.Join(order, ", ") + limit, Ordered: true}
	case 6:
		return Query{SQL: "SELECT " + key + from}
	}
	return Query{SQL: "SELECT " + key + ", " + first + ", " + second + from}
}

func (c *Case) aggregate(sources []source) string {
	name, _ := c.column(sources)
	return fmt.Sprintf(pick(c, "MIN(%s)", "MAX(%s)", "COUNT(%s)", "COUNT(DISTINCT %s)"), name)
}

func (c *Case) from() ([]source, string) {
	sources := []source{c.source(pick(c, c.tables[0], pick(c, c.tables...)))}
	text := " FROM " + c.relation(sources[0])
	for range pick(c, 0, 0, 1, 1, 1, 2) {
		next, on := c.joinable(sources)
		sources = append(sources, next)
		if c.oneIn(3) {
			on += " AND " + c.condition(sources[c.random.IntN(len(sources)):], 0)
		}
		kind := pick(c, " JOIN ", " JOIN ", " JOIN ", " LEFT JOIN ", " LEFT JOIN ", pick(c, " RIGHT JOIN ", " FULL JOIN "))
		text += kind + c.relation(next) + " ON " + on
	}
	return sources, text
}

// relation names a source's table, sometimes through a derived table.
func (c *Case) relation(s source) string {
	if !c.oneIn(10) {
		return s.name + " " + s.alias
	}
	inner := c.source(s.table)
	return fmt.Sprintf("(SELECT * FROM %s %s WHERE %s) %s", s.name, inner.alias, c.condition([]source{inner}, 0), s.alias)
}

// joinable returns another table and an equality that joins it, mostly within a record.
func (c *Case) joinable(sources []source) (source, string) {
	host := pick(c, sources...)
	if c.oneIn(4) {
		next := c.source(pick(c, c.tables...))
		name, col := c.column([]source{next})
		// A join on the unique field keeps the result small.
		if col.isText() || host.parent != nil {
			return next, next.alias + ".id = " + host.alias + ".id + 1"
		}
		return next, name + " = " + host.alias + ".ky"
	}
	next := c.source(pick(c, slices.DeleteFunc(slices.Clone(c.tables), func(t *table) bool { return t.file != host.file })...))
	on := next.alias + ".id = " + host.alias + ".id"
	switch {
	case next.periodic && host.periodic && !c.oneIn(5):
		on += " AND " + host.alias + ".pe = " + next.alias + ".pe"
	case next.parent == nil && host.parent == nil && c.oneIn(2):
		on = next.alias + ".ky = " + host.alias + ".ky"
	}
	return next, on
}

func (c *Case) column(sources []source) (string, column) {
	s := pick(c, sources...)
	col := pick(c, s.columns...)
	if col.field == nil {
		col = pick(c, s.columns...)
	}
	return s.alias + "." + col.name, col
}

// where returns conjuncts, which often follow the parents of a superdescriptor.
func (c *Case) where(sources []source, depth int) string {
	var conjuncts []string
	if derived := sources[0].file.table.Derived(); c.oneIn(2) {
		for _, part := range derived[c.random.IntN(len(derived))].Parts {
			for _, s := range sources {
				for _, col := range s.columns {
					if name := s.alias + "." + col.name; col.field == part.Field() && !c.oneIn(4) {
						conjuncts = append(conjuncts, pick(c, name+" = "+c.constant(col), c.predicate(name, col)))
					}
				}
			}
		}
	}
	for len(conjuncts) == 0 || c.oneIn(3) {
		conjuncts = append(conjuncts, c.condition(sources, depth))
	}
	return strings.Join(conjuncts, " AND ")
}

func (c *Case) condition(sources []source, depth int) string {
	if depth == 0 || c.oneIn(2) {
		return c.predicate(c.column(sources))
	}
	switch c.random.IntN(6) {
	case 0, 1:
		return "(" + c.where(sources, depth-1) + " OR " + c.where(sources, depth-1) + ")"
	case 2:
		return "NOT (" + c.condition(sources, depth-1) + ")"
	case 3:
		inner := c.source(pick(c, c.tables...))
		name, col := c.column(sources)
		candidates := slices.DeleteFunc(slices.Clone(inner.columns), func(other column) bool { return other.isText() != col.isText() })
		if col.name == "id" || len(candidates) == 0 {
			name, candidates = sources[0].alias+".id", inner.columns[:1]
		}
		return fmt.Sprintf("%s %s (SELECT %s.%s FROM %s WHERE %s)", name, pick(c, "IN", "IN", "NOT IN"),
			inner.alias, pick(c, candidates...).name, c.relation(inner), c.where([]source{inner}, depth-1))
	}
	inner, on := c.joinable(sources)
	if visible := append([]source{inner}, sources...); !c.oneIn(6) {
		on += " AND " + c.where(visible[:pick(c, 1, 1, len(visible))], depth-1)
	}
	return pick(c, "EXISTS", "NOT EXISTS") + " (SELECT 1 FROM " + c.relation(inner) + " WHERE " + on + ")"
}

func (c *Case) predicate(name string, col column) string {
	switch c.random.IntN(8) {
	case 0:
		return name + pick(c, " IS NULL", " IS NOT NULL")
	case 1:
		return name + pick(c, " IN (", " IN (", " NOT IN (") + c.constant(col) + ", " + c.constant(col) + ", " + c.constant(col) + ")"
	case 2:
		return name + " BETWEEN " + c.constant(col) + " AND " + c.constant(col)
	case 3:
		if col.isText() {
			return name + " LIKE '" + pick(c, "A%", "AB%", "%", " %", "A_", "B", "%B", "") + "'"
		}
		return name + pick(c, " < ", " >= ", " = ") + pick(c, "0.5", "-1.5", "2.0", "99999999999")
	case 4, 5:
		return name + " = " + c.constant(col)
	}
	return name + pick(c, " < ", " <= ", " > ", " >= ", " <> ") + c.constant(col)
}

// constant returns a value, sometimes in a form that a planner cannot see through.
func (c *Case) constant(col column) string {
	text := strconv.Itoa(pick(c, numbers...))
	if col.isText() {
		text = "'" + pick(c, pick(c, texts...), pick(c, texts...), "ABCD") + "'"
	}
	switch c.random.IntN(30) {
	case 0:
		return "NULL"
	case 1, 2, 3:
		return "(SELECT " + text + ")"
	}
	return text
}
