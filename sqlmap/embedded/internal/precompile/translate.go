package precompile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
)

// translator is the second pass.
type translator struct {
	unit    *unit
	cursors cursors
	checker checker
	names   ownNames
	actions [conditions]action // as the last WHENEVER in the text left them
}

func newTranslator(u *unit) *translator {
	t := &translator{unit: u, cursors: cursors{unit: u, byName: make(map[string]*cursor)}, checker: checker{unit: u, created: make(map[string]bool)}}
	t.names = ownNamesOf(u)
	for _, p := range u.pieces {
		if p.statement != nil {
			t.cursors.note(p.statement)
			t.checker.note(p.statement)
		}
	}
	return t
}

// translate returns the code for a statement.
func (t *translator) translate(s *statement) string {
	code, err := t.codeFor(s)
	if err != nil {
		t.unit.fail(s.place, err)
	}
	return code
}

func (t *translator) codeFor(s *statement) (string, error) {
	tokens := s.tokens
	switch {
	case len(tokens) == 0:
		return "", errors.New("EXEC SQL has no statement")
	case tokens.At(0).Is("whenever"):
		return s.idle, t.whenever(&directive{tokens[1:]})
	case tokens.At(0).Is("declare") && tokens.Index("cursor") < 0 && (tokens.At(2).Is("statement") || tokens.Index("table", "(") > 0):
		return s.idle, nil // these only document the program
	case t.cursors.isDeferred(s):
		return s.idle, t.checkUnopened(s)
	case !s.executable:
		return "", errors.New("this statement runs, and so cannot stand among declarations")
	}
	declare, err := t.cursors.resolve(s)
	if err != nil {
		return "", err
	}
	c := &call{statement: s, actions: t.actions}
	b := &binder{unit: t.unit, scope: s.scope}
	if !t.unit.options.Mode.Grammar.ResultTables { // which all units share, as they do tables
		c.text = t.names.preamble(declare, s)
	}
	if declare != nil {
		text, err := t.prepare(b, declare)
		if err != nil {
			return "", err
		}
		c.text += text + "; "
	}
	text, err := t.prepare(b, s)
	if err != nil {
		return "", err
	}
	c.text, c.bindings = c.text+text, b.bindings
	return t.unit.language.call(c)
}

// prepare binds and checks a statement, and returns its text for the library.
func (t *translator) prepare(b *binder, s *statement) (string, error) {
	bound, err := b.bind(s)
	if err == nil {
		err = t.checker.check(s, bound, b.bindings)
	}
	return bound.OneLine(), err
}

// checkUnopened checks a DECLARE that no OPEN will bring into a call.
func (t *translator) checkUnopened(s *statement) error {
	if c := t.cursors.byName[declaredName(s)]; c.opened {
		return nil
	}
	if slices.ContainsFunc(s.tokens, func(token request.Token) bool { return token.Kind == request.Host }) && !s.executable {
		return nil // its variables may be those of a function
	}
	_, err := t.prepare(&binder{unit: t.unit, scope: s.scope}, s)
	return err
}

func (t *translator) whenever(d *directive) (err error) {
	var on condition
	switch {
	case d.accept("sqlerror"), d.accept("sqleerror"): // the Adabas SQL Server manual spells it both ways
		on = onError
	case d.accept("not", "found"):
		on = onNotFound
	case d.accept("sqlwarning"):
		on, err = onWarning, t.unit.requireExtension("WHENEVER SQLWARNING")
	default:
		err = errors.New("WHENEVER takes SQLERROR, NOT FOUND or SQLWARNING")
	}
	var a action
	switch {
	case err != nil:
	case d.accept("continue"):
	case d.accept("goto"), d.accept("go", "to"):
		a = action{"goto", d.name()}
	case d.accept("perform"):
		a, err = action{"perform", d.name()}, t.unit.requireExtension("the PERFORM of WHENEVER")
	case d.accept("call"):
		a, err = action{"call", d.name()}, t.unit.requireExtension("the CALL of WHENEVER")
		d.accept("(", ")")
	default:
		err = errors.New("the action of WHENEVER is CONTINUE, GO TO a label or CALL a procedure")
	}
	switch {
	case err != nil:
		return err
	case a.verb != "" && a.target == "":
		return fmt.Errorf("WHENEVER needs the name to %s", a.verb)
	}
	t.actions[on] = a
	return d.end()
}
