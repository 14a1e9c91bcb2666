package syntax

// changeParser parses INSERT, UPDATE and DELETE.
type changeParser struct {
	*reader
	arguments *argumentParser
	from      *fromParser
	names     *nameParser
	operators *operatorParser
	primaries *primaryParser
	queries   *queryParser
	selects   *selectParser
}

// dataStatement parses a query, INSERT, UPDATE, DELETE or MERGE.
func (p *changeParser) dataStatement(at At) Statement {
	with := p.queries.with()
	if p.accept("merge") {
		return p.merge(&Merge{statement: statement{at}, With: with})
	}
	if s := p.change(at, with); s != nil {
		return s
	}
	return p.queries.wholeQuery(at, with)
}

// change parses an INSERT, UPDATE or DELETE after its WITH clause, or returns nil.
func (p *changeParser) change(at At, with *With) Statement {
	switch {
	case p.at("insert"):
		s := p.insertTarget(at)
		s.With = with
		return p.insertRows(s)
	case p.accept("update"):
		return p.update(&Update{statement: statement{at}, With: with})
	case p.accept("delete"):
		return p.delete(&Delete{statement: statement{at}, With: with})
	}
	return nil
}

// insertStatement parses an INSERT that stands alone, and so may have BULK or DUPLICATES.
func (p *changeParser) insertStatement(at At) Statement {
	s := p.insertTarget(at)
	s.Bulk = p.bulk()
	if s.Bulk != nil {
		return s
	}
	p.insertRows(s)
	s.Duplicates = p.duplicates()
	return s
}

// insertTarget parses an INSERT up to the end of its list of columns.
func (p *changeParser) insertTarget(at At) *Insert {
	p.expect("insert")
	p.preposition("into")
	s := &Insert{statement: statement{at}, Table: &Table{Name: p.names.table()}}
	if p.accept("as") {
		s.Table.Alias.Ident = p.names.ident()
	}
	if p.at("(") && !p.atEnclosedQuery() {
		s.Columns = enclosed(p.reader, p.targetColumn)
	}
	s.Overriding = p.overriding()
	return s
}

func (p *changeParser) overriding() Overriding {
	switch {
	case p.accept("overriding", "system", "value"):
		return OverridingSystem
	case p.accept("overriding", "user", "value"):
		return OverridingUser
	}
	return OverridingNothing
}

// insertRows parses the rest of an INSERT.
func (p *changeParser) insertRows(s *Insert) *Insert {
	switch at := p.here(); {
	case s.Columns == nil && p.accept("default", "values"):
	case s.Columns == nil && p.accept("set"):
		p.nonstandard(at, "the SET form of INSERT")
		var row []Expr
		for _, a := range p.assignments() {
			if len(a.Columns) > 1 {
				p.fail(a.Columns[0].At, "the SET form of INSERT assigns one column at a time")
			}
			s.Columns, row = append(s.Columns, a.Columns[0]), append(row, a.Value)
		}
		s.Source = &Query{statement: statement{at}, Body: &Values{at, [][]Expr{row}}}
	default:
		s.Source = p.queries.query()
	}
	s.Conflict = p.conflict()
	s.Returning = p.returning()
	return s
}

// atEnclosedQuery reports whether the parenthesis at hand opens a query.
func (p *changeParser) atEnclosedQuery() bool {
	next := p.peek()
	return next.is("(") || next.is("select") || next.is("values") || next.is("with") || next.is("table")
}

// duplicates parses an optional REJECT, IGNORE or UPDATE DUPLICATES. The first is the default, "".
func (p *changeParser) duplicates() string {
	if !p.grammar.Additions || !p.peek().is("duplicates") {
		return ""
	}
	word := p.expectAny("reject", "ignore", "update")
	p.advance()
	if word == "reject" {
		return ""
	}
	return word
}

// bulk parses an optional BULK clause.
func (p *changeParser) bulk() *Bulk {
	at := p.here()
	if !p.grammar.Additions || !p.accept("bulk") {
		return nil
	}
	return p.bulkArray(at)
}

// bulkArray parses what follows the word BULK.
func (p *changeParser) bulkArray(at At) *Bulk {
	b := &Bulk{At: at, Array: p.arguments.variable()}
	if p.accept("start") {
		b.Start = p.primaries.primary()
	}
	if p.accept("rows") {
		b.Rows = p.primaries.primary()
	}
	p.refuseBuffer()
	return b
}

func (p *changeParser) targetColumn() *ColumnRef {
	at := p.here()
	if !p.isName(p.tok) && !p.atLooseName() {
		p.names.ident()
	}
	switch e := p.primaries.reference().(type) {
	case *ColumnRef:
		return e
	case *Seqno:
		p.fail(at, "the SEQNO register cannot be assigned")
	}
	p.fail(at, "expected the name of a column")
	return nil
}

// assignments parses the list after SET. One of the Adabas SQL Server manual's examples leaves
// out commas, so they are optional before "column =".
func (p *changeParser) assignments() (all []Assignment) {
	for more := true; more; more = p.accept(",") || p.isName(p.tok) && p.peek().is("=") {
		var a Assignment
		if p.at("(") {
			a.Columns = enclosed(p.reader, p.targetColumn)
		} else {
			a.Columns = []*ColumnRef{p.targetColumn()}
		}
		if p.at("[") && len(a.Columns) == 1 {
			all = p.partAssignment(all, a.Columns[0])
			continue
		}
		p.expect("=")
		a.Value = p.operators.expr()
		all = append(all, a)
		p.checkListLength(len(all))
	}
	return all
}

// partAssignment parses the rest of column[...] = value, and adds it to a list.
// Assignments to parts of one column become one.
func (p *changeParser) partAssignment(all []Assignment, column *ColumnRef) []Assignment {
	part, is := p.operators.subscript(column).(*Subscript)
	if !is {
		p.fail(column.At, "a field cannot be assigned")
	}
	p.expect("=")
	value := &Replacement{part.expression, part, p.operators.expr()}
	for i, a := range all {
		if _, partial := a.Value.(*Replacement); partial && a.Columns[0].Name == column.Name {
			part.Operand, all[i].Value = a.Value, value
			p.link()
			return all
		}
	}
	return append(all, Assignment{Columns: []*ColumnRef{column}, Value: value})
}

// target parses the table of UPDATE or DELETE.
func (p *changeParser) target() *Table {
	t := &Table{Name: p.names.table(), Alias: Alias{Ident: p.names.optionalAlias()}}
	if t.Alias.Name != "" {
		p.nonstandard(t.Alias.At, "a correlation name in UPDATE or DELETE")
	}
	return t
}

func (p *changeParser) preposition(word string) {
	if !p.accept(word) && !p.grammar.OptionalPrepositions {
		p.expect(word)
	}
}

func (p *changeParser) update(s *Update) Statement {
	if p.grammar.OptionalPrepositions {
		p.accept("of")
	}
	s.Table = p.target()
	if at := p.here(); p.at("(") || p.at("values") {
		p.nonstandard(at, "the VALUES form of UPDATE")
		var a Assignment
		if p.at("(") {
			a.Columns = enclosed(p.reader, p.targetColumn)
		}
		p.expect("values")
		a.Value = &Row{expression{p.here()}, enclosed(p.reader, p.operators.expr)}
		s.Set = []Assignment{a}
	} else {
		p.expect("set")
		s.Set = p.assignments()
	}
	if p.accept("from") {
		s.From = list(p.reader, p.from.joins)
	}
	s.Key = p.key()
	s.Where, s.CurrentOf = p.targetRows(s.Key == nil)
	s.Returning = p.returning()
	return s
}

func (p *changeParser) delete(s *Delete) Statement {
	p.preposition("from")
	s.Table = p.target()
	if p.accept("using") {
		s.Using = list(p.reader, p.from.joins)
	}
	s.Key = p.key()
	s.Where, s.CurrentOf = p.targetRows(s.Key == nil)
	s.Returning = p.returning()
	return s
}

// key parses an optional KEY with its columns and values.
func (p *changeParser) key() []Assignment {
	if !p.names.atKey() {
		return nil
	}
	p.advance()
	return list(p.reader, func() Assignment {
		column := p.targetColumn()
		p.expect("=")
		p.objectIf(p.at("null"), p.here(), "NULL in a KEY")
		return Assignment{[]*ColumnRef{column}, p.operators.above(levelPredicate)}
	})
}

// targetRows parses an optional WHERE: a condition or, if that is allowed, a cursor.
func (p *changeParser) targetRows(positioned bool) (Expr, *Specifier) {
	switch {
	case !p.accept("where"):
		return nil, nil
	case positioned && p.accept("current", "of"):
		return nil, p.arguments.extendedName()
	}
	return p.operators.expr(), nil
}

func (p *changeParser) returning() []SelectItem {
	if !p.accept("returning") {
		return nil
	}
	return list(p.reader, p.selects.selectItem)
}
