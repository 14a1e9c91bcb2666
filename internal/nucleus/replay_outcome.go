package nucleus

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// outcome is what some commits of a log leave behind: the last version of each
// definition, record and entry that they changed. Records and entries lie in a
// temporary tablespace, which sorts them, and is encrypted with a key that nobody keeps.
//
// The records of a file, and each list, have a space of keys. Making the file or
// the list anew just takes another space.
//
//	'k' space(8) ISN(4)                     a record
//	'k' space(8) ISN(4) occurrence(2) key   an entry
//	'k' space(8) n(4)                       a piece of a long record
type outcome struct {
	dir      string
	store    tablespace.Store
	batch    tablespace.Batch
	snapshot tablespace.Snapshot // once it is sealed
	spaces   space

	files      map[uint64]*fileOutcome
	restarts   map[string][]byte
	lastFileID uint64
	current    *fileOutcome // that of the last item
}

// The first byte of a value in an outcome.
const (
	outcomeGone   = iota
	outcomeWhole  // the record follows; nothing, for an entry
	outcomePieces // the space of the record's pieces follows

	pieceSize = 4 << 20
)

type space uint64

func (s space) prefix() []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 13), 'k'), uint64(s))
}

func (s space) key(number uint64) []byte {
	return binary.BigEndian.AppendUint32(s.prefix(), uint32(number))
}

type fileOutcome struct {
	definition []byte // nil if it is the backup's
	fresh      bool   // nothing of it is in the backup
	dropped    bool
	merged     bool // the backup has had the file

	top      uint64
	topIsOwn bool // the backup's does not count
	records  space
	lists    map[string]listOutcome // by short name
}

type listOutcome struct {
	entries space
	fresh   bool // nothing of it is in the backup
}

func newOutcome() (*outcome, error) {
	dir, err := os.MkdirTemp("", "inverta-replay-")
	if err != nil {
		return nil, err
	}
	key := make([]byte, 32)
	_, _ = rand.Read(key) // never fails
	store, err := tablespace.Open(dir, Options{Create: true, NoSync: true, CacheSize: 16 << 20, EncryptionKey: key})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return &outcome{dir: dir, store: store, files: make(map[uint64]*fileOutcome), restarts: make(map[string][]byte)}, nil
}

func (o *outcome) close() {
	if o == nil {
		return
	}
	if o.snapshot != nil {
		o.snapshot.Close()
	}
	_ = o.store.Close() // it is of no use any more
	_ = os.RemoveAll(o.dir)
}

func (o *outcome) newSpace() space {
	o.spaces++
	return o.spaces
}

// add takes the commit that a reader gave last.
func (o *outcome) add(ctx context.Context, r *plog.Reader, c *plog.Commit) error {
	o.current = nil
	return r.EachItem(c, func(item plog.Item) error {
		if !o.takeFileItem(item) && !o.takeContent(item) {
			return r.Malformed(c, fmt.Errorf("an item of kind %q is unknown or out of place", item.Kind))
		}
		if o.batch.Size() < stageSize {
			return nil
		}
		return errors.Join(ctx.Err(), o.stage())
	})
}

// takeFileItem reports whether it knew an item that needs no file before it.
func (o *outcome) takeFileItem(item plog.Item) bool {
	switch item.Kind {
	case logRestart:
		if item.Number > uint64(len(item.Data)) {
			return false
		}
		o.restarts[string(item.Data[:item.Number])] = bytes.Clone(item.Data[item.Number:])
		return true
	case logFile, logAlter, logDrop, logDefine:
	default:
		return false
	}
	f := o.files[item.Number]
	if f == nil || item.Kind == logDefine {
		f = &fileOutcome{fresh: item.Kind == logDefine, records: o.newSpace(), lists: make(map[string]listOutcome)}
		o.files[item.Number] = f
	}
	if len(item.Data) > 0 {
		f.definition = bytes.Clone(item.Data)
	}
	f.dropped = item.Kind == logDrop
	o.current, o.lastFileID = f, max(o.lastFileID, item.Number)
	return true
}

// takeContent reports whether it knew an item of the current file.
func (o *outcome) takeContent(item plog.Item) bool {
	f := o.current
	if f == nil || item.Number > uint64(isn.Max) {
		return false
	}
	switch item.Kind {
	case logBefore:
	case logTop:
		f.top, f.topIsOwn = item.Number, true
	case logUsed:
		f.top = max(f.top, item.Number)
	case logInsert, logUpdate:
		f.top = max(f.top, item.Number)
		o.batch.Put(f.records.key(item.Number), o.recordValue(item.Data))
	case logDelete:
		if !f.dropped {
			o.batch.Put(f.records.key(item.Number), []byte{outcomeGone})
		}
	case logNewList:
		f.lists[string(item.Data)] = listOutcome{entries: o.newSpace(), fresh: true}
	case logAddEntry:
		return o.putEntry(item, outcomeWhole)
	case logCutEntry:
		return o.putEntry(item, outcomeGone)
	default:
		return false
	}
	return true
}

func (o *outcome) recordValue(record []byte) []byte {
	if len(record) <= pieceSize {
		return append(append(make([]byte, 0, 1+len(record)), outcomeWhole), record...)
	}
	pieces, n := o.newSpace(), uint64(0)
	for piece := range slices.Chunk(record, pieceSize) {
		o.batch.Put(pieces.key(n), piece)
		n++
	}
	return binary.BigEndian.AppendUint64([]byte{outcomePieces}, uint64(pieces))
}

// record undoes recordValue.
func (o *outcome) record(value []byte) (record []byte, err error) {
	if value[0] == outcomeWhole {
		return value[1:], nil
	}
	pieces := space(binary.BigEndian.Uint64(value[1:]))
	err = eachKey(o.snapshot, tablespace.PrefixRange(pieces.prefix()), func(_, piece []byte) error {
		record = append(record, piece...)
		return nil
	})
	return record, err
}

func (o *outcome) putEntry(item plog.Item, fate byte) bool {
	if len(item.Data) <= 4 {
		return false
	}
	name := string(item.Data[:2])
	list, known := o.current.lists[name]
	if !known {
		list.entries = o.newSpace()
		o.current.lists[name] = list
	}
	o.batch.Put(list.key(item.Number, item.Data), []byte{fate})
	return true
}

// key takes an entry as [entryData] spells it.
func (l listOutcome) key(id uint64, data []byte) []byte {
	return append(l.entries.key(id), data[2:]...)
}

func (o *outcome) stage() error {
	defer o.batch.Reset()
	return o.store.Stage(&o.batch)
}

// seal ends the collecting.
func (o *outcome) seal() (err error) {
	if err := o.stage(); err != nil {
		return err
	}
	o.snapshot, err = o.store.Snapshot()
	return err
}
