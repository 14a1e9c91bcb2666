package pgwire

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"runtime/debug"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// backend is one client's connection.
type backend struct {
	server *Server

	socket *socket
	wire   *pgproto3.Backend
	log    *slog.Logger
	local  bool

	id       uint32
	secret   []byte
	session  *session.Session
	reported map[string]string // the settings as the client knows them

	statements map[string]*prepared
	portals    map[string]*portal
	skipping   bool // to the next Sync, after an error
	unflushed  int  // bytes of rows
	values     valueCodec

	warnedOfOffset bool // see placeInstant

	mu       sync.Mutex
	cancel   context.CancelCauseFunc // of what is running, if anything
	idle     bool                    // it waits for a message outside any transaction
	draining bool
	ended    bool
}

var (
	errCanceled   = sqlerr.New(sqlerr.QueryCanceled, "the statement was cancelled")
	errTerminated = sqlerr.New(sqlerr.AdminShutdown, "the server has ended the connection")
)

func newBackend(server *Server, conn net.Conn, local bool) *backend {
	b := &backend{
		server: server, socket: &socket{Conn: conn, stream: conn, timeout: server.options.Timeout}, local: local,
		log:        server.options.Logger.With("client", conn.RemoteAddr().String()),
		statements: make(map[string]*prepared), portals: make(map[string]*portal), reported: make(map[string]string), idle: true,
	}
	b.wire = pgproto3.NewBackend(b.socket, b.socket)
	b.values.enumOf = func(oid uint32) (isLabel, isArray bool) { return b.session.EnumOf(oid) }
	return b
}

// interrupt cancels what is running, and perhaps ends the connection. Any goroutine may call it.
func (b *backend) interrupt(terminate bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.cancel != nil {
		b.cancel(errCanceled)
	}
	if terminate {
		b.ended = true
		b.socket.wake(true)
		b.socket.hurry()
	}
}

// drain ends the connection as soon as it has no transaction.
func (b *backend) drain() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.draining = true
	if b.idle {
		b.ended = true
		b.socket.wake(true)
	}
}

// setIdle reports whether the connection is to go on.
func (b *backend) setIdle(idle bool) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.idle, b.ended = idle, b.ended || idle && b.draining
	return !b.ended
}

// cancellable runs work so that interrupt calls cancel.
func (b *backend) cancellable(cancel context.CancelCauseFunc, work func() error) error {
	set := func(cancel context.CancelCauseFunc) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.cancel = cancel
		if b.ended && cancel != nil {
			cancel(errTerminated)
		}
	}
	set(cancel)
	defer set(nil)
	return work()
}

func (b *backend) run() {
	defer func() {
		if fault := recover(); fault != nil {
			b.log.Error("internal error", "panic", fault, "stack", string(debug.Stack()))
			b.end(sqlerr.New(sqlerr.InternalError, "an internal error has ended the connection"))
		}
	}()
	defer b.server.unregister(b)
	if err := b.startUp(); err != nil || b.session == nil {
		if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			b.server.refusals.Add(1)
			b.log.Warn("connection refused", "error", err)
			b.end(err)
		}
		if b.session != nil {
			b.session.Close()
		}
		return
	}

	defer b.session.Abort()
	defer b.closePortals()
	b.log.Info("session started")
	if err := b.serve(); err != nil {
		b.log.Warn("session ended", "error", err)
		b.end(err)
	} else {
		b.log.Info("session ended")
	}
}

// end tells the client why the connection ends.
func (b *backend) end(reason error) {
	e, ours := errors.AsType[*sqlerr.Error](reason)
	if !ours {
		e = sqlerr.Wrap(sqlerr.ProtocolViolation, reason)
	}
	b.wire.Send((*pgproto3.ErrorResponse)(b.noticeOf("FATAL", e, "")))
	b.socket.hurry()
	_ = b.wire.Flush() // the client may be gone
}

// brokenError marks a failure of the connection itself, which ends it.
type brokenError struct{ error }

func (e brokenError) Unwrap() error { return e.error }

func (b *backend) flush() error {
	b.unflushed = 0
	if err := b.wire.Flush(); err != nil {
		return brokenError{err}
	}
	return nil
}

func (b *backend) receive(idle bool) (pgproto3.FrontendMessage, error) {
	open := b.session.Status() != session.Idle
	var patience time.Duration
	if open {
		patience = b.session.IdleTimeout()
	} else if !idle {
		patience = b.server.options.Timeout
	}
	if !b.setIdle(idle && !open) {
		return nil, brokenError{errTerminated}
	}
	var message pgproto3.FrontendMessage
	err := b.socket.await(patience, b.server.options.MaxMessageSize)
	if err == nil {
		message, err = b.wire.Receive()
	}
	switch {
	case !b.setIdle(false):
		err = errTerminated
	case errors.Is(err, os.ErrDeadlineExceeded) && open:
		err = sqlerr.New(sqlerr.IdleTimeout, "the transaction was idle for too long, and was rolled back")
	case err == nil:
		return message, nil
	}
	return nil, brokenError{err}
}

func (b *backend) serve() error {
	if err := b.ready(); err != nil {
		return err
	}
	for idle := true; ; {
		message, err := b.receive(idle)
		if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch m := message.(type) {
		case *pgproto3.Terminate:
			b.takeLeave()
			return nil
		case *pgproto3.Query:
			err = b.simpleQuery(m.String)
			idle = !b.skipping
		case *pgproto3.FunctionCall:
			err = b.refuseCall(m)
			idle = !b.skipping
		case *pgproto3.Sync:
			idle, err = true, b.sync()
		case *pgproto3.CopyData, *pgproto3.CopyDone, *pgproto3.CopyFail: // what is left of a COPY that failed
		default:
			idle, err = false, b.extended(message)
		}
		if err != nil {
			return err
		}
	}
}

// takeLeave ends the session of a client that goes in good order.
func (b *backend) takeLeave() {
	b.closePortals()
	outcome, err := b.session.End()
	if err != nil {
		outcome = append(outcome, sqlerr.From(err))
	}
	for _, e := range outcome {
		b.log.Warn(e.Message, "sqlstate", string(e.State))
		if e.State != sqlerr.Warning || !b.session.Dialect().StrictClients {
			b.wire.Send(b.noticeOf("WARNING", e, ""))
		}
	}
	b.socket.hurry()
	_ = b.wire.Flush() // few clients still listen
}

// report sends a statement's error, and returns only one of the connection.
func (b *backend) report(err error, text string) error {
	if _, broken := errors.AsType[brokenError](err); broken || err == nil {
		return err
	}
	e := sqlerr.From(b.session.Fail(err))
	b.server.failures.Add(1)
	if class := e.State[:2]; class == "XX" || class == "58" || class == "53" {
		b.log.Error("statement failed", "sqlstate", string(e.State), "error", e.Message)
	}
	b.wire.Send((*pgproto3.ErrorResponse)(b.noticeOf("ERROR", e, text)))
	return nil
}

func (b *backend) noticeOf(severity string, e *sqlerr.Error, text string) *pgproto3.NoticeResponse {
	subject := sqlerr.SubjectOf(e)
	notice := &pgproto3.NoticeResponse{
		Severity: severity, SeverityUnlocalized: severity, Code: string(e.State), Message: b.label(e.Message), Hint: b.label(e.Hint),
		SchemaName: b.label(subject.Schema), TableName: b.label(subject.Table),
		ColumnName: b.label(subject.Column), ConstraintName: b.label(subject.Constraint), Detail: b.label(subject.Detail),
	}
	if e.Message == changedResult {
		notice.Routine = "RevalidateCachedQuery" // by which drivers know to prepare the statement again
	}
	if e.Pos > 0 && int(e.Pos) <= len(text)+1 {
		notice.Position = int32(utf8.RuneCountInString(text[:e.Pos-1]) + 1)
	}
	return notice
}

var reportedSettings = []string{
	"server_version", "server_encoding", "client_encoding", "application_name", "DateStyle", "IntervalStyle", "TimeZone",
	"integer_datetimes", "standard_conforming_strings", "is_superuser", "session_authorization",
}

func (b *backend) reportSettings() {
	for _, name := range reportedSettings {
		value, _ := b.session.Setting(name) // they all exist
		if known, told := b.reported[name]; !told || known != value {
			b.reported[name] = value
			b.wire.Send(&pgproto3.ParameterStatus{Name: name, Value: b.label(value)})
		}
	}
}

func (b *backend) ready() error {
	status := b.session.Status()
	if status == session.Idle {
		b.closePortals()
	}
	b.closeEndedPortals()
	b.reportSettings()
	b.wire.Send(&pgproto3.ReadyForQuery{TxStatus: "ITE"[status]})
	return b.flush()
}
