package main

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/invertadb/inverta/internal/pgtest"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(sh|console|sql)\n(.*?)^```")
	// The commands that build and test the project are what .ci/run runs.
	ownTooling = regexp.MustCompile(`^([A-Z_]+=\S+ )*go (test|install|run -C bench)|^\.ci/`)
)

func pages(t *testing.T) []string {
	paths, _ := filepath.Glob("../../docs/*.md")
	if len(paths) == 0 {
		t.Fatal("no pages")
	}
	return append(paths, "../../README.md")
}

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// TestPages runs the commands and statements of each page in order, on the demo's
// store. A console block also has their output.
func TestPages(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || testing.Short() {
		t.Skip("runs without -short, where there is a shell")
	}
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			r := newReader(t)
			r.run("inverta demo")
			for _, block := range codeBlock.FindAllStringSubmatch(read(t, page), -1) {
				r.follow(block[1], block[2])
			}
		})
	}
}

// reader does what a page says, with free ports and a database of its own.
type reader struct {
	*testing.T
	dir      string
	replaced map[string]string
	served   bool
}

func newReader(t *testing.T) *reader {
	r := &reader{T: t, dir: t.TempDir(), replaced: map[string]string{"go run ./cmd/inverta": "inverta"}}
	if err := os.CopyFS(filepath.Join(r.dir, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	for _, port := range []string{"5432", "5433", "5434", "60001"} {
		r.replaced[port] = freePort(t)
	}
	return r
}

func freePort(t *testing.T) string { return strconv.Itoa(pgtest.FreePort(t)) }

func (r *reader) follow(kind, text string) {
	switch kind {
	case "sql":
		if err := os.WriteFile(filepath.Join(r.dir, "block.sql"), []byte(text), 0o600); err != nil {
			r.Fatal(err)
		}
		if r.served {
			r.run("PGPASSWORD=change-me psql -h 127.0.0.1 -p 5432 -U dba -v ON_ERROR_STOP=1 -f block.sql")
		} else {
			r.run("inverta sql -f block.sql")
		}
	case "sh":
		for line := range strings.Lines(text) {
			r.run(strings.TrimSpace(line))
		}
	default:
		for _, exchange := range strings.Split("\n"+text, "\n$ ")[1:] {
			command, want, _ := strings.Cut(exchange, "\n")
			if got := r.run(command); strings.TrimSpace(got) != strings.TrimSpace(want) {
				r.Errorf("%s prints:\n%s", command, got)
			}
		}
	}
}

func (r *reader) run(command string) string {
	const database = "postgres://dbhost/archive"
	if ownTooling.MatchString(command) {
		return ""
	}
	if _, err := exec.LookPath("psql"); err != nil && strings.Contains(command, "psql") {
		pgtest.Missing(r, "psql")
	}
	if strings.Contains(command, database) && r.replaced[database] == "" {
		r.replaced[database] = "'" + pgtest.Start(r).Database(r) + "'"
	}
	command, background := strings.CutSuffix(command, " &")
	if background && !strings.Contains(command, "--listen") {
		command += " --listen 127.0.0.1:5432"
	}
	var pairs []string
	for old, own := range r.replaced {
		pairs = append(pairs, old, own)
	}
	if command = strings.NewReplacer(pairs...).Replace(command); background {
		r.serve(command)
		return ""
	}
	cmd := exec.Command("sh", "-c", command)
	var complaints strings.Builder
	cmd.Dir, cmd.Stderr = r.dir, &complaints
	output, err := cmd.Output()
	if err != nil {
		r.Fatalf("%s: %v\n%s", command, err, &complaints)
	}
	return string(output)
}

func (r *reader) serve(command string) {
	cmd := exec.Command("sh", "-c", "exec "+command)
	cmd.Dir, r.served = r.dir, true
	if err := cmd.Start(); err != nil {
		r.Fatal(err)
	}
	standby := strings.Contains(command, "--standby")
	r.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		if err := cmd.Wait(); err != nil && !standby {
			r.Errorf("%s: %v", command, err)
		}
	})
	if !standby {
		awaitPort(r.T, regexp.MustCompile(`--listen (\S+)`).FindStringSubmatch(command)[1])
	}
}

func awaitPort(t *testing.T, address string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			_ = conn.Close()
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}
