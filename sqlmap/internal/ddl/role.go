package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// A role is a user, perhaps one that cannot connect. This file has what PostgreSQL's statements do to one.

func (us *users) role(s *syntax.Role) error {
	u, err := us.roleFor(s)
	if err != nil {
		return err
	}
	if s.CreateRole != nil && *s.CreateRole != (u.Class == catalog.Administrator) || s.CreateDB != nil && *s.CreateDB {
		if err := us.access.requireDBA(s, "give CREATEROLE or CREATEDB"); err != nil {
			return err
		}
	}
	if s.Login != nil {
		u.NoLogin = !*s.Login
	}
	if s.Inherit != nil {
		u.NoInherit = !*s.Inherit
	}
	u.CreateDB = *cmp.Or(s.CreateDB, &u.CreateDB)
	if s.CreateRole != nil && *s.CreateRole {
		u.Class = catalog.Administrator
	} else if s.CreateRole != nil && u.Class == catalog.Administrator {
		u.Class = catalog.Resource
	}
	if u.Name == catalog.DBA && u.NoLogin {
		return failAt(s.Name, sqlerr.InvalidParameterValue, "the DBA must stay able to connect")
	}
	if s.SetsPassword {
		err = us.putUser(s, u, s.Password)
	} else {
		err = us.work.put(&u)
	}
	if err != nil {
		return err
	}
	if err := us.work.reload(); err != nil {
		return err
	}
	self := []syntax.Ident{s.Name}
	return each([]*syntax.GrantRole{{Roles: s.Roles, Members: self}, {Roles: self, Members: s.Members}, {Roles: self, Members: s.Admins, Admin: true}}, us.grantRole)
}

// roleFor returns the role that a statement creates or alters, if the user may do that.
func (us *users) roleFor(s *syntax.Role) (u catalog.User, err error) {
	onlyPassword := s.Login == nil && s.Inherit == nil && s.CreateRole == nil && s.CreateDB == nil
	if s.Alter && onlyPassword && s.Name.Name == us.access.login {
		return *us.work.cat.User(s.Name.Name), nil
	}
	if err := us.access.requireAdministrator(s, "create or alter a role"); err != nil {
		return u, err
	}
	if !s.Alter {
		if err := us.checkUserName(s.Name); err != nil {
			return u, err
		}
		return catalog.User{Name: s.Name.Name, Creator: us.access.user}, nil
	}
	old := us.work.cat.User(s.Name.Name)
	if old == nil {
		return u, noUser(s.Name, s.Name.Name)
	}
	return *old, us.access.requireCreator(s.Name, old)
}

func (us *users) grantRole(s *syntax.GrantRole) error {
	return each(s.Roles, func(name syntax.Ident) error {
		return each(s.Members, func(member syntax.Ident) error {
			role := us.work.cat.User(name.Name)
			if role == nil {
				return noUser(name, name.Name)
			}
			if !us.mayAdminister(role) {
				return failAt(name, sqlerr.InsufficientPrivilege, "user %s may not grant or revoke role %s", us.access.user, role.Name).
					WithHint("that needs it WITH ADMIN OPTION")
			}
			return us.setMembership(s, role.Name, member)
		})
	})
}

func (us *users) mayAdminister(role *catalog.User) bool {
	cat, user := us.work.cat, us.access.user
	if cat.HasClass(user, catalog.Administrator) && us.access.requireCreator(syntax.At(0), role) == nil {
		return true
	}
	return slices.ContainsFunc(cat.Users(), func(u *catalog.User) bool {
		return cat.IsMember(user, u.Name) && slices.ContainsFunc(u.MemberOf, func(m catalog.Membership) bool { return m.Role == role.Name && m.Admin })
	})
}

func (us *users) setMembership(s *syntax.GrantRole, role string, name syntax.Ident) error {
	old := us.work.cat.User(name.Name)
	if old == nil {
		return noUser(name, name.Name)
	}
	member := *old
	member.MemberOf = slices.Clone(member.MemberOf)
	at := slices.IndexFunc(member.MemberOf, func(m catalog.Membership) bool { return m.Role == role })
	switch {
	case s.Revoke && at < 0:
		us.report.warn(sqlerr.PrivilegeNotRevoked, "%s is not a member of role %s", member.Name, role)
	case s.Revoke && s.Admin:
		member.MemberOf[at].Admin = false
	case s.Revoke:
		member.MemberOf = slices.Delete(member.MemberOf, at, at+1)
	case at >= 0:
		member.MemberOf[at].Admin = member.MemberOf[at].Admin || s.Admin
	case us.work.cat.IsMember(role, member.Name):
		return failAt(name, sqlerr.InvalidGrantOperation, "%s cannot be a member of %s, which is a member of it", member.Name, role)
	case member.Group != "":
		return failAt(name, sqlerr.InvalidGrantOperation, "%s acts as the group %s", member.Name, member.Group).WithHint("grant the role to that group")
	default:
		member.MemberOf = append(member.MemberOf, catalog.Membership{Role: role, Grantor: us.access.user, Admin: s.Admin})
	}
	return us.work.store(&member)
}

// dropMemberships ends the memberships in a role that is being dropped.
func (us *users) dropMemberships(role string) error {
	if err := us.work.reload(); err != nil {
		return err
	}
	return each(us.work.cat.Users(), func(u *catalog.User) error {
		member := *u
		member.MemberOf = slices.DeleteFunc(slices.Clone(u.MemberOf), func(m catalog.Membership) bool { return m.Role == role })
		if len(member.MemberOf) == len(u.MemberOf) {
			return nil
		}
		return us.work.put(&member)
	})
}

// owned runs REASSIGN OWNED and DROP OWNED.
func (us *users) owned(s *syntax.Owned) error {
	if s.To.Name != "" {
		if err := us.access.requireMember(s.To, s.To.Name); err != nil {
			return err
		}
	}
	return each(s.Owners, func(owner syntax.Ident) error {
		switch {
		case us.work.cat.User(owner.Name) == nil:
			return noUser(owner, owner.Name)
		case owner.Name == catalog.DBA:
			return failAt(owner, sqlerr.DependentObjects, "the DBA owns the system's objects and every loaded file")
		case !us.access.controls(owner.Name):
			return failAt(owner, sqlerr.InsufficientPrivilege, "user %s lacks the privileges of role %s", us.access.user, owner.Name)
		case s.To.Name == "":
			return us.dropOwned(owner, s.Cascade)
		}
		return each(us.work.cat.Schemas(), func(schema *catalog.Schema) error {
			switch {
			case schema.Temporary:
				return nil
			case schema.Owner == owner.Name:
				return us.work.giveSchema(schema, s.To.Name)
			}
			return us.work.giveContents(schema.Name, owner.Name, s.To.Name)
		})
	})
}

// dropOwned drops what a user owns, and revokes what it has been granted.
func (us *users) dropOwned(owner syntax.Ident, cascade bool) error {
	var m removal
	theirs := func(name string) bool { return name == owner.Name }
	for _, schema := range us.work.cat.Schemas() {
		us.remover.addContents(&m, schema.Name, theirs)
	}
	if err := us.remover.remove(owner, m, cascade); err != nil {
		return err
	}
	err := each(us.work.cat.Schemas(), func(schema *catalog.Schema) error {
		if err := us.work.reload(); err != nil || schema.Owner != owner.Name {
			return err
		}
		return us.remover.removeSchema(owner, schema, cascade)
	})
	if err != nil {
		return err
	}
	id := us.work.cat.GranteeID(owner.Name)
	var granted []catalog.Object
	for _, p := range us.work.cat.Permits() {
		if p.Grantee == id {
			granted = append(granted, p)
		}
	}
	for _, g := range us.work.cat.DefaultGrants() {
		if g.Grantee == id || g.Owner == id {
			granted = append(granted, g)
		}
	}
	if err := each(granted, us.work.remove); err != nil {
		return err
	}
	return us.dropGrants(owner, owner.Name, true)
}
