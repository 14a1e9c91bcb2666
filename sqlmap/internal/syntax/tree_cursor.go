package syntax

// Prepared identifies a prepared statement: by Name or, if that is nil, as a
// persistent one. Procedure and Version may be nil; DEALLOCATE has no Version,
// and every other statement has a Procedure.
type Prepared struct {
	At
	Name                       *Specifier
	Module, Procedure, Version *Specifier
}

// Using is a USING clause: a list of values, or the name of a descriptor area.
// PostgreSQL's EXECUTE name (values) arrives in the same way.
type Using struct {
	At
	Values     []Expr
	Descriptor string
	Bulk       *Bulk // only in EXECUTE
}

// Areas names the descriptor areas of an INTO clause; each may be "".
type Areas struct{ Output, Input string }

// DeclareCursor is DECLARE Cursor CURSOR FOR a Query or, if that is nil, a
// Prepared statement.
type DeclareCursor struct {
	statement
	Cursor *Specifier
	Hold   bool // WITH HOLD
	Scroll bool
	Binary bool // a server sends its rows in the binary format
	// Table opens it at once, in the place of any other of its name, and lets queries read its rows.
	Table    bool
	Named    bool // it was written as SELECT name (columns)
	Query    *Query
	Prepared *Prepared
}

// Open is OPEN Cursor [CURSOR FOR Prepared] [Using].
type Open struct {
	statement
	Cursor   *Specifier
	Prepared *Prepared
	Using    *Using
}

// FetchAll is the Count of FETCH ALL.
const FetchAll = -1

// Fetch is FETCH or, if Move, MOVE, which returns no rows.
type Fetch struct {
	statement
	Cursor     *Specifier
	Move       bool
	Count      int            // 1 unless another was written
	Into       []HostVariable // from INTO or USING
	Descriptor string         // from USING DESCRIPTOR
	// Position, unless nil, is the row to scroll to: counted from the present one
	// or, if Absolute, from the first or, if it is negative, from the last.
	Position Expr
	Absolute bool
	Bulk     *Bulk
}

// Close is CLOSE. Cursor is nil for ALL.
type Close struct {
	statement
	Cursor *Specifier
}

// Prepare is PREPARE ... FROM Source. PostgreSQL's PREPARE name [(Types)] AS
// statement arrives with the statement's text as Source.
type Prepare struct {
	statement
	Prepared *Prepared
	Into     Areas
	Types    []TypeName
	Source   *Specifier
}

// Execute is EXECUTE. Using may be nil.
type Execute struct {
	statement
	Prepared *Prepared
	Using    *Using
}

// ExecuteImmediate is EXECUTE IMMEDIATE.
type ExecuteImmediate struct {
	statement
	Source *Specifier
}

// Describe is DESCRIBE [INPUT | OUTPUT] Prepared [INTO areas].
type Describe struct {
	statement
	Prepared *Prepared
	// Input and Output say what is asked for; at least one is set.
	Input, Output bool
	Into          Areas
}

// Deallocate is DEALLOCATE [PREPARE]. Prepared is nil for ALL.
type Deallocate struct {
	statement
	Prepared *Prepared
}
