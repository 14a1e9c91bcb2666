package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// DefinitionPrivilege is a kind of access to the definition of an object, as
// SQL writes it. One on a schema counts for everything in it.
type DefinitionPrivilege string

// The privileges on definitions.
const (
	MayAlter     DefinitionPrivilege = "ALTER"
	MayCreate    DefinitionPrivilege = "CREATE"
	MayDisplay   DefinitionPrivilege = "DISPLAY"
	MayDrop      DefinitionPrivilege = "DROP"
	MayExecute   DefinitionPrivilege = "EXECUTE" // an access module
	MayIndex     DefinitionPrivilege = "INDEX"
	MayReference DefinitionPrivilege = "REFERENCES"
)

// Permit gives one privilege on the definition of an object to one grantee.
type Permit struct {
	ID        ID                  `json:"id"`
	Subject   ID                  `json:"subject"`
	Privilege DefinitionPrivilege `json:"privilege"`
	Grantee   ID                  `json:"grantee,omitempty"` // a user, or 0 for Public
	// Grantable lets the grantee give others the privilege, though not this right.
	Grantable bool `json:"grantable,omitempty"`
}

// Permits returns all permits, by ID.
func (c *Catalog) Permits() []*Permit { return c.permits }

// GranteeID returns what a [Permit] has for a user, or for Public.
func (c *Catalog) GranteeID(grantee string) ID { return cmp.Or(c.User(grantee), &User{}).ID }

// Permit returns the one that was given to a user, or to Public, by that name.
func (c *Catalog) Permit(subject ID, privilege DefinitionPrivilege, grantee string) *Permit {
	id := c.GranteeID(grantee)
	return find(c.permits, func(p *Permit) bool { return p.Subject == subject && p.Privilege == privilege && p.Grantee == id })
}

// Permitted reports whether a user was granted a privilege on any of some
// objects, and whether the user may pass it on.
func (c *Catalog) Permitted(user string, privilege DefinitionPrivilege, subjects ...ID) (permitted, grantable bool) {
	for _, p := range c.permits {
		if p.Privilege == privilege && slices.Contains(subjects, p.Subject) && (p.Grantee == 0 || c.Inherits(user, c.GranteeName(p.Grantee))) {
			permitted, grantable = true, grantable || p.Grantable
		}
	}
	return permitted, grantable
}

// permitTopic marks the notes in which format 1 kept permits. Their Part is the
// privilege and the grantee's ID, and their text "grantable" or empty.
const permitTopic = "permit"

func permitInNote(n *Note) (*Permit, error) {
	privilege, grantee, _ := strings.Cut(n.Part, " ")
	id, err := strconv.ParseUint(grantee, 10, 64)
	if err != nil {
		return nil, fmt.Errorf("the permit %q names no grantee", n.Part)
	}
	return &Permit{ID: n.ID, Subject: n.Subject, Privilege: DefinitionPrivilege(privilege), Grantee: ID(id), Grantable: n.Text == "grantable"}, nil
}
