package format1

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"github.com/invertadb/inverta/tablespace/internal/journal"
)

// The journal of format 1 is one pass, whose first entry is empty:
//
//	entry = mark(8) length(4) checksum(4) payload
//
// A store that was closed has none.
const (
	markSize        = 8
	entryHeaderSize = markSize + 8
)

// Journal returns the commits that a crash has left in the journal. The last
// entry may be torn, and was then never acknowledged.
func (s *Store) Journal() (commits []journal.Commit, err error) {
	dir := s.shelf.Dir
	if s.files[journal.FileName] == nil {
		return nil, nil
	}
	data, err := dir.Read(journal.FileName)
	if err != nil || len(data) <= entryHeaderSize {
		return nil, s.losses.Tolerate(err)
	}
	mark := data[:markSize]
	for at := 0; at < len(data); {
		if entry, whole := journalEntry(data[at:]); whole && bytes.HasPrefix(entry, mark) {
			commits = append(commits, journal.Commit{Payload: entry[entryHeaderSize:]})
			at += len(entry)
			continue
		}
		next := bytes.Index(data[at+1:], mark)
		if next < 0 && at > 0 {
			break
		}
		if err := s.losses.Tolerate(dir.Damaged(journal.FileName, "has a faulty commit at byte %d", at)); err != nil || next < 0 {
			return commits, err
		}
		at += 1 + next
	}
	return commits, nil
}

func journalEntry(data []byte) (entry []byte, whole bool) {
	if len(data) < entryHeaderSize {
		return nil, false
	}
	length := int64(binary.BigEndian.Uint32(data[markSize:])) + entryHeaderSize
	if length > int64(len(data)) {
		return nil, false
	}
	sum := crc32.Update(crc32.Checksum(data[:markSize+4], castagnoli), castagnoli, data[entryHeaderSize:length])
	return data[:length], binary.BigEndian.Uint32(data[markSize+4:]) == sum
}
