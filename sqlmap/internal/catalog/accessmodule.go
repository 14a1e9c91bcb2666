package catalog

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// AccessModule is a named set of the modules of persistent statements.
type AccessModule struct {
	ID ID `json:"id"`
	QualifiedName
	Owner   string   `json:"owner"`
	Version int      `json:"version"`
	Modules []string `json:"modules"`
	History History  `json:"history,omitzero"`
	// DefaultSchema, if set, takes the place of the statements' own.
	DefaultSchema string `json:"defaultSchema,omitempty"`
	// Schemas has those that take the place of schemas that the statements name.
	Schemas  map[string]string `json:"schemas,omitempty"`
	ReadOnly bool              `json:"readOnly,omitempty"`
	// Transient is the isolation TRANSIENT READ, which allows no changes either.
	Transient bool `json:"transient,omitempty"`
}

// Parse returns a persistent statement as an access module, which may be nil, runs
// it, with the schema of its unqualified names.
func (st *Statement) Parse(through *AccessModule) (_ *syntax.Parsed, schema string, err error) {
	mode, err := dialect.Lookup(st.Mode)
	if err != nil {
		return nil, "", err
	}
	through = cmp.Or(through, &AccessModule{})
	parsed, err := syntax.ParseMapped(st.Text, mode, through.Schemas)
	return parsed, cmp.Or(through.DefaultSchema, st.DefaultSchema), err
}

// StatementsOf returns the persistent statements of an access module.
func (c *Catalog) StatementsOf(m *AccessModule) (all []*Statement) {
	for _, st := range c.Statements() {
		if slices.Contains(m.Modules, st.Module) {
			all = append(all, st)
		}
	}
	return all
}

// UsedBy returns the tables, views and procedures that the statements of an access module name.
func (c *Catalog) UsedBy(m *AccessModule) (used []Relation) {
	for _, st := range c.StatementsOf(m) {
		parsed, schema, err := st.Parse(m)
		if err != nil {
			continue // it cannot run, and so uses nothing
		}
		for _, name := range parsed.Tables {
			r := c.Relation(c.Qualify(schema, name.Schema, name.Name))
			if r != nil && !slices.Contains(used, r) {
				used = append(used, r)
			}
		}
	}
	return used
}

// AccessModules returns all access modules, by ID.
func (c *Catalog) AccessModules() []*AccessModule { return c.accessModules }

// AccessModule returns a version of an access module, for 0 the highest, or nil.
func (c *Catalog) AccessModule(name QualifiedName, version int) (found *AccessModule) {
	for _, m := range c.accessModules {
		if m.QualifiedName == name && (m.Version == version || version == 0 && (found == nil || m.Version > found.Version)) {
			found = m
		}
	}
	return found
}
