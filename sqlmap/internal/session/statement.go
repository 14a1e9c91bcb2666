package session

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/plan"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

// Statement is a parsed statement of one session. It keeps its plan for as long
// as that is good, and needs no closing.
type Statement struct {
	syntax.Parsed
	dialect  *dialect.Dialect
	schema   string
	declared []types.Type
	cursor   bool   // it is the query of a cursor
	reader   string // whose privileges on tables count, if not the session's
	internal bool   // no client sees its rows
	compiled *compiled
	widened  *Statement
}

// compiled is a query or a change, bound and planned.
type compiled struct {
	catalog *catalog.Catalog
	local   *catalog.Local
	user    string
	plain   bool // planned without descriptors
	basis   plan.Basis

	bound  logical.Statement
	query  exec.Operator
	idle   exec.Stream // of query, unless it is in use
	change *write.Statement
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
	c := cmp.Or(s.connection, s.first)
	if st := s.statements[text]; st != nil && st.dialect == c.dialect && st.schema == c.schema && slices.Equal(st.declared, declared) {
		return st, nil
	}
	parsed, err := syntax.Parse(text, c.dialect)
	if err != nil {
		return nil, s.Fail(err)
	}
	st := &Statement{Parsed: *parsed, dialect: c.dialect, schema: c.schema, declared: declared}
	if len(s.statements) >= rememberedStatements || s.statements == nil {
		s.statements = make(map[string]*Statement)
	}
	if len(text) <= rememberedLength && !st.HasSecret() {
		s.statements[text] = st
	}
	return st, nil
}

// HasSecret reports whether the statement's text may hold a password.
func (st *Statement) HasSecret() bool {
	switch st.Statement.(type) {
	case *syntax.Query, *syntax.Insert, *syntax.Update, *syntax.Delete:
		return false
	}
	return syntax.MentionsPassword(st.Text)
}

// Derive returns a statement that runs a part of this one, or a tree made for it.
func (st *Statement) Derive(tree syntax.Statement) *Statement {
	derived := *st
	derived.Statement, derived.Ignored, derived.compiled, derived.widened = tree, nil, nil, nil
	return &derived
}

// widenedFor returns the statement with decimal parameters where it was taken to
// want integers, as in "? + 1", and gets fractions. Otherwise it returns nil.
func (st *Statement) widenedFor(args []types.Value, params []types.Type) *Statement {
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

// compile returns the statement's plan for a view.
func (s *Session) compile(st *Statement, view *nucleus.View) (*compiled, error) {
	cat, err := s.engine.catalogs.Catalog(view)
	if err != nil {
		return nil, err
	}
	local := s.localNames(st.dialect)
	if c := st.compiled; c != nil && c.catalog == cat && c.local == local && c.user == s.user && c.plain == s.ignoreDescriptors && !c.basis.Stale(view) {
		return c, nil
	}
	if cat.User(s.login) == nil {
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, "user %s has been dropped", s.login)
	}
	c := &compiled{catalog: cat, local: local, user: s.user, plain: s.ignoreDescriptors}
	c.bound, err = bind.Statement(s.bindEnv(cat, st), st.Statement, bind.Options{Params: len(st.Params), Declared: st.declared, Cursor: st.cursor, Internal: st.internal})
	if err != nil {
		return nil, err
	}
	options := plan.Options{View: view, Dialect: st.dialect, NextColumn: c.bound.Head().NextColumn, IgnoreDescriptors: c.plain, Basis: &c.basis}
	if query, is := c.bound.(*logical.Query); is {
		c.query, err = plan.Query(query.Root, options)
	} else {
		c.change, err = write.Prepare(c.bound, cat, options)
	}
	if err == nil {
		st.compiled = c
	}
	return c, err
}

// Description is what a client can know of a statement before it runs.
type Description struct {
	Params  []types.Type
	Columns []logical.Result // nil if it returns no rows
}

// Describe checks a statement as far as that is possible without running it.
func (s *Session) Describe(st *Statement) (_ Description, err error) {
	defer s.catch(&err)
	if err := s.checkUsable(st.Statement); err != nil {
		return Description{}, err
	}
	d, err := s.describeStatement(st)
	if err != nil {
		return d, s.Fail(err)
	}
	for i := len(d.Params); i < len(st.Params); i++ {
		if d.Params = append(d.Params, types.TextType); i < len(st.declared) && st.declared[i] != types.UnknownType {
			d.Params[i] = st.declared[i]
		}
	}
	return d, nil
}

func (s *Session) describeStatement(st *Statement) (d Description, err error) {
	x := &execution{Session: s, statement: st}
	switch tree := st.Statement.(type) {
	case *syntax.Query, *syntax.Insert, *syntax.Update, *syntax.Delete:
		view, err := s.peek()
		if err != nil {
			return d, err
		}
		defer view.Close()
		c, err := s.compile(st, view)
		if err != nil {
			return d, err
		}
		return Description{slices.Clip(c.bound.Head().Params), c.bound.Head().Results}, nil
	case *syntax.Explain:
		d, err = s.describeStatement(st.Derive(tree.Statement))
		d.Columns = explainColumns
	case *syntax.DeclareCursor:
		if tree.Query != nil {
			d, err = s.describeStatement(st.Derive(tree.Query))
		}
		d.Columns = nil
	case *syntax.Fetch:
		if c := s.cursors[x.text(tree.Cursor)]; c != nil && c.rows != nil && !tree.Move {
			d.Columns = c.rows.Columns
		} else if c != nil && c.waiting && !tree.Move {
			d, err = s.describeStatement(c.query)
			d.Params = nil
		}
	case *syntax.Execute:
		if prepared, missing := x.findPrepared(tree.Prepared); missing == nil {
			d, err = s.describeStatement(prepared)
		}
		d.Params = nil
	case *syntax.Sequence:
		if len(tree.Statements) > 0 {
			return s.describeStatement(st.Derive(tree.Statements[len(tree.Statements)-1]))
		}
	case *syntax.Display:
		d.Columns = displayColumns
	case *syntax.Show:
		d.Columns = showColumns(tree)
	case *syntax.Describe:
		d.Columns = describeColumns
	}
	return d, err
}
