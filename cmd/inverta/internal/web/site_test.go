package web

import (
	"encoding/json"
	"html"
	"io"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities"
)

// site is a server on a store of its own.
type site struct {
	*testing.T
	store *adabas.Store
	pages *Server
	url   string
	log   lockedText
}

type lockedText struct {
	sync.Mutex
	text strings.Builder
}

func (l *lockedText) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(p)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newSite(t *testing.T, options Options) *site {
	s := &site{T: t, store: must(adabas.OpenMemory())}
	options.Logger = slog.New(slog.NewTextHandler(&s.log, nil))
	s.pages = NewServer(s.store, options)
	server := httptest.NewServer(s.pages)
	s.url = server.URL
	t.Cleanup(func() {
		server.Close()
		s.pages.Close()
		if err := s.store.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// newOpenSite takes any password.
func newOpenSite(t *testing.T) *site { return newSite(t, Options{Trust: true}) }

func (s *site) withSamples() *site {
	if err := utilities.LoadSamples(s.Context(), s.store, 0); err != nil {
		s.Fatal(err)
	}
	return s
}

func (s *site) load(number int, name, fdt, records string) {
	s.Helper()
	d := must(utilities.ReadDefinition(utilities.DefinitionSources{FDT: utilities.Input{Reader: strings.NewReader(fdt)}, Name: name}))
	in := utilities.Input{Reader: strings.NewReader(records)}
	must(utilities.Load(s.Context(), s.store, utilities.FileRef{Number: number}, in, utilities.LoadOptions{Definition: d}))
}

// sql runs statements as the DBA, and returns the first column of the last.
func (s *site) sql(statements ...string) (values []string) {
	s.Helper()
	db := must(sqlmap.NewSession(s.store, sqlmap.Options{}))
	defer db.Close()
	for _, statement := range statements {
		rows, err := db.Run(s.Context(), statement)
		if err != nil {
			s.Fatalf("%s: %v", statement, err)
		}
		for values = nil; rows.Next(); {
			text, _ := rows.Text(0)
			values = append(values, text)
		}
		if rows.Err() != nil {
			s.Fatal(rows.Err())
		}
	}
	return values
}

// logged waits for the requests in progress, which write their line last.
func (s *site) logged() string {
	s.pages.running.Lock()
	defer s.pages.running.Unlock()
	return s.log.text.String()
}

// client keeps cookies, and follows no redirection.
type client struct {
	*site
	http   *http.Client
	header http.Header
}

func (s *site) client(header ...string) *client {
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	c := &client{site: s, http: &http.Client{Jar: must(cookiejar.New(nil)), CheckRedirect: stay}, header: make(http.Header)}
	for i := 0; i < len(header); i += 2 {
		c.header.Set(header[i], header[i+1])
	}
	return c
}

// as logs a user in whose password is the name.
func (s *site) as(user string) *client {
	s.Helper()
	c := s.client()
	c.post("/login", url.Values{"user": {user}, "password": {user}}).is(http.StatusSeeOther)
	return c
}

type reply struct {
	*http.Response
	t    *testing.T
	body string
	cut  error // why the body is not whole
}

func (c *client) do(method, path string, form url.Values) reply {
	c.Helper()
	r := must(http.NewRequestWithContext(c.Context(), method, c.url+path, strings.NewReader(form.Encode())))
	r.Header = c.header.Clone()
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if host := r.Header.Get("Host"); host != "" {
		r.Host = host
	}
	response, err := c.http.Do(r)
	if err != nil {
		c.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	return reply{response, c.T, string(body), err}
}

func (c *client) get(path string) reply                   { return c.do(http.MethodGet, path, nil) }
func (c *client) post(path string, form url.Values) reply { return c.do(http.MethodPost, path, form) }

func (c *client) query(extension, statement string) reply {
	return c.get("/sql" + extension + "?q=" + url.QueryEscape(statement))
}

func (r reply) is(status int) reply {
	r.t.Helper()
	if r.StatusCode != status || r.cut != nil {
		r.t.Fatalf("%s: status %d, want %d (%v):\n%.2000s", r.Request.URL, r.StatusCode, status, r.cut, r.body)
	}
	return r
}

func (r reply) ok() reply {
	r.t.Helper()
	return r.is(http.StatusOK)
}

func (r reply) has(texts ...string) reply {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.body, text) {
			r.t.Errorf("%s lacks %s:\n%.6000s", r.Request.URL, text, r.body)
		}
	}
	return r
}

func (r reply) lacks(texts ...string) reply {
	r.t.Helper()
	for _, text := range texts {
		if strings.Contains(r.body, text) {
			r.t.Errorf("%s has %s", r.Request.URL, text)
		}
	}
	return r
}

func (r reply) leadsTo(path string) {
	r.t.Helper()
	if got := r.is(http.StatusSeeOther).Header.Get("Location"); got != path {
		r.t.Errorf("%s leads to %s, want %s", r.Request.URL, got, path)
	}
}

func decode[T any](r reply) (v T) {
	r.t.Helper()
	if err := json.Unmarshal([]byte(r.body), &v); err != nil {
		r.t.Fatalf("%s: %v\n%.500s", r.Request.URL, err, r.body)
	}
	return v
}

var linkPattern = regexp.MustCompile(`(?:href|data-suggest)="(/[^"]*)"`)

// crawl follows links from the first page, a few for each path and set of
// parameters, and returns all answers by address.
func (c *client) crawl() map[string]reply {
	c.Helper()
	seen, alike := make(map[string]reply), make(map[string]int)
	for queue := []string{"/", "/sql/words.json"}; len(queue) > 0; queue = queue[1:] {
		address := must(url.Parse(queue[0]))
		kind, most := address.Path, 12
		if len(address.Query()) > 2 {
			kind, most = "deep "+kind, 3
		} else if strings.HasPrefix(kind, "/sql") {
			most = 30
		}
		if _, done := seen[queue[0]]; done || alike[kind] >= most || strings.HasPrefix(kind, "/static/") {
			continue
		}
		alike[kind]++
		r := c.get(queue[0])
		seen[queue[0]] = r
		if r.StatusCode != http.StatusSeeOther {
			r.ok()
		}
		for _, match := range linkPattern.FindAllStringSubmatch(r.body, -1) {
			queue = append(queue, html.UnescapeString(match[1]))
		}
	}
	return seen
}
