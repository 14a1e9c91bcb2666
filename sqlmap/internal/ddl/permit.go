package ddl

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// permits runs GRANT and REVOKE of the privileges on definitions.
type permits struct {
	work   *workspace
	names  *resolver
	access *authority
	report *report
}

// permit grants or revokes privileges that are not on rows. Only whoever controls
// the object can revoke them, and the grant option cannot be passed on: so no
// chain of grants outlives its start.
func (ps *permits) permit(s *syntax.Permit) (command string, err error) {
	command = "GRANT"
	if s.Revoke {
		command = "REVOKE"
	}
	if s.Object.Kind == syntax.SchemaObject {
		if err := ps.access.provideShared(s.Object.Name.Name); err != nil {
			return command, err
		}
	}
	found, err := ps.names.find(s.Object)
	if err != nil {
		return command, err
	}
	return command, each(s.Privileges, func(word string) error {
		privilege := catalog.DefinitionPrivilege(word)
		if privilege == catalog.MayExecute && s.Object.Kind != syntax.AccessModuleObject {
			return failAt(s, sqlerr.InvalidGrantOperation, "EXECUTE is a privilege on access modules")
		}
		_, grantable := ps.work.cat.Permitted(ps.access.user, privilege, found.id, ps.work.cat.SchemaID(found.name.Schema))
		if !ps.work.cat.Controls(ps.access.user, found.owner) && (!grantable || s.Revoke || s.GrantOption) {
			return failAt(s, sqlerr.InsufficientPrivilege, "user %s may not %s this %s privilege on %s", ps.access.user, strings.ToLower(command), privilege, found.name)
		}
		return each(s.Grantees, func(grantee syntax.Ident) error {
			if grantee.Name == catalog.Public && isOpenAtFirst(found, privilege) {
				return ps.restrict(found.id, privilege, s.Revoke)
			}
			return ps.permitOne(s, found.id, privilege, grantee)
		})
	})
}

// isOpenAtFirst reports whether all have a privilege unless a restriction takes it.
func isOpenAtFirst(on subject, privilege catalog.DefinitionPrivilege) bool {
	schema, _ := on.stored.(*catalog.Schema)
	return privilege == catalog.MayUse || privilege == catalog.MayConnect || privilege == catalog.MayTemp ||
		privilege == catalog.MayCreate && schema != nil && schema.Shared
}

func (ps *permits) restrict(subject catalog.ID, privilege catalog.DefinitionPrivilege, restricted bool) error {
	switch old := ps.work.cat.Restriction(subject, privilege); {
	case restricted && old == nil:
		return ps.work.store(&catalog.Restriction{Subject: subject, Privilege: privilege})
	case !restricted && old != nil:
		if err := ps.work.remove(old); err != nil {
			return err
		}
	}
	return ps.work.reload()
}

func (ps *permits) permitOne(s *syntax.Permit, subject catalog.ID, privilege catalog.DefinitionPrivilege, grantee syntax.Ident) (err error) {
	cat := ps.work.cat
	if grantee.Name != catalog.Public && cat.User(grantee.Name) == nil {
		return noUser(grantee, grantee.Name)
	}
	permit := &catalog.Permit{Subject: subject, Privilege: privilege, Grantee: cat.GranteeID(grantee.Name), Grantable: s.GrantOption}
	switch old := cat.Permit(subject, privilege, grantee.Name); {
	case s.Revoke && old != nil:
		err = ps.work.remove(old)
	case s.Revoke && len(s.Privileges) == 1:
		ps.report.warn(sqlerr.PrivilegeNotRevoked, "%s has no such %s privilege to revoke", grantee.Name, privilege)
	case !s.Revoke && old == nil:
		err = ps.work.put(permit)
	case !s.Revoke && s.GrantOption:
		permit.ID = old.ID
		err = ps.work.put(permit)
	}
	if err != nil {
		return err
	}
	return ps.work.reload()
}
