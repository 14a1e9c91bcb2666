package ddl

import (
	"cmp"
	"context"
	"time"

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
	mover       *mover
	notes       *notes
	permits     *permits
	procedures  *procedures
	remover     *remover
	schemas     *schemas
	sequences   *sequences
	snapshots   *snapshots
	tables      *tables
	tablespaces *tablespaces
	truncation  *truncation
	users       *users
	views       *views
}

func newDispatcher(ctx context.Context, env Env) *dispatcher {
	work := &workspace{ctx: ctx, tx: env.Tx, catalogs: env.Catalogs, local: env.Local}
	work.event = catalog.Event{User: env.Login, Time: time.Now().UnixMicro()}
	report := new(report)
	mode := mode{env.Dialect}
	names := &resolver{work: work, report: report, mode: mode, user: env.User, schema: env.Schema, library: env.Library, newEnv: env.NewEnv}
	access := &authority{work: work, names: names, mode: mode, user: env.User, login: env.Login, temporary: env.Temporary}
	rows := &inspector{work: work, names: names, report: report, run: env.Execute, newEnv: env.NewEnv}

	d := &dispatcher{work: work, access: access, report: report, rows: rows}
	d.remover = &remover{work, names, access}
	d.domains = &domains{work, names, access, mode}
	d.notes = &notes{work, access, d.report}
	d.permits = &permits{work, names, access, report}
	d.tablespaces = &tablespaces{work, names, access, report}
	d.sequences = &sequences{work, names, access, report, mode, d.remover}
	d.truncation = &truncation{work, names, access, d.sequences}
	d.procedures = &procedures{work, names, access, d.domains}
	d.schemas = &schemas{work, access, report, mode, d.remover}
	d.grants = &grants{work: work, names: names, access: access, report: report, mode: mode, remover: d.remover}
	d.users = &users{work, access, report, mode, d.remover, d.grants}
	d.views = &views{work, names, access, report, mode, d.grants}
	d.grants.views = d.views
	d.tables = &tables{work, names, access, report, mode, rows, d.remover, d.views, d.domains, d.sequences}
	d.mover = &mover{work, names, access, report, d.tables, d.views}
	d.snapshots = &snapshots{work, names, access, mode, d.tables}
	return d
}

func (d *dispatcher) run(statement syntax.Definition) (err error) {
	// TRUNCATE changes only files, so other definitions need not wait for it.
	if s, truncates := statement.(*syntax.Truncate); !truncates || s.RestartIdentity {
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
	if err := d.grants.applyDefaults(); err != nil {
		return err
	}
	return dropOrphans(d.work)
}

func (d *dispatcher) dispatch(statement syntax.Definition) (command string, err error) {
	d.access.usePermit(statement)
	if mode := d.access.mode; mode.WarnsOfForbidden {
		objector{d.work, d.access.names, d.report, mode}.inspect(statement)
	}
	return statement.Define(definer{d})
}

func (d *dispatcher) drop(written *syntax.Drop) error {
	s := new(*written)
	s.Cascade = d.access.mode.cascades(written)
	switch s.Kind {
	case syntax.TableObject, syntax.TableDescriptionObject, syntax.ClusterObject, syntax.ClusterDescriptionObject, syntax.ViewObject:
		return d.remover.dropRelations(s)
	case syntax.SequenceObject:
		return d.sequences.dropSequences(s)
	}
	drop := map[syntax.ObjectKind]func(*syntax.Drop, syntax.Name) error{
		syntax.IndexObject:             d.tables.dropIndex,
		syntax.DatabaseObject:          d.schemas.dropDatabase,
		syntax.SchemaObject:            d.schemas.dropSchema,
		syntax.UserObject:              d.users.dropUser,
		syntax.TypeObject:              d.dropType,
		syntax.RoleObject:              d.users.dropUser,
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

func (d *dispatcher) dropType(s *syntax.Drop, name syntax.Name) error {
	return d.dropObject(&syntax.DropObject{IfExists: s.IfExists, Object: syntax.Object{Kind: s.Kind, Name: name}})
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
	if o.Kind == syntax.LinkObject {
		return d.tables.dropLink(o.Part, o.Name)
	}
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
		return d.report.skipIfMissing(s.IfExists, err)
	case o.Kind == syntax.SnapshotObject:
		return d.drop(drop)
	case o.Kind == syntax.ConstraintObject:
		return d.tables.alterTable(&syntax.AlterTable{Name: o.Name, Changes: []syntax.Alteration{&syntax.DropConstraint{Name: o.Part}}})
	case o.Kind == syntax.DomainObject || o.Kind == syntax.TypeObject:
		return d.work.removeType(o.Name, found.stored.(*catalog.Domain))
	case isView:
		return d.remover.remove(s, removal{views: []*catalog.View{v}}, drop.Cascade)
	}
	return d.work.remove(found.stored)
}
