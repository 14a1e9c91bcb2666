package catalog

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Catalog is the definitions of a store at one moment. It never changes and is
// safe for concurrent use. A [Cache] returns the same pointer for as long as
// nothing is defined, altered or dropped, so a plan is good while the pointer is.
//
// Methods that return one object return nil if there is none; those that
// return several sort them by name.
type Catalog struct {
	users         map[string]*User
	schemas       map[string]*Schema
	databases     map[string]*Database
	relations     map[QualifiedName]Relation
	sequences     map[QualifiedName]*Sequence
	clusters      []*Cluster
	files         []*nucleus.File
	tablespaces   map[QualifiedName]*Tablespace
	statements    map[[2]string]*Statement
	grants        map[ID]*grantList
	referrers     map[QualifiedName][]Referrer
	notes         []*Note
	permits       []*Permit
	restrictions  []*Restriction
	defaultGrants []*DefaultGrant
	domains       []*Domain
	accessModules []*AccessModule
	system        []*SystemSchema
	local         Local

	derived *sync.Map      // see [Derived]
	version uint64         // the SchemaVersion of the views that show it
	records map[ID]isn.ISN // where the stored objects are
}

// Referrer is a foreign key with the table it belongs to.
type Referrer struct {
	Table *Table
	Key   *Constraint
}

// Find returns a relation that is fit for use. The error for an unknown name
// suggests a near one that the user may see; a table whose file is gone or no
// longer fits gives its [Cluster.Problem].
func (c *Catalog) Find(user string, name QualifiedName) (Relation, error) {
	r := c.Relation(name)
	if r == nil {
		return nil, c.Undefined(user, name)
	}
	if t, ok := r.(*Table); ok && t.Cluster.Problem != nil {
		return nil, t.Cluster.Problem
	}
	return r, nil
}

// Undefined returns the error for a relation that does not exist.
func (c *Catalog) Undefined(user string, name QualifiedName) *sqlerr.Error {
	shown := name
	if c.IsTemporary(name.Schema) {
		shown.Schema = Temp
	}
	err := sqlerr.New(sqlerr.UndefinedTable, "there is no table or view %s", shown)
	var near []string
	for _, r := range c.AllRelations() {
		switch h := r.Head(); {
		case !c.Visible(user, r, ""):
		case h.Name == name.Name:
			return err.WithHint("did you mean %s?", h.QualifiedName)
		case h.Schema == name.Schema || h.Schema == DBA:
			near = append(near, h.Name)
		}
	}
	return err.WithSuggestion(name.Name, near)
}

// Relations returns all tables and views.
func (c *Catalog) Relations() []Relation { return byQualifiedName(c.relations) }

// Clusters returns all clusters, those of standalone tables too.
func (c *Catalog) Clusters() []*Cluster {
	return slices.SortedFunc(slices.Values(c.clusters), func(a, b *Cluster) int {
		return compareNames(a.QualifiedName, b.QualifiedName)
	})
}

// Files returns the files outside the system database, by database and number.
func (c *Catalog) Files() []*nucleus.File { return slices.Clone(c.files) }

// ClustersOn returns the clusters that show the file with the given ID.
func (c *Catalog) ClustersOn(fileID uint64) []*Cluster {
	var on []*Cluster
	for _, cluster := range c.clusters {
		if cluster.FileID == fileID {
			on = append(on, cluster)
		}
	}
	return on
}

// IsStored reports whether a cluster has a record in the catalog. A generated
// one has only after a statement has altered it.
func (c *Catalog) IsStored(cluster *Cluster) bool { return c.records[cluster.ID] != 0 }

// Referrers returns the foreign keys that refer to a table, in a fixed order,
// leaving out the Nested ones.
func (c *Catalog) Referrers(t *Table) []Referrer { return c.referrers[t.QualifiedName] }

// Referenced returns the table that a foreign key refers to, or an error if
// that table or its key has been removed without SQL.
func (c *Catalog) Referenced(key *Constraint) (*Table, error) {
	t, ok := c.relations[key.References].(*Table)
	if !ok || t.Cluster.Problem != nil || t.Key(key.ReferencedColumns) == nil {
		return nil, sqlerr.New(sqlerr.ObjectNotInState, "the key of %s that constraint %s refers to no longer exists", key.References, key.Name).
			WithHint("ALTER TABLE ... DROP CONSTRAINT %s removes the constraint", key.Name)
	}
	return t, nil
}

// ConstraintByID returns a constraint with its table, or nil twice if it is gone or its table unfit for use.
func (c *Catalog) ConstraintByID(id ID) (*Table, *Constraint) {
	for _, cluster := range c.clusters {
		for _, t := range cluster.Tables {
			if k := find(t.Constraints, func(k *Constraint) bool { return k.ID == id }); k != nil && cluster.Problem == nil {
				return t, k
			}
		}
	}
	return nil, nil
}

// User returns the user of that name.
func (c *Catalog) User(name string) *User { return c.users[name] }

// Users returns all users.
func (c *Catalog) Users() []*User { return byName(c.users) }

// Schema returns the schema of that name.
func (c *Catalog) Schema(name string) *Schema { return c.schemas[name] }

// Schemas returns all schemas.
func (c *Catalog) Schemas() []*Schema { return byName(c.schemas) }

// Database returns the database of that name.
func (c *Catalog) Database(name string) *Database { return c.databases[name] }

// Databases returns the databases that have a name.
func (c *Catalog) Databases() []*Database { return byName(c.databases) }

// DatabaseName returns the name of a database number, or "".
func (c *Catalog) DatabaseName(number int) string {
	for _, d := range c.databases {
		if d.Number == number {
			return d.Name
		}
	}
	return ""
}

// Tablespace returns the tablespace of a table or, for an empty Name, the
// default one of a schema.
func (c *Catalog) Tablespace(name QualifiedName) *Tablespace { return c.tablespaces[name] }

// Tablespaces returns all tablespaces, the default ones too.
func (c *Catalog) Tablespaces() []*Tablespace { return byQualifiedName(c.tablespaces) }

// Statement returns a persistent statement.
func (c *Catalog) Statement(module, procedure string) *Statement {
	return c.statements[[2]string{module, procedure}]
}

// Statements returns all persistent statements.
func (c *Catalog) Statements() []*Statement {
	return valuesByKey(c.statements, func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
}

func compareNames(a, b QualifiedName) int {
	return cmp.Or(cmp.Compare(a.Schema, b.Schema), cmp.Compare(a.Name, b.Name))
}

func byName[V any](m map[string]V) []V { return valuesByKey(m, cmp.Compare[string]) }

func byQualifiedName[V any](m map[QualifiedName]V) []V { return valuesByKey(m, compareNames) }

func valuesByKey[K comparable, V any](m map[K]V, compare func(a, b K) int) []V {
	values := make([]V, 0, len(m))
	for _, key := range slices.SortedFunc(maps.Keys(m), compare) {
		values = append(values, m[key])
	}
	return values
}

// SchemaID returns the ID of a schema, or 0.
func (c *Catalog) SchemaID(name string) ID { return cmp.Or(c.Schema(name), &Schema{}).ID }

// Exists reports whether an object has a record of its own, or needs none.
func (c *Catalog) Exists(id ID) bool {
	return c.records[id] != 0 || id == StoreID || id == dbaUserID || id == dbaSchemaID
}

// Version is the same for two catalogs of a store only if they have the same definitions.
func (c *Catalog) Version() uint64 { return c.version }
