package session

import (
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func runSet(x *execution, tree *syntax.Set) error {
	c, options := x.conn, &x.session.options
	x.result.Command = "SET"
	if tree.Local && c.autocommits() {
		x.warn(sqlerr.NoActiveTransaction, "SET LOCAL has no effect outside a transaction")
		return nil
	}
	if tree.Name == "all" {
		return resetAll(x, tree)
	}
	if tree.Name == "role" || tree.Name == "session_authorization" {
		return setIdentity(x, tree)
	}
	name, definition, err := findSetting(tree.Name)
	value := strings.Join(tree.Values, ", ")
	switch {
	case err != nil:
		return err
	case definition.ofTransaction:
		return setForTransaction(x, name, definition, value)
	case len(tree.Values) == 0:
		return changeSettings(x, tree.Local, func(s *settings) error { return s.reset(name, options, c.user) })
	}
	if err := changeSettings(x, tree.Local, func(s *settings) error { return s.change(name, value, options, c.user) }); err != nil {
		return err
	}
	x.result.warn(c.settings.caveats(name, value, options)...)
	return nil
}

func resetAll(x *execution, tree *syntax.Set) error {
	if tree.Discard {
		x.result.Command = "DISCARD ALL"
		if x.conn.lasting() && x.conn.settings.dialect.StrictClients {
			return sqlerr.New(sqlerr.ActiveTransaction, "DISCARD ALL cannot run in a transaction").WithHint("end it with COMMIT or ROLLBACK first")
		}
		return startAfresh(x)
	}
	x.result.Command = "RESET"
	initial, err := initialSettings(&x.session.options, x.conn.user)
	if err != nil {
		return err
	}
	return changeSettings(x, tree.Local, func(s *settings) error {
		initial.identity = s.identity
		*s = initial
		return nil
	})
}

// setForTransaction runs the SET of a setting of the open transaction, or else of the next.
// An empty value is the connection's default.
func setForTransaction(x *execution, name string, definition *setting, value string) error {
	var asked settings
	if value == "" {
		value, _ = x.conn.setting(definition.sameAs) // it exists
	}
	if err := asked.apply(name, definition, value); err != nil {
		return err
	}
	return setModes(x, asked.defaultModes)
}

// changeSettings applies a change to the connection's settings: for good, or if
// local until the transaction ends.
func changeSettings(x *execution, local bool, change func(*settings) error) error {
	c, t := x.conn, &x.conn.work
	before, changed := c.settings, c.settings
	if err := change(&changed); err != nil {
		return err
	}
	switch {
	case local && t.afterwards == nil:
		t.afterwards = &before
	case !local && t.afterwards != nil:
		afterwards := *t.afterwards
		if err := change(&afterwards); err != nil {
			return err
		}
		t.afterwards = &afterwards
	}
	if before.dialect.TransactionalSettings && t.beforehand == nil && !c.autocommits() {
		t.beforehand = &before
	}
	c.adopt(changed)
	if before.dialect.ImplicitTransactions && !c.lasting() {
		return leaveImplicitTransaction(x)
	}
	return followIsolation(x)
}

// leaveImplicitTransaction deals with the open transaction once the mode has
// become one in which statements commit by themselves.
func leaveImplicitTransaction(x *execution) error {
	t := &x.conn.work
	if t.endsWithDefinition() {
		return commitDefinitions(x, "mode "+x.conn.settings.dialect.Name)
	}
	// What is open must not commit by itself because the mode has changed.
	t.explicit = t.tx != nil
	if !t.explicit {
		t.irrevocable, t.used = "", false
		x.conn.temporary.confirm()
	}
	return nil
}

func showColumns(tree *syntax.Show, mode *dialect.Dialect) []logical.Result {
	switch {
	case tree.Name != "all":
		return textColumns(tree.Name)
	case mode == dialect.Postgres:
		return textColumns("name", "setting", "description")
	}
	return textColumns("name", "setting")
}

func runShow(x *execution, tree *syntax.Show) error {
	columns, names := showColumns(tree, x.statement.scope.dialect), []string{tree.Name}
	if tree.Name == "all" {
		names = slices.Sorted(maps.Keys(settingsByName))
	}
	rows := batchFor(columns)
	for _, name := range names {
		value, err := x.conn.setting(name)
		if err != nil {
			return err
		}
		row := []types.Value{types.NewText(value)}
		if tree.Name == "all" {
			row = []types.Value{types.NewText(name), row[0], types.NewText(settingDescription(name))}
		}
		rows.Append(row[:len(columns)]...)
	}
	x.result.Command = "SHOW"
	x.result.give(columns, rows)
	return nil
}
