package nucleus

import (
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/tablespace"
)

// View is one committed snapshot, plus the changes that its transaction (if
// any) had made when the view was created. It never changes, is safe for
// concurrent use, and may outlive the transaction.
type View struct {
	engine *engine
	scope
	schema    uint64
	closed    atomic.Bool
	numbering numbering
}

// scope is what a view, or a transaction for its own purposes, reads from.
type scope struct {
	state   *state
	catalog *catalog // that of state, with the files of changes
	changes *changes // nil outside a transaction
	// latest serves the files that the transaction has redefined, since it may
	// have staged them after state. It is nil if state is late enough.
	latest *state
	reads  *readSet // nil unless reads are validated at commit
}

// View returns the latest committed state, which the caller must close.
func (n *Nucleus) View() (*View, error) {
	e, err := n.enter()
	if err != nil {
		return nil, err
	}
	if err := e.confirm(); err != nil {
		e.leaveQuietly()
		return nil, err
	}
	s := e.acquire()
	return &View{engine: e, scope: scope{state: s, catalog: s.catalog}, schema: s.schema}, nil
}

// Committed returns a view of the same snapshot without any transaction's
// changes, which the caller must close.
func (v *View) Committed() *View {
	v.engine.users.add()
	s := v.state.share()
	return &View{engine: v.engine, scope: scope{state: s, catalog: s.catalog}, schema: s.schema}
}

// Close releases the view, after which its readers and cursors must not be
// used. A second Close does nothing.
func (v *View) Close() {
	if v.closed.Swap(true) {
		return
	}
	v.state.release()
	v.latest.release()
	v.engine.leaveQuietly()
}

// SchemaVersion is equal for two views of a nucleus only if they have the same
// file definitions and the same records in system files, uncommitted changes
// included. It is not stored, and not ordered.
func (v *View) SchemaVersion() uint64 { return v.schema }

// ChangesSchema reports whether the view has uncommitted changes to definitions
// or system files.
func (v *View) ChangesSchema() bool { return v.changes != nil && v.changes.schema != 0 }

// Files returns all files, system files too, by database and number.
func (v *View) Files() []*File {
	files := make([]*File, len(v.catalog.ordered))
	for i, l := range v.catalog.ordered {
		files[i] = l.File
	}
	return files
}

// File returns a file by its number, or [InvalidFile].
func (v *View) File(database, number int) (*File, error) {
	if l := v.catalog.byNumber[address{database, number}]; l != nil {
		return l.File, nil
	}
	missing := &File{Definition: Definition{Database: database, Number: number}}
	return nil, failure(InvalidFile, "there is no such file").sub(SubNotLoaded).in(missing)
}

// FileNamed returns a file by its name, or [InvalidFile].
func (v *View) FileNamed(database int, name string) (*File, error) {
	if l := v.catalog.byName[fileName{database, fdt.FoldName(name)}]; l != nil {
		return l.File, nil
	}
	return nil, failure(InvalidFile, "database %d has no file named %q", database, name).sub(SubNotLoaded)
}

// FileByID returns a file by its ID, or [InvalidFile].
func (v *View) FileByID(id uint64) (*File, error) {
	if l := v.catalog.byID[id]; l != nil {
		return l.File, nil
	}
	return nil, failure(InvalidFile, "the file with ID %d does not exist any more", id).sub(SubNotLoaded)
}

// Reader returns access to the records and lists of a file. It is cheap.
func (v *View) Reader(f *File) (Reader, error) {
	if v.closed.Load() {
		return Reader{}, failure(InvalidCommand, "the view is closed")
	}
	l, err := v.catalog.resolve(f)
	if err != nil {
		return Reader{}, err
	}
	return v.reader(l)
}

func (s *scope) reader(l *layout) (Reader, error) {
	r := Reader{layout: l, snapshot: s.state.snapshot, segments: s.state.segments}
	if s.changes != nil {
		r.own = s.changes.files[l.ID]
		if _, redefined := s.changes.layouts[l.ID]; !redefined {
			r.reads = s.reads.of(l)
		} else if s.latest != nil {
			r.snapshot = s.latest.snapshot
		}
	}
	var err error
	r.tally, err = records.ReadTally(r.snapshot, l.tallyKey)
	return r, fileFailure(l.File, err)
}

// Restart is what a user's last commit left for a restart. It is stored as
// Transaction in 8 bytes, big-endian, and then Data.
type Restart struct {
	Data        []byte // from the last commit that had some
	Transaction uint64 // the number of commits under the user's ID
}

// Restart returns the committed restart data of a user ID; zero if it has none.
// The caller must not change the data.
func (v *View) Restart(database int, userID string) (Restart, error) {
	return readRestart(v.state.snapshot, tablespace.RestartKey(uint32(database), userID))
}

// UserIDs returns the user IDs that have committed in a database, in ascending order.
func (v *View) UserIDs(database int) ([]string, error) {
	prefix := tablespace.RestartKey(uint32(database), "")
	keys := v.state.snapshot.Iterate(tablespace.PrefixRange(prefix), tablespace.Ascending)
	defer keys.Close()
	var users []string
	for keys.Next() {
		users = append(users, string(keys.Key()[len(prefix):]))
	}
	return users, storageFailure(keys.Err())
}

func readRestart(snapshot tablespace.Snapshot, key []byte) (Restart, error) {
	value, err := get(snapshot, key)
	if err != nil || value == nil {
		return Restart{}, storageFailure(err)
	}
	if len(value) < 8 {
		return Restart{}, storageFailure(damage("restart data is cut off"))
	}
	return Restart{Data: value[8:], Transaction: binary.BigEndian.Uint64(value)}, nil
}

func (r Restart) encode() []byte {
	return append(binary.BigEndian.AppendUint64(nil, r.Transaction), r.Data...)
}

// SameCommit reports whether no commit lies between two views.
func (v *View) SameCommit(other *View) bool { return v.state == other.state }

// StateNumber is SameCommit for a view that will be closed by then: it is equal
// for two views of a nucleus only if no commit lies between them.
func (v *View) StateNumber() uint64 { return v.state.number }

// HasDatabase reports whether a database has a file.
func (v *View) HasDatabase(database int) bool {
	return slices.ContainsFunc(v.catalog.ordered, func(l *layout) bool { return l.Database == database })
}

// Referrer is a referential constraint, with the file that has it.
type Referrer struct {
	File       *File
	Constraint *fdt.Field
}

// Referrers returns the constraints whose primary file is f.
func (v *View) Referrers(f *File) []Referrer {
	var referrers []Referrer
	for _, r := range v.catalog.referrers[address{f.Database, f.Number}] {
		referrers = append(referrers, Referrer{r.foreign.File, r.constraint})
	}
	return referrers
}
