package pgwire

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// guardedInsert is an INSERT whose duplicate key is a result, and fails no
// transaction. Sequelize's findOrCreate asks for one with a single Query that
// makes, calls and drops a function in PL/pgSQL. There are no such functions here,
// but the three statements together leave nothing behind except the row.
type guardedInsert struct {
	insert  string   // without RETURNING
	columns []string // those of the new row to give
}

// caughtColumn follows the columns. It has the detail of a violation, or NULL.
const caughtColumn = "sequelize_caught_exception"

const quotedName = `"(?:[^"]|"")+"`

var (
	guardingFunction = regexp.MustCompile(`(?s)^\s*CREATE OR REPLACE FUNCTION pg_temp\.testfunc\(OUT response (?:` + quotedName + `\.?)+, OUT ` + caughtColumn +
		` text\) RETURNS RECORD AS \$\w+\$ BEGIN (INSERT INTO .*) RETURNING \* INTO response; EXCEPTION WHEN unique_violation THEN GET STACKED DIAGNOSTICS ` +
		caughtColumn + ` = PG_EXCEPTION_DETAIL; END \$\w+\$ LANGUAGE plpgsql;?$`)
	responseColumn = regexp.MustCompile(`\(testfunc\.response\)\.(` + quotedName + `), `)
	guardedCall    = regexp.MustCompile(`^\s*SELECT (?:` + responseColumn.String() + `)*testfunc\.` + caughtColumn + ` FROM pg_temp\.testfunc\(\);?$`)
)

// guardedInsertOf returns nil if the statements of a Query are any others.
func guardedInsertOf(texts []string) *guardedInsert {
	if len(texts) != 3 || strings.Trim(texts[2], " ;") != "DROP FUNCTION IF EXISTS pg_temp.testfunc()" {
		return nil
	}
	function := guardingFunction.FindStringSubmatch(texts[0])
	if function == nil || !guardedCall.MatchString(texts[1]) {
		return nil
	}
	g := &guardedInsert{insert: function[1]}
	for _, column := range responseColumn.FindAllStringSubmatch(texts[1], -1) {
		g.columns = append(g.columns, column[1])
	}
	return g
}

// list returns a select list with each column in a format, and then a value for caughtColumn.
func (g *guardedInsert) list(format, caught string) string {
	var list strings.Builder
	for _, column := range g.columns {
		fmt.Fprintf(&list, format+", ", column)
	}
	return list.String() + caught + " AS " + caughtColumn
}

func (b *backend) runGuarded(g *guardedInsert) error {
	inTransaction := b.session.Status() != session.Idle
	savepoint := func(verb string) error {
		if !inTransaction {
			return nil
		}
		return b.runText(verb + " guarded_insert")
	}
	if err := savepoint("SAVEPOINT"); err != nil {
		return err
	}
	err := b.runText(g.insert + " RETURNING " + g.list("%s", "NULL"))
	if sqlerr.Is(err, sqlerr.UniqueViolation) {
		detail := syntax.QuoteString(sqlerr.SubjectOf(sqlerr.From(err)).Detail)
		if err := savepoint("ROLLBACK TO SAVEPOINT"); err != nil {
			return err
		}
		err = b.runText("SELECT " + g.list("NULL AS %s", detail))
	}
	if err != nil {
		return sqlerr.From(err).At(0) // its position is one in another text
	}
	return savepoint("RELEASE SAVEPOINT")
}
