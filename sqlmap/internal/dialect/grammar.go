package dialect

// Grammar says which forms can be written in a mode, beyond those of all modes.
// The parser has one set of rules, which consult it.
type Grammar struct {
	// Additions are the statements and clauses of Adabas D and IDMS that
	// conflict with nothing else. All further settings need it.
	Additions bool

	// From Adabas D.
	AssignedLabels       bool // "label = value" in a select list
	BareChecks           bool // CHECK needs no parentheses, and CONSTRAINT no name
	BareRegisters        bool // DATE, TIME, STAMP, ROWNO and their kin are values
	CatalogShows         bool // SHOW TABLE and its kin are queries of the system tables
	ColumnIndexes        bool // in DROP INDEX a.b, a is a table and b its column
	ColumnLists          bool // the ADD and DROP of ALTER TABLE take lists
	DigitsOnNumbers      bool // INTEGER, SMALLINT, REAL and FLOAT take a number of digits
	FewReserved          bool // CASE, JOIN and their kin are names where they cannot be keywords
	OptionalPrepositions bool // INSERT [INTO], DELETE [FROM], UPDATE [OF]
	PrivilegeLists       bool // GRANT has several lists, each with its tables
	ResultTables         bool // named, unnamed and single-row SELECT; every cursor scrolls
	UserClasses          bool // CREATE USER needs a password, and makes a STANDARD user

	// From IDMS.
	AllIncludesDefinitions bool // ALL PRIVILEGES covers those of definition
	BareIn                 bool // one value after IN needs no parentheses
	CurrentRegisters       bool // CURRENT DATE and its kin, and GROUP, are values
	Durations              bool // "date + 3 DAYS"
	KeywordColumns         bool // TABLE, UNIQUE and CONSTRAINT name columns of the SYSTEM tables
	Sets                   bool // the name of a foreign key, in WHERE, joins its tables
	ShortNumeric           bool // NUM is NUMERIC
	Tasks                  bool // COMMIT TASK, RELEASE, CONNECT TO a dictionary, external cursors
	WideTypes              bool // CHAR and BINARY take up to 32760 bytes, and FLOAT 56 bits
}

var (
	adabasDGrammar = Grammar{
		Additions:            true,
		AssignedLabels:       true,
		BareChecks:           true,
		BareRegisters:        true,
		CatalogShows:         true,
		ColumnIndexes:        true,
		ColumnLists:          true,
		DigitsOnNumbers:      true,
		FewReserved:          true,
		OptionalPrepositions: true,
		PrivilegeLists:       true,
		ResultTables:         true,
		UserClasses:          true,
	}
	idmsGrammar = Grammar{
		Additions:              true,
		AllIncludesDefinitions: true,
		BareIn:                 true,
		CurrentRegisters:       true,
		Durations:              true,
		KeywordColumns:         true,
		Sets:                   true,
		ShortNumeric:           true,
		Tasks:                  true,
		WideTypes:              true,
	}
)
