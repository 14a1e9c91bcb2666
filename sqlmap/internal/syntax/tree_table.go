package syntax

import "github.com/invertadb/inverta/sqlmap/internal/types"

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
	OnCommit    string        // "drop" or "preserve", if that was written
	Options     []Option      // PostgreSQL's WITH (fillfactor = 100)
}

// CreateTableAs is CREATE TABLE Name [(Columns)] AS Query [WITH NO DATA].
type CreateTableAs struct {
	definition
	IfNotExists bool
	Name        Name
	Columns     []Ident
	Constraints []*Constraint
	Duplicates  string // as in Insert
	Query       *Query
	NoData      bool
	OnCommit    string // as in CreateTable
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
	// and INTEGER for SEQNO. Like the rest, it lacks the mode's meaning until
	// package declare has given it that.
	Type     types.Type
	Spelling string // the name of the type
	Unsigned bool
	Settled  bool // it has its meaning, or was made from a result or another column
	Sized    bool // a length or precision was written
	Digits   int  // as in TypeName
	Seqno    bool
	Level    int  // of a SEQNO column
	Domain   Name // in place of a type
	OfArrays bool // the Domain has [] after it
	Key      bool // it was marked KEY

	Null        Nullability
	NullName    Ident // from CONSTRAINT name NOT NULL
	Default     *Default
	Identity    *Identity
	Serial      bool // its Domain has turned out to be SERIAL or one of its kin
	ShortName   *ShortName
	Suppression bool
	Fixed       bool
	Constraints []*Constraint // with this column filled in
	Indexes     []*IndexDef   // likewise
	EBCDIC      bool          // the code attribute of a text
}

// Default is DEFAULT ADABAS, WITH DEFAULT, or DEFAULT Expr.
type Default struct {
	At
	Adabas bool
	OfType bool // WITH DEFAULT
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
	Timing
	NotValid bool
	Index    Ident // from USING INDEX, in the place of Columns
}

// Timing says when a constraint is checked.
type Timing struct {
	Deferrable bool
	Deferred   bool // INITIALLY DEFERRED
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
	Where     string // the source of the condition of a partial index
	Checked   bool   // it keeps a deferrable key
	ShortName *ShortName
}

// IndexPart is a column of an index, or the positions From to To of it. Both
// are 0 without a range, and otherwise 1 <= From <= To.
type IndexPart struct {
	Column     Ident
	From, To   int
	Descending bool
	Class      string // an operator class
	// Expression is the source of one that takes the place of Column. That then
	// has just its position, and a word for naming the index.
	Expression string
}

// CreateIndex is CREATE INDEX, UNIQUE INDEX or UQINDEX.
type CreateIndex struct {
	definition
	IfNotExists bool
	Schema      string // if the index's name was qualified
	Table       Name
	Index       *IndexDef
}

// CreateTableLike is CREATE TABLE Name LIKE Source.
type CreateTableLike struct {
	definition
	Name, Source Name
	// Including is nil unless LIKE stands in parentheses. It then has what is
	// copied beside the columns: "defaults", "constraints", "indexes", "identity".
	Including   []string
	IfNotExists bool
	OnCommit    string // as in CreateTable
}

// Temporary makes a table of the connection.
type Temporary struct {
	statement
	Name            Name
	Keyword         string     // "temporary" or "temp", if one stands before TABLE
	Table           Definition // a *CreateTable, *CreateTableAs or *CreateTableLike
	DropOnCommit    bool
	IgnoresRollback bool    // ROLLBACK leaves it, and its rows, as they are
	Rows            *Insert // what fills the table, or nil
}

// Create returns the definition of the empty table under another name.
func (t *Temporary) Create(name Name) Definition {
	switch s := t.Table.(type) {
	case *CreateTableLike:
		like := *s
		like.Name = name
		return &like
	case *CreateTableAs:
		return &CreateTableAs{definition: s.definition, Name: name, Columns: s.Columns, Query: s.Query, NoData: true}
	default:
		table := *s.(*CreateTable)
		table.Name = name
		return &table
	}
}

// Fill returns Rows for the table under another name.
func (t *Temporary) Fill(name Name) *Insert {
	insert := *t.Rows
	insert.Table = &Table{Name: name}
	return &insert
}
