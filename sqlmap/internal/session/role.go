package session

import (
	"cmp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// identity is whom a connection has said that it acts as. Both are "" at first.
type identity struct {
	authorization string // from SET SESSION AUTHORIZATION
	role          string // from SET ROLE
}

// sessionUser returns the user whose memberships count for SET ROLE.
func (c *connection) sessionUser() string { return cmp.Or(c.settings.authorization, c.account) }

// shownUser returns what CURRENT_USER shows. A member of a group keeps its own name.
func (c *connection) shownUser() string {
	return cmp.Or(c.settings.role, c.settings.authorization, c.login)
}

// adopt replaces the settings, and with them the user whose privileges count.
func (c *connection) adopt(s settings) {
	c.settings = s
	c.user = cmp.Or(s.role, c.sessionUser())
}

// setIdentity runs SET ROLE and SET SESSION AUTHORIZATION.
func setIdentity(x *execution, tree *syntax.Set) error {
	c := x.conn
	cat, err := c.catalog()
	if err != nil {
		return err
	}
	user := strings.Join(tree.Values, ", ")
	if tree.Name == "role" && user == "none" {
		user = ""
	}
	wanted := identity{authorization: user}
	permitted := c.account == catalog.DBA || user == c.account
	if tree.Name == "role" {
		wanted = identity{c.settings.authorization, user}
		permitted = c.sessionUser() == catalog.DBA || cat.IsMember(c.sessionUser(), user)
	}
	switch {
	case user == "":
	case cat.User(user) == nil:
		return sqlerr.New(sqlerr.InvalidParameterValue, "there is no role %s", user)
	case !permitted:
		return sqlerr.New(sqlerr.InsufficientPrivilege, "user %s may not act as %s", c.sessionUser(), user)
	}
	return changeSettings(x, tree.Local, func(s *settings) error {
		s.identity = wanted
		return nil
	})
}

// admit returns why a user who exists cannot connect, if so.
func admit(cat *catalog.Catalog, account *catalog.User) error {
	if account.NoLogin {
		return sqlerr.New(sqlerr.InvalidAuthorization, "role %s cannot connect", account.Name).WithHint("ALTER ROLE ... LOGIN lets it")
	}
	if !cat.Admits(cmp.Or(account.Group, account.Name), catalog.MayConnect, catalog.StoreID) {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "user %s has no CONNECT privilege", account.Name)
	}
	return nil
}
