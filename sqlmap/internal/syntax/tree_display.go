package syntax

// Display is DISPLAY or PUNCH of one object or, without a Name, of a list.
type Display struct {
	statement
	Kind     ObjectKind
	ManyRows bool // the kind is TABLE PROCEDURE
	Name     Name
	Table    Name   // of an index or a key
	Version  int    // of an access module: a number, HighestVersion, LowestVersion or 0 for all
	Syntax   bool   // AS SYNTAX, not AS COMMENTS
	Verb     string // "alter", "display", "drop" or "punch"; "" for CREATE
	Record   bool   // LIKE RECORD
	// With and Without are the parts that were asked for, and against. No part is in both.
	With, Without Parts
	Limit         int    // of a list: the first so many, or if negative the last
	Where         Filter // may be empty
}

// The versions that have no number.
const (
	HighestVersion = -1
	LowestVersion  = -2
)

// Parts is a set of the things that DISPLAY can show with an object.
type Parts uint16

// The parts. Those that an object does not have are passed over.
const (
	CalcKeyParts Parts = 1 << iota
	IndexParts
	ConstraintParts
	ViewParts
	KeyParts
	TableParts
	ProcedureParts
	IndicatorParts
	HistoryParts
	// These are shown unless they are left out by name.
	DetailParts
	ColumnParts

	// AllParts is what ALL, FULL and NONE stand for.
	AllParts = HistoryParts - 1
)

// Has reports whether a part is in the set.
func (p Parts) Has(part Parts) bool { return p&part != 0 }

// Filter is the WHERE of a DISPLAY that lists objects: alternatives, in each
// of which all tests must hold.
type Filter [][]FilterTest

// FilterTest compares two operands.
type FilterTest struct {
	At
	Not         bool
	Left, Right FilterOperand
	Operator    string // as written, but CONTAINS in full
}

// FilterOperand is a Text, or something that an object has.
type FilterOperand struct {
	// Keyword has the words in full and in lower case, without NAME, LAST and BY.
	// NAME alone is "name".
	Keyword string
	Text    string
}
