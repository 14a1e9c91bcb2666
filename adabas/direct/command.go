package direct

import (
	"cmp"
	"context"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
)

// command is one call while it runs.
type command struct {
	*Session
	*Call
	ctx   context.Context
	pairs []pair       // the call's own, and then those of More
	given []adabas.ISN // the ISN buffer as it came

	pieceBefore writtenPiece // of the call before this one

	// Set for the commands that concern a file.
	snapshot *nucleus.View
	file     *nucleus.File
	reader   nucleus.Reader
	holds    bool
}

// reach is what a command works on.
type reach int

const (
	wholeSession reach = iota
	readsFile
	holdsRecords // it needs a session that may update
)

type commandKind struct {
	run   func(*command) error
	reach reach
	// options has the digits of the option fields that the command looks at.
	options string
}

var commands = map[string]commandKind{
	"OP": {(*command).open, wholeSession, "12"},
	"CL": {(*command).close, wholeSession, "2"},
	"ET": {(*command).endTransaction, wholeSession, "123"},
	"BT": {(*command).backOutTransaction, wholeSession, "123"},
	"RE": {(*command).readRestart, wholeSession, "1"},
	"C1": {(*command).checkpoint, wholeSession, "12"},
	"C3": {(*command).exclusiveCheckpoint, wholeSession, "2"},
	"C5": {(*command).writeToLog, wholeSession, ""},
	"RC": {(*command).releaseID, wholeSession, "12"},
	"RI": {(*command).releaseHold, wholeSession, "3"},
	"HI": {(*command).holdISN, holdsRecords, "13"},
	"LF": {(*command).listFields, readsFile, "2"},
	"N1": {(*command).insert, holdsRecords, "123"},
	"N2": {(*command).insert, holdsRecords, "123"},
	"A1": {(*command).update, holdsRecords, "123"},
	"A4": {(*command).update, holdsRecords, "123"},
	"E1": {(*command).erase, holdsRecords, "1"},
	"E4": {(*command).erase, holdsRecords, "1"},
	"L1": {(*command).readISN, readsFile, "12"},
	"L4": {(*command).readISN, holdsRecords, "123"},
	"L2": {(*command).readPhysical, readsFile, "12"},
	"L5": {(*command).readPhysical, holdsRecords, "123"},
	"L3": {(*command).readLogical, readsFile, "12"},
	"L6": {(*command).readLogical, holdsRecords, "123"},
	"L9": {(*command).readValues, readsFile, "12"},
	"S1": {(*command).find, readsFile, "12"},
	"S2": {(*command).find, readsFile, "12"},
	"S4": {(*command).find, holdsRecords, "123"},
	"S8": {(*command).combine, readsFile, "12"},
	"S9": {(*command).sortList, readsFile, "12"},
}

// optionLetters has, for each option field, the letters that some command has
// there. Programs leave them in the control block from call to call, so a command
// passes over those of other commands.
var optionLetters = [3]string{"AEFHIMOPRSX", "ADEFHIJKLNORSVX", "CHQS"}

func (c *command) checkOptions(kind commandKind) error {
	for i, letter := range []byte{c.Option1, c.Option2, c.Option3} {
		isUsed := letter != 0 && letter != ' ' && strings.IndexByte(kind.options, '1'+byte(i)) >= 0
		if isUsed && strings.IndexByte(optionLetters[i], letter) < 0 {
			return failure(InvalidOption, 1, "%s has no option %q in its option field %d", c.Command, letter, i+1)
		}
	}
	return nil
}

func (c *command) hasOption(letter byte) bool { return c.Option1 == letter || c.Option2 == letter }

// newCommand takes the buffers that the command may replace out of the call.
func (s *Session) newCommand(ctx context.Context, call *Call) *command {
	c := &command{Session: s, Call: call, ctx: ctx, given: call.ISNs}
	c.pairs = append(c.pairs, pair{format: call.Format, input: call.Record, size: call.RecordSize, fetched: call.Fetched[:0]})
	for _, p := range call.More {
		c.pairs = append(c.pairs, pair{format: p.Format, input: p.Record, size: p.RecordSize})
	}
	call.ISNs = nil
	return c
}

func (c *command) returnBuffers() {
	for i, p := range c.pairs {
		c.RecordLength += len(p.output)
		if i == 0 {
			c.Record, c.Fetched = p.output, p.fetched
		} else {
			c.More[i-1].Record, c.More[i-1].Fetched = p.output, p.fetched
		}
	}
}

func (c *command) run() error {
	c.pieceBefore, c.lastPiece = c.lastPiece, writtenPiece{}
	if !c.readsPiece() {
		c.pieces = nil
	}
	kind, known := commands[c.Command]
	if !known {
		return failure(adabas.ErrInvalidCommand, 0, "there is no command %q", c.Command)
	}
	if err := cmp.Or(c.checkDatabase(), c.checkOptions(kind)); err != nil {
		return err
	}
	if kind.reach == wholeSession {
		return kind.run(c)
	}
	c.holds = kind.reach == holdsRecords
	if err := c.ctx.Err(); err != nil && c.holds {
		return err
	}
	if err := c.opened.allows(c.File, c.holds); err != nil {
		return err
	}
	defer c.closeSnapshot()
	if err := c.look(); err != nil {
		return err
	}
	if readsOn := c.Command[0] == 'L' || c.Command[0] == 'S'; readsOn && !c.isOnLargeValue() {
		c.endBriefHolds(c.CommandID)
	}
	return kind.run(c)
}

func (c *command) database() int { return cmp.Or(c.Database, c.defaultDatabase()) }

func (s *Session) defaultDatabase() int { return cmp.Or(s.options.Database, adabas.DefaultDatabase) }

// checkDatabase refuses a database without files, unless it is the session's own.
func (c *command) checkDatabase() error {
	number := c.database()
	missing := func() error { return failure(adabas.ErrUnavailable, 0, "there is no database %d", number) }
	switch {
	case number < 1 || number > nucleus.MaxDatabase:
		return missing()
	case number == c.defaultDatabase() || number == c.opened.lastDatabase:
		return nil
	}
	view, err := c.view()
	if err != nil {
		return err
	}
	defer view.Close()
	if !view.HasDatabase(number) {
		return missing()
	}
	c.opened.lastDatabase = number
	return nil
}

// look gives the command the latest state of its file.
func (c *command) look() (err error) {
	c.closeSnapshot()
	if c.snapshot, err = c.view(); err != nil {
		return err
	}
	if c.file, err = c.snapshot.File(c.database(), c.File); err != nil {
		return err
	}
	c.reader, err = c.snapshot.Reader(c.file)
	return err
}

func (c *command) closeSnapshot() {
	if c.snapshot != nil {
		c.snapshot.Close()
	}
}

func (s *Session) view() (*nucleus.View, error) {
	if s.tx == nil {
		return s.store.View()
	}
	return s.tx.View()
}

// lookUp returns a file for a command that has none of its own.
func (c *command) lookUp(number int) (*nucleus.File, error) {
	view, err := c.view()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	return view.File(c.database(), number)
}
