package nucleus

// leased is a store in a database, which a process can lose while it has it
// open. Such a store finds out by itself what became of a write that failed,
// and takes no other before it knows that the first is not there.
type leased interface {
	// Confirm returns nil if what the process has in memory may still be shown.
	Confirm() error
	// Lost is closed once the store must be opened again.
	Lost() <-chan struct{}
}

func (e *engine) isLeased() bool {
	_, is := e.store.(leased)
	return is
}

func (e *engine) confirm() error {
	if store, is := e.store.(leased); is {
		return storageFailure(store.Confirm())
	}
	return nil
}

// Lost returns a channel that is closed once the store must be closed and
// opened again, as when another process has taken it over. Every call then
// fails with the reason. For most stores the channel is nil.
func (n *Nucleus) Lost() <-chan struct{} {
	if store, is := n.engine.store.(leased); is {
		return store.Lost()
	}
	return nil
}
