package syntax

// Explain is EXPLAIN [ANALYZE] of a *Query, *Insert, *Update or *Delete.
type Explain struct {
	statement
	Analyze   bool
	Table     string // if set, the name of a result table that gets the plan too
	Statement Statement
}

// Copy is COPY FROM STDIN or TO STDOUT; the parser refuses server files. The
// older option syntax arrives as the newer: CSV as FORMAT csv, and so on.
type Copy struct {
	statement
	From    bool
	Table   Name
	Columns []Ident
	Query   *Query // instead of a table, for TO
	Options []Option
}

// Backup is BACKUP TO Path.
type Backup struct {
	statement
	Path string
}

// Maintenance is PostgreSQL's VACUUM or ANALYZE, or UPDATE STATISTICS.
type Maintenance struct {
	statement
	Command string // "VACUUM", "ANALYZE" or "UPDATE STATISTICS"
	Tables  []Name
}

// ExistsTable is EXISTS TABLE.
type ExistsTable struct {
	statement
	Name Name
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
	Where  NameFilter // may be empty
}

// Parts says what DISPLAY TABLE shows beside the table.
type Parts struct{ Calc, Indexes, Constraints, Views bool }

// NameFilter is the WHERE of a DISPLAY that lists objects: alternatives, in each
// of which all tests must hold.
type NameFilter [][]NameTest

// NameTest compares a name with Text: that of the object, with its schema if
// Full, or only that of its schema.
type NameTest struct {
	Not, Full, OfSchema bool
	Operator            string // as written
	Text                string
}
