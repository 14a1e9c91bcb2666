package catalog

import (
	"context"
	"slices"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Virtual is a read-only table whose rows a function makes. Its Columns have a
// name and a type only. Unless it is Restricted everyone may select from it, so
// the function must leave out what the user may not know.
type Virtual struct {
	Heading
	// Restricted keeps everyone but the DBA from reading it.
	Restricted bool
	// IsTable tells that PostgreSQL has it as a table, and not as a view.
	IsTable bool
	// Hidden has the columns that * leaves out.
	Hidden []HiddenColumn
	// Starred, unless 0, is how many of the Columns * stands for. The others must be named.
	Starred int
	// Key names the column by which Scan can find rows, if any.
	Key string
	// Estimate, if set, tells that rows are found by their key at once. It returns about how many there are of both.
	Estimate func(c *Catalog) (rows, keys int)

	// Rows returns a value of the column's type, or NULL, for each column.
	Rows func(c *Catalog, user string) [][]types.Value
	// Scan takes the place of Rows in a table that may be large, or may fail.
	// It passes on the columns that the Reading asks for, in a row that it may reuse.
	Scan func(r Reading, yield func(row []types.Value) bool) error
}

// HiddenColumn has one value in all rows.
type HiddenColumn struct {
	Name  string
	Type  types.Type
	Value types.Value
}

// Reading is one pass over a virtual table.
type Reading struct {
	Context  context.Context
	Catalog  *Catalog
	User     string
	Schema   string // the default one
	Dialect  *dialect.Dialect
	Observer Observer // nil outside a session
	// Columns has the positions of those that are wanted.
	Columns []int
	// Key, unless it is NULL, tells that rows with another key may be left out.
	Key types.Value
}

// Observer has what system tables show beside the catalog.
type Observer interface {
	// Rows returns those of a table that shows the state of sessions.
	Rows(table, user string) []NamedRow
	// Fact returns what a function without arguments tells of the connection, or NULL.
	Fact(function string) types.Value
	// View returns the present state of the store, which the caller must close.
	View() (*nucleus.View, error)
	// OwnView is View with the changes of the connection's transaction.
	OwnView() (*nucleus.View, error)
	// StoreSize returns the bytes that the store occupies.
	StoreSize() (int64, error)
}

// NamedRow has some of the values of a row, by the names of their columns.
type NamedRow map[string]types.Value

// Read passes on the rows that a user sees.
func (v *Virtual) Read(r Reading, yield func(row []types.Value) bool) error {
	if v.Scan != nil {
		return v.Scan(r, yield)
	}
	wanted := make([]types.Value, len(r.Columns))
	for _, row := range v.Rows(r.Catalog, r.User) {
		for i, at := range r.Columns {
			wanted[i] = row[at]
		}
		if !yield(wanted) {
			break
		}
	}
	return nil
}

// SystemSchema is a schema of virtual tables, which are made when first needed.
type SystemSchema struct {
	Schema
	tables func() map[QualifiedName]Relation
}

// NewSystemSchema returns a schema whose tables a function lists. Those without
// an ID get the ones that follow firstID.
func NewSystemSchema(name string, id, firstID ID, list func() []*Virtual) *SystemSchema {
	return &SystemSchema{
		Schema: Schema{ID: id, Name: name, Owner: DBA, System: true},
		tables: sync.OnceValue(func() map[QualifiedName]Relation {
			tables := make(map[QualifiedName]Relation)
			for i, v := range list() {
				v.Schema, v.Owner = name, DBA
				if v.ID == 0 {
					v.ID = firstID + ID(i) + 1
				}
				if v.IsTable {
					v.Hidden = append(v.Hidden, systemColumns(v.ID)...)
				}
				tables[v.QualifiedName] = v
			}
			return tables
		}),
	}
}

// systemColumns returns those that PostgreSQL gives each table. No row here has versions.
func systemColumns(table ID) []HiddenColumn {
	const frozen = 2
	return []HiddenColumn{
		{"tableoid", types.OID.Type(), types.NewInt(int64(table))},
		{"xmin", types.XID.Type(), types.NewInt(frozen)},
		{"xmax", types.XID.Type(), types.NewInt(0)},
		{"cmin", types.CID.Type(), types.NewInt(0)},
		{"cmax", types.CID.Type(), types.NewInt(0)},
	}
}

// systemRelation returns a table of a system schema, or nil.
func (c *Catalog) systemRelation(name QualifiedName) Relation {
	for _, s := range c.system {
		if s.Name == name.Schema {
			return s.tables()[name]
		}
	}
	return nil
}

// AllRelations returns [Catalog.Relations] and the tables of the system schemas.
func (c *Catalog) AllRelations() []Relation {
	all := c.Relations()
	for _, s := range c.system {
		for _, r := range s.tables() {
			all = append(all, r)
		}
	}
	slices.SortFunc(all, func(a, b Relation) int { return compareNames(a.Head().QualifiedName, b.Head().QualifiedName) })
	return all
}
