package syntax

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// addAdabasDDefinitions adds the definitions that conflict with nothing.
func addAdabasDDefinitions(g *grammar) {
	g.types["fixed"], g.types["long"] = (*parser).fixedType, (*parser).longType
	g.columnTypes = append(g.columnTypes, (*parser).domainOrFixed)
	g.attributes = append(g.attributes, (*parser).withDefault, (*parser).adabasDAttribute)
	g.creates["domain"], g.creates["synonym"], g.creates["snapshot"] = (*parser).createDomain, (*parser).createSynonym, (*parser).createSnapshot
	g.creates["temp"], g.creates["temporary"] = temporaryRule(false), temporaryRule(false)
	g.statements["comment"], g.statements["rename"] = (*parser).comment, (*parser).rename
	g.statements["refresh"] = func(p *parser, at At) Statement {
		p.expect("refresh", "snapshot")
		defer p.accept("complete")
		return &RefreshSnapshot{definition{at}, p.name()}
	}
	g.creates["link"] = func(p *parser, at At) Statement {
		p.unsupported(at, "CREATE LINK", "ALTER TABLE ... FOREIGN KEY has taken its place")
		return nil
	}
	g.statements["clear"] = func(p *parser, at At) Statement {
		p.advance()
		return p.snapshotLog(at, "clear")
	}
	before(g.creates, "table", (*parser).createTableLike)
	after(g.creates, "table", (*parser).completeTable)
	before(g.creates, "index", (*parser).createColumnIndex)
	before(g.creates, "unique", (*parser).createColumnIndex)
	before(g.statements, "drop", (*parser).dropAdabasDObject)
	before(g.statements, "alter", (*parser).alterAdabasDTable)
}

// asAdabasDDefinitions gives definitions the meanings that conflict with ours.
func asAdabasDDefinitions(g *grammar) {
	g.bareChecks, g.columnLists = true, true
	for name, precision := range map[string]int{"integer": 10, "int": 10, "smallint": 5, "decimal": 5, "dec": 5} {
		g.types[name] = func(p *parser, t *TypeName) {
			if t.Type = types.DecimalType(precision, 0); p.at("(") {
				p.typeArguments(t)
			}
		}
	}
	g.types["time"] = func(_ *parser, t *TypeName) { t.Type = types.ElapsedTimeType }
	for _, name := range []string{"float", "real"} {
		g.types[name] = func(p *parser, t *TypeName) {
			if t.Type = types.DoubleType; p.accept("(") {
				if digits := p.integer("the precision of FLOAT", 1, 64); digits != 15 {
					p.ignored = append(p.ignored, fmt.Sprintf("the precision %d of a FLOAT, which keeps 15 digits,", digits))
				}
				p.expect(")")
			}
		}
	}
	g.attributes = append(g.attributes, func(p *parser, c *ColumnDef) bool {
		if !p.at("default") || p.at("default", "null") || c.Default != nil {
			return false
		}
		if c.Default = p.defaultClause(); c.Null == NullUnstated && !p.at("not", "null") {
			c.Null = NotNull
		}
		return true
	})
	createTable := g.creates["table"]
	g.creates["table"] = func(p *parser, at At) Statement {
		if p.at("table", "temp", ".") {
			return p.temporary(createTable(p, at), false)
		}
		return createTable(p, at)
	}
	after(g.statements, "drop", func(p *parser, s Statement) Statement {
		if d, is := s.(*Drop); is && d.Kind != SchemaObject {
			d.Cascade = !p.ended("restrict")
		} else if d, is := s.(*DropObject); is {
			d.Cascade = !p.ended("restrict")
		}
		return s
	})
	before(g.statements, "drop", func(p *parser, at At) Statement {
		if !p.accept("drop", "index") {
			return nil
		}
		index := p.indexName()
		if index.Name.Name == "" {
			return nil
		}
		return &Drop{definition: definition{at}, Kind: IndexObject, Names: []Name{unqualified(index.Part)}, On: index.Name}
	})
}

func (p *parser) fixedType(t *TypeName) {
	t.Type = types.DecimalType(1, 0)
	p.typeArguments(t)
}

func (p *parser) longType(t *TypeName) {
	p.accept("varchar")
	t.Type = types.TextType
}

// domainOrFixed parses the types of a column that the common grammar would not take for one.
func (p *parser) domainOrFixed(c *ColumnDef) bool {
	if p.at("fixed", "(") {
		c.Type, c.Sized = p.typeName().Type, true
		return true
	}
	known := types.Named(p.tok.text) != types.UnknownType
	if next := p.peek(); known || p.grammar.types[p.tok.text] != nil || p.at("elapsed", "time") || !p.atAttributeName() || next.is("(") || next.is("[") ||
		slices.Contains([]string{"seqno", "natural", "national", "pg_catalog", "information_schema"}, p.tok.text) {
		return false
	}
	c.Domain = p.name()
	return true
}

func (p *parser) adabasDAttribute(c *ColumnDef) bool {
	switch at := p.here(); {
	case p.accept("key"):
		c.Key, c.Constraints = true, append(c.Constraints, &Constraint{At: at, Kind: PrimaryKey, Columns: []Ident{c.Ident}})
	case c.Type.Kind.IsText() && p.accept("ascii"):
	case c.Type.Kind.IsText() && p.accept("ebcdic"):
		p.ignore(at)
	case c.Type.Kind.IsText() && p.accept("byte"):
		if c.Type.Length == 0 || 8*c.Type.Length > types.MaxBinaryBits {
			p.unsupported(at, "BYTE with more than 126 bytes", "store the bytes as hexadecimal text")
		}
		c.Type = types.BinaryType(8 * c.Type.Length)
	case p.accept("range"):
		start, column := p.here(), &ColumnRef{expression: expression{at}, Name: c.Name}
		p.required(p.predicate(column))
		p.addCheck(c, QuoteName(c.Name)+" "+p.storedSource(start, "a check"))
	case p.atUnnamedCheck():
		p.advance()
		c.Constraints = append(c.Constraints, p.check(&Constraint{At: at, Columns: []Ident{c.Ident}}))
	default:
		return false
	}
	return true
}

// atUnnamedCheck reports whether CONSTRAINT comes next with just a condition.
func (p *parser) atUnnamedCheck() bool {
	l := p.lexer
	if !p.grammar.bareChecks || !p.at("constraint") {
		return false
	}
	name, next := l.next(), l.next()
	return !p.isName(name) || !slices.ContainsFunc([]string{"check", "primary", "unique", "foreign", "references"}, next.is)
}

// ParseDomain returns the column that a domain's text defines. In its check, the
// domain's name stands for the column.
func ParseDomain(text string, d *dialect.Dialect, domain, column string) (*ColumnDef, error) {
	spelt, l := QuoteName(column), lexer{text: text, mainframe: d.MainframeNames}
	for t, inCheck := l.next(), false; t.kind != tokEnd; t = l.next() {
		if inCheck && t.text == domain && (t.kind == tokWord || t.kind == tokQuoted) {
			spelt += " " + QuoteName(column)
		} else {
			spelt += " " + text[t.start:t.end]
		}
		inCheck = inCheck || t.is("check") || t.is("constraint")
	}
	return parse(spelt, d, func(p *parser) *ColumnDef { return p.column(false) })
}

func (p *parser) createDomain(at At) Statement {
	p.advance()
	s := &CreateDomain{definition: definition{at}, Name: p.name()}
	p.accept("as")
	start := p.here()
	for !p.atEnd() {
		p.advance()
	}
	if p.lastEnd < int(start) {
		p.unexpected("a data type")
	}
	s.Text = p.source(start)
	return s
}

func (p *parser) createSynonym(at At) Statement {
	p.advance()
	s := &CreateSynonym{definition: definition{at}, Name: p.name()}
	p.expect("for")
	s.Target = p.name()
	return s
}

func (p *parser) snapshotLog(at At, verb string) Statement {
	p.expect("snapshot", "log", "on")
	return &SnapshotLog{definition{at}, verb, p.name()}
}

func (p *parser) createSnapshot(at At) Statement {
	if p.at("snapshot", "log", "on") {
		return p.snapshotLog(at, "create")
	}
	p.advance()
	table := &CreateTableAs{definition: definition{at}, Name: p.name(), Columns: p.optionalColumns()}
	p.expect("as")
	start := p.here()
	table.Query = p.query()
	return &CreateSnapshot{definition{at}, table, p.storedSource(start, "a snapshot")}
}

func (p *parser) createTableLike(at At) Statement {
	if p.advance(); !p.isName(p.tok) {
		return nil
	}
	s := &CreateTableLike{definition: definition{at}, Name: p.name()}
	if !p.accept("like") {
		return nil
	}
	s.Source = p.name()
	return s
}

// completeTable joins the KEY columns to one key, and parses the options and the query that may follow the columns.
func (p *parser) completeTable(s Statement) Statement {
	if at := p.here(); p.accept("with", "replication") {
		p.ignore(at)
	} else if p.at("ignore", "rollback") {
		p.unsupported(at, "IGNORE ROLLBACK", "every table follows its transaction")
	}
	table, is := s.(*CreateTable)
	if !is {
		return s
	}
	key := &Constraint{At: table.At, Kind: PrimaryKey}
	for _, c := range table.Columns {
		if c.Key {
			key.Columns = append(key.Columns, c.Ident)
			c.Constraints = slices.DeleteFunc(c.Constraints, func(k *Constraint) bool { return k.Kind == PrimaryKey })
		}
	}
	if key.Columns != nil {
		table.Constraints = append(table.Constraints, key)
	}
	if !p.accept("as") {
		return s
	}
	insert := &Insert{Table: &Table{Name: table.Name}, Source: p.query(), Duplicates: p.duplicates()}
	return several(table.At, table, &Change{table.definition, insert})
}

// tablePart parses [schema.]table.part.
func (p *parser) tablePart(kind ObjectKind) Object {
	o := Object{Kind: kind, Name: p.name()}
	if p.accept(".") {
		o.Part = p.label()
	} else if o.Name.Schema == "" {
		p.unexpected(`"." and a column`)
	} else {
		o.Part, o.Name = Ident{o.Name.At, o.Name.Name}, Name{At: o.Name.At, Name: o.Name.Schema}
	}
	return o
}

// indexName parses "index [ON table]", or table.column for the unnamed index of a column, whose name that is.
func (p *parser) indexName() Object {
	if p.peek().is(".") {
		o := p.tablePart(IndexObject)
		o.Part.Name = o.Name.Name + "." + o.Part.Name
		return o
	}
	o := Object{Kind: IndexObject, Part: p.label()}
	if p.accept("on") {
		o.Name = p.name()
	}
	return o
}

func (p *parser) createColumnIndex(at At) Statement {
	index := &IndexDef{At: at}
	if p.accept("unique") {
		index.Kind = UniqueIndex
	}
	if !p.accept("index") || !p.peek().is(".") {
		return nil
	}
	column := p.tablePart(ColumnObject)
	if p.at("on") {
		return nil
	}
	index.Name, index.Parts = Ident{at, column.Name.Name + "." + column.Part.Name}, []IndexPart{{Column: column.Part, Descending: p.direction()}}
	return &CreateIndex{definition: definition{at}, Table: column.Name, Index: index}
}

func (p *parser) comment(at At) Statement {
	p.expect("comment", "on")
	s := &Annotate{definition: definition{at}, Topic: "comment"}
	switch kind := ObjectKind(strings.ToUpper(p.expectAny("table", "view", "column", "index", "domain", "user", "schema"))); kind {
	case ColumnObject:
		s.Object = p.tablePart(kind)
	case IndexObject:
		s.Object = p.indexName()
	default:
		s.Object = Object{Kind: kind, Name: p.name()}
	}
	if p.expect("is"); !p.accept("null") {
		s.Text = p.text("the comment")
	}
	return s
}

func (p *parser) rename(at At) Statement {
	p.advance()
	o := Object{Kind: ObjectKind(strings.ToUpper(p.expectAny("table", "column", "view", "synonym")))}
	if o.Kind == ColumnObject {
		o = p.tablePart(o.Kind)
	} else {
		o.Name = p.name()
	}
	if p.expect("to"); o.Kind == ViewObject || o.Kind == SynonymObject {
		return &RenameView{definition{at}, o, p.ident()}
	}
	return alterTable(at, o.Name, &Rename{alteration{at}, o.Part, p.ident()})
}

func (p *parser) dropAdabasDObject(at At) Statement {
	if p.advance(); p.at("snapshot", "log", "on") {
		return p.snapshotLog(at, "drop")
	}
	kind := p.acceptAny("domain", "synonym", "snapshot", "usergroup")
	if kind == "" {
		return nil
	}
	return &DropObject{definition{at}, Object{Kind: ObjectKind(strings.ToUpper(kind)), Name: p.name()}, p.cascade()}
}

// alterAdabasDTable parses the forms of ALTER TABLE that the common grammar lacks.
func (p *parser) alterAdabasDTable(at At) Statement {
	if !p.accept("alter", "table") || !p.isName(p.tok) {
		return nil
	}
	table, change := p.name(), alteration{p.here()}
	var changes []Alteration
	switch ownMode := p.grammar.columnLists; {
	case p.accept("add", "replication") || p.accept("drop", "replication"):
		if !p.atEnd() {
			return nil
		}
		p.ignore(change.At)
	case p.at("foreign"):
		changes = []Alteration{&AddConstraint{change, p.tableConstraint()}}
	case p.accept("drop", "foreign", "key"):
		changes = []Alteration{&DropConstraint{alteration: change, Name: p.ident()}}
	case p.at("alter", "constraint") || p.at("alter", "primary"):
		p.advance()
		k := p.tableConstraint()
		changes = []Alteration{&DropConstraint{alteration: change, Name: k.Name}, &AddConstraint{change, k}}
	case p.accept("column"):
		return p.alterAdabasDColumn(at, table, p.ident())
	case p.at("add", "(") || p.at("drop", "(") || ownMode && (p.at("add") || p.at("drop")) && p.isName(p.peek()) && !p.peek().is("column") && !p.peek().is("index"):
		changes = p.columnChanges(change, ownMode)
	default:
		return nil
	}
	return alterTable(at, table, changes...)
}

// columnChanges parses ADD or DROP with a list of columns, in parentheses or not.
func (p *parser) columnChanges(change alteration, cascade bool) []Alteration {
	add, enclosed := p.advance().is("add"), p.accept("(")
	changes := list(p, func() Alteration {
		if add {
			return &AddColumn{alteration: change, Column: p.column(false)}
		}
		return &DropColumn{alteration: change, Column: p.ident()}
	})
	if enclosed {
		p.endList()
	}
	if word := p.acceptAny("cascade", "restrict"); !add {
		for _, c := range changes {
			c.(*DropColumn).Cascade = word == "cascade" || cascade && word == ""
		}
	}
	return changes
}

func (p *parser) alterAdabasDColumn(at At, table Name, column Ident) Statement {
	change := alteration{column.At}
	switch {
	case p.accept("not", "null"):
		return alterTable(at, table, &AlterNull{change, column, true})
	case p.accept("default", "null"):
		return alterTable(at, table, &AlterDefault{change, column, nil}, &AlterNull{change, column, false})
	case p.accept("drop", "default"):
		return alterTable(at, table, &AlterDefault{change, column, nil})
	case p.accept("alter"):
		return alterTable(at, table, &AlterDefault{change, column, p.defaultClause()})
	case !p.accept("add"):
		return alterTable(at, table, &AlterType{change, column, p.columnType().Type})
	}
	ref := &ColumnRef{Name: column.Name}
	fill := &Update{Table: &Table{Name: table}, Set: []Assignment{{[]*ColumnRef{ref}, new(DefaultValue)}}, Where: &Is{Operand: ref, Test: "null"}}
	return several(at, alterTable(at, table, &AlterDefault{change, column, p.defaultClause()}), &Change{definition{at}, fill})
}
