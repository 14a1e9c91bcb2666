package session

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Statement is a parsed statement of one session. It keeps its plan for as long
// as that is good, and needs no closing.
type Statement struct {
	syntax.Parsed
	scope    scope
	declared []types.Type
	cursor   bool   // it is the query of a cursor
	reader   string // whose privileges on tables count, if not the session's
	internal bool   // no client sees its rows
	// preparedOn has the tables and views that PREPARE found, in the modes that tie a statement to them.
	preparedOn map[string]catalog.ID
	compiled   *compiled
	widened    *Statement
}

// Limits of the statements that a session remembers by their text.
const (
	rememberedStatements = 256
	rememberedLength     = 4096
)

// Prepare parses a statement in the present mode. Declared gives the types of
// some parameters; the others are inferred.
func (s *Session) Prepare(text string, declared []types.Type) (_ *Statement, err error) {
	defer s.catch(&err)
	in := s.connections.nearest().scope()
	if st := s.statements[text]; st != nil && st.scope.equal(in) && slices.Equal(st.declared, declared) {
		return st, nil
	}
	parsed, err := s.connections.nearest().parse(text, in.dialect)
	if err != nil {
		return nil, s.Fail(err)
	}
	st := &Statement{Parsed: *parsed, scope: in, declared: declared}
	if len(s.statements) >= rememberedStatements || s.statements == nil {
		s.statements = make(map[string]*Statement)
	}
	// What a name in Lowered means depends on the catalog.
	if len(text) <= rememberedLength && !st.HasSecret() && st.Lowered == nil {
		s.statements[text] = st
	}
	return st, nil
}

// HasSecret reports whether the statement's text may hold a password.
func (st *Statement) HasSecret() bool {
	switch st.Statement.(type) {
	case *syntax.Query, *syntax.Insert, *syntax.Update, *syntax.Delete, *syntax.Merge:
		return false
	}
	return syntax.MentionsPassword(st.Text)
}

// Derive returns a statement that runs a part of this one, or a tree made for it.
func (st *Statement) Derive(tree syntax.Statement) *Statement {
	derived := *st
	derived.Statement, derived.compiled, derived.widened = tree, nil, nil
	derived.Ignored, derived.Warnings = nil, nil
	return &derived
}

// WidenedFor returns the statement with decimal parameters where it was taken to
// want integers, as in "? + 1", and gets fractions. Otherwise it returns nil.
func (st *Statement) WidenedFor(args []types.Value, params []types.Type) *Statement {
	var declared []types.Type
	for i, v := range args {
		if !params[i].Kind.IsInteger() || v.IsNull() || v.Kind().IsInteger() {
			continue
		}
		_, asInteger := expr.Convert(nil, v, params[i], expr.Lossless)
		if _, asDecimal := expr.Convert(nil, v, types.FreeDecimalType, expr.Lossless); asInteger != nil && asDecimal == nil {
			if declared == nil {
				declared = make([]types.Type, len(args))
				copy(declared, st.declared)
			}
			declared[i] = types.FreeDecimalType
		}
	}
	if declared == nil {
		return nil
	}
	if st.widened == nil || !slices.Equal(st.widened.declared, declared) {
		st.widened = st.Derive(st.Statement)
		st.widened.declared = declared
	}
	return st.widened
}
