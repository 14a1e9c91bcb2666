package adabas

import (
	"errors"
	"fmt"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Error is what every operation fails with, unless its context ends or a
// function passed to it fails. Get it with errors.As. Its fields are
//
//	Response        the Adabas response code
//	Subcode         0, or one of the Sub constants
//	Database, File  the file's numbers, or 0
//	FileName        its name, if it has one
//	ISN             the record, or 0
//	Field           the short name of the field, descriptor or constraint, if any
//	Position        in a load, Position.Record counts the input records from 1
//	Message         the cause and the way out
//	Err             the underlying error, such as one that wraps fdt.ErrTooLong
type Error = nucleus.Error

// Response is an Adabas response code. It is an error itself, so that both
// errors.Is(err, ErrRecordHeld) and errors.Is(err, Response(145)) test for it.
type Response = nucleus.Response

// The response codes of this package.
const (
	ErrBackedOut          Response = nucleus.BackedOut          // 9: the transaction was undone
	ErrTooManyOccurrences Response = nucleus.TooManyOccurrences // 10: beyond fdt.MaxOccurrences
	ErrInvalidFile        Response = nucleus.InvalidFile        // 17: no such file, or an impossible definition
	ErrInvalidCommand     Response = nucleus.InvalidCommand     // 22: the call is not possible now
	ErrInvalidField       Response = nucleus.InvalidField       // 41: no such field, or a wrong use of it
	ErrFileChanged        Response = nucleus.FileChanged        // 48: the record is of an earlier FDT
	ErrRecordTooLong      Response = nucleus.RecordTooLong      // 49: beyond the file's MaxRecordLength
	ErrInvalidValue       Response = nucleus.InvalidValue       // 52: null in an NN field
	ErrConversion         Response = 55                         // a value does not fit its field or Go type
	ErrDescriptorTooLong  Response = nucleus.DescriptorTooLong  // 56: a value does not fit an inverted list
	ErrNotDescriptor      Response = nucleus.NotDescriptor      // 57: the field has no inverted list
	ErrSearchSyntax       Response = 60                         // a malformed search expression
	ErrInvalidSearch      Response = nucleus.InvalidSearch      // 61: criteria that do not suit the file
	ErrFileFull           Response = nucleus.FileFull           // 78: no ISN is left up to MaxISN
	ErrDuplicate          Response = nucleus.DuplicateValue     // 98: another record has that unique value
	ErrStorage            Response = nucleus.StorageFailure     // 99: the store failed or is damaged
	ErrNotFound           Response = nucleus.InvalidISN         // 113: no such record, or an unusable ISN
	ErrNotHeld            Response = 144                        // the record changed while it was not held
	ErrRecordHeld         Response = nucleus.RecordHeld         // 145: another transaction holds the record
	ErrUnavailable        Response = nucleus.Unavailable        // 148: the store is closed or cannot be opened
	ErrSessionBusy        Response = nucleus.SessionBusy        // 153: the session is in another goroutine's call
	ErrReference          Response = nucleus.ReferenceViolated  // 196: a referential constraint would break
)

// The subcodes that a program may want to tell apart.
const (
	SubDeadlock      = nucleus.SubDeadlock      // of ErrBackedOut: transactions waited for each other
	SubSerialization = nucleus.SubSerialization // of ErrBackedOut: another commit changed what it used
	SubPanic         = nucleus.SubPanic         // of ErrBackedOut and ErrStorage: the call panicked
	SubFileExists    = nucleus.SubFileExists    // of ErrInvalidFile: the number or name is taken
	SubISNInUse      = nucleus.SubISNInUse      // of ErrNotFound: a record has that ISN already
	SubWaitLimit     = nucleus.SubWaitLimit     // of ErrRecordHeld: the time limit for waiting passed
)

// failure makes an error as fmt.Errorf does.
func failure(code Response, format string, args ...any) *Error {
	cause := fmt.Errorf(format, args...)
	return &Error{Response: code, Message: cause.Error(), Err: errors.Unwrap(cause)}
}

// fieldFailure names the field that cause is about. A nil cause gives nil.
func fieldFailure(code Response, f *fdt.Field, cause error) error {
	if cause == nil {
		return nil
	}
	err := failure(code, "field %s: %w", f, cause)
	err.Field = f.Name
	return err
}

// locate adds the file and record to an error of this package that lacks them.
func (v *version) locate(err error, id ISN) error {
	if err == nil {
		return nil
	}
	var e *Error
	if errors.As(err, &e) && e.File == 0 {
		e.Database, e.File, e.FileName, e.ISN = v.Database, v.Number, v.Name, id
	}
	return err
}
