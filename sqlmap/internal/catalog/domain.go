package catalog

// Domain is a type with a default and a check. Its text is a column definition
// without the name; a column takes a copy.
type Domain struct {
	ID ID `json:"id"`
	QualifiedName
	Owner string `json:"owner"`
	Source
	// Enum marks an enumerated type. A column does not copy its Labels, but refers to them.
	Enum   bool     `json:"enum,omitempty"`
	Labels []string `json:"labels,omitempty"`
}

// EnumOf returns the enumerated type of a column, or nil.
func (c *Catalog) EnumOf(column *Column) *Domain {
	if column.Enum == 0 {
		return nil
	}
	return find(c.domains, func(d *Domain) bool { return d.ID == column.Enum })
}

// Domains returns all domains, by ID.
func (c *Catalog) Domains() []*Domain { return c.domains }

// Domain returns the domain that a statement means by a name, or nil.
func (c *Catalog) Domain(defaultSchema, schema, name string) *Domain {
	for _, in := range c.SearchPath(defaultSchema, schema) {
		if d := c.domainNamed(QualifiedName{in, name}); d != nil {
			return d
		}
	}
	if d := c.domainNamed(QualifiedName{PublicSchema, name}); d != nil && schema == "" && d.Owner == DBA && c.SearchesPublic() {
		return d
	}
	return nil
}

func (c *Catalog) domainNamed(name QualifiedName) *Domain {
	return find(c.domains, func(d *Domain) bool { return d.QualifiedName == name })
}

// ArrayOID returns the OID of the arrays of an enumerated type.
func (d *Domain) ArrayOID() uint32 { return d.ID.PartOID("\x00[]") } // which no label is
