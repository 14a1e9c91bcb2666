package nucleus

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Response is an Adabas response code. It is an error itself, so that
// errors.Is(err, RecordHeld) tells whether err is an [Error] with that code.
type Response int

// The response codes that the nucleus gives.
const (
	BackedOut          Response = 9   // the transaction was undone; see the subcodes
	TooManyOccurrences Response = 10  // more than fdt.MaxOccurrences
	InvalidFile        Response = 17  // no such file, or a definition that cannot be made
	InvalidCommand     Response = 22  // the call is not possible now, as after Commit
	InvalidField       Response = 41  // the field is unknown or cannot be used so
	FileChanged        Response = 48  // the File was redefined; look it up again
	RecordTooLong      Response = 49  // beyond the file's MaxRecordLength
	InvalidValue       Response = 52  // null in an NN field, or a value that cannot be stored
	DescriptorTooLong  Response = 56  // a value does not fit an inverted list
	NotDescriptor      Response = 57  // the field has no inverted list
	InvalidSearch      Response = 61  // criteria that cannot be evaluated
	FileFull           Response = 78  // no ISN is left up to the file's MaxISN
	DuplicateValue     Response = 98  // another record has that value of a unique descriptor
	StorageFailure     Response = 99  // the store failed or is damaged; Err has the cause
	InvalidISN         Response = 113 // no such record, or an ISN that cannot be given to one
	RecordHeld         Response = 145 // another transaction holds it; see the subcodes
	Unavailable        Response = 148 // the store is closed or cannot be opened
	SessionBusy        Response = 153 // the session is in another call
	ReferenceViolated  Response = 196 // a referential constraint would be broken
)

// The subcodes, each under its response code. Those from 100 are Inverta's own.
const (
	SubDeadlock      = 100 // BackedOut: it waited for a transaction that waited for it
	SubSerialization = 101 // BackedOut: a concurrent commit changed what it used
	SubPanic         = 102 // BackedOut or StorageFailure: the call panicked

	SubReadOnly = 2 // InvalidCommand: the store is open for reading only

	SubInvalidNumber = 4   // InvalidFile: a database or file number is out of range
	SubNotLoaded     = 5   // InvalidFile: there is no such file
	SubFileExists    = 100 // InvalidFile: the number or name is taken
	SubBadDefinition = 101 // InvalidFile: the definition, or the change to it, is not possible

	SubNull = 100 // InvalidValue: an NN field is null

	SubDamaged = 100 // StorageFailure: stored bytes are not what was written

	SubISNInUse = 100 // InvalidISN: a record has that ISN already

	SubWaitLimit = 100 // RecordHeld: the time limit for waiting passed

	SubNoPrimary  = 100 // ReferenceViolated: no record has the primary key referred to
	SubReferredTo = 101 // ReferenceViolated: records or files still refer to it
)

func (r Response) Error() string { return fmt.Sprintf("response %d", int(r)) }

// Error is what every operation fails with, unless its context ends (which
// gives the context's error) or a function passed to it fails (which gives that
// function's error).
type Error struct {
	Response Response
	Subcode  int
	Database int      // 0 if no file is concerned
	File     int      // likewise
	FileName string   // empty if the file has none
	ISN      isn.ISN  // 0 if no record is concerned
	Field    string   // short name of the field, descriptor or constraint, if any
	Position Position // in a load, that of the input record
	Message  string   // the cause and the way out
	Err      error    // the underlying error, if any

	refused string // see RefusedRecord; a string keeps the type comparable
}

// RefusedRecord returns the record that a statement could not store for a duplicate
// value, or nothing. It is no method, since Error is public.
func RefusedRecord(e *Error) fdt.Compressed { return fdt.Compressed(e.refused) }

// Position is where a record stands in the input of a load.
type Position struct {
	Record int64 // counted from 1; 0 means no position
	Line   int64 // counted from 1; 0 if the input has no lines
	Offset int64 // in bytes
}

// String gives the position as messages show it.
func (p Position) String() string {
	if p.Line > 0 {
		return fmt.Sprintf("record %d, line %d, byte offset %d", p.Record, p.Line, p.Offset)
	}
	return fmt.Sprintf("record %d, byte offset %d", p.Record, p.Offset)
}

func (e *Error) Error() string {
	var place []string
	if e.File != 0 {
		place = append(place, describeFile(e.Database, e.File, e.FileName))
	}
	if e.Position.Record != 0 {
		place = append(place, e.Position.String())
	} else if e.ISN != 0 {
		place = append(place, fmt.Sprintf("ISN %d", e.ISN))
	}
	text := fmt.Sprintf("%s (%v)", e.Message, e.Response)
	if len(place) == 0 {
		return text
	}
	return strings.Join(place, ", ") + ": " + text
}

// Is reports whether target is e's response code.
func (e *Error) Is(target error) bool { return target == e.Response }

func (e *Error) Unwrap() error { return e.Err }

// failure makes an error as fmt.Errorf does.
func failure(code Response, format string, args ...any) *Error {
	cause := fmt.Errorf(format, args...)
	return &Error{Response: code, Message: cause.Error(), Err: errors.Unwrap(cause)}
}

func (e *Error) sub(subcode int) *Error {
	e.Subcode = subcode
	return e
}

func (e *Error) in(f *File) *Error {
	e.Database, e.File, e.FileName = f.Database, f.Number, f.Name
	return e
}

func (e *Error) at(f *File, id isn.ISN) *Error {
	e.ISN = id
	return e.in(f)
}

func (e *Error) field(f *fdt.Field) *Error {
	e.Field = f.Name
	return e
}

const damageAdvice = "restore a backup, or copy what can still be read with 'inverta salvage'"

// openFailure is storageFailure for a store that cannot be opened.
func openFailure(err error) error {
	if errors.Is(err, tablespace.ErrCorrupt) {
		return failure(Unavailable, "%w; %s", err, damageAdvice)
	}
	return failure(Unavailable, "%w", err)
}

// storageFailure turns an error of the tablespace into an [Error]. Other
// Errors, and nil, pass through.
func storageFailure(err error) error {
	if _, ours := errors.AsType[*Error](err); ours || err == nil {
		return err
	}
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, tablespace.ErrClosed):
		return errClosed()
	case errors.Is(err, tablespace.ErrCorrupt), errors.Is(err, fdt.ErrMalformed):
		return failure(StorageFailure, "%w; %s", err, damageAdvice).sub(SubDamaged)
	}
	return failure(StorageFailure, "%w", err)
}

// fileFailure is storageFailure, naming the file concerned.
func fileFailure(f *File, err error) error {
	err = storageFailure(err)
	if e, ours := errors.AsType[*Error](err); ours && e.File == 0 {
		return e.in(f)
	}
	return err
}

func damage(format string, args ...any) error {
	return fmt.Errorf("%w: %s", tablespace.ErrCorrupt, fmt.Sprintf(format, args...))
}
