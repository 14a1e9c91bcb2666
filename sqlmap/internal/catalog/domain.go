package catalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Domain is a type with a default and a check. Its text is a column definition
// without the name; a column takes a copy.
type Domain struct {
	ID ID `json:"id"`
	QualifiedName
	Owner string `json:"owner"`
	Source
}

// Column returns the definition of a column that has the domain.
func (d *Domain) Column(name string) (*syntax.ColumnDef, error) {
	mode, err := dialect.Lookup(d.Mode)
	if err != nil {
		return nil, err
	}
	def, err := syntax.ParseDomain(d.Text, mode, d.Name, name)
	if err != nil {
		return nil, err
	}
	if def.Default != nil {
		def.Default.Mode = d.Mode
	}
	for _, k := range def.Constraints {
		k.Mode = d.Mode
	}
	return def, nil
}

// Domains returns all domains, by ID.
func (c *Catalog) Domains() []*Domain { return c.domains }

// Domain returns the domain that a statement means by a name, or nil.
func (c *Catalog) Domain(defaultSchema, schema, name string) *Domain {
	for _, in := range c.SearchPath(defaultSchema, schema) {
		if at := slices.IndexFunc(c.domains, func(d *Domain) bool { return d.QualifiedName == QualifiedName{in, name} }); at >= 0 {
			return c.domains[at]
		}
	}
	return nil
}
