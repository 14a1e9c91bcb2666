package sqlerr

import (
	"errors"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
)

var nativeStates = map[nucleus.Response]State{
	nucleus.BackedOut:          SerializationFailure,
	nucleus.TooManyOccurrences: ProgramLimitExceeded,
	nucleus.InvalidFile:        InvalidTableDefinition,
	nucleus.InvalidCommand:     ObjectNotInState,
	nucleus.InvalidField:       InvalidColumnDefinition,
	nucleus.FileChanged:        SerializationFailure,
	nucleus.RecordTooLong:      ProgramLimitExceeded,
	nucleus.InvalidValue:       DataException,
	nucleus.DescriptorTooLong:  ProgramLimitExceeded,
	nucleus.NotDescriptor:      ObjectNotInState,
	nucleus.InvalidSearch:      DataException,
	nucleus.FileFull:           ProgramLimitExceeded,
	nucleus.DuplicateValue:     UniqueViolation,
	nucleus.StorageFailure:     IOError,
	nucleus.InvalidISN:         NumericOutOfRange,
	nucleus.RecordHeld:         LockNotAvailable,
	nucleus.Unavailable:        ConnectionDoesNotExist,
	nucleus.SessionBusy:        ObjectInUse,
	nucleus.ReferenceViolated:  ForeignKeyViolation,
}

// stateOf returns the SQLSTATE for an Adabas response code and subcode.
func stateOf(e *nucleus.Error) State {
	is := func(response nucleus.Response, subcode int) bool {
		return e.Response == response && e.Subcode == subcode
	}
	switch {
	case is(nucleus.BackedOut, nucleus.SubDeadlock):
		return DeadlockDetected
	case is(nucleus.InvalidFile, nucleus.SubNotLoaded):
		return UndefinedTable
	case is(nucleus.InvalidFile, nucleus.SubFileExists):
		return DuplicateObject
	case is(nucleus.InvalidValue, nucleus.SubNull):
		return NotNullViolation
	case is(nucleus.InvalidISN, nucleus.SubISNInUse):
		return UniqueViolation
	case is(nucleus.StorageFailure, nucleus.SubDamaged):
		return DataCorrupted
	case errors.Is(e, tablespace.ErrReadOnly):
		return ReadOnlyTransaction
	case errors.Is(e, tablespace.ErrLocked):
		return LockNotAvailable
	case errors.Is(e, tablespace.ErrNoSpace):
		return DiskFull
	case errors.Is(e, fdt.ErrTooLong):
		return StringTruncation
	case errors.Is(e, fdt.ErrOutOfRange):
		return NumericOutOfRange
	}
	if state, known := nativeStates[e.Response]; known {
		return state
	}
	return InternalError
}
