package session

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var (
	errNoDescriptorAreas = sqlerr.New(sqlerr.FeatureNotSupported, "descriptor areas belong to a precompiler").
				WithHint("DESCRIBE and FETCH return rows, and USING takes a list of values")
	executedQuery = dialect.Lifted.Feature("EXECUTE of a query")
)

// preparedStatements is those of a connection, by name.
type preparedStatements map[string]*Statement

func (all preparedStatements) find(name string) (*Statement, error) {
	if st := all[name]; st != nil {
		return st, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidStatementName, "there is no prepared statement %s", name)
}

func (all preparedStatements) put(name string, st *Statement) error {
	if len(all) >= maxCursors {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection has at most %d prepared statements", maxCursors)
	}
	all[name] = st
	return nil
}

// preparedName identifies a prepared statement: by name, or else as a persistent one.
type preparedName struct {
	name                       string
	module, procedure, version string
	persistent                 bool
	anyVersion                 bool
}

func nameOf(x *execution, p *syntax.Prepared) *preparedName {
	return &preparedName{name: x.text(p.Name), module: x.text(p.Module), procedure: x.text(p.Procedure), version: x.text(p.Version), persistent: p.Name == nil}
}

// newName returns the name for a new cursor or statement. A blank host variable
// gets one that is made up.
func newName(x *execution, specifier *syntax.Specifier, kind string) string {
	name := x.text(specifier)
	if v := specifier.Variable; name == "" && v != nil {
		name = fmt.Sprint(kind, x.session.engine.lastName.Add(1))
		x.args = slices.Clone(x.args)
		x.args[v.Index] = types.NewText(name)
		x.session.variables[v.Name] = x.args[v.Index]
	}
	return name
}

func findPrepared(x *execution, p *syntax.Prepared) (*Statement, error) {
	st, err := lookUpPrepared(x, nameOf(x, p))
	return st, sqlerr.Locate(err, p.Pos())
}

func lookUpPrepared(x *execution, id *preparedName) (*Statement, error) {
	if id.persistent {
		return loadPersistent(x, id)
	}
	return x.conn.prepared.find(id.name)
}

// parseInner parses a statement that is given as text.
func parseInner(x *execution, source *syntax.Specifier) (*Statement, error) {
	parsed, err := x.conn.parse(x.text(source), x.conn.settings.dialect)
	if err != nil {
		return nil, sqlerr.From(err).At(source.Pos())
	}
	switch parsed.Statement.(type) {
	case nil, *syntax.Prepare, *syntax.Execute, *syntax.ExecuteImmediate, *syntax.Describe, *syntax.Deallocate:
		return nil, sqlerr.New(sqlerr.SyntaxError, "the text must be a statement, and not one about prepared statements").At(source.Pos())
	}
	return &Statement{Parsed: *parsed, scope: x.conn.scope()}, nil
}

func runPrepare(x *execution, tree *syntax.Prepare) error {
	x.result.Command = "PREPARE"
	st, err := parseInner(x, tree.Source)
	if err != nil {
		return err
	}
	for _, t := range tree.Types {
		st.declared = append(st.declared, declare.Type(t, x.statement.scope.dialect))
	}
	d, err := describeStatement(x.session, st)
	if err != nil {
		return sqlerr.From(err).At(tree.Source.Pos())
	}
	objectToPrepared(x, st)
	if tree.Into != (syntax.Areas{}) {
		giveDescription(x, st, d, tree.Into.Input != "", tree.Into.Output != "")
	}
	if tree.Prepared.Name == nil {
		return storePersistent(x, nameOf(x, tree.Prepared), st)
	}
	name := newName(x, tree.Prepared.Name, "statement")
	if err := x.conn.cursors.checkUnused(x.conn.prepared[name], name); err != nil {
		return err
	}
	return x.conn.prepared.put(name, st)
}

func runExecute(x *execution, tree *syntax.Execute) error {
	st, err := findPrepared(x, tree.Prepared)
	if err != nil {
		return err
	}
	if err := checkExecutable(x, st, tree); err != nil {
		return err
	}
	if tree.Using != nil && tree.Using.Bulk != nil {
		return bulkExecute(x, st, tree.Using.Bulk)
	}
	values, err := x.using(tree.Using)
	if err != nil {
		return err
	}
	return x.become(st, Arguments{values, x.given.Named, x.given.Bulk})
}

// checkExecutable keeps a query from running without a cursor, as far as the mode does.
func checkExecutable(x *execution, st *Statement, at syntax.Node) error {
	mode := x.conn.settings.dialect
	if !is[*syntax.Query](st.Statement) {
		return nil
	}
	if mode.QueriesNeedCursors {
		x.object(executedQuery.Name)
	}
	return mode.Require(executedQuery, at.Pos())
}

// become runs another statement in the place of this one. Its errors have no
// position, since that would be one in another text.
func (x *execution) become(st *Statement, given Arguments) error {
	x.statement, x.given = st, given
	if err := x.run(); err != nil {
		return sqlerr.From(err).At(0)
	}
	return nil
}

func runExecuteImmediate(x *execution, tree *syntax.ExecuteImmediate) error {
	st, err := parseInner(x, tree.Source)
	if err != nil {
		return err
	}
	if len(st.Params) > 0 {
		return sqlerr.New(sqlerr.WrongParameterCount, "EXECUTE IMMEDIATE cannot run a statement with parameters").WithHint("use PREPARE and EXECUTE")
	}
	if err := checkExecutable(x, st, tree); err != nil {
		return err
	}
	objectToDynamic(x, st)
	return x.become(st, Arguments{})
}

func runDeallocate(x *execution, tree *syntax.Deallocate) error {
	x.result.Command = "DEALLOCATE"
	if tree.Prepared == nil {
		x.result.Command = "DEALLOCATE ALL"
		clear(x.conn.prepared)
		return nil
	}
	id := nameOf(x, tree.Prepared)
	if id.persistent {
		return removePersistent(x, id)
	}
	_, err := findPrepared(x, tree.Prepared)
	if err == nil {
		err = x.conn.cursors.checkUnused(x.conn.prepared[id.name], id.name)
	}
	if err == nil {
		delete(x.conn.prepared, id.name)
	}
	return err
}

// Keep gives a statement a name under which EXECUTE and DEALLOCATE know it.
func (s *Session) Keep(name string, st *Statement) error {
	c := s.connections.current
	switch {
	case c == nil:
		return errNoConnection
	case c.prepared[name] != nil:
		return s.Fail(sqlerr.New(sqlerr.DuplicateStatement, "there is a prepared statement %s already", name))
	}
	if err := c.prepared.put(name, st); err != nil {
		return s.Fail(err)
	}
	return nil
}

// Kept returns the prepared statement with a name.
func (s *Session) Kept(name string) (*Statement, error) {
	if s.connections.current == nil {
		return nil, errNoConnection
	}
	return s.connections.current.prepared.find(name)
}

// Forget removes a prepared statement, if there is one.
func (s *Session) Forget(name string) {
	if s.connections.current != nil {
		delete(s.connections.current.prepared, name)
	}
}
