package syntax

// CreateUser is CREATE USER Name [PASSWORD Password].
type CreateUser struct {
	definition
	IfNotExists bool
	Name        Ident
	Password    *string
}

// AlterUser is ALTER USER Name SET PASSWORD or, if Password is nil, DROP PASSWORD.
type AlterUser struct {
	definition
	Name     Ident
	Password *string
}

// Account is CREATE or ALTER of a user or a group, with a class.
type Account struct {
	definition
	Alter, IsGroup bool
	Name           Ident
	Password       *string
	Class          string // in upper case; "" if none was written
	Like, Group    Ident
	Limits         map[string]int // by keyword; 0 takes one away
}

// ChangePassword is ALTER PASSWORD Old TO New.
type ChangePassword struct {
	definition
	Old, New string
}

// HandOver is GRANT USER or USERGROUP. Without Names it is all that From has created.
type HandOver struct {
	definition
	Groups   bool
	Names    []Ident
	From, To Ident
}

// Transfer is TRANSFER OWNERSHIP OF SCHEMA.
type Transfer struct {
	definition
	Schema, To Ident
}

// Privilege is one privilege of a Grant, on the whole table if Columns is empty.
type Privilege struct {
	At
	Name    string // "select", "insert", "update", "delete", "references" or "usage"
	Columns []Ident
}

// Grant is GRANT or, if Revoke, REVOKE.
type Grant struct {
	definition
	Revoke            bool
	Privileges        []Privilege // empty for ALL
	Tables            []Name
	Schemas           []Ident // of ALL TABLES or ALL SEQUENCES IN SCHEMA, in the place of Tables
	Sequences         bool    // it is about sequences
	Grantees          []Ident // PUBLIC is "public"
	GrantOption       bool    // WITH GRANT OPTION, or REVOKE GRANT OPTION FOR
	Cascade, Restrict bool    // as in Drop
	// WithDefinitions tells that the statement also names privileges on definitions, as those of IDMS can.
	WithDefinitions bool
}

// Permit is GRANT or REVOKE of privileges that are not on rows.
type Permit struct {
	definition
	Revoke, GrantOption bool
	Privileges          []string // in upper case
	Object              Object
	Grantees            []Ident
}

// Role is CREATE or ALTER of a role. An option that was not written is nil.
type Role struct {
	definition
	Alter                                bool
	Name                                 Ident
	Login, Inherit, CreateRole, CreateDB *bool
	SetsPassword                         bool
	Password                             *string // nil for PASSWORD NULL
	// A new role becomes a member of Roles, and gets Members and Admins as its own.
	Roles, Members, Admins []Ident
}

// GrantRole is GRANT or REVOKE of the membership in roles.
type GrantRole struct {
	definition
	Revoke         bool
	Roles, Members []Ident
	Admin          bool // WITH ADMIN OPTION, or REVOKE ADMIN OPTION FOR
}

// DefaultPrivileges is ALTER DEFAULT PRIVILEGES. Its Grant names no object.
type DefaultPrivileges struct {
	definition
	Owners, Schemas []Ident
	Grant           *Grant
}

// Owned is REASSIGN OWNED or, if To is absent, DROP OWNED.
type Owned struct {
	definition
	Owners  []Ident
	To      Ident
	Cascade bool
}
