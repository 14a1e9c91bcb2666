package syntax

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
	ColumnObject             ObjectKind = "COLUMN"
	ConstraintObject         ObjectKind = "CONSTRAINT"
	CalcObject               ObjectKind = "CALC"
	KeyObject                ObjectKind = "KEY"
	DomainObject             ObjectKind = "DOMAIN"
	SynonymObject            ObjectKind = "SYNONYM"
	SnapshotObject           ObjectKind = "SNAPSHOT"
	GroupObject              ObjectKind = "USERGROUP"
	LinkObject               ObjectKind = "LINK" // a foreign key, by the table that it refers to
	ProcedureObject          ObjectKind = "PROCEDURE"
	AccessModuleObject       ObjectKind = "ACCESS MODULE"
	SequenceObject           ObjectKind = "SEQUENCE"
	TypeObject               ObjectKind = "TYPE"
	RoleObject               ObjectKind = "ROLE"
)

// Drop is DROP of the objects of the standard and the Adabas SQL Server manual. The names of databases,
// schemas, users and default tablespaces (which is their schema's) have no Schema.
type Drop struct {
	definition
	Kind     ObjectKind
	IfExists bool
	Names    []Name
	On       Name // the table of an index, if it was named
	// Cascade and Restrict tell which word was written. Without one the mode decides.
	Cascade, Restrict bool
}

// Truncate is TRUNCATE [TABLE].
type Truncate struct {
	definition
	Tables          []Name
	RestartIdentity bool
	Cascade         bool
}

// DropObject drops a domain, synonym, snapshot, group, procedure, access module or constraint.
type DropObject struct {
	definition
	IfExists          bool
	Object            Object
	Cascade, Restrict bool // as in Drop
}

// Object names an object, or the column, index, constraint or key Part of one.
type Object struct {
	Kind    ObjectKind
	Name    Name
	Part    Ident
	Version int // of an access module; 0 is the highest
}

// AlterObject gives an object a new name, owner or schema: the one that is not absent.
type AlterObject struct {
	definition
	Object              Object
	IfExists            bool
	Name, Owner, Schema Ident
	ToCurrentUser       bool // in the place of Owner
}

// Annotate keeps a text with an object, or removes it if it is empty.
type Annotate struct {
	definition
	Object      Object
	Topic, Text string
	Key         *ProcedureKey // if Text is a CREATE KEY
}

// ProcedureKey is what CREATE KEY says of some parameters of a procedure.
type ProcedureKey struct {
	Kind       string // "UNIQUE", "PRIMARY" or ""
	Parameters []Ident
	Estimates  string // its last clauses, as they were written
}

// CreateDomain is CREATE DOMAIN. Text is what follows the name, for ParseDomain.
type CreateDomain struct {
	definition
	Name Name
	Text string
}

// DefineEnum is CREATE TYPE ... AS ENUM or, with Alter, ALTER TYPE ... ADD VALUE of one label.
type DefineEnum struct {
	definition
	Alter, IfNotExists bool
	Name               Name
	Labels             []string
	Before, After      *string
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
	Alter              bool
	Object             Object
	Add, Drop, Replace []Ident
	Maps               []SchemaMap
	Access             TransactionModes
}

// SchemaMap puts the schema To in the place of From or, without that, of the default schema.
type SchemaMap struct{ From, To Ident }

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
