// Package browsertest tries the pages of the inverta command in headless Chromium.
// It is a module of its own, so that chromedp stays out of the product's.
//
//	npm install && go test -count=1 .
package browsertest

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// The names and values of the store's own table.
const (
	markupTable  = `<img src=x onerror="alert('t')">`
	markupColumn = `<b>"it's"</b>`
	markupValue  = `"><script>alert('v')</script>`
	formula      = `=HYPERLINK("x")`
)

// work is the directory of the program and the store.
var work string

func TestMain(m *testing.M) {
	var err error
	if work, err = os.MkdirTemp("", "inverta-browser"); err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(work) }()
	m.Run()
}

func inverta(args ...string) *exec.Cmd {
	return exec.Command(filepath.Join(work, "inverta"), append(args, "--db", filepath.Join(work, "store"))...)
}

var prepare = sync.OnceValue(func() error {
	name := func(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }
	text := func(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
	script := fmt.Sprintf(`CREATE TABLE %[1]s (%[2]s VARCHAR(40) INDEX, note VARCHAR(40));
		INSERT INTO %[1]s VALUES (%[3]s, %[4]s), (%[3]s, NULL), ('plain', NULL), ('plain', NULL);
		CREATE USER clerk PASSWORD 'it''s <me>';
		GRANT SELECT (staff_id, surname, city) ON staff TO clerk;`, name(markupTable), name(markupColumn), text(markupValue), text(formula))
	for _, cmd := range []*exec.Cmd{exec.Command("go", "build", "-C", "..", "-o", filepath.Join(work, "inverta"), "."), inverta("demo"), inverta("sql", "-c", script)} {
		if output, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%v: %w\n%s", cmd.Args, err, output)
		}
	}
	return nil
})

func missing(t *testing.T, what string) {
	t.Helper()
	if os.Getenv("INVERTA_REQUIRE_TOOLS") != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("%s is not installed", what)
}

// tab is a browser with one tab, on a server of its own.
type tab struct {
	*testing.T
	ctx  context.Context
	site string // as in http://127.0.0.1:1234
}

// newTab starts a browser. The test fails if a page throws or breaks the content security policy.
func newTab(t *testing.T) *tab {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		missing(t, "chromium")
	}
	if err := prepare(); err != nil {
		t.Fatal(err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.WSURLReadTimeout(time.Minute))
	ctx, stopWaiting := context.WithTimeout(context.Background(), 8*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	messages, watched := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(watched)
		for m, err := range messages {
			if err != nil {
				return
			}
			if m.IsException() || m.Source == "security" {
				t.Errorf("the console has: %v", m)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stopWaiting()
		<-watched
	})
	return &tab{T: t, ctx: ctx}
}

// start runs a server, and returns the first match of a pattern in its output.
func (b *tab) start(pattern string, args ...string) []string {
	cmd := inverta(args...)
	output, err := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err != nil || cmd.Start() != nil {
		b.Fatal("cannot start", args)
	}
	b.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		if err := cmd.Wait(); err != nil {
			b.Error(err)
		}
	})
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return match
		}
	}
	b.Fatal("no address from", args)
	return nil
}

// onUI opens the address that ui prints.
func onUI(t *testing.T) *tab {
	b := newTab(t)
	address := b.start(`^(http://[^/]+)(/\?token=.*)`, "ui", "--no-open", "--timeout", "1h")
	b.site = address[1]
	b.open(address[2])
	return b
}

func onServer(t *testing.T) *tab {
	b := newTab(t)
	b.site = "http://" + b.start(`protocol=http address=(\S+)`, "serve", "--read-only", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")[1]
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func evaluate[T any](b *tab, script string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		b.Fatalf("%.200s: %v", script, err)
	}
	return value
}

func (b *tab) open(path string) {
	b.Helper()
	b.do(chromedp.Navigate(b.site + path))
}

// leaveBy does something that leads to another page, and waits for that.
func (b *tab) leaveBy(step chromedp.Action[chromedp.Void]) {
	b.Helper()
	if _, err := chromedp.RunResponse(b.ctx, step); err != nil {
		b.Fatal(err)
	}
}

func click(selector string) chromedp.Action[chromedp.Void] {
	return chromedp.Click(chromedp.CSS(selector))
}

func typeIn(selector, keys string) chromedp.Action[chromedp.Void] {
	return chromedp.SendKeys(chromedp.CSS(selector), keys)
}

func (b *tab) await(condition string) {
	b.Helper()
	for end := time.Now().Add(time.Minute); !evaluate[bool](b, "Boolean("+condition+")"); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(end) {
			b.Fatalf("%s does not hold, and the page has:\n%s", condition, b.text("main"))
		}
	}
}

// shows waits until an element has a text.
func (b *tab) shows(selector, text string) {
	b.Helper()
	b.await(fmt.Sprintf("document.querySelector(%q)?.textContent.includes(%q)", selector, text))
}

func (b *tab) text(selector string) string {
	b.Helper()
	return evaluate[string](b, fmt.Sprintf("document.querySelector(%q).innerText", selector))
}

func (b *tab) isAt(path string) {
	b.Helper()
	if got := evaluate[string](b, "location.href"); got != b.site+path {
		b.Errorf("the address is %s, want %s", got, path)
	}
}
