package syntax

// This file has the two ways to insert a row or else change one: ON CONFLICT and MERGE.

// conflict parses an optional ON CONFLICT.
func (p *changeParser) conflict() *Conflict {
	c := &Conflict{At: p.here()}
	if !p.accept("on", "conflict") {
		return nil
	}
	if p.accept("on", "constraint") {
		c.Constraint = p.names.label()
	} else if p.at("(") {
		c.Key = enclosed(p.reader, p.operators.expr)
		c.KeyWhere = p.conditionAfter("where")
	}
	p.expect("do")
	if p.expectAny("nothing", "update") == "nothing" {
		return c
	}
	if c.Key == nil && c.Constraint.Name == "" {
		p.fail(c.At, "ON CONFLICT DO UPDATE needs the columns of a key, or ON CONSTRAINT and its name")
	}
	p.expect("set")
	c.Set = p.assignments()
	c.Where = p.conditionAfter("where")
	return c
}

// conditionAfter parses a keyword and a condition, or returns nil.
func (p *changeParser) conditionAfter(keyword string) Expr {
	if !p.accept(keyword) {
		return nil
	}
	return p.operators.expr()
}

func (p *changeParser) merge(s *Merge) Statement {
	p.expect("into")
	if p.at("only") && p.isName(p.peek()) {
		p.advance() // no table inherits from another
	}
	s.Table = p.target()
	p.expect("using")
	s.Source = p.from.joins()
	p.expect("on")
	s.On = p.operators.expr()
	covered := map[bool]bool{} // by MergeClause.Matched
	for len(s.Clauses) == 0 || p.at("when") {
		c := p.mergeClause()
		if covered[c.Matched] {
			p.fail(c.At, "no row can reach this WHEN, since an earlier one has no condition")
		}
		covered[c.Matched] = c.Condition == nil
		s.Clauses = append(s.Clauses, c)
		p.checkListLength(len(s.Clauses))
	}
	s.Returning = p.returning()
	return s
}

func (p *changeParser) mergeClause() *MergeClause {
	c := &MergeClause{At: p.here()}
	p.expect("when")
	c.Matched = !p.accept("not")
	p.expect("matched")
	c.Condition = p.conditionAfter("and")
	p.expect("then")
	verbs := []string{"insert", "do"}
	if c.Matched {
		verbs = []string{"update", "delete", "do"}
	}
	at := p.here()
	switch p.expectAny(verbs...) {
	case "insert":
		c.Action = p.mergeInsert(&Insert{statement: statement{at}})
	case "update":
		p.expect("set")
		c.Action = &Update{statement: statement{at}, Set: p.assignments()}
	case "delete":
		c.Action = &Delete{statement: statement{at}}
	default:
		p.expect("nothing")
	}
	return c
}

func (p *changeParser) mergeInsert(s *Insert) *Insert {
	if p.accept("default", "values") {
		return s
	}
	if p.at("(") {
		s.Columns = enclosed(p.reader, p.targetColumn)
	}
	s.Overriding = p.overriding()
	at := p.here()
	p.expect("values")
	s.Source = &Query{statement: statement{at}, Body: &Values{at, [][]Expr{enclosed(p.reader, p.operators.expr)}}}
	return s
}
