package plog

import (
	"errors"
	"fmt"
	"time"
)

// The errors for a log that does not serve wrap one of these.
var (
	ErrDamaged = errors.New("the protection log is damaged")
	ErrGap     = errors.New("the protection log has a gap")
	ErrForeign = errors.New("the protection log is that of another store")
	ErrAhead   = errors.New("the protection log has commits that the store lacks")
)

// Log says which log is meant, and where it is.
type Log struct {
	Dir string
	ID  string // random; to a [Reader], empty means whichever log is there
	Key []byte // needed if the log is encrypted
	// Encrypted says that it is, so that a file in the clear is not taken for one of its own.
	Encrypted bool

	// These are for writing only, and go into each [Header].
	Store  string
	Origin string
	Start  uint64
}

// Mark is the end of a commit. Since no two commits of a log have the same time,
// that also tells apart two histories which have grown from one.
type Mark struct {
	Position uint64 `json:"position"`
	Micros   int64  `json:"time"` // since 1970
}

// StartPosition is the lowest at which a log stands before its first commit. So no log ever stands at 0.
const StartPosition = 1

// Time returns when the commit was made.
func (m Mark) Time() time.Time { return time.UnixMicro(m.Micros).UTC() }

// TimeLayout spells the time of a commit exactly, and always at the same length.
const TimeLayout = "2006-01-02T15:04:05.000000Z07:00"

func (m Mark) String() string {
	return fmt.Sprintf("position %d (%s)", m.Position, m.Time().Format(TimeLayout))
}

// Header starts every file.
type Header struct {
	Log    string `json:"log"`
	After  Mark   `json:"after,omitzero"`   // the commit before the file's first
	Store  string `json:"store,omitempty"`  // where the store was
	Origin string `json:"origin,omitempty"` // names the store's state when the log began
	Start  uint64 `json:"start,omitempty"`  // see Began
	Ended  string `json:"ended,omitempty"`  // in an end file, what became of the log
	Bulk   string `json:"bulk,omitempty"`   // in a bulk file, its name while it was pending
	Seal   []byte `json:"seal,omitempty"`   // the header of package sealed
}

// Began returns the position at which the log stood before its first commit.
func (h Header) Began() uint64 { return max(h.Start, StartPosition) }

func (l Log) header(after Mark) Header {
	return Header{Log: l.ID, After: after, Store: l.Store, Origin: l.Origin, Start: l.Start}
}

func damaged(path, format string, args ...any) error {
	return fmt.Errorf("%w: %s %s", ErrDamaged, path, fmt.Sprintf(format, args...))
}

func foreign(path string) error {
	return fmt.Errorf("%w, or of another period of logging: %s does not belong with this one", ErrForeign, path)
}

func forked(path string, at uint64) error {
	return fmt.Errorf("%w: %s is from a copy that had other commits by position %d", ErrForeign, path, at)
}
