package web

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
)

// statusClientLeft is what the log has for a request that was cancelled.
const statusClientLeft = 499

// Some values of SQLSTATE.
const (
	syntaxError    = "42601"
	lacksPrivilege = "42501"
	readOnly       = "25006"
)

// problem is an error as users see it.
type problem struct {
	Message  string `json:"message"`
	Hint     string `json:"hint,omitempty"`
	SQLState string `json:"sqlstate,omitempty"`
	Line     int    `json:"line,omitempty"`
	Column   int    `json:"column,omitempty"`

	status int
	offset int // in the statement, from 1
}

type problemPage struct {
	Error problem `json:"error"`
}

func (r *request) problemOf(err error) problem {
	p := problem{Message: err.Error(), status: http.StatusInternalServerError}
	failure, isSQL := errors.AsType[*sqlmap.Error](err)
	if isSQL {
		p.Message, p.Hint, p.SQLState, p.offset = failure.Message, failure.Hint, failure.SQLState(), int(failure.Pos)
	}
	limit, isLate := errors.AsType[timeLimit](context.Cause(r.ctx))
	switch {
	case isLate:
		p = problem{Message: limit.Error(), SQLState: p.SQLState, status: http.StatusGatewayTimeout}
	case r.Context().Err() != nil:
		p = problem{Message: "the request was cancelled", status: statusClientLeft}
	case errors.Is(err, browse.ErrNotFound):
		p.status = http.StatusNotFound
	case errors.Is(err, browse.ErrInvalid), errors.Is(err, viewer.ErrTooManyRows):
		p.status = http.StatusBadRequest
	case isSQL:
		p.status = statusOf(p.SQLState)
	}
	if p.status == http.StatusInternalServerError {
		r.note("error", err.Error())
	}
	return p
}

func statusOf(state string) int {
	switch class := state[:2]; {
	case state == lacksPrivilege || state == readOnly:
		return http.StatusForbidden
	case class == "XX" || class == "58" || class == "53": // internal, system and resource errors
		return http.StatusInternalServerError
	}
	return http.StatusBadRequest
}

func (p problem) Title() string {
	switch p.status {
	case http.StatusNotFound:
		return "Not found"
	case http.StatusForbidden:
		return "Not allowed"
	case http.StatusGatewayTimeout:
		return "Out of time"
	case http.StatusInternalServerError:
		return "Something went wrong"
	}
	return "That did not work"
}

// sentence turns a message into one.
func sentence(message string) string {
	first, size := utf8.DecodeRuneInString(message)
	if size == 0 {
		return ""
	}
	if !strings.HasSuffix(message, "?") && !strings.HasSuffix(message, ".") {
		message += "."
	}
	return string(unicode.ToUpper(first)) + message[size:]
}
