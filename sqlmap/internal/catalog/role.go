package catalog

import "slices"

// Membership makes a user a member of a role, which is a user too.
type Membership struct {
	Role    string `json:"role"`
	Grantor string `json:"grantor"`
	// Admin lets the member grant and revoke the role.
	Admin bool `json:"admin,omitempty"`
}

// IsMember reports whether a user is a role, or a member of it through any
// chain of memberships, and so may SET ROLE to it.
func (c *Catalog) IsMember(user, role string) bool { return c.reaches(user, role, false) }

// Inherits reports whether a user has the privileges of a role without SET ROLE.
func (c *Catalog) Inherits(user, role string) bool { return c.reaches(user, role, true) }

// reaches follows memberships, which never form a cycle.
func (c *Catalog) reaches(user, role string, inheriting bool) bool {
	if user == role {
		return true
	}
	if u := c.users[user]; u == nil || len(u.MemberOf) == 0 {
		return false
	}
	reached := []string{user}
	for i := 0; i < len(reached); i++ {
		u := c.users[reached[i]]
		if u == nil || inheriting && u.NoInherit {
			continue
		}
		for _, m := range u.MemberOf {
			if !slices.Contains(reached, m.Role) {
				reached = append(reached, m.Role)
			}
		}
	}
	return slices.Contains(reached, role)
}

// Controls reports whether a user may do anything with what owner owns: the
// owner, those who inherit from the owner, and the DBA.
func (c *Catalog) Controls(user, owner string) bool { return user == DBA || c.Inherits(user, owner) }

// Gives reports whether a grant gives a privilege to a user: by name, through a role or as Public.
func (c *Catalog) Gives(g Grant, user string, p Privilege) bool {
	return g.Privilege == p && (g.Grantee == Public || c.Inherits(user, g.Grantee))
}

// DefaultGrant is given on each new table and view, or each new sequence, of an owner.
type DefaultGrant struct {
	ID        ID        `json:"id"`
	Owner     ID        `json:"owner"`
	Schema    ID        `json:"schema,omitempty"` // 0 for all
	Sequences bool      `json:"sequences,omitempty"`
	Privilege Privilege `json:"privilege"`
	Grantee   ID        `json:"grantee,omitempty"` // a user, or 0 for Public
	Grantable bool      `json:"grantable,omitempty"`
}

// DefaultGrants returns all default grants.
func (c *Catalog) DefaultGrants() []*DefaultGrant { return c.defaultGrants }

// GranteeName is the inverse of [Catalog.GranteeID].
func (c *Catalog) GranteeName(id ID) string {
	for _, u := range c.users {
		if u.ID == id {
			return u.Name
		}
	}
	return Public
}
