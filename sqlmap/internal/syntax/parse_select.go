package syntax

import "github.com/invertadb/inverta/sqlmap/internal/dialect"

// selectParser parses the clauses of one SELECT.
type selectParser struct {
	*reader
	arguments *argumentParser
	calls     *callParser
	changes   *changeParser
	from      *fromParser
	names     *nameParser
	operators *operatorParser
}

func (p *selectParser) selectBody(s *Select) *Select {
	s.Distinct = p.acceptAny("distinct", "all") == "distinct"
	if s.Distinct && p.accept("on") {
		s.Distinct, s.DistinctOn = false, enclosed(p.reader, p.operators.expr)
	}
	s.Items = list(p.reader, p.labelledItem)
	return p.selectClauses(s)
}

// selectClauses parses what follows the select list.
func (p *selectParser) selectClauses(s *Select) *Select {
	if p.at("into") || p.atBulk() {
		p.destination(s)
	}
	if p.accept("from") {
		s.From = list(p.reader, p.from.joins)
	}
	if p.accept("where") {
		s.Where = p.operators.expr()
	}
	if p.grammar.Additions && p.accept("preserve") {
		s.Preserve = p.names.name()
	}
	if p.accept("having") { // it may come first
		s.Having = p.operators.expr()
	}
	if at := p.here(); p.accept("group") {
		if !p.accept("by") {
			p.nonstandard(at, "GROUP without BY")
		}
		s.DistinctSets = p.acceptAny("all", "distinct") == "distinct"
		s.GroupBy = list(p.reader, p.groupItem)
	}
	if s.Having == nil && p.accept("having") {
		s.Having = p.operators.expr()
	}
	if p.accept("window") {
		s.Windows = list(p.reader, func() NamedWindow {
			name := p.names.ident()
			p.expect("as")
			return NamedWindow{name, p.calls.window()}
		})
	}
	return s
}

// destination parses INTO or BULK, which the statement as a whole gets.
func (p *selectParser) destination(s *Select) {
	if p.into != nil {
		p.fail(p.here(), "a statement has at most one INTO")
	}
	p.into = s
	if p.accept("into") {
		p.targets = list(p.reader, p.arguments.hostVariable)
	} else {
		p.array = p.changes.bulk()
	}
}

func (p *selectParser) groupItem() Expr {
	at := expression{p.here()}
	switch {
	case p.accept("(", ")"):
		return &Row{expression: at}
	case p.at("rollup", "("):
		p.advance()
		return &Grouping{at, Rollup, enclosed(p.reader, p.operators.expr)}
	case p.at("cube", "("):
		p.advance()
		return &Grouping{at, Cube, enclosed(p.reader, p.operators.expr)}
	case p.accept("grouping", "sets"):
		defer p.leave(p.enter())
		return &Grouping{at, GroupingSets, enclosed(p.reader, p.groupItem)}
	}
	return p.operators.expr()
}

// labelledItem is selectItem or, if the mode has that form, "label = value".
func (p *selectParser) labelledItem() SelectItem {
	if !p.grammar.AssignedLabels || !p.isName(p.tok) || !p.peek().is("=") {
		return p.selectItem()
	}
	name := p.names.ident()
	p.advance()
	return SelectItem{p.operators.expr(), name}
}

var reservedLabel = dialect.Lifted.Feature("a reserved word as a column's name")

func (p *selectParser) selectItem() SelectItem {
	if at := p.here(); p.accept("*") {
		return SelectItem{Expr: &Star{expression: expression{at}}}
	}
	item := SelectItem{Expr: p.operators.expr()}
	if _, star := item.Expr.(*Star); star {
		return item
	}
	if p.dialect.Allows(reservedLabel) && p.accept("as") {
		item.Alias = p.names.label()
	} else {
		item.Alias = p.names.optionalAlias()
	}
	return item
}
