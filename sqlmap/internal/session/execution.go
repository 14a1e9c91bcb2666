package session

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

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
	return s.execute(ctx, st, args, (*execution).run)
}

// execute runs work as a statement of the client.
func (s *Session) execute(ctx context.Context, st *Statement, args Arguments, work func(*execution) error) (*Result, error) {
	if err := s.checkUsable(st.Statement); err != nil {
		return nil, err
	}
	s.noteActivity(st)
	s.engine.monitor.count(st.Statement)
	x := newExecution(ctx, s, st)
	x.given = args
	if x.conn != nil && x.conn.settings.statementTimeout > 0 {
		x.ctx, x.result.cancel = context.WithTimeoutCause(ctx, x.conn.settings.statementTimeout, errStatementTimeout)
		x.result.ctx = x.ctx
	}
	if err := x.guarded(func() error { return work(x) }); err != nil {
		err = x.result.fail(err)
		x.result.Close()
		return nil, err
	}
	s.engine.monitor.countResult(&x.result)
	x.result.warn(s.unreported...)
	flagExtension(x, st)
	s.unreported = nil
	x.result.leastShown = s.connections.nearest().settings.leastMessage
	if x.result.source == nil {
		x.result.Close()
	}
	return &x.result, nil
}

var errStatementTimeout = sqlerr.New(sqlerr.QueryCanceled, "the statement took longer than statement_timeout")

// checkUsable returns why a statement cannot run in the session's present state, if so.
func (s *Session) checkUsable(statement syntax.Statement) error {
	if s.confined && !isPlainQuery(statement) {
		return errOnlyQueries()
	}
	if sequence, is := statement.(*syntax.Sequence); is && len(sequence.Statements) > 0 {
		statement = sequence.Statements[0]
	}
	connects := statement == nil || is[*syntax.Connect](statement) || is[*syntax.SetConnection](statement) || is[*syntax.Disconnect](statement)
	concludes := is[*syntax.Commit](statement) || is[*syntax.Rollback](statement)
	switch c := s.connections.current; {
	case c == nil && !connects:
		return errNoConnection
	case s.closed:
		return sqlerr.New(sqlerr.ConnectionDoesNotExist, "the session is closed")
	case !connects && !concludes && c.work.failed:
		return sqlerr.New(sqlerr.InFailedTransaction, "the transaction has failed, and runs no more statements").WithHint("end it with ROLLBACK")
	}
	return nil
}

func is[S syntax.Statement](statement syntax.Statement) bool {
	_, is := statement.(S)
	return is
}

// execution is one run of a statement.
type execution struct {
	session *Session
	conn    *connection // the current one; nil only for a statement about connections

	ctx       context.Context
	statement *Statement
	given     Arguments
	args      []types.Value
	result    Result
	streamed  bool // its rows come from the client, and so only once
}

func newExecution(ctx context.Context, s *Session, st *Statement) *execution {
	return &execution{session: s, conn: s.connections.current, ctx: ctx, statement: st, result: Result{session: s, ctx: ctx}}
}

func (x *execution) run() (err error) {
	x.conn = x.session.connections.current // an earlier part of the statement may have changed it
	for _, clause := range x.statement.Ignored {
		x.warn(sqlerr.Warning, "%s has no effect", clause)
	}
	x.result.warn(x.statement.Warnings...)
	// The parameters of a cursor's query may get their values at OPEN.
	if declare, is := x.statement.Statement.(*syntax.DeclareCursor); !is || declare.Query == nil {
		if x.args, err = x.session.variables.resolve(x.statement, x.given); err != nil {
			return err
		}
	}
	return dispatch(x)
}

func (x *execution) warn(state sqlerr.State, format string, args ...any) {
	x.result.warn(sqlerr.New(state, format, args...))
}
