package precompile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// cursor is what a unit says of a cursor that has a fixed name.
type cursor struct {
	declare *statement
	opened  bool
	changed bool // by WHERE CURRENT OF
	dynamic bool // an ALLOCATE, or an OPEN with CURSOR FOR, makes it
}

type cursors struct {
	unit   *unit
	byName map[string]*cursor
}

func nameIn(t request.Token) string {
	switch t.Kind {
	case request.Word:
		return strings.ToLower(t.Text)
	case request.Quoted:
		return strings.ToLower(t.Text[1 : len(t.Text)-1])
	default:
		return ""
	}
}

// declaredName returns the name in a DECLARE CURSOR, or "".
func declaredName(s *statement) string {
	if !s.tokens.At(0).Is("declare") || s.tokens.Index("cursor") < 0 {
		return ""
	}
	return nameIn(s.tokens.At(1))
}

// usedName returns the name of the cursor that a statement works with, or "".
func usedName(s *statement) string {
	tokens := s.tokens
	if at := tokens.Index("current", "of"); at >= 0 {
		if tokens.At(at+2).Is("local", "global") {
			return ""
		}
		return nameIn(tokens.At(at + 2))
	}
	if tokens.At(0).Is("open", "close") && !tokens.At(1).Is("all") {
		return nameIn(tokens.At(1))
	}
	if after := tokens.At(2); tokens.At(0).Is("fetch") && (after.Kind == request.End || after.Is("into", "using", "bulk")) {
		return nameIn(tokens.At(1))
	}
	return ""
}

func (all *cursors) named(name string) *cursor {
	if all.byName[name] == nil {
		all.byName[name] = new(cursor)
	}
	return all.byName[name]
}

// note is told of every statement before any is translated.
func (all *cursors) note(s *statement) {
	if name := declaredName(s); name != "" {
		switch c := all.named(name); {
		case c.declare == nil || isExternal(c.declare):
			c.declare = s
		case !isExternal(s) && !all.unit.options.Mode.Grammar.ResultTables:
			all.unit.fail(s.place, fmt.Errorf("the cursor %s is declared already, at %s", name, c.declare.place))
		}
	}
	if s.tokens.At(0).Is("allocate") {
		all.named(nameIn(s.tokens.At(s.tokens.Index("cursor") - 1))).dynamic = true
	}
	if name := usedName(s); name != "" {
		c, opens := all.named(name), s.tokens.At(0).Is("open")
		c.opened = c.opened || opens
		c.dynamic = c.dynamic || opens && s.tokens.At(2).Is("cursor")
		c.changed = c.changed || s.tokens.At(0).Is("update", "delete")
	}
}

func isExternal(declare *statement) bool { return declare.tokens.At(2).Is("external") }

// isDeferred reports whether a statement is a DECLARE that runs as part of each OPEN, if at all.
// One runs in its own place if that is where its variables name the prepared statement,
// if its OPEN is in another unit, or if it makes a result table that needs no OPEN.
func (all *cursors) isDeferred(s *statement) bool {
	name := declaredName(s)
	if name == "" {
		return false
	}
	c := all.byName[name]
	if all.unit.options.Mode.Grammar.ResultTables {
		c.declare = s // the nearest before an OPEN counts
	}
	return !all.runsInPlace(s, c)
}

func (all *cursors) runsInPlace(declare *statement, c *cursor) bool {
	switch {
	case !declare.executable || isExternal(declare):
		return false
	case request.DeclaresQuery(declare.tokens):
		return !c.opened && all.unit.options.Mode.Grammar.ResultTables
	}
	return !c.opened || slices.ContainsFunc(declare.tokens, func(t request.Token) bool { return t.Kind == request.Host })
}

// resolve checks a statement's use of a cursor, and returns the DECLARE that must run before it, if any.
func (all *cursors) resolve(s *statement) (*statement, error) {
	name, mode := usedName(s), all.unit.options.Mode
	if name == "" {
		return nil, nil
	}
	c, opens := all.byName[name], s.tokens.At(0).Is("open")
	if opens && s.tokens.At(2).Is("cursor") || c.declare == nil && (c.dynamic || mode.Grammar.ResultTables) {
		return nil, nil
	}
	if err := all.checkDeclared(s, name, c); err != nil || c.declare == nil {
		return nil, err
	}
	query := c.declare.tokens
	if s.tokens.At(0).Is("update", "delete") && (query.Index("for", "fetch", "only") >= 0 || query.Index("for", "read", "only") >= 0) {
		return nil, fmt.Errorf("the cursor %s is declared as read-only, at %s", name, c.declare.place)
	}
	if !opens || all.runsInPlace(c.declare, c) {
		return nil, nil
	}
	if !request.DeclaresQuery(query) {
		return c.declare, nil
	}
	if len(s.tokens) > 2 {
		return nil, fmt.Errorf("the cursor %s has its own query, so its OPEN takes only the name", name)
	}
	declare := *c.declare
	if c.changed && mode.Accepts == dialect.Extension && query.Index("for", "update") < 0 {
		// The Adabas SQL Server manual has the rows of such a cursor locked.
		declare.tokens = slices.Concat(query, request.Tokens{{Kind: request.Word, Text: "FOR UPDATE", Space: " "}})
	}
	return &declare, nil
}

func (all *cursors) checkDeclared(s *statement, name string, c *cursor) error {
	switch {
	case s.tokens.At(0).Is("open") && (c.declare == nil || isExternal(c.declare)):
		return fmt.Errorf("the cursor %s has no DECLARE with a query or a statement in this program, which its OPEN needs", name)
	case c.declare == nil && all.unit.options.Mode.Grammar.Tasks:
		return fmt.Errorf("the cursor %s is not declared; for one of another program, write DECLARE %[1]s EXTERNAL CURSOR", name)
	case c.declare == nil:
		all.unit.warn(s.place, "the cursor %s is not declared here, so another unit must open it", name)
		return all.unit.requireExtension("a cursor of another unit")
	case c.declare.file == s.file && c.declare.line > s.line:
		return all.unit.requireExtension("the use of a cursor before its DECLARE")
	}
	return nil
}
