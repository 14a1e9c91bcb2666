package nucleus

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/tablespace"
)

// errLogSwitched sends back a request that was prepared for another log, or for none.
var errLogSwitched = errors.New("the protection log was switched")

// commitLogged commits a transaction's request together with its log entry, if
// the store keeps a log.
func (tx *Tx) commitLogged(ctx context.Context, r *request) (err error) {
	for {
		if r.entry, err = tx.logEntry(ctx, r); err != nil {
			return err
		}
		r.err = nil
		err = tx.engine.commit(r)
		if err != nil && r.entry != nil && !r.entry.inDoubt {
			r.entry.body.Discard()
		}
		if !errors.Is(err, errLogSwitched) {
			return err
		}
	}
}

// isTransaction tells a transaction's request from those that only look after generations.
func (r *request) isTransaction() bool { return r.changes != noChanges }

func (p *protection) admit(r *request) error {
	var prepared *logSettings
	if r.entry != nil {
		prepared = r.entry.settings
	}
	if r.isTransaction() && prepared != p.settings.Load() {
		return errLogSwitched
	}
	return nil
}

// cover adds to a group's batch what the log needs there, and runs apply between
// the writing of the log and its confirmation.
func (p *protection) cover(batch *tablespace.Batch, group []*request, apply func() error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	s := p.settings.Load()
	switch commits := slices.ContainsFunc(group, (*request).isTransaction); {
	case commits && s != nil:
		return p.write(s, batch, group, apply)
	case commits:
		return p.stamp(batch, apply)
	case s != nil && slices.ContainsFunc(group, func(r *request) bool { return len(r.marked) > 0 }):
		// Bulk work should fail when it starts, rather than when it commits.
		if err := p.attach(s); err != nil {
			return err
		}
	}
	return apply()
}

// stamp gives a store without a log a new random stamp, at the first commit after
// it was opened or backed up. So a backup has the stamp with which a later log
// begins only if no commit lies between the two.
//
// A store in a database gets none, since another process may back it up at any time.
func (p *protection) stamp(batch *tablespace.Batch, apply func() error) error {
	if !p.stamped && !p.engine.isLeased() {
		batch.Put(stampKey, []byte(rand.Text()))
	}
	err := apply()
	p.stamped = p.stamped || err == nil
	return err
}

func (p *protection) write(s *logSettings, batch *tablespace.Batch, group []*request, apply func() error) error {
	if err := p.attach(s); err != nil {
		return err
	}
	commits, encoded := p.enter(batch, group)
	tip := commits[len(commits)-1].Mark
	if p.moved {
		s.putInto(batch)
	}
	if err := p.writer.Prepare(commits, encoded); err != nil {
		p.abandon()
		return logRefusal(err)
	}
	wasInDoubt := p.inDoubt
	p.setDoubt(group, true) // apply may panic
	if err := apply(); err != nil {
		if errors.Is(err, tablespace.ErrNoSpace) && p.engine.committer.broken == nil {
			p.setDoubt(group, false)
			p.inDoubt = wasInDoubt
		}
		clear(p.defined)
		if p.writer.Withdraw() != nil {
			p.abandon()
		}
		return err
	}
	p.tip, p.moved, p.inDoubt = tip, false, false
	if p.writer.Confirm() != nil {
		p.abandon() // the commit stands, and the next is refused until the log has it
	}
	return nil
}

func (p *protection) setDoubt(group []*request, inDoubt bool) {
	p.inDoubt = inDoubt
	for _, r := range group {
		if r.entry != nil {
			r.entry.inDoubt = inDoubt
		}
	}
}

func (p *protection) abandon() {
	p.writer.Abandon()
	p.writer = nil
}

// enter gives the entries of a group their places in the log, and puts them into
// the outbox. The encoding is valid until the next call.
func (p *protection) enter(batch *tablespace.Batch, group []*request) (commits []*plog.Commit, encoded []byte) {
	p.outbox.release(p.writer.Durable())
	tip, now := p.tip, time.Now().UnixMicro()
	encoded = p.buffer[:0]
	stored := 0 // how much of it the outbox has
	for _, r := range group {
		if r.entry == nil {
			continue
		}
		c := r.entry.commit
		c.First = tip.Position + 1
		c.Mark = plog.Mark{Position: tip.Position + max(r.entry.changes, 1), Micros: max(now, tip.Micros+1)}
		p.addDefinitions(r.entry)
		if len(encoded)-stored >= fullSlot {
			p.outbox.put(batch, tip.Position, encoded[stored:])
			stored = len(encoded)
		}
		encoded = c.Append(encoded)
		commits, tip = append(commits, c), c.Mark
	}
	p.outbox.put(batch, tip.Position, encoded[stored:])
	p.buffer = encoded
	return commits, encoded
}

// addDefinitions gives a commit those of its files that the open file lacks.
func (p *protection) addDefinitions(entry *logEntry) {
	for _, l := range entry.known {
		if p.defined[l.ID] != l.File {
			p.defined[l.ID] = l.File
			entry.commit.Definitions = append(entry.commit.Definitions, plog.Item{Kind: logDefinition, Number: l.ID, Data: l.definitionJSON()})
		}
	}
}
