// Package embedded is embedded SQL for C and COBOL: the precompiler behind
// "inverta precompile", and the runtime that the library libinverta gives the
// programs which come out of it.
package embedded

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/execute"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/precompile"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// Options say how to precompile a program.
type Options struct {
	// Language is "c" or "cobol".
	Language string
	// Format is "fixed" or "free" for COBOL; by default each file's text decides.
	Format string
	// Mode is an SQL mode; by default ADABAS.
	Mode string
	// Include has the directories to search for files, after that of the including one.
	Include []string
	// Store, which may be nil, is called once if the catalog is needed: for INCLUDE
	// TABLE, or with Check for all statements. The store stays the caller's to close.
	Store func() (*adabas.Store, error)
	Check bool
	// User is whose names and privileges count in the catalog; by default the DBA.
	User string
}

// Program is the outcome of precompiling.
type Program struct {
	Text     string
	Warnings []string // each starts with the file and the line
	Sources  []string // the paths of the files that were read
}

// Precompile turns the EXEC SQL statements of a source file into calls of the library.
// The error for faults in the source has a line for each, which starts with its file and line.
func Precompile(path string, options Options) (_ Program, err error) {
	defer guard.Catch(&err)
	mode, err := dialect.Lookup(cmp.Or(options.Mode, dialect.Adabas.Name))
	switch {
	case err != nil:
		return Program{}, err
	case options.Language != "c" && options.Language != "cobol":
		return Program{}, fmt.Errorf("the language is c or cobol, not %q", options.Language)
	case options.Format != "" && options.Format != "fixed" && options.Format != "free":
		return Program{}, fmt.Errorf("the format is fixed or free, not %q", options.Format)
	}
	inner := precompile.Options{
		COBOL: options.Language == "cobol", Format: options.Format, Mode: mode,
		Include: options.Include, Check: options.Check, User: options.User,
	}
	if options.Store != nil {
		inner.Store = func() (*nucleus.Nucleus, error) {
			store, err := options.Store()
			return (*nucleus.Nucleus)(store), err
		}
	}
	output, err := precompile.File(path, inner)
	return Program{output.Text, output.Warnings, output.Files}, err
}

// Runtime is the SQL session of a precompiled program. It runs one statement at a time, from any thread.
type Runtime struct{ inner *execute.Runtime }

// NewRuntime returns a runtime that calls locate at its first statement, for a
// store or else the postgres:// URL of a server.
func NewRuntime(locate func() (store *adabas.Store, server string, err error)) *Runtime {
	return &Runtime{execute.New(func() (*nucleus.Nucleus, string, error) {
		store, server, err := locate()
		return (*nucleus.Nucleus)(store), server, err
	})}
}

// Serve runs the statement of a struct inverta_call, which inverta_sql.h declares, and fills in its SQLCA.
func (r *Runtime) Serve(call unsafe.Pointer) { r.inner.Serve(call) }

// Close ends the session as DISCONNECT ALL does.
func (r *Runtime) Close() error { return r.inner.Close() }
