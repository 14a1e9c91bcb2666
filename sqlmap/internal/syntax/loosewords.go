package syntax

import "github.com/invertadb/inverta/sqlmap/internal/dialect"

// looseWords are keywords of our grammar that Adabas D does not reserve. In its
// mode they are names wherever they cannot be keywords.
var looseWords = dialect.NewWords("case cast create cross else fetch full inner join references then using when")

// atLooseName reports whether one of the looseWords stands where a name can.
func (p *reader) atLooseName() bool { return p.grammar.FewReserved && looseWords[p.keyword()] }

// atLastName reports whether the word at hand ends an item of a select list,
// and so cannot start the clause that it otherwise would.
func (p *reader) atLastName() bool {
	if !p.grammar.FewReserved || !looseWords[p.keyword()] && !aliasStops[p.keyword()] {
		return false
	}
	next := p.peek()
	return next.is(",") || next.is("from") || next.is("where")
}

// atCaseColumn reports whether the CASE at hand is a name, since no WHEN follows within its expression.
func (p *reader) atCaseColumn() bool {
	const mostTokens = 1000 // before a WHEN is taken to come
	if !p.grammar.FewReserved {
		return false
	}
	l := p.look()
	t := l.skip()
	if l.kind == tokSymbol && !l.is("(") && !l.is("+") && !l.is("-") && !l.is("~") || l.skipAny("and", "or") {
		return true
	}
	depth := 0
	for range mostTokens {
		afterOperator := t.kind == tokSymbol && !t.is(")") && !t.is("]")
		afterDistinct := t.is("distinct")
		switch t = l.skip(); {
		case t.ends(), depth == 0 && (t.is(")") || t.is(",") || t.is("from") && !afterDistinct):
			return true
		case depth == 0 && t.is("when") && !afterOperator:
			return false
		case t.is("(") || t.is("["):
			depth++
		case t.is(")") || t.is("]"):
			depth--
		}
	}
	return false
}
