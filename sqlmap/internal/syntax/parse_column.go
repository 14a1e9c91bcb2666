package syntax

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// columnParser parses the definitions of columns.
type columnParser struct {
	*reader
	constraints *constraintParser
	indexes     *indexParser
	names       *nameParser
	operators   *operatorParser
	predicates  *predicateParser
	primaries   *primaryParser
	sequences   *sequenceParser
	types       *typeParser
}

// attributeWords start an attribute of a column, and so are neither its type
// nor the name of its index.
var attributeWords = dialect.NewWords("shortname suppression fixed index uqindex generated")

func (p *columnParser) atAttributeName() bool {
	return p.isName(p.tok) && (p.tok.kind != tokWord || !attributeWords[p.tok.text])
}

// column parses a column definition. In a description, the type is optional
// and may also follow the short name.
func (p *columnParser) column(description bool) *ColumnDef {
	c := &ColumnDef{Ident: p.names.ident()}
	if description && p.at("shortname") {
		p.physicalAttribute(c)
	}
	switch at := p.here(); {
	case p.accept("seqno"):
		p.nonstandard(at, "SEQNO")
		c.Type, c.Seqno, c.Level = types.IntegerType, true, p.primaries.level()
	case p.grammar.Additions && p.accept("unsigned"):
		c.setType(p.types.columnType())
		c.Unsigned = true
		p.addCheck(c, QuoteName(c.Name)+" >= 0").OfType = true
	case p.grammar.Additions && p.atDomain():
		c.Domain = p.names.name()
		c.OfArrays = p.types.dimensions(true)
	case p.atAttributeName() || p.grammar.Additions && p.at("fixed", "("):
		c.setType(p.types.columnType())
	case !description:
		p.unexpected("the data type of " + QuoteName(c.Name))
	}
	for p.addedAttribute(c) || p.physicalAttribute(c) || p.columnIndex(c) || p.columnConstraint(c) {
		p.checkListLength(len(c.Constraints) + len(c.Indexes))
	}
	p.limitColumn(c)
	return c
}

func (c *ColumnDef) setType(t TypeName) {
	c.Spelling, c.Type, c.Sized, c.Digits = t.Name, t.Type, t.Sized, t.Digits
}

// typeStarts begin a type that has several words.
var typeStarts = dialect.NewWords("seqno natural national pg_catalog information_schema")

// atDomain reports whether the name at hand, in the place of a column's type, is none of a type.
func (p *columnParser) atDomain() bool {
	word, next := p.tok.text, p.peek()
	isType := types.Named(word) != types.UnknownType || addedTypes[word] || typeStarts[word] || p.at("elapsed", "time") ||
		p.grammar.ShortNumeric && p.at("num")
	return !isType && p.atAttributeName() && !next.is("(")
}

// once fails if an attribute of the column has been given before.
func (p *columnParser) once(at At, c *ColumnDef, given bool, what string) {
	if given {
		p.raise(at, sqlerr.New(sqlerr.InvalidColumnDefinition, "column %q has more than one %s", c.Name, what))
	}
}

// addedAttribute parses an attribute from Adabas D or IDMS, and reports whether there was one.
func (p *columnParser) addedAttribute(c *ColumnDef) bool {
	switch at := p.here(); {
	case !p.grammar.Additions:
		return false
	case p.names.plainCollation():
	case p.at("generated"):
		p.once(at, c, c.Identity != nil, "identity")
		c.Identity = p.sequences.identity()
	case p.accept("with", "default"):
		p.withDefault(at, c)
	case p.accept("key"):
		c.Key, c.Constraints = true, append(c.Constraints, &Constraint{At: at, Kind: PrimaryKey, Columns: []Ident{c.Ident}})
	case p.types.code(&c.Type, &c.EBCDIC):
	case p.accept("range"):
		start := p.here()
		if p.predicates.predicate(&ColumnRef{expression: expression{at}, Name: c.Name}) == nil {
			p.unexpected("BETWEEN or IN")
		}
		p.addCheck(c, QuoteName(c.Name)+" "+p.storedSource(start, "a check"))
	case p.constraints.atUnnamedCheck():
		p.advance()
		c.Constraints = append(c.Constraints, p.constraints.check(&Constraint{At: at, Columns: []Ident{c.Ident}}))
	default:
		return false
	}
	return true
}

// withDefault follows the words WITH DEFAULT.
func (p *columnParser) withDefault(at At, c *ColumnDef) {
	p.once(at, c, c.Default != nil, "DEFAULT")
	if c.Domain.Name != "" {
		p.unsupported(at, "WITH DEFAULT on a domain", "give the domain a DEFAULT")
	}
	c.Default = &Default{At: at, OfType: true}
}

// addCheck gives a column the check that some text states, and returns it.
func (p *columnParser) addCheck(c *ColumnDef, text string) *Constraint {
	condition, err := ParseExpr(text, p.dialect)
	if err != nil {
		panic(failure{err})
	}
	k := &Constraint{At: c.At, Kind: Check, Columns: []Ident{c.Ident}, Check: condition, CheckText: text}
	c.Constraints = append(c.Constraints, k)
	return k
}

func (p *columnParser) physicalAttribute(c *ColumnDef) bool {
	switch at := p.here(); {
	case p.accept("shortname"):
		p.once(at, c, c.ShortName != nil, "SHORTNAME")
		c.ShortName = p.indexes.shortName(at)
		if p.accept("(") {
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

func (p *columnParser) columnIndex(c *ColumnDef) bool {
	// UNIQUE INDEX is a constraint followed by an index here.
	if !p.at("index") && !p.at("uqindex") && !p.at("having") {
		return false
	}
	index := &IndexDef{At: p.here(), Kind: p.indexes.indexKind(), Parts: []IndexPart{{Column: c.Ident}}}
	p.nonstandard(index.At, "an index")
	if p.atAttributeName() {
		index.Name = p.names.ident()
	}
	c.Indexes = append(c.Indexes, index)
	return true
}

func (p *columnParser) columnConstraint(c *ColumnDef) bool {
	at, name := p.here(), p.constraints.constraintName()
	k := Constraint{At: at, Name: name}
	switch {
	case p.at("null") || p.at("not"):
		p.once(at, c, c.Null != NullUnstated, "NULL or NOT NULL")
		c.Null, c.NullName = NotNull, name
		if !p.accept("not") {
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
		p.indexes.nullsDistinct()
	case p.accept("references"):
		k.Kind, k.References = ForeignKey, p.constraints.references()
	case p.accept("check"):
		p.constraints.check(&k)
	case name.Name != "":
		p.unexpected("a constraint")
	default:
		return false
	}
	k.Columns = []Ident{c.Ident}
	p.constraints.attributes(&k)
	c.Constraints = append(c.Constraints, &k)
	return true
}

func (p *columnParser) defaultClause() *Default {
	d := &Default{At: p.here()}
	p.expect("default")
	d.Adabas = p.accept("adabas")
	if d.Adabas {
		p.nonstandard(d.At, "DEFAULT ADABAS")
		return d
	}
	start := p.here()
	d.Expr = p.operators.expr()
	d.Text = p.storedSource(start, "a default")
	return d
}
