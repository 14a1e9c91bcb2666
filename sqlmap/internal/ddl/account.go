package ddl

import (
	"cmp"
	"maps"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// This file has the classes and groups of users.

func noGroup(at syntax.Node, name string) *sqlerr.Error {
	return failAt(at, sqlerr.UndefinedObject, "there is no user group %s", name)
}

func (us *users) account(s *syntax.Account) error {
	if err := us.access.requireAdministrator(s, "create or alter a user"); err != nil {
		return err
	}
	if catalog.Class(s.Class) == catalog.Administrator && us.access.user != catalog.DBA {
		return us.access.requireDBA(s, "give the class DBA")
	}
	if s.Alter {
		return us.alterAccount(s)
	}
	if err := us.checkUserName(s.Name); err != nil {
		return err
	}
	u := catalog.User{Name: s.Name.Name, Class: catalog.Class(s.Class), Creator: us.access.user, IsGroup: s.IsGroup, Group: s.Group.Name}
	if s.Like.Name != "" {
		model := us.work.cat.User(s.Like.Name)
		if model == nil || model.IsGroup {
			return noUser(s.Like, s.Like.Name)
		}
		if err := us.access.requireCreator(s.Like, model); err != nil {
			return err
		}
		u.Class, u.Group, u.Limits = model.Class, model.Group, model.Limits
	}
	u.Limits = withLimits(u.Limits, s.Limits)
	group := us.work.cat.User(u.Group)
	if u.Group != "" {
		if group == nil || !group.IsGroup {
			return noGroup(s.Group, u.Group)
		}
		if err := us.access.requireCreator(s.Group, group); err != nil {
			return err
		}
	}
	if err := us.putUser(s, u, s.Password); err != nil || s.Like.Name == "" || !us.mode.Grammar.UserClasses {
		return err
	}
	return us.copyPrivileges(s.Like.Name, u.Name)
}

// copyPrivileges gives a new user what others have granted to a model.
func (us *users) copyPrivileges(model, user string) error {
	if err := us.work.reload(); err != nil {
		return err
	}
	err := each(us.work.grantables(), func(r catalog.Relation) error {
		var copies []catalog.Grant
		for _, g := range us.work.cat.Grants(r) {
			if g.Grantee == model {
				g.Grantee = user
				copies = append(copies, g)
			}
		}
		if copies == nil {
			return nil
		}
		return us.work.setGrants(r.Head().ID, slices.Concat(us.work.cat.Grants(r), copies))
	})
	if err != nil {
		return err
	}
	return each(us.work.cat.Permits(), func(p *catalog.Permit) error {
		if p.Grantee != us.work.cat.GranteeID(model) {
			return nil
		}
		return us.work.put(&catalog.Permit{Subject: p.Subject, Privilege: p.Privilege, Grantee: us.work.cat.GranteeID(user), Grantable: p.Grantable})
	})
}

func (us *users) alterAccount(s *syntax.Account) error {
	old := us.work.cat.User(s.Name.Name)
	switch {
	case s.IsGroup && (old == nil || !old.IsGroup):
		return noGroup(s.Name, s.Name.Name)
	case old == nil || old.IsGroup != s.IsGroup:
		return noUser(s.Name, s.Name.Name)
	case old.Name == catalog.DBA || old.Group != "":
		return failAt(s.Name, sqlerr.InvalidParameterValue, "the DBA and the members of groups have no class of their own")
	}
	if err := us.access.requireCreator(s.Name, old); err != nil {
		return err
	}
	for _, c := range us.work.cat.Clusters() {
		if catalog.Class(s.Class) == catalog.Standard && c.Owner == old.Name && us.work.cat.IsShared(c.Master().QualifiedName) {
			return failAt(s.Name, sqlerr.DependentObjects, "%s owns %s, and cannot become STANDARD", old.Name, c.QualifiedName).WithHint("drop the table first")
		}
	}
	u := *old
	u.Class = cmp.Or(catalog.Class(s.Class), u.Class)
	u.Limits = withLimits(u.Limits, s.Limits)
	if err := us.work.put(&u); err != nil || old.Class != catalog.Administrator || u.Class == old.Class {
		return err
	}
	return each(us.work.cat.Users(), func(made *catalog.User) error { // only a DBA manages users
		if made.Creator != u.Name {
			return nil
		}
		return us.setCreator(*made, catalog.DBA)
	})
}

// withLimits returns the limits of a user with some others in their place. One of 0 is none.
func withLimits(old, given map[string]int) map[string]int {
	if given == nil {
		return old
	}
	limits := make(map[string]int)
	maps.Copy(limits, old)
	maps.Copy(limits, given)
	maps.DeleteFunc(limits, func(_ string, n int) bool { return n == 0 })
	return limits
}

func (us *users) changePassword(s *syntax.ChangePassword) error {
	if err := us.work.cat.Authenticate(us.access.login, s.Old); err != nil {
		return err
	}
	return us.putUser(s, *us.work.cat.User(us.access.login), &s.New)
}

func (us *users) handOver(s *syntax.HandOver) error {
	if err := us.access.requireAdministrator(s, "hand over users"); err != nil {
		return err
	}
	if !us.work.cat.HasClass(s.To.Name, catalog.Administrator) {
		return failAt(s.To, sqlerr.UndefinedObject, "there is no user %s of class DBA", s.To.Name)
	}
	from := cmp.Or(s.From.Name, us.access.user)
	theirs := slices.DeleteFunc(us.work.cat.Users(), func(u *catalog.User) bool {
		return cmp.Or(u.Creator, catalog.DBA) != from || u.IsGroup != s.Groups || u.Group != "" || us.work.cat.HasClass(u.Name, catalog.Administrator)
	})
	var chosen []string
	for _, u := range theirs {
		chosen = append(chosen, u.Name)
	}
	for _, name := range s.Names {
		if !slices.Contains(chosen, name.Name) {
			return failAt(name, sqlerr.UndefinedObject, "%s manages no such %s", from, name.Name)
		}
	}
	if s.Names != nil {
		chosen = syntax.Names(s.Names)
	}
	return each(us.work.cat.Users(), func(u *catalog.User) error {
		if !slices.Contains(chosen, cmp.Or(u.Group, u.Name)) {
			return nil
		}
		if err := us.access.requireCreator(s, u); err != nil {
			return err
		}
		return us.setCreator(*u, s.To.Name)
	})
}

func (us *users) setCreator(u catalog.User, creator string) error {
	u.Creator = creator
	return us.work.put(&u)
}

// releaseAccounts gives the DBA the users that one who is being dropped has made.
// The members of a group go with it.
func (us *users) releaseAccounts(s *syntax.Drop, at syntax.Name, dropped *catalog.User) error {
	return each(us.work.cat.Users(), func(u *catalog.User) error {
		switch {
		case u.Group == dropped.Name && !s.Cascade:
			return dependent(at, "user group "+dropped.Name, "its member "+u.Name)
		case u.Group == dropped.Name:
			return us.dropUser(s, syntax.Name{At: at.At, Name: u.Name})
		case u.Creator == dropped.Name:
			return us.setCreator(*u, catalog.DBA)
		}
		return nil
	})
}
