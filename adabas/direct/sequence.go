package direct

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/tablespace"
)

// maxCommandIDs limits those that a session has in use.
const maxCommandIDs = 10_000

type sequenceKind int

const (
	savedList sequenceKind = iota
	physical
	logical
	histogram
)

// sequence is what a command ID names. It keeps a position and no snapshot, so
// each call sees the latest state.
type sequence struct {
	kind sequenceKind
	file uint64

	// Of a saved list:
	isns    []adabas.ISN
	next    int    // in isns
	whole   bool   // it was saved with option H, and stays after it has been read
	sorted  bool   // it is not in ISN order
	request string // what the command that made it was given

	// Of a read sequence:
	last      adabas.ISN // the record returned last
	direction tablespace.Direction
	walk      // if it goes along a descriptor
	// searched says that a search with nothing to save has used the command ID too.
	searched bool
}

// isSpent reports whether a list has nothing left to return, so that its command ID is free.
func (s *sequence) isSpent() bool { return s.kind == savedList && !s.whole && s.next == len(s.isns) }

// resume returns the sequence that the call continues, or nil.
func (c *command) resume(kind sequenceKind) (*sequence, error) {
	switch s := c.sequences[c.CommandID]; {
	case s == nil || s.isSpent():
		return nil, nil
	case s.kind != kind:
		return nil, failure(InvalidCommandID, 3, "the command ID is in use by another kind of command")
	case s.file != c.file.ID:
		return nil, failure(FileMismatch, 0, "the command ID is in use on another file")
	default:
		return s, nil
	}
}

// keep gives a sequence the call's command ID, or a new one.
func (c *command) keep(s *sequence) error {
	if c.CommandID.isBlank() {
		return failure(NoCommandID, 0, "%s needs a command ID", c.Command)
	}
	if c.sequences[c.CommandID] == nil && len(c.sequences) >= maxCommandIDs {
		return failure(TooManyIDs, 0, "the session has %d command IDs in use; release some with RC", maxCommandIDs)
	}
	c.generateID()
	s.file, c.sequences[c.CommandID] = c.file.ID, s
	return nil
}

// generateID gives the call a new command ID if it asks for one.
func (c *command) generateID() {
	for generate := c.CommandID == Generate; generate; generate = c.sequences[c.CommandID] != nil {
		c.lastID++
		binary.BigEndian.PutUint32(c.CommandID[:], c.lastID)
	}
}

// release forgets what a command ID names.
func (s *Session) release(id CommandID) {
	s.endBriefHolds(id)
	delete(s.sequences, id)
}

// releaseID runs RC. Its options limit it to read sequences (S), ISN lists (I),
// the lists that were not saved whole (X), or formats (F), which have no ID here.
func (c *command) releaseID() error {
	limited := c.hasOption('S') || c.hasOption('I') || c.hasOption('X') || c.hasOption('F')
	chosen := func(s *sequence) bool {
		switch {
		case !limited:
			return true
		case s == nil || s.kind != savedList:
			return c.hasOption('S')
		}
		return c.hasOption('I') || c.hasOption('X') && !s.whole
	}
	ids := []CommandID{c.CommandID}
	if c.CommandID.isBlank() {
		ids = slices.AppendSeq(slices.Collect(maps.Keys(c.sequences)), maps.Keys(c.brief.byID))
	}
	for _, id := range ids {
		if chosen(c.sequences[id]) {
			c.release(id)
		}
	}
	return nil
}

func (c *command) list(id CommandID, missing adabas.Response) (*sequence, error) {
	switch s := c.sequences[id]; {
	case s != nil && s.searched:
		return new(sequence), nil
	case s == nil || s.kind != savedList:
		return nil, failure(missing, 1, "no ISN list is saved under the command ID %q", id[:])
	case s.file != c.file.ID:
		return nil, failure(FileMismatch, 0, "the ISN list %q is of another file", id[:])
	default:
		return s, nil
	}
}
