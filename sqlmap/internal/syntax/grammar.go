package syntax

import (
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// grammar holds the rules that a dialect can add to or replace, each under the
// keyword or symbol that starts it. A rule is called with that token at hand.
type grammar struct {
	statements map[string]statementRule
	creates    map[string]statementRule // by the word after CREATE
	// primaries return nil, having taken nothing, if the word is a name after all.
	primaries map[string]func(*parser) Expr
	infixes   map[string]infixRule
	// types parse what follows the name of a type.
	types map[string]func(*parser, *TypeName)

	selectBody   func(*parser, *Select) *Select
	selectItem   func(*parser) SelectItem
	afterWhere   func(*parser, *Select) // may be nil
	rowQualifier func(*parser) Expr     // before the WHERE of a change; may be nil

	// These report whether they have found, and taken, their part.
	columnTypes []func(*parser, *ColumnDef) bool
	attributes  []func(*parser, *ColumnDef) bool
	queryTails  []func(*parser, *Query) bool
	// clauseStarts tell that the word at hand is no alias, and take nothing.
	clauseStarts []func(*parser) bool

	optionalPrepositions bool // INSERT [INTO], DELETE [FROM], UPDATE [OF]
	unnamedCursor        bool // FETCH and CLOSE need no name
	bareChecks           bool // CHECK needs no parentheses
	bareIn               bool // nor does one value after IN
	columnLists          bool // the ADD and DROP of ALTER TABLE take lists
	allDefines           bool // ALL PRIVILEGES covers those of definition
}

// statementRule parses a statement that starts at the given place.
type statementRule func(*parser, At) Statement

// infixRule parses an operator and whatever follows it, or returns nil, having
// taken nothing.
type infixRule struct {
	level precedence
	parse func(p *parser, left Expr) Expr
}

// extensions lists what each dialect changes in the common grammar.
func extensions() map[*dialect.Dialect][]func(*grammar) {
	additions := []func(*grammar){addAdabasDQueries, addAdabasDSessions, addAdabasDDefinitions, addAdabasDUsers, addIDMSStatements, addIDMSDefinitions}
	return map[*dialect.Dialect][]func(*grammar){
		dialect.ANSI:     {restrictToANSI},
		dialect.Inverta:  additions,
		dialect.Postgres: additions,
		dialect.AdabasD:  append(slices.Clip(additions), asAdabasDQueries, asAdabasDSessions, asAdabasDDefinitions, asAdabasDUsers),
		dialect.IDMS:     append(slices.Clip(additions), asIDMSStatements, asIDMSDefinitions),
	}
}

var (
	commonGrammar *grammar
	grammars      = map[*dialect.Dialect]*grammar{}
)

func init() {
	commonGrammar = newGrammar()
	for d, changes := range extensions() {
		grammars[d] = newGrammar()
		for _, extend := range changes {
			extend(grammars[d])
		}
	}
}

func newGrammar() *grammar {
	g := &grammar{
		statements: statementRules(), creates: createRules(), primaries: primaryRules(), infixes: infixRules(),
		types: map[string]func(*parser, *TypeName){}, selectBody: (*parser).selectBody, selectItem: (*parser).selectItem,
	}
	addPostgres(g)
	return g
}

func grammarOf(d *dialect.Dialect) *grammar {
	if g, ok := grammars[d]; ok {
		return g
	}
	return commonGrammar
}

func statementRules() map[string]statementRule {
	return map[string]statementRule{
		"select": (*parser).dataStatement, "values": (*parser).dataStatement, "(": (*parser).dataStatement,
		"with": (*parser).dataStatement, "table": (*parser).dataStatement, "insert": (*parser).dataStatement,
		"update": (*parser).dataStatement, "delete": (*parser).dataStatement, "explain": (*parser).explain,

		"create": (*parser).create, "alter": (*parser).alter, "drop": (*parser).drop,
		"truncate": (*parser).truncate, "grant": (*parser).grant, "revoke": (*parser).grant,

		"begin": (*parser).begin, "start": (*parser).begin, "commit": (*parser).commit, "end": (*parser).commit,
		"rollback": (*parser).rollback, "abort": (*parser).rollback,
		"savepoint": (*parser).savepoint, "release": (*parser).release,
		"set": (*parser).set, "reset": (*parser).reset, "show": (*parser).show,
		"connect": (*parser).connect, "disconnect": (*parser).disconnect,

		"declare": (*parser).declare, "open": (*parser).open, "fetch": (*parser).fetch, "move": (*parser).fetch,
		"close": (*parser).close, "prepare": (*parser).prepare, "execute": (*parser).execute,
		"describe": (*parser).describe, "deallocate": (*parser).deallocate,
		"backup": (*parser).backup, "include": (*parser).precompiler, "whenever": (*parser).precompiler,
	}
}

func (p *parser) statement() Statement {
	return p.dispatch(p.grammar.statements, p.here(), "a statement")
}

func (p *parser) dispatch(rules map[string]statementRule, at At, wanted string) Statement {
	rule, ok := rules[p.tok.text]
	if !ok || p.tok.kind > tokSymbol {
		p.unexpected(wanted, slices.Sorted(maps.Keys(rules))...)
	}
	return rule(p, at)
}

// restrictToANSI refuses the statements that the manual marks as outside the
// standard. It marks CREATE TABLE, CREATE VIEW and DROP VIEW too, but the
// standard has had them since 1992, and they stay.
func restrictToANSI(g *grammar) {
	refuse := func(rules map[string]statementRule, prefix string, words ...string) {
		for _, word := range words {
			rule := rules[word]
			rules[word] = func(p *parser, at At) Statement {
				s := rule(p, at)
				p.nonstandard(at, prefix+strings.ToUpper(word))
				return s
			}
		}
	}
	refuse(g.statements, "", "connect", "disconnect", "prepare", "execute", "describe", "deallocate")
	refuse(g.creates, "CREATE ", "cluster", "database", "user")
}
