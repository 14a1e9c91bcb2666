// Package dialect holds the settings of each SQL mode as one value, which
// parser, binder and evaluator consult. Code asks for a setting or a Feature,
// never for a mode's name.
package dialect

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Dialect is the settings of one mode. It is never changed, and each mode has
// exactly one, so pointers can be compared. False is the default mode's choice.
type Dialect struct {
	// Name is the mode's name in SET SQLMODE, in upper case.
	Name string
	// Reserved holds the words that are names only when quoted.
	Reserved Words
	Grammar  Grammar

	// TruncateText cuts text that is too long for its column, with warning
	// 01004. Otherwise that is error 22001, unless only blanks are cut.
	TruncateText bool
	// IntegerAggregates makes COUNT, and SUM and AVG of integers, INTEGER
	// rather than BIGINT, BIGINT and an exact decimal.
	IntegerAggregates bool
	// FixedDecimals gives decimal arithmetic the Adabas SQL Server manual's precisions and
	// scales, within 27 digits. Otherwise only a quotient is ever rounded.
	FixedDecimals bool
	// StrictLiterals keeps a string literal from standing for a number or a
	// binary value.
	StrictLiterals bool
	// EmptySubqueryFails makes a scalar subquery without a row an error
	// rather than NULL.
	EmptySubqueryFails bool
	// DoubleQuotedStrings reads "text" as a string rather than a name.
	DoubleQuotedStrings bool
	// RefuseSuppressedValue refuses 0 or '' for a nullable SUPPRESSION column.
	// Otherwise it is stored as empty, with a warning.
	RefuseSuppressedValue bool
	// ImplicitTransactions keeps a transaction open from the first statement
	// until COMMIT or ROLLBACK. Otherwise statements commit until BEGIN.
	ImplicitTransactions bool
	// SeparateDDL refuses DDL and DML in one transaction.
	SeparateDDL bool
	// TransactionalDDL makes definitions part of the transaction and its
	// savepoints. Otherwise a definition commits at once.
	TransactionalDDL bool
	// TransactionalSettings lets ROLLBACK undo SET.
	TransactionalSettings bool
	// ErrorsAbort makes abort_on_error on by default.
	ErrorsAbort bool
	// TransactionalCursors makes DECLARE open its cursor, and a rollback close just
	// the cursors that were opened in what it undoes.
	TransactionalCursors bool
	// StrictClients refuses DISCARD ALL in a transaction, and a parameter that a client of
	// the server neither uses nor declares. It spares that client the warnings about a
	// rollback, which the protocol tells it of, and adds one for each COMMIT without BEGIN.
	StrictClients bool
	// StrictPortals makes a portal of the server read the state in which it was
	// bound, refuse to make its change twice, and share its name with no cursor.
	StrictPortals bool

	// LikeBackslash makes a backslash the escape character of a LIKE that has
	// no ESCAPE clause. Otherwise such a LIKE has none.
	LikeBackslash bool
	// BareNumericKeepsScale lets a NUMERIC or DECIMAL without a precision keep
	// the decimals of its values. Otherwise its scale is 0.
	BareNumericKeepsScale bool
	// BareTimeKeepsFraction lets a TIME column without a precision keep
	// microseconds. Otherwise it keeps whole seconds.
	BareTimeKeepsFraction bool
	// StrictArrays gives an array of arrays several dimensions, and reads a text beside
	// an array as one. Otherwise such arrays are taken as texts, with a warning.
	StrictArrays bool
	// QuotesBackslashes makes quote_literal write a text with a backslash as E'...'.
	QuotesBackslashes bool
	// StrictLocks refuses an inner FOR UPDATE in a read-only transaction, and an
	// unknown name after OF even if there is one table. Otherwise those are warnings.
	// It also makes LOCK TABLE need a privilege that suits its mode.
	StrictLocks bool
	// ShortRows lets an INSERT without a list of columns leave out the last values.
	ShortRows bool
	// ZonedNow gives now() and CURRENT_TIMESTAMP a time zone, and keeps them
	// the same throughout a transaction.
	ZonedNow bool
	// ZonedParameters keeps the zone of a parameter that a client declares as
	// TIMESTAMPTZ. Otherwise that is a TIMESTAMP.
	ZonedParameters bool
	// IntervalsKeepHours lets an interval have 24 hours or more. Otherwise they become days.
	IntervalsKeepHours bool
	// EscapedBytea makes casts between text and BYTEA those of PostgreSQL. Otherwise
	// bare hexadecimal digits stand for the bytes, as they do for BINARY.
	EscapedBytea bool
	// NoZeroInText refuses a text argument that has the character U+0000.
	NoZeroInText bool
	// PostgresTypes gives results and parameters the types that they have in PostgreSQL,
	// where ours differ: gen_random_uuid then gives a UUID rather than its text.
	PostgresTypes bool
	// SortsDistinctValues makes an aggregate that lists its DISTINCT values sort them, unless it has an ORDER BY.
	SortsDistinctValues bool
	// PostgresNames gives constraints and indexes the default names that PostgreSQL
	// does, and lets two tables of a schema have constraints of the same name.
	PostgresNames bool
	// PrivateSchemas keeps a new schema from those who lack its USAGE privilege, and
	// gives what is made under its CREATE privilege to the maker, not to the schema's owner.
	PrivateSchemas bool
	// DefaultSchema, if set, is the schema of names that have none. Otherwise
	// that is the schema named after the user.
	DefaultSchema string

	// DecimalArithmetic computes +, -, * and / in decimals, also on integers.
	DecimalArithmetic bool
	// AmpersandJoins makes & join texts, as || does, rather than combine bits.
	AmpersandJoins bool
	// ExtendedLike lets the pattern of LIKE have *, ? and classes of characters.
	ExtendedLike bool
	// UnknownTruth makes IS TRUE and IS FALSE unknown for NULL.
	UnknownTruth bool
	// SpecialNull makes an overflow or a division by zero in a result the special
	// NULL rather than an error.
	SpecialNull bool
	// NumberedLabels names computed columns EXPRESSION1, EXPRESSION2 and so on.
	NumberedLabels bool
	// DropCascades makes CASCADE the default of DROP, and of the DROP of a list of columns.
	DropCascades bool
	// ResultsOutlastRollback lets ROLLBACK close just the result tables of its own transaction.
	ResultsOutlastRollback bool
	// RevokeCascades makes CASCADE the default of REVOKE.
	RevokeCascades bool
	// DecimalTypes makes INTEGER and SMALLINT decimals, REAL a double, and TIME elapsed.
	DecimalTypes bool
	// DefaultsAreNotNull makes a column with a DEFAULT NOT NULL unless it says otherwise.
	DefaultsAreNotNull bool
	// LocksNeedPrivileges makes an exclusive lock on a table need a privilege to change it.
	LocksNeedPrivileges bool
	// WholeArguments cuts the fraction off an argument that must be a whole number.
	WholeArguments bool
	// ByteLiterals makes X'..' a string of bytes, not a number, to the functions of strings.
	ByteLiterals bool
	// NamesByTable lets two tables of a schema have indexes and constraints of the same name.
	NamesByTable bool
	// ViewsFollow makes the columns of a view come, go and change with those of its tables.
	ViewsFollow bool
	// JoinViews lets a view WITH CHECK OPTION that joins tables by their foreign keys be changed.
	JoinViews bool
	// OnlyPermittedColumns makes * and CREATE TABLE LIKE leave out the columns that the user may not read.
	OnlyPermittedColumns bool
	// DefaultsNeedNoParent lets a foreign key ON DELETE SET DEFAULT have its defaults though no row has that key.
	DefaultsNeedNoParent bool
	// IdleCursorsMatchNothing makes a change WHERE CURRENT OF a cursor that is on no row find none, rather than fail.
	IdleCursorsMatchNothing bool
	// CutNames, unless 0, lets a query or a change give a longer name by just so many characters.
	CutNames int
	// SearchesCreator looks for a name among the tables of the DBA who made the user, before those of the first DBA.
	SearchesCreator bool
	// TwinColumns lets CREATE TABLE have a column "a" beside a column A.
	TwinColumns bool
	// WarnsOfForbidden gives a warning for what the manual of Adabas D forbids, and we run.
	WarnsOfForbidden bool
	// TemporaryUntilCommit ends a TEMPORARY table, but not a TEMP one, with the transaction.
	TemporaryUntilCommit bool

	// MainframeNames lets #, @ and $ stand in names, and shows names in upper case.
	MainframeNames bool
	// TimeFormat, if set, makes dates and times in results texts, by default of
	// that format, and lets a text in any of the formats stand for one.
	TimeFormat string
	ISOTime    string // the layout of a time in format ISO
	// SystemSchema has the mode's own system tables.
	SystemSchema string
	// QualifiedTemp makes a temporary table's name need the schema TEMP.
	QualifiedTemp bool
	// NullNeedsIndicator warns when INTO gives NULL to a host variable without an indicator.
	NullNeedsIndicator bool
	// QueriesNeedCursors warns of EXECUTE of a query.
	QueriesNeedCursors bool
	// Lengths are those that the mode's manual allows names. Longer ones get a warning.
	Lengths NameLengths
	// BinaryInBytes makes the length of BINARY count bytes, not bits.
	BinaryInBytes bool
	// KeepsSpellings records, and shows, that a column was declared GRAPHIC, VARGRAPHIC or FLOAT.
	KeepsSpellings bool
	// PublicMayGrant lets PUBLIC have a grant option.
	PublicMayGrant bool
	report         func(e *sqlerr.Error, undone bool)
	// book is the title of the mode's manual, unless that is the one of Adabas SQL Server.
	book string

	// Accepts is the widest class of features that the mode allows.
	Accepts Class
}

// The modes.
var (
	// Inverta is the default: the Adabas SQL Server manual's statements without its
	// restrictions, and today's SQL.
	Inverta = &Dialect{Name: "INVERTA", Reserved: grammarWords, Grammar: Grammar{Additions: true}, Accepts: Lifted}
	// Adabas follows the Adabas SQL Server manual throughout.
	Adabas = manual("ADABAS", Extension)
	// ANSI is Adabas without what the Adabas SQL Server manual's "ANSI Specifics" exclude.
	ANSI = manual("ANSI", Standard)

	// Postgres is Inverta with PostgreSQL's meaning wherever the two disagree.
	Postgres = &Dialect{
		Name:                  "POSTGRES",
		Grammar:               Grammar{Additions: true},
		Reserved:              grammarWords,
		TransactionalDDL:      true,
		TransactionalSettings: true,
		ErrorsAbort:           true,
		TransactionalCursors:  true,
		StrictClients:         true,
		StrictPortals:         true,
		LikeBackslash:         true,
		BareNumericKeepsScale: true,
		BareTimeKeepsFraction: true,
		QuotesBackslashes:     true,
		StrictArrays:          true,
		StrictLocks:           true,
		ShortRows:             true,
		ZonedNow:              true,
		ZonedParameters:       true,
		IntervalsKeepHours:    true,
		EscapedBytea:          true,
		NoZeroInText:          true,
		PostgresTypes:         true,
		SortsDistinctValues:   true,
		PostgresNames:         true,
		PrivateSchemas:        true,
		DefaultSchema:         "public",
		Accepts:               Lifted,
	}
	// AdabasD is for the programs of Adabas D.
	AdabasD = &Dialect{
		Name:                    "ADABAS_D",
		Grammar:                 adabasDGrammar,
		DecimalArithmetic:       true,
		AmpersandJoins:          true,
		ExtendedLike:            true,
		UnknownTruth:            true,
		SpecialNull:             true,
		NumberedLabels:          true,
		DropCascades:            true,
		ResultsOutlastRollback:  true,
		RevokeCascades:          true,
		DecimalTypes:            true,
		DefaultsAreNotNull:      true,
		LocksNeedPrivileges:     true,
		WholeArguments:          true,
		ByteLiterals:            true,
		NamesByTable:            true,
		ViewsFollow:             true,
		JoinViews:               true,
		OnlyPermittedColumns:    true,
		DefaultsNeedNoParent:    true,
		WarnsOfForbidden:        true,
		IdleCursorsMatchNothing: true,
		CutNames:                18,
		SearchesCreator:         true,
		TwinColumns:             true,
		NullNeedsIndicator:      true,
		Reserved:                grammarWords,
		ImplicitTransactions:    true,
		TransactionalDDL:        true,
		MainframeNames:          true,
		TimeFormat:              "INTERNAL",
		ISOTime:                 "15:04:05",
		SystemSchema:            "domain",
		QualifiedTemp:           true,
		report:                  reportAdabasD,
		book:                    "ADABAS D Reference Manual",
		Accepts:                 Lifted,
	}
	// IDMS is for the programs of CA IDMS SQL.
	IDMS = &Dialect{
		Name:                 "IDMS",
		Grammar:              idmsGrammar,
		Reserved:             grammarWords,
		IntegerAggregates:    true,
		ImplicitTransactions: true,
		TransactionalDDL:     true,
		MainframeNames:       true,
		TimeFormat:           "ISO",
		ISOTime:              "15.04.05",
		SystemSchema:         "system",
		BinaryInBytes:        true,
		KeepsSpellings:       true,
		PublicMayGrant:       true,
		NullNeedsIndicator:   true,
		NamesByTable:         true,
		QueriesNeedCursors:   true,
		Lengths:              NameLengths{Any: 32, Object: 18, Cursor: 18, AccessModule: 8, Segment: 8},
		TemporaryUntilCommit: true,
		report:               reportIDMS,
		book:                 "CA-IDMS SQL Quick Reference",
		Accepts:              Lifted,
	}

	modes = []*Dialect{Inverta, Adabas, ANSI, AdabasD, IDMS, Postgres}
)

func manual(name string, accepts Class) *Dialect {
	return &Dialect{
		Name:                  name,
		Reserved:              manualWords,
		TruncateText:          true,
		IntegerAggregates:     true,
		FixedDecimals:         true,
		StrictLiterals:        true,
		EmptySubqueryFails:    true,
		DoubleQuotedStrings:   true,
		RefuseSuppressedValue: true,
		ImplicitTransactions:  true,
		SeparateDDL:           true,
		NullNeedsIndicator:    true,
		Lengths:               NameLengths{Any: 32, Cursor: 18},
		Accepts:               accepts,
	}
}

// Names returns the names of all modes.
func Names() []string {
	names := make([]string, len(modes))
	for i, d := range modes {
		names[i] = d.Name
	}
	return names
}

// Lookup returns the mode of that name, in any case.
func Lookup(name string) (*Dialect, error) {
	for _, d := range modes {
		if strings.EqualFold(d.Name, name) {
			return d, nil
		}
	}
	return nil, sqlerr.New(sqlerr.InvalidParameterValue, "there is no SQL mode %q", name).
		WithHint("the modes are %s", strings.Join(Names(), ", "))
}
