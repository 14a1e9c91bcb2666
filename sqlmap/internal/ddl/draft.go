package ddl

import (
	"errors"
	"reflect"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

// draft is a cluster and the definitions of its file while a statement makes or
// alters them. Until it is saved, its columns and indexes are tied to the
// definitions by short name only.
type draft struct {
	work      *workspace
	names     *resolver
	access    *authority
	report    *report
	mode      mode
	rows      *inspector
	remover   *remover
	domains   *domains
	sequences *sequences

	cluster *catalog.Cluster
	fields  layout
	// file is nil while the file is yet to be defined.
	file *nucleus.File
	// describing is set while the statement must take the file as it is.
	describing bool
	// neighbours holds the tables of the other clusters of the schema, whose
	// indexes and constraints have names that are not to be used again.
	neighbours []*catalog.Table
	owned      []ownedSequence
}

func (ts *tables) newDraft(cluster *catalog.Cluster, file *nucleus.File) *draft {
	d := &draft{
		work: ts.work, names: ts.names, access: ts.access, report: ts.report, mode: ts.mode,
		rows: ts.rows, remover: ts.remover, domains: ts.domains, sequences: ts.sequences,
		cluster: cluster, file: file,
	}
	if file != nil {
		d.fields = file.Table.Definitions()
	}
	d.neighbours = slices.DeleteFunc(ts.work.tablesIn(cluster.Schema), func(t *catalog.Table) bool { return t.Cluster.ID == cluster.ID })
	return d
}

// alter lets change work on a draft of a table, and saves the result.
func (ts *tables) alter(at syntax.Node, table *catalog.Table, change func(*draft, *catalog.Table) error) error {
	if err := ts.access.requireOwner(at, table.Owner, table.QualifiedName); err != nil {
		return err
	}
	d := ts.newDraft(table.Cluster.Clone(), table.File)
	t := d.cluster.Table(table.QualifiedName)
	err := change(d, t)
	if err == nil {
		err = d.save(at)
	}
	if errors.Is(err, nucleus.DuplicateValue) {
		return write.Explain(err, t)
	}
	return err
}

// save gives the file the draft's definitions, if they differ, and stores the
// cluster. The draft stays usable.
func (d *draft) save(at syntax.Node) error {
	if d.file == nil || !reflect.DeepEqual([]fdt.Field(d.fields), d.file.Table.Definitions()) {
		if err := d.saveFile(at); err != nil {
			return err
		}
	}
	if err := d.link(at); err != nil {
		return err
	}
	if err := d.work.put(d.cluster); err != nil {
		return err
	}
	if err := d.saveOwned(); err != nil {
		return err
	}
	return d.work.reload()
}

// newTable returns the draft's definitions as a file has them.
func (d *draft) newTable(at syntax.Node) (*fdt.Table, error) {
	table, err := fdt.New(d.fields)
	if err != nil {
		return nil, failAt(at, sqlerr.InvalidTableDefinition, "%s cannot be stored in a file: %v", d.cluster.QualifiedName, err)
	}
	d.fields = table.Definitions()
	return table, nil
}

func (d *draft) saveFile(at syntax.Node) error {
	table, err := d.newTable(at)
	if err != nil {
		return err
	}
	if d.file == nil {
		return d.defineFile(at, table)
	}
	if err := d.access.requireFile(at, d.file); err != nil {
		return err
	}
	definition := d.file.Definition
	definition.Table = table
	d.file, err = d.work.tx.Alter(d.work.ctx, d.file, definition)
	return err
}

func (d *draft) link(at syntax.Node) error {
	if err := d.cluster.Link(d.file); err != nil {
		return failAt(at, sqlerr.InvalidTableDefinition, "%v", err)
	}
	return nil
}

// tables returns the tables of the schema, as the draft has them.
func (d *draft) tables() []*catalog.Table { return slices.Concat(d.neighbours, d.cluster.Tables) }

// others returns the other clusters that show the draft's file.
func (d *draft) others() []*catalog.Cluster {
	return slices.DeleteFunc(d.work.cat.ClustersOn(d.cluster.FileID), func(c *catalog.Cluster) bool {
		return c.ID == d.cluster.ID || c.Problem != nil
	})
}

// nameKind is a kind of object whose names are unique in a schema.
type nameKind struct {
	noun  string
	state sqlerr.State
	// has reports whether a table has an object of that name, not counting the
	// implied ones, which give way.
	has func(t *catalog.Table, name string) bool
}

var (
	indexNames = nameKind{"an index", sqlerr.DuplicateTable, func(t *catalog.Table, name string) bool {
		x := t.Index(name)
		return x != nil && !x.Implied
	}}
	constraintNames = nameKind{"a constraint", sqlerr.DuplicateObject, func(t *catalog.Table, name string) bool {
		k := t.Constraint(name)
		return k != nil && !k.Implied || t.NotNullColumn(name) != nil
	}}
)

// name returns the given name, which must be free, or else one like usual that is.
func (d *draft) name(kind nameKind, given syntax.Ident, usual string) (string, error) {
	tables, holder := d.tables(), "schema "+d.cluster.Schema
	if d.mode.NamesByTable && given.Name != "" {
		tables, holder = d.cluster.Tables, d.cluster.String()
	}
	taken := func(name string) bool {
		return slices.ContainsFunc(tables, func(t *catalog.Table) bool { return kind.has(t, name) })
	}
	switch {
	case given.Name == "":
		return catalog.FreeName(usual, taken), nil
	case taken(given.Name):
		return "", failAt(given, kind.state, "%s has %s named %s already", holder, kind.noun, given.Name)
	}
	return given.Name, nil
}
