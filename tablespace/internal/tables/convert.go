package tables

import "slices"

// Convert makes a tree of format 1 one of format 2, with an addition on top.
// Tables are kept as they are, unless they need what only format 1 has: a log,
// or a ceiling. No file of format 1 changes before switchFormat is called, which
// makes the first manifest count.
func (t *Tree) Convert(a Addition, switchFormat func() error, publish Publish) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	dir := t.shelf.Dir
	// While this file exists, format 1 takes tables that it does not know for ours.
	if err := dir.Overwrite(FirstManifestFile, nil); err != nil {
		return err
	}
	if err := dir.Sync(); err != nil {
		return err
	}
	w := &runWriter{tree: t}
	defer w.discard()
	old := t.current
	c := Contents{Version: a.Version, Retired: slices.Concat(old.Retired, a.Retired)}
	for _, run := range old.Runs {
		var converted Run
		for _, table := range run {
			tables, err := w.convert(old, table)
			if err != nil {
				return err
			}
			converted = append(converted, tables...)
		}
		c.Runs = append(c.Runs, converted)
	}
	before := len(w.written)
	if err := w.addAll(a, c.Runs); err != nil {
		return err
	}
	c.Runs = slices.Insert(c.Runs, 0, w.written[before:])

	data, err := t.manifestLocked(&c)
	if err != nil {
		return err
	}
	if err := dir.Write(nextManifestFile, data); err != nil {
		return err
	}
	if err := dir.Rename(nextManifestFile, FirstManifestFile); err != nil {
		return err
	}
	w.keep()
	if err := switchFormat(); err != nil {
		return t.Break(err)
	}
	t.switchLocked(c, publish)
	return nil
}

// convert returns what stands for a table of format 1 in format 2.
func (w *runWriter) convert(old *Set, table *Table) (_ Run, err error) {
	if !table.inMemory && old.Resolve == nil && table.Newest <= old.ceiling() {
		sum, err := table.checksum()
		table.adopt(sum)
		return Run{table}, err
	}
	before := len(w.written)
	cursor := old.cursorOver([]Run{{table}}, false)
	defer cursor.Close()
	cursor.withDeleted = true
	for more := cursor.Seek(nil); more; more = cursor.Next() {
		if err := w.add(cursor.Entry()); err != nil {
			return nil, err
		}
	}
	if err := cursor.Err(); err != nil {
		return nil, err
	}
	err = w.cut()
	return w.written[before:], err
}

// adopt gives a table of format 1 a checksum, while others may be reading it.
func (t *Table) adopt(checksum uint32) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.Checksum = checksum
}
