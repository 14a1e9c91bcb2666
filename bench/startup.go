package main

import (
	"encoding/json"
	"os"
	"path/filepath"
)

// noPages has what the commands use of package web, and nothing behind it.
const noPages = `package web

import ("context"; "crypto/tls"; "log/slog"; "net"; "time"; "github.com/invertadb/inverta/adabas")

const DefaultTimeout, DefaultDownloadTimeout, DefaultDownloadRows = 1, 1, 1

type Options struct {
	Name, Token, Ticket, User string
	Trust bool
	TLS *tls.Config
	Hosts []string
	Timeout, DownloadTimeout time.Duration
	DownloadRows, QueryMemory int64
	Logger *slog.Logger
}

func Serve(context.Context, net.Listener, *adabas.Store, Options) error { return nil }
`

// startUp compares short commands with those of a program that is built without the pages.
func startUp(store string) {
	web := must(filepath.Abs("../cmd/inverta/internal/web"))
	replaced := make(map[string]string)
	for _, source := range must(filepath.Glob(filepath.Join(web, "*.go"))) {
		replaced[source] = ""
	}
	replaced[filepath.Join(web, "server.go")] = path("no-pages.go")
	check(os.WriteFile(path("no-pages.go"), []byte(noPages), 0o600))
	check(os.WriteFile(path("overlay.json"), must(json.Marshal(map[string]map[string]string{"Replace": replaced})), 0o600))
	run("go", "build", "-C", "..", "-overlay", path("overlay.json"), "-o", path("inverta-without-pages"), "./cmd/inverta")

	printHeader("As a new process", "With the pages", "Built without them", "Ratio")
	for _, w := range []struct {
		name string
		args []string
	}{
		{"Help", []string{"help", "load"}},
		{"Look-up by key", []string{"sql", "--db", store, "--format", "csv", "-c", "SELECT surname FROM staff WHERE staff_id = '" + key(1, *records) + "'"}},
	} {
		s := measure(w.name, 40, running(append([]string{path("inverta")}, w.args...)), running(append([]string{path("inverta-without-pages")}, w.args...)))
		printRow(w.name, s[0].String(), s[1].String(), times(s[0].median()/s[1].median()))
	}
}
