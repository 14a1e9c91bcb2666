package execute

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// execution is one call of the program.
type execution struct {
	runtime *Runtime
	call    Call
	mode    *dialect.Dialect
	unit    string // of the request at hand
	outcome reply  // without rows
}

func (x *execution) run() (err error) {
	defer sqlerr.Catch(&err)
	requests, err := x.runtime.parse(x.call.Text)
	if err != nil {
		return err
	}
	for i, host := range x.call.Hosts {
		if err := host.Check(); err != nil {
			return about(fmt.Sprint("host variable ", i+1), err)
		}
	}
	for i := range requests {
		r := &requests[i]
		if i > 0 && x.isOpenAlready(&requests[i-1]) {
			break
		}
		x.enter(r.Unit)
		if err := x.serve(r); err != nil {
			return x.runtime.names.inMessage(asCursorError(r, err))
		}
	}
	return nil
}

func (x *execution) enter(unit request.Unit) {
	x.unit = unit.ID
	for _, name := range unit.Names {
		x.runtime.names.claim(unit.ID, name)
	}
}

// discard removes the statement that a failed PREPARE was to replace, unless a cursor
// is open on it. A program that missed the error would else run that with the new one's values.
func (x *execution) discard(r *request.Request, failure error) {
	if r.Discard == nil || x.runtime.backend == nil || x.mode.ErrorsAbort || sqlerr.Is(failure, sqlerr.InvalidCursorState) {
		return
	}
	if s, err := x.fill(r.Discard); err == nil {
		_, _ = x.runtime.send(x.mode, "deallocate", s, 0) // there may be none
	}
}

// isOpenAlready reports whether the DECLARE that came with an OPEN has done the work of both.
func (x *execution) isOpenAlready(declare *request.Request) bool {
	return declare.DeclaresQuery && (x.runtime.backend.declareOpens() || x.mode.TransactionalCursors || x.mode.Grammar.ResultTables)
}

// asCursorError hides that the engine learns of a static cursor only as it is opened.
func asCursorError(r *request.Request, err error) error {
	switch e := sqlerr.From(err); {
	case e.State == sqlerr.DuplicateCursor:
		return sqlerr.New(sqlerr.InvalidCursorState, "%s", e.Message)
	case e.State == sqlerr.InvalidCursorName && r.Verb != "open":
		return sqlerr.New(sqlerr.InvalidCursorState, "%s", e.Message).WithHint("OPEN it first")
	}
	return err
}

func (x *execution) serve(r *request.Request) error {
	s, err := x.fill(r.Statement)
	switch {
	case err != nil:
	case r.Source != nil:
		err = x.supply(r, s)
	case r.Target != nil:
		err = x.receive(r, s)
	case r.Statement != nil:
		_, err = x.send(r.Verb, s, 0)
	}
	if err != nil {
		x.discard(r, err)
	}
	for i := 0; err == nil && i < len(r.Descriptions); i++ {
		err = x.describe(r.Descriptions[i])
	}
	return err
}

// send runs a statement, adds to the outcome, and returns at most so many rows.
func (x *execution) send(verb string, s statement, keep int) ([][]hostvar.Value, error) {
	r, err := x.runtime.send(x.mode, verb, s, keep)
	x.outcome.count += r.count
	x.outcome.counted = r.counted
	x.outcome.warnings = sqlerr.AppendNew(x.outcome.warnings, r.warnings...)
	return r.rows, err
}

func (x *execution) warn(state sqlerr.State, format string, args ...any) {
	x.outcome.warnings = append(x.outcome.warnings, sqlerr.New(state, format, args...))
}

// host returns a host variable by its number.
func (x *execution) host(n int) Host { return x.call.Hosts[n-1] }

// fill gives a template the values of its host variables. Names go into the text,
// quoted, since a server must know the cursor before it can describe a FETCH.
func (x *execution) fill(template request.Template) (s statement, err error) {
	var text strings.Builder
	for _, part := range template {
		text.WriteString(part.Text)
		if part.Ref.Value == 0 {
			text.WriteString(x.written(part))
			continue
		}
		var value hostvar.Value
		switch c := x.cell(part.Ref, 0); part.Role {
		case request.Parameter:
			value, err = c.read()
		case request.SQL:
			value, err = c.read()
			value.Text = x.runtime.names.inDynamic(x.unit, value.Text)
		case request.Version:
			value, err = versionIn(c.variable)
		default:
			value, err = x.nameIn(c.variable, part.Role == request.NewName)
		}
		if err != nil {
			return s, about(fmt.Sprint("host variable ", part.Ref.Value), err)
		}
		if part.Role == request.Name || part.Role == request.NewName {
			text.WriteString(syntax.QuoteString(value.Text))
		} else {
			text.WriteString("?")
			s.args = append(s.args, value)
		}
	}
	s.text = text.String()
	return s, nil
}

// versionIn returns a version code, in hexadecimal if it is not text.
func versionIn(v hostvar.Variable) (version hostvar.Value, err error) {
	code := v.Data
	if v.IsText() {
		code, err = v.RawText()
	} else if v.Kind != hostvar.Bytes {
		return v.Read()
	}
	if v.Kind == hostvar.Bytes || !utf8.Valid(code) || strings.ContainsRune(string(code), 0) {
		code = hex.AppendEncode(nil, code)
	}
	return hostvar.Value{Class: hostvar.Text, Text: string(code)}, err
}

func trimBlanks(text string) string { return strings.TrimRight(text, " ") }

// about says which variable an error is about.
func about(subject string, err error) error {
	e := *sqlerr.From(err)
	e.Message = subject + ": " + e.Message
	return &e
}
