package syntax

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// resultParser parses the statements that stand for a query, beyond the plain one.
type resultParser struct {
	*reader
	arguments *argumentParser
	calls     *callParser
	changes   *changeParser
	names     *nameParser
	operators *operatorParser
	queries   *queryParser
	selects   *selectParser
}

// selectStatement parses a statement that starts with SELECT.
func (p *resultParser) selectStatement(at At) Statement {
	if p.grammar.ResultTables && p.atOrderedSelect() {
		return p.withOptimisticLock(p.orderedSelect(at))
	}
	if p.grammar.ResultTables && p.atNamedSelect() {
		return p.namedSelect(at)
	}
	q := p.queries.wholeQuery(at, nil)
	q.Unnamed = p.grammar.ResultTables && q.Into == nil && q.Lock.Mode != Optimistic
	return p.withOptimisticLock(q)
}

// withOptimisticLock notes the records of a query WITH LOCK OPTIMISTIC before it runs.
func (p *resultParser) withOptimisticLock(q *Query) Statement {
	if q.Lock.Mode != Optimistic {
		return q
	}
	if _, is := q.Body.(*Select); !is {
		p.unsupported(q.Lock.At, "an optimistic lock on a set operation", "lock the rows of one table")
	}
	return sequence(q.At, q.OptimisticLock(), q)
}

// OptimisticLock returns the statement that locks the rows of a query WITH LOCK OPTIMISTIC, whose body is a [Select].
func (q *Query) OptimisticLock() *Locking {
	rows, picked := *q, *q.Body.(*Select)
	picked.Items = []SelectItem{{Expr: new(Seqno)}}
	rows.Body, rows.Into, rows.OrderBy, rows.Lock = &picked, nil, nil, Lock{}
	rows.Limit, rows.Offset = nil, nil // without the order they would pick other rows
	return &Locking{statement: q.statement, Action: "optimistic", NoWait: q.Lock.NoWait, Rows: []*Query{&rows}}
}

// callWords can have a parenthesis after them in a select list, beside the names of functions.
var callWords = dialect.NewWords(`array char date exists extract interval localsysdba mapchar noround overlay pi position
	row rowno seqno stamp substring sysdba syskey time timestamp timezone trim try_cast usergroup`)

// atNamedSelect reports whether SELECT name (columns) FROM comes next, where the
// name is no function's.
func (p *resultParser) atNamedSelect() bool {
	l := p.look()
	l.skip()
	l.skipAny("distinct", "all")
	name := l.skip()
	if !p.isName(name) || !l.is("(") || callWords[name.text] || strings.HasPrefix(name.text, "pg_") {
		return false
	}
	inside := l
	inside.skip()
	l.skipEnclosed()
	return !inside.is(")") && l.is("from") && !slices.Contains(expr.FunctionNames(p.dialect), name.text)
}

func (p *resultParser) namedQuery(at At) (*Specifier, *Query) {
	p.advance()
	s := &Select{At: at, Distinct: p.acceptAny("distinct", "all") == "distinct"}
	name := p.arguments.specifier()
	s.Items = enclosed(p.reader, p.selects.labelledItem)
	return name, p.queries.queryTail(&Query{statement: statement{at}, Body: p.queries.setOperations(p.selects.selectClauses(s), false)})
}

func (p *resultParser) namedSelect(at At) Statement {
	name, q := p.namedQuery(at)
	return &DeclareCursor{statement: statement{at}, Cursor: name, Query: q, Scroll: true, Hold: true, Table: true, Named: true}
}

// atOrderedSelect tells SELECT DIRECT, FIRST, LAST, NEXT and PREV from a query
// whose first column has such a name.
func (p *resultParser) atOrderedSelect() bool {
	l := p.look()
	l.skip()
	if !l.skipAny("direct", "first", "last", "next", "prev") {
		return false
	}
	if l.kind == tokSymbol {
		return l.is("*") || l.is("(")
	}
	return l.kind != tokEnd && !l.skipAny("from", "as", "into")
}

func (p *resultParser) orderedSelect(at At) *Query {
	p.advance()
	o := &Ordered{At: p.here(), Direction: p.advance().text}
	s := &Select{At: at, Items: list(p.reader, p.selects.labelledItem)}
	q := &Query{statement: statement{at}, Body: s, Ordered: o}
	if p.accept("into") {
		q.Into = list(p.reader, p.arguments.hostVariable)
	}
	p.expect("from")
	s.From = []TableExpr{&Table{Name: p.names.name()}}
	switch {
	case p.accept("index"):
		o.IndexColumn = p.names.ident()
		if p.accept("=") {
			o.IndexValues = []Expr{p.operators.above(levelPredicate)}
		}
	case p.accept("indexname"):
		o.Index = p.names.ident()
		if p.accept("values") {
			o.IndexValues = enclosed(p.reader, p.operators.expr)
		}
	}
	o.Key = p.changes.key()
	s.Where, o.Cursor = p.changes.targetRows(true)
	p.queries.lockOption(q)
	return q
}

func (p *resultParser) nextStamp(at At) Statement {
	p.expect("next", "stamp")
	if p.accept("for") {
		p.names.name() // one series serves all tables
	}
	p.accept("into")
	body := &Select{At: at, Items: []SelectItem{{call(at, "stamp"), Ident{at, "stamp"}}}}
	return &Query{statement: statement{at}, Body: body, Into: []HostVariable{p.arguments.hostVariable()}}
}

func (p *resultParser) callProcedure(at At) Statement {
	p.advance()
	name := p.names.name()
	invocation := &Call{expression: expression{at}, Name: name}
	if p.at("(") {
		invocation = p.calls.call(name)
	}
	q := selectFrom(name, new(Star))
	q.Body.(*Select).From = []TableExpr{&TableFunction{At: name.At, Call: invocation, Procedure: true}}
	return q
}
