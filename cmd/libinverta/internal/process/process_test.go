package process

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/tablespace"
)

func TestServerSetting(t *testing.T) {
	const both = "postgresql://ann:a,b@db:5432/x?mode=idms, adatcp://db:60001"
	for _, c := range []struct {
		setting  string
		protocol Protocol
		want     string
	}{
		{"", ADATCP, "<nil>"},
		{"db:1", ADATCP, "adatcp://db:1"},
		{"[::1]:1", Postgres, "postgres://[::1]:1"},
		{both, Postgres, "postgres://ann:a,b@db:5432/x?mode=idms"},
		{both, ADATCP, "adatcp://db:60001"},
		{"db", ADATCP, "is neither a host:port"},
		{"postgres://db", ADATCP, "has no adatcp:// URL"},
		{"adatcp://a:1,adatcp://b:1", ADATCP, "has more than one"},
		{"adatcp://a:1,http://b", ADATCP, `has the scheme "http" in its entry 2`},
		{"postgres://ann:secret@db:port", Postgres, "has no valid URL as its entry 1"},
	} {
		server, err := parseServer(c.setting, c.protocol)
		got := fmt.Sprint(server)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) || strings.Contains(got, "secret") {
			t.Errorf("%q for %s: got %s, want %s", c.setting, c.protocol, got, c.want)
		}
	}
}

func TestOneStoreUntilExit(t *testing.T) {
	t.Cleanup(func() { state.exited = false })
	t.Chdir(t.TempDir())
	t.Setenv("INVERTA_DB", "")
	if _, err := Store(true); !errors.Is(err, tablespace.ErrNoStore) {
		t.Fatalf("a store that nobody named: %v", err)
	}
	t.Setenv("INVERTA_DB", filepath.Join(t.TempDir(), "new.db"))
	if _, err := Store(false); !errors.Is(err, tablespace.ErrNoStore) {
		t.Fatalf("a missing store: %v", err)
	}
	first, err := Store(true)
	if err != nil {
		t.Fatal(err)
	}
	if second, _ := Store(false); second != first {
		t.Error("the store was opened twice")
	}
	order := ""
	AtExit(func() { order += "a" })
	AtExit(func() { order += "b" })
	if err := Exit(); err != nil || order != "ba" {
		t.Errorf("cleanups ran as %q: %v", order, err)
	}
	if _, err := Store(true); !errors.Is(err, ErrExited) {
		t.Errorf("after the end: %v", err)
	}
}
