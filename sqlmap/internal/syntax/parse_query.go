package syntax

import "math"

// queryParser parses queries: WITH, the set operations, ORDER BY, limits and locks.
type queryParser struct {
	*reader
	changes      *changeParser
	names        *nameParser
	operators    *operatorParser
	selects      *selectParser
	transactions *transactionParser
}

func (p *queryParser) atQuery() bool {
	return p.at("select") || p.at("values") || p.at("with") || p.at("table")
}

func (p *queryParser) query() *Query {
	return p.queryAfter(p.here(), p.with())
}

// wholeQuery parses a query that is a statement, and so may have INTO.
func (p *queryParser) wholeQuery(at At, with *With) *Query {
	q := p.queryAfter(at, with)
	first := q.Body
	for operation, ok := first.(*SetOperation); ok; operation, ok = first.(*SetOperation) {
		first = operation.Left
	}
	if first == QueryBody(p.into) {
		q.Into, q.Bulk, p.into = p.targets, p.array, nil
	}
	return q
}

// queryAfter parses a query whose WITH clause, if any, has been taken.
func (p *queryParser) queryAfter(at At, with *With) *Query {
	return p.queryTail(&Query{statement: statement{at}, With: with, Body: p.setOperations(nil, false)})
}

// continueQuery parses the rest of a query that starts with one in parentheses.
func (p *queryParser) continueQuery(first *Query) *Query {
	if p.at(")") {
		return first
	}
	return p.queryTail(&Query{statement: first.statement, Body: p.setOperations(first, false)})
}

func (p *queryParser) closeQuery(q *Query) *Query {
	if !p.accept(")") {
		p.unexpected(`")"`, clauseWords...)
	}
	return q
}

func (p *queryParser) with() *With {
	if !p.at("with") {
		return nil
	}
	defer p.leave(p.enter())
	w := &With{At: p.here()}
	p.advance()
	w.Recursive = p.accept("recursive")
	w.Queries = list(p.reader, func() *NamedQuery {
		q := &NamedQuery{Ident: p.names.ident(), Columns: p.names.optionalColumns()}
		p.expect("as")
		q.Materialized = !p.accept("not", "materialized") && p.accept("materialized")
		p.expect("(")
		start, inner := p.here(), p.with()
		q.Change = p.changes.change(start, inner)
		if q.Change == nil {
			q.Query = p.closeQuery(p.queryAfter(start, inner))
		} else {
			p.expect(")")
		}
		p.link()
		return q
	})
	return w
}

// setOperations parses a chain of set operators, of INTERSECT alone if tight,
// since that binds closer than the others. The first operand may be given.
func (p *queryParser) setOperations(left QueryBody, tight bool) QueryBody {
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
		if e.Op != Union {
			p.limitation(e.At, "a set operation other than UNION")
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

func (p *queryParser) queryOperand() QueryBody {
	at := p.here()
	switch {
	case p.accept("select"):
		s := p.selects.selectBody(&Select{At: at})
		if p.grammar.Additions {
			p.optimizeFor()
		}
		return s
	case p.accept("values"):
		return p.values(at)
	case p.accept("table"):
		star := SelectItem{Expr: &Star{expression: expression{at}}}
		return &Select{At: at, Items: []SelectItem{star}, From: []TableExpr{&Table{Name: p.names.name()}}}
	case !p.accept("("):
		p.unexpected("SELECT or VALUES", "select", "values")
	}
	return p.closeQuery(p.query())
}

// values parses the rows after VALUES. A row of one value needs no parentheses.
func (p *queryParser) values(at At) *Values {
	width := 0
	return &Values{at, list(p.reader, func() []Expr {
		start, e := p.here(), p.operators.expr()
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

func (p *queryParser) orderBy() []OrderItem {
	if !p.accept("order") {
		return nil
	}
	p.expect("by")
	return list(p.reader, func() OrderItem {
		item := OrderItem{Expr: p.operators.expr(), Descending: p.direction()}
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
func (p *queryParser) direction() bool {
	at := p.here()
	word := p.acceptAny("asc", "desc", "ascending", "descending")
	if len(word) > len("desc") {
		p.nonstandard(at, "spelling out ASC or DESC")
	}
	return word == "desc" || word == "descending"
}

// queryTail parses ORDER BY, then the limits, the lock and the hints in any order.
func (p *queryParser) queryTail(q *Query) *Query {
	q.OrderBy = p.orderBy()
	for limited := false; ; {
		switch {
		case p.grammar.Additions && (p.lockOption(q) || p.optimizeFor()):
		case !limited && p.accept("limit"):
			limited = true
			if !p.accept("all") {
				q.Limit = p.operators.expr()
			}
		case !limited && p.accept("fetch"):
			limited, q.Limit = true, p.fetchFirst()
		case q.Offset == nil && p.accept("offset"):
			q.Offset = p.operators.expr()
			p.acceptAny("row", "rows")
		case q.Lock.Mode == NoLockClause && p.at("for"):
			q.Lock = p.lock()
		case q.Lock.Mode == ForUpdate && p.at("for"):
			q.Lock = p.furtherLock(q.Lock)
		default:
			p.limitQuery(q)
			return q
		}
	}
}

func (p *queryParser) fetchFirst() (count Expr) {
	p.expectAny("first", "next")
	if p.at("row") || p.at("rows") {
		count = &Literal{expression{p.here()}, NumberLiteral, "1"}
	} else {
		count = p.operators.expr()
	}
	p.expectAny("row", "rows")
	if p.at("with", "ties") {
		p.unsupported(p.here(), "WITH TIES", "filter on RANK() instead")
	}
	p.expect("only")
	return count
}

// optimizeFor parses OPTIMIZE FOR n ROWS. Results stream, whatever is wanted of them.
func (p *queryParser) optimizeFor() bool {
	at := p.here()
	if !p.accept("optimize", "for") {
		return false
	}
	p.integer("the number of rows", 0, math.MaxInt32)
	p.expectAny("rows", "row")
	p.ignore(at)
	return true
}

func (p *queryParser) lock() Lock {
	lock := Lock{At: p.here(), Mode: ForUpdate}
	p.advance()
	if p.accept("fetch", "only") || p.accept("read", "only") {
		p.nonstandard(lock.At, "FOR FETCH ONLY")
		lock.Mode = ForFetchOnly
		return lock
	}
	p.nonstandard(lock.At, "FOR UPDATE")
	lock.Shared = p.accept("key", "share") || p.accept("share")
	if !lock.Shared && !p.accept("no", "key", "update") {
		p.expect("update")
	}
	if p.accept("of") {
		lock.Of = list(p.reader, p.names.name)
	}
	lock.NoWait = p.accept("nowait")
	lock.SkipLocked = !lock.NoWait && p.accept("skip", "locked")
	return lock
}

// furtherLock parses another FOR clause, and returns one that covers the tables of both.
func (p *queryParser) furtherLock(first Lock) Lock {
	next := p.lock()
	if next.Mode != first.Mode || next.NoWait != first.NoWait || next.SkipLocked != first.SkipLocked {
		p.unsupported(next.At, "a second FOR clause that waits in another way", "give all the same one of NOWAIT and SKIP LOCKED, or neither")
	}
	first.Shared = first.Shared && next.Shared
	if first.Of == nil || next.Of == nil {
		first.Of = nil
	} else {
		first.Of = append(first.Of, next.Of...)
	}
	return first
}

// lockOption parses WITH LOCK or FOR REUSE.
func (p *queryParser) lockOption(q *Query) bool {
	at := p.here()
	if !p.accept("with", "lock") {
		reused := p.accept("for", "reuse")
		q.Reused = q.Reused || reused
		return reused
	}
	q.Lock = Lock{At: at, Mode: ForUpdate, NoWait: p.accept("(", "nowait", ")")}
	mode := p.acceptAny("exclusive", "optimistic")
	q.Lock.Shared, q.Lock.OfAnyQuery = mode == "", true
	if p.accept("isolation", "level") {
		q.Lock.WholeTables = p.tok.text == "3" || p.tok.text == "30"
		if p.transactions.isolationNumber() == ReadCommitted && mode == "" {
			q.Lock.Mode = NoLockClause
		}
	}
	if mode == "optimistic" {
		q.Lock.Mode = Optimistic
	}
	return true
}
