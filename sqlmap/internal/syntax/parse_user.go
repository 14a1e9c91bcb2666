package syntax

import (
	"math"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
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
		case userLimits[p.keyword()]:
			p.limit(s)
		default:
			p.checkLimits(s)
			return s
		}
	}
}

var userLimits = dialect.NewWords("permlimit templimit timeout costwarning costlimit cachelimit")

// limit parses one, which is kept only to be shown.
func (p *userParser) limit(s *Account) {
	const leastTimeout, mostOfUser, mostOfGroup = 30, 86400, 32400
	at, name := p.here(), p.advance().text
	if s.Limits == nil {
		s.Limits = make(map[string]int)
	}
	if p.accept("null") {
		s.Limits[name] = 0
		return
	}
	n := p.integer("the limit", 0, math.MaxInt32)
	s.Limits[name] = n
	p.ignore(at)
	switch {
	case name != "timeout":
		p.objectIf(n == 0, at, "a limit of 0")
	case s.IsGroup:
		p.objectIf(n > mostOfGroup, at, "a group's TIMEOUT of more than 32400 seconds")
	default:
		p.objectIf(n < leastTimeout || n > mostOfUser, at, "a TIMEOUT outside 30 to 86400 seconds")
	}
}

func (p *userParser) checkLimits(s *Account) {
	limit := s.Limits["costlimit"]
	p.objectIf(limit > 0 && limit <= s.Limits["costwarning"], s.At, "a COSTLIMIT that is not above the COSTWARNING")
	p.objectIf(s.Limits["permlimit"] > 0 && s.Class == "STANDARD" && s.Like.Name == "", s.At, "a PERMLIMIT for the class STANDARD")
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
