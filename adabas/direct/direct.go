// Package direct runs Adabas direct commands: a control block, with a format
// buffer and a search buffer that describe the bytes of a record buffer and a
// value buffer.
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
	ISNLowerLimit    adabas.ISN // with multifetch, the most records to return
	ISNQuantity      int
	Option1, Option2 byte
	Additions1       string
	Additions4       CommandID // the list that S9 sorts

	Format, Search string
	Value          []byte
	// Record is the record buffer. A command that reads replaces its contents by
	// at most RecordSize bytes; with 0 there is no limit.
	Record     []byte
	RecordSize int
	// ISNs is the ISN buffer. A search replaces its contents by at most ISNSize ISNs.
	ISNs    []adabas.ISN
	ISNSize int
	// Fetched describes the records of a multifetch, at most FetchSize unless that is 0.
	Fetched   []Fetched
	FetchSize int

	// The outcome. Response 0 is success.
	Response    adabas.Response
	Subcode     int
	ErrorField  string // the short name of the field concerned, if any
	ErrorOffset int    // in the buffer concerned
}

// Fetched is one record or value of a multifetch.
type Fetched struct {
	Length      int // in the record buffer
	ISN         adabas.ISN
	ISNQuantity int
}

// The response codes that only direct commands have.
const (
	EndOfFile        adabas.Response = 3
	FileMismatch     adabas.Response = 18 // the command ID belongs to another file
	NoCommandID      adabas.Response = 20
	InvalidCommandID adabas.Response = 21
	InvalidStartISN  adabas.Response = 23
	InvalidISNBuffer adabas.Response = 24
	ISNNotInList     adabas.Response = 25
	InvalidAdditions adabas.Response = 28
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
}

// Session runs commands for one user, one at a time. It needs no OP. A call
// that finds it in another gets response 153.
type Session struct {
	store   *nucleus.Nucleus
	options Options
	values  formatbuffer.Options

	turn    guard.Turn  // guards what follows, and values
	tx      *nucleus.Tx // nil between transactions
	opened  opening
	commits uint64

	sequences map[CommandID]*sequence
	lastID    uint32
	formats   map[formatKey]*formatbuffer.Buffer
	position  int // in a large value, between the calls that take its segments
}

// NewSession starts a session, which the caller must close.
func NewSession(store *adabas.Store, options Options) (*Session, error) {
	page, err := codepage.Lookup(cmp.Or(options.Encoding, codepage.UTF8.String()))
	if err != nil {
		return nil, err
	}
	s := &Session{store: (*nucleus.Nucleus)(store), options: options}
	s.values.Architecture = valuecodec.Architecture{Encoding: page, BigEndian: options.BigEndian, IBMFloat: options.IBMFloats}
	s.reset()
	return s, nil
}

// Close backs out what is not committed, and forgets all command IDs.
func (s *Session) Close() { s.turn.Do(s.reset) }

func (s *Session) reset() {
	s.backOut()
	s.opened, s.commits, s.values.Zone, s.values.UTF16 = opening{}, 0, nil, false
	s.sequences, s.formats = make(map[CommandID]*sequence), make(map[formatKey]*formatbuffer.Buffer)
}

// InTransaction reports whether the session has holds or changes.
func (s *Session) InTransaction() bool {
	open := true // as a call in progress may leave it
	s.turn.Peek(func() { open = s.tx != nil })
	return open
}

// command is one call while it runs.
type command struct {
	*Session
	*Call
	ctx   context.Context
	input []byte // the record buffer as it came
	given []adabas.ISN

	// Set for the commands that concern a file.
	file    *nucleus.File
	reader  nucleus.Reader
	changes bool
}

type commandKind struct {
	run     func(*command) error
	onFile  bool
	changes bool // it needs a session that may update
}

var commands = map[string]commandKind{
	"OP": {run: (*command).open}, "CL": {run: (*command).close}, "ET": {run: (*command).endTransaction},
	"BT": {run: (*command).backOutTransaction}, "RE": {run: (*command).readRestart}, "RC": {run: (*command).releaseID},
	"RI": {run: (*command).releaseHold}, "HI": {(*command).holdISN, true, true}, "LF": {run: (*command).listFields, onFile: true},
	"N1": {(*command).insert, true, true}, "N2": {(*command).insert, true, true},
	"A1": {(*command).update, true, true}, "E1": {(*command).erase, true, true},
	"L1": {(*command).readISN, true, false}, "L4": {(*command).readISN, true, true},
	"L2": {(*command).readPhysical, true, false}, "L5": {(*command).readPhysical, true, true},
	"L3": {(*command).readLogical, true, false}, "L6": {(*command).readLogical, true, true},
	"L9": {(*command).readValues, true, false},
	"S1": {(*command).find, true, false}, "S2": {(*command).find, true, false}, "S4": {(*command).find, true, true},
	"S8": {(*command).combine, true, false}, "S9": {(*command).sortList, true, false},
}

// Call runs a command, and puts its outcome into the call. For a response other
// than 0 it also returns an *[adabas.Error] that says more.
func (s *Session) Call(ctx context.Context, call *Call) error {
	if call == nil {
		return failure(adabas.ErrInvalidCommand, 0, "the call is nil")
	}
	if !s.turn.Take() {
		call.Response, call.Subcode, call.ErrorField, call.ErrorOffset = adabas.ErrSessionBusy, 0, "", 0
		return nucleus.Busy()
	}
	defer s.turn.End()
	c := &command{Session: s, Call: call, ctx: ctx, input: call.Record, given: call.ISNs}
	call.Response, call.Subcode, call.ErrorField, call.ErrorOffset = 0, 0, "", 0
	call.Record, call.ISNs, call.Fetched = nil, nil, call.Fetched[:0]
	before := s.tx.Mark()
	err := guard.Run(c.run)
	if err == nil {
		return nil
	}
	err = s.tx.Contain(before, err)
	e := &adabas.Error{Response: adabas.ErrUnavailable, Message: err.Error(), Err: err}
	if native, is := errors.AsType[*adabas.Error](err); is {
		e = native
	} else if buffer, is := errors.AsType[*formatbuffer.Error](err); is {
		e.Response, e.Subcode, call.ErrorOffset = adabas.Response(buffer.Response), buffer.Subcode, buffer.Offset
		if buffer.Field != nil {
			e.Field = buffer.Field.Name
		}
	}
	if s.tx != nil && !s.tx.Active() {
		s.backOut()
	}
	call.Response, call.Subcode, call.ErrorField = e.Response, e.Subcode, e.Field
	return e
}

func failure(response adabas.Response, subcode int, format string, args ...any) error {
	return &adabas.Error{Response: response, Subcode: subcode, Message: fmt.Sprintf(format, args...)}
}

func (c *command) database() int {
	return cmp.Or(c.Database, c.options.Database, adabas.DefaultDatabase)
}

func (c *command) run() error {
	kind, known := commands[c.Command]
	switch {
	case !known:
		return failure(adabas.ErrInvalidCommand, 0, "there is no command %q", c.Command)
	case c.database() < 1 || c.database() > nucleus.MaxDatabase:
		return failure(adabas.ErrUnavailable, 0, "there is no database %d", c.database())
	case !kind.onFile:
		return kind.run(c)
	}
	if err := c.opened.allows(c.File, kind.changes); err != nil {
		return err
	}
	c.changes = kind.changes
	view, err := c.view()
	if err != nil {
		return err
	}
	defer view.Close()
	if c.file, err = view.File(c.database(), c.File); err != nil {
		return err
	}
	if c.reader, err = view.Reader(c.file); err != nil {
		return err
	}
	return kind.run(c)
}

func (s *Session) view() (*nucleus.View, error) {
	if s.tx == nil {
		return s.store.View()
	}
	return s.tx.View()
}

func (c *command) hasOption(letter byte) bool { return c.Option1 == letter || c.Option2 == letter }
