package format1

import (
	"bytes"
	"fmt"

	"github.com/dgraph-io/badger/v4/pb"
	"google.golang.org/protobuf/proto"

	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// manifest is the sum of the changes that Badger appended to its file.
type manifest struct {
	present   map[uint64]*pb.ManifestChange
	mentioned map[uint64]bool
}

func readManifest(dir volume.Dir) (*manifest, error) {
	data, err := dir.Read(tables.ManifestFile)
	if err != nil {
		return nil, err
	}
	m := &manifest{present: make(map[uint64]*pb.ManifestChange), mentioned: make(map[uint64]bool)}
	rest, known := bytes.CutPrefix(data, []byte(tables.ManifestHeader))
	if !known {
		return nil, dir.Damaged(tables.ManifestFile, "does not start as a manifest does")
	}
	for len(rest) > 0 {
		record, next, whole := tables.ManifestRecord(rest)
		var set pb.ManifestChangeSet
		if !whole || proto.Unmarshal(record, &set) != nil {
			break
		}
		m.apply(&set)
		rest = next
	}
	// A crash can tear the last record, but not one that a later close has sealed.
	// What a torn record would have changed shows in the tables.
	if read := len(data) - len(rest); len(rest) > 0 && read < sealedSize(dir) {
		return nil, dir.Damaged(tables.ManifestFile, "has a faulty record at byte %d", read)
	}
	return m, nil
}

func (m *manifest) apply(set *pb.ManifestChangeSet) {
	for _, change := range set.Changes {
		m.mentioned[change.Id] = true
		if change.Op == pb.ManifestChange_CREATE {
			m.present[change.Id] = change
		} else {
			delete(m.present, change.Id)
		}
	}
}

// sealedSize returns 0 if there is no seal, or an empty one: it was not synced.
func sealedSize(dir volume.Dir) (size int) {
	if text, err := dir.Read(sealFile); err == nil {
		_, _ = fmt.Sscanf(string(text), sealText, &size)
	}
	return size
}
