package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/adatcp"
	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/pgwire"
	"github.com/invertadb/inverta/utilities"
)

// The tests of this package build C and COBOL programs, and run them with the library.

// libraryDir has libinverta.so, also under the name libadalnkx.so, once a test has asked for it.
var libraryDir string

func TestMain(m *testing.M) {
	var err error
	libraryDir, err = os.MkdirTemp("", "libinverta")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	status := m.Run()
	_ = os.RemoveAll(libraryDir)
	os.Exit(status)
}

var buildLibrary = sync.OnceValue(func() error {
	build := exec.Command("go", "build", "-buildmode=c-shared", "-o", filepath.Join(libraryDir, "libinverta.so"), ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=1")
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building the library: %w\n%s", err, out)
	}
	return os.Symlink("libinverta.so", filepath.Join(libraryDir, "libadalnkx.so"))
})

// needLibrary builds the library, or skips the test if gcc or another program is missing.
func needLibrary(t *testing.T, programs ...string) {
	t.Helper()
	if testing.Short() {
		t.Skip("runs without -short")
	}
	for _, program := range append(programs, "gcc") {
		if _, err := exec.LookPath(program); err != nil {
			pgtest.Missing(t, program)
		}
	}
	if err := buildLibrary(); err != nil {
		t.Fatal(err)
	}
}

// compile builds a program as the docs say: with gcc from a .c file, and with
// cobc from any other. The flags may name further sources.
func compile(t *testing.T, source string, flags ...string) (program string) {
	t.Helper()
	command := []string{"cobc", "-x"}
	if filepath.Ext(source) == ".c" {
		command = []string{"gcc", "-Wall", "-Werror"}
	}
	needLibrary(t, command[0])
	program = filepath.Join(t.TempDir(), "program")
	args := slices.Concat(command[1:], []string{"-I", "include", "-o", program, source, "-L", libraryDir}, flags, []string{"-linverta"})
	if out, err := exec.CommandContext(t.Context(), command[0], args...).CombinedOutput(); err != nil {
		t.Fatalf("%s %s: %v\n%s", command[0], source, err, out)
	}
	return program
}

// run runs a program with a setting such as "INVERTA_DB=dir", and returns all
// that it printed. The program must end with status 0.
func run(t *testing.T, setting, program string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = t.TempDir()
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "INVERTA_") })
	cmd.Env = append(inherited, "LD_LIBRARY_PATH="+libraryDir, setting)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("the program failed: %v\n%s", err, out)
	}
	return string(out)
}

// sampleStore returns the directory of a closed store with the files of "inverta demo".
func sampleStore(t *testing.T) (dir string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "sample.db")
	store, err := adabas.Open(dir, adabas.NoSync())
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(utilities.LoadSamples(t.Context(), store, 0), store.Close()); err != nil {
		t.Fatal(err)
	}
	return dir
}

// server is a store that is served with both protocols, without passwords.
type server struct {
	store            *adabas.Store
	postgres, adatcp string // host:port
}

// setting is the variable with which a program finds the server.
func (s server) setting() string {
	return fmt.Sprintf("INVERTA_SERVER=postgres://%s,adatcp://%s", s.postgres, s.adatcp)
}

// serve serves the store in a directory until the test ends.
func serve(t *testing.T, dir string) server {
	t.Helper()
	store, err := adabas.Open(dir, adabas.NoSync())
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	t.Cleanup(func() {
		running.Wait()
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	})
	start := func(serve func(net.Listener) error) string {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		running.Go(func() {
			if err := serve(listener); err != nil {
				t.Error(err)
			}
		})
		return listener.Addr().String()
	}
	quiet := slog.New(slog.DiscardHandler)
	sql := pgwire.NewServer(store, pgwire.Options{Trust: true, Logger: quiet})
	return server{
		store:    store,
		postgres: start(func(l net.Listener) error { return sql.Serve(t.Context(), l) }),
		adatcp:   start(func(l net.Listener) error { return adatcp.Serve(t.Context(), l, store, adatcp.Options{Logger: quiet}) }),
	}
}

// bothWays runs a test twice, each time on new sample files: with the store in
// the program's own process, and behind a server.
func bothWays(t *testing.T, test func(t *testing.T, setting string)) {
	t.Run("embedded", func(t *testing.T) { test(t, "INVERTA_DB="+sampleStore(t)) })
	t.Run("server", func(t *testing.T) { test(t, serve(t, sampleStore(t)).setting()) })
}
