package syntax

// The nodes that only the grammars of ADABAS D and IDMS make. Most of their
// statements are spelt with the common nodes instead.

// OuterMark is Operand(+): its table gets NULLs where it has no match.
type OuterMark struct {
	expression
	Operand Expr
}

// Ordered makes a query on one table give one row, by the order of its key.
type Ordered struct {
	At
	Direction string // "direct", "first", "last", "next" or "prev"
	// The order is first that of an Index or of the one on IndexColumn, if either is named.
	Index, IndexColumn Ident
	// The position is that of IndexValues and Key, or else that of a Cursor, for
	// which the session fills in the ISN.
	IndexValues []Expr
	Key         []Assignment
	Cursor      *Specifier
	ISN         int64
}

// Bulk is BULK :Array [START Start] [ROWS Rows]. Start counts from 1.
type Bulk struct {
	At
	Array       string
	Start, Rows Expr
}

// Sequence runs statements in turn, and has the result of the last.
type Sequence struct {
	statement
	Statements []Statement
}

// Temporary makes a table of the connection, and then runs Fill if there is one.
type Temporary struct {
	statement
	Name        Name
	UntilCommit bool
	Create      func(Name) Definition
	Fill        func(Name) *Insert
}

// Locking is LOCK or UNLOCK, of tables and of the records whose ISNs some queries give.
type Locking struct {
	statement
	Action string // "share", "exclusive", "optimistic" or "unlock"
	NoWait bool
	Tables []Name
	Rows   []*Query
}

// ExistsTable is EXISTS TABLE.
type ExistsTable struct {
	statement
	Name Name
}

// SessionControl is one of "release", "suspend", "resume", "monitor on" and "monitor off".
type SessionControl struct {
	statement
	Action string
}

// Display is DISPLAY or PUNCH of one object or, without a Name, of a list.
type Display struct {
	statement
	Kind   ObjectKind
	Name   Name
	Table  Name // of an index or a key
	Syntax bool // AS SYNTAX, not AS COMMENTS
	Drop   bool // VERB DROP
	Parts  Parts
	Limit  int        // of a list: the first so many, or if negative the last
	Where  NameFilter // may be nil
}

// Parts says what DISPLAY TABLE shows beside the table.
type Parts struct{ Calc, Indexes, Constraints, Views bool }

// Further kinds of object.
const (
	ColumnObject       ObjectKind = "COLUMN"
	ConstraintObject   ObjectKind = "CONSTRAINT"
	CalcObject         ObjectKind = "CALC"
	KeyObject          ObjectKind = "KEY"
	DomainObject       ObjectKind = "DOMAIN"
	SynonymObject      ObjectKind = "SYNONYM"
	SnapshotObject     ObjectKind = "SNAPSHOT"
	GroupObject        ObjectKind = "USERGROUP"
	ProcedureObject    ObjectKind = "PROCEDURE"
	AccessModuleObject ObjectKind = "ACCESS MODULE"
)

// Object names an object, or the column, index, constraint or key Part of one.
type Object struct {
	Kind    ObjectKind
	Name    Name
	Part    Ident
	Version int // of an access module; 0 is the highest
}

// Several is definitions that succeed or fail together.
type Several struct {
	definition
	Definitions []Definition
}

// Change is an INSERT or UPDATE among Several.
type Change struct {
	definition
	Statement Statement
}

// Annotate keeps a text with an object, or removes it if it is empty.
type Annotate struct {
	definition
	Object      Object
	Topic, Text string
}

// CreateTableLike is CREATE TABLE Name LIKE Source.
type CreateTableLike struct {
	definition
	Name, Source Name
}

// CreateDomain is CREATE DOMAIN. Text is what follows the name, for ParseDomain.
type CreateDomain struct {
	definition
	Name Name
	Text string
}

// CreateSynonym is CREATE SYNONYM Name FOR Target.
type CreateSynonym struct {
	definition
	Name, Target Name
}

// CreateSnapshot is CREATE SNAPSHOT. Text is the source of the table's query.
type CreateSnapshot struct {
	definition
	Table *CreateTableAs
	Text  string
}

// RefreshSnapshot is REFRESH SNAPSHOT.
type RefreshSnapshot struct {
	definition
	Name Name
}

// SnapshotLog is CREATE, CLEAR or DROP SNAPSHOT LOG ON Table.
type SnapshotLog struct {
	definition
	Verb  string
	Table Name
}

// RenameView is RENAME VIEW or RENAME SYNONYM.
type RenameView struct {
	definition
	Object Object
	To     Ident
}

// DropObject drops an object of one of the further kinds.
type DropObject struct {
	definition
	Object  Object
	Cascade bool
}

// DropChecks is the DROP CHECK of ALTER TABLE.
type DropChecks struct{ alteration }

// Account is CREATE or ALTER of a user or a group, with a class.
type Account struct {
	definition
	Alter, IsGroup bool
	Name           Ident
	Password       *string
	Class          string // in upper case; "" if none was written
	Like, Group    Ident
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

// Permit is GRANT or REVOKE of privileges that are not on rows.
type Permit struct {
	definition
	Revoke, GrantOption bool
	Privileges          []string // in upper case
	Object              Object
	Grantees            []Ident
}

// Procedure is CREATE or ALTER of a procedure. To alter is to add Parameters.
type Procedure struct {
	definition
	Alter, ManyRows bool
	Name            Name
	Parameters      []*ColumnDef
	External        string
}

// AccessModule is CREATE or ALTER ACCESS MODULE.
type AccessModule struct {
	definition
	Alter         bool
	Object        Object
	Add, Drop     []Ident
	DefaultSchema Ident
	Access        TransactionModes
}

// Transfer is TRANSFER OWNERSHIP OF SCHEMA.
type Transfer struct {
	definition
	Schema, To Ident
}
