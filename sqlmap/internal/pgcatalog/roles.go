package pgcatalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// roles returns those that the user knows of anyway: the user, their roles and
// members, whom they have made, and the owners of what they see.
func (a *asker) roles() []*catalog.User {
	if a.User == catalog.DBA {
		return a.Catalog.Users()
	}
	owners := map[string]bool{}
	for k := range a.classes() {
		owners[k.owner()] = true
	}
	for _, s := range a.schemas() {
		owners[s.Owner] = true
	}
	return slices.DeleteFunc(a.Catalog.Users(), func(u *catalog.User) bool {
		return !owners[u.Name] && u.Creator != a.User && !a.Catalog.IsMember(a.User, u.Name) && !a.Catalog.IsMember(u.Name, a.User)
	})
}

func canLogIn(u *catalog.User) bool { return !u.NoLogin && !u.IsGroup }

// hiddenPassword stands where PostgreSQL has stars. No relation shows a verifier.
var hiddenPassword = text("********")

func roleTables() map[string]filler {
	roles := func(password types.Value) filler {
		return ofRows(func(a *asker) []row {
			return mapped(a.roles(), func(u *catalog.User) row {
				isDBA := u.Name == catalog.DBA
				return row{
					"oid": number(u.ID.OID()), "rolname": text(u.Name), "rolsuper": truth(isDBA), "rolinherit": truth(!u.NoInherit),
					"rolcreaterole": truth(a.Catalog.HasClass(u.Name, catalog.Administrator)), "rolcreatedb": truth(isDBA || u.CreateDB),
					"rolcanlogin": truth(canLogIn(u)), "rolreplication": truth(false), "rolbypassrls": truth(false),
					"rolconnlimit": number(-1), "rolpassword": password,
				}
			})
		})
	}
	users := func(password types.Value) filler {
		return ofRows(func(a *asker) (rows []row) {
			for _, u := range a.roles() {
				if isDBA := u.Name == catalog.DBA; canLogIn(u) {
					rows = append(rows, row{
						"usename": text(u.Name), "usesysid": number(u.ID.OID()), "usecreatedb": truth(isDBA || u.CreateDB), "usesuper": truth(isDBA),
						"userepl": truth(false), "usebypassrls": truth(false), "passwd": password,
					})
				}
			}
			return rows
		})
	}
	return map[string]filler{
		"pg_roles": roles(hiddenPassword), "pg_authid": roles(types.Null),
		"pg_user": users(hiddenPassword), "pg_shadow": users(types.Null),
		"pg_group":        ofRows(groups),
		"pg_auth_members": ofRows(memberships),
		"pg_default_acl":  ofRows(defaultACLs),
	}
}

// rolesOf returns those of which a user is a direct member. A group is one of them.
func rolesOf(u *catalog.User) []catalog.Membership {
	if u.Group == "" {
		return u.MemberOf
	}
	return append(slices.Clip(u.MemberOf), catalog.Membership{Role: u.Group, Grantor: catalog.DBA})
}

func memberships(a *asker) (rows []row) {
	known := a.roles()
	for _, u := range known {
		for _, m := range rolesOf(u) {
			if slices.Contains(known, a.Catalog.User(m.Role)) {
				rows = append(rows, row{
					"roleid": a.userOID(m.Role), "member": number(u.ID.OID()), "grantor": a.userOID(m.Grantor), "admin_option": truth(m.Admin),
				})
			}
		}
	}
	return rows
}

func groups(a *asker) (rows []row) {
	known := a.roles()
	for _, group := range known {
		if canLogIn(group) {
			continue
		}
		var members []int
		for _, u := range known {
			if slices.ContainsFunc(rolesOf(u), func(m catalog.Membership) bool { return m.Role == group.Name }) {
				members = append(members, int(u.ID.OID()))
			}
		}
		rows = append(rows, row{"groname": text(group.Name), "grosysid": number(group.ID.OID()), "grolist": numbers(types.BigIntType, members)})
	}
	return rows
}
