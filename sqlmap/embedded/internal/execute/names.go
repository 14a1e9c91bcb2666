package execute

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// names keeps apart the cursors and prepared statements of a program's units, since
// the engine has only one of each name. The first unit with a name keeps it, and
// any other gets an alias. A unit without its own means the one defined last.
type names struct {
	own    map[ownName]string
	latest map[string]string
	// madeUp has the name that each made-up one stands for, which may be itself.
	madeUp map[string]string
}

type ownName struct{ unit, name string }

func newNames() names {
	return names{make(map[ownName]string), make(map[string]string), make(map[string]string)}
}

// makeUp returns a new name, as the alias of one or else for the program to keep.
func (n names) makeUp(original string) string {
	name := fmt.Sprint("sql", len(n.madeUp)+1)
	n.madeUp[name] = cmp.Or(original, name)
	return name
}

// claim gives a unit its own of a name. One that was made up is the same in all units.
func (n names) claim(unit, name string) {
	key := ownName{unit, name}
	switch {
	case n.own[key] != "", n.madeUp[name] == name:
	case n.latest[name] == "":
		n.own[key], n.latest[name] = name, name
	default:
		n.own[key] = n.makeUp(name)
	}
}

// resolve returns what the engine calls a name of a unit.
func (n names) resolve(unit, name string, defines bool) string {
	if defines {
		n.claim(unit, name)
		n.latest[name] = n.own[ownName{unit, name}]
	}
	return cmp.Or(n.own[ownName{unit, name}], n.latest[name], name)
}

// spell returns the engine's name for one that is written in a statement.
func (n names) spell(unit string, t request.Token, defines bool) string {
	name := strings.ToLower(t.Text)
	if t.Kind == request.Quoted {
		name = t.Text[1 : len(t.Text)-1]
	}
	switch alias := n.resolve(unit, name, defines); {
	case alias == name:
		return t.Text
	case t.IsString():
		return syntax.QuoteString(alias)
	default:
		return alias
	}
}

var noReference = lazy.Regexp(`^$`)

// inDynamic returns the text of a dynamic statement with the engine's name for the cursor of its CURRENT OF.
func (n names) inDynamic(unit, text string) string {
	if len(n.madeUp) == 0 {
		return text
	}
	tokens := request.Scan(text, noReference())
	at := tokens.Index("where", "current", "of")
	if at < 0 || at+3 == len(tokens) {
		return text
	}
	cursor := &tokens[at+3]
	cursor.Text = n.spell(unit, *cursor, false)
	return tokens.String()
}

var madeUpName = lazy.Regexp(`\bsql\d+\b`)

// inMessage returns an error with the program's names in the place of aliases.
func (n names) inMessage(err error) error {
	e := *sqlerr.From(err)
	e.Message = madeUpName().ReplaceAllStringFunc(e.Message, func(alias string) string { return cmp.Or(n.madeUp[alias], alias) })
	return &e
}

// written returns the text for a gap that has no host variable.
func (x *execution) written(part request.Part) string {
	t := part.Written
	switch {
	case part.Role == request.SQL && t.IsString():
		text := strings.ReplaceAll(t.Text[1:len(t.Text)-1], "''", "'")
		return syntax.QuoteString(x.runtime.names.inDynamic(x.unit, text))
	case part.Role == request.Name, part.Role == request.NewName:
		return x.runtime.names.spell(x.unit, t, part.Role == request.NewName)
	}
	return t.Text
}

// nameIn returns the engine's name for the cursor or the statement that a variable names, in any letter case.
func (x *execution) nameIn(v hostvar.Variable, isNew bool) (hostvar.Value, error) {
	name, err := v.Read()
	if err != nil {
		return name, err
	}
	if text := strings.ToLower(trimBlanks(name.Text)); text != "" || !isNew {
		name.Text = x.runtime.names.resolve(x.unit, text, isNew)
		return name, nil
	}
	name.Text = x.runtime.names.makeUp("")
	loss, err := v.Write(name)
	if err == nil && loss != (hostvar.Loss{}) {
		err = sqlerr.New(sqlerr.StringTruncation, "it has no room for the name %s", name.Text)
	}
	return name, err
}
