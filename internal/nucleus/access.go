package nucleus

import (
	"errors"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/tablespace"
)

// claim is what an engine does once, before anything is held or written: it
// takes a store that it shared with other processes, and retires the generations
// that bulk work left unfinished when an earlier process ended. So an engine
// that only reads changes nothing.
type claim struct {
	mu         sync.Mutex
	done       atomic.Bool
	unfinished tablespace.Batch
}

// shareable is a tablespace that can be opened with ShareUntilWrite.
type shareable interface {
	Claim() error
}

// mayWrite returns why the handle cannot write, if so.
func (n *Nucleus) mayWrite() error {
	if n.readOnly {
		return errReadOnly()
	}
	return n.engine.claimStore()
}

func (e *engine) claimStore() error {
	c := &e.claim
	if c.done.Load() {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if store, is := e.store.(shareable); is {
		if err := store.Claim(); err != nil {
			return failure(InvalidCommand, "%w", err)
		}
	}
	if c.unfinished.Len() > 0 {
		// A full disk must not keep a file from being dropped; the marks stay for next time.
		if err := e.store.Apply(&c.unfinished); err != nil && !errors.Is(err, tablespace.ErrNoSpace) {
			return storageFailure(err)
		}
		c.unfinished = tablespace.Batch{}
	}
	c.done.Store(true)
	return nil
}

func errReadOnly() *Error {
	return failure(InvalidCommand, "%w", tablespace.ErrReadOnly).sub(SubReadOnly)
}

// engineOptions returns those with which a handle opens a store. A store on
// disk is shared rather than read-only, since a later handle may want to write.
func engineOptions(location string, o Options) Options {
	if o.ReadOnly && !tablespace.IsURL(location) {
		o.ReadOnly, o.ShareUntilWrite, o.Create = false, true, false
	}
	return o
}
