package tables

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// Limits are sizes in bytes.
type Limits struct {
	Table   int64 // at which a table ends
	Reserve int64 // that a merge leaves free on the disk
}

// Tree changes the tables of a store. It is safe for concurrent use, but its
// methods that write need the store's exclusive lock.
//
// A change that fails leaves the tree as it was and may be tried again, unless
// its error wraps [ErrUncertain].
type Tree struct {
	shelf     *Shelf
	limits    Limits
	nextTable atomic.Uint64
	merging   sync.Mutex // only a merge removes tables, and one runs at a time

	// mu is held while the manifest is replaced.
	mu      sync.Mutex
	current *Set
	journal journal.Identity

	broken atomic.Pointer[error]
}

// ErrUncertain marks a write of which only recovery can tell whether it took effect.
var ErrUncertain = errors.New("the store must be opened again")

// Publish is told of each new set, in order, before the change returns. It must
// share the set if it keeps it.
type Publish func(*Set)

// NewTree returns the tree of some contents. No file has the number nextTable or a higher one.
func NewTree(shelf *Shelf, c Contents, nextTable uint64, limits Limits) *Tree {
	t := &Tree{shelf: shelf, limits: limits, current: NewSet(c)}
	t.nextTable.Store(nextTable)
	return t
}

// CreateManifest writes the manifest of a new store. Its name needs a sync of the directory.
func CreateManifest(dir volume.Dir, keys *Keys) error {
	data, err := (&Manifest{NextTable: 1, Keys: keys.Checksum()}).encode()
	if err != nil {
		return err
	}
	return dir.Write(ManifestFile, data)
}

// Open returns the tree that a manifest describes, once the directory is seen to
// agree with it. It opens no table, and changes nothing.
func Open(shelf *Shelf, m *Manifest, limits Limits, losses *volume.Losses) (*Tree, error) {
	dir := shelf.Dir
	files, err := dir.Files()
	if err != nil {
		return nil, err
	}
	c := Contents{Version: m.Version, Retired: m.Retired, Runs: make([]Run, len(m.Runs))}
	for i, run := range m.Runs {
		for _, d := range run {
			switch info, exists := files[d.Name()]; {
			case losses != nil: // a salvage looks at each table itself
			case !exists:
				return nil, dir.Damaged(d.Name(), "is missing")
			case info.Size() != d.Size:
				return nil, dir.Damaged(d.Name(), "has %d bytes, and should have %d", info.Size(), d.Size)
			}
			c.Runs[i] = append(c.Runs[i], shelf.add(d))
		}
	}
	t := NewTree(shelf, c, m.NextTable, limits)
	t.journal = m.Journal
	return t, nil
}

// Current returns the latest set, which the caller must release.
func (t *Tree) Current() *Set {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.current.Share()
	return t.current
}

// Broken returns the error, if any, since which the tree takes no changes.
func (t *Tree) Broken() error {
	if err := t.broken.Load(); err != nil {
		return *err
	}
	return nil
}

// Break makes the tree refuse all changes, and returns the error that they get.
func (t *Tree) Break(cause error) error {
	// The cause is not wrapped, lest a full disk look like a refusal that changed nothing.
	err := fmt.Errorf("writing to %s failed, and %w: %s", t.shelf.Dir, ErrUncertain, cause.Error())
	t.broken.CompareAndSwap(nil, &err)
	return t.Broken()
}

// CheckManifest reads the manifest's file again, and reports any damage.
func (t *Tree) CheckManifest() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return checkManifest(t.shelf.Dir)
}

// SetJournal names a new, empty journal in the manifest, or by a zero identity none.
func (t *Tree) SetJournal(id journal.Identity) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	previous := t.journal
	if id == previous {
		return t.Broken()
	}
	t.journal = id
	err := t.saveLocked(&t.current.Contents, id != journal.Identity{})
	if err != nil {
		t.journal = previous
	}
	return err
}

// Addition is what [Tree.Add] takes.
type Addition struct {
	Version uint64          // higher than any before
	Entries iter.Seq[Entry] // in key order; their versions are ignored
	Retired [][]byte
}

// Add puts entries into the tables, wholly or not at all. One call runs at a time.
func (t *Tree) Add(a Addition, publish Publish) error {
	base := t.Current()
	defer base.Release()
	if len(a.Retired) > 0 {
		for _, table := range base.all() {
			table.unsound.Store(false) // its damage may lie among the retired keys
		}
	}
	w := &runWriter{tree: t}
	defer w.discard()
	if err := w.addAll(a, base.Runs); err != nil {
		return err
	}
	return t.change(w, publish, func(c *Contents) {
		c.Runs = slices.Insert(c.Runs, 0, w.written)
		c.Retired = slices.Concat(c.Retired, a.Retired)
		c.Version = a.Version
	})
}

func (w *runWriter) addAll(a Addition, older []Run) error {
	retired := Contents{Retired: a.Retired}
	for e := range a.Entries {
		e.Version = a.Version
		if retired.isRetired(e.Key) || e.Kind == Deleted && !mayHide(e, older) {
			continue
		}
		if err := w.add(e); err != nil {
			return err
		}
	}
	return w.cut()
}

// mayHide reports whether some table may have an older entry for the same key.
// A deletion is kept only as long as that is so.
func mayHide(e Entry, runs []Run) bool {
	return slices.ContainsFunc(runs, func(run Run) bool {
		t := run.covering(e.Key)
		return t != nil && t.Oldest < e.Version
	})
}

// change makes an edit of the present contents durable, and then publishes it.
// The edit gets a list of runs of its own, but must not change a run in place.
func (t *Tree) change(w *runWriter, publish Publish, edit func(*Contents)) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	c := t.current.Contents
	c.Runs = slices.Clone(c.Runs)
	edit(&c)
	err := t.saveLocked(&c, len(w.written) > 0)
	if err == nil || errors.Is(err, ErrUncertain) {
		w.keep()
	}
	if err != nil {
		return err
	}
	t.switchLocked(c, publish)
	return nil
}

// switchLocked makes contents the present ones. Their manifest is durable.
func (t *Tree) switchLocked(c Contents, publish Publish) {
	old := t.current
	t.current = NewSet(c)
	kept := make(map[*Table]bool)
	for _, table := range c.all() {
		kept[table] = true
	}
	for _, table := range old.all() {
		table.obsolete.Store(!kept[table])
	}
	publish(t.current)
	old.Release()
}

func (t *Tree) manifestLocked(c *Contents) ([]byte, error) {
	m := Manifest{Version: c.Version, NextTable: t.nextTable.Load(), Journal: t.journal, Keys: t.shelf.Keys.Checksum(), Retired: c.Retired}
	for _, run := range c.Runs {
		var described []Description
		for _, table := range run {
			described = append(described, table.Description)
		}
		if len(run) > 0 {
			m.Runs = append(m.Runs, described)
		}
	}
	return m.encode()
}

// saveLocked replaces the manifest. If that names new files, their names are made durable first.
func (t *Tree) saveLocked(c *Contents, namesNewFiles bool) error {
	if err := t.Broken(); err != nil {
		return err
	}
	dir := t.shelf.Dir
	data, err := t.manifestLocked(c)
	if err != nil {
		return err
	}
	if err := dir.Write(nextManifestFile, data); err != nil {
		return err
	}
	if namesNewFiles {
		if err := dir.Sync(); err != nil {
			return err
		}
	}
	if err := dir.Rename(nextManifestFile, ManifestFile); err != nil {
		return t.Break(err)
	}
	return nil
}

// Tidy deletes what an earlier process left of its work: tables that the
// manifest does not name, and the files for which alsoStale is true.
func (t *Tree) Tidy(alsoStale func(name string) bool) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir := t.shelf.Dir
	// That process may have ended before its last rename was durable.
	if err := dir.Sync(); err != nil {
		return err
	}
	if dir.Has(FirstManifestFile) {
		if err := dir.Rename(FirstManifestFile, ManifestFile); err != nil {
			return err
		}
	}
	files, err := dir.Files()
	if err != nil {
		return err
	}
	// Besides the present tables, the shelf has those that older sets still read.
	t.shelf.mu.Lock()
	for table := range t.shelf.tables {
		delete(files, table.name)
	}
	t.shelf.mu.Unlock()
	for name := range files {
		id, isTable := IsTable(name)
		if isTable || name == nextManifestFile || alsoStale(name) {
			t.nextTable.Store(max(t.nextTable.Load(), id+1))
			_ = dir.Remove(name) // it does no harm, and the next writer tries again
		}
	}
	return nil
}
