package syntax

import (
	"math"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (p *parser) tableElement(t *CreateTable) {
	switch {
	case p.atTableIndex():
		t.Indexes = append(t.Indexes, p.tableIndex())
	case p.atConstraint():
		t.Constraints = append(t.Constraints, p.tableConstraint())
	default:
		t.Columns = append(t.Columns, p.column(t.Description))
	}
}

func (p *parser) atConstraint() bool {
	return p.at("constraint") || p.at("primary") || p.at("unique") || p.at("foreign") || p.at("check")
}

// atTableIndex tells an index from a column named "index".
func (p *parser) atTableIndex() bool {
	if !p.at("index") && !p.at("uqindex") {
		return p.at("having") || p.at("unique", "index")
	}
	l := p.lexer
	next := l.next()
	if next.is("(") {
		return true
	}
	if next.is("shortname") {
		l.next()
		return l.next().is("(") && l.next().kind != tokNumber
	}
	after := l.next()
	isType := types.Named(next.text) != types.UnknownType
	return after.is("(") && l.next().kind != tokNumber || after.is("shortname") && !isType
}

func (p *parser) indexKind() IndexKind {
	switch {
	case p.accept("having") || p.at("unique"):
		p.expect("unique", "index")
		return UniqueIndex
	case p.expectAny("index", "uqindex") == "index":
		return PlainIndex
	}
	return UQIndex
}

func (p *parser) tableIndex() *IndexDef {
	index := &IndexDef{At: p.here(), Kind: p.indexKind()}
	p.nonstandard(index.At, "an index")
	if !p.at("(") && !p.at("shortname") {
		index.Name = p.ident()
	}
	if at := p.here(); p.accept("shortname") {
		index.ShortName = p.shortName(at)
	}
	index.Parts = enclosed(p, p.indexPart)
	if index.ShortName == nil {
		index.ShortName = p.optionalShortName()
	}
	return index
}

// indexPart parses a column with an optional range: (1, 4), (1:4), (1-4) or (1 TO 4).
func (p *parser) indexPart() IndexPart {
	part := IndexPart{Column: p.ident()}
	if p.accept("(") {
		part.From = p.integer("the start position", 1, math.MaxUint16)
		p.expectAny(",", ":", "-", "to")
		part.To = p.integer("the end position", part.From, math.MaxUint16)
		p.expect(")")
	}
	part.Descending = p.direction()
	return part
}

// shortName parses the name after SHORTNAME, which started at the given place.
func (p *parser) shortName(at At) *ShortName {
	p.nonstandard(at, "SHORTNAME")
	p.accept("=")
	if p.tok.kind != tokWord && p.tok.kind != tokString && p.tok.kind != tokQuoted {
		p.unexpected("a short name")
	}
	return &ShortName{At: p.here(), Name: strings.ToUpper(p.advance().text)}
}

func (p *parser) optionalShortName() *ShortName {
	if at := p.here(); p.accept("shortname") {
		return p.shortName(at)
	}
	return nil
}

func (p *parser) constraintName() Ident {
	if p.accept("constraint") {
		return p.ident()
	}
	return Ident{}
}

func (p *parser) tableConstraint() *Constraint {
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
		if c.Kind = ForeignKey; c.Name.Name == "" && p.isName(p.tok) && !p.at("shortname") {
			c.Name = p.ident()
		}
	}
	c.ShortName = p.optionalShortName()
	if c.Columns = enclosed(p, p.ident); c.ShortName == nil {
		c.ShortName = p.optionalShortName()
	}
	if c.Kind == ForeignKey {
		p.expect("references")
		c.References = p.references()
	}
	return c
}

func (p *parser) check(c *Constraint) *Constraint {
	if !p.grammar.bareChecks {
		p.expect("(")
	}
	start := p.here()
	c.Kind, c.Check = Check, p.expr()
	if c.CheckText = p.storedSource(start, "a check"); !p.grammar.bareChecks {
		p.expect(")")
	}
	return c
}

func (p *parser) references() *References {
	r := &References{Table: p.name(), Columns: p.optionalColumns()}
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

func (p *parser) action() Action {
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

// attributeWords start an attribute of a column, and so are neither its type
// nor the name of its index.
var attributeWords = dialect.NewWords("shortname suppression fixed index uqindex generated")

func (p *parser) atAttributeName() bool {
	return p.isName(p.tok) && (p.tok.kind != tokWord || !attributeWords[p.tok.text])
}

// column parses a column definition. In a description, the type is optional
// and may also follow the short name.
func (p *parser) column(description bool) *ColumnDef {
	c := &ColumnDef{Ident: p.ident()}
	if description && p.at("shortname") {
		p.physicalAttribute(c)
	}
	switch at := p.here(); {
	case p.accept("seqno"):
		p.nonstandard(at, "SEQNO")
		c.Type, c.Seqno, c.Level = types.IntegerType, true, p.level()
	case p.anyOf(p.grammar.columnTypes, c):
	case p.atAttributeName():
		t := p.columnType()
		c.Type, c.Sized = t.Type, t.Sized
	case !description:
		p.unexpected("the data type of " + QuoteName(c.Name))
	}
	for p.anyOf(p.grammar.attributes, c) || p.physicalAttribute(c) || p.columnIndex(c) || p.columnConstraint(c) {
		p.checkListLength(len(c.Constraints) + len(c.Indexes))
	}
	return c
}

func (p *parser) anyOf(rules []func(*parser, *ColumnDef) bool, c *ColumnDef) bool {
	return slices.ContainsFunc(rules, func(rule func(*parser, *ColumnDef) bool) bool { return rule(p, c) })
}

// once fails if an attribute of the column has been given before.
func (p *parser) once(at At, c *ColumnDef, given bool, what string) {
	if given {
		p.raise(at, sqlerr.New(sqlerr.InvalidColumnDefinition, "column %q has more than one %s", c.Name, what))
	}
}

func (p *parser) physicalAttribute(c *ColumnDef) bool {
	switch at := p.here(); {
	case p.accept("shortname"):
		p.once(at, c, c.ShortName != nil, "SHORTNAME")
		if c.ShortName = p.shortName(at); p.accept("(") {
			c.ShortName.Occurrence = p.integer("the occurrence", 1, math.MaxUint16)
			if p.accept(",") || p.accept(")", "(") {
				c.ShortName.Inner = p.integer("the occurrence", 1, math.MaxUint16)
			}
			p.expect(")")
		}
	case p.accept("suppression"):
		p.nonstandard(at, "SUPPRESSION")
		p.once(at, c, c.Suppression, "SUPPRESSION")
		c.Suppression = true
	case p.accept("fixed"):
		p.nonstandard(at, "FIXED")
		p.once(at, c, c.Fixed, "FIXED")
		c.Fixed = true
	case p.at("generated"):
		p.unsupported(at, "a generated column", "a column of type SEQNO numbers its rows, and a view computes values")
	default:
		return false
	}
	return true
}

func (p *parser) columnIndex(c *ColumnDef) bool {
	// UNIQUE INDEX is a constraint followed by an index here.
	if !p.at("index") && !p.at("uqindex") && !p.at("having") {
		return false
	}
	index := &IndexDef{At: p.here(), Kind: p.indexKind(), Parts: []IndexPart{{Column: c.Ident}}}
	p.nonstandard(index.At, "an index")
	if p.atAttributeName() {
		index.Name = p.ident()
	}
	c.Indexes = append(c.Indexes, index)
	return true
}

func (p *parser) columnConstraint(c *ColumnDef) bool {
	at, name := p.here(), p.constraintName()
	k := Constraint{At: at, Name: name}
	switch {
	case p.at("null") || p.at("not"):
		p.once(at, c, c.Null != NullUnstated, "NULL or NOT NULL")
		if c.Null, c.NullName = NotNull, name; !p.accept("not") {
			p.nonstandard(at, "the NULL constraint")
			c.Null = Nullable
		}
		p.expect("null")
		return true
	case p.at("default"):
		p.once(at, c, c.Default != nil, "DEFAULT")
		c.Default = p.defaultClause()
		return true
	case p.accept("primary"):
		p.expect("key")
	case p.accept("unique"):
		k.Kind = Unique
	case p.accept("references"):
		k.Kind, k.References = ForeignKey, p.references()
	case p.accept("check"):
		p.check(&k)
	case name.Name != "":
		p.unexpected("a constraint")
	default:
		return false
	}
	k.Columns = []Ident{c.Ident}
	c.Constraints = append(c.Constraints, &k)
	return true
}

func (p *parser) defaultClause() *Default {
	d := &Default{At: p.here()}
	p.expect("default")
	if d.Adabas = p.accept("adabas"); d.Adabas {
		p.nonstandard(d.At, "DEFAULT ADABAS")
		return d
	}
	start := p.here()
	d.Expr = p.expr()
	d.Text = p.storedSource(start, "a default")
	return d
}
