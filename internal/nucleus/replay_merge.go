package nucleus

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/tablespace"
)

// emitter takes the items of the backup that the store would have given after the replay.
type emitter func(backupfile.Item) error

// fileMerge joins the items of one file in a backup with its outcome.
type fileMerge struct {
	outcome *outcome
	file    *fileOutcome // nil if the backup's file is gone
	emit    emitter

	records tablespace.Iterator
	next    uint64 // the ISN on which it stands; MaxUint64 at its end
	lists   map[string]bool
}

// merge starts on a file of the backup. It returns nil if the log did nothing to that.
func (o *outcome) merge(id uint64, start backupfile.Item, emit emitter) (*fileMerge, error) {
	f := o.files[id]
	switch {
	case f == nil:
		return nil, emit(start)
	case f.fresh || f.dropped:
		return &fileMerge{}, nil
	}
	f.merged = true
	return o.startFile(f, start, emit)
}

func (o *outcome) startFile(f *fileOutcome, start backupfile.Item, emit emitter) (*fileMerge, error) {
	if f.definition != nil {
		start.Data = f.definition
	}
	if f.topIsOwn || f.top > start.Number {
		start.Number = f.top
	}
	if err := emit(start); err != nil {
		return nil, err
	}
	m := &fileMerge{outcome: o, file: f, emit: emit}
	var err error
	if m.lists, err = exitListsOf(start.Data); err != nil {
		return nil, err
	}
	m.records = o.snapshot.Iterate(tablespace.PrefixRange(f.records.prefix()), tablespace.Ascending)
	return m, m.step()
}

// exitListsOf returns the short names of the lists that a restore takes as they come.
func exitListsOf(definition []byte) (map[string]bool, error) {
	file, err := decodeFile(definition)
	if err != nil {
		return nil, err
	}
	names := make(map[string]bool)
	for _, f := range descriptorFields(file.Table) {
		names[f.Name] = hasExit(f)
	}
	return names, nil
}

func (m *fileMerge) step() error {
	m.next = math.MaxUint64
	if m.records.Next() {
		m.next = uint64(tablespace.KeyNumber(m.records.Key()))
	}
	return m.records.Err()
}

// emitThrough emits the outcome's records up to an ISN, and reports whether it has a word on that.
func (m *fileMerge) emitThrough(id uint64) (changed bool, _ error) {
	for m.next <= id && m.next != math.MaxUint64 {
		changed = m.next == id
		if value := m.records.Value(); value[0] != outcomeGone {
			record, err := m.outcome.record(value)
			if err == nil {
				err = m.emit(backupfile.Item{Kind: itemRecord, Number: m.next, Data: record})
			}
			if err != nil {
				return false, err
			}
		}
		if err := m.step(); err != nil {
			return false, err
		}
	}
	return changed, nil
}

func (m *fileMerge) takeRecord(item backupfile.Item) error {
	if m.file == nil {
		return nil
	}
	if changed, err := m.emitThrough(item.Number); changed || err != nil {
		return err
	}
	return m.emit(item)
}

func (m *fileMerge) takeEntry(item backupfile.Item) error {
	if len(item.Data) <= 4 {
		return badBackup("%w: an entry of a list is cut off", backupfile.ErrDamaged)
	}
	name := string(item.Data[:2])
	if m.file == nil || !m.lists[name] || m.file.lists[name].fresh {
		return nil
	}
	if list, changed := m.file.lists[name]; changed {
		if value, err := get(m.outcome.snapshot, list.key(item.Number, item.Data)); value != nil || err != nil {
			return err
		}
	}
	return m.emit(item)
}

// finish emits what the outcome has beyond the backup.
func (m *fileMerge) finish() error {
	if m.file == nil {
		return nil
	}
	if _, err := m.emitThrough(math.MaxUint64); err != nil {
		return err
	}
	for name, list := range m.file.lists {
		if !m.lists[name] {
			continue
		}
		prefix := list.entries.prefix()
		err := eachKey(m.outcome.snapshot, tablespace.PrefixRange(prefix), func(key, value []byte) error {
			if value[0] == outcomeGone {
				return nil
			}
			id, entry := binary.BigEndian.Uint32(key[len(prefix):]), key[len(prefix)+4:]
			return m.emit(backupfile.Item{Kind: itemEntry, Number: uint64(id), Data: append([]byte(name), entry...)})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *fileMerge) close() {
	if m != nil && m.records != nil {
		m.records.Close()
	}
}

// emitRest emits the files that the backup lacks, and the restart data.
func (o *outcome) emitRest(emit emitter) error {
	for _, id := range slices.Sorted(maps.Keys(o.files)) {
		f := o.files[id]
		if f.dropped || f.merged {
			continue
		}
		if !f.fresh {
			return fmt.Errorf("%w: it changes the file with ID %d, which the backup lacks", plog.ErrForeign, id)
		}
		m, err := o.startFile(f, backupfile.Item{Kind: itemFile}, emit)
		if err == nil {
			err = m.finish()
		}
		m.close()
		if err != nil {
			return err
		}
	}
	for key, value := range o.restarts {
		if err := emit(backupfile.Item{Kind: itemRestart, Number: uint64(len(key)), Data: append([]byte(key), value...)}); err != nil {
			return err
		}
	}
	return nil
}
