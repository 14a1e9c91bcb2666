package format1

import (
	"bytes"
	"cmp"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/dgraph-io/badger/v4/y"

	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// log is a write-ahead log (.mem) or a value log (.vlog) of Badger's:
//
//	log   = data key(8) vector(12) entry... zeros
//	entry = flags(1) 0 length(uvarint) length(uvarint) expiry(uvarint) key value checksum(4)
//
// Key and value are encrypted together, with the vector and the entry's offset.
type log struct {
	name   string
	data   []byte
	mapped bool // as a value log is, which is large and has no holes where it is read
	key    cipher.Block
}

const (
	logHeaderSize = 20
	pageSize      = 4 << 10

	inTransaction  = 0x40
	endTransaction = 0x80 // an entry of its own, after those that it commits
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// openLog returns nil for a log that never got an entry.
func (s *Store) openLog(name string) (_ *log, err error) {
	dir := s.shelf.Dir
	l := &log{name: name, mapped: strings.HasSuffix(name, valueLogSuffix)}
	if l.mapped {
		l.data, err = dir.Map(name)
	} else {
		l.data, err = dir.Read(name)
	}
	if err != nil {
		return nil, err
	}
	data, used := l.data, false
	if l.mapped {
		data = data[:min(len(data), pageSize)]
	}
	err = dir.Guard(name, func() (err error) {
		used = len(data) > logHeaderSize && !isZero(data[logHeaderSize:])
		if used {
			if l.key, err = s.shelf.Keys.Cipher(binary.BigEndian.Uint64(data)); err != nil {
				return dir.Damaged(name, "names a data key that the store does not have")
			}
		}
		return nil
	})
	if err != nil || !used {
		l.close()
		return nil, err
	}
	return l, nil
}

func isZero(data []byte) bool { return usedLength(data) == 0 }

// usedLength returns the length without the zeros at the end.
func usedLength(data []byte) int {
	var zeros [pageSize]byte
	for bytes.HasSuffix(data, zeros[:]) {
		data = data[:len(data)-pageSize]
	}
	return len(bytes.TrimRight(data, "\x00"))
}

func (l *log) close() {
	if l.mapped {
		volume.Unmap(l.data)
	}
}

// entryAt returns the entry at an offset, in memory of its own, if it is whole.
func (l *log) entryAt(at int) (e tables.Entry, flags byte, size int, whole bool) {
	const versionSize, longestKey = 8, 1 << 16
	data := l.data[min(at, len(l.data)):]
	if len(data) < 2 || data[1] != 0 {
		return e, 0, 0, false
	}
	var numbers [3]uint64
	start := 2
	for i := range numbers {
		number, n := binary.Uvarint(data[start:])
		if n <= 0 || number > uint64(len(data)) {
			return e, 0, 0, false
		}
		numbers[i], start = number, start+n
	}
	keySize := int(numbers[0])
	end := start + keySize + int(numbers[1])
	if keySize <= versionSize || keySize > longestKey || numbers[2] != 0 || end+crc32.Size > len(data) ||
		crc32.Checksum(data[:end], castagnoli) != binary.BigEndian.Uint32(data[end:]) {
		return e, 0, 0, false
	}
	body := bytes.Clone(data[start:end])
	if l.key != nil {
		vector := append(make([]byte, 0, aes.BlockSize), l.data[8:logHeaderSize]...)
		cipher.NewCTR(l.key, binary.BigEndian.AppendUint32(vector, uint32(at))).XORKeyStream(body, body)
	}
	key := body[:keySize]
	e = tables.Entry{Key: y.ParseKey(key), Version: y.ParseTs(key), Kind: tables.KindOf(data[0]), Value: body[keySize:]}
	return e, data[0], end + crc32.Size, true
}

// readMemoryLogs returns what the write-ahead logs commit, as a run for each, newest first.
func (s *Store) readMemoryLogs() (runs []tables.Run, err error) {
	var r replay
	for _, name := range s.logs(memoryLogSuffix) {
		l, err := s.openLog(name)
		if l != nil {
			err = s.shelf.Dir.Guard(name, func() error { return r.read(s, l) })
			l.close()
		}
		if err := s.losses.Tolerate(err); err != nil {
			return nil, err
		}
		if len(r.committed) == 0 {
			continue
		}
		t, err := s.shelf.InMemory(name, r.take())
		if err != nil {
			return nil, err
		}
		runs = slices.Insert(runs, 0, tables.Run{t})
	}
	return runs, nil
}

// replay reads write-ahead logs in order. Format 1 numbered its transactions
// without gaps, and synced each before it began the next.
type replay struct {
	committed []tables.Entry
	last      uint64 // the version of the last transaction; 0 before the first
}

func (r *replay) read(s *Store, l *log) error {
	var pending []tables.Entry
	faultAt := 0 // where whole entries stopped; 0 while they have not
	used := usedLength(l.data)
	for at := logHeaderSize; at < used; {
		e, flags, size, whole := l.entryAt(at)
		if !whole {
			faultAt = cmp.Or(faultAt, at)
			at++
			continue
		}
		if flags&(inTransaction|endTransaction) != 0 && r.followsALoss(e, pending) {
			damage := s.shelf.Dir.Damaged(l.name, "lacks a transaction before byte %d", at)
			if err := s.losses.Tolerate(damage); err != nil {
				return err
			}
			pending, faultAt, r.last = nil, 0, e.Version-1
		}
		switch {
		case flags&endTransaction != 0 && faultAt == 0:
			if string(e.Value) != fmt.Sprint(e.Version) {
				return s.shelf.Dir.Damaged(l.name, "has a faulty header")
			}
			r.committed, pending, r.last = append(r.committed, pending...), nil, e.Version
		case flags&(inTransaction|endTransaction) != 0:
			pending = append(pending, e)
		default: // moved by the collection of a value log
			r.committed = append(r.committed, e)
		}
		at += size
	}
	// Badger gives a log twice the room that it needs, and shortens it only to a whole transaction.
	if (faultAt != 0 || len(pending) > 0) && len(l.data)-used < pageSize {
		return s.shelf.Dir.Damaged(l.name, "is cut short")
	}
	return nil
}

// followsALoss reports whether an entry is of a transaction that cannot be the next.
func (r *replay) followsALoss(e tables.Entry, pending []tables.Entry) bool {
	if len(pending) > 0 {
		return e.Version != pending[0].Version
	}
	return r.last != 0 && e.Version != r.last+1
}

// take returns the committed entries in the order of a table. Of two for one
// key and version, the later counts.
func (r *replay) take() []tables.Entry {
	entries := r.committed
	r.committed = nil
	slices.Reverse(entries)
	order := func(a, b tables.Entry) int {
		return cmp.Or(bytes.Compare(a.Key, b.Key), cmp.Compare(b.Version, a.Version))
	}
	slices.SortStableFunc(entries, order)
	return slices.CompactFunc(entries, func(a, b tables.Entry) bool { return order(a, b) == 0 })
}

// openValueLogs lets entries point into the logs that hold values above 1 MiB.
func (s *Store) openValueLogs() error {
	s.valueLogs = make(map[uint32]*log)
	for _, name := range s.logs(valueLogSuffix) {
		l, err := s.openLog(name)
		if err := s.losses.Tolerate(err); err != nil {
			return err
		}
		if l != nil {
			number, _ := logNumber(name, valueLogSuffix)
			s.valueLogs[number] = l
		}
	}
	if len(s.valueLogs) > 0 {
		s.Resolve = s.resolve
	}
	return nil
}

// resolve follows a pointer, which is three numbers in the machine's byte order:
//
//	log(4) length(4) offset(4)
func (s *Store) resolve(pointer []byte) (value []byte, err error) {
	dir := s.shelf.Dir
	number, at := binary.NativeEndian.Uint32(pointer), int(binary.NativeEndian.Uint32(pointer[8:]))
	l := s.valueLogs[number]
	if l == nil {
		return nil, dir.Damaged(fmt.Sprintf("%06d%s", number, valueLogSuffix), "is missing or empty")
	}
	err = dir.Guard(l.name, func() error {
		e, _, _, whole := l.entryAt(at)
		if !whole {
			return dir.Damaged(l.name, "has a faulty value at byte %d", at)
		}
		value = e.Value
		return nil
	})
	return value, err
}
