package catalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Privilege is a kind of access to a relation, as SQL writes it.
type Privilege string

// The privileges. All but Delete may be limited to columns.
const (
	Select     Privilege = "SELECT"
	Insert     Privilege = "INSERT"
	Update     Privilege = "UPDATE"
	Delete     Privilege = "DELETE"
	References Privilege = "REFERENCES"
	// Usage lets one draw from a sequence.
	Usage Privilege = "USAGE"
)

// Privileges lists every privilege on a table, and SequencePrivileges those on a sequence.
var (
	Privileges         = []Privilege{Select, Insert, Update, Delete, References}
	SequencePrivileges = []Privilege{Select, Update, Usage}
)

// Grant gives one privilege to one grantee: on one column or, with an empty
// Column, on the relation with all its present and future columns.
type Grant struct {
	Grantor   string    `json:"grantor"`
	Grantee   string    `json:"grantee"` // a user, or Public
	Privilege Privilege `json:"privilege"`
	Column    string    `json:"column,omitempty"`
	// Except lists the columns revoked from a grant on the relation.
	Except []string `json:"except,omitempty"`
	// Grantable lets the grantee pass the privilege on.
	Grantable bool `json:"grantable,omitempty"`
}

// Covers reports whether g reaches a column or, if that is empty, any column.
func (g Grant) Covers(column string) bool {
	return column == "" || g.Column == column || g.Column == "" && !slices.Contains(g.Except, column)
}

// IsFor reports whether g gives a privilege to the user, by name or as Public.
func (g Grant) IsFor(user string, p Privilege) bool {
	return g.Privilege == p && (g.Grantee == user || g.Grantee == Public)
}

// grantList is the stored form of the grants on a relation.
type grantList struct {
	ID       ID      `json:"id"`
	Relation ID      `json:"relation"`
	Grants   []Grant `json:"grants"`
}

// Grants returns the grants on a relation. The privileges of the
// owner and the DBA need none.
func (c *Catalog) Grants(r Relation) []Grant {
	if list := c.grants[r.Head().ID]; list != nil {
		return list.Grants
	}
	return nil
}

// Controls reports whether the user may do anything with what owner owns.
func Controls(user, owner string) bool { return user == owner || user == DBA }

// Allowed reports whether the user has a privilege on a column of a relation.
// An empty column asks for the privilege on any column, which is what DELETE,
// COUNT(*) and the SEQNO register need.
//
// Anyone but the owner also needs the USAGE privilege on the relation's schema.
func (c *Catalog) Allowed(user string, p Privilege, r Relation, column string) bool {
	h := r.Head()
	return c.Granted(user, p, r, column) && (c.AdmitsTo(user, h.Schema) || c.Controls(user, h.Owner))
}

// Granted is Allowed without regard to the schema.
func (c *Catalog) Granted(user string, p Privilege, r Relation, column string) bool {
	if v, virtual := r.(*Virtual); virtual {
		return p == Select && (!v.Restricted || user == DBA)
	}
	return c.Controls(user, r.Head().Owner) ||
		slices.ContainsFunc(c.Grants(r), func(g Grant) bool { return c.Gives(g, user, p) && g.Covers(column) })
}

// Require is Allowed with an error.
func (c *Catalog) Require(user string, p Privilege, r Relation, column string) error {
	if c.Allowed(user, p, r, column) {
		return nil
	}
	h := r.Head()
	if _, virtual := r.(*Virtual); virtual && p == Select {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "only the DBA may read %s", h.QualifiedName).
			WithHint("the views of information_schema show what you may use")
	} else if virtual {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "the system view %s can only be read", h.QualifiedName)
	}
	if !c.AdmitsTo(user, h.Schema) {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "user %s has no USAGE privilege on schema %s", user, h.Schema).
			WithHint("its owner, %s, can GRANT it", c.schemas[h.Schema].Owner)
	}
	object := h.String()
	if c.Allowed(user, p, r, "") {
		object = "column " + column + " of " + object
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "user %s has no %s privilege on %s", user, p, object).
		WithHint("its owner, %s, can GRANT it", h.Owner)
}

// Visible reports whether the user has any privilege on a column of a relation
// or, if column is empty, on any column.
func (c *Catalog) Visible(user string, r Relation, column string) bool {
	return slices.ContainsFunc(PrivilegesOn(r), func(p Privilege) bool { return c.Allowed(user, p, r, column) })
}

// PrivilegesOn returns the privileges that there are on a kind of relation.
func PrivilegesOn(r Relation) []Privilege {
	if _, is := r.(*Sequence); is {
		return SequencePrivileges
	}
	return Privileges
}

// Offers reports whether a privilege can be had on the view at all.
func (v *View) Offers(p Privilege) bool {
	return p == Select || (v.Updatable || v.Joins) && p != References
}

// MayGrant reports whether a user may pass on a privilege on a column or, if
// that is empty, on the relation.
func (c *Catalog) MayGrant(user string, p Privilege, relation Relation, column string) bool {
	return c.IsSource(user, p, relation) || slices.ContainsFunc(c.Grants(relation), func(g Grant) bool {
		return g.Grantable && c.Gives(g, user, p) && g.Covers(column) && (column != "" || g.Column == "")
	})
}

// IsSource reports whether a user may grant a privilege without having been
// granted it: the DBA, the owner of a table, and the owner of a view who may
// grant it on everything that the view uses.
func (c *Catalog) IsSource(user string, p Privilege, relation Relation) bool {
	if _, virtual := relation.(*Virtual); virtual || user == DBA {
		return true
	}
	if !c.Controls(user, relation.Head().Owner) {
		return false
	}
	v, isView := relation.(*View)
	return !isView || !slices.ContainsFunc(v.Uses, func(use Use) bool {
		used, columns := c.Relation(use.QualifiedName), use.Columns
		if len(columns) == 0 || p == Delete {
			columns = []string{""}
		}
		return used == nil || slices.ContainsFunc(columns, func(column string) bool { return !c.MayGrant(user, p, used, column) })
	})
}
