package ddl

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// manualPasswordLength is the Adabas SQL Server manual's limit, in bytes.
const manualPasswordLength = 20

// users runs the statements about users and their groups.
type users struct {
	work    *workspace
	access  *authority
	report  *report
	mode    mode
	remover *remover
	grants  *grants
}

func noUser(at syntax.Node, name string) *sqlerr.Error {
	return failAt(at, sqlerr.UndefinedObject, "there is no user %s", name)
}

func (us *users) createUser(s *syntax.CreateUser) error {
	if err := us.access.requireAdministrator(s, "create a user"); err != nil {
		return err
	}
	if err := us.checkUserName(s.Name); err != nil {
		return us.report.skipIf(s.IfNotExists && err.State == sqlerr.DuplicateObject, err)
	}
	return us.putUser(s, catalog.User{Name: s.Name.Name, Creator: us.access.user}, s.Password)
}

func (us *users) checkUserName(name syntax.Ident) *sqlerr.Error {
	switch {
	case name.Name == catalog.Public:
		return failAt(name, sqlerr.ReservedName, "PUBLIC stands for all users, and cannot be the name of one")
	case us.work.cat.User(name.Name) != nil:
		return failAt(name, sqlerr.DuplicateObject, "user %s exists already", name.Name)
	}
	return nil
}

func (us *users) alterUser(s *syntax.AlterUser) error {
	if s.Name.Name != us.access.login {
		if err := us.access.requireDBA(s, "change the password of another user"); err != nil {
			return err
		}
	}
	user := us.work.cat.User(s.Name.Name)
	if user == nil || user.IsGroup {
		return noUser(s.Name, s.Name.Name)
	}
	return us.putUser(s, *user, s.Password)
}

// putUser stores a user with the verifier of a password, or with none.
func (us *users) putUser(at syntax.Node, user catalog.User, password *string) (err error) {
	user.Verifier = nil
	if password != nil {
		if *password == "" {
			return failAt(at, sqlerr.InvalidParameterValue, "a password cannot be empty").WithHint("ALTER USER ... DROP PASSWORD removes one")
		}
		if len(*password) > manualPasswordLength {
			if err := us.mode.lifted(at, "a password of more than 20 bytes"); err != nil {
				return err
			}
		}
		if user.Verifier, err = catalog.NewVerifier(*password); err != nil {
			return err
		}
	}
	return us.work.put(&user)
}

// dropUser removes a user who owns nothing, with the grants to them. Under
// CASCADE, what they own and what they granted go too.
func (us *users) dropUser(s *syntax.Drop, name syntax.Name) error {
	if err := us.access.requireAdministrator(s, "drop a user"); err != nil {
		return err
	}
	user := us.work.cat.User(name.Name)
	switch {
	case user == nil:
		return us.report.skipIf(s.IfExists, noUser(name, name.Name))
	case user.Name == catalog.DBA:
		return failAt(name, sqlerr.InsufficientPrivilege, "the DBA cannot be dropped")
	}
	if err := us.access.requireCreator(name, user); err != nil {
		return err
	}
	if err := us.releaseAccounts(s, name, user); err != nil {
		return err
	}
	if err := us.dropPossessions(name, user.Name, s.Cascade); err != nil {
		return err
	}
	if err := us.dropGrants(name, user.Name, s.Cascade); err != nil {
		return err
	}
	if err := us.dropMemberships(user.Name); err != nil {
		return err
	}
	return us.work.remove(user)
}

// dropGrants removes the grants to a user and, under cascade, those by the user.
func (us *users) dropGrants(at syntax.Node, user string, cascade bool) error {
	if err := us.work.reload(); err != nil {
		return err
	}
	for _, relation := range us.work.grantables() {
		grants := us.work.cat.Grants(relation)
		if i := slices.IndexFunc(grants, func(g catalog.Grant) bool { return g.Grantor == user }); i >= 0 && !cascade {
			return dependent(at, "user "+user, fmt.Sprintf("the %s privilege of %s on %s", grants[i].Privilege, grants[i].Grantee, relation.Head().QualifiedName))
		}
		kept := slices.DeleteFunc(slices.Clone(grants), func(g catalog.Grant) bool { return g.Grantee == user || g.Grantor == user })
		if len(kept) < len(grants) {
			if err := us.work.setGrants(relation.Head().ID, kept); err != nil {
				return err
			}
			if err := us.grants.settle(at, relation.Head().QualifiedName, cascade); err != nil {
				return err
			}
		}
	}
	return nil
}

func (us *users) dropPossessions(at syntax.Node, user string, cascade bool) error {
	for _, statement := range us.work.cat.Statements() {
		if statement.Owner != user {
			continue
		}
		if !cascade {
			return dependent(at, "user "+user, "the persistent statement "+statement.Module+"."+statement.Procedure)
		}
		if err := us.work.remove(statement); err != nil {
			return err
		}
	}
	if err := us.remover.removeGuests(at, user, cascade); err != nil {
		return err
	}
	return each(us.work.cat.Schemas(), func(schema *catalog.Schema) error {
		switch {
		case schema.Owner != user:
			return nil
		case !schema.Implicit && !cascade:
			return dependent(at, "user "+user, "schema "+schema.Name)
		}
		if err := us.remover.removeSchema(at, schema, cascade); err != nil {
			return err
		}
		return us.work.reload()
	})
}
