package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// expectOutput compares what a program printed, but for the library's own messages.
func expectOutput(t *testing.T, got, want string) {
	t.Helper()
	got = regexp.MustCompile(`(?m)^inverta: .*\n| +$`).ReplaceAllString(got, "")
	if want = strings.TrimLeft(strings.ReplaceAll(want, "\t", ""), "\n"); got != want {
		t.Errorf("the program printed\n%s\nand should print\n%s", got, want)
	}
}

func TestDirectCallsFromC(t *testing.T) {
	classic := compile(t, "testdata/direct/classic.c", "-pthread")
	extended := compile(t, "testdata/direct/extended.c", "-ladalnkx")
	bothWays(t, func(t *testing.T, setting string) {
		expectOutput(t, run(t, setting, classic), `
			OP: 0
			S1: 1 found, ISN 35, 90246914, mine
			compressed: yes
			unknown field: 41/4
			multifetch: 2 records, of 2 bytes, ISNs 3 and 4
			L3 goes on: 0 1
			L3 starts again: 90246914
			and at the second call: 90246914
			another thread: 145 0
			after its end: 0
			another ID: 145
			out of time: 148
			then: 9
			the first ID: 0
			no such database: 148
			call type 0: 17
			a child: 148
			ET without buffers: 0
		`)
		expectOutput(t, run(t, setting, extended), `
			grade 77; 2 and 8 bytes, 10 in all
			a duplicate: 98 in AA
			N1: 0
			read back: NEWCOMER
			too much to send: 253
			no address: 253/2
			no descriptions: 253
		`)
	})
}

func TestDirectCallsFromCOBOL(t *testing.T) {
	program := compile(t, "testdata/direct/extended.cob")
	bothWays(t, func(t *testing.T, setting string) {
		expectOutput(t, run(t, setting, program), `
			80 192 48
			00000 00000000000000000013
			90246914  37727.25 00005
		`)
	})
}

func TestDirectExamples(t *testing.T) {
	inC, inCOBOL := compile(t, "../../examples/direct.c"), compile(t, "../../examples/direct.cob")
	bothWays(t, func(t *testing.T, setting string) {
		for program, pattern := range map[string]string{
			inC:     `^\d+ in Derby\n90246914 CORVANOVA +\n69135803 DANDANBERG +\n(.*\n)*ISN 35 now has 29 days\n$`,
			inCOBOL: `^([A-Z]{3} +\d+\n)*ENG +\d+\n([A-Z]{3} +\d+\n)+$`,
		} {
			if out := run(t, setting, program); !regexp.MustCompile(pattern).MatchString(out) {
				t.Errorf("the example printed\n%s", out)
			}
		}
	})
}

func TestDirectCallsWithoutAStore(t *testing.T) {
	source, missing := filepath.Join(t.TempDir(), "open.c"), filepath.Join(t.TempDir(), "typo.db")
	const text = `#include "adabas.h"
		int main(void) { ACB acb = {.acbcmd = {'O', 'P'}}; return adabas(&acb) + adabas(&acb) != 2 * 148; }`
	if err := os.WriteFile(source, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	program := compile(t, source)
	for setting, reason := range map[string]string{
		"INVERTA_DB=" + missing:                       "typo.db",
		"INVERTA_SERVER=postgres://127.0.0.1:1":       "has no adatcp:// URL",
		"INVERTA_SERVER=adatcp://127.0.0.1:1?ssl=yes": "but no ssl",
	} {
		if out := run(t, setting, program); strings.Count(out, "inverta: ") != 1 || !strings.Contains(out, reason) {
			t.Errorf("with %s the library says %q", setting, out)
		}
	}
	if _, err := os.Stat(missing); err == nil {
		t.Error("a direct call made a store")
	}
}
