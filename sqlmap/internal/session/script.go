package session

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// CheckSyntax returns the first syntax error among statements that are to run in
// order. Once one of them may have changed the mode, the rest need only be SQL in
// some mode. Other errors are left for the moment when their statement runs.
func (s *Session) CheckSyntax(texts []string) (err error) {
	defer s.catch(&err)
	c := s.connections.nearest()
	modeKnown := true
	for _, text := range texts {
		parsed, err := syntax.Parse(text, c.settings.dialect)
		switch {
		case err == nil:
			modeKnown = modeKnown && !c.mayChangeMode(parsed.Statement)
		case !sqlerr.Is(err, sqlerr.SyntaxError):
		case modeKnown || !parsesInSomeMode(text):
			return err
		}
	}
	return nil
}

func (c *connection) mayChangeMode(statement syntax.Statement) bool {
	switch s := statement.(type) {
	case *syntax.Set:
		name, _, _ := findSetting(s.Name) // an unknown name changes nothing
		return name == "sqlmode" || name == "all"
	case *syntax.Commit, *syntax.Rollback:
		return c.work.beforehand != nil || c.work.afterwards != nil
	case *syntax.Sequence:
		return slices.ContainsFunc(s.Statements, c.mayChangeMode)
	case *syntax.Connect, *syntax.SetConnection, *syntax.Disconnect, *syntax.SessionControl, *syntax.Execute, *syntax.ExecuteImmediate:
		return true
	}
	return false
}

func parsesInSomeMode(text string) bool {
	return slices.ContainsFunc(dialect.Names(), func(name string) bool {
		mode, _ := dialect.Lookup(name) // it exists
		_, err := syntax.Parse(text, mode)
		return !sqlerr.Is(err, sqlerr.SyntaxError)
	})
}
