package catalog

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// Temp stands for the schema of a connection's temporary tables, unless a schema has that name.
const Temp = "temp"

// Local is what names mean to one connection alone.
type Local struct {
	// TempSchema has its temporary tables. With QualifiedTemp their names need the schema.
	TempSchema    string
	QualifiedTemp bool
	// Virtuals are its result tables, which are in the schema "", and the
	// system tables of its mode, which are in SystemSchema.
	Virtuals     map[QualifiedName]*Virtual
	SystemSchema string
	// Path has the schemas in which names are looked for after the default one.
	// With OnlyPath they are not also looked for among the DBA's tables.
	Path     []string
	OnlyPath bool
	// Ended has the temporary tables that no longer count, but are yet to be dropped.
	Ended []ID
}

// With returns the catalog as a connection sees it.
func (c *Catalog) With(local *Local) *Catalog {
	if local == nil {
		return c
	}
	seen := *c
	seen.local = *local
	return &seen
}

// Path returns the schemas in which the connection looks for names after the default one.
func (c *Catalog) Path() []string { return c.local.Path }

// WithPath returns the catalog with another [Catalog.Path].
func (c *Catalog) WithPath(path []string) *Catalog {
	local := c.local
	local.Path, local.OnlyPath = path, false
	return c.With(&local)
}

// SchemaMeant returns the schema for which a name stands.
func (c *Catalog) SchemaMeant(name string) string {
	if name == Temp && c.schemas[name] == nil && c.local.TempSchema != "" {
		return c.local.TempSchema
	}
	return name
}

// IsTemporary reports whether a schema is that of the connection's temporary tables.
func (c *Catalog) IsTemporary(schema string) bool {
	return schema != "" && schema == c.local.TempSchema
}

// IsShared reports whether a name means the same relation to every connection.
func (c *Catalog) IsShared(name QualifiedName) bool {
	if c.systemRelation(name) != nil {
		return true
	}
	return (c.relations[name] != nil || c.sequences[name] != nil) && !cmp.Or(c.schemas[name.Schema], &Schema{}).Temporary
}

// IsOfMode reports whether a name is that of a system table which only the connection's mode has.
func (c *Catalog) IsOfMode(name QualifiedName) bool {
	return name.Schema != "" && c.local.Virtuals[name] != nil && c.relations[name] == nil
}

// ResultTables returns those of the connection, by name.
func (c *Catalog) ResultTables() (tables []Relation) {
	for _, v := range byQualifiedName(c.local.Virtuals) {
		if v.Schema == "" {
			tables = append(tables, v)
		}
	}
	return tables
}

// Relation returns the table, view, virtual table or sequence of that name.
func (c *Catalog) Relation(name QualifiedName) Relation {
	if r := c.relations[name]; r != nil && (!c.IsTemporary(name.Schema) || !slices.Contains(c.local.Ended, r.Head().ID)) {
		return r
	}
	if s := c.sequences[name]; s != nil {
		return s
	}
	if v := c.local.Virtuals[name]; v != nil {
		return v
	}
	return c.systemRelation(name)
}

// Qualify returns the name that a statement means by schema.name. Without a
// schema it is looked for among the connection's own tables, along the
// [Catalog.SearchPath], among the mode's system tables, and at last among what
// the DBA has made in the shared schema.
func (c *Catalog) Qualify(defaultSchema, schema, name string) QualifiedName {
	if schema != "" {
		return QualifiedName{c.SchemaMeant(schema), name}
	}
	own := []string{"", c.local.TempSchema}
	if c.local.QualifiedTemp {
		own = own[:1]
	}
	for _, in := range slices.Concat(own, c.SearchPath(defaultSchema, ""), []string{c.local.SystemSchema}) {
		if r := c.Relation(QualifiedName{in, name}); r != nil && !c.isKeptByCreator(r, defaultSchema) {
			return QualifiedName{in, name}
		}
	}
	if r := c.Relation(QualifiedName{PublicSchema, name}); r != nil && r.Head().Owner == DBA && c.SearchesPublic() {
		return r.Head().QualifiedName
	}
	return QualifiedName{defaultSchema, name}
}

// isKeptByCreator reports whether a relation is in the schema of the administrator who made
// a user, and the user has no privilege on it. It then does not hide one of the DBA.
func (c *Catalog) isKeptByCreator(r Relation, user string) bool {
	u := c.User(user)
	return u != nil && u.Creator != DBA && u.Creator == r.Head().Schema && !c.Visible(user, r, "")
}

// Qualify is [Catalog.Qualify] for a name in the view's query: it keeps the
// meaning that the name had when the view was created.
func (v *View) Qualify(schema, name string) QualifiedName {
	if schema != "" {
		return QualifiedName{schema, name}
	}
	for _, in := range slices.Concat([]string{v.DefaultSchema}, v.Path, []string{DBA, PublicSchema}) {
		if v.Use(QualifiedName{in, name}) != nil {
			return QualifiedName{in, name}
		}
	}
	if mode, err := dialect.Lookup(v.Query.Mode); err == nil && v.Use(QualifiedName{mode.SystemSchema, name}) != nil {
		return QualifiedName{mode.SystemSchema, name}
	}
	return QualifiedName{v.DefaultSchema, name}
}

// SearchesPublic reports whether names are at last looked for among what the DBA has made in the shared schema.
func (c *Catalog) SearchesPublic() bool { return !c.local.OnlyPath && c.IsOpenToAll(PublicSchema) }

// IsOpenToAll reports whether a schema exists and is Shared.
func (c *Catalog) IsOpenToAll(schema string) bool { return cmp.Or(c.schemas[schema], &Schema{}).Shared }

// Target returns the relation that a synonym stands for, and any other as it is.
func (c *Catalog) Target(r Relation) Relation {
	if v, is := r.(*View); is && v.Synonym && c.Relation(v.Uses[0].QualifiedName) != nil {
		return c.Relation(v.Uses[0].QualifiedName)
	}
	return r
}

// SearchPath returns the schemas in which a name is looked for, in order: the
// one that was written with it, or else defaultSchema, the connection's Path
// and the DBA's.
func (c *Catalog) SearchPath(defaultSchema, written string) []string {
	if written != "" {
		return []string{written}
	}
	path := append([]string{defaultSchema}, c.local.Path...)
	if c.local.OnlyPath {
		return path
	}
	return append(path, DBA)
}

// BaseTables returns a table itself, or the tables that a view reads, also through other views.
func (c *Catalog) BaseTables(r Relation) (tables []*Table) {
	reached := []Relation{r}
	for i := 0; i < len(reached); i++ {
		switch r := reached[i].(type) {
		case *Table:
			tables = append(tables, r)
		case *View:
			for _, use := range r.Uses {
				if used := c.Relation(use.QualifiedName); !slices.Contains(reached, used) {
					reached = append(reached, used)
				}
			}
		}
	}
	return tables
}
