// Package counter keeps how far each sequence has counted.
//
// No number is handed out before the store has a count that is at least as far,
// so none comes twice after a crash or a restore. A count is the restart data of
// a user of the system database. It is committed apart from every transaction,
// changes no definition, and goes into backups.
package counter

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/binary"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// One commit reserves several numbers: at first few, and twice as many each time.
// A crash skips those that were left.
const (
	leastReserve = 32
	mostReserve  = 4096
)

// NewName returns the name of a counter that has never been used: for a new
// sequence, or for the restart of one whose counter has the former name.
func NewName(former string) string {
	sequence, _, _ := strings.Cut(cmp.Or(former, rand.Text()), " ")
	return sequence + " " + rand.Text()
}

// SameSequence reports whether two counters belong to one sequence.
func SameSequence(a, b string) bool {
	sequence, _, _ := strings.Cut(a, " ")
	return strings.HasPrefix(b, sequence+" ")
}

// State is where a sequence stands.
type State struct {
	Last int64
	// Called tells that Last has been handed out. Otherwise it comes next.
	Called bool
}

// Set is the counters of one store. The zero value is ready, and safe for concurrent use.
type Set struct {
	mu       sync.Mutex
	counters map[string]*counter
}

type counter struct {
	mu   sync.Mutex
	name string
	State
	// stored is what the store had when it was last read or written. It is read
	// again for each new catalog, since a restore may have replaced it.
	stored  []byte
	catalog uint64
	loaded  bool

	// reserved numbers after Last are covered by stored, if taken in these steps.
	reserved uint64
	steps    steps
	reserve  uint64 // how many the last commit covered
}

type steps struct{ increment, min, max int64 }

// room returns how many steps there are from a number to the limit.
func (s steps) room(from int64) uint64 {
	switch {
	case s.increment > 0 && from < s.max:
		return uint64(s.max-from) / uint64(s.increment)
	case s.increment < 0 && from > s.min:
		return uint64(from-s.min) / uint64(-s.increment)
	}
	return 0
}

// use runs work on the counter of a sequence, which is locked and up to date.
func (all *Set) use(store *nucleus.Nucleus, cat *catalog.Catalog, s *catalog.Sequence, work func(*counter) error) error {
	c := all.counter(s.Counter)
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.loaded || c.catalog != cat.Version() || c.reserved == 0 {
		if err := c.load(store, s.First); err != nil {
			return err
		}
		c.catalog = cat.Version()
	}
	return work(c)
}

func (all *Set) counter(name string) *counter {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.counters == nil {
		all.counters = make(map[string]*counter)
	}
	if all.counters[name] == nil {
		all.counters[name] = &counter{name: "sequence " + name}
	}
	return all.counters[name]
}

// Next hands out the next number of a sequence.
func (all *Set) Next(ctx context.Context, store *nucleus.Nucleus, cat *catalog.Catalog, s *catalog.Sequence) (next int64, err error) {
	err = all.use(store, cat, s, func(c *counter) error {
		by := steps{s.Increment, s.Min, s.Max}
		if c.reserved > 0 && c.steps == by {
			c.Last += by.increment
			c.reserved--
			next = c.Last
			return nil
		}
		if next, err = c.following(s, by); err != nil {
			return err
		}
		c.reserve = min(max(2*c.reserve, leastReserve), mostReserve)
		further := min(c.reserve, by.room(next))
		if err := c.store(ctx, store, State{next + int64(further)*by.increment, true}); err != nil {
			return err
		}
		c.State, c.reserved, c.steps = State{next, true}, further, by
		return nil
	})
	return next, err
}

func (c *counter) following(s *catalog.Sequence, by steps) (int64, error) {
	switch {
	case !c.Called:
		return c.Last, nil
	case by.room(c.Last) > 0:
		return c.Last + s.Increment, nil
	case s.Cycle && s.Increment > 0:
		return s.Min, nil
	case s.Cycle:
		return s.Max, nil
	}
	return 0, sqlerr.New(sqlerr.SequenceExhausted, "sequence %s has no number left between %d and %d", s.QualifiedName, s.Min, s.Max).
		WithHint("ALTER SEQUENCE can widen it")
}

// Read returns where a sequence stands.
func (all *Set) Read(store *nucleus.Nucleus, cat *catalog.Catalog, s *catalog.Sequence) (state State, err error) {
	err = all.use(store, cat, s, func(c *counter) error {
		state = c.State
		return nil
	})
	return state, err
}

// Move makes a sequence stand somewhere else.
func (all *Set) Move(ctx context.Context, store *nucleus.Nucleus, cat *catalog.Catalog, s *catalog.Sequence, to State) error {
	if to.Last < s.Min || to.Last > s.Max {
		return sqlerr.New(sqlerr.NumericOutOfRange, "sequence %s goes from %d to %d, and cannot be set to %d", s.QualifiedName, s.Min, s.Max, to.Last)
	}
	return all.use(store, cat, s, func(c *counter) error {
		if err := c.store(ctx, store, to); err != nil {
			return err
		}
		c.State = to
		return nil
	})
}

// GiveBack stores the exact counts, so that the next process skips no number.
// If it fails, that is all the harm.
func (all *Set) GiveBack(store *nucleus.Nucleus) {
	all.mu.Lock()
	counters := slices.Collect(maps.Values(all.counters))
	all.mu.Unlock()
	for _, c := range counters {
		c.giveBack(store)
	}
}

func (c *counter) giveBack(store *nucleus.Nucleus) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.reserved == 0 || c.load(store, 0) != nil {
		return
	}
	if c.reserved > 0 {
		_ = c.store(context.Background(), store, c.State)
		c.reserve = 0
		return
	}
	c.loaded = false // a restore has come between
}

// A count is stored as Last in 8 bytes, big-endian, and Called in one.
const storedLength = 9

// load takes over the store's count, unless that is the one which the counter has left there.
func (c *counter) load(store *nucleus.Nucleus, first int64) error {
	view, err := store.View()
	if err != nil {
		return err
	}
	defer view.Close()
	restart, err := view.Restart(nucleus.SystemDatabase, c.name)
	switch {
	case err != nil || c.loaded && bytes.Equal(restart.Data, c.stored):
		return err
	case len(restart.Data) == 0:
		c.State = State{Last: first}
	case len(restart.Data) == storedLength:
		c.State = State{int64(binary.BigEndian.Uint64(restart.Data)), restart.Data[storedLength-1] == 1}
	default:
		return sqlerr.New(sqlerr.DataCorrupted, "the count of a sequence cannot be read").WithHint("ALTER SEQUENCE ... RESTART WITH gives it a new one")
	}
	c.stored, c.loaded, c.reserved = bytes.Clone(restart.Data), true, 0
	return nil
}

// store commits a count, which ends the reserve.
func (c *counter) store(ctx context.Context, store *nucleus.Nucleus, state State) error {
	data := make([]byte, storedLength)
	binary.BigEndian.PutUint64(data, uint64(state.Last))
	if state.Called {
		data[storedLength-1] = 1
	}
	c.reserved = 0
	err := store.Update(ctx, func(tx *nucleus.Tx) error {
		_, err := tx.SetRestart(ctx, nucleus.SystemDatabase, c.name, data)
		return err
	})
	if err == nil {
		c.stored = data
	}
	return err
}
