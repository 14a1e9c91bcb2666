package catalog

// StoreID stands for the one database that every client connects to, whatever name it gives.
const StoreID ID = 1

// The privileges that every user has until a [Restriction] takes them, as is MayCreate on a shared schema.
const (
	MayUse     DefinitionPrivilege = "USAGE"     // a schema
	MayConnect DefinitionPrivilege = "CONNECT"   // to the store
	MayTemp    DefinitionPrivilege = "TEMPORARY" // make temporary tables in it
)

// Restriction keeps a privilege on a schema or the store for those who have a [Permit] for it.
type Restriction struct {
	ID        ID                  `json:"id"`
	Subject   ID                  `json:"subject"`
	Privilege DefinitionPrivilege `json:"privilege"`
}

// Restrictions returns all restrictions.
func (c *Catalog) Restrictions() []*Restriction { return c.restrictions }

// Restriction returns the one of a privilege on an object, or nil.
func (c *Catalog) Restriction(subject ID, privilege DefinitionPrivilege) *Restriction {
	return find(c.restrictions, func(r *Restriction) bool { return r.Subject == subject && r.Privilege == privilege })
}

// Admits reports whether a user has a privilege that all have unless it is restricted.
func (c *Catalog) Admits(user string, privilege DefinitionPrivilege, subject ID) bool {
	if user == DBA || c.Restriction(subject, privilege) == nil {
		return true
	}
	permitted, _ := c.Permitted(user, privilege, subject)
	return permitted
}

// AdmitsTo reports whether a user has the USAGE privilege on a schema.
func (c *Catalog) AdmitsTo(user, schema string) bool {
	s := c.schemas[schema]
	return s == nil || c.Admits(user, MayUse, s.ID) || c.Controls(user, s.Owner)
}
