// Package sqltest runs scripts of SQL for tests. Package datafile has their format.
package sqltest

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest/datafile"
	"github.com/invertadb/inverta/utilities"
)

// RunScripts runs each data file that matches a pattern on a new store, at the
// location that a function gives, and verifies the store afterwards. Beside
// statements, a script can have these commands:
//
//	\samples               loads the sample files
//	\session NAME [USER]   switches to a session, starting it if need be
//	\start STATEMENT       runs a statement until it waits for another session
//	\finish                shows the outcome of the session's statement that has waited
//	\define N NAME FDT     defines a file natively; "%" separates the lines of the FDT
//	\columns QUERY         shows the names and types of a query's columns
//	\load N JSON            adds a record natively
//	\fdt N, \records N     show a file's FDT and its records, read natively
func RunScripts(t *testing.T, pattern string, location func(*testing.T) string) {
	datafile.EachFile(t, pattern, func(t *testing.T, path string) {
		s := NewScript(t, location(t))
		datafile.Compare(t, path, func(input string) []string {
			if input[0] == '\\' {
				return s.Command(input)
			}
			return s.Statement(input)
		})
		if problems, err := s.Store.Verify(t.Context()); err != nil || len(problems) > 0 {
			t.Errorf("verify: %v %q", err, problems)
		}
	})
}

// InMemory is the location of a store that needs no files.
func InMemory(*testing.T) string { return adabas.Memory }

// Script is a store with some sessions, of which one is current.
type Script struct {
	Store   *adabas.Store
	Session *sqlmap.Session

	t        *testing.T
	sessions map[string]*sqlmap.Session
	waiting  map[*sqlmap.Session]chan []string
}

// NewScript opens a store, with the session "first", until the test ends.
func NewScript(t *testing.T, location string) *Script {
	store, err := adabas.Open(location)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	s := &Script{t: t, Store: store, sessions: map[string]*sqlmap.Session{}, waiting: map[*sqlmap.Session]chan []string{}}
	s.Command(`\session first`)
	return s
}

// Must runs statements that may not fail.
func (s *Script) Must(statements ...string) {
	s.t.Helper()
	for _, text := range statements {
		for _, line := range s.Statement(text) {
			if strings.HasPrefix(line, "ERROR") {
				s.t.Fatalf("%.200s: %s", text, line)
			}
		}
	}
}

func (s *Script) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// Statement runs a statement, and returns its rows, its error and its warnings.
func (s *Script) Statement(text string) (lines []string) {
	result, err := s.Session.Run(s.t.Context(), text)
	if err == nil {
		for result.Next() {
			cells := make([]string, len(result.Columns()))
			for i := range cells {
				var present bool
				cells[i], present = result.Text(i)
				if !present {
					cells[i] = "NULL"
				}
			}
			lines = append(lines, strings.Join(cells, " | "))
		}
		err = result.Err()
	}
	if e, failed := errors.AsType[*sqlmap.Error](err); failed {
		if e.Code != 0 {
			return append(lines, fmt.Sprintf("ERROR %s, SQLCODE %d: %s", e.State, e.Code, e.Message))
		}
		return append(lines, fmt.Sprintf("ERROR %s: %s", e.State, e.Message))
	}
	s.check(err)
	result.Close()
	if result.SQLCode() == 100 {
		lines = append(lines, "SQLCODE 100")
	} else if result.Columns() == nil && result.Count() > 0 {
		lines = append(lines, fmt.Sprint(result.Command(), " ", result.Count()))
	}
	for _, w := range result.Warnings() {
		lines = append(lines, fmt.Sprintf("WARNING %s: %s", w.State, w.Message))
	}
	return lines
}

// start returns "waits" once a statement does, or else its outcome.
func (s *Script) start(text string) []string {
	store, own, outcome := (*nucleus.Nucleus)(s.Store), *s, make(chan []string, 1)
	others := store.Activity().Waiting
	go func() { outcome <- own.Statement(text) }()
	for store.Activity().Waiting <= others {
		select {
		case lines := <-outcome:
			return lines
		case <-time.After(time.Millisecond):
		}
	}
	s.waiting[s.Session] = outcome
	return []string{"waits"}
}

func (s *Script) finish() []string {
	outcome := s.waiting[s.Session]
	if outcome == nil {
		return []string{"nothing has waited"}
	}
	delete(s.waiting, s.Session)
	return <-outcome
}

// Command runs one of the commands that [RunScripts] lists.
func (s *Script) Command(line string) []string {
	ctx, words := s.t.Context(), append(strings.SplitN(line, " ", 3), "", "")
	var ref utilities.FileRef
	ref.Number, _ = strconv.Atoi(words[1])
	if ref.Number == 0 {
		ref.Name = words[1]
	}
	var out strings.Builder
	var err error
	switch words[0] {
	case `\samples`:
		s.check(utilities.LoadSamples(ctx, s.Store, 0))
	case `\session`:
		s.Session = s.sessions[words[1]]
		if s.Session == nil {
			s.Session, err = sqlmap.NewSession(s.Store, sqlmap.Options{User: words[2], Settings: map[string]string{"lock_timeout": "10s"}})
			s.check(err)
			s.sessions[words[1]] = s.Session
			s.t.Cleanup(s.Session.Close)
		}
	case `\start`:
		return s.start(words[1] + " " + words[2])
	case `\finish`:
		return s.finish()
	case `\columns`:
		result, err := s.Session.Run(ctx, words[1]+" "+words[2])
		s.check(err)
		defer result.Close()
		for _, c := range result.Columns() {
			fmt.Fprintln(&out, c.Name, c.Type)
		}
	case `\define`:
		name, text, _ := strings.Cut(words[2], " ")
		_, err = s.Store.Define(ctx, adabas.Definition{Number: ref.Number, Name: name, Table: fdt.MustParse(strings.ReplaceAll(text, "%", "\n"))})
	case `\load`:
		_, err = utilities.Load(ctx, s.Store, ref, utilities.Input{Name: "input.json", Reader: strings.NewReader(words[2])}, utilities.LoadOptions{})
	case `\records`:
		_, err = utilities.Unload(ctx, s.Store, ref, &out, utilities.UnloadOptions{})
	case `\fdt`:
		var file *adabas.File
		if file, err = utilities.OpenFile(s.Store, ref); err == nil {
			out.WriteString(file.Table().String())
		}
	default:
		s.t.Fatalf("unknown command %s", line)
	}
	if err != nil {
		out.WriteString("ERROR " + err.Error())
	}
	return strings.FieldsFunc(out.String(), func(r rune) bool { return r == '\n' })
}
