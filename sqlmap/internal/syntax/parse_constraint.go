package syntax

import "slices"

// constraintParser parses constraints.
type constraintParser struct {
	*reader
	indexes   *indexParser
	names     *nameParser
	operators *operatorParser
	storage   *storageParser
}

func (p *constraintParser) atConstraint() bool {
	return p.at("constraint") || p.at("primary") || p.at("unique") || p.at("foreign") || p.at("check")
}

// atUnnamedCheck reports whether CONSTRAINT comes next with just a condition.
func (p *constraintParser) atUnnamedCheck() bool {
	l := p.lexer
	if !p.grammar.BareChecks || !p.at("constraint") {
		return false
	}
	name, next := l.next(), l.next()
	return !p.isName(name) || !slices.ContainsFunc([]string{"check", "primary", "unique", "foreign", "references"}, next.is)
}

func (p *constraintParser) constraintName() Ident {
	if p.accept("constraint") {
		return p.names.ident()
	}
	return Ident{}
}

func (p *constraintParser) tableConstraint() *Constraint {
	if at := p.here(); p.atUnnamedCheck() {
		p.advance()
		return p.check(&Constraint{At: at})
	}
	c := &Constraint{At: p.here(), Name: p.constraintName()}
	switch p.expectAny("primary", "unique", "foreign", "check") {
	case "check":
		return p.check(c)
	case "primary":
		p.expect("key")
	case "unique":
		c.Kind = Unique
	case "foreign":
		p.expect("key")
		c.Kind = ForeignKey
		if c.Name.Name == "" && p.isName(p.tok) && !p.at("shortname") {
			c.Name = p.names.ident()
		}
	}
	c.ShortName = p.indexes.optionalShortName()
	c.Columns = enclosed(p.reader, p.names.ident)
	if c.ShortName == nil {
		c.ShortName = p.indexes.optionalShortName()
	}
	if c.Kind == ForeignKey {
		p.expect("references")
		c.References = p.references()
	}
	return c
}

func (p *constraintParser) check(c *Constraint) *Constraint {
	if !p.grammar.BareChecks {
		p.expect("(")
	}
	start := p.here()
	c.Kind, c.Check = Check, p.operators.expr()
	c.CheckText = p.storedSource(start, "a check")
	if !p.grammar.BareChecks {
		p.expect(")")
	}
	return c
}

func (p *constraintParser) references() *References {
	r := &References{Table: p.names.name(), Columns: p.names.optionalColumns()}
	p.accept("match", "simple")
	for {
		switch {
		case r.OnDelete == ActionUnstated && p.accept("on", "delete"):
			r.OnDelete = p.action()
		case r.OnUpdate == ActionUnstated && p.accept("on", "update"):
			r.OnUpdate = p.action()
		case p.at("deferrable") || p.at("initially", "deferred"):
			p.unsupported(p.here(), "a deferred constraint", "constraints are checked by each statement")
		case !p.accept("not", "deferrable") && !p.accept("initially", "immediate"):
			return r
		}
	}
}

func (p *constraintParser) action() Action {
	switch p.expectAny("cascade", "restrict", "no", "set") {
	case "cascade":
		return Cascade
	case "restrict":
		return Restrict
	case "no":
		p.expect("action")
		return NoAction
	}
	if p.expectAny("null", "default") == "null" {
		return SetNull
	}
	return SetDefault
}

// createConstraint gives a linked constraint an index on its columns and its order.
func (p *constraintParser) createConstraint(at At) Statement {
	p.advance()
	k := &Constraint{At: at, Kind: ForeignKey, Name: p.names.ident()}
	table := p.names.name()
	k.Columns = enclosed(p.reader, p.names.ident)
	p.expect("references")
	k.References = p.references()
	add := alterTable(at, table, &AddConstraint{alteration{at}, k})
	start, linked := p.here(), p.acceptAny("linked", "unlinked")
	if linked == "" {
		return add
	}
	if !p.at("index", "block") {
		p.accept("index")
	}
	p.storage.keptClauses(Object{})
	if linked == "linked" {
		index := &IndexDef{At: at, Name: Ident{at, LinkName(k.Name.Name)}}
		for _, column := range k.Columns {
			index.Parts = append(index.Parts, IndexPart{Column: column})
		}
		if p.accept("order", "by") {
			index.Parts = append(index.Parts, enclosed(p.reader, p.indexes.indexPart)...)
			if p.accept("unique") {
				index.Kind = UniqueIndex
			}
		}
		add.Changes = append(add.Changes, &AddIndex{alteration{at}, index})
	}
	return several(at, add, &Annotate{definition{at}, Object{Kind: ConstraintObject, Name: table, Part: k.Name}, "LINKAGE", p.source(start)})
}
