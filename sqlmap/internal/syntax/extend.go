package syntax

import (
	"cmp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has what the grammars of ADABAS D and IDMS share.

// before tries a rule ahead of the one that a word has. The rule returns nil if
// the statement is none of its own, whatever it has taken.
func before(rules map[string]statementRule, word string, rule statementRule) {
	usual := rules[word]
	rules[word] = func(p *parser, at At) Statement {
		start := *p
		if s := rule(p, at); s != nil {
			return s
		}
		if *p = start; usual == nil {
			p.unexpected("another statement")
		}
		return usual(p, at)
	}
}

// after lets a rule go on where the one that a word has ends, and change its result.
func after(rules map[string]statementRule, word string, rule func(*parser, Statement) Statement) {
	usual := rules[word]
	rules[word] = func(p *parser, at At) Statement { return rule(p, usual(p, at)) }
}

// ignore notes that what was taken from start on has no effect, and returns its text.
func (p *parser) ignore(start At) string {
	p.ignored = append(p.ignored, p.source(start))
	return p.source(start)
}

// ended reports whether the last word taken is the given one.
func (p *parser) ended(word string) bool {
	return strings.EqualFold(p.lexer.text[max(p.lastEnd-len(word)-1, 0):p.lastEnd], " "+word)
}

func (p *parser) atEnd() bool { return p.tok.kind == tokEnd || p.at(";") }

func call(at At, name string, args ...Expr) *Call {
	return &Call{expression: expression{at}, Name: Name{At: at, Name: name}, Args: args}
}

func textLiteral(at At, text string) *Literal { return &Literal{expression{at}, StringLiteral, text} }

// Conjoin returns the AND of those conditions that are not nil.
func Conjoin(conditions ...Expr) Expr {
	all := new(Logical)
	for _, e := range conditions {
		if e != nil {
			all.Operands = append(all.Operands, e)
		}
	}
	if len(all.Operands) > 1 {
		return all
	}
	return cmp.Or(all.Operands...)
}

// Conjuncts returns the conditions that a condition, which may be nil, joins with AND.
func Conjuncts(e Expr) (all []Expr) {
	and, is := e.(*Logical)
	if e == nil {
		return nil
	} else if !is || and.Or {
		return []Expr{e}
	}
	for _, operand := range and.Operands {
		all = append(all, Conjuncts(operand)...)
	}
	return all
}

// Equalities returns the condition that columns have the values assigned to them.
func Equalities(key []Assignment) Expr {
	var all []Expr
	for _, a := range key {
		all = append(all, &Binary{a.Columns[0].expression, "=", a.Columns[0], a.Value})
	}
	return Conjoin(all...)
}

func several(at At, definitions ...Definition) Definition {
	if len(definitions) == 1 {
		return definitions[0]
	}
	return &Several{definition{at}, definitions}
}

func sequence(at At, statements ...Statement) Statement {
	if len(statements) == 1 {
		return statements[0]
	}
	return &Sequence{statement{at}, statements}
}

func alterTable(at At, table Name, changes ...Alteration) *AlterTable {
	return &AlterTable{definition: definition{at}, Name: table, Changes: changes}
}

func selectFrom(table Name, where Expr, item Expr) *Query {
	body := &Select{At: table.At, Items: []SelectItem{{Expr: item}}, From: []TableExpr{&Table{Name: table}}, Where: where}
	return &Query{statement: statement{table.At}, Body: body}
}

// TypeDefault returns the default that WITH DEFAULT gives a type.
func TypeDefault(t types.Type) string {
	switch {
	case t.Kind.IsText():
		return "''"
	case t == types.ElapsedTimeType:
		return "CURRENT_TIME"
	case t.Kind.IsDateTime():
		return "CURRENT_" + t.Kind.String()
	}
	return cmp.Or(map[types.Kind]string{types.Boolean: "FALSE", types.Binary: "X'00'"}[t.Kind], "0")
}

// withDefault parses WITH DEFAULT.
func (p *parser) withDefault(c *ColumnDef) bool {
	at := p.here()
	if !p.accept("with", "default") {
		return false
	}
	p.once(at, c, c.Default != nil, "DEFAULT")
	if c.Domain.Name != "" {
		p.unsupported(at, "WITH DEFAULT on a domain", "give the domain a DEFAULT")
	}
	c.Default = &Default{At: at, Text: TypeDefault(c.Type)}
	c.Default.Expr, _ = ParseExpr(c.Default.Text, p.dialect) // the texts are valid
	return true
}

// addCheck gives a column the check that some text states.
func (p *parser) addCheck(c *ColumnDef, text string) {
	condition, err := ParseExpr(text, p.dialect)
	if err != nil {
		panic(failure{err})
	}
	c.Constraints = append(c.Constraints, &Constraint{At: c.At, Kind: Check, Columns: []Ident{c.Ident}, Check: condition, CheckText: text})
}

// temporary makes the table of a CREATE TABLE one of the connection.
func (p *parser) temporary(s Statement, untilCommit bool) Statement {
	t := &Temporary{statement: statement{At(s.Pos())}, UntilCommit: untilCommit}
	if both, is := s.(*Several); is {
		if change, is := both.Definitions[1].(*Change); is {
			t.Fill = func(name Name) *Insert {
				insert := *change.Statement.(*Insert)
				insert.Table = &Table{Name: name}
				return &insert
			}
		}
		s = both.Definitions[0]
	}
	switch s := s.(type) {
	case *CreateTable:
		if s.Description {
			p.fail(s.At, "a description cannot be temporary")
		}
		t.Name, t.Create = s.Name, func(name Name) Definition {
			table := *s
			table.Name = name
			return &table
		}
	case *CreateTableLike:
		t.Name, t.Create = s.Name, func(name Name) Definition { return &CreateTableLike{s.definition, name, s.Source} }
	case *CreateTableAs:
		t.Name, t.Create = s.Name, func(name Name) Definition {
			return &CreateTableAs{definition: s.definition, Name: name, Columns: s.Columns, Query: s.Query, NoData: true}
		}
		if !s.NoData {
			t.Fill = func(name Name) *Insert { return &Insert{Table: &Table{Name: name}, Source: s.Query} }
		}
	}
	if t.Create == nil || t.Name.Schema != "" && t.Name.Schema != "temp" {
		p.fail(t.At, "only a table can be temporary, and it has no schema but TEMP")
	}
	return t
}

func temporaryRule(untilCommit bool) statementRule {
	return func(p *parser, at At) Statement {
		if p.advance(); !p.at("table") {
			p.unexpected("TABLE")
		}
		s := p.grammar.creates["table"](p, at)
		if _, already := s.(*Temporary); already {
			return s
		}
		return p.temporary(s, untilCommit)
	}
}

// releasing ends the session too, if RELEASE follows a COMMIT or ROLLBACK.
func (p *parser) releasing(s Statement) Statement {
	if at := p.here(); p.accept("release") {
		return sequence(At(s.Pos()), s, &SessionControl{statement{at}, "release"})
	}
	return s
}

// grantees parses what follows the object of a GRANT or REVOKE.
func (p *parser) grantees(revoke bool) (names []Ident, option, cascade bool) {
	if revoke {
		p.expect("from")
		return list(p, p.user), false, p.acceptAny("cascade", "restrict") != "restrict"
	}
	p.expect("to")
	return list(p, p.user), p.accept("with", "grant", "option"), false
}
