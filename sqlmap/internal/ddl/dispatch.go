package ddl

import (
	"cmp"
	"context"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// dispatcher is the run of one statement.
type dispatcher struct {
	work   *workspace
	access *authority
	report *report
	rows   *inspector

	domains     *domains
	grants      *grants
	notes       *notes
	permits     *permits
	procedures  *procedures
	remover     *remover
	schemas     *schemas
	snapshots   *snapshots
	tables      *tables
	tablespaces *tablespaces
	truncation  *truncation
	users       *users
	views       *views
}

func newDispatcher(ctx context.Context, env Env) *dispatcher {
	work := &workspace{ctx: ctx, tx: env.Tx, catalogs: env.Catalogs, local: env.Local}
	report := new(report)
	mode := mode{env.Dialect}
	names := &resolver{work: work, report: report, mode: mode, user: env.User, schema: env.Schema, library: env.Library}
	access := &authority{work: work, names: names, mode: mode, user: env.User, login: env.Login, temporary: env.Temporary}
	rows := &inspector{work: work, names: names, report: report, run: env.Execute}

	d := &dispatcher{work: work, access: access, report: report, rows: rows}
	d.remover = &remover{work, names, access}
	d.domains = &domains{work, names, access, mode}
	d.notes = &notes{work, access}
	d.permits = &permits{work, names, access, report}
	d.tablespaces = &tablespaces{work, names, access, report}
	d.truncation = &truncation{work, names, access}
	d.procedures = &procedures{work, names, access, d.domains}
	d.schemas = &schemas{work, access, report, mode, d.remover}
	d.grants = &grants{work, names, access, report, mode, d.remover}
	d.users = &users{work, access, report, mode, d.remover, d.grants}
	d.views = &views{work, names, access, report, mode, d.grants}
	d.tables = &tables{work, names, access, report, mode, rows, d.remover, d.views, d.domains}
	d.snapshots = &snapshots{work, names, access, mode, d.tables}
	return d
}

func (d *dispatcher) run(statement syntax.Definition) (err error) {
	// TRUNCATE changes only files, so other definitions need not wait for it.
	if _, truncates := statement.(*syntax.Truncate); !truncates {
		if d.work.edit, err = d.work.catalogs.Edit(d.work.ctx, d.work.tx); err != nil {
			return err
		}
	}
	if err := d.work.reload(); err != nil {
		return err
	}
	if d.work.cat.User(d.access.user) == nil || d.work.cat.User(d.access.login) == nil {
		return sqlerr.New(sqlerr.InvalidAuthorization, "user %s has been dropped", d.access.login)
	}
	if d.report.Command, err = d.dispatch(statement); err != nil || d.work.edit == nil {
		return err
	}
	if err := d.access.checkSharedNames(); err != nil {
		return err
	}
	return dropOrphans(d.work)
}

// dispatch has a case for every definition.
func (d *dispatcher) dispatch(statement syntax.Definition) (command string, err error) {
	d.access.usePermit(statement)
	switch s := statement.(type) {
	case *syntax.CreateDatabase:
		return "CREATE DATABASE", d.schemas.createDatabase(s)
	case *syntax.CreateSchema:
		return "CREATE SCHEMA", d.schemas.createSchema(s)
	case *syntax.CreateTablespace:
		return "CREATE TABLESPACE", d.tablespaces.createTablespace(s)
	case *syntax.CreateUser:
		return "CREATE USER", d.users.createUser(s)
	case *syntax.AlterUser:
		return "ALTER USER", d.users.alterUser(s)
	case *syntax.CreateTable:
		return "CREATE TABLE", d.tables.createTable(s)
	case *syntax.CreateTableAs:
		return "CREATE TABLE AS", d.tables.createTableAs(s)
	case *syntax.CreateCluster:
		return "CREATE CLUSTER", d.tables.createCluster(s, false)
	case *syntax.CreateIndex:
		return "CREATE INDEX", d.tables.createIndex(s)
	case *syntax.CreateView:
		return "CREATE VIEW", d.views.createView(s)
	case *syntax.AlterTable:
		return "ALTER TABLE", d.tables.alterTable(s)
	case *syntax.Truncate:
		return "TRUNCATE TABLE", d.truncation.truncate(s)
	case *syntax.Drop:
		return "DROP " + string(s.Kind), d.drop(s)
	case *syntax.Grant:
		if s.Revoke {
			return "REVOKE", d.grants.revoke(s)
		}
		return "GRANT", d.grants.grant(s)
	case *syntax.Several:
		return d.several(s)
	case *syntax.Change:
		d.report.Rows, _, err = d.rows.execute(s.Statement, d.access.user)
		return "", err
	case *syntax.Annotate:
		return d.notes.annotate(s)
	case *syntax.CreateTableLike:
		return "CREATE TABLE", d.tables.createTableLike(s)
	case *syntax.CreateDomain:
		return "CREATE DOMAIN", d.domains.createDomain(s)
	case *syntax.CreateSynonym:
		return "CREATE SYNONYM", d.views.createSynonym(s)
	case *syntax.CreateSnapshot:
		return "CREATE SNAPSHOT", d.snapshots.createSnapshot(s)
	case *syntax.RefreshSnapshot:
		return "REFRESH SNAPSHOT", d.snapshots.refreshSnapshot(s)
	case *syntax.SnapshotLog:
		return strings.ToUpper(s.Verb) + " SNAPSHOT LOG", d.snapshots.snapshotLog(s)
	case *syntax.RenameView:
		return "RENAME " + string(s.Object.Kind), d.views.renameView(s)
	case *syntax.DropObject:
		return "DROP " + string(s.Object.Kind), d.dropObject(s)
	case *syntax.Account:
		return createOrAlter(s.Alter) + "USER", d.users.account(s)
	case *syntax.ChangePassword:
		return "ALTER PASSWORD", d.users.changePassword(s)
	case *syntax.HandOver:
		return "GRANT USER", d.users.handOver(s)
	case *syntax.Permit:
		return d.permits.permit(s)
	case *syntax.Procedure:
		return createOrAlter(s.Alter) + "PROCEDURE", d.procedures.procedure(s)
	case *syntax.AccessModule:
		return createOrAlter(s.Alter) + "ACCESS MODULE", d.procedures.accessModule(s)
	case *syntax.Transfer:
		return "TRANSFER OWNERSHIP", d.schemas.transfer(s)
	}
	return "", sqlerr.New(sqlerr.InternalError, "nothing runs a %T", statement)
}

func createOrAlter(alter bool) string {
	if alter {
		return "ALTER "
	}
	return "CREATE "
}

func (d *dispatcher) drop(written *syntax.Drop) error {
	s := new(*written)
	s.Cascade = d.access.mode.cascades(written)
	switch s.Kind {
	case syntax.TableObject, syntax.TableDescriptionObject, syntax.ClusterObject, syntax.ClusterDescriptionObject, syntax.ViewObject:
		return d.remover.dropRelations(s)
	}
	drop := map[syntax.ObjectKind]func(*syntax.Drop, syntax.Name) error{
		syntax.IndexObject:             d.tables.dropIndex,
		syntax.DatabaseObject:          d.schemas.dropDatabase,
		syntax.SchemaObject:            d.schemas.dropSchema,
		syntax.UserObject:              d.users.dropUser,
		syntax.TablespaceObject:        d.tablespaces.dropTablespace,
		syntax.DefaultTablespaceObject: d.tablespaces.dropTablespace,
	}[s.Kind]
	if drop == nil {
		return sqlerr.New(sqlerr.FeatureNotSupported, "DROP %s is not supported", s.Kind)
	}
	return each(s.Names, func(name syntax.Name) error {
		if err := drop(s, name); err != nil {
			return err
		}
		return d.work.reload()
	})
}

// several is known by the command of its first definition.
func (d *dispatcher) several(s *syntax.Several) (command string, err error) {
	err = each(s.Definitions, func(part syntax.Definition) error {
		own, err := d.dispatch(part)
		if err != nil {
			return err
		}
		command = cmp.Or(command, own)
		return d.work.reload()
	})
	return command, err
}

func (d *dispatcher) dropObject(s *syntax.DropObject) error {
	o := s.Object
	drop := &syntax.Drop{Kind: syntax.TableObject, Names: []syntax.Name{o.Name}, Cascade: s.Cascade, Restrict: s.Restrict}
	drop.Cascade = d.access.mode.cascades(drop)
	if o.Kind == syntax.GroupObject {
		if u := d.work.cat.User(o.Name.Name); u == nil || !u.IsGroup {
			return noGroup(o.Name, o.Name.Name)
		}
		return d.users.dropUser(drop, o.Name)
	}
	found, err := d.access.own(o)
	v, isView := found.stored.(*catalog.View)
	switch {
	case err != nil:
		return err
	case o.Kind == syntax.SnapshotObject:
		return d.drop(drop)
	case o.Kind == syntax.ConstraintObject:
		return d.tables.alterTable(&syntax.AlterTable{Name: o.Name, Changes: []syntax.Alteration{&syntax.DropConstraint{Name: o.Part}}})
	case isView:
		return d.remover.remove(s, removal{views: []*catalog.View{v}}, drop.Cascade)
	}
	return d.work.remove(found.stored)
}
