// Package session runs SQL statements for one client: it keeps the transaction,
// the settings, the cursors and the prepared statements, and takes each
// statement through the stages from text to rows.
package session

import (
	"cmp"
	"context"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Options say whose session it is. The zero value is the DBA's, on the machine
// that has the store.
type Options struct {
	User string
	// Settings are the values that the session starts with, and returns to at RESET.
	Settings map[string]string
	// Ceilings are the highest values that anyone but the DBA may give some settings.
	Ceilings map[string]string
	// Remote is set for a client of the server.
	Remote *Remote
}

// Remote describes a client of the server.
type Remote struct {
	Address string
	Trusted bool // CONNECT may name a user who has no password
	// Interrupt cancels the running statement, and perhaps ends the session.
	Interrupt func(terminate bool)
}

// Session is one client's state, for one goroutine at a time.
type Session struct {
	*connection // the current one; nil after it was disconnected

	id      int
	store   *nucleus.Nucleus
	engine  *engine
	options Options
	started time.Time
	closed  bool

	first       *connection // DEFAULT
	connections map[string]*connection
	variables   map[string]types.Value // host variables, as INTO left them
	statements  map[string]*Statement  // the recent ones, by text
	activity    sharedActivity
}

// connection is what CONNECT starts afresh.
type connection struct {
	session *Session
	name    string
	user    string // whose privileges count: for a member of a group, the group
	login   string
	local
	settings
	transaction
	cursors  map[string]*cursor
	prepared map[string]*Statement
}

// New starts a session, which the caller must close. It checks that the user
// exists, but no password.
func New(store *nucleus.Nucleus, options Options) (*Session, error) {
	s := &Session{store: store, engine: engineOf(store), options: options, started: time.Now()}
	cat, err := s.Catalog()
	if err != nil {
		return nil, err
	}
	user, _ := FindUser(cat, cmp.Or(options.User, catalog.DBA))
	if s.first, err = s.newConnection("", user); err != nil {
		return nil, err
	}
	s.connection = s.first
	s.noteActivity(nil)
	s.engine.join(s)
	return s, nil
}

func (s *Session) newConnection(name, user string) (*connection, error) {
	cat, err := s.Catalog()
	if err != nil {
		return nil, err
	}
	account := cat.User(user)
	if account == nil || account.IsGroup {
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, "there is no user %s", user)
	}
	c := &connection{session: s, name: name, user: cmp.Or(account.Group, user), login: user, cursors: make(map[string]*cursor), prepared: make(map[string]*Statement)}
	return c, s.resetSettings(c)
}

// Close rolls back what is not committed, and ends the session.
func (s *Session) Close() {
	if !s.closed {
		s.disconnectAll()
		s.engine.leave(s)
	}
	s.closed = true
}

// ID returns the number by which the DBA sees the session.
func (s *Session) ID() int { return s.id }

// User returns the name of the current connection's user.
func (s *Session) User() string { return cmp.Or(s.connection, s.first).user }

// Variable returns what INTO last gave a host variable.
func (s *Session) Variable(name string) (types.Value, bool) {
	v, set := s.variables[name]
	return v, set
}

// Catalog returns the latest definitions.
func (s *Session) Catalog() (*catalog.Catalog, error) { return Catalog(s.store) }

// Catalog returns the latest definitions of a store.
func Catalog(store *nucleus.Nucleus) (_ *catalog.Catalog, err error) {
	defer sqlerr.Catch(&err)
	view, err := store.View()
	if err != nil {
		return nil, sqlerr.From(err)
	}
	defer view.Close()
	cat, err := engineOf(store).catalogs.Catalog(view)
	return cat, asSQL(err)
}

func (s *Session) bindEnv(cat *catalog.Catalog, st *Statement) bind.Env {
	return bind.Env{Catalog: cat.With(s.localNames(st.dialect)), User: cmp.Or(st.reader, s.user), Schema: st.schema, Dialect: st.dialect, Library: library{s}}
}

func asSQL(err error) error {
	if err == nil {
		return nil
	}
	return sqlerr.From(err)
}

// Arguments are the values of a statement's parameters.
type Arguments struct {
	Positional []types.Value
	// Named come before the session's host variables.
	Named map[string]types.Value
	// Bulk is the array of a bulk INSERT.
	Bulk [][]types.Value
}

// Run prepares and executes one statement.
func (s *Session) Run(ctx context.Context, text string, args Arguments) (*Result, error) {
	st, err := s.Prepare(text, nil)
	if err != nil {
		return nil, err
	}
	return s.Execute(ctx, st, args)
}

// Do runs a statement that has no text and returns no rows.
func (s *Session) Do(ctx context.Context, tree syntax.Statement) error {
	_, err := s.Execute(ctx, &Statement{Parsed: syntax.Parsed{Statement: tree}}, Arguments{})
	return err
}

// Execute runs a statement. The caller must close the result. Every error is a
// *sqlerr.Error.
func (s *Session) Execute(ctx context.Context, st *Statement, args Arguments) (*Result, error) {
	err := s.checkUsable(st.Statement)
	if err != nil {
		return nil, err
	}
	s.noteActivity(st)
	s.engine.monitor.count(st.Statement)
	x := &execution{Session: s, ctx: ctx, statement: st, given: args, result: Result{session: s}}
	if s.connection != nil && s.statementTimeout > 0 {
		x.ctx, x.result.cancel = context.WithTimeoutCause(ctx, s.statementTimeout, errStatementTimeout)
	}
	x.result.ctx = x.ctx
	if err = x.guarded(x.run); err != nil {
		err = x.result.fail(err)
		x.result.Close()
		return nil, err
	}
	if x.result.source == nil {
		x.result.Close()
	}
	return &x.result, nil
}

var errStatementTimeout = sqlerr.New(sqlerr.QueryCanceled, "the statement took longer than statement_timeout")

func (s *Session) checkUsable(statement syntax.Statement) error {
	if s, is := statement.(*syntax.Sequence); is && len(s.Statements) > 0 {
		statement = s.Statements[0]
	}
	switch statement.(type) {
	case *syntax.Connect, *syntax.SetConnection, *syntax.Disconnect, nil:
	case *syntax.Commit, *syntax.Rollback:
		if s.connection == nil {
			return errNoConnection
		}
	default:
		if s.connection == nil {
			return errNoConnection
		} else if s.failed {
			return sqlerr.New(sqlerr.InFailedTransaction, "the transaction has failed, and runs no more statements").WithHint("end it with ROLLBACK")
		}
	}
	if s.closed {
		return sqlerr.New(sqlerr.ConnectionDoesNotExist, "the session is closed")
	}
	return nil
}

// execution is one run of a statement.
type execution struct {
	*Session
	ctx       context.Context
	statement *Statement
	given     Arguments
	args      []types.Value
	result    Result
	streamed  bool // its rows come from the client, and so only once
}

func (x *execution) run() (err error) {
	for _, clause := range x.statement.Ignored {
		x.warn(sqlerr.Warning, "%s has no effect", clause)
	}
	if declare, is := x.statement.Statement.(*syntax.DeclareCursor); is && declare.Query != nil {
		return x.declare(declare) // its parameters may get their values at OPEN
	}
	if x.args, err = x.resolve(x.statement, x.given); err != nil {
		return err
	}
	switch s := x.statement.Statement.(type) {
	case nil:
		return nil
	case *syntax.Query:
		return x.query(s)
	case *syntax.Insert:
		if s.Bulk != nil {
			return x.bulkInsert(s)
		}
		return x.change(nil)
	case *syntax.Update, *syntax.Delete:
		return x.change(nil)
	case syntax.Definition:
		return x.define(s)
	case *syntax.Explain:
		return x.explain(s)
	}
	if done, err := x.control(); done {
		return err
	}
	return x.dynamic()
}

// control runs the statements about the session itself, and reports whether this is one.
func (x *execution) control() (bool, error) {
	switch s := x.statement.Statement.(type) {
	case *syntax.Begin:
		return true, x.begin(s)
	case *syntax.SetTransaction:
		return true, x.setTransaction(s)
	case *syntax.Commit:
		return true, x.commitStatement(s)
	case *syntax.Rollback:
		return true, x.rollbackStatement(s)
	case *syntax.Savepoint:
		return true, x.savepoint(s)
	case *syntax.Release:
		return true, x.release(s)
	case *syntax.Set:
		return true, x.set(s)
	case *syntax.Show:
		return true, x.show(s)
	case *syntax.Connect:
		return true, x.connect(s)
	case *syntax.SetConnection:
		return true, x.setConnection(s)
	case *syntax.Disconnect:
		return true, x.disconnect(s)
	case *syntax.Backup:
		return true, x.backup(s)
	case *syntax.Maintenance:
		return true, x.maintain(s)
	}
	return false, nil
}

// dynamic runs the statements about cursors and prepared statements.
func (x *execution) dynamic() error {
	switch s := x.statement.Statement.(type) {
	case *syntax.DeclareCursor:
		return x.declare(s)
	case *syntax.Open:
		return x.open(s)
	case *syntax.Fetch:
		return x.fetch(s)
	case *syntax.Close:
		return x.closeStatement(s)
	case *syntax.Prepare:
		return x.prepare(s)
	case *syntax.Execute:
		return x.execute(s)
	case *syntax.ExecuteImmediate:
		return x.executeImmediate(s)
	case *syntax.Describe:
		return x.describe(s)
	case *syntax.Deallocate:
		return x.deallocate(s)
	case *syntax.Copy:
		return sqlerr.New(sqlerr.FeatureNotSupported, "COPY needs a PostgreSQL client").WithHint("use inverta load --table, or inverta export")
	}
	return x.further()
}

// resolve returns a value for each parameter of a statement.
func (s *Session) resolve(st *Statement, given Arguments) ([]types.Value, error) {
	if len(given.Positional) == len(st.Params) {
		return given.Positional, nil
	}
	args, rest := make([]types.Value, len(st.Params)), given.Positional
	for i, name := range st.Params {
		v, found := given.Named[name]
		if !found {
			v, found = s.variables[name]
		}
		switch {
		case found:
			args[i] = v
		case len(rest) > 0:
			args[i], rest = rest[0], rest[1:]
		case name != "":
			return nil, sqlerr.New(sqlerr.UndefinedParameter, "the host variable :%s has no value", name)
		default:
			return nil, wrongCount(st, given)
		}
	}
	if len(rest) > 0 {
		return nil, wrongCount(st, given)
	}
	return args, nil
}

func wrongCount(st *Statement, given Arguments) error {
	return sqlerr.New(sqlerr.WrongParameterCount, "the statement has %d parameters, but %d values were given", len(st.Params), len(given.Positional))
}

// text returns what a name, a string or a host variable says; "" for nil.
func (x *execution) text(specifier *syntax.Specifier) string {
	switch {
	case specifier == nil:
		return ""
	case specifier.Variable == nil:
		return specifier.Text
	case specifier.Variable.Index >= len(x.args) || x.args[specifier.Variable.Index].IsNull():
		return ""
	}
	return types.TrimBlanks(x.args[specifier.Variable.Index].String())
}

func (x *execution) warn(state sqlerr.State, format string, args ...any) {
	x.result.warnings = append(x.result.warnings, sqlerr.New(state, format, args...))
}
