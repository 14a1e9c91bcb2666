package catalog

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
	ReadOnly      bool   `json:"readOnly,omitempty"`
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
