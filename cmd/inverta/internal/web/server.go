// Package web serves a store as pages for a browser, each with a twin in JSON.
//
// A request passes the checks of guard.go, is given a user by login.go, and then
// goes to a page. A page has a browse.Visit as its only way to the store.
package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/internal/listen"
	"github.com/invertadb/inverta/internal/nucleus"
)

// The defaults of [Options].
const (
	DefaultTimeout         = 30 * time.Second
	DefaultDownloadTimeout = 10 * time.Minute
	DefaultDownloadRows    = 10_000_000
)

// mostRows is the most that a page shows.
const mostRows = 1000

// Options say who may look, and for how long.
type Options struct {
	// Name is what the pages call the store.
	Name string

	// Token, if set, lets in whoever has it, as User. Ticket does so once: it is for
	// the command line of a browser, which others on the machine can read.
	// Otherwise users log in with their passwords or, with Trust, their names.
	Token, Ticket, User string
	Trust               bool

	TLS *tls.Config
	// Hosts are names by which the server is reached, beside those of loopback and
	// of its certificate.
	Hosts []string

	Timeout, DownloadTimeout time.Duration
	DownloadRows             int64
	QueryMemory              int64 // in bytes; by default SQL's

	// Logger is told who looked at what. It may be nil.
	Logger *slog.Logger
}

// Server is an [http.Handler] for the pages.
type Server struct {
	options  Options
	store    *browse.Store
	routes   *http.ServeMux
	look     *look
	logins   *logins
	throttle *throttle
	turns    turns

	running sync.RWMutex // locked for reading by each request
	closed  bool
}

// NewServer returns a server, which the caller must close.
func NewServer(store *adabas.Store, options Options) *Server {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	options.DownloadTimeout = cmp.Or(options.DownloadTimeout, DefaultDownloadTimeout)
	options.DownloadRows = cmp.Or(options.DownloadRows, DefaultDownloadRows)
	options.Logger = cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	settings := make(map[string]string)
	if options.QueryMemory > 0 {
		settings["work_mem"] = fmt.Sprint(options.QueryMemory>>10, "kB")
	}
	s := &Server{
		options: options, store: browse.NewStore((*nucleus.Nucleus)(store), settings), routes: http.NewServeMux(),
		look: newLook(), logins: newLogins(time.Now), throttle: newThrottle(time.Now),
	}
	s.route()
	return s
}

// route knows paths without their extension.
func (s *Server) route() {
	for pattern, page := range map[string]func(*request) error{
		"GET /{$}":                        storePage,
		"GET /files":                      storePage,
		"GET /index":                      storePage,
		"GET /files/{file}":               searchPage,
		"GET /files/{file}/suggest":       suggestions,
		"GET /files/{file}/fields":        fieldsPage,
		"GET /files/{file}/tables":        tablesPage,
		"GET /files/{file}/profile":       profilePage,
		"GET /files/{file}/{isn}":         recordPage,
		"GET /files/{file}/{isn}/{field}": largeValue,
		"GET /sql":                        sqlPage,
		"POST /sql":                       sqlPage,
		"GET /sql/words":                  sqlWords,
		"GET /":                           func(*request) error { return browse.NotFound("there is no such page") },
	} {
		s.routes.Handle(pattern, s.logged(s.asUser(page)))
	}
	s.routes.Handle("POST /login", s.logged(s.logIn))
	s.routes.Handle("POST /logout", s.logged(s.logOut))
	s.routes.HandleFunc("GET /static/{name}", s.look.serveStatic)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.running.RLock()
	defer s.running.RUnlock()
	setSafetyHeaders(w.Header())
	if s.closed {
		http.Error(w, "The server is stopping.", http.StatusServiceUnavailable)
		return
	}
	if refusal := s.checkSource(r); refusal != "" {
		s.options.Logger.Warn("refused", "protocol", "http", "client", r.RemoteAddr, "host", r.Host, "reason", refusal)
		http.Error(w, refusal, http.StatusForbidden)
		return
	}
	const longestBody = 1 << 20
	r.Body = http.MaxBytesReader(w, r.Body, longestBody)
	s.routes.ServeHTTP(w, withoutExtension(r))
}

// Close waits for the requests in progress. It must come before the store's.
func (s *Server) Close() {
	s.running.Lock()
	defer s.running.Unlock()
	s.closed = true
	s.store.Close()
}

// Serve serves the pages until ctx ends, which cancels their queries.
func Serve(ctx context.Context, listener net.Listener, store *adabas.Store, options Options) error {
	if public := !listen.IsLoopback(listener.Addr()); public && (options.TLS == nil || options.Trust || options.Token != "") {
		return errors.Join(errors.New("beyond loopback, the pages need TLS and passwords"), listener.Close())
	}
	pages := NewServer(store, options)
	defer pages.Close()
	server := &http.Server{
		Handler: pages, TLSConfig: options.TLS.Clone(), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: clientTimeout, WriteTimeout: clientTimeout, IdleTimeout: 2 * time.Minute,
		ErrorLog: slog.NewLogLogger(pages.options.Logger.Handler(), slog.LevelWarn),
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })() // Serve reports the closing
	var err error
	if options.TLS == nil {
		err = server.Serve(listener)
	} else {
		err = server.ServeTLS(listener, "", "")
	}
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// clientTimeout is the longest wait for a client to send a request or to take a part of the answer.
const clientTimeout = time.Minute

// turns lets each user have a few requests running, so that nobody can crowd the others out.
type turns struct {
	mu     sync.Mutex
	byUser map[string]chan struct{}
}

func (t *turns) take(ctx context.Context, user string) (end func(), err error) {
	const perUser = 8
	t.mu.Lock()
	if t.byUser == nil {
		t.byUser = make(map[string]chan struct{})
	}
	if t.byUser[user] == nil {
		t.byUser[user] = make(chan struct{}, perUser)
	}
	running := t.byUser[user]
	t.mu.Unlock()
	select {
	case running <- struct{}{}:
		return func() { <-running }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
