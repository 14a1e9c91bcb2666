package execute

import (
	"cmp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// The states that the SQL engine has no use for.
const (
	descriptorTooSmall sqlerr.State = "01005"
	tooFewTargets      sqlerr.State = "01503"
	invalidDescriptor  sqlerr.State = "07002"
	cannotConnect      sqlerr.State = "08001"
	connectionFailure  sqlerr.State = "08006"
)

// codes continues the engine's list, with the numbers of Db2.
var codes = map[sqlerr.State]int{hostvar.NoIndicator: -305, hostvar.ErrorInAssignment: -303, invalidDescriptor: -804}

// warningCode is the SQLCODE of every warning that a program should act on.
const warningCode = 1

// Status is what an SQLCA tells of a statement.
type Status struct {
	Code    int
	State   sqlerr.State
	Message string
	Rows    int64
	// Warnings has a W or a blank for: any warning, text cut, NULL left out of
	// a function, too few host variables. The other four are blank.
	Warnings [8]byte

	counted bool // the message follows a byte with its length, as in IDMS
}

var warningFlags = map[sqlerr.State]int{sqlerr.WarningTruncation: 1, sqlerr.WarningNullIgnored: 2, tooFewTargets: 3}

func statusOf(mode *dialect.Dialect, outcome reply, err error) Status {
	s := Status{State: sqlerr.Success, Rows: outcome.count, counted: mode.Grammar.Tasks}
	copy(s.Warnings[:], "        ")
	for _, w := range outcome.warnings {
		if !w.State.IsWarning() {
			continue
		}
		s.Warnings[0], s.Warnings[warningFlags[w.State]] = 'W', 'W'
		// Programs take any code but 0 for trouble, and these two leave all values as they should be.
		remark := w.State == sqlerr.Warning || w.State == sqlerr.WarningNullIgnored
		if s.State == sqlerr.Success || s.Code == 0 && !remark {
			s.tell(w)
		}
		if !remark {
			s.Code = warningCode
		}
	}
	switch {
	case err != nil:
		e := sqlerr.From(err)
		undone := strings.HasPrefix(string(e.State), "40") || e.State == connectionFailure
		s.tell(e)
		s.Code = cmp.Or(mode.Report(e, undone).Code, codes[e.State], e.SQLCode()) // a server sends only the state
	case outcome.counted && outcome.count == 0, outcome.exhausted:
		s.State, s.Code = sqlerr.NoData, sqlerr.NoData.Code()
	}
	return s
}

func (s *Status) tell(e *sqlerr.Error) {
	s.State, s.Message = e.State, e.Message
	if e.Hint != "" {
		s.Message += "; " + e.Hint
	}
}

// messageWithin returns the message, cut to so many bytes at the start of a character.
func (s *Status) messageWithin(room int) string {
	return strings.ToValidUTF8(s.Message[:min(len(s.Message), room)], "")
}
