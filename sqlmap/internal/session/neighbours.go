package session

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/display"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// further runs the statements that come from ADABAS D and IDMS.
func (x *execution) further() error {
	switch s := x.statement.Statement.(type) {
	case *syntax.Sequence:
		return x.sequence(s)
	case *syntax.Temporary:
		return x.temporary(s)
	case *syntax.Locking:
		return x.lock(s)
	case *syntax.SessionControl:
		return x.controlSession(s.Action)
	case *syntax.Display:
		return x.display(s)
	case *syntax.ExistsTable:
		x.result.Command = "EXISTS TABLE"
		_, err := x.findRelation(s.Name)
		return err
	}
	return sqlerr.New(sqlerr.FeatureNotSupported, "this kind of statement is not supported")
}

func (x *execution) controlSession(action string) error {
	switch x.result.Command = strings.ToUpper(action); action {
	case "release":
		if x.HasChanges() {
			x.warn(sqlerr.Warning, "the session has ended, and its open transaction was rolled back")
		}
		mode := x.dialect
		x.connection.reset()
		defer func() { x.dialect = mode }()
		return x.resetSettings(x.connection)
	case "monitor on", "monitor off":
		cat, err := x.Catalog()
		if err != nil {
			return err
		}
		if !cat.HasClass(x.user, catalog.Administrator) {
			return sqlerr.New(sqlerr.InsufficientPrivilege, "only a user of class DBA may switch the monitor")
		}
		x.engine.monitor.turn(action == "monitor on")
	}
	return nil // a session keeps its transaction and its cursors, suspended or not
}

var displayColumns = textColumns("syntax")

func (x *execution) display(tree *syntax.Display) error {
	cat, err := x.Catalog()
	if err != nil {
		return err
	}
	lines, err := display.Lines(x.bindEnv(cat, x.statement), tree)
	rows := batchFor(displayColumns)
	for _, line := range lines {
		rows.Append(types.NewText(line))
	}
	x.result.Command = "DISPLAY"
	x.result.give(displayColumns, rows)
	return err
}

// accessModule returns the one that SET ACCESS MODULE has chosen, or nil.
func (x *execution) accessModule(cat *catalog.Catalog) (*catalog.AccessModule, error) {
	chosen := x.values["access_module"]
	if chosen == "" {
		return nil, nil
	}
	name, err := syntax.ParseName(chosen, x.dialect)
	if err != nil {
		return nil, err
	}
	m := cat.AccessModule(catalog.QualifiedName{Schema: cmp.Or(name.Schema, x.schema), Name: name.Name}, 0)
	if m == nil {
		return nil, sqlerr.New(sqlerr.UndefinedObject, "there is no access module %s", name)
	}
	if permitted, _ := cat.Permitted(x.user, catalog.MayExecute, m.ID); !permitted && !catalog.Controls(x.user, m.Owner) {
		return nil, sqlerr.New(sqlerr.InsufficientPrivilege, "user %s has no EXECUTE privilege on access module %s", x.user, m.QualifiedName)
	}
	return m, nil
}

// throughAccessModule checks a persistent statement against the chosen access module, and gives it its schema.
func (x *execution) throughAccessModule(cat *catalog.Catalog, module string, st *Statement) error {
	m, err := x.accessModule(cat)
	if m == nil {
		return err
	}
	if !slices.Contains(m.Modules, module) {
		return sqlerr.New(sqlerr.InvalidStatementName, "module %s is not in access module %s", module, m.QualifiedName)
	}
	if _, isQuery := st.Statement.(*syntax.Query); m.ReadOnly && !isQuery {
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "access module %s is READ ONLY", m.QualifiedName)
	}
	st.schema = cmp.Or(m.DefaultSchema, st.schema)
	return nil
}

var procedures struct {
	sync.Mutex
	byName map[string]bind.Procedure
}

// RegisterProcedure makes a procedure known to all sessions of the process. Names have no case.
func RegisterProcedure(external string, procedure bind.Procedure) {
	procedures.Lock()
	defer procedures.Unlock()
	if procedures.byName == nil {
		procedures.byName = make(map[string]bind.Procedure)
	}
	procedures.byName[strings.ToLower(external)] = procedure
}

func (library) Procedure(external string) bind.Procedure {
	procedures.Lock()
	defer procedures.Unlock()
	return procedures.byName[strings.ToLower(external)]
}
