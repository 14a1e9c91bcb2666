package ddl

import (
	"cmp"
	"errors"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// maxColumns is the Adabas SQL Server manual's limit for a table that is not a description.
const maxColumns = 926

// tables runs the statements that create and alter tables and their indexes.
type tables struct {
	work      *workspace
	names     *resolver
	access    *authority
	report    *report
	mode      mode
	rows      *inspector
	remover   *remover
	views     *views
	domains   *domains
	sequences *sequences
}

func (ts *tables) createTable(s *syntax.CreateTable) error {
	for _, option := range s.Options {
		ts.report.warn(sqlerr.Warning, "the storage parameter %s has no effect", option.Name)
	}
	cluster := &syntax.CreateCluster{IfNotExists: s.IfNotExists, Description: s.Description, Name: s.Name, File: s.File, Tables: []*syntax.CreateTable{s}}
	return ts.createCluster(cluster, true)
}

// createCluster runs CREATE CLUSTER [DESCRIPTION] and, with standalone, CREATE
// TABLE [DESCRIPTION].
func (ts *tables) createCluster(s *syntax.CreateCluster, standalone bool) error {
	name := ts.names.newName(s.Name)
	schema, err := ts.access.schemaFor(s.Name, name.Schema)
	if err != nil {
		return err
	}
	if !schema.Temporary && !ts.work.cat.HasClass(ts.access.user, catalog.Resource) {
		return failAt(s.Name, sqlerr.InsufficientPrivilege, "user %s is STANDARD, and may create only temporary tables", ts.access.user)
	}
	if s, err = ts.domains.expandDomains(s); err != nil {
		return err
	}
	cluster := &catalog.Cluster{QualifiedName: name, Owner: schema.Owner, Origin: catalog.Created, Standalone: standalone}
	var file *nucleus.File
	if s.Description {
		if file, err = ts.describedFile(s.File, cluster); err != nil {
			return err
		}
	}
	d := ts.newDraft(cluster, file)
	d.describing = s.Description
	replaced, taken := d.claimNames(s)
	if taken != nil {
		return ts.report.skipIf(s.IfNotExists, taken)
	}
	if err := d.addTables(s); err != nil {
		return err
	}
	if err := d.save(s.Name); err != nil {
		return err
	}
	if replaced != nil {
		if err := d.takeOver(s.Name, replaced); err != nil {
			return err
		}
	}
	return each(cluster.Tables, func(t *catalog.Table) error { return d.validateNew(s, t) })
}

// describedFile returns the file that a description names, and notes it in cluster.
func (ts *tables) describedFile(clause *syntax.FileClause, cluster *catalog.Cluster) (*nucleus.File, error) {
	cluster.Origin, cluster.FileNumber = catalog.Described, clause.Number
	cluster.Database = cmp.Or(clause.DatabaseNumber, catalog.DefaultDatabase)
	if clause.Database.Name != "" {
		database, err := ts.names.database(clause.Database, clause.Database.Name)
		if err != nil {
			return nil, err
		}
		cluster.Database, cluster.DatabaseName = database.Number, database.Name
	}
	if err := checkDatabaseNumber(clause, cluster.Database); err != nil {
		return nil, err
	}
	view, err := ts.work.tx.View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	file, err := view.File(cluster.Database, clause.Number)
	if errors.Is(err, nucleus.InvalidFile) {
		return nil, failAt(clause, sqlerr.UndefinedObject, "there is no file %d in database %d", clause.Number, cluster.Database).
			WithHint("define it first, or let CREATE TABLE make a file")
	} else if err != nil {
		return nil, err
	}
	cluster.FileID = file.ID
	return file, ts.access.requireFile(clause, file)
}

// claimNames checks that the names of the cluster and its tables are free. Those
// of the file's own generated tables are; it returns their cluster if one is used.
func (d *draft) claimNames(s *syntax.CreateCluster) (replaced *catalog.Cluster, taken *sqlerr.Error) {
	ownGenerated := func(c *catalog.Cluster) bool { return c.Origin == catalog.Generated && c.FileID == d.cluster.FileID }
	for _, def := range s.Tables {
		name := d.tableName(def.Name)
		existing := d.work.cat.Relation(name)
		if t, ok := existing.(*catalog.Table); ok && ownGenerated(t.Cluster) {
			replaced = t.Cluster
		} else if existing != nil {
			return nil, nameTaken(def.Name, name)
		}
	}
	d.neighbours = slices.DeleteFunc(d.neighbours, func(t *catalog.Table) bool { return t.Cluster == replaced })
	for _, t := range d.neighbours {
		if t.Cluster.QualifiedName == d.cluster.QualifiedName && !t.Cluster.Standalone && !d.cluster.Standalone && !ownGenerated(t.Cluster) {
			return nil, failAt(s.Name, sqlerr.DuplicateTable, "cluster %s exists already", d.cluster.QualifiedName)
		}
	}
	return replaced, nil
}

// tableName returns the name of a table in a cluster, whose schema is the default.
func (d *draft) tableName(name syntax.Name) catalog.QualifiedName {
	return catalog.QualifiedName{Schema: cmp.Or(d.work.cat.SchemaMeant(name.Schema), d.cluster.Schema), Name: name.Name}
}

// validateNew checks the rules that SQL enforces against the rows that a
// described file has already, and keeps a new foreign key from being broken unseen.
func (d *draft) validateNew(s *syntax.CreateCluster, t *catalog.Table) error {
	if d.describing {
		if err := each(t.Indexes, func(x *catalog.Index) error { return d.rows.validateIndex(s.Name, t, x) }); err != nil {
			return err
		}
	}
	return each(t.Constraints, func(k *catalog.Constraint) error {
		switch {
		case d.describing:
			return d.rows.validate(s.Name, t, k)
		case k.Kind == catalog.ForeignKey && !k.Nested:
			// Those who are changing the parent do not know of this key.
			referenced, err := d.work.cat.Referenced(k)
			if err != nil {
				return err
			}
			return d.rows.keepWritersOut(referenced)
		}
		return nil
	})
}
