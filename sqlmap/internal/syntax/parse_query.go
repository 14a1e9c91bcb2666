package syntax

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

func (p *parser) atQuery() bool {
	return p.at("select") || p.at("values") || p.at("with") || p.at("table")
}

func (p *parser) query() *Query {
	return p.queryAfter(p.here(), p.with())
}

// queryAfter parses a query whose WITH clause, if any, has been taken.
func (p *parser) queryAfter(at At, with *With) *Query {
	return p.queryTail(&Query{statement: statement{at}, With: with, Body: p.setOperations(nil, false)})
}

// continueQuery parses the rest of a query that starts with one in parentheses.
func (p *parser) continueQuery(first *Query) *Query {
	if p.at(")") {
		return first
	}
	return p.queryTail(&Query{statement: first.statement, Body: p.setOperations(first, false)})
}

func (p *parser) closeQuery(q *Query) *Query {
	if !p.accept(")") {
		p.unexpected(`")"`, clauseWords...)
	}
	return q
}

func (p *parser) with() *With {
	if !p.at("with") {
		return nil
	}
	defer p.leave(p.enter())
	w := &With{At: p.here()}
	p.advance()
	w.Recursive = p.accept("recursive")
	w.Queries = list(p, func() *NamedQuery {
		q := &NamedQuery{Ident: p.ident(), Columns: p.optionalColumns()}
		p.expect("as")
		q.Materialized = !p.accept("not", "materialized") && p.accept("materialized")
		p.expect("(")
		q.Query = p.closeQuery(p.query())
		p.link()
		return q
	})
	return w
}

// setOperations parses a chain of set operators, of INTERSECT alone if tight,
// since that binds closer than the others. The first operand may be given.
func (p *parser) setOperations(left QueryBody, tight bool) QueryBody {
	defer p.leave(p.enter())
	if left == nil {
		left = p.queryOperand()
	}
	for {
		e := SetOperation{At: p.here(), Left: left}
		switch {
		case p.accept("intersect"):
			e.Op = Intersect
		case !tight && p.accept("union"):
			e.Op = Union
		case !tight && p.accept("except"):
			e.Op = Except
		default:
			return left
		}
		e.All = p.acceptAny("all", "distinct") == "all"
		if e.Op == Intersect {
			e.Right = p.queryOperand()
		} else {
			e.Right = p.setOperations(nil, true)
		}
		left = new(e)
		p.link()
	}
}

func (p *parser) queryOperand() QueryBody {
	at := p.here()
	switch {
	case p.accept("select"):
		return p.grammar.selectBody(p, &Select{At: at})
	case p.accept("values"):
		return p.values(at)
	case p.accept("table"):
		star := SelectItem{Expr: &Star{expression: expression{at}}}
		return &Select{At: at, Items: []SelectItem{star}, From: []TableExpr{&Table{Name: p.name()}}}
	case !p.accept("("):
		p.unexpected("SELECT or VALUES", "select", "values")
	}
	return p.closeQuery(p.query())
}

// values parses the rows after VALUES. A row of one value needs no parentheses.
func (p *parser) values(at At) *Values {
	width := 0
	return &Values{at, list(p, func() []Expr {
		start, e := p.here(), p.expr()
		items := []Expr{e}
		if row, ok := e.(*Row); ok {
			items = row.Items
		}
		if width != 0 && len(items) != width {
			p.fail(start, "this row has %d values, and the first has %d", len(items), width)
		}
		width = len(items)
		return items
	})}
}

func (p *parser) selectBody(s *Select) *Select {
	s.Distinct = p.acceptAny("distinct", "all") == "distinct"
	if s.Distinct && p.accept("on") {
		s.Distinct, s.DistinctOn = false, enclosed(p, p.expr)
	}
	s.Items = list(p, func() SelectItem { return p.grammar.selectItem(p) })
	return p.selectClauses(s)
}

// selectClauses parses what follows the select list.
func (p *parser) selectClauses(s *Select) *Select {
	if at := p.here(); p.accept("into") {
		if p.into != nil {
			p.fail(at, "a statement has at most one INTO")
		}
		p.into, p.targets = s, list(p, p.hostVariable)
	}
	if p.accept("from") {
		s.From = list(p, p.joins)
	}
	if p.accept("where") {
		s.Where = p.expr()
	}
	if p.grammar.afterWhere != nil {
		p.grammar.afterWhere(p, s)
	}
	if p.accept("having") { // it may come first
		s.Having = p.expr()
	}
	if at := p.here(); p.accept("group") {
		if !p.accept("by") {
			p.nonstandard(at, "GROUP without BY")
		}
		s.GroupBy = list(p, p.groupItem)
	}
	if s.Having == nil && p.accept("having") {
		s.Having = p.expr()
	}
	if p.accept("window") {
		s.Windows = list(p, func() NamedWindow {
			name := p.ident()
			p.expect("as")
			return NamedWindow{name, p.window()}
		})
	}
	return s
}

func (p *parser) groupItem() Expr {
	if p.at("rollup", "(") || p.at("cube", "(") || p.at("grouping", "sets") {
		p.unsupported(p.here(), "grouping by ROLLUP, CUBE or GROUPING SETS", "combine the groupings with UNION ALL")
	}
	return p.expr()
}

var reservedLabel = dialect.Lifted.Feature("a reserved word as a column's name")

func (p *parser) selectItem() SelectItem {
	if at := p.here(); p.accept("*") {
		return SelectItem{Expr: &Star{expression: expression{at}}}
	}
	item := SelectItem{Expr: p.expr()}
	if _, star := item.Expr.(*Star); star {
		return item
	}
	if p.dialect.Allows(reservedLabel) && p.accept("as") {
		item.Alias = p.label()
	} else {
		item.Alias = p.optionalAlias()
	}
	return item
}

func (p *parser) orderBy() []OrderItem {
	if !p.accept("order") {
		return nil
	}
	p.expect("by")
	return list(p, func() OrderItem {
		item := OrderItem{Expr: p.expr(), Descending: p.direction()}
		if p.accept("nulls") {
			item.Nulls = NullsLast
			if p.expectAny("first", "last") == "first" {
				item.Nulls = NullsFirst
			}
		}
		return item
	})
}

// direction parses an optional direction, and reports whether it descends.
func (p *parser) direction() bool {
	at := p.here()
	word := p.acceptAny("asc", "desc", "ascending", "descending")
	if len(word) > len("desc") {
		p.nonstandard(at, "spelling out ASC or DESC")
	}
	return word == "desc" || word == "descending"
}

// queryTail parses ORDER BY, then the limits and the FOR clause in any order.
func (p *parser) queryTail(q *Query) *Query {
	q.OrderBy = p.orderBy()
	for limited := false; ; {
		switch {
		case slices.ContainsFunc(p.grammar.queryTails, func(tail func(*parser, *Query) bool) bool { return tail(p, q) }):
		case !limited && p.accept("limit"):
			if limited = true; !p.accept("all") {
				q.Limit = p.expr()
			}
		case !limited && p.accept("fetch"):
			limited, q.Limit = true, p.fetchFirst()
		case q.Offset == nil && p.accept("offset"):
			q.Offset = p.expr()
			p.acceptAny("row", "rows")
		case q.Lock.Mode == NoLockClause && p.at("for"):
			q.Lock = p.lock()
		default:
			return q
		}
	}
}

func (p *parser) fetchFirst() (count Expr) {
	p.expectAny("first", "next")
	if p.at("row") || p.at("rows") {
		count = &Literal{expression{p.here()}, NumberLiteral, "1"}
	} else {
		count = p.expr()
	}
	p.expectAny("row", "rows")
	if p.at("with", "ties") {
		p.unsupported(p.here(), "WITH TIES", "filter on RANK() instead")
	}
	p.expect("only")
	return count
}

func (p *parser) lock() Lock {
	lock := Lock{At: p.here(), Mode: ForUpdate}
	p.advance()
	if p.accept("fetch", "only") || p.accept("read", "only") {
		p.nonstandard(lock.At, "FOR FETCH ONLY")
		lock.Mode = ForFetchOnly
		return lock
	}
	p.nonstandard(lock.At, "FOR UPDATE")
	if !p.accept("no", "key", "update") && !p.accept("key", "share") && !p.accept("share") {
		p.expect("update")
	}
	if p.accept("of") {
		lock.Of = list(p, p.name)
	}
	lock.NoWait = p.accept("nowait")
	lock.SkipLocked = !lock.NoWait && p.accept("skip", "locked")
	return lock
}
