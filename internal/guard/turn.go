package guard

import "sync"

// Turn lets one call at a time into a session. A call that finds the turn taken
// is refused rather than queued: it would otherwise join a transaction that it
// knows nothing of, and hang if it came from inside the first. The zero Turn is free.
type Turn struct {
	mu      sync.Mutex
	taken   bool
	pending []func()  // what Do has left to the call that has the turn
	freed   sync.Cond // wakes Lend
}

// Take reports whether the caller has got the turn, which it must then End.
func (t *Turn) Take() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.taken {
		return false
	}
	t.taken = true
	return true
}

// End gives the turn up, after running what [Turn.Do] has left.
func (t *Turn) End() {
	t.mu.Lock()
	if len(t.pending) == 0 {
		t.taken = false
		t.freed.Signal()
		t.mu.Unlock()
		return
	}
	work := t.pending[0]
	t.pending = t.pending[1:]
	t.mu.Unlock()
	defer t.End()
	work()
}

// Do is for a call that cannot be refused, such as Close. It runs work now, or
// if the turn is taken, as soon as that call ends.
func (t *Turn) Do(work func()) {
	t.mu.Lock()
	wasTaken := t.taken
	t.taken, t.pending = true, append(t.pending, work)
	t.mu.Unlock()
	if !wasTaken {
		t.End()
	}
}

// Peek runs look, which must be brief and change nothing, and returns true,
// unless the turn is taken. It never makes another call fail.
func (t *Turn) Peek(look func()) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.taken {
		look()
	}
	return !t.taken
}

// Lend frees the caller's turn while a user's function runs, which may use the
// session. It has the turn back when it returns or panics.
func (t *Turn) Lend(work func() error) error {
	t.End()
	defer t.await()
	return work()
}

func (t *Turn) await() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.freed.L == nil {
		t.freed.L = &t.mu
	}
	for t.taken {
		t.freed.Wait()
	}
	t.taken = true
}
