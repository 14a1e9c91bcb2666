package site

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

type anyFlagButColour struct{ Loader }

func (anyFlagButColour) Check(s Setting) error {
	if s.Flag == "colour" {
		return errors.New("unknown key")
	}
	return nil
}

func TestPlanReadsBack(t *testing.T) {
	dir := t.TempDir()
	plan := &Plan{Folder: filepath.Join(dir, "site"), Unpaired: []Leftover{{"~", "a: b # c"}}}
	for _, text := range []string{"011", "null", "- x", "a\nfiles: []", "*star", "caf\xe9", " 'it' "} {
		e := Entry{Input: text, Problem: text, Notes: []string{text + "\rfile: 1"}}
		e.add("file", text)
		e.add("ddm", text)
		e.add("ddm", "second")
		plan.Entries = append(plan.Entries, e)
	}
	var text bytes.Buffer
	if err := plan.Write(&text, dir); err != nil {
		t.Fatal(err)
	}
	read, err := ReadPlan(bytes.NewReader(text.Bytes()), dir, anyFlagButColour{})
	if err != nil {
		t.Fatalf("%v\n%s", err, &text)
	}
	describe := func(p *Plan) string {
		all := fmt.Sprintf("%s %q", p.Folder, p.Unpaired)
		for _, e := range p.Entries {
			all += fmt.Sprintf("\n%q %q %q", e.Input, e.Problem, e.Flags())
		}
		return all
	}
	if describe(read) != describe(plan) {
		t.Errorf("got %s\nwant %s", describe(read), describe(plan))
	}
}

func TestWrongPlans(t *testing.T) {
	const entry = "files:\n- input: a\n  file: 1\n"
	for text, want := range map[string]string{
		"":                                "empty",
		"- a":                             "line 1",
		"folder: x\nfile: []":             `line 2: unknown key "file"`,
		entry + "  colour: red":           "line 4: unknown key",
		entry + "  file: 2":               "line 4: the key \"file\" is given twice",
		entry + "  fdt: [a, b]":           "line 4: fdt takes one value",
		entry + "  fdt:":                  "line 4: fdt needs one value",
		entry + "- file: 2":               "line 4: the entry has no input",
		entry + "- input: b":              "line 4: the entry has no file",
		entry + "---\n" + entry:           "line 4: a plan is one",
		entry + "unpaired:\n- {input: b}": "line 5: unknown key",
		"files: &a [*a]":                  "line 1",
	} {
		if _, err := ReadPlan(strings.NewReader(text), ".", anyFlagButColour{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
