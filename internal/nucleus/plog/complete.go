package plog

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
)

// IsComplete reports, at little cost, whether the log is as a writer leaves it
// that closes after a commit.
func (l Log) IsComplete(tip Mark) bool {
	f, err := l.readChained(openAfter(tip))
	if err != nil {
		return false
	}
	f.close()
	return f.header.After == tip && f.header.Store == l.Store && f.offset == f.size
}

// Complete makes the log end with the store's last commit, tip, and with an empty
// open file. The outbox has encoded commits, alone or joined, in any order. The
// result is false if the directory lacks commits that it should have, and that the
// outbox lacks too.
//
// No file is changed in place. So several processes may do this at once, and a
// writer that has lost its store without knowing it cannot harm the result.
func (l Log) Complete(tip Mark, outbox [][]byte) (whole bool, err error) {
	if l.IsComplete(tip) {
		return true, nil
	}
	chain, err := l.chain()
	if err != nil {
		return false, err
	}
	if len(chain) > 0 {
		m := mending{log: l, tip: tip, last: chain[len(chain)-1]}
		if m.outbox, err = decodeOutbox(outbox); err != nil {
			return false, err
		}
		if whole, err = m.run(); err != nil {
			return false, err
		}
	}
	return whole, l.Reopen(tip)
}

// EndOf returns the end of the last of some joined commits in an outbox.
func EndOf(encoded []byte) (Mark, error) {
	commits, err := decodeOutbox([][]byte{encoded})
	if err != nil {
		return Mark{}, err
	}
	return commits[len(commits)-1].Mark, nil
}

func decodeOutbox(outbox [][]byte) ([]*Commit, error) {
	var commits []*Commit
	for _, encoded := range outbox {
		d := decoder{rest: encoded}
		for more := true; more; more = len(d.rest) > 0 {
			commits = append(commits, d.commit())
		}
		if d.failed {
			return nil, errors.New("the store's copy of a log entry is damaged")
		}
	}
	slices.SortFunc(commits, func(a, b *Commit) int { return cmp.Compare(a.First, b.First) })
	return commits, nil
}

// mending makes one closed file of what the last file has, if that is open, and
// of what the outbox has beyond it.
type mending struct {
	log    Log
	tip    Mark
	outbox []*Commit
	last   name

	at     Mark        // how far the log has been read or copied
	faulty bool        // the last file has more than that, which is damaged
	first  uint64      // of the copy
	copy   *fileWriter // nil until there is something to copy
}

func (m *mending) run() (whole bool, err error) {
	defer func() {
		if m.copy != nil {
			m.copy.discard()
		}
	}()
	if err := m.readLast(); err != nil {
		return false, err
	}
	if max(m.last.first-1, m.last.last) > m.tip.Position {
		return false, m.ahead()
	}
	for _, c := range m.outbox {
		if err := m.log.nameBulk(c); err != nil {
			return false, err
		}
		if c.First != m.at.Position+1 {
			continue
		}
		if err := m.add(c.Append(nil), c.Mark); err != nil {
			return false, err
		}
	}
	if m.at.Position == m.tip.Position && m.at != m.tip {
		return false, forked(m.log.path(m.last), m.tip.Position)
	}
	return m.at == m.tip, m.replaceLast()
}

func (m *mending) ahead() error {
	return fmt.Errorf("%w: %s goes beyond position %d, where the store is", ErrAhead, m.log.path(m.last), m.tip.Position)
}

// readLast finds where the sound part of the last file ends.
func (m *mending) readLast() error {
	f, err := m.log.readChained(m.last)
	if errors.Is(err, ErrDamaged) {
		m.faulty = true
		return nil
	}
	if err != nil {
		return err
	}
	defer f.close()
	m.at = f.header.After
	for {
		contents, state, err := f.next()
		if errors.Is(err, io.EOF) || errors.Is(err, errPartial) || err == nil && state == unconfirmed {
			return nil
		}
		if err != nil && !errors.Is(err, ErrDamaged) {
			return err
		}
		group, sound := decodeGroup(contents, m.at)
		if !sound {
			m.faulty = true
			return nil
		}
		end := group[len(group)-1].Mark
		if end.Position > m.tip.Position {
			return m.ahead()
		}
		if m.last.kind != openFile {
			m.at = end
		} else if err := m.add(contents, end); err != nil {
			return err
		}
	}
}

func (m *mending) add(contents []byte, end Mark) (err error) {
	if m.last.kind == closedFile && m.at.Position < m.last.last {
		return nil // a closed file is not made again, even if it is damaged
	}
	if m.copy == nil {
		m.first = m.at.Position + 1
		if m.copy, err = m.log.create(rand.Text(), m.log.header(m.at)); err != nil {
			return err
		}
	}
	m.at = end
	return m.copy.append(contents, confirmed)
}

func (m *mending) replaceLast() error {
	old := m.log.path(m.last)
	isOpen := m.last.kind == openFile
	if isOpen && m.faulty && m.at != m.tip && m.last.first <= m.tip.Position {
		// What follows the damage is nowhere else, so the file stays as it is.
		return os.Rename(old, m.log.path(name{kind: closedFile, first: m.last.first, last: m.tip.Position}))
	}
	if m.copy != nil {
		if err := m.log.publish(m.copy, name{kind: closedFile, first: m.first, last: m.at.Position}); err != nil {
			return err
		}
	}
	// A closed file may have its open form beside it, from a mending that was cut short.
	leftover := name{kind: openFile, first: m.last.first}
	if leftover == openAfter(m.tip) {
		return nil
	}
	if err := os.Remove(m.log.path(leftover)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
