package tables

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"slices"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/pb"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// The names of the manifest.
const (
	ManifestFile = badger.ManifestFilename
	// FirstManifestFile is the manifest of a store that was converted from format 1,
	// until it has been renamed over that of format 1.
	FirstManifestFile = ManifestFile + ".first"
	nextManifestFile  = ManifestFile + ".new"
)

// ManifestHeader starts a manifest: Badger's mark and its version.
const ManifestHeader = "Bdgr\x00\x00\x00\x08"

// Manifest says what a store should contain. Its file is one of Badger's:
//
//	file   = header record record record
//	record = length(4) checksum(4) ManifestChangeSet
//
// The first record lists the tables for Badger. The second has this struct as
// JSON, in a field that Badger does not know and passes over. The third is a
// copy of the second, since nothing can be read without it.
type Manifest struct {
	Version   uint64           `json:"version"` // the last pass of the journal that is in tables
	NextTable uint64           `json:"next"`
	Journal   journal.Identity `json:"journal,omitzero"`
	Keys      uint32           `json:"keys,omitempty"`    // the checksum of the registry, if encrypted
	Retired   [][]byte         `json:"retired,omitempty"` // prefixes that some table still has
	Runs      [][]Description  `json:"runs"`
}

const (
	recordHeaderSize = 8
	contentsField    = 1000
	contentsStart    = `{"version":`
)

func (m *Manifest) encode() ([]byte, error) {
	var listing pb.ManifestChangeSet
	for _, d := range slices.Concat(m.Runs...) {
		// Badger searches all tables of level 0, and takes the highest version.
		listing.Changes = append(listing.Changes, &pb.ManifestChange{Id: d.ID, Op: pb.ManifestChange_CREATE, KeyId: d.KeyID})
	}
	forBadger, err := proto.Marshal(&listing)
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	// A length of fixed size lets a reader find the record from its text.
	contents := protowire.AppendTag(nil, contentsField, protowire.BytesType)
	contents = append(appendPaddedLength(contents, len(text)), text...)

	data := []byte(ManifestHeader)
	for _, record := range [][]byte{forBadger, contents, contents} {
		data = binary.BigEndian.AppendUint32(data, uint32(len(record)))
		data = binary.BigEndian.AppendUint32(data, crc32.Checksum(record, castagnoli))
		data = append(data, record...)
	}
	return data, nil
}

// textAt is where the JSON starts in its record, after the field's tag and length.
const textAt = 2 + 5

// appendPaddedLength appends a varint of five bytes.
func appendPaddedLength(data []byte, n int) []byte {
	return append(data, byte(n)|0x80, byte(n>>7)|0x80, byte(n>>14)|0x80, byte(n>>21)|0x80, byte(n>>28))
}

// ManifestRecord returns the record at the start of data, if it is whole, and what follows it.
func ManifestRecord(data []byte) (record, rest []byte, whole bool) {
	if len(data) < recordHeaderSize {
		return nil, nil, false
	}
	end := int64(binary.BigEndian.Uint32(data)) + recordHeaderSize
	if end > int64(len(data)) {
		return nil, nil, false
	}
	record = data[recordHeaderSize:end]
	return record, data[end:], crc32.Checksum(record, castagnoli) == binary.BigEndian.Uint32(data[4:])
}

// manifestName returns the name under which the manifest stands now.
func manifestName(dir volume.Dir) string {
	if dir.Has(FirstManifestFile) {
		return FirstManifestFile
	}
	return ManifestFile
}

// ReadManifest returns the manifest of a store of format 2, from either of its copies.
func ReadManifest(dir volume.Dir) (*Manifest, error) {
	name := manifestName(dir)
	data, err := dir.Read(name)
	if err != nil {
		return nil, err
	}
	const prefixSize = recordHeaderSize + textAt
	for from := min(prefixSize, len(data)); ; from++ {
		found := bytes.Index(data[from:], []byte(contentsStart))
		if found < 0 {
			return nil, dir.Damaged(name, "is cut short or fails its checksums")
		}
		from += found
		record, _, whole := ManifestRecord(data[from-prefixSize:])
		m := new(Manifest)
		if whole && len(record) > textAt && json.Unmarshal(record[textAt:], m) == nil {
			return m, nil
		}
	}
}

// checkManifest reports damage to the manifest, also where one copy is left.
func checkManifest(dir volume.Dir) error {
	name := manifestName(dir)
	data, err := dir.Read(name)
	if err != nil {
		return err
	}
	data, whole := bytes.CutPrefix(data, []byte(ManifestHeader))
	for record := 0; record < 3 && whole; record++ {
		_, data, whole = ManifestRecord(data)
	}
	if !whole || len(data) > 0 {
		return dir.Damaged(name, "is cut short or fails a checksum")
	}
	return nil
}

// CheckAge reports a manifest that is from an earlier copy of the store than a
// table or the journal beside it.
func (m *Manifest) CheckAge(dir volume.Dir, found journal.Contents) error {
	const problem = "is older than %s, and so from an earlier copy of the store"
	latest := m.Version
	if found.Identity == m.Journal {
		latest += 2
	}
	if found.After > m.Version || found.Last > latest {
		return dir.Damaged(manifestName(dir), problem, journal.FileName)
	}
	if m.Journal != (journal.Identity{}) {
		return nil // its process may have ended before it could name its last tables
	}
	files, err := dir.Files()
	for name := range files {
		id, is := IsTable(name)
		if is && id >= m.NextTable {
			return dir.Damaged(manifestName(dir), problem, "the table "+name)
		}
	}
	return err
}
