package main

import (
	"bufio"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestPagesOfUiAndServe(t *testing.T) {
	t.Setenv("INVERTA_DB", filepath.Join(t.TempDir(), "store"))
	setUp := exec.Command("inverta", "sql", "-c", "CREATE TABLE pets (name VARCHAR(9), price INT)", "-c", "INSERT INTO pets VALUES ('Rex', 750)",
		"-c", "CREATE USER clerk PASSWORD 'word'", "-c", "GRANT SELECT (name) ON pets TO clerk")
	if output, err := setUp.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	start := func(t *testing.T, args ...string) *bufio.Reader {
		cmd := exec.Command("inverta", args...)
		cmd.Stderr = t.Output()
		stdout, _ := cmd.StdoutPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() {
			_ = cmd.Process.Signal(syscall.SIGTERM)
			if err := cmd.Wait(); err != nil {
				t.Error(err)
			}
		})
		return bufio.NewReader(stdout)
	}
	expect := func(t *testing.T, address, want string) {
		t.Helper()
		response, err := http.Get(address)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = response.Body.Close() }()
		if body, _ := io.ReadAll(response.Body); !strings.Contains(string(body), want) {
			t.Errorf("%s lacks %s: %s", address, want, body)
		}
	}

	t.Run("ui", func(t *testing.T) {
		t.Setenv("BROWSER", filepath.Join(t.TempDir(), "missing"))
		line, _ := start(t, "ui").ReadString('\n')
		address, err := url.Parse(strings.TrimSpace(line))
		if err != nil || address.Hostname() != "127.0.0.1" {
			t.Fatalf("the first line is %q", line)
		}
		address.Path = "/files/pets/1.json"
		expect(t, address.String(), `"record":{"name":"Rex","price":750}`)
		address.RawQuery = ""
		expect(t, address.String(), "token is missing")
	})
	t.Run("serve", func(t *testing.T) {
		address := "127.0.0.1:" + freePort(t)
		start(t, "serve", "--listen", "127.0.0.1:0", "--http", address)
		awaitPort(t, address)
		expect(t, "http://clerk:word@"+address+"/files/pets/1.json", `"record":{"name":"Rex"}`)
	})
	t.Run("refusals", func(t *testing.T) {
		missing := filepath.Join(t.TempDir(), "missing") // so that a call that got through would not listen either
		for args, want := range map[string]string{
			"ui --listen 0.0.0.0:0":                      "only on loopback",
			"ui --timeout 0":                             "must be positive",
			"serve --read-only --http 0.0.0.0:0":         "needs TLS",
			"serve --read-only --http 0.0.0.0:0 --trust": "only on a loopback",
			"ui --no-open":                               "missing",
		} {
			output, err := exec.Command("inverta", append(strings.Fields(args), "--db", missing)...).CombinedOutput()
			if _, absent := os.Stat(missing); err == nil || absent == nil || !strings.Contains(string(output), want) {
				t.Errorf("%s: %v: %s", args, err, output)
			}
		}
	})
}
