package ddl

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// definer is the [syntax.Definer] that hands each definition to the part for its subject.
type definer struct{ *dispatcher }

func (d definer) CreateDatabase(s *syntax.CreateDatabase) (string, error) {
	return "CREATE DATABASE", d.schemas.createDatabase(s)
}

func (d definer) CreateSchema(s *syntax.CreateSchema) (string, error) {
	return "CREATE SCHEMA", d.schemas.createSchema(s)
}

func (d definer) CreateTablespace(s *syntax.CreateTablespace) (string, error) {
	return "CREATE TABLESPACE", d.tablespaces.createTablespace(s)
}

func (d definer) CreateUser(s *syntax.CreateUser) (string, error) {
	return "CREATE USER", d.users.createUser(s)
}

func (d definer) AlterUser(s *syntax.AlterUser) (string, error) {
	return "ALTER USER", d.users.alterUser(s)
}

func (d definer) CreateTable(s *syntax.CreateTable) (string, error) {
	return "CREATE TABLE", d.tables.createTable(s)
}

func (d definer) CreateTableAs(s *syntax.CreateTableAs) (string, error) {
	return "CREATE TABLE AS", d.tables.createTableAs(s)
}

func (d definer) CreateCluster(s *syntax.CreateCluster) (string, error) {
	return "CREATE CLUSTER", d.tables.createCluster(s, false)
}

func (d definer) CreateIndex(s *syntax.CreateIndex) (string, error) {
	return "CREATE INDEX", d.tables.createIndex(s)
}

func (d definer) CreateView(s *syntax.CreateView) (string, error) {
	return "CREATE VIEW", d.views.createView(s)
}

func (d definer) AlterTable(s *syntax.AlterTable) (string, error) {
	if was, err := d.views.renameInView(s); was {
		return "ALTER TABLE", err
	}
	if was, err := d.mover.renameOther(s); was {
		return "ALTER TABLE", err
	}
	return "ALTER TABLE", d.tables.alterTable(s)
}

func (d definer) AlterObject(s *syntax.AlterObject) (string, error) {
	return "ALTER " + string(s.Object.Kind), d.mover.alterObject(s)
}

func (d definer) DefineEnum(s *syntax.DefineEnum) (string, error) {
	return createOrAlter(s.Alter) + "TYPE", d.domains.defineEnum(s, d.report)
}

func (d definer) DefineSequence(s *syntax.DefineSequence) (string, error) {
	return createOrAlter(s.Alter) + "SEQUENCE", d.sequences.define(s)
}

func (d definer) Role(s *syntax.Role) (string, error) {
	return createOrAlter(s.Alter) + "ROLE", d.users.role(s)
}

func (d definer) GrantRole(s *syntax.GrantRole) (string, error) {
	if s.Revoke {
		return "REVOKE ROLE", d.users.grantRole(s)
	}
	return "GRANT ROLE", d.users.grantRole(s)
}

func (d definer) DefaultPrivileges(s *syntax.DefaultPrivileges) (string, error) {
	return "ALTER DEFAULT PRIVILEGES", d.grants.alterDefaults(s)
}

func (d definer) Owned(s *syntax.Owned) (string, error) {
	if s.To.Name == "" {
		return "DROP OWNED", d.users.owned(s)
	}
	return "REASSIGN OWNED", d.users.owned(s)
}

func (d definer) Truncate(s *syntax.Truncate) (string, error) {
	return "TRUNCATE TABLE", d.truncation.truncate(s)
}

func (d definer) Drop(s *syntax.Drop) (string, error) {
	return "DROP " + string(s.Kind), d.drop(s)
}

func (d definer) Grant(s *syntax.Grant) (string, error) {
	if s.Revoke {
		return "REVOKE", d.grants.revoke(s)
	}
	return "GRANT", d.grants.grant(s)
}

func (d definer) Several(s *syntax.Several) (string, error) {
	return d.several(s)
}

func (d definer) Change(s *syntax.Change) (command string, err error) {
	d.report.Rows, _, err = d.rows.execute(s.Statement, d.access.user)
	return "", err
}

func (d definer) Annotate(s *syntax.Annotate) (string, error) {
	return d.notes.annotate(s)
}

func (d definer) CreateTableLike(s *syntax.CreateTableLike) (string, error) {
	return "CREATE TABLE", d.tables.createTableLike(s)
}

func (d definer) CreateDomain(s *syntax.CreateDomain) (string, error) {
	return "CREATE DOMAIN", d.domains.createDomain(s)
}

func (d definer) CreateSynonym(s *syntax.CreateSynonym) (string, error) {
	return "CREATE SYNONYM", d.views.createSynonym(s)
}

func (d definer) CreateSnapshot(s *syntax.CreateSnapshot) (string, error) {
	return "CREATE SNAPSHOT", d.snapshots.createSnapshot(s)
}

func (d definer) RefreshSnapshot(s *syntax.RefreshSnapshot) (string, error) {
	return "REFRESH SNAPSHOT", d.snapshots.refreshSnapshot(s)
}

func (d definer) SnapshotLog(s *syntax.SnapshotLog) (string, error) {
	return strings.ToUpper(s.Verb) + " SNAPSHOT LOG", d.snapshots.snapshotLog(s)
}

func (d definer) RenameView(s *syntax.RenameView) (string, error) {
	return "RENAME " + string(s.Object.Kind), d.views.renameView(s)
}

func (d definer) DropObject(s *syntax.DropObject) (string, error) {
	return "DROP " + string(s.Object.Kind), d.dropObject(s)
}

func (d definer) Account(s *syntax.Account) (string, error) {
	return createOrAlter(s.Alter) + "USER", d.users.account(s)
}

func (d definer) ChangePassword(s *syntax.ChangePassword) (string, error) {
	return "ALTER PASSWORD", d.users.changePassword(s)
}

func (d definer) HandOver(s *syntax.HandOver) (string, error) {
	return "GRANT USER", d.users.handOver(s)
}

func (d definer) Permit(s *syntax.Permit) (string, error) {
	return d.permits.permit(s)
}

func (d definer) Procedure(s *syntax.Procedure) (string, error) {
	return createOrAlter(s.Alter) + "PROCEDURE", d.procedures.procedure(s)
}

func (d definer) AccessModule(s *syntax.AccessModule) (string, error) {
	return createOrAlter(s.Alter) + "ACCESS MODULE", d.procedures.accessModule(s)
}

func (d definer) Transfer(s *syntax.Transfer) (string, error) {
	return "TRANSFER OWNERSHIP", d.schemas.transfer(s)
}

func createOrAlter(alter bool) string {
	if alter {
		return "ALTER "
	}
	return "CREATE "
}
