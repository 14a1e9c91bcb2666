package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
)

//go:embed templates static
var embedded embed.FS

// look is the templates, each of which fills the frame with a page.
type look struct {
	pages map[string]*template.Template
	// version changes with the static files, so a browser may keep them.
	version string
}

// newLook panics only if what is embedded is wrong.
func newLook() *look {
	l := &look{pages: make(map[string]*template.Template)}
	functions := template.FuncMap{
		"count": func(n int) string { return countOf(n) }, "count64": countOf[int64], "bytes": bytesOf, "sentence": sentence, "plural": plural,
		"static": func(name string) string { return "/static/" + name + "?v=" + l.version },
	}
	frame := template.Must(template.New("frame.html").Funcs(functions).ParseFS(embedded, "templates/frame.html"))
	names, _ := fs.Glob(embedded, "templates/*.html")
	for _, name := range names {
		page := template.Must(template.Must(frame.Clone()).ParseFS(embedded, name))
		_ = page.Execute(io.Discard, nil) // works out its escaping, which the first visitor would otherwise wait for
		l.pages[strings.TrimSuffix(path.Base(name), ".html")] = page
	}
	digest := sha256.New()
	names, _ = fs.Glob(embedded, "static/*")
	for _, name := range names {
		content, _ := embedded.ReadFile(name)
		digest.Write(content)
	}
	l.version = fmt.Sprintf("%.6x", digest.Sum(nil))
	return l
}

var staticTypes = [...][2]string{{".css", "text/css; charset=utf-8"}, {".js", "text/javascript; charset=utf-8"}, {".svg", "image/svg+xml"}}

func (l *look) serveStatic(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	content, err := embedded.ReadFile("static/" + name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	for _, known := range staticTypes {
		if path.Ext(name) == known[0] {
			w.Header().Set("Content-Type", known[1])
		}
	}
	w.Header().Set("Cache-Control", "max-age=31536000, immutable")
	_, _ = w.Write(content) // nobody is left to tell
}

// frame is what all pages have around their Body.
type frame[T any] struct {
	Page, Title string
	Store, User string
	LoggedIn    bool // with a password, and so can log out
	File        *browse.File
	Twin        string // the address of the page as JSON
	Body        T
}

// answer writes a page, or its twin.
func answer[T any](r *request, page, title string, body T) error {
	switch r.extension {
	case "":
		return writePage(r, page, title, body)
	case asJSON:
		return writeJSON(r, body)
	}
	return browse.NotFound("only a search and a query can be had as %s", r.extension)
}

func writePage[T any](r *request, page, title string, body T) error {
	options := &r.server.options
	f := frame[T]{Page: page, Title: title, User: r.user, LoggedIn: r.user != "" && options.Token == "", File: r.file, Body: body}
	if r.user != "" {
		f.Store = options.Name
	}
	if r.status < http.StatusBadRequest {
		f.Twin = r.address(asJSON, r.params)
	}
	var text bytes.Buffer
	if err := r.server.look.pages[page].Execute(&text, f); err != nil {
		return err
	}
	return r.writeWhole("text/html; charset=utf-8", text.Bytes())
}

func writeJSON[T any](r *request, body T) error {
	text, err := json.Marshal(body)
	if err != nil {
		return err
	}
	return r.writeWhole("application/json", append(text, '\n'))
}

func (r *request) writeWhole(contentType string, content []byte) error {
	r.out.Header().Set("Content-Type", contentType)
	r.out.Header().Set("Content-Length", strconv.Itoa(len(content)))
	_, err := r.Write(content)
	return err
}

// Write sends a part of the answer, after its status.
func (r *request) Write(content []byte) (int, error) {
	r.allowWriting(clientTimeout)
	if end, limited := r.ctx.Deadline(); limited { // the next part may take longer to work out
		defer r.allowWriting(max(time.Until(end), 0) + clientTimeout)
	}
	if !r.written {
		r.written = true
		r.out.WriteHeader(r.status)
	}
	return r.out.Write(content)
}

func (r *request) allowWriting(within time.Duration) {
	_ = http.NewResponseController(r.out).SetWriteDeadline(time.Now().Add(within)) // not every connection has one
}

func countOf[N int | int64](n N) string { return browse.GroupDigits(strconv.FormatInt(int64(n), 10)) }

// plural returns a count with its noun, as in "1 record" and "1,200 records".
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return countOf(n) + " " + noun
}

func bytesOf(n int64) string {
	if n < 1000 {
		return plural(int(n), "byte")
	}
	size, units := float64(n)/1000, "kMGT"
	for size >= 999.5 && len(units) > 1 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %cB", size, units[0])
}

// percentOf returns a share as SVG takes a length. What is not nothing stays visible.
func percentOf(part, whole float64) string {
	if part <= 0 || whole <= 0 {
		return "0"
	}
	return strconv.FormatFloat(max(100*part/whole, 0.8), 'f', 1, 64) + "%"
}
