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
		p.attributes(p.check(c))
		return c
	case "primary":
		p.expect("key")
	case "unique":
		c.Kind = Unique
		p.indexes.nullsDistinct()
	case "foreign":
		p.expect("key")
		c.Kind = ForeignKey
		if c.Name.Name == "" && p.isName(p.tok) && !p.at("shortname") {
			c.Name = p.names.ident()
		}
	}
	if c.Kind != ForeignKey && p.grammar.Additions && p.accept("using", "index") {
		c.Index = p.names.ident()
		p.attributes(c)
		return c
	}
	c.ShortName = p.indexes.optionalShortName()
	c.Columns = enclosed(p.reader, p.names.ident)
	if c.ShortName == nil {
		c.ShortName = p.indexes.optionalShortName()
	}
	if c.Kind == ForeignKey {
		p.expect("references")
		c.References = p.references()
	} else {
		p.indexes.idleClauses()
	}
	p.attributes(c)
	return c
}

// attributes parses what may follow any constraint.
func (p *constraintParser) attributes(c *Constraint) {
	at := p.here()
	c.NotValid = p.grammar.Additions && p.accept("not", "valid")
	c.Timing = p.timing()
	c.NotValid = c.NotValid || p.grammar.Additions && p.accept("not", "valid")
	if c.Deferrable && c.Kind == Check {
		p.unsupported(at, "a deferrable check", "only keys and foreign keys can be deferred")
	}
	if c.NotValid && c.Kind != Check && c.Kind != ForeignKey {
		p.unsupported(at, "a key that is NOT VALID", "only checks and foreign keys can be that")
	}
}

func (p *constraintParser) timing() (t Timing) {
	at, refused := p.here(), false
	for {
		switch {
		case p.accept("deferrable"):
			t.Deferrable = true
		case p.accept("initially", "deferred"):
			t.Deferrable, t.Deferred = true, true
		case p.accept("not", "deferrable"):
			refused = true
		case p.accept("initially", "immediate"):
		case t.Deferrable && !p.grammar.Additions:
			p.unsupported(at, "a deferred constraint", "in this mode constraints are checked by each statement")
		case t.Deferrable && refused:
			p.fail(at, "a constraint that is NOT DEFERRABLE cannot be deferred")
		default:
			return t
		}
	}
}

// atNewTiming reports whether ALTER CONSTRAINT comes next, with a name and a timing.
func (p *constraintParser) atNewTiming() bool {
	l := p.look()
	return l.skipAny("alter") && l.skipAny("constraint") && p.isName(l.skip()) && l.skipAny("deferrable", "not", "initially")
}

// alteration parses a change to a constraint that stays, or returns nil.
func (p *constraintParser) alteration(at alteration) Alteration {
	switch {
	case p.accept("rename", "constraint"):
		name := p.names.ident()
		p.expect("to")
		return &RenameConstraint{at, name, p.names.ident()}
	case p.accept("validate", "constraint"):
		return &ValidateConstraint{at, p.names.ident()}
	case p.atNewTiming():
		p.expect("alter", "constraint")
		return &AlterTiming{at, p.names.ident(), p.timing()}
	}
	return nil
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
		case p.at("match", "full") || p.at("match", "partial"):
			p.unsupported(p.here(), "this kind of MATCH", "a key with a NULL refers to nothing, as in MATCH SIMPLE")
		case p.at("not", "deferrable", "on") || p.at("initially", "immediate", "on") || p.at("not", "deferrable", "initially", "immediate", "on"):
			p.timing() // it may stand before the actions, where it changes nothing
		default:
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
	k := &Constraint{At: at, Kind: ForeignKey, Name: p.names.newIdent()}
	table := p.names.name()
	k.Columns = enclosed(p.reader, p.names.ident)
	p.expect("references")
	k.References = p.references()
	p.attributes(k)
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
	return several(at, add, &Annotate{definition{at}, Object{Kind: ConstraintObject, Name: table, Part: k.Name}, "LINKAGE", p.source(start), nil})
}
