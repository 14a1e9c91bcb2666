package catalog

import "cmp"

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
	return c.relations[name] != nil && !cmp.Or(c.schemas[name.Schema], &Schema{}).Temporary
}

// Relation returns the table, view or virtual table of that name.
func (c *Catalog) Relation(name QualifiedName) Relation {
	if r := c.relations[name]; r != nil {
		return r
	} else if v := c.local.Virtuals[name]; v != nil {
		return v
	}
	return nil
}

// Qualify returns the name that a statement means by schema.name. Without a
// schema it is looked for among the connection's own tables, in defaultSchema, in
// the DBA's schema, and among the mode's system tables.
func (c *Catalog) Qualify(defaultSchema, schema, name string) QualifiedName {
	if schema != "" {
		return QualifiedName{c.SchemaMeant(schema), name}
	}
	temp := c.local.TempSchema
	if c.local.QualifiedTemp {
		temp = ""
	}
	for _, in := range [...]string{"", temp, defaultSchema, DBA, c.local.SystemSchema} {
		if c.Relation(QualifiedName{in, name}) != nil {
			return QualifiedName{in, name}
		}
	}
	return QualifiedName{defaultSchema, name}
}

// Target returns the relation that a synonym stands for, and any other as it is.
func (c *Catalog) Target(r Relation) Relation {
	if v, is := r.(*View); is && v.Synonym && c.Relation(v.Uses[0].QualifiedName) != nil {
		return c.Relation(v.Uses[0].QualifiedName)
	}
	return r
}

// SearchPath returns the schemas in which a name is looked for, in order: the
// one that was written with it, or else defaultSchema and the DBA's.
func (c *Catalog) SearchPath(defaultSchema, written string) []string {
	if written != "" {
		return []string{written}
	}
	return []string{defaultSchema, DBA}
}
