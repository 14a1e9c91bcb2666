package nucleus

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"errors"
	"slices"
	"sync"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/tablespace"
)

// The rules of committing:
//
//  1. One group is committed at a time, in one atomic batch. So a record and
//     its entries change together, and the group shares one sync.
//  2. The batch is durable before its state is published, and published before
//     any member is acknowledged or releases its holds.
//  3. Holds keep the members of a group apart: no two change the same record,
//     and one that redefines a file is the only one to touch it.
//  4. A panic fails its group and stops all later writes, since nobody knows how
//     far it got. The lead is handed on whatever happens, so nobody hangs.
//  5. If the store keeps a protection log, a group that is not in it is refused.
//
// There is no committing goroutine. A transaction that finds no leader commits
// the whole queue, and then hands the lead to the first that came meanwhile.
type committer struct {
	mu      sync.Mutex
	queue   []*request
	leading bool

	broken   error       // why the store takes no more writes; the leader's alone
	removals *removalLog // its empty end; likewise
}

// request is what a transaction hands to the committer.
type request struct {
	changes *changes
	files   []*fileWrite
	reads   *readSet // with since, if they are to be validated
	since   *state

	marked []tablespace.Generation // about to be staged
	staged []tablespace.Generation // marked earlier; they go unless a new layout has them

	entry           *logEntry // nil unless the store kept a protection log when it was prepared
	earlierPosition uint64    // see Tx.inheritPosition

	// If one of these is set, the request has nothing else.
	folds  *foldSet
	logDir *string // see Nucleus.SetLog

	turn chan bool // true to lead, false once err is set
	err  error
}

// fileWrite is a change to the records and lists of one file.
type fileWrite struct {
	layout  *layout
	records []*records.Change // by ISN
	lists   []listChanges     // for each of the layout's lists

	// What it leaves to the folder:
	tally    records.Tally
	backlogs []records.Backlog
}

// prepare does all the work of a commit that needs no turn.
func (tx *Tx) prepare() (*request, error) {
	r := &request{changes: tx.freeze(), staged: tx.staged, earlierPosition: tx.earlierPosition}
	if tx.HasChanges() {
		r.reads, r.since = tx.reads, tx.snapshot
	}
	for _, own := range r.changes.files {
		w := &fileWrite{layout: own.layout, records: own.records.Values()}
		var err error
		if w.lists, err = listChangesOf(w.layout, w.records, &tx.scratch.entries); err != nil {
			return nil, err
		}
		r.files = append(r.files, w)
	}
	return r, nil
}

// arena makes many small copies with few allocations.
type arena struct{ chunk []byte }

func (a *arena) copy(data []byte) []byte {
	const smallest, largest = 256, 256 << 10
	if len(data) > cap(a.chunk)-len(a.chunk) {
		a.chunk = make([]byte, 0, max(len(data), min(2*cap(a.chunk), largest), smallest))
	}
	start := len(a.chunk)
	a.chunk = append(a.chunk, data...)
	return a.chunk[start:len(a.chunk):len(a.chunk)]
}

// commit returns once the request is durable and visible, or has failed. A
// request without writes just makes what was staged visible.
func (e *engine) commit(r *request) error {
	c := &e.committer
	r.turn = make(chan bool, 1)
	c.mu.Lock()
	c.queue = append(c.queue, r)
	lead := !c.leading
	c.leading = true
	c.mu.Unlock()
	if !lead && !<-r.turn {
		return r.err
	}

	c.mu.Lock()
	group := c.queue
	c.queue = nil
	c.mu.Unlock()
	e.lead(group)
	return r.err
}

// lead commits a group, and tells its members and the next leader.
func (e *engine) lead(group []*request) {
	c := &e.committer
	defer c.handOver(group)
	defer func() {
		if value := recover(); value != nil {
			c.broken = guard.Recovered(value)
			for _, r := range group {
				r.err = failure(StorageFailure, "%w; the commit may have happened or not; close the store and open it again", c.broken).sub(SubPanic)
			}
		}
	}()
	e.commitGroup(group)
}

func (c *committer) handOver(group []*request) {
	c.mu.Lock()
	c.leading = len(c.queue) > 0
	if c.leading {
		c.queue[0].turn <- true
	}
	c.mu.Unlock()
	for _, member := range group {
		member.turn <- false
	}
}

// commitGroup sets the outcome of each request.
func (e *engine) commitGroup(group []*request) {
	base := e.current.Load()
	future := base.future.end()
	var valid []*request
	for _, r := range group {
		if r.folds != nil || r.logDir != nil {
			continue
		}
		r.err = e.log.admit(r)
		if r.err == nil && r.reads != nil {
			r.err = r.reads.validate(r.since)
		}
		if r.err == nil {
			valid, future = append(valid, r), future.add(r)
		}
	}
	if err := e.write(base, valid, future); err != nil {
		for _, r := range valid {
			r.err = storageFailure(err)
		}
	}
	// A fold goes into a batch of its own, since it rewrites the same blocks.
	for _, r := range group {
		if r.folds != nil {
			r.err = e.writeFolds(r.folds)
		} else if r.logDir != nil {
			r.err = e.log.switchTo(*r.logDir)
		}
	}
}

func (c *committer) refusal() error {
	if c.broken == nil {
		return nil
	}
	return failure(StorageFailure, "the store takes no writes since one failed (%w); close it and open it again", c.cause())
}

func (e *engine) write(base *state, group []*request, future *history) error {
	if err := e.committer.refusal(); err != nil || len(group) == 0 {
		return err
	}
	var batch tablespace.Batch
	files := mergeFiles(group)
	for _, w := range files {
		if err := w.addTo(&batch, base.snapshot); err != nil {
			return fileFailure(w.layout.File, err)
		}
	}
	c, schema := base.catalog, base.schema
	for _, r := range group {
		if err := e.addDefinitions(&batch, c, r); err != nil {
			return err
		}
		for key, value := range r.changes.restarts {
			batch.Put([]byte(key), value)
		}
		putEarlierPosition(&batch, r.earlierPosition)
		c = c.with(r.changes.layouts)
		if r.changes.schema != 0 {
			schema = e.lastSchema.Add(1)
			batch.Put(schemaStampKey, []byte(rand.Text()))
		}
	}
	apply := func() error { return e.apply(&batch, group, c, schema, future) }
	if err := e.log.cover(&batch, group, apply); err != nil {
		return err
	}
	for _, w := range files {
		e.folder.note(w.layout, w.tally, w.backlogs)
	}
	return nil
}

// apply makes the batch of a group durable, and publishes the state after it.
func (e *engine) apply(batch *tablespace.Batch, group []*request, c *catalog, schema uint64, future *history) (err error) {
	if batch.Len() > 0 {
		err = e.store.Apply(batch)
		if errors.Is(err, tablespace.ErrNoSpace) || err != nil && e.isLeased() {
			return err
		}
	}
	if err == nil {
		e.committer.logRemovals(group)
		err = e.publish(c, schema, future)
	}
	// The batch may yet prove to be on disk, so nothing may be built without it.
	e.committer.broken = err
	return err
}

// cause returns why the store is broken. A panic shows only as text, since it
// is not that of the call which learns of it.
func (c *committer) cause() error {
	if guard.PanicIn(c.broken) != nil {
		return errors.New(c.broken.Error())
	}
	return c.broken
}

// mergeFiles joins the writes to each file, since its blocks and pages can be
// rewritten only once in a batch.
func mergeFiles(group []*request) []*fileWrite {
	if len(group) == 1 {
		return group[0].files
	}
	var merged []*fileWrite
	for _, r := range group {
		for _, w := range r.files {
			at := slices.IndexFunc(merged, func(m *fileWrite) bool { return m.layout == w.layout })
			if at < 0 {
				at, merged = len(merged), append(merged, &fileWrite{layout: w.layout, lists: make([]listChanges, len(w.lists))})
			}
			m := merged[at]
			m.records = append(m.records, w.records...)
			for i, changes := range w.lists {
				m.lists[i] = append(m.lists[i], changes...)
			}
		}
	}
	for _, m := range merged {
		slices.SortFunc(m.records, func(a, b *records.Change) int { return cmp.Compare(a.ISN, b.ISN) })
	}
	return merged
}

func (w *fileWrite) addTo(batch *tablespace.Batch, snapshot tablespace.Snapshot) error {
	writer, err := records.NewWriter(snapshot, w.layout.Records, batch)
	if err != nil {
		return err
	}
	for _, c := range w.records {
		if err := writer.Write(*c); err != nil {
			return err
		}
	}
	var changes []descriptors.Change
	for i, packed := range w.lists {
		changes = packed.sorted(changes)
		if err := w.layout.lists[i].Apply(snapshot, changes, batch); err != nil {
			return err
		}
	}
	err = writer.Finish()
	w.tally, w.backlogs = writer.Tally(), writer.Backlogs()
	return err
}

// addDefinitions writes a request's layouts over those of c, and keeps the
// books on generations: each is marked as pending, in a layout, or retired.
func (e *engine) addDefinitions(batch *tablespace.Batch, c *catalog, r *request) error {
	unused := slices.Clone(r.staged)
	for id := range r.changes.layouts {
		if old := c.byID[id]; old != nil {
			batch.Delete(old.key())
			unused = append(unused, old.generations()...)
		}
	}
	inUse := make(map[tablespace.Generation]bool)
	for _, l := range r.changes.layouts {
		if l == nil {
			continue
		}
		definition, err := json.Marshal(l)
		if err != nil {
			return err
		}
		batch.Put(l.key(), definition)
		batch.Put(l.spareKey(), definition)
		for _, g := range l.generations() {
			inUse[g] = true
		}
	}
	for _, g := range unused {
		if !inUse[g] {
			retire(batch, g)
		} else if slices.Contains(r.staged, g) {
			batch.Delete(g.PendingKey())
		}
	}
	for _, g := range r.marked {
		batch.Put(g.PendingKey(), nil)
	}
	if len(r.marked) > 0 || len(r.changes.layouts) > 0 {
		for name, counter := range e.counters() {
			batch.Put(tablespace.CounterKey(name), binary.BigEndian.AppendUint64(nil, counter.Load()))
		}
	}
	return nil
}
