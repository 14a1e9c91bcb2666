package plog

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"
)

// Reader gives the commits of a log in order, while a writer may be adding to it.
// It is for one goroutine at a time.
type Reader struct {
	log Log
	// reached is the last commit that was given, or else where the reader began.
	// Its time is 0 if only the position is known.
	reached   Mark
	caughtUp  bool   // the log has been seen to reach that far
	startedIn uint64 // the first position of the first file

	chain []name // as last listed
	name  name
	file  *fileReader // nil before the first
	at    Mark        // the end of the last frame that was read
	final bool        // no file followed this one when the reader last looked

	group       []*Commit
	doubtful    []*Commit
	stopped     bool // the doubtful commits were accepted, and nothing can follow them
	definitions map[uint64][]byte
}

// NewReader returns a reader of the commits that end after a mark. If the mark
// has a time, the log must have that very commit. Position 0 stands for the
// oldest that the log has.
func NewReader(l Log, after Mark) *Reader { return &Reader{log: l, reached: after} }

// Close releases the reader.
func (r *Reader) Close() {
	if r.file != nil {
		r.file.close()
	}
}

// Reached returns the end of the last commit that Next gave, or where the reader began.
func (r *Reader) Reached() Mark { return r.reached }

// Header returns that of the file in which the reader is, once it has caught up.
func (r *Reader) Header() Header { return r.file.header }

func (r *Reader) isInOpenFile() bool { return r.name.kind == openFile }

// Shortfall says, after io.EOF, why the store may have later commits than the
// directory. It returns "" if the files give no sign of that.
func (r *Reader) Shortfall() string {
	if ended := r.Header().Ended; ended != "" {
		return fmt.Sprintf("the log %s at position %d, so %s has no later commits", ended, r.at.Position, r.log.Dir)
	}
	if !r.isInOpenFile() {
		return fmt.Sprintf("the log in %s ends at position %d without an open file, so there may have been later commits", r.log.Dir, r.at.Position)
	}
	return ""
}

// Definition returns the data of the latest definition with a number, or nil.
func (r *Reader) Definition(number uint64) []byte { return r.definitions[number] }

// EachItem visits the items of the commit that Next gave last. Their data may be kept.
func (r *Reader) EachItem(c *Commit, visit func(Item) error) error {
	return r.log.eachItem(c, r.file.path, visit)
}

// Malformed returns the error for a commit whose items make no sense to the caller.
func (r *Reader) Malformed(c *Commit, cause error) error {
	return damaged(r.file.path, "has a commit at position %d that cannot be understood: %v", c.First, cause)
}

// Doubtful returns, after io.EOF, the end of the unconfirmed commits with which the
// log ends. Their writer is either making them now, or was killed meanwhile.
func (r *Reader) Doubtful() (end Mark, found bool) {
	if len(r.doubtful) == 0 {
		return Mark{}, false
	}
	return r.doubtful[len(r.doubtful)-1].Mark, true
}

// AcceptDoubtful makes Next give those commits too, and then io.EOF for good.
func (r *Reader) AcceptDoubtful() { r.group, r.doubtful, r.stopped = r.doubtful, nil, true }

// Next returns the next commit. At the present end of the log it returns io.EOF,
// and may be called again later.
func (r *Reader) Next() (*Commit, error) {
	if err := r.CatchUp(); err != nil {
		return nil, err
	}
	for {
		for len(r.group) > 0 && r.isPast(r.group[0]) {
			if err := r.pass(r.take().Mark); err != nil {
				return nil, err
			}
		}
		if len(r.group) > 0 {
			c := r.take()
			r.reached = c.Mark
			return c, nil
		}
		if err := r.advance(); err != nil {
			return nil, err
		}
	}
}

func (r *Reader) isPast(c *Commit) bool { return c.Position <= r.reached.Position }

func (r *Reader) take() *Commit {
	c := r.group[0]
	r.group = r.group[1:]
	for _, definition := range c.Definitions {
		r.definitions[definition.Number] = definition.Data
	}
	return c
}

// CatchUp reads as far as the place where the reader is to begin. Next does that too.
func (r *Reader) CatchUp() error {
	for !r.caughtUp {
		var err error
		switch {
		case len(r.group) == 0:
			err = r.advance()
		case r.isPast(r.group[0]):
			err = r.pass(r.take().Mark)
		case r.reached.Micros != 0:
			err = forked(r.file.path, r.reached.Position)
		default:
			r.caughtUp = true // the place is within this commit
		}
		if errors.Is(err, io.EOF) {
			const format = "the protection log in %s ends at position %d, and so does not reach position %d"
			return fmt.Errorf(format, r.log.Dir, r.at.Position, r.reached.Position)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// pass checks a mark that the log has against the one that the reader has reached.
func (r *Reader) pass(m Mark) error {
	if m.Position != r.reached.Position {
		return nil
	}
	if r.reached.Micros != 0 && m != r.reached {
		return forked(r.file.path, m.Position)
	}
	r.reached, r.caughtUp = m, true
	return nil
}

// advance reads the next group, or moves to the next file.
func (r *Reader) advance() error {
	// A reader may meet a frame that is being withdrawn, or list the directory while a
	// file is renamed. Real faults are still there at the next attempt.
	const attempts, pause = 3, time.Millisecond
	for attempt := 1; ; attempt++ {
		err := r.step()
		if err == nil || errors.Is(err, io.EOF) || attempt == attempts {
			return err
		}
		r.chain = nil
		time.Sleep(pause)
	}
}

func (r *Reader) step() error {
	if r.stopped {
		return io.EOF
	}
	if r.file != nil {
		if err := r.readGroup(); !errors.Is(err, io.EOF) {
			return err
		}
		if r.final && r.isInOpenFile() && isStillAt(r.file.file, r.file.path) {
			return io.EOF
		}
	}
	return r.nextFile()
}

func (r *Reader) readGroup() error {
	start := r.file.offset
	r.doubtful = nil
	contents, state, err := r.file.next()
	isEnd := errors.Is(err, io.EOF)
	switch {
	case r.isInOpenFile() && errors.Is(err, errPartial):
		return io.EOF
	case errors.Is(err, errPartial), isEnd && r.name.kind == closedFile && r.at.Position < r.name.last:
		return r.file.cutOff()
	case err != nil:
		return err
	}
	group, sound := decodeGroup(contents, r.at)
	fits := sound && (r.isInOpenFile() || group[len(group)-1].Position <= r.name.last)
	if fits && state == confirmed {
		r.group, r.at = group, group[len(group)-1].Mark
		return nil
	}
	isLast := r.file.offset >= r.file.size
	r.file.seek(start)
	if fits && r.isInOpenFile() && isLast {
		r.doubtful = group
		return io.EOF
	}
	return damaged(r.file.path, "has a frame at byte offset %d that is out of place", start)
}

// nextFile moves to the file that has the position after the one reached.
func (r *Reader) nextFile() (err error) {
	wanted := r.reached.Position + 1
	i := lastFrom(r.chain, wanted)
	if i < 0 || r.chain[i].kind != closedFile || r.chain[i].last < wanted {
		if r.chain, err = r.log.chain(); err != nil {
			return err
		}
		i = lastFrom(r.chain, wanted)
	}
	switch {
	case len(r.chain) == 0 && r.file == nil:
		return r.log.noFiles()
	case len(r.chain) == 0:
		return io.EOF
	case r.reached.Position == 0:
		return r.enter(r.chain[0])
	case i < 0:
		return r.gapBefore(r.chain[0], wanted)
	case !r.isIn(r.chain[i]):
		return r.enter(r.chain[i])
	case i+1 < len(r.chain):
		return r.gapBefore(r.chain[i+1], wanted)
	}
	r.final = true
	return io.EOF
}

func (r *Reader) isIn(n name) bool {
	return r.file != nil && r.name == n && (n.kind != openFile || isStillAt(r.file.file, r.file.path))
}

func (r *Reader) gapBefore(next name, wanted uint64) error {
	f, err := r.log.readChained(next)
	if err != nil {
		return err // another store's log explains more than a gap does
	}
	f.close()
	if began := f.header.Began(); wanted <= began {
		const format = "%w: position %d belongs to an earlier log; the one in %s began at position %d, after a restore or a time without a log"
		return fmt.Errorf(format, ErrGap, wanted-1, r.log.Dir, began)
	}
	return fmt.Errorf("%w: positions %d to %d are missing before %s", ErrGap, wanted, next.first-1, f.path)
}

func (r *Reader) enter(n name) error {
	f, err := r.log.readChained(n)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %w", ErrGap, err)
	}
	if err != nil {
		return err
	}
	if r.reached.Position == 0 {
		r.reached = f.header.After
	}
	if after := f.header.After; after.Position == r.reached.Position && r.reached.Micros != 0 && after != r.reached {
		f.close()
		return forked(f.path, after.Position)
	}
	if r.file == nil {
		r.startedIn = n.first
	}
	r.Close()
	r.file, r.name, r.at, r.final, r.doubtful = f, n, f.header.After, false, nil
	r.log.ID, r.definitions = f.header.Log, make(map[uint64][]byte)
	return r.pass(r.at)
}
