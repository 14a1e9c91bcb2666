package syntax

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// addAdabasDQueries adds to queries and changes what conflicts with nothing.
func addAdabasDQueries(g *grammar) {
	for word, operator := range map[string]string{"div": "//", "mod": "%%"} {
		g.infixes[word] = infixRule{levelMultiply, func(p *parser, left Expr) Expr {
			if at := p.here(); p.operandFollows() {
				p.advance()
				return &Binary{expression{at}, operator, left, p.above(levelMultiply)}
			}
			return nil
		}}
	}
	g.infixes["sounds"] = infixRule{levelPredicate, (*parser).sounds}
	negated := g.infixes["not"].parse
	g.infixes["not"] = infixRule{levelPredicate, func(p *parser, left Expr) Expr {
		if at := p.here(); p.at("not", "sounds") {
			p.advance()
			return &Unary{expression{at}, "not", p.required(p.sounds(left))}
		}
		return negated(p, left)
	}}
	g.infixes["("] = infixRule{levelPostfix, func(p *parser, left Expr) Expr {
		if at := p.here(); p.accept("(", "+", ")") {
			return &OuterMark{expression{at}, left}
		}
		return nil
	}}
	g.primaries["char"] = (*parser).formatCall
	g.clauseStarts = append(g.clauseStarts, (*parser).atKey, func(p *parser) bool { return p.peek().is("duplicates") })
	g.rowQualifier = func(p *parser) Expr { return Equalities(p.key()) }
	g.queryTails = append(g.queryTails, (*parser).lockOption)
	after(g.statements, "insert", func(p *parser, s Statement) Statement {
		s.(*Insert).Duplicates = p.duplicates()
		return s
	})
	after(g.statements, "select", (*parser).optimisticQuery)
}

// asAdabasDQueries gives queries and changes the meanings that conflict with ours.
func asAdabasDQueries(g *grammar) {
	g.optionalPrepositions = true
	for op, level := range map[string]precedence{"+": levelAdd, "-": levelAdd, "*": levelMultiply, "/": levelMultiply, "&": levelOther} {
		g.infixes[op] = infixRule{level, func(p *parser, left Expr) Expr {
			e := &Binary{expression{p.here()}, p.advance().text + ".", left, p.above(level)}
			if op == "&" {
				e.Op = "||"
			}
			return e
		}}
	}
	for _, word := range []string{"like", "not", "is"} {
		usual := g.infixes[word]
		g.infixes[word] = infixRule{usual.level, func(p *parser, left Expr) Expr { return asAdabasDPredicate(usual.parse(p, left)) }}
	}
	for word, function := range map[string]string{
		"date": "current_date", "time": "current_time", "timestamp": "current_timestamp",
		"stamp": "stamp", "usergroup": "usergroup", "sysdba": "sysdba", "localsysdba": "sysdba", "pi": "pi",
	} {
		typed := g.primaries[word]
		g.primaries[word] = func(p *parser) Expr {
			if next := p.peek(); typed != nil && next.kind == tokString {
				return typed(p)
			} else if next.is(".") || p.at(word, "(") {
				return nil
			}
			return call(At(p.advance().start+1), function)
		}
	}
	g.primaries["mapchar"] = (*parser).mapCall
	g.primaries["timezone"] = func(p *parser) Expr { return &Literal{expression{At(p.advance().start + 1)}, NumberLiteral, "0"} }
	g.primaries["syskey"] = func(p *parser) Expr { return &Seqno{expression: expression{At(p.advance().start + 1)}} }
	g.primaries["rowno"] = func(p *parser) Expr {
		e := call(At(p.advance().start+1), "row_number")
		e.Over = rowNumberWindow
		return e
	}
	g.selectBody, g.selectItem = (*parser).adabasDSelect, (*parser).adabasDItem
	after(g.statements, "select", func(_ *parser, s Statement) Statement {
		if q, is := s.(*Query); is {
			q.Unnamed = q.Into == nil
			allowSpecialNull(q)
		}
		return s
	})
	before(g.statements, "select", (*parser).namedSelect)
	before(g.statements, "select", (*parser).orderedSelect)
}

var rowNumberWindow = new(Window)

func (p *parser) required(e Expr) Expr {
	if e == nil {
		p.unexpected("an expression")
	}
	return e
}

func (p *parser) sounds(left Expr) Expr {
	at := p.here()
	if !p.operandFollows() {
		return nil
	}
	p.advance()
	p.accept("like")
	return &Binary{expression{at}, "=", call(at, "soundex", left), call(at, "soundex", p.above(levelPredicate))}
}

// asAdabasDPredicate extends LIKE, and makes NULL IS NOT TRUE unknown.
func asAdabasDPredicate(e Expr) Expr {
	not := false
	switch test := e.(type) {
	case *Like:
		e, not = call(test.At, "*~", slices.DeleteFunc([]Expr{test.Operand, test.Pattern, test.Escape}, func(e Expr) bool { return e == nil })...), test.Not
	case *Is:
		if test.Test == "true" || test.Test == "false" {
			e, not = &Binary{test.expression, "=", test.Operand, &Literal{test.expression, BooleanLiteral, test.Test}}, test.Not
		}
	}
	if not {
		return &Unary{expression{At(e.Pos())}, "not", e}
	}
	return e
}

// formatCall parses CHAR(value [, format]).
func (p *parser) formatCall() Expr {
	at := p.here()
	if !p.accept("char", "(") {
		return nil
	}
	e := call(at, "char", p.expr())
	if p.accept(",") {
		e.Args = append(e.Args, textLiteral(p.here(), p.optionValue()))
	}
	p.expect(")")
	return e
}

// mapCall parses MAPCHAR(text [, length] [, DEFAULTMAP]). There is no other map.
func (p *parser) mapCall() Expr {
	at := p.here()
	if !p.accept("mapchar", "(") {
		return nil
	}
	e := call(at, "mapchar", p.expr())
	for p.accept(",") && !p.accept("defaultmap") {
		e.Args = append(e.Args, p.expr())
	}
	p.expect(")")
	return e
}

func (p *parser) atKey() bool {
	l := p.lexer
	return p.at("key") && p.isName(l.next()) && l.next().is("=")
}

// key parses an optional KEY with its columns and values.
func (p *parser) key() []Assignment {
	if !p.atKey() {
		return nil
	}
	p.advance()
	return list(p, func() Assignment {
		column := p.targetColumn()
		p.expect("=")
		return Assignment{[]*ColumnRef{column}, p.above(levelPredicate)}
	})
}

func (p *parser) duplicates() string {
	if !p.peek().is("duplicates") {
		return ""
	}
	word := p.expectAny("reject", "ignore", "update")
	p.advance()
	return strings.TrimPrefix(word, "reject")
}

// lockOption parses WITH LOCK or FOR REUSE. Every result is kept, so the second asks for nothing.
func (p *parser) lockOption(q *Query) bool {
	at := p.here()
	if !p.accept("with", "lock") {
		return p.accept("for", "reuse")
	}
	q.Lock = Lock{At: at, Mode: ForUpdate, NoWait: p.accept("(", "nowait", ")")}
	mode := p.acceptAny("exclusive", "optimistic")
	if p.accept("isolation", "level") && p.isolationNumber() == ReadCommitted && mode == "" {
		q.Lock.Mode = NoLockClause
	}
	if mode == "optimistic" {
		q.Lock.Mode = Optimistic
	}
	return true
}

// optimisticQuery notes the records of a query WITH LOCK OPTIMISTIC before it runs.
func (p *parser) optimisticQuery(s Statement) Statement {
	q, is := s.(*Query)
	if !is || q.Lock.Mode != Optimistic {
		return s
	}
	body, is := q.Body.(*Select)
	if !is {
		p.unsupported(q.Lock.At, "an optimistic lock on a set operation", "lock the rows of one table")
	}
	q.Lock = Lock{}
	rows, picked := *q, *body
	rows.Body, rows.Into, rows.OrderBy, picked.Items = &picked, nil, nil, []SelectItem{{Expr: new(Seqno)}}
	return sequence(q.At, &Locking{statement: q.statement, Action: "optimistic", Rows: []*Query{&rows}}, q)
}

func (p *parser) adabasDItem() SelectItem {
	if !p.isName(p.tok) || !p.peek().is("=") {
		return p.selectItem()
	}
	name := p.ident()
	p.advance()
	return SelectItem{p.expr(), name}
}

func (p *parser) adabasDSelect(s *Select) *Select {
	return p.asAdabasDSelect(p.selectBody(s))
}

func isRowNumber(e Expr) bool {
	c, is := e.(*Call)
	return is && c.Over == rowNumberWindow
}

// asAdabasDSelect names the computed columns, and takes the ROWNO predicate out of WHERE.
func (p *parser) asAdabasDSelect(s *Select) *Select {
	computed := 0
	for i, item := range s.Items {
		switch item.Expr.(type) {
		case *ColumnRef, *Star:
		default:
			if item.Alias.Name == "" && isRowNumber(item.Expr) {
				s.Items[i].Alias.Name = "rowno"
			} else if item.Alias.Name == "" {
				computed++
				s.Items[i].Alias.Name = fmt.Sprint("expression", computed)
			}
		}
	}
	s.Where = Conjoin(slices.DeleteFunc(Conjuncts(s.Where), func(e Expr) bool {
		test, is := e.(*Binary)
		if !is || !isRowNumber(test.Left) {
			return false
		}
		if s.RowLimit != nil || test.Op != "<" && test.Op != "<=" {
			p.fail(test.At, "ROWNO can be limited once, with < or <=")
		}
		if s.RowLimit = test.Right; test.Op == "<" {
			s.RowLimit = call(test.At, "greatest", &Binary{test.expression, "-", test.Right, &Literal{test.expression, NumberLiteral, "1"}}, &Literal{test.expression, NumberLiteral, "0"})
		}
		return true
	})...)
	return s
}

// namedSelect parses SELECT name (columns) FROM, where the name is no function's.
func (p *parser) namedSelect(at At) Statement {
	p.advance()
	s := &Select{At: at, Distinct: p.acceptAny("distinct", "all") == "distinct"}
	word := p.tok.text
	if !p.isName(p.tok) || !p.peek().is("(") || p.grammar.primaries[word] != nil || word == "seqno" || word == "noround" ||
		strings.HasPrefix(word, "pg_") || slices.Contains(expr.FunctionNames(p.dialect), word) {
		return nil
	}
	name := p.specifier()
	if p.expect("("); p.at(")") {
		return nil
	}
	s.Items = list(p, p.adabasDItem)
	if p.endList(); !p.at("from") {
		return nil
	}
	q := p.queryTail(&Query{statement: statement{at}, Body: p.setOperations(p.asAdabasDSelect(p.selectClauses(s)), false)})
	return asResultTable(&DeclareCursor{statement: statement{at}, Cursor: name, Query: q})
}

func asResultTable(s *DeclareCursor) *DeclareCursor {
	if s.Scroll, s.Hold, s.Table = true, true, s.Query != nil; s.Table {
		allowSpecialNull(s.Query)
	}
	return s
}

// orderedSelect parses SELECT DIRECT, FIRST, LAST, NEXT and PREV.
func (p *parser) orderedSelect(at At) Statement {
	p.advance()
	o := &Ordered{At: p.here()}
	if next := p.peek(); !p.operandFollows() || next.kind == tokSymbol && !next.is("*") && !next.is("(") || next.is("as") || next.is("into") {
		return nil
	}
	if o.Direction = p.acceptAny("direct", "first", "last", "next", "prev"); o.Direction == "" {
		return nil
	}
	s := &Select{At: at, Items: list(p, p.adabasDItem)}
	q := &Query{statement: statement{at}, Body: s, Ordered: o}
	if p.accept("into") {
		q.Into = list(p, p.hostVariable)
	}
	p.expect("from")
	s.From = []TableExpr{&Table{Name: p.name()}}
	if p.accept("index") {
		if o.IndexColumn = p.ident(); p.accept("=") {
			o.IndexValues = []Expr{p.above(levelPredicate)}
		}
	} else if p.accept("indexname") {
		if o.Index = p.ident(); p.accept("values") {
			o.IndexValues = enclosed(p, p.expr)
		}
	}
	o.Key = p.key()
	s.Where, o.Cursor = p.targetRows()
	allowSpecialNull(p.asAdabasDSelect(s))
	p.lockOption(q)
	return p.optimisticQuery(q)
}
