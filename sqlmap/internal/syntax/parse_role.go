package syntax

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// roleParser parses the statements about roles, and the forms of GRANT that came with them.
type roleParser struct {
	*reader
	drops  *dropParser
	grants *grantParser
	names  *nameParser
	users  *userParser
}

// roleWords start an option of a role, which no other account has.
var roleWords = dialect.NewWords(`login nologin inherit noinherit createrole nocreaterole createdb nocreatedb superuser nosuperuser
	replication noreplication bypassrls nobypassrls encrypted connection valid in role admin`)

// atRole reports whether ROLE comes next, or USER with the options of a role.
func (p *roleParser) atRole() bool {
	l := p.look()
	if !l.skipAny("user") {
		return l.is("role")
	}
	l.skip()
	l.skipAny("with")
	if l.skipAny("password") {
		l.skip()
	}
	return l.kind == tokWord && roleWords[l.text]
}

func (p *roleParser) role(at At, alter bool) Statement {
	isUser := p.advance().is("user")
	s := &Role{definition: definition{at}, Alter: alter, Name: p.names.user()}
	if p.at("set") || p.at("reset") || p.at("in", "database") {
		p.unsupported(p.here(), "a setting for a role", "give it when connecting, or with SET")
	}
	if p.at("rename") {
		p.unsupported(p.here(), "renaming a role", "create another, and use REASSIGN OWNED")
	}
	p.accept("with")
	for !p.atEnd() {
		p.option(s)
	}
	if s.Login == nil && !alter {
		s.Login = &isUser
	}
	return s
}

func (p *roleParser) option(s *Role) {
	switches := map[string]**bool{"login": &s.Login, "inherit": &s.Inherit, "createrole": &s.CreateRole, "createdb": &s.CreateDB}
	word, off := strings.CutPrefix(p.keyword(), "no")
	switch at := p.here(); {
	case switches[word] != nil:
		p.advance()
		setOnce(p.reader, at, switches[word], !off)
	case p.accept("encrypted") || p.at("password"):
		s.SetsPassword, s.Password = true, p.users.password()
	case p.acceptAny("nosuperuser", "noreplication", "nobypassrls") != "":
	case p.acceptAny("replication", "bypassrls") != "":
		p.ignore(at)
	case p.at("superuser"):
		p.unsupported(at, "SUPERUSER", "GRANT dba TO a user, who can then SET ROLE dba")
	case p.accept("connection", "limit"):
		if !p.accept("-") || p.advance().text != "1" {
			p.unsupported(at, "a CONNECTION LIMIT for one role", "the server has one limit for all")
		}
	case p.accept("valid", "until"):
		if p.text("a time") != "infinity" {
			p.unsupported(at, "a password that expires", "change the password when its time has come")
		}
	case !s.Alter && (p.accept("in", "role") || p.accept("in", "group")):
		s.Roles = list(p.reader, p.names.user)
	case !s.Alter && p.acceptAny("role", "user") != "":
		s.Members = list(p.reader, p.names.user)
	case !s.Alter && p.accept("admin"):
		s.Admins = list(p.reader, p.names.user)
	default:
		p.unexpected("an option of the role")
	}
}

// grantOrRevoke parses what follows the first word if it is about roles, schemas,
// databases or sequences. Otherwise it returns nil, having taken nothing.
func (p *roleParser) grantOrRevoke(at At, revoke bool) Statement {
	l, ofPostgres := p.look(), true
	for !l.ends() && !l.is("on") && !l.is("to") && !l.is("from") {
		ofPostgres = ofPostgres && (l.is(",") || l.is("usage") || l.is("create") || l.is("privileges") || l.is("all") && !p.grammar.AllIncludesDefinitions)
		l.skip()
	}
	if !l.skipAny("on") {
		if l.ends() || p.tok.kind == tokWord && privilegeWords[p.tok.text] {
			return nil
		}
		return p.membership(at, revoke)
	}
	kind := l.skip()
	named := p.isName(l.token) && !l.is("to")
	switch {
	case kind.is("all"), kind.is("sequence") && named:
		return p.grants.grant(at, revoke)
	case kind.is("schema") && named && ofPostgres:
		return p.permits(at, revoke, SchemaObject, "usage", "create")
	case kind.is("database") && named:
		return p.permits(at, revoke, DatabaseObject, "connect", "create", "temporary", "temp")
	}
	return nil
}

func (p *roleParser) membership(at At, revoke bool) Statement {
	s := &GrantRole{definition: definition{at}, Revoke: revoke}
	s.Admin = revoke && p.accept("admin", "option", "for")
	s.Roles = list(p.reader, p.names.user)
	if revoke {
		p.expect("from")
		s.Members = list(p.reader, p.names.user)
		p.drops.behavior()
		return s
	}
	p.expect("to")
	s.Members = list(p.reader, p.names.user)
	s.Admin = p.accept("with", "admin", "option")
	return s
}

// permits parses the privileges on schemas or on databases.
func (p *roleParser) permits(at At, revoke bool, kind ObjectKind, offered ...string) Statement {
	words := offered
	if p.accept("all") {
		p.accept("privileges")
	} else {
		words = list(p.reader, func() string { return p.expectAny(offered...) })
	}
	var privileges []string
	for _, word := range words {
		if word == "temp" {
			word = "temporary"
		}
		privileges = append(privileges, strings.ToUpper(word))
	}
	p.expect("on", strings.ToLower(string(kind)))
	names := list(p.reader, p.names.ident)
	s := p.grants.grantees(at, revoke)
	var all []Definition
	for _, name := range names {
		all = append(all, &Permit{definition{at}, revoke, s.GrantOption, privileges, Object{Kind: kind, Name: unqualified(name)}, s.Grantees})
	}
	return several(at, all...)
}

func (p *roleParser) defaultPrivileges(at At) Statement {
	p.expect("default", "privileges")
	s := &DefaultPrivileges{definition: definition{at}}
	for {
		if p.accept("for") {
			p.expectAny("role", "user")
			s.Owners = list(p.reader, p.names.user)
		} else if p.accept("in", "schema") {
			s.Schemas = list(p.reader, p.names.ident)
		} else {
			break
		}
	}
	s.Grant = p.grants.privileges(at, p.expectAny("grant", "revoke") == "revoke")
	if start := p.here(); !p.at("tables") && !p.at("sequences") {
		p.unsupported(start, "this kind of default privilege", "there are those ON TABLES and ON SEQUENCES")
	}
	s.Grant.Sequences = p.advance().is("sequences")
	p.grants.recipients(s.Grant)
	return s
}

// owned parses REASSIGN OWNED, or what follows the first word of DROP OWNED.
func (p *roleParser) owned(at At) Statement {
	reassign := p.accept("reassign")
	p.expect("owned", "by")
	s := &Owned{definition: definition{at}, Owners: list(p.reader, p.names.user)}
	if reassign {
		p.expect("to")
		s.To = p.names.user()
	} else {
		s.Cascade = p.drops.cascade()
	}
	return s
}
