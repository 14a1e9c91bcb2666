package tables

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4/y"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// Entry is one version of a key.
type Entry struct {
	Key     []byte
	Version uint64
	Kind    Kind
	Value   []byte
}

// Kind is the part of Badger's flags that says what an entry's value is.
type Kind byte

// The kinds of entry.
const (
	Stored  Kind = 0
	Deleted Kind = 1
	Pointer Kind = 2 // into a value log of format 1
)

// KindOf returns the kind of an entry with Badger's flags.
func KindOf(flags byte) Kind { return Kind(flags) & (Deleted | Pointer) }

func (e Entry) stored() y.ValueStruct { return y.ValueStruct{Meta: byte(e.Kind), Value: e.Value} }

// Run is tables in key order, of which no two have the same key.
type Run []*Table

func (r Run) size() (size int64) {
	for _, t := range r {
		size += t.Size
	}
	return size
}

// from returns the position of the first table that does not end before a key.
func (r Run) from(key []byte) int {
	return sort.Search(len(r), func(i int) bool { return bytes.Compare(r[i].Last, key) >= 0 })
}

// between returns the tables that overlap a range, ends included. A nil last means no limit.
func (r Run) between(first, last []byte) Run {
	r = r[r.from(first):]
	if last == nil {
		return r
	}
	return r[:sort.Search(len(r), func(i int) bool { return bytes.Compare(r[i].First, last) > 0 })]
}

// covering returns the table among whose keys a key lies, or nil.
func (r Run) covering(key []byte) *Table {
	if i := r.from(key); i < len(r) && r[i].covers(key) {
		return r[i]
	}
	return nil
}

// Sorted returns tables that do not overlap as a run.
func Sorted(tables []*Table) Run {
	return slices.SortedFunc(slices.Values(tables), func(a, b *Table) int { return bytes.Compare(a.First, b.First) })
}

// Contents is what a set holds.
type Contents struct {
	Runs    []Run    // newest first
	Retired [][]byte // keys with these prefixes do not count
	Version uint64   // no entry has a higher one

	// Format 1 only:
	Ceiling uint64                               // if not 0, higher versions do not count
	Resolve func(pointer []byte) ([]byte, error) // nil if no entry is a Pointer
}

// Set is the tables of a store at one moment. It never changes, and keeps its
// tables until its last user releases it.
type Set struct {
	Contents
	users atomic.Int64
}

// NewSet returns a set with one user.
func NewSet(c Contents) *Set {
	s := &Set{Contents: c}
	s.Runs = slices.DeleteFunc(slices.Clone(c.Runs), func(r Run) bool { return len(r) == 0 })
	for _, t := range s.all() {
		t.sets.Add(1)
	}
	s.users.Store(1)
	return s
}

func (c *Contents) all() Run { return slices.Concat(c.Runs...) }

// Share adds a user, unless the last one has gone.
func (s *Set) Share() bool {
	for {
		users := s.users.Load()
		if users == 0 {
			return false
		}
		if s.users.CompareAndSwap(users, users+1) {
			return true
		}
	}
}

// Release ends a use.
func (s *Set) Release() {
	if s.users.Add(-1) > 0 {
		return
	}
	for _, t := range s.all() {
		t.release()
	}
}

func (c *Contents) ceiling() uint64 { return cmp.Or(c.Ceiling, math.MaxUint64) }

func (c *Contents) isRetired(key []byte) bool {
	return slices.ContainsFunc(c.Retired, func(prefix []byte) bool { return bytes.HasPrefix(key, prefix) })
}

// Get returns the entry that counts for a key, with its value appended to
// buffer. It is of kind Deleted if the key has none, and never a Pointer.
func (c *Contents) Get(key, buffer []byte) (Entry, error) {
	best := Entry{Key: key, Kind: Deleted}
	if c.isRetired(key) {
		return best, nil
	}
	hash := y.Hash(key)
	for _, run := range c.Runs {
		t := run.covering(key)
		if t == nil || t.Newest <= best.Version {
			continue
		}
		// A higher version would sort before the first key of a block, and so
		// have Badger read the block before it too.
		sought := y.KeyWithTs(key, min(c.ceiling(), t.Newest))
		err := t.find(sought, hash, func(version uint64, value y.ValueStruct) {
			if version > best.Version {
				best.Version, best.Kind, best.Value = version, KindOf(value.Meta), append(buffer, value.Value...)
			}
		})
		if err != nil {
			return Entry{}, err
		}
	}
	return c.resolved(best)
}

func (c *Contents) resolved(e Entry) (_ Entry, err error) {
	if e.Kind != Pointer {
		return e, nil
	}
	if c.Resolve == nil {
		return e, &volume.Damage{Path: "a value log (.vlog)", Problem: "is missing or empty"}
	}
	e.Kind = Stored
	e.Value, err = c.Resolve(e.Value)
	return e, err
}

// Check compares each table's file with its checksum, and returns all that fail.
func (c *Contents) Check() (err error) {
	for _, t := range c.all() {
		err = errors.Join(err, t.checkFile())
	}
	return err
}
