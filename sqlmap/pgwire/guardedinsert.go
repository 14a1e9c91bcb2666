package pgwire

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// guardedInsert is an INSERT whose duplicate key is a result, and fails no
// transaction. Sequelize's findOrCreate asks for one with a Query whose last statements
// make, call and drop a function in PL/pgSQL. There are no such functions here,
// but the three statements together leave nothing behind except the row.
type guardedInsert struct {
	table   string
	insert  string   // without RETURNING
	columns []string // those of the new row to give, or "*"
}

// caughtColumn follows the columns. It has the detail of a violation, or NULL.
const caughtColumn = "sequelize_caught_exception"

const (
	anyName         = `(?:"(?:[^"]|"")+"|[^\s",.();*]+)`
	responsePattern = `\(testfunc\.response\)\.(\*|` + anyName + `), `
)

var (
	guardingFunction = statementPattern(`CREATE OR REPLACE FUNCTION pg_temp\.testfunc\(OUT response (` + anyName + `(?:\.` + anyName + `)*), OUT ` + caughtColumn +
		` text\) RETURNS RECORD AS \$\w*\$ BEGIN (INSERT INTO .*) RETURNING \* INTO response; EXCEPTION WHEN unique_violation THEN GET STACKED DIAGNOSTICS ` +
		caughtColumn + ` = PG_EXCEPTION_DETAIL; END \$\w*\$ LANGUAGE plpgsql`)
	responseColumn = lazy.Regexp(responsePattern)
	guardedCall    = statementPattern(`SELECT (?:` + responsePattern + `)+testfunc\.` + caughtColumn + ` FROM pg_temp\.testfunc\(\)`)
	guardDropped   = statementPattern(`DROP FUNCTION IF EXISTS pg_temp\.testfunc\(\)`)
)

func statementPattern(pattern string) func() *regexp.Regexp {
	return lazy.Regexp(`(?s)^\s*` + pattern + `[\s;]*$`)
}

// cutGuardedInsert returns the guarded insert with which the statements of a Query
// end, or nil, and the statements before it.
func cutGuardedInsert(texts []string) (before []string, g *guardedInsert) {
	first := len(texts) - 3
	if first < 0 || !guardDropped().MatchString(texts[first+2]) {
		return texts, nil
	}
	function, call := guardingFunction().FindStringSubmatch(texts[first]), texts[first+1]
	if function == nil || !guardedCall().MatchString(call) {
		return texts, nil
	}
	g = &guardedInsert{table: function[1], insert: function[2]}
	for _, column := range responseColumn().FindAllStringSubmatch(call, -1) {
		g.columns = append(g.columns, column[1])
	}
	return texts[:first], g
}

// guardedResult returns a query of one row: that of response, or else NULLs, and then a value for caughtColumn.
func guardedResult(response, caught string) string {
	return fmt.Sprintf(`WITH "the response" AS (%s) SELECT r.*, CAST(%s AS TEXT) AS %s FROM (SELECT 1) AS one_row LEFT JOIN "the response" AS r ON TRUE`,
		response, caught, caughtColumn)
}

// runGuarded runs the insert. It can follow other statements of its Query only
// in a transaction, since elsewhere its violation would undo them.
func (b *backend) runGuarded(g *guardedInsert, follows bool) error {
	inTransaction := b.session.Status() != session.Idle
	if follows && !inTransaction {
		return sqlerr.New(sqlerr.FeatureNotSupported, "this function can follow other statements only after BEGIN")
	}
	savepoint := func(verb string) error {
		if !inTransaction {
			return nil
		}
		return b.runText(verb + " guarded_insert")
	}
	if err := savepoint("SAVEPOINT"); err != nil {
		return err
	}
	columns := strings.Join(g.columns, ", ")
	err := b.runText(guardedResult(g.insert+" RETURNING "+columns, "NULL"))
	if sqlerr.Is(err, sqlerr.UniqueViolation) {
		detail := syntax.QuoteString(sqlerr.SubjectOf(sqlerr.From(err)).Detail)
		if err := savepoint("ROLLBACK TO SAVEPOINT"); err != nil {
			return err
		}
		err = b.runText(guardedResult("SELECT "+columns+" FROM "+g.table+" WHERE FALSE", detail))
	}
	if err != nil {
		return sqlerr.From(err).At(0) // its position is one in another text
	}
	return savepoint("RELEASE SAVEPOINT")
}
