// Package site imports a whole database from the files that a site has of it.
//
// [Draft] surveys a folder (survey.go), pairs its unloads with definitions by
// the numbers and names that they go by (identity.go, pair.go), and finds the
// form of each unload by trial (form.go). The outcome is a [Plan], which is a
// list of calls of the load command and can be kept as YAML. [Runner] carries
// one out, and can take it up again wherever it stopped.
package site

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/invertadb/inverta/utilities"
)

// Plan says what an import loads.
type Plan struct {
	Folder   string // where the relative paths of entries start
	Entries  []Entry
	Unpaired []Leftover
}

// Entry is one load. Entries for the same file add to it in their order.
type Entry struct {
	Input    string
	Settings []Setting
	// Problem, if not empty, keeps the entry from being loaded, and says why.
	Problem string
	// Notes say what was assumed. They are comments in YAML, and are not read back.
	Notes []string
	Line  int // in the plan's text, if it was read from one
}

// Setting is a flag of the load command, without its dashes. A switch has the value "true".
type Setting struct {
	Flag, Value string
	Line        int
}

// Leftover is a file of the folder, or a definition in one, that no entry uses.
type Leftover struct{ Path, Reason string }

// Load is an entry as the library takes it.
type Load struct {
	File    utilities.FileRef
	Options utilities.LoadOptions
}

// Loader interprets settings as the load command does its flags.
type Loader interface {
	// Check reports an unknown flag, or a value that it cannot have.
	Check(Setting) error
	// Prepare reads the definitions that the settings name.
	Prepare(input string, settings []Setting) (Load, error)
}

// pathFlags are the flags whose values are paths.
var pathFlags = []string{"fdt", "ddm", "fdu", "copybook", "rejects"}

// listFlags are those that an entry may give several times.
var listFlags = []string{"ddm", "layout"}

func (p *Plan) path(name string) string {
	name = filepath.FromSlash(name)
	if filepath.IsAbs(name) {
		return name
	}
	// A file named "-" must not be taken for standard input.
	path := filepath.Join(p.Folder, name)
	if path == "-" {
		return "." + string(filepath.Separator) + path
	}
	return path
}

func (p *Plan) prepare(loader Loader, e Entry) (Load, error) {
	settings := slices.Clone(e.Settings)
	for i, s := range settings {
		if slices.Contains(pathFlags, s.Flag) {
			settings[i].Value = p.path(s.Value)
		}
	}
	return loader.Prepare(p.path(e.Input), settings)
}

// Has reports whether the entry gives a flag.
func (e *Entry) Has(flag string) bool { return e.value(flag) != "" }

// value returns that of a flag, or "".
func (e *Entry) value(flag string) string { return valueOf(e.Settings, flag) }

func valueOf(settings []Setting, flag string) string {
	for _, s := range settings {
		if s.Flag == flag {
			return s.Value
		}
	}
	return ""
}

func (e *Entry) add(flag, value string) {
	e.Settings = append(e.Settings, Setting{Flag: flag, Value: value})
}

// Flags returns the settings as a call of load has them, but for those left out.
func (e *Entry) Flags(leftOut ...string) string {
	var words []string
	for _, s := range e.Settings {
		switch {
		case slices.Contains(leftOut, s.Flag):
		case s.Value == "true":
			words = append(words, "--"+s.Flag)
		case strings.ContainsAny(s.Value, " '\"()<>;&|$*"):
			words = append(words, "--"+s.Flag, "'"+strings.ReplaceAll(s.Value, "'", `'\''`)+"'")
		default:
			words = append(words, "--"+s.Flag, s.Value)
		}
	}
	return strings.Join(words, " ")
}
