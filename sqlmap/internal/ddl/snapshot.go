package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// A snapshot is a table with a note of its query. While it has the note, nobody
// can change its rows.

// snapshots runs the statements about snapshots.
type snapshots struct {
	work   *workspace
	names  *resolver
	access *authority
	mode   mode
	tables *tables
}

func (sn *snapshots) createSnapshot(s *syntax.CreateSnapshot) error {
	query, err := bind.View(sn.names.bindEnv(sn.access.user), s.Table.Query)
	if err != nil {
		return err
	}
	if err := sn.names.requireShared(s.Table.Name, query.Uses); err != nil {
		return err
	}
	if err := sn.tables.createTableAs(s.Table); err != nil {
		return err
	}
	made := sn.work.cat.Relation(sn.names.newName(s.Table.Name)).Head()
	note := catalog.Note{
		Subject: made.ID, Topic: catalog.Snapshot, Source: catalog.Source{Text: s.Text, Mode: sn.mode.Name},
		DefaultSchema: sn.names.schema, Path: sn.work.cat.Path(),
	}
	if s.Table.Columns == nil {
		note.Columns = made.ColumnNames()
	}
	return sn.work.putNote(note)
}

func (sn *snapshots) refreshSnapshot(s *syntax.RefreshSnapshot) error {
	found, err := sn.access.own(syntax.Object{Kind: syntax.SnapshotObject, Name: s.Name})
	if err != nil {
		return err
	}
	t, err := sn.names.soundTable(s.Name, false)
	if err != nil {
		return err
	}
	note := *sn.work.cat.Note(found.id, catalog.Snapshot, "")
	query, as, err := sn.names.snapshotQuery(&note, t.Owner)
	if err != nil {
		return err
	}
	if err := sn.work.removeNote(&note); err != nil {
		return err
	}
	if err := sn.work.tx.Refresh(sn.work.ctx, t.File); err != nil {
		return err
	}
	columns, err := sn.reshape(s.Name, t, &note, query, as)
	if err != nil {
		return sqlerr.From(err).At(s.Name.Pos())
	}
	if err := sn.tables.fillTable(t.QualifiedName, syntax.Insert{Columns: columns, Source: query}, as); err != nil {
		return sqlerr.From(err).At(s.Name.Pos())
	}
	return sn.work.putNote(note)
}

// snapshotQuery returns the query in the note of a snapshot, and what its names mean.
func (n *resolver) snapshotQuery(note *catalog.Note, owner string) (query *syntax.Query, as bind.Env, err error) {
	as = n.bindEnv(owner)
	as.Schema, as.Catalog = note.DefaultSchema, as.Catalog.WithPath(note.Path)
	if as.Dialect, err = dialect.Lookup(note.Mode); err != nil {
		return nil, as, err
	}
	query, err = syntax.ParseQuery(note.Text, as.Dialect)
	return query, as, err
}

// snapshotLog keeps only the fact that there is a log, since every refresh is complete.
func (sn *snapshots) snapshotLog(s *syntax.SnapshotLog) error {
	if _, err := sn.names.table(s.Table, false); err != nil {
		return err
	}
	found, err := sn.access.own(syntax.Object{Kind: syntax.TableObject, Name: s.Table})
	if err != nil {
		return err
	}
	if s.Verb != "drop" {
		sn.names.report.warn(sqlerr.Warning, "a snapshot log has no effect, since every refresh is complete")
	}
	switch old := sn.work.cat.Note(found.id, catalog.SnapshotLog, ""); {
	case s.Verb == "create" && old != nil:
		return failAt(s.Table, sqlerr.DuplicateObject, "%s has a snapshot log already", found.name)
	case s.Verb == "create":
		return sn.work.putNote(catalog.Note{Subject: found.id, Topic: catalog.SnapshotLog})
	case old == nil:
		return failAt(s.Table, sqlerr.UndefinedObject, "%s has no snapshot log", found.name)
	case s.Verb == "drop":
		return sn.work.removeNote(old)
	}
	return nil
}
