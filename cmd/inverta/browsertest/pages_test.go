package browsertest

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestUI(t *testing.T) {
	opened := onUI(t)
	opened.isAt("/")
	for _, test := range []struct {
		name string
		run  func(*tab)
	}{{"search", search}, {"markup", markup}, {"editor", editor}, {"cancel", cancel}, {"accessibility", accessibility}} {
		t.Run(test.name, func(t *testing.T) { test.run(&tab{t, opened.ctx, opened.site}) })
	}
}

func search(b *tab) {
	b.open("/")
	b.leaveBy(click(`a[href="/files/STAFF"]`))
	b.do(typeIn(`[name="city.starts"]`, "der"))
	b.await(`document.querySelector('[name="city.starts"]').list.options[0]?.value === "DERBY"`)
	b.leaveBy(typeIn(`[name="city.starts"]`, kb.Enter))
	b.isAt("/files/STAFF?city.starts=der")

	b.shows(`.facets a[href$="lang=FRE"] .number`, "4")
	b.leaveBy(click(`.facets a[href$="lang=FRE"]`))
	b.shows("#total", "4 records")
	b.leaveBy(click(`thead a[href*="_sort=surname"]`))
	b.isAt("/files/STAFF?_sort=surname&city.starts=der&lang=FRE")

	// The keyboard leads from the last heading to the first record.
	surname := b.text("tbody td:nth-of-type(2)")
	b.do(chromedp.Focus(chromedp.CSS(`thead a[href*="_sort=job_title"]`)), chromedp.KeyEvent(kb.Tab))
	b.leaveBy(chromedp.KeyEvent(kb.Enter))
	b.shows("h1", surname)
	b.shows("article", "Pay year")
	b.leaveBy(click(`a[href$="hex=1"]`))
	b.shows("article", "44 45 52 42 59")

	b.open("/files/cruise/1")
	b.leaveBy(click(`dd a[href^="/files/yacht"]`))
	b.isAt("/files/yacht/1")
}

func markup(b *tab) {
	inert := func() {
		b.Helper()
		if n := evaluate[int](b, `document.querySelectorAll("main :is(img, script, b:not(.chip b))").length`); n != 0 {
			b.Errorf("data has made %d elements", n)
		}
	}
	b.open("/")
	b.shows("table", markupTable)
	inert()
	b.leaveBy(click(`tbody tr:last-child a`))
	b.shows("h1", markupTable)
	b.do(typeIn("[data-suggest]", markupValue[:3]))
	b.await(fmt.Sprintf(`document.querySelector("datalist").options[0]?.value === %q`, markupValue))
	b.leaveBy(typeIn("[data-suggest]", markupValue[3:]+kb.Enter))
	b.shows("#total", "2 records")
	b.shows(".facets", markupValue)
	inert()
	b.leaveBy(click("tbody td"))
	b.shows("dt", markupColumn)
	b.shows("dd", markupValue)
	inert()

	b.leaveBy(click(`.tools a[href^="/sql"]`))
	b.do(click("#run"))
	b.await(`document.querySelector("#result[aria-busy=false]")`)
	b.shows("#result tbody", markupValue)
	inert()
	quoted := func(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }
	want := quoted(markupColumn) + ",note\n" + quoted(markupValue) + "," + quoted("'"+formula) + "\n"
	if got := b.download(`a[href^="/sql.csv"]`, "query.csv"); got != want {
		b.Errorf("the download is\n%s, want\n%s", got, want)
	}
}

// download returns the file that a click saves.
func (b *tab) download(selector, name string) string {
	dir := b.TempDir()
	if _, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir}); err != nil {
		b.Fatal(err)
	}
	b.do(click(selector))
	for ; b.ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		if content, _ := os.ReadFile(filepath.Join(dir, name)); len(content) > 0 {
			return string(content)
		}
	}
	b.Fatal("nothing was saved as", name)
	return ""
}

func editor(b *tab) {
	b.open("/sql")
	b.await(`performance.getEntriesByName(location.origin + "/sql/words.json").length`)
	b.do(typeIn("#query", "SELECT mak, COUNT(*) FROM vehi"))
	b.shows("#completions", "vehicles_upkeep")
	b.do(typeIn("#query", kb.Tab+" GROUP BY 1"), chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	b.shows("#result mark", "mak")

	// The word at fault is selected, so typing replaces it.
	b.do(chromedp.KeyEvent("col"), chromedp.KeyEvent(kb.Tab), click("#run"))
	b.shows("figcaption", "count by colour")
	const query = "SELECT colour, COUNT(*) FROM vehicles GROUP BY 1"
	b.isAt("/sql?q=" + strings.ReplaceAll(url.QueryEscape(query), "%2A", "*"))
	if got := b.download(`a[href^="/sql.parquet"]`, "query.parquet"); !strings.HasPrefix(got, "PAR1") || !strings.HasSuffix(got, "PAR1") {
		b.Errorf("the download is %.40q", got)
	}
	b.do(click("#plan"))
	b.shows("#result", "Histogram of vehicles")
}

func cancel(b *tab) {
	sleepers := func(want int) {
		b.Helper()
		const query = "SELECT COUNT(*) FROM dba_schema.sessions WHERE query LIKE 'SELECT pg_sleep%'"
		for evaluate[int](b, fmt.Sprintf(`fetch("/sql.json?q=%s").then((r) => r.json()).then((r) => r.rows[0][0])`, url.QueryEscape(query))) != want {
			time.Sleep(20 * time.Millisecond)
		}
	}
	b.open("/sql")
	b.do(typeIn("#query", "SELECT pg_sleep(3000)"), click("#run"))
	sleepers(1)
	b.do(click("#cancel"))
	b.shows("#status", "cancelled")
	sleepers(0)
}

func accessibility(b *tab) {
	query := func(text string) string { return "/sql?q=" + url.QueryEscape(text) }
	for _, path := range []string{
		"/", "/files/STAFF?sex=F&_size=5&_page=2", "/files/STAFF?grade=x", "/files/STAFF/3?hex=1", "/files/cruise/1", "/files/CITIES/fields", "/files/CITIES/tables",
		"/files/CITIES/profile", "/nowhere", query("VALUES ('a', 1), ('b', NULL)"), query("VALUES (DATE '2001-01-01', 1), (DATE '2002-01-01', 2)"),
		query("EXPLAIN SELECT 1"),
	} {
		b.open(path)
		b.audit()
	}
	b.open(query("SELECT wrong"))
	b.await(`performance.getEntriesByName(location.origin + "/sql/words.json").length`)
	b.do(chromedp.KeyEvent("st"))
	b.shows("#completions", "ST")
	b.audit()
}

// audit has axe-core look at the page, wide and light and then narrow and dark.
func (b *tab) audit() {
	b.Helper()
	axe, err := os.ReadFile("node_modules/axe-core/axe.min.js")
	if err != nil {
		missing(b.T, "axe-core, which npm install fetches,")
	}
	b.do(chromedp.Evaluate[chromedp.Void](string(axe)))
	for _, look := range []struct {
		scheme string
		width  int64
	}{{"dark", 360}, {"light", 1280}} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: look.scheme}}
		if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}); err != nil {
			b.Fatal(err)
		}
		b.do(chromedp.EmulateViewport(look.width, 900))
		findings := evaluate[[]string](b, `axe.run({ preload: false, resultTypes: ["violations"] }).then((result) => result.violations
			.filter((v) => v.impact === "serious" || v.impact === "critical").map((v) => v.id + ": " + v.nodes[0].html + v.nodes[0].failureSummary))`)
		if evaluate[bool](b, "document.documentElement.scrollWidth > innerWidth") {
			findings = append(findings, "the page is wider than the screen")
		}
		for _, finding := range findings {
			b.Errorf("%s, %s: %s", evaluate[string](b, "location.pathname"), look.scheme, finding)
		}
	}
}

func TestUserWhoLacksAPrivilege(t *testing.T) {
	b := onServer(t)
	b.open("/files/STAFF/3")
	b.do(typeIn("[name=user]", "clerk"))
	b.leaveBy(typeIn("[name=password]", "wrong"+kb.Enter))
	b.shows("[role=alert]", "password is wrong")
	t.Run("accessibility", func(t *testing.T) { (&tab{t, b.ctx, b.site}).audit() })
	b.leaveBy(typeIn("[name=password]", "it's <me>"+kb.Enter))
	b.isAt("/files/STAFF/3")
	if got := strings.Join(evaluate[[]string](b, `[...document.querySelectorAll("dt, th")].map((e) => e.textContent)`), ", "); got != "Staff ID, Surname, City" {
		t.Errorf("the record shows %s", got)
	}

	b.open("/files/VEHICLES")
	b.shows("h1", "Not found")
	b.open("/sql")
	b.do(typeIn("#query", "SELECT birth FROM staff;"), click("#run"))
	b.shows("[role=alert]", "no SELECT privilege on column birth")
	b.open("/files/STAFF?city=DERBY")
	if got := b.download(`a[href^="/files/STAFF.csv"]`, "STAFF.csv"); !strings.HasPrefix(got, "isn,staff_id,surname,city\n") {
		t.Errorf("the download is %.80q", got)
	}

	b.leaveBy(click(`[action="/logout"] button`))
	b.open("/files/STAFF/3")
	b.shows("h1", "Log in")
}
