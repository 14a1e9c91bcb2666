package sqlerr

import "strings"

// State is a five-character SQLSTATE: PostgreSQL's where it has one.
type State string

// Completion conditions, which are not failures.
const (
	Success             State = "00000"
	Warning             State = "01000"
	WarningNullIgnored  State = "01003"
	WarningTruncation   State = "01004"
	PrivilegeNotRevoked State = "01006"
	PrivilegeNotGranted State = "01007"
	WarningRounding     State = "01S07"
	NoData              State = "02000"
)

// Connections, users and privileges.
const (
	ConnectionNameInUse    State = "08002"
	ConnectionDoesNotExist State = "08003"
	ProtocolViolation      State = "08P01"
	InvalidGrantOperation  State = "0LP01"
	InvalidAuthorization   State = "28000"
	InvalidPassword        State = "28P01"
	InsufficientPrivilege  State = "42501"
)

// Values.
const (
	CardinalityViolation        State = "21000"
	DataException               State = "22000"
	StringTruncation            State = "22001"
	NumericOutOfRange           State = "22003"
	NullNotAllowed              State = "22004"
	InvalidDatetimeFormat       State = "22007"
	SequenceExhausted           State = "2200H"
	DatetimeOverflow            State = "22008"
	InvalidWidthBucket          State = "2201G"
	SubstringError              State = "22011"
	DivisionByZero              State = "22012"
	InvalidFrameOffset          State = "22013"
	InvalidEscapeCharacter      State = "22019"
	InvalidRegularExpression    State = "2201B"
	InvalidLogarithmArgument    State = "2201E"
	InvalidPowerArgument        State = "2201F"
	InvalidLimit                State = "2201W"
	InvalidOffset               State = "2201X"
	CharacterNotInRepertoire    State = "22021"
	UntranslatableCharacter     State = "22P05"
	InvalidParameterValue       State = "22023"
	InvalidEscapeSequence       State = "22025"
	ArraySubscriptError         State = "2202E"
	InvalidSampleSeed           State = "2202G"
	InvalidSampleSize           State = "2202H"
	StringLengthMismatch        State = "22026"
	InvalidTextRepresentation   State = "22P02"
	InvalidBinaryRepresentation State = "22P03"
)

// Constraints.
const (
	IntegrityViolation   State = "23000"
	NotNullViolation     State = "23502"
	ForeignKeyViolation  State = "23503"
	UniqueViolation      State = "23505"
	CheckViolation       State = "23514"
	DependentObjects     State = "2BP01"
	CheckOptionViolation State = "44000"
)

// Transactions, cursors and prepared statements.
const (
	WrongParameterCount  State = "07001"
	InvalidCursorState   State = "24000"
	ActiveTransaction    State = "25001"
	ReadOnlyTransaction  State = "25006"
	SchemaAndDataMixed   State = "25007"
	NoActiveTransaction  State = "25P01"
	InFailedTransaction  State = "25P02"
	InvalidStatementName State = "26000"
	InvalidCursorName    State = "34000"
	InvalidSavepoint     State = "3B001"
	SerializationFailure State = "40001"
	DeadlockDetected     State = "40P01"
	LockNotAvailable     State = "55P03"
)

// Statements that are wrong whatever the data.
const (
	FeatureNotSupported     State = "0A000"
	InvalidDatabaseName     State = "3D000"
	InvalidSchemaName       State = "3F000"
	SyntaxError             State = "42601"
	InvalidName             State = "42602"
	InvalidColumnDefinition State = "42611"
	NameTooLong             State = "42622"
	DuplicateColumn         State = "42701"
	AmbiguousColumn         State = "42702"
	UndefinedColumn         State = "42703"
	UndefinedObject         State = "42704"
	DuplicateObject         State = "42710"
	DuplicateAlias          State = "42712"
	GroupingError           State = "42803"
	DatatypeMismatch        State = "42804"
	CollationMismatch       State = "42P21"
	WrongObjectType         State = "42809"
	InvalidForeignKey       State = "42830"
	CannotCoerce            State = "42846"
	UndefinedFunction       State = "42883"
	GeneratedAlways         State = "428C9"
	ReservedName            State = "42939"
	UndefinedTable          State = "42P01"
	UndefinedParameter      State = "42P02"
	DuplicateCursor         State = "42P03"
	DuplicateDatabase       State = "42P04"
	DuplicateStatement      State = "42P05"
	DuplicateSchema         State = "42P06"
	DuplicateTable          State = "42P07"
	AmbiguousAlias          State = "42P09"
	InvalidColumnReference  State = "42P10"
	InvalidCursorDefinition State = "42P11"
	InvalidTableDefinition  State = "42P16"
	InvalidObjectDefinition State = "42P17"
	IndeterminateDatatype   State = "42P18"
	InvalidRecursion        State = "42P19"
	WindowingError          State = "42P20"
)

// Limits and the system.
const (
	DiskFull                 State = "53100"
	OutOfMemory              State = "53200"
	ProgramLimitExceeded     State = "54000"
	StatementTooComplex      State = "54001"
	TooManyArguments         State = "54023"
	TooManyColumns           State = "54011"
	ObjectNotInState         State = "55000"
	ObjectInUse              State = "55006"
	FixedSetting             State = "55P02"
	TooManyConnections       State = "53300"
	AdminShutdown            State = "57P01"
	IdleTimeout              State = "25P03"
	BadCopyFormat            State = "22P04"
	QueryCanceled            State = "57014"
	ExternalRoutineException State = "38000"
	IOError                  State = "58030"
	InternalError            State = "XX000"
	DataCorrupted            State = "XX001"
)

// IsWarning reports whether s lets its statement succeed.
func (s State) IsWarning() bool { return strings.HasPrefix(string(s), "01") }

// Code returns the SQLCODE for s: 0 for success and warnings, +100 for no
// data, and negative for a failure. The Adabas SQL Server manual fixes no more
// than that; common failures get the numbers that embedded SQL programs know
// from Db2, and the rest -1.
func (s State) Code() int {
	if s.IsWarning() {
		return 0
	}
	if code, ok := codes[s]; ok {
		return code
	}
	return -1
}

var codes = map[State]int{
	Success:               0,
	NoData:                100,
	StatementTooComplex:   -101,
	SyntaxError:           -104,
	GroupingError:         -122,
	CheckOptionViolation:  -161,
	AmbiguousColumn:       -203,
	UndefinedTable:        -204,
	UndefinedObject:       -204,
	UndefinedColumn:       -206,
	DatatypeMismatch:      -401,
	StringTruncation:      -404,
	NotNullViolation:      -407,
	UndefinedFunction:     -440,
	InvalidCursorState:    -501,
	InvalidCursorName:     -504,
	InvalidStatementName:  -518,
	ForeignKeyViolation:   -530,
	CheckViolation:        -545,
	InsufficientPrivilege: -551,
	DuplicateTable:        -601,
	DuplicateObject:       -601,
	NumericOutOfRange:     -802,
	DivisionByZero:        -802,
	UniqueViolation:       -803,
	CardinalityViolation:  -811,
	SerializationFailure:  -911,
	DeadlockDetected:      -911,
	LockNotAvailable:      -913,
	QueryCanceled:         -952,
}
