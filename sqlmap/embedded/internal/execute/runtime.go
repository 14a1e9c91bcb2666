// Package execute runs the statements of a precompiled program.
package execute

import (
	"cmp"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Locate returns where the data is: in a store, or else with the server at a postgres:// URL.
type Locate func() (store *nucleus.Nucleus, server string, err error)

// Runtime is the SQL session of a program. It runs one call at a time, from any thread.
type Runtime struct {
	locate Locate

	mu       sync.Mutex
	backend  backend          // nil before the first statement
	mode     *dialect.Dialect // of the last statement; nil if the connection's is in doubt
	mixed    bool             // the program has units of several modes
	lost     bool             // the connection has failed, and only CONNECT makes another
	requests map[string][]request.Request
	names    names
}

// New returns a runtime, which connects at its first statement.
func New(locate Locate) *Runtime {
	return &Runtime{locate: locate, requests: make(map[string][]request.Request), names: newNames()}
}

// Host is a host variable. In the array of a BULK it is that of the first row.
type Host struct {
	hostvar.Variable
	Rows, Stride int // of that array
}

// Call is an embedded statement, with the storage that it names.
type Call struct {
	Mode  string
	Text  string // as package request describes it
	Hosts []Host
	COBOL bool
}

// Run runs a statement.
func (r *Runtime) Run(call Call) Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	mode, err := dialect.Lookup(call.Mode)
	if err != nil {
		return statusOf(dialect.Inverta, reply{}, err)
	}
	x := &execution{runtime: r, call: call, mode: mode}
	err = x.run()
	r.lost = r.lost || sqlerr.Is(err, connectionFailure)
	return statusOf(mode, x.outcome, err)
}

// Close ends all connections as DISCONNECT ALL does. If another thread is in a
// statement, it leaves them to end with the process.
func (r *Runtime) Close() error {
	if !r.mu.TryLock() {
		return nil
	}
	defer r.mu.Unlock()
	if r.backend == nil {
		return nil
	}
	ending := r.backend
	r.backend = nil
	return ending.end()
}

func (r *Runtime) parse(text string) (requests []request.Request, err error) {
	if requests = r.requests[text]; requests == nil {
		requests, err = request.Parse(text)
		r.requests[text] = requests
	}
	return requests, err
}

// send runs a statement in a mode, having connected if that is still to do.
func (r *Runtime) send(mode *dialect.Dialect, verb string, s statement, keep int) (reply, error) {
	if r.backend == nil || r.lost && verb == "connect" {
		if err := r.connect(mode, loginOf(mode, s)); err != nil {
			return reply{}, err
		}
	}
	if verb == "connect" || verb == "disconnect" || verb == "set" && isSetConnection(mode, s) {
		if r.mixed {
			r.mode = nil // each connection has its own
		}
		return r.backend.run(s, keep)
	}
	if r.mode != mode {
		r.mixed = true
		if _, err := r.backend.run(statement{text: "SET SQLMODE " + mode.Name}, 0); err != nil {
			return reply{}, err
		}
		r.mode = mode
	}
	return r.backend.run(s, keep)
}

func (r *Runtime) connect(mode *dialect.Dialect, as login) error {
	store, server, err := r.locate()
	var opened backend
	switch {
	case err != nil:
	case store != nil:
		opened, err = openLocal(store, mode)
	default:
		opened, err = openRemote(server, mode, as)
	}
	if err == nil {
		r.backend, r.mode, r.lost = opened, mode, false
		return nil
	}
	if refusal := sqlerr.From(err); refusal.State != sqlerr.InternalError {
		return refusal
	}
	return sqlerr.Wrap(cannotConnect, err)
}

// treeOf returns the first thing that a statement does, or nil. The engine reports any fault in it.
func treeOf(mode *dialect.Dialect, s statement) syntax.Statement {
	parsed, err := syntax.Parse(s.text, mode)
	if err != nil {
		return nil
	}
	if sequence, is := parsed.Statement.(*syntax.Sequence); is && len(sequence.Statements) > 0 {
		return sequence.Statements[0]
	}
	return parsed.Statement
}

func isSetConnection(mode *dialect.Dialect, s statement) bool {
	_, is := treeOf(mode, s).(*syntax.SetConnection)
	return is
}

// loginOf returns whom a statement connects as, if it is a CONNECT.
func loginOf(mode *dialect.Dialect, s statement) login {
	connect, is := treeOf(mode, s).(*syntax.Connect)
	if !is {
		return login{}
	}
	text := func(specifier *syntax.Specifier) string {
		specifier = cmp.Or(specifier, new(syntax.Specifier))
		if v := specifier.Variable; v != nil && v.Index < len(s.args) {
			return trimBlanks(s.args[v.Index].Text)
		}
		return specifier.Text
	}
	return login{text(connect.User), text(connect.Password)}
}
