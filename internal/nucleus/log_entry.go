package nucleus

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/internal/nucleus/records"
)

// The items of a log entry, with their number and data. Like a backup, an entry
// has no lists but those that need a function of the user's.
const (
	logDefinition = 'D' // file ID; the File as JSON, as it is before the commit

	// Each of these starts the items of one file.
	logFile    = 'F' // file ID; none
	logDefine  = 'N' // file ID; the File as JSON
	logAlter   = 'A' // file ID; the File as JSON, as it is after the commit
	logDrop    = 'X' // file ID; none
	logRestart = 'R' // length of the key; key and value. It belongs to no file

	logTop      = 'T' // the top ISN of records that were written anew; none
	logUsed     = 't' // an ISN that counts as used, though it has no record; none
	logInsert   = 'i' // ISN; the compressed record
	logBefore   = 'b' // ISN; the record that the following update replaces
	logUpdate   = 'u' // ISN; the record
	logDelete   = 'd' // ISN; the record
	logNewList  = 'L' // none; short name
	logAddEntry = '+' // ISN; as in a backup
	logCutEntry = '-' // ISN; likewise
)

// logEntry is what a transaction adds to the protection log.
type logEntry struct {
	settings *logSettings
	body     *plog.Body
	commit   *plog.Commit
	changes  uint64    // those that the feed shows; each takes a position
	known    []*layout // the files that it concerns, as they were before
	inDoubt  bool      // the store may have the commit, even if that has failed
}

func (l *layout) definitionJSON() []byte {
	text, _ := json.Marshal(l.File) // as part of the layout, it is marshalled by each commit that defines it
	return text
}

func decodeFile(text []byte) (*File, error) {
	f := new(File)
	if err := json.Unmarshal(text, f); err != nil {
		return nil, err
	}
	if f.Table == nil {
		return nil, errors.New("a definition has no FDT")
	}
	return f, nil
}

// logEntry returns nil if the store keeps no log. It takes no turn, however large the entry is.
func (tx *Tx) logEntry(ctx context.Context, r *request) (*logEntry, error) {
	p := &tx.engine.log
	s := p.settings.Load()
	if s == nil {
		return nil, nil
	}
	if err := p.awaitSweep(s); err != nil {
		return nil, err
	}
	w := entryWriter{ctx: ctx, logEntry: &logEntry{settings: s, body: s.log(tx.engine.key).NewBody()}}
	err := w.addRequest(tx, r)
	if err == nil {
		if w.commit, err = w.body.Finish(); err != nil {
			err = logRefusal(err)
		}
	}
	if err != nil {
		w.body.Discard()
		return nil, storageFailure(err)
	}
	return w.logEntry, nil
}

// awaitSweep returns once it is safe to leave a pending file in the log's directory.
func (p *protection) awaitSweep(s *logSettings) error {
	if p.swept.Load() {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if s != p.settings.Load() {
		return nil // the committer will send the entry back
	}
	return p.attach(s)
}

type entryWriter struct {
	*logEntry
	ctx    context.Context
	inFeed bool // the feed shows the present file
}

func (w *entryWriter) add(kind byte, number uint64, data []byte) error {
	if err := w.body.Add(plog.Item{Kind: kind, Number: number, Data: data}); err != nil {
		return logRefusal(err)
	}
	return nil
}

func (w *entryWriter) addRequest(tx *Tx, r *request) error {
	if len(r.changes.layouts) > 0 {
		if err := w.addRedefined(tx, r); err != nil {
			return err
		}
	}
	slices.SortFunc(r.files, func(a, b *fileWrite) int { return cmp.Compare(a.layout.ID, b.layout.ID) })
	for _, write := range r.files {
		if _, redefined := r.changes.layouts[write.layout.ID]; redefined {
			continue
		}
		if err := w.startFile(logFile, write.layout, nil); err != nil {
			return err
		}
		if err := cmp.Or(w.addRecords(write), w.addEntries(write)); err != nil {
			return err
		}
	}
	for key, value := range r.changes.restarts {
		if err := w.add(logRestart, uint64(len(key)), append([]byte(key), value...)); err != nil {
			return err
		}
	}
	return nil
}

// startFile takes the file as it was, unless it is new, and as it will be, if that differs.
func (w *entryWriter) startFile(kind byte, old, now *layout) error {
	l := cmp.Or(now, old)
	w.inFeed = l.isInFeed()
	if old != nil {
		w.known = append(w.known, old)
	}
	if now == nil {
		return w.add(kind, l.ID, nil)
	}
	return w.add(kind, l.ID, now.definitionJSON())
}

// addRedefined has the dropped files first, so that a reader sees the records of a
// file number go before those of its next file come.
func (w *entryWriter) addRedefined(tx *Tx, r *request) error {
	after := tx.view(false)
	defer after.Close()
	before := after.Committed()
	defer before.Close()
	ids := slices.Sorted(maps.Keys(r.changes.layouts))
	for _, id := range ids {
		old := before.catalog.byID[id]
		if old == nil || isSameFile(old, r.changes.layouts[id]) {
			continue
		}
		if err := w.startFile(logDrop, old, nil); err != nil {
			return err
		}
		if err := w.addDifferences(before, old, after, nil); err != nil {
			return err
		}
	}
	for _, id := range ids {
		old, now := before.catalog.byID[id], r.changes.layouts[id]
		if now == nil {
			continue
		}
		if !isSameFile(old, now) {
			old = nil
		}
		write := &fileWrite{layout: now}
		if i := slices.IndexFunc(r.files, func(write *fileWrite) bool { return write.layout.ID == id }); i >= 0 {
			write = r.files[i]
		}
		if err := w.addVersion(before, old, after, write); err != nil {
			return err
		}
	}
	return nil
}

// isSameFile reports whether a layout is a version of another. A restore may give
// the ID of one file to another.
func isSameFile(old, now *layout) bool {
	return old != nil && now != nil && (old.Records == now.Records || old.address() == now.address())
}

// addVersion adds a new version of a file, or with old nil a new file.
func (w *entryWriter) addVersion(before *View, old *layout, after *View, write *fileWrite) error {
	now, kind := write.layout, byte(logAlter)
	if old == nil {
		kind = logDefine
	}
	if err := w.startFile(kind, old, now); err != nil {
		return err
	}
	reader, err := after.reader(now)
	if err != nil {
		return err
	}
	if old != nil && old.Records == now.Records {
		err = w.addRecords(write)
	} else if err = w.add(logTop, uint64(reader.top()), nil); err == nil {
		err = w.addDifferences(before, old, after, now)
	}
	if err != nil {
		return err
	}
	for _, list := range now.lists {
		if needsExit(list) && isNewTo(old)(list.Generation) {
			if err := w.addList(reader, list); err != nil {
				return err
			}
		}
	}
	return w.addEntries(write)
}

func (w *entryWriter) addRecords(write *fileWrite) error {
	for _, c := range write.records {
		if err := w.addChange(*c); err != nil {
			return err
		}
	}
	return nil
}

func (w *entryWriter) addChange(c records.Change) error {
	id := uint64(c.ISN)
	if !c.Existed && !c.Exists {
		return w.add(logUsed, id, nil)
	}
	if w.inFeed {
		w.changes++
	}
	switch {
	case !c.Existed:
		return w.add(logInsert, id, c.New)
	case !c.Exists:
		return w.add(logDelete, id, c.Old)
	}
	return cmp.Or(w.add(logBefore, id, c.Old), w.add(logUpdate, id, c.New))
}

// addList adds the entries that were staged for a new list.
func (w *entryWriter) addList(r Reader, list descriptors.List) error {
	if err := w.add(logNewList, 0, []byte(list.Descriptor.Field().Name)); err != nil {
		return err
	}
	return r.eachEntryItem(w.ctx, list, func(item backupfile.Item) error { return w.add(logAddEntry, item.Number, item.Data) })
}

// addEntries adds what a write does to the lists that need a function of the user's.
func (w *entryWriter) addEntries(write *fileWrite) error {
	for i, changes := range write.lists {
		list := write.layout.lists[i]
		if !needsExit(list) {
			continue
		}
		for c := range changes.all() {
			kind := byte(logAddEntry)
			if c.Remove {
				kind = logCutEntry
			}
			if err := w.add(kind, uint64(c.ISN), entryData(list, c.Entry)); err != nil {
				return err
			}
		}
	}
	return nil
}
