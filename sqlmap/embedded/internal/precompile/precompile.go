// Package precompile turns the EXEC SQL statements of a C or COBOL program into calls of the library.
//
// The first pass is the language's. It cuts the source into code and statements,
// notes the declarations, and reads what INCLUDE names. The second translates the
// statements, by then knowing of all cursors.
package precompile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Options say how to read a program.
type Options struct {
	COBOL bool
	// Format is "fixed" or "free" for COBOL; by default each file's text decides.
	Format string
	Mode   *dialect.Dialect
	// Include has the directories to search after that of the including file.
	Include []string
	// Store, which may be nil, opens the store whose catalog INCLUDE TABLE reads.
	// With Check all statements are checked against it, as User's.
	Store func() (*nucleus.Nucleus, error)
	Check bool
	User  string
}

// Output is a precompiled program.
type Output struct {
	Text     string
	Warnings []string
	Files    []string // that were read
}

// A language reads and writes programs.
type language interface {
	// read passes a source to its unit, as code and statements.
	read(src source)
	// These return declarations, which are then read like a file.
	sqlca(s *statement) string
	sqlda(s *statement, name string, entries int) string
	record(r *record) string

	call(c *call) (string, error)
	// extensions returns those that the name of an included file may lack.
	extensions() []string
}

// place is a line of a source file.
type place struct {
	file string
	line int
}

func (p place) String() string { return fmt.Sprintf("%s:%d", p.file, p.line) }

// statement is an EXEC SQL, from the word after those two.
type statement struct {
	place
	tokens     request.Tokens
	scope      scope
	executable bool   // it stands where the language takes statements
	idle       string // the code in its place if it makes no call
}

// placeOf returns the line of a token.
func (s *statement) placeOf(token int) place {
	return place{s.file, s.line + strings.Count(s.tokens[:min(token+1, len(s.tokens))].String(), "\n")}
}

// piece is code to copy, or else a statement.
type piece struct {
	code      string
	statement *statement
}

// unit is a program with the files that it includes.
type unit struct {
	options  Options
	language language
	catalog  catalog
	pieces   []piece
	section  *statement // the BEGIN of the open DECLARE SECTION
	reading  []string   // the files that are being read, outermost first
	output   Output
	faults   []error
}

// File precompiles a program. Its error joins one for each fault, which starts with the file and the line.
func File(path string, options Options) (Output, error) {
	u := &unit{options: options, catalog: catalog{options: options}}
	defer u.catalog.close()
	u.language = &cLanguage{unit: u}
	if options.COBOL {
		u.language = &cobolLanguage{unit: u, program: new(cobolProgram)}
	}
	if options.Check {
		if err := u.catalog.open(); err != nil {
			return Output{}, err
		}
	}
	if err := u.readFile(path, u.language.read); err != nil {
		return Output{}, err
	}
	if u.section != nil {
		u.fail(u.section.place, errors.New("the DECLARE SECTION has no END"))
	}
	t := newTranslator(u)
	var text strings.Builder
	for _, p := range u.pieces {
		text.WriteString(p.code)
		if p.statement != nil {
			text.WriteString(t.translate(p.statement))
		}
	}
	if len(u.faults) == 0 {
		u.output.Text = text.String()
	}
	return u.output, errors.Join(u.faults...)
}

func (u *unit) copy(code string) { u.pieces = append(u.pieces, piece{code: code}) }

// add takes a statement in the first pass.
func (u *unit) add(s *statement) {
	var err error
	switch tokens := s.tokens; {
	case len(tokens) == 3 && tokens.Have(0, "begin", "declare", "section"):
		if u.section != nil {
			err = fmt.Errorf("the DECLARE SECTION of line %d is still open", u.section.line)
		}
		u.section = s
	case len(tokens) == 3 && tokens.Have(0, "end", "declare", "section"):
		if u.section == nil {
			err = errors.New("there is no DECLARE SECTION to end")
		}
		u.section = nil
	case tokens.At(0).Is("include"):
		err = u.include(s)
	default:
		u.pieces = append(u.pieces, piece{statement: s})
	}
	if err != nil {
		u.fail(s.place, err)
	}
}

// placedError is a fault on another line than its statement's first.
type placedError struct {
	place
	error
}

func (u *unit) fail(at place, err error) {
	if placed, is := errors.AsType[placedError](err); is {
		at, err = placed.place, placed.error
	}
	fault := fmt.Errorf("%s: %w", at, err)
	if !slices.ContainsFunc(u.faults, func(old error) bool { return old.Error() == fault.Error() }) {
		u.faults = append(u.faults, fault)
	}
}

func (u *unit) warn(at place, format string, args ...any) {
	u.output.Warnings = append(u.output.Warnings, at.String()+": warning: "+fmt.Sprintf(format, args...))
}

// requireExtension fails in mode ANSI.
func (u *unit) requireExtension(what string) error {
	if feature := dialect.Extension.Feature(what); !u.options.Mode.Allows(feature) {
		return sqlerr.From(u.options.Mode.Require(feature, 0)).WithHint("--mode ADABAS allows it")
	}
	return nil
}
