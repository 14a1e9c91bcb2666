package syntax

import (
	"math"
	"strings"
)

// userParser parses the statements about users and groups.
type userParser struct {
	*reader
	arguments *argumentParser
	names     *nameParser
}

func (p *userParser) createUser(at At) Statement {
	p.nonstandard(at, "CREATE USER")
	p.advance()
	if p.grammar.UserClasses {
		s := &Account{definition: definition{at}, Name: p.names.user(), Class: "STANDARD"}
		p.expect("password")
		s.Password = new(p.wordPassword())
		return p.account(s)
	}
	s := &CreateUser{definition: definition{at}, IfNotExists: p.ifNotExists(), Name: p.names.user()}
	p.noteLength(s.Name, p.dialect.Lengths.Object)
	if p.accept("with") || p.at("password") {
		s.Password = p.password()
	}
	if p.grammar.Additions && !p.atEnd() {
		return p.account(&Account{definition: s.definition, Name: s.Name, Password: s.Password})
	}
	return s
}

func (p *userParser) createGroup(at At) Statement {
	p.advance()
	return p.account(&Account{definition: definition{at}, IsGroup: true, Name: p.names.user(), Class: "STANDARD"})
}

func (p *userParser) account(s *Account) Statement {
	for {
		switch at := p.here(); {
		case p.at("standard") || p.at("resource") || p.at("dba") && !s.IsGroup:
			s.Class = strings.ToUpper(p.advance().text)
		case !s.Alter && !s.IsGroup && p.accept("like"):
			s.Like = p.names.user()
		case !s.Alter && !s.IsGroup && p.accept("usergroup"):
			s.Group = p.names.user()
		case p.accept("not", "exclusive"): // as every user is
		case p.accept("exclusive"):
			p.ignore(at)
		case p.accept("at"):
			p.arguments.optionValue()
			p.ignore(at)
		case p.acceptAny("permlimit", "templimit", "timeout", "costwarning", "costlimit", "cachelimit") != "":
			if !p.accept("null") {
				p.integer("the limit", 0, math.MaxInt32)
				p.ignore(at)
			}
		default:
			return s
		}
	}
}

func (p *userParser) alterUser(at At) Statement {
	p.nonstandard(at, "ALTER USER")
	s := &AlterUser{definition: definition{at}, Name: p.names.user()}
	switch {
	case p.accept("drop", "password"):
	case p.acceptAny("set", "with") != "" || p.at("password") || p.atEnd() || !p.grammar.Additions:
		s.Password = p.password()
	default:
		return p.account(&Account{definition: s.definition, Alter: true, Name: s.Name})
	}
	return s
}

func (p *userParser) alterGroup(at At) Statement {
	s := &Account{definition: definition{at}, Alter: true, IsGroup: true, Name: p.names.user()}
	if p.atEnd() {
		p.unexpected("a class or a limit")
	}
	return p.account(s)
}

// alterPassword parses "old TO new", or a user and a password.
func (p *userParser) alterPassword(at At) Statement {
	if !p.peek().is("to") {
		return &AlterUser{definition{at}, p.names.user(), new(p.wordPassword())}
	}
	old := p.wordPassword()
	p.advance()
	return &ChangePassword{definition{at}, old, p.wordPassword()}
}

// password parses PASSWORD and a string, or NULL for none.
func (p *userParser) password() *string {
	p.expect("password")
	if p.accept("null") {
		return nil
	}
	if p.tok.kind != tokString && p.tok.kind != tokQuoted {
		p.fail(p.here(), "the password must be in quotes")
	}
	return new(p.advance().text)
}

// wordPassword parses a password, which without quotes counts in upper case.
func (p *userParser) wordPassword() string {
	if start := p.here(); p.tok.kind == tokWord || p.tok.kind == tokNumber {
		if p.advance().kind == tokNumber && p.tok.kind == tokWord && p.tok.start == p.lastEnd { // it may start with a digit
			p.advance()
		}
		return strings.ToUpper(p.source(start))
	}
	return p.text("a password")
}

func (p *userParser) handOver(at At) Statement {
	s := &HandOver{definition: definition{at}, Groups: p.advance().is("usergroup")}
	if !p.accept("*") {
		s.Names = list(p.reader, p.names.user)
	}
	if p.accept("from") {
		s.From = p.names.user()
	}
	p.expect("to")
	s.To = p.names.user()
	return s
}

func (p *userParser) transfer(at At) Statement {
	p.expect("transfer", "ownership", "of", "schema")
	s := &Transfer{definition: definition{at}, Schema: p.names.ident()}
	p.expect("to")
	s.To = p.names.user()
	return s
}
