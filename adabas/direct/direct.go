// Package direct runs Adabas direct commands: a control block, with a format
// buffer and a search buffer that describe the bytes of a record buffer and a
// value buffer. A record is addressed by its internal sequence number (ISN).
// docs/direct-commands.md lists the commands and their options.
//
// A [Session] shares its data and its holds with the record API and with SQL.
// Unlike Adabas, it never shows what another has not committed.
package direct

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/valuecodec"
)

// CommandID names a read sequence or a saved ISN list. Zeros or blanks name none.
type CommandID [4]byte

// Generate asks for a new CommandID, which the call then has in its place.
var Generate = CommandID{0xFF, 0xFF, 0xFF, 0xFF}

// ID returns the command ID with up to four characters.
func ID(name string) CommandID { return CommandID([]byte(name + "    ")) }

func (id CommandID) isBlank() bool { return id == CommandID{} || id == ID("") }

// Call is a control block with its buffers. A command ignores what it does not use.
type Call struct {
	Command          string // such as "L1"
	CommandID        CommandID
	Database         int // 0 is the session's
	File             int
	ISN              adabas.ISN
	ISNLowerLimit    adabas.ISN // with multifetch, the most records to return; with option L, the position
	ISNQuantity      int
	Option1, Option2 byte
	Option3          byte // for shared holds
	Additions1       string
	Additions4       CommandID // the list that S9 sorts
	// Reused says that the control block has been through a call before. Under
	// [Options.MarkSequences], a missing mark was then removed on purpose.
	Reused bool

	Format, Search string
	Value          []byte
	// Record is the record buffer. A command that reads replaces its contents by
	// at most RecordSize bytes; with 0 there is no limit, and below 0 no room.
	Record     []byte
	RecordSize int
	// ISNs is the ISN buffer. A search replaces its contents by at most ISNSize ISNs.
	ISNs    []adabas.ISN
	ISNSize int
	// Fetched describes the records of a multifetch, at most FetchSize unless that is 0.
	Fetched   []Fetched
	FetchSize int
	// More has further format and record buffers for the same records.
	More []Pair

	// The outcome. Response 0 is success.
	Response    adabas.Response
	Subcode     int
	ErrorField  string // the short name of the field concerned, if any
	ErrorOffset int    // in the buffer concerned
	// StoredLength is the compressed length of the last record read or written, and
	// RecordLength the number of bytes returned in, or taken from, the record buffers.
	StoredLength, RecordLength int
}

// Pair is a format buffer with its record buffer, which are as those of a [Call].
type Pair struct {
	Format     string
	Record     []byte
	RecordSize int
	Fetched    []Fetched
}

// Fetched is one record or value of a multifetch.
type Fetched struct {
	Length      int // in the record buffer
	ISN         adabas.ISN
	ISNQuantity int
}

// The response codes that only direct commands have.
const (
	Incomplete       adabas.Response = 2 // the command did a part of its work, and its results count
	EndOfFile        adabas.Response = 3
	FileMismatch     adabas.Response = 18 // the command ID belongs to another file
	NoCommandID      adabas.Response = 20
	InvalidCommandID adabas.Response = 21
	InvalidStartISN  adabas.Response = 23
	InvalidISNBuffer adabas.Response = 24
	ISNNotInList     adabas.Response = 25
	InvalidAdditions adabas.Response = 28
	InvalidOption    adabas.Response = 34
	FormatSyntax     adabas.Response = formatbuffer.Syntax
	FormatNotUsable  adabas.Response = formatbuffer.NotWritable
	OpenSyntax       adabas.Response = 50
	RecordTooShort   adabas.Response = formatbuffer.Short
	ValueTooShort    adabas.Response = 62
	UnknownList      adabas.Response = 63
	TooManyIDs       adabas.Response = 70
	NoRefresh        adabas.Response = 114
)

// Options say how a session's caller writes values. The zero value is UTF-8,
// little-endian and IEEE floats, on database 1.
type Options struct {
	Database  int
	Encoding  string // of A fields, such as "cp037"
	BigEndian bool
	IBMFloats bool
	// Wait limits the wait for a hold; by default a minute.
	Wait time.Duration
	// MarkSequences is for callers that keep a control block from call to call, as C
	// programs do. L3 and L6 then fill the last six bytes of Additions 1. While that
	// mark comes back, they go on whatever the search and value buffers have.
	MarkSequences bool
}

// Session runs commands for one user, one at a time. It needs no OP. A call
// that finds it in another gets response 153.
type Session struct {
	store   *nucleus.Nucleus
	options Options
	native  valuecodec.Architecture // that of the options, which OP does not change

	turn   guard.Turn // guards what follows
	values formatbuffer.Options
	opened opening
	transaction

	restart     nucleus.Restart // of a session without a user ID
	lastRestart string          // the user ID that RE with option A has come to

	sequences map[CommandID]*sequence
	lastID    uint32
	formats   map[formatKey]*formatbuffer.Buffer
	pieces    *pieceSource // or nil
	lastPiece writtenPiece // zero unless the last call wrote one
}

// NewSession starts a session, which the caller must close.
func NewSession(store *adabas.Store, options Options) (*Session, error) {
	page, err := codepage.Lookup(cmp.Or(options.Encoding, codepage.UTF8.String()))
	if err != nil {
		return nil, err
	}
	s := &Session{store: (*nucleus.Nucleus)(store), options: options}
	s.native = valuecodec.Architecture{Encoding: page, BigEndian: options.BigEndian, IBMFloat: options.IBMFloats}
	s.reset()
	return s, nil
}

// Close backs out what is not committed, and forgets all command IDs.
func (s *Session) Close() { s.turn.Do(s.reset) }

func (s *Session) reset() {
	s.backOut()
	s.opened.releaseUserID()
	s.pieces = nil
	s.opened, s.restart, s.lastRestart = opening{}, nucleus.Restart{}, ""
	s.values = formatbuffer.Options{Architecture: s.native}
	s.sequences, s.formats = make(map[CommandID]*sequence), make(map[formatKey]*formatbuffer.Buffer)
}

// InTransaction reports whether the session has holds or changes.
func (s *Session) InTransaction() bool {
	open := true // as a call in progress may leave it
	s.turn.Peek(func() { open = s.tx != nil })
	return open
}

// Call runs a command, and puts its outcome into the call. For a response other
// than 0 it also returns an *[adabas.Error] that says more.
func (s *Session) Call(ctx context.Context, call *Call) error {
	if call == nil {
		return failure(adabas.ErrInvalidCommand, 0, "the call is nil")
	}
	call.Response, call.Subcode, call.ErrorField, call.ErrorOffset = 0, 0, "", 0
	call.StoredLength, call.RecordLength = 0, 0
	if !s.turn.Take() {
		call.Response = adabas.ErrSessionBusy
		return nucleus.Busy()
	}
	defer s.turn.End()
	c := s.newCommand(ctx, call)
	before := s.tx.Mark()
	err := guard.Run(c.run)
	err = s.tx.Contain(before, err)
	c.returnBuffers()
	s.endIdleTransaction()
	if err == nil {
		return nil
	}
	return call.fail(err)
}

// fail puts an error into the call's outcome.
func (call *Call) fail(err error) *adabas.Error {
	e := &adabas.Error{Response: adabas.ErrUnavailable, Message: err.Error(), Err: err}
	if native, is := errors.AsType[*adabas.Error](err); is {
		e = native
	} else if buffer, is := errors.AsType[*formatbuffer.Error](err); is {
		e.Response, e.Subcode, call.ErrorOffset = adabas.Response(buffer.Response), buffer.Subcode, buffer.Offset
		if buffer.Field != nil {
			e.Field = buffer.Field.Name
		}
	}
	call.Response, call.Subcode, call.ErrorField = e.Response, e.Subcode, e.Field
	return e
}

func failure(response adabas.Response, subcode int, format string, args ...any) error {
	return &adabas.Error{Response: response, Subcode: subcode, Message: fmt.Sprintf(format, args...)}
}
