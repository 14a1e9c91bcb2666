package session

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
)

// maxConnections limits those that CONNECT adds to a session.
const maxConnections = 64

var errNoConnection = sqlerr.New(sqlerr.ConnectionDoesNotExist, "there is no current connection").WithHint("use CONNECT or SET CONNECTION")

// connections is those of a session.
type connections struct {
	first   *connection // DEFAULT
	named   map[string]*connection
	current *connection // nil after it was disconnected
}

// nearest returns the current connection, or else the first.
func (all *connections) nearest() *connection { return cmp.Or(all.current, all.first) }

func (all *connections) all() []*connection {
	list := []*connection{all.first}
	for _, name := range slices.Sorted(maps.Keys(all.named)) {
		list = append(list, all.named[name])
	}
	return list
}

func (all *connections) drop(c *connection) {
	c.reset()
	delete(all.named, c.name)
	if c == all.current {
		all.current = nil
	}
}

// FindUser returns the name of a user as the catalog has it, which is in lower
// case unless it was quoted.
func FindUser(cat *catalog.Catalog, name string) (user string, exists bool) {
	if cat.User(name) == nil && cat.User(strings.ToLower(name)) != nil {
		name = strings.ToLower(name)
	}
	return name, cat.User(name) != nil
}

func runConnect(x *execution, tree *syntax.Connect) error {
	x.result.Command = "CONNECT"
	all, server := &x.session.connections, x.text(tree.Server)
	name := cmp.Or(x.text(tree.Name), server)
	user, err := authenticate(x, tree, name)
	if err != nil {
		return err
	}
	if server != "" && !strings.EqualFold(server, sysviews.CatalogName) {
		x.warn(sqlerr.Warning, "there is only one server, so %s stands for this store", server)
	}
	if x.conn != nil {
		objectToSpecifiers(x, tree)
	}
	switch {
	case all.named[name] != nil || name == "" && all.first.work.hasUnkeptChanges():
		return sqlerr.New(sqlerr.ConnectionNameInUse, "the connection %s is in use", cmp.Or(name, "DEFAULT")).WithHint("disconnect it, or name the new one with AS")
	case len(all.named) >= maxConnections:
		return sqlerr.New(sqlerr.TooManyConnections, "a session has at most %d connections", maxConnections)
	case name == "":
		if err := leave(x, all.first); err != nil {
			return err
		}
	}
	c, err := newConnection(x.session, name, user)
	if err != nil {
		return err
	}
	c.settings.dialect = x.statement.scope.dialect
	if name == "" {
		all.first.reset()
		all.first = c
	} else {
		all.named[name] = c
	}
	switchTo(x, c)
	return nil
}

// authenticate returns the user that a CONNECT may be. Without a USER clause it
// is the one who started the session.
func authenticate(x *execution, tree *syntax.Connect, name string) (string, error) {
	s := x.session
	cat, err := Catalog(s.store)
	if first := s.connections.first; name == "" && first.work.kept != nil {
		cat, err = first.catalog() // its definitions are committed as the new connection replaces it
	}
	if err != nil {
		return "", err
	}
	user, exists := FindUser(cat, cmp.Or(x.text(tree.User), s.options.User, catalog.DBA))
	if tree.User == nil && tree.Password == nil && exists {
		return user, nil
	}
	password := x.text(tree.Password)
	if remote := s.options.Remote; remote != nil && !remote.Trusted && password == "" {
		return "", sqlerr.New(sqlerr.InvalidPassword, "a client of the server needs a password to connect as %s", user)
	}
	return user, cat.Authenticate(user, password)
}

// leave is [connection.leave] for a statement, which gets the warning.
func leave(x *execution, c *connection) error {
	warning, err := c.leave(x.ctx)
	if warning != nil {
		x.result.warn(warning)
	}
	return err
}

// switchTo makes a connection current. The one before stays as it is, except
// that what was only grouped is committed.
func switchTo(x *execution, c *connection) {
	if err := x.session.EndGroup(x.ctx); err != nil {
		x.result.warn(sqlerr.From(err))
	}
	x.session.connections.current = c
}

func findConnection(x *execution, name *syntax.Specifier) (*connection, error) {
	all := &x.session.connections
	if c := all.named[x.text(name)]; c != nil || name == nil {
		return cmp.Or(c, all.first), nil
	}
	return nil, sqlerr.New(sqlerr.ConnectionDoesNotExist, "there is no connection %s", x.text(name)).At(name.Pos())
}

func runSetConnection(x *execution, tree *syntax.SetConnection) error {
	c, err := findConnection(x, tree.Name)
	if err != nil {
		return err
	}
	x.result.Command = "SET CONNECTION"
	switchTo(x, c)
	return nil
}

func runDisconnect(x *execution, tree *syntax.Disconnect) (err error) {
	x.result.Command = "DISCONNECT"
	ending := []*connection{x.conn}
	switch {
	case tree.All:
		ending = x.session.connections.all()
	case tree.Default || tree.Name != nil:
		if ending[0], err = findConnection(x, tree.Name); err != nil {
			return err
		}
	case x.conn == nil:
		return errNoConnection
	}
	for _, c := range ending {
		if err := leave(x, c); err != nil {
			return err
		}
		x.session.connections.drop(c)
	}
	return nil
}

func runSessionControl(x *execution, tree *syntax.SessionControl) error {
	x.result.Command = strings.ToUpper(tree.Action)
	switch tree.Action {
	case "release":
		mode := x.conn.settings.dialect
		err := startAfresh(x)
		x.conn.settings.dialect = mode
		return err
	case "monitor on", "monitor off":
		return turnMonitor(x, tree.Action == "monitor on")
	case "discard sequences":
		x.conn.drawn.forget()
	case "discard temp":
		return discardTemporaries(x)
	}
	// A session keeps its transaction and its cursors, suspended or not. It listens on
	// no channel, and makes a plan again by itself when that is out of date.
	return nil
}

func discardTemporaries(x *execution) error {
	if x.conn.lasting() || x.conn.work.hasChanges() {
		return sqlerr.New(sqlerr.ActiveTransaction, "DISCARD TEMP cannot run in a transaction").WithHint("use DROP TABLE there")
	}
	x.conn.temporary.dropAll()
	return nil
}

// startAfresh makes the current connection as it was when it began.
func startAfresh(x *execution) error {
	if err := leave(x, x.conn); err != nil {
		return err
	}
	x.conn.reset()
	initial, err := initialSettings(&x.session.options, x.conn.account)
	if err == nil {
		x.conn.adopt(initial)
	}
	return err
}
