package tablespace

import (
	"github.com/invertadb/inverta/tablespace/internal/tables"
)

func (s *diskStore) Apply(b *Batch) error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	if err := s.admit(b); err != nil || s.journal == nil {
		return err
	}
	size := s.active.stagedSize + encodedSize(b.writes)
	if b.retires() || size > s.sizes.entry {
		return s.writeThrough(b)
	}
	if !s.journal.Fits(size) || s.active.size > s.sizes.pass {
		if err := s.freeze(); err != nil {
			return err
		}
	}
	// What was staged becomes durable by its flush, or else as part of this entry.
	if s.frozen != nil && s.frozen.pass.stagedSize > 0 {
		if err := s.awaitFlush(); err != nil {
			return err
		}
	}
	if payload := s.active.takeEntry(b.writes); len(payload) > 0 {
		if err := s.journal.Append(payload); err != nil {
			return s.tree.Break(err)
		}
	}
	s.active.add(b.writes)
	s.publishActive()
	return nil
}

func (s *diskStore) Stage(b *Batch) error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	if err := s.admit(b); err != nil || b.Len() == 0 {
		return err
	}
	if b.retires() {
		return s.writeThrough(b)
	}
	if s.active.size > s.sizes.pass {
		if err := s.freeze(); err != nil {
			return err
		}
	}
	s.active.stage(b.writes)
	s.publishActive()
	return nil
}

// admit returns why a batch must be refused. For the first that has any writes,
// it makes this process the store's writer.
func (s *diskStore) admit(b *Batch) error {
	if err := b.Validate(); err != nil {
		return err
	}
	if s.closed.Load() {
		return ErrClosed
	}
	if err := s.tree.Broken(); err != nil || b.Len() == 0 {
		return err
	}
	if err := s.claimLocked(); err != nil {
		return err
	}
	need := s.options.MinFreeSpace + 2*int64(s.active.size+b.Size())
	if b.retires() {
		need -= s.options.MinFreeSpace / 2 // dropping a file is the way out of a full disk
	}
	if err := s.dir.CheckSpace(need); err != nil || s.journal != nil {
		return err
	}
	return s.beginWriting()
}

func (s *diskStore) beginPass(number uint64) {
	s.active = newPass(number)
	if s.journal != nil {
		s.journal.Begin(number)
	}
}

// flush is the writing of a frozen pass to tables.
type flush struct {
	pass *pass
	done chan error
}

// freeze begins a new pass, and has the active one written in the background.
func (s *diskStore) freeze() error {
	if err := s.awaitFlush(); err != nil {
		return err
	}
	f := &flush{pass: s.active, done: make(chan error, 1)}
	s.frozen = f
	s.beginPass(f.pass.number + 1)
	s.editView(func(l *layers) { l.active, l.frozen = nil, l.active })
	go func() { f.done <- s.flushFrozen(f.pass) }()
	return nil
}

// awaitFlush returns once there is no frozen pass. If writing that has failed, it tries again.
func (s *diskStore) awaitFlush() error {
	f := s.frozen
	if f == nil {
		return nil
	}
	if <-f.done != nil {
		if err := s.flushFrozen(f.pass); err != nil {
			f.done <- err
			return err
		}
	}
	s.frozen = nil
	return nil
}

func (s *diskStore) flushFrozen(p *pass) error {
	return s.addToTables(p, nil, func(set *tables.Set) {
		s.editView(func(l *layers) { l.frozen, l.tables = nil, set })
	})
}

// writeThrough puts the active pass and a batch, which may be nil, into tables.
func (s *diskStore) writeThrough(b *Batch) error {
	if err := s.awaitFlush(); err != nil {
		return err
	}
	p := s.active
	var retired [][]byte
	if b != nil {
		p = p.with(b.writes)
		retired = b.retired()
	}
	err := s.addToTables(p, retired, func(set *tables.Set) {
		if b == nil {
			s.editView(func(l *layers) { l.active, l.tables = nil, set })
		} else {
			s.newView(func(l *layers) { l.active, l.tables = nil, set })
		}
	})
	if err != nil {
		return err
	}
	s.beginPass(p.number + 1)
	return nil
}

// emptyPasses leaves nothing in memory that the tables lack.
func (s *diskStore) emptyPasses() error {
	if s.active.entries.Len() == 0 {
		return s.awaitFlush()
	}
	return s.writeThrough(nil)
}

// addToTables writes a pass, and brings the cache up to date before it publishes the new set.
func (s *diskStore) addToTables(p *pass, retired [][]byte, publish tables.Publish) (err error) {
	defer s.breakOnPanic(&err)
	s.relieveCrowding()
	err = s.tree.Add(p.addition(retired), func(set *tables.Set) {
		p.updateCache(s.cache, retired)
		publish(set)
	})
	s.merger.wake()
	return err
}
