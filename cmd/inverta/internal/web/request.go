package web

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/sqlmap"
)

// The extensions that a path may have. A page has none.
const (
	asJSON    = ".json"
	asCSV     = ".csv"
	asParquet = ".parquet"
)

type extensionKey struct{}

// withoutExtension moves the extension of a request's path into its context.
func withoutExtension(r *http.Request) *http.Request {
	extension := path.Ext(r.URL.Path)
	if extension != asJSON && extension != asCSV && extension != asParquet {
		return r
	}
	bare := *r.URL
	bare.Path, bare.RawPath = strings.TrimSuffix(bare.Path, extension), strings.TrimSuffix(bare.RawPath, extension)
	r = r.WithContext(context.WithValue(r.Context(), extensionKey{}, extension))
	r.URL = &bare
	return r
}

// request is one request and what is known of its answer.
type request struct {
	*http.Request
	server    *Server
	out       http.ResponseWriter
	extension string
	params    url.Values

	// For a page, which has a user:
	ctx   context.Context // ends at the time limit
	user  string
	visit *browse.Visit
	file  *browse.File // if the path names one

	status  int
	written bool
	queried bool
	notes   []slog.Attr // for the log
}

// redirect is the outcome of a request that leads to another address.
type redirect string

func (r redirect) Error() string { return "see " + string(r) }

// logged answers a request whose work has failed, and puts each into the log.
func (s *Server) logged(work func(*request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, incoming *http.Request) {
		started := time.Now()
		r := &request{Request: incoming, server: s, out: w, ctx: incoming.Context(), status: http.StatusOK}
		r.extension, _ = incoming.Context().Value(extensionKey{}).(string)
		defer r.log(started)
		err := r.readParams()
		if err == nil {
			err = guard.Run(func() error { return work(r) })
		}
		if err != nil {
			r.fail(err)
		}
	}
}

func (r *request) readParams() (err error) {
	if r.params, err = url.ParseQuery(r.URL.RawQuery); err == nil {
		err = r.ParseForm()
	}
	if err != nil {
		return browse.Invalid("the request cannot be read: %v", err)
	}
	if r.URL.Path == "/sql" {
		maps.Copy(r.params, r.PostForm)
	}
	return nil
}

// asUser gives a page its user, its visit and its time limit.
func (s *Server) asUser(page func(*request) error) func(*request) error {
	return func(r *request) error {
		account, err := s.identify(r)
		if err != nil {
			return err
		}
		limit := s.options.Timeout
		if r.isDownload() {
			limit = s.options.DownloadTimeout
		}
		ctx, cancel := context.WithTimeoutCause(r.ctx, limit, timeLimit(limit))
		defer cancel()
		r.ctx, r.user = ctx, account.Name
		r.allowWriting(limit + clientTimeout)
		endTurn, err := s.turns.take(ctx, account.Name)
		if err != nil {
			return err
		}
		defer endTurn()

		r.visit, err = s.store.Visit(account.Name)
		if err == nil {
			defer r.visit.Close()
		}
		if isLoginFailure(err) || err == nil && account.Stamp != "" && account != r.visit.Account {
			r.user = ""
			return denial{message: "Your account has changed. Please log in again."}
		}
		if err != nil {
			return err
		}
		r.user = r.visit.Account.Name
		if name := r.PathValue("file"); name != "" {
			if r.file, err = r.visit.File(name); err != nil {
				return err
			}
		}
		return page(r)
	}
}

// timeLimit is why a request was ended.
type timeLimit time.Duration

func (t timeLimit) Error() string {
	return "this took longer than " + time.Duration(t).String() + ", and was stopped"
}

func (r *request) isDownload() bool {
	return r.extension == asCSV || r.extension == asParquet || r.extension == asJSON && r.params.Get("_download") != "" || r.PathValue("field") != ""
}

// address returns the request's path with an extension and parameters.
func (r *request) address(extension string, params url.Values) string {
	address := r.URL.EscapedPath()
	if address == "/" && extension != "" {
		address = "/files"
	}
	return withParams(address+extension, params)
}

func withParams(path string, params url.Values) string {
	if len(params) == 0 {
		return path
	}
	return path + "?" + params.Encode()
}

// number returns a parameter from 1 to most, or usual if there is none.
func (r *request) number(name string, usual, most int) (int, error) {
	text := r.params.Get(name)
	if text == "" {
		return usual, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > most {
		return 0, browse.Invalid("%s must be a number from 1 to %d, not %q", name, most, text)
	}
	return n, nil
}

func (r *request) note(key, value string) { r.notes = append(r.notes, slog.String(key, value)) }

func (r *request) noteRows(n int64) { r.notes = append(r.notes, slog.Int64("rows", n)) }

// log says who looked at what.
func (r *request) log(started time.Time) {
	level, logger := slog.LevelInfo, r.server.options.Logger
	if r.status == http.StatusInternalServerError {
		level = slog.LevelError
	}
	if !logger.Enabled(r.ctx, level) {
		return
	}
	params := maps.Clone(r.params)
	if r.server.options.Token != "" {
		params.Del("token")
	}
	if r.URL.Path == "/login" {
		params.Del("password")
	}
	attributes := []slog.Attr{
		slog.String("protocol", "http"), slog.String("user", r.user), slog.String("client", r.RemoteAddr),
		slog.String("path", r.URL.Path+r.extension),
	}
	if statement := params.Get("q"); statement != "" && r.URL.Path == "/sql" {
		params.Del("q")
		if !r.queried && sqlmap.MentionsPassword(statement) {
			statement = "(left out, since it may hold a password)"
		}
		attributes = append(attributes, slog.String("sql", statement))
	}
	if len(params) > 0 {
		attributes = append(attributes, slog.String("params", params.Encode()))
	}
	attributes = append(attributes, slog.Int("status", r.status), slog.Duration("took", time.Since(started).Round(time.Microsecond)))
	logger.LogAttrs(r.ctx, level, "request", append(attributes, r.notes...)...)
}

// query starts one for the user. A statement that got as far as to be taken for
// a query sets no password, and so cannot keep itself out of the log.
func (r *request) query(text string) (*sqlmap.Result, error) {
	rows, err := r.visit.Query(r.ctx, text)
	failure, failed := errors.AsType[*sqlmap.Error](err)
	r.queried = !failed || failure.SQLState() != syntaxError && failure.SQLState() != readOnly
	return rows, err
}

// fail answers with an error. Once a part of the answer is out, it breaks the
// connection, so that nobody takes that part for the whole.
func (r *request) fail(err error) {
	if to, is := errors.AsType[redirect](err); is {
		r.status = http.StatusSeeOther
		http.Redirect(r.out, r.Request, string(to), r.status)
		return
	}
	if d, is := errors.AsType[denial](err); is {
		_ = r.deny(d) // only a client that has left can make it fail
		return
	}
	p := r.problemOf(err)
	if r.written {
		r.note("broken", p.Message)
		panic(http.ErrAbortHandler)
	}
	r.status = p.status
	r.out.Header().Del("Content-Disposition")
	if r.extension != "" {
		_ = writeJSON(r, problemPage{Error: p})
		return
	}
	_ = writePage(r, "problem", p.Title(), p)
}
