package web

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/internal/tlstest"
	"github.com/invertadb/inverta/internal/viewer"
)

func basic(user, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}

func TestToken(t *testing.T) {
	s := newSite(t, Options{Token: "right", Ticket: "once"}).withSamples()
	for _, path := range []string{"/", "/files/STAFF/1.json", "/files/STAFF.csv", "/sql?q=SELECT+1", "/?token=wrong", "/?token=", "/nowhere"} {
		s.client().get(path).is(http.StatusUnauthorized).lacks("STAFF")
	}
	s.client("Authorization", basic("dba", "")).get("/").is(http.StatusUnauthorized)
	s.client().post("/login", url.Values{"user": {"dba"}}).is(http.StatusUnauthorized)
	s.client().get("/files/STAFF.json?token=right&city=DERBY").ok().lacks("right")
	s.client("Authorization", "Bearer right").get("/").ok()

	for _, token := range []string{"right", "once"} {
		browser := s.client("Sec-Fetch-Mode", "navigate")
		browser.get("/files/STAFF/1?hex=1&token=" + token).leadsTo("/files/STAFF/1?hex=1")
		browser.get("/").ok().has("STAFF")
	}
	s.client().get("/?token=once").is(http.StatusUnauthorized)
	if log := s.logged(); strings.Contains(log, "right") || strings.Contains(log, "once") {
		t.Errorf("the log has a token:\n%s", log)
	}
}

func TestLogin(t *testing.T) {
	s := newSite(t, Options{Name: "archive"})
	s.sql("CREATE USER clerk PASSWORD 'clerk'")
	c := s.client()
	c.get("/sql?q=1").is(http.StatusUnauthorized).has(`type="password"`, `value="/sql?q=1"`).lacks("archive")
	for _, wrong := range [][2]string{{"clerk", "other"}, {"clerk", ""}, {"dba", ""}, {"dba", "dba"}, {"stranger", "x"}, {"", ""}} {
		c.post("/login", url.Values{"user": {wrong[0]}, "password": {wrong[1]}}).is(http.StatusUnauthorized).has("not known, or the password is wrong")
	}
	for next, want := range map[string]string{"/sql?q=1": "/sql?q=1", "//other.example/": "/", "https://other.example/": "/", `/\other.example`: "/", "/\t/other.example": "/"} {
		r := c.post("/login", url.Values{"user": {"CLERK"}, "password": {"clerk"}, "next": {next}})
		r.leadsTo(want)
		if cookie := r.Cookies()[0]; !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode {
			t.Errorf("cookie %v", cookie)
		}
	}
	c.query(asJSON, "SELECT current_user").ok().has(`"clerk"`)
	s.client("Authorization", basic("clerk", "clerk")).get("/files.json").ok()

	copied := s.client("Cookie", c.http.Jar.Cookies(must(url.Parse(s.url)))[0].String())
	copied.get("/").ok()
	c.post("/logout", nil).leadsTo("/")
	copied.get("/").is(http.StatusUnauthorized)
}

func TestLoginEndsWithItsAccount(t *testing.T) {
	s := newSite(t, Options{})
	s.sql("CREATE USER clerk PASSWORD 'clerk'")
	for _, change := range [][]string{{"ALTER USER clerk SET PASSWORD 'clerk'"}, {"DROP USER clerk", "CREATE USER clerk PASSWORD 'clerk'"}, {"ALTER ROLE clerk NOLOGIN"}} {
		c := s.as("clerk")
		c.get("/").ok()
		s.sql(change...)
		c.get("/").is(http.StatusUnauthorized).has("log in again")
	}
	s.client("Authorization", basic("clerk", "clerk")).get("/files.json").is(http.StatusUnauthorized)
}

func TestLoginEndsWithTime(t *testing.T) {
	var now time.Time
	all := newLogins(func() time.Time { return now })
	busy, idle := all.start(viewer.Account{}), all.start(viewer.Account{})
	for step := loginIdleLimit; step <= loginLimit+loginIdleLimit; step += loginIdleLimit {
		now = now.Add(loginIdleLimit)
		if _, found := all.find(busy); found != (step <= loginLimit) {
			t.Errorf("after %v the login is found: %t", step, found)
		}
		if step == 2*loginIdleLimit {
			if _, found := all.find(idle); found {
				t.Error("an idle login goes on")
			}
		}
	}
}

func TestFailuresAreSlowedDown(t *testing.T) {
	s := newSite(t, Options{})
	s.sql("CREATE USER clerk PASSWORD 'clerk'", "CREATE USER other PASSWORD 'other'")
	s.pages.throttle.now = func() time.Time { return time.Time{} }
	for range freeFailures {
		s.client("Authorization", basic("clerk", "guess")).get("/files.json").is(http.StatusUnauthorized)
	}
	r := s.client().post("/login", url.Values{"user": {"Clerk"}, "password": {"clerk"}}).is(http.StatusTooManyRequests)
	if got := r.Header.Get("Retry-After"); got != "1" {
		t.Errorf("Retry-After: %s", got)
	}
	s.as("other").get("/").ok()
}

func TestThrottle(t *testing.T) {
	var now time.Time
	throttle := newThrottle(func() time.Time { return now })
	fail, pass := func() bool { return false }, func() bool { return true }
	var waits []time.Duration
	for len(waits) < 11 {
		if wait := throttle.attempt("clerk", "192.0.2.1:1", fail); wait > 0 {
			waits, now = append(waits, wait), now.Add(wait)
		}
	}
	if got := fmt.Sprint(waits); got != "[1s 2s 4s 8s 16s 32s 1m4s 2m8s 4m16s 5m0s 5m0s]" {
		t.Error(got)
	}
	for name, attempt := range map[string]func(int) time.Duration{
		"many users": func(n int) time.Duration { return throttle.attempt(fmt.Sprint("user", n), "192.0.2.2:1", fail) },
		"many hosts": func(n int) time.Duration { return throttle.attempt("dba", fmt.Sprintf("198.51.100.%d:1", n), fail) },
		"one network": func(n int) time.Duration {
			return throttle.attempt(fmt.Sprint("user", n), fmt.Sprintf("[2001:db8::%d]:1", n), fail)
		},
	} {
		for n := range freeFailuresWide + 1 {
			if slowed := attempt(n) > 0; slowed != (n == freeFailuresWide) {
				t.Errorf("%s: attempt %d is slowed: %t", name, n, slowed)
			}
		}
	}
	now = now.Add(2 * failureMemory)
	if wait := throttle.attempt("dba", "192.0.2.2:1", pass); wait != 0 || len(throttle.failures) != 0 {
		t.Errorf("later: a wait of %v, and %d entries", wait, len(throttle.failures))
	}
}

func TestHostAndOrigin(t *testing.T) {
	s := newSite(t, Options{Token: "t", Hosts: []string{"archive.example"}})
	for status, headers := range map[int][][]string{
		http.StatusOK: {
			{"Host", "localhost:9"}, {"Host", "[::1]:9"}, {"Host", "Archive.example"}, {"Origin", s.url},
			{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate"},
		},
		http.StatusForbidden: {
			{"Host", "other.example"}, {"Host", "localhost.other.example"}, {"Host", "127.0.0.1.other.example"},
			{"Origin", "http://other.example"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:9"},
			{"Sec-Fetch-Site", "same-site", "Sec-Fetch-Mode", "no-cors"},
		},
	} {
		for _, header := range headers {
			r := s.client(append(header, "Authorization", "Bearer t")...).get("/").is(status)
			if policy := r.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
				t.Errorf("%v: policy %q", header, policy)
			}
		}
	}
	s.client("Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate").post("/logout", nil).is(http.StatusForbidden)
}

func TestBeyondLoopback(t *testing.T) {
	s := newSite(t, Options{})
	s.sql("CREATE USER clerk PASSWORD 'clerk'")
	serverTLS, clientTLS := tlstest.Pair(t)
	for _, options := range []Options{{}, {TLS: serverTLS, Trust: true}, {TLS: serverTLS, Token: "t"}} {
		if err := Serve(t.Context(), tlstest.Public(t), s.store, options); err == nil || !strings.Contains(err.Error(), "need TLS and passwords") {
			t.Errorf("%+v: %v", options, err)
		}
	}

	listener, served := tlstest.Public(t), make(chan error)
	ctx, stop := context.WithCancel(t.Context())
	go func() { served <- Serve(ctx, listener, s.store, Options{TLS: serverTLS}) }()
	s.url = "https://" + listener.Listener.Addr().String()
	c := s.client()
	c.http.Transport = &http.Transport{TLSClientConfig: clientTLS}
	cookie := c.post("/login", url.Values{"user": {"clerk"}, "password": {"clerk"}}).is(http.StatusSeeOther).Cookies()[0]
	if !cookie.Secure || !strings.HasPrefix(cookie.Name, "__Host-") {
		t.Errorf("cookie %v", cookie)
	}
	c.get("/").ok()
	stop()
	if err := <-served; err != nil {
		t.Error(err)
	}
}

func TestLogSaysWhoLookedAtWhat(t *testing.T) {
	s := newSite(t, Options{}).withSamples()
	s.sql("CREATE USER clerk PASSWORD 'clerk'", "GRANT SELECT ON staff TO clerk")
	c := s.as("clerk")
	c.get("/files/STAFF/7").ok()
	c.get("/files/STAFF.csv?city=DERBY").ok()
	c.post("/sql.json", url.Values{"q": {"SELECT 1 AS password\nFROM staff LIMIT 2"}}).ok()
	c.query("", "ALTER USER clerk SET PASSWORD 'hush'").is(http.StatusForbidden)
	s.client().post("/login", url.Values{"user": {"dba"}, "password": {"hush"}}).is(http.StatusUnauthorized)
	s.client().get("/login?user=dba&password=hush").is(http.StatusUnauthorized)
	log := s.logged()
	for _, want := range []string{
		"user=clerk client=127.0.0.1:", "path=/files/STAFF/7 status=200", `path=/files/STAFF.csv params="city=DERBY"`,
		"rows=" + s.sql("SELECT COUNT(*) FROM staff WHERE city = 'DERBY'")[0], `sql="SELECT 1 AS password\nFROM staff LIMIT 2"`, "tried=dba",
	} {
		if !strings.Contains(log, want) || strings.Contains(log, "hush") {
			t.Errorf("the log lacks %s, or has a password:\n%s", want, log)
		}
	}
}
