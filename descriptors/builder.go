package descriptors

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// DefaultBuildMemory is the memory of a [Builder] whose options name none.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
const DefaultBuildMemory = 24 << 20

// Builder makes a list from entries in any order, in bounded memory: it sorts
// them in runs, which spill to a temporary file. A Builder serves one goroutine
// at a time; those of different lists share nothing.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Builder struct {
	list    List
	options BuildOptions
	entries Entries
	entry   []byte
	run     run
	spill   spillFile
}

// BuildOptions are the settings of a [Builder].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type BuildOptions struct {
	// Memory is roughly the bytes of entries held before they spill. Sorting
	// takes as much again.
	Memory int
	// TempDir is where runs spill; by default the system's directory.
	TempDir string

	// Base is a list of the same descriptor whose entries, as BaseReader shows
	// them, the new list takes over. Without a BaseReader there is none.
	Base       tablespace.Generation
	BaseReader Reader

	// OnDuplicate is called, in key order, for each record that repeats a
	// unique value. If it returns nil the build goes on, and the list holds
	// both records. Without it, the first duplicate is Finish's error.
	OnDuplicate func(*DuplicateError) error
}

// DuplicateError says that two records have the same value of a unique descriptor.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type DuplicateError struct {
	Descriptor *Descriptor
	Entry              // Occurrence is 0 unless [Descriptor.UniquePerOccurrence]
	First      isn.ISN // the lowest ISN with the value
	Second     isn.ISN
}

func (e *DuplicateError) Error() string {
	f := e.Descriptor.field
	return fmt.Sprintf("the records with ISNs %d and %d both have the value %q of the unique descriptor %s",
		e.First, e.Second, e.Descriptor.AppendValue(nil, e.Key), f)
}

// NewBuilder returns a builder of the list, whose generation must be unused.
// The builder must be closed.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func NewBuilder(list List, options BuildOptions) *Builder {
	options.Memory = cmp.Or(options.Memory, DefaultBuildMemory)
	return &Builder{list: list, options: options, run: newRun(), spill: spillFile{dir: options.TempDir}}
}

// AddRecord adds the entries of a record.
func (b *Builder) AddRecord(n isn.ISN, record fdt.Compressed) error {
	entries, err := b.list.Descriptor.Extract(&b.entries, record)
	for i := 0; err == nil && i < len(entries); i++ {
		err = b.Add(n, entries[i])
	}
	return err
}

// Add adds one entry of a record, copying its key. Ascending ISNs are the fastest.
func (b *Builder) Add(n isn.ISN, e Entry) error {
	b.entry = b.list.appendEntry(b.entry[:0], e.Key, e.Occurrence)
	b.run.add(b.entry, n)
	if b.run.memory() < b.options.Memory {
		return nil
	}
	defer b.run.reset()
	return b.spill.write(b.run.sorted())
}

// Stager is what a builder needs of a [tablespace.Store].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Stager interface {
	Stage(*tablespace.Batch) error
}

// Finish writes the list. After an error, the generation holds a part of it
// and must be retired.
func (b *Builder) Finish(ctx context.Context, store Stager) error {
	sources := append(b.spill.sources(), b.run.sorted())
	if r := b.options.BaseReader; r != nil {
		sources = append(sources, &listSource{walker: List{b.list.Descriptor, b.options.Base}.walk(r)})
	}
	tree := newTreeWriter(ctx, b.list, store)
	unique := uniqueCheck{descriptor: b.list.Descriptor, report: b.options.OnDuplicate}
	err := merge(sources, func(entry []byte, gathered *gathering) error {
		var first isn.ISN
		return gathered.each(func(isns []isn.ISN) error {
			first = cmp.Or(first, isns[0])
			if err := unique.add(entry, first, isns); err != nil {
				return err
			}
			return tree.add(entry, isns)
		})
	})
	if err == nil {
		err = unique.flush()
	}
	if err != nil {
		return err
	}
	return tree.finish()
}

// Close releases the builder's memory and temporary file.
func (b *Builder) Close() error {
	b.run = run{}
	return b.spill.close()
}

// uniqueCheck finds the duplicates among entries that come in order.
type uniqueCheck struct {
	descriptor *Descriptor
	report     func(*DuplicateError) error

	// Under XI, the key whose occurrences are being gathered, and its records.
	key  []byte
	isns []isn.ISN
}

// add takes some ISNs of an entry, whose lowest of all is first.
func (u *uniqueCheck) add(entry []byte, first isn.ISN, isns []isn.ISN) error {
	d := u.descriptor
	switch {
	case !d.Unique():
		return nil
	case !d.Periodic():
		return u.check(Entry{Key: entry}, first, isns)
	}
	key, occurrence := entry[:len(entry)-occurrenceSize], entry[len(entry)-occurrenceSize:]
	if d.UniquePerOccurrence() {
		return u.check(Entry{key, int(binary.BigEndian.Uint16(occurrence))}, first, isns)
	}
	var err error
	if !bytes.Equal(key, u.key) {
		err = u.flush()
		u.key, u.isns = append(u.key[:0], key...), u.isns[:0]
	}
	u.isns = append(u.isns, isns...)
	return err
}

func (u *uniqueCheck) flush() error {
	if len(u.isns) == 0 {
		return nil
	}
	isns := sortedSet(u.isns)
	return u.check(Entry{Key: u.key}, isns[0], isns)
}

func (u *uniqueCheck) check(e Entry, first isn.ISN, isns []isn.ISN) error {
	for _, n := range isns {
		if n == first {
			continue
		}
		duplicate := &DuplicateError{u.descriptor, Entry{bytes.Clone(e.Key), e.Occurrence}, first, n}
		if u.report == nil {
			return duplicate
		}
		if err := u.report(duplicate); err != nil {
			return err
		}
	}
	return nil
}

// stageSize is the bytes of pages that a treeWriter stages at a time.
const stageSize = 1 << 20

// treeWriter builds a tree from the bottom up, out of entries in order.
type treeWriter struct {
	ctx      context.Context
	list     List
	store    Stager
	batch    tablespace.Batch
	highest  uint32
	leaves   leafWriter
	branches []*levelWriter // from level 1 up
}

func newTreeWriter(ctx context.Context, l List, store Stager) *treeWriter {
	t := &treeWriter{ctx: ctx, list: l, store: store, highest: rootPage}
	t.leaves.suffix, t.leaves.limit = l.suffixSize(), pageSize
	return t
}

func (t *treeWriter) add(entry []byte, isns []isn.ISN) error {
	if err := t.leaves.addISNs(entry, isns); err != nil {
		return err
	}
	t.promote(&t.leaves.levelWriter)
	if t.batch.Size() < stageSize {
		return nil
	}
	return t.stage()
}

// promote writes the finished pages of a level, and enters them in the next.
func (t *treeWriter) promote(w *levelWriter) {
	if len(w.done) == 0 {
		return
	}
	if w.level == len(t.branches) {
		t.branches = append(t.branches, &levelWriter{level: w.level + 1, limit: pageSize})
	}
	for _, f := range w.done {
		t.highest++
		t.put(t.highest, f.page)
		t.branches[w.level].add(f.bound, child{t.highest, f.size}.appendTo(nil))
	}
	w.done = w.done[:0]
	t.promote(t.branches[w.level])
}

func (t *treeWriter) put(number uint32, value []byte) {
	t.batch.Put(t.list.Generation.AppendPageKey(nil, number), value)
}

func (t *treeWriter) stage() error {
	defer t.batch.Reset()
	return errors.Join(context.Cause(t.ctx), t.store.Stage(&t.batch))
}

func (t *treeWriter) finish() error {
	top := &t.leaves.levelWriter
	for top.flush(nil); top.level < len(t.branches); top.flush(nil) {
		t.promote(top)
		top = t.branches[top.level]
	}
	if len(top.done) > 0 {
		t.put(rootPage, top.done[0].page)
	}
	if t.highest > rootPage {
		t.put(headerPage, binary.BigEndian.AppendUint32(nil, t.highest))
	}
	return t.stage()
}
