// Package hold is the hold queue: shared and exclusive locks that owners take
// one by one and release together, with waiting in order of arrival, a time
// limit and deadlock detection.
package hold

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync"
	"time"
)

// The reasons for which [Owner.Acquire] fails, besides those of its context.
var (
	ErrBusy     = errors.New("held by another owner")
	ErrTimeout  = errors.New("the time limit for waiting passed")
	ErrDeadlock = errors.New("deadlock")
)

// Key names what is held: a file, or one ISN or one value in it.
type Key struct {
	File  uint64
	ISN   uint32
	Value string
}

// Mode says whether others may hold a key at the same time.
type Mode uint8

// The modes. The first three ascend in strength.
const (
	None Mode = iota
	Shared
	Exclusive
	// Frozen is shared too, but only with other frozen holds. It keeps out the
	// writers of a file, who share a hold on it.
	Frozen
	// Watching is the weakest: it keeps out only an exclusive hold. Those who just
	// read some records of a file have it, and so disturb neither of the other two.
	Watching
)

// With returns the weakest mode that is as strong as both m and other.
func (m Mode) With(other Mode) Mode {
	switch {
	case other == None || other == m:
		return m
	case m == None || m == Watching:
		return other
	case other == Watching:
		return m
	}
	return Exclusive
}

// Queue keeps the holds of one nucleus. The zero Queue is ready, and safe for
// concurrent use.
type Queue struct {
	mu      sync.Mutex
	locks   map[Key]*lock
	waiting int
}

// lock exists while its key has a holder. Waiters are granted strictly from
// the front, so that a stream of shared holds cannot starve an exclusive one.
type lock struct {
	key      Key
	mode     Mode  // of the holders that are not watching
	watchers int32 // how many are
	holders  []*Owner
	first    [1]*Owner // backs holders, which nearly always has one element
	waiters  []*Owner
}

// Owner takes and releases holds for one goroutine at a time.
type Owner struct {
	queue *Queue
	party *party // nil unless it has been joined with others

	// Guarded by queue.mu.
	held    []*lock
	watched []*lock // those of held that it has in mode Watching
	awaited *lock
	wanted  Mode
	granted chan struct{}
}

// NewOwner returns an owner without holds.
func (q *Queue) NewOwner() *Owner { return &Owner{queue: q} }

// party is owners that serve one goroutine, so that all are stuck while one waits.
type party struct {
	waiter *Owner // the last to have waited; guarded by Queue.mu
}

// NewParty returns an owner without holds that others can join.
func (q *Queue) NewParty() *Owner { return &Owner{queue: q, party: new(party)} }

// Join tells that o, which has no holds yet, serves the same goroutine as an owner
// from NewParty. The two must never ask for the same key.
func (o *Owner) Join(other *Owner) { o.party = other.party }

// actorLocked returns the owner whose wait, if any, keeps o from releasing its holds.
func (o *Owner) actorLocked() *Owner {
	if o.party == nil || o.party.waiter == nil {
		return o
	}
	return o.party.waiter
}

// Len returns the number of keys that are held.
func (q *Queue) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.locks)
}

// Waiting returns the number of owners that wait for a key.
func (q *Queue) Waiting() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.waiting
}

// Acquire takes or strengthens a hold, waiting at most limit for it. With no
// time to wait the error is [ErrBusy]. Of the owners that wait for each other,
// the one that closes the circle gets [ErrDeadlock].
func (o *Owner) Acquire(ctx context.Context, key Key, mode Mode, limit time.Duration) error {
	granted, err := o.request(key, mode, limit > 0)
	if granted == nil {
		return err
	}
	timer := time.NewTimer(limit)
	defer timer.Stop()
	select {
	case <-granted:
		return nil
	case <-timer.C:
		err = ErrTimeout
	case <-ctx.Done():
		err = ctx.Err()
	}
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	if o.awaited == nil {
		return nil
	}
	o.stopWaitingLocked()
	return err
}

// request grants the hold, refuses it, or queues o and returns the channel
// that is closed once it is granted.
func (o *Owner) request(key Key, mode Mode, wait bool) (chan struct{}, error) {
	q := o.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	l := q.locks[key]
	if l == nil {
		if q.locks == nil {
			q.locks = make(map[Key]*lock)
		}
		l = &lock{key: key}
		l.holders = l.first[:0]
		q.locks[key] = l
	}
	present := l.modeOf(o)
	holds := present != None
	mode = mode.With(present)
	switch {
	case mode == present:
		return nil, nil
	case l.admits(o, mode) && (holds || len(l.waiters) == 0):
		l.grant(o, mode)
		return nil, nil
	case !wait:
		return nil, ErrBusy
	case holds:
		// Those in the queue may be waiting for o.
		l.waiters = slices.Insert(l.waiters, 0, o)
	default:
		l.waiters = append(l.waiters, o)
	}
	o.awaited, o.wanted, o.granted = l, mode, make(chan struct{})
	q.waiting++
	if o.party != nil {
		o.party.waiter = o
	}
	if o.waitsFor(o, make(map[*Owner]bool)) {
		o.stopWaitingLocked()
		return nil, ErrDeadlock
	}
	return o.granted, nil
}

func (l *lock) modeOf(o *Owner) Mode {
	switch {
	case l.isWatchedBy(o):
		return Watching
	case slices.Contains(l.holders, o):
		return l.mode
	}
	return None
}

func (l *lock) isWatchedBy(o *Owner) bool { return l.watchers > 0 && slices.Contains(o.watched, l) }

func (l *lock) admits(o *Owner, mode Mode) bool {
	alone := len(l.holders) == 0 || len(l.holders) == 1 && l.holders[0] == o
	if alone || mode == Exclusive {
		return alone
	}
	onlyWatched := len(l.holders) == int(l.watchers)
	return onlyWatched || l.mode == mode || mode == Watching && l.mode != Exclusive
}

func (l *lock) grant(o *Owner, mode Mode) {
	if !slices.Contains(l.holders, o) {
		l.holders = append(l.holders, o)
		o.held = append(o.held, l)
	}
	if mode == Watching {
		o.watched = append(o.watched, l)
		l.watchers++
		return
	}
	l.stopWatching(o)
	l.mode = mode
}

func (l *lock) stopWatching(o *Owner) {
	if l.isWatchedBy(o) {
		o.watched = without(o.watched, l)
		l.watchers--
	}
}

// waitsFor reports whether o cannot go on before target does.
func (o *Owner) waitsFor(target *Owner, seen map[*Owner]bool) bool {
	l := o.awaited
	if l == nil || seen[o] {
		return false
	}
	seen[o] = true
	holders := l.holders
	if l.watchers > 0 && o.wanted != Exclusive {
		holders = slices.DeleteFunc(slices.Clone(holders), l.isWatchedBy)
	}
	for _, blockers := range [][]*Owner{holders, l.waiters[:slices.Index(l.waiters, o)]} {
		for _, other := range blockers {
			if actor := other.actorLocked(); other != o && (actor == target || actor.waitsFor(target, seen)) {
				return true
			}
		}
	}
	return false
}

func (o *Owner) stopWaitingLocked() {
	l := o.awaited
	l.waiters, o.awaited = without(l.waiters, o), nil
	o.queue.waiting--
	o.queue.advanceLocked(l)
}

// advanceLocked grants l to the waiters at its front that it admits.
func (q *Queue) advanceLocked(l *lock) {
	for len(l.waiters) > 0 && l.admits(l.waiters[0], l.waiters[0].wanted) {
		next := l.waiters[0]
		l.waiters = l.waiters[1:]
		l.grant(next, next.wanted)
		next.awaited = nil
		q.waiting--
		close(next.granted)
	}
	if len(l.holders) == 0 {
		delete(q.locks, l.key)
	}
}

// Count returns the number of o's holds. Others change them only while o waits,
// so it needs no lock.
func (o *Owner) Count() int { return len(o.held) }

// Mode returns how o holds key.
func (o *Owner) Mode(key Key) Mode {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	if l := o.queue.locks[key]; l != nil {
		return l.modeOf(o)
	}
	return None
}

// Release gives up the hold on key, if o has it. It is quickest for the holds
// taken last.
func (o *Owner) Release(key Key) {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	for i, l := range slices.Backward(o.held) {
		if l.key == key {
			o.held = slices.Delete(o.held, i, i+1)
			o.dropLocked(l)
			return
		}
	}
}

// Weaken makes an exclusive hold of o a shared one.
func (o *Owner) Weaken(key Key) {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	if l := o.queue.locks[key]; l != nil && l.modeOf(o) == Exclusive {
		l.mode = Shared
		o.queue.advanceLocked(l)
	}
}

// ReleaseAfter gives up all but the first count holds of o.
func (o *Owner) ReleaseAfter(count int) {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	for _, l := range o.held[count:] {
		o.dropLocked(l)
	}
	o.held = slices.Delete(o.held, count, len(o.held))
}

// ReleaseFunc gives up the holds for which release returns true. That function
// gets them in the order in which they were taken, and must not use the queue.
func (o *Owner) ReleaseFunc(release func(Key) bool) {
	q := o.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	const largeMap = 1 << 14
	wasLarge := len(q.locks) > largeMap
	o.held = slices.DeleteFunc(o.held, func(l *lock) bool {
		if !release(l.key) {
			return false
		}
		o.dropLocked(l)
		return true
	})
	if wasLarge && len(q.locks) == 0 {
		q.locks = nil // a map never shrinks by itself
	}
}

// All yields o's holds in the order in which they were taken. The loop must not
// take or release any.
func (o *Owner) All() iter.Seq[Key] {
	return func(yield func(Key) bool) {
		for _, l := range o.held {
			if !yield(l.key) {
				return
			}
		}
	}
}

// ReleaseAll gives up every hold of o.
func (o *Owner) ReleaseAll() { o.ReleaseFunc(func(Key) bool { return true }) }

func (o *Owner) dropLocked(l *lock) {
	l.stopWatching(o)
	l.holders = without(l.holders, o)
	o.queue.advanceLocked(l)
}

func without[T comparable](all []T, one T) []T {
	i := slices.Index(all, one)
	return slices.Delete(all, i, i+1)
}
