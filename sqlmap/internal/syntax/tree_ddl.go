package syntax

import "github.com/invertadb/inverta/sqlmap/internal/types"

// CreateDatabase is CREATE DATABASE Name [AS DATABASE NUMBER Number].
type CreateDatabase struct {
	definition
	IfNotExists bool
	Name        Ident
	Number      int // 0 if none was written
}

// CreateSchema is CREATE SCHEMA [Name] [AUTHORIZATION Owner]. Without a name
// of its own, Name is Owner.
type CreateSchema struct {
	definition
	IfNotExists bool
	Name, Owner Ident
}

// FileClause is the [DATABASE Database] FILE NUMBER Number of a description.
type FileClause struct {
	At
	Database       Ident
	DatabaseNumber int // from DATABASE NUMBER n, instead of a name; otherwise 0
	Number         int
}

// CreateTable is CREATE TABLE [DESCRIPTION], alone or as part of a cluster.
type CreateTable struct {
	definition
	IfNotExists bool
	Description bool
	Name        Name
	File        *FileClause // of a description outside a cluster
	BlockSize   int         // 1 to 191 in a cluster; 0 if none was written
	Columns     []*ColumnDef
	Constraints []*Constraint // those written as table elements
	Indexes     []*IndexDef   // likewise
	Options     []Option      // PostgreSQL's WITH (fillfactor = 100)
}

// CreateTableAs is CREATE TABLE Name [(Columns)] AS Query [WITH NO DATA].
type CreateTableAs struct {
	definition
	IfNotExists bool
	Name        Name
	Columns     []Ident
	Query       *Query
	NoData      bool
}

// CreateCluster is CREATE CLUSTER [DESCRIPTION]. It has at least one table.
type CreateCluster struct {
	definition
	IfNotExists bool
	Description bool
	Name        Name
	File        *FileClause // of a description
	Tables      []*CreateTable
}

// Nullability is what a column definition says about NULL.
type Nullability uint8

// The choices of Nullability.
const (
	NullUnstated Nullability = iota
	Nullable
	NotNull
)

// ColumnDef defines a column. The parser refuses an attribute given twice and
// NULL with NOT NULL; all other rules are for the catalog to check.
type ColumnDef struct {
	Ident
	// Type is unknown if none was written, which only a description allows,
	// and INTEGER for SEQNO. The manual's default lengths are filled in.
	Type   types.Type
	Sized  bool // a length or precision was written
	Seqno  bool
	Level  int  // of a SEQNO column
	Domain Name // in place of a type
	Key    bool // it was marked KEY

	Null        Nullability
	NullName    Ident // from CONSTRAINT name NOT NULL
	Default     *Default
	ShortName   *ShortName
	Suppression bool
	Fixed       bool
	Constraints []*Constraint // with this column filled in
	Indexes     []*IndexDef   // likewise
}

// Default is DEFAULT ADABAS or, if Adabas is false, DEFAULT Expr.
type Default struct {
	At
	Adabas bool
	Expr   Expr
	Text   string // the source of Expr, which ParseExpr reads in the same mode
	Mode   string // set if that is not the statement's
}

// ShortName is SHORTNAME Name [(Occurrence [, Inner])].
type ShortName struct {
	At
	Name       string // in upper case; not checked
	Occurrence int    // of a rotated column, from 1; otherwise 0
	Inner      int    // the value of an MU field within that occurrence of a PE group, or 0
}

// ConstraintKind is the kind of a Constraint.
type ConstraintKind uint8

// The kinds of constraint.
const (
	PrimaryKey ConstraintKind = iota
	Unique
	ForeignKey
	Check
)

// Constraint is a column or table constraint other than NOT NULL.
type Constraint struct {
	At
	Name       Ident
	Kind       ConstraintKind
	Columns    []Ident // empty for a table's CHECK
	ShortName  *ShortName
	References *References // of a foreign key
	Check      Expr
	CheckText  string // the source of Check, which ParseExpr reads in the same mode
	OfType     bool   // the check stands for UNSIGNED
	Mode       string // set if that is not the statement's
}

// References is the target of a foreign key.
type References struct {
	Table              Name
	Columns            []Ident // empty for the primary key
	OnDelete, OnUpdate Action
}

// Action is a referential action.
type Action uint8

// The referential actions.
const (
	ActionUnstated Action = iota
	NoAction
	Restrict
	Cascade
	SetNull
	SetDefault
)

// IndexKind is the kind of an IndexDef.
type IndexKind uint8

// The kinds of index.
const (
	PlainIndex  IndexKind = iota
	UniqueIndex           // [HAVING] UNIQUE INDEX
	UQIndex
)

// IndexDef defines an index.
type IndexDef struct {
	At
	Name      Ident
	Kind      IndexKind
	Parts     []IndexPart
	ShortName *ShortName
}

// IndexPart is a column of an index, or the positions From to To of it. Both
// are 0 without a range, and otherwise 1 <= From <= To.
type IndexPart struct {
	Column     Ident
	From, To   int
	Descending bool
}

// CreateIndex is CREATE INDEX, UNIQUE INDEX or UQINDEX.
type CreateIndex struct {
	definition
	IfNotExists bool
	Schema      string // if the index's name was qualified
	Table       Name
	Index       *IndexDef
}

// CheckOption is the WITH CHECK OPTION of a view.
type CheckOption uint8

// The check options. Cascaded is the one meant when neither is named.
const (
	NoCheck CheckOption = iota
	LocalCheck
	CascadedCheck
)

// CreateView is CREATE [OR REPLACE] VIEW. Its query has no parameters.
type CreateView struct {
	definition
	OrReplace, IfNotExists bool
	Name                   Name
	Columns                []Ident
	Query                  *Query
	Text                   string // the source of Query, which ParseQuery reads in the same mode
	Check                  CheckOption
}

// CreateTablespace is CREATE TABLESPACE FOR TABLE or CLUSTER Name or, if
// Default, CREATE DEFAULT TABLESPACE FOR SCHEMA Name.Name.
//
// Attribute names and values are not checked. DSSIZE=20BLOCK has the values
// "20" and "block", REUSE=(ISN,DS) "isn" and "ds", MIXDSDEV none, and
// NO CONTIGUOUS_AC the value "no".
type CreateTablespace struct {
	definition
	IfNotExists bool
	Default     bool
	Name        Name
	Attributes  []Option
}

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

// ObjectKind is a kind of catalog object, as it is written after DROP.
type ObjectKind string

// The kinds of object.
const (
	DatabaseObject           ObjectKind = "DATABASE"
	SchemaObject             ObjectKind = "SCHEMA"
	TableObject              ObjectKind = "TABLE"
	TableDescriptionObject   ObjectKind = "TABLE DESCRIPTION"
	ClusterObject            ObjectKind = "CLUSTER"
	ClusterDescriptionObject ObjectKind = "CLUSTER DESCRIPTION"
	IndexObject              ObjectKind = "INDEX"
	ViewObject               ObjectKind = "VIEW"
	TablespaceObject         ObjectKind = "TABLESPACE"
	DefaultTablespaceObject  ObjectKind = "DEFAULT TABLESPACE"
	UserObject               ObjectKind = "USER"
)

// Drop is any DROP statement. The names of databases, schemas, users and
// default tablespaces (which is their schema's) have no Schema.
type Drop struct {
	definition
	Kind     ObjectKind
	IfExists bool
	Names    []Name
	On       Name // the table of an index, if it was named
	Cascade  bool
}

// Truncate is TRUNCATE [TABLE].
type Truncate struct {
	definition
	Tables  []Name
	Cascade bool
}

// AlterTable is ALTER TABLE with one or more changes.
type AlterTable struct {
	definition
	IfExists bool
	Name     Name
	Changes  []Alteration
}

// Alteration is one change in ALTER TABLE: a pointer to one of the types below.
type Alteration interface {
	Node
	isAlteration()
}

type alteration struct{ At }

func (alteration) isAlteration() {}

// AddColumn is ADD [COLUMN].
type AddColumn struct {
	alteration
	IfNotExists bool
	Column      *ColumnDef
}

// AddConstraint is ADD with a table constraint.
type AddConstraint struct {
	alteration
	Constraint *Constraint
}

// AddIndex is ADD with a table index.
type AddIndex struct {
	alteration
	Index *IndexDef
}

// DropColumn is DROP [COLUMN].
type DropColumn struct {
	alteration
	IfExists bool
	Column   Ident
	Cascade  bool
}

// DropConstraint is DROP CONSTRAINT or, if Name is absent, DROP PRIMARY KEY.
type DropConstraint struct {
	alteration
	IfExists     bool
	Name         Ident
	KeepingIndex bool
	Cascade      bool
}

// DropIndex is DROP INDEX.
type DropIndex struct {
	alteration
	IfExists bool
	Name     Ident
}

// AlterType is ALTER [COLUMN] Column [[SET DATA] TYPE] Type, or the same with MODIFY.
type AlterType struct {
	alteration
	Column Ident
	Type   types.Type
}

// AlterDefault is ALTER [COLUMN] Column SET DEFAULT or, if Default is nil, DROP DEFAULT.
type AlterDefault struct {
	alteration
	Column  Ident
	Default *Default
}

// AlterNull is ALTER [COLUMN] Column SET or DROP NOT NULL.
type AlterNull struct {
	alteration
	Column  Ident
	NotNull bool
}

// SetBlockSize is SET BLOCK SIZE, from 1 to 191.
type SetBlockSize struct {
	alteration
	Size int
}

// Rename is RENAME [COLUMN] Column TO To or, if Column is absent, RENAME TO To.
type Rename struct {
	alteration
	Column, To Ident
}

// Privilege is one privilege of a Grant, on the whole table if Columns is empty.
type Privilege struct {
	At
	Name    string // "select", "insert", "update", "delete" or "references"
	Columns []Ident
}

// Grant is GRANT or, if Revoke, REVOKE.
type Grant struct {
	definition
	Revoke      bool
	Privileges  []Privilege // empty for ALL
	Tables      []Name
	Grantees    []Ident // PUBLIC is "public"
	GrantOption bool    // WITH GRANT OPTION, or REVOKE GRANT OPTION FOR
	Cascade     bool
}
