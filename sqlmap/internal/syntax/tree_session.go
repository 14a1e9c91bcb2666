package syntax

// Specifier is a name or string that a host variable may stand in for. Text
// holds a name folded as usual, or a string as it is.
type Specifier struct {
	At
	Text     string
	Variable *Param // if not nil, its value is meant instead of Text
}

// Isolation is an isolation level.
type Isolation uint8

// The isolation levels, from weak to strong.
const (
	IsolationUnstated Isolation = iota
	ReadUncommitted
	ReadCommitted
	RepeatableRead
	Serializable
)

// TransactionModes are the characteristics that a statement gives a transaction.
type TransactionModes struct {
	Isolation           Isolation
	ReadOnly, ReadWrite bool // at most one is set
	Reading             Reading
}

// Reading is an isolation of IDMS, or "". Both are READ COMMITTED.
type Reading string

// The isolations of IDMS.
const (
	CursorStability Reading = "CURSOR STABILITY"
	TransientRead   Reading = "TRANSIENT READ" // changes nothing, unless READ WRITE comes later
)

// Begin is BEGIN or START TRANSACTION.
type Begin struct {
	statement
	Modes TransactionModes
	Start bool // it is the second
}

// SetTransaction is SET TRANSACTION or, if Session, SET SESSION
// CHARACTERISTICS AS TRANSACTION.
type SetTransaction struct {
	statement
	Session bool
	Modes   TransactionModes
	// Snapshot, unless nil, names an exported snapshot in place of any modes.
	Snapshot *string
}

// Commit is COMMIT or END.
type Commit struct {
	statement
	KeepingAll bool
	Chain      bool // AND CHAIN: a like transaction follows
}

// Rollback is ROLLBACK or ABORT, to a Savepoint if one is named.
type Rollback struct {
	statement
	KeepingAll bool
	Chain      bool // as in Commit
	Savepoint  Ident
}

// Savepoint is SAVEPOINT.
type Savepoint struct {
	statement
	Name Ident
}

// Release is RELEASE [SAVEPOINT].
type Release struct {
	statement
	Name Ident
}

// Set changes a setting. SET SQLMODE x, SET SCHEMA x, SET TIME ZONE x and SET
// NAMES x are the settings "sqlmode", "schema", "timezone" and
// "client_encoding". RESET name and SET name TO DEFAULT have no Values, and
// RESET ALL and DISCARD ALL are those of the name "all".
type Set struct {
	statement
	Name   string   // in lower case
	Values []string // as in Option
	Local  bool
	// Reset marks RESET, and Discard DISCARD ALL.
	Reset, Discard bool
}

// Show shows a setting, named as in Set, or "all". SHOW TRANSACTION ISOLATION
// LEVEL is "transaction_isolation".
type Show struct {
	statement
	Name string
}

// Connect is CONNECT. What was not written is nil, as is the server DEFAULT.
// A password keeps its case even without quotes.
type Connect struct {
	statement
	Server, Name, User, Password *Specifier
}

// SetConnection is SET CONNECTION. Name is nil for DEFAULT.
type SetConnection struct {
	statement
	Name *Specifier
}

// Disconnect is DISCONNECT of the current connection, unless a field says otherwise.
type Disconnect struct {
	statement
	All, Default bool
	Name         *Specifier
}

// Locking is LOCK or UNLOCK, of tables and of the records whose ISNs some queries give.
type Locking struct {
	statement
	Action string // "share", "exclusive" or "optimistic"; "" for an UNLOCK of any of them
	Unlock bool
	Kept   bool // it follows the KEEP of a COMMIT or ROLLBACK
	// Intent is "read" or "write" for a mode of PostgreSQL that lets others write, and otherwise "".
	Intent string
	NoWait bool
	Tables []Name
	Rows   []*Query
}

// SessionControl is one of "release", "suspend", "resume", "monitor on", "monitor off",
// "unlisten", "discard plans", "discard sequences" and "discard temp".
type SessionControl struct {
	statement
	Action string
}

// Sequence runs statements in turn, and has the result of the last.
type Sequence struct {
	statement
	Statements []Statement
}

// SetConstraints is SET CONSTRAINTS.
type SetConstraints struct {
	statement
	Names    []Name // nil for ALL
	Deferred bool
}
