// Package journal is the file of the commits that no table has yet.
//
// The file has two halves of a fixed size, which are overwritten in turn, since
// a sync is quickest if it allocates nothing. A pass fills one half while the
// pass before it is written to tables. Pass n uses half n%2:
//
//	half  = label entry... mark(8)
//	label = seed(8) after(8) checksum(4)
//	entry = mark(8) n(8) length(4) checksum(4) payload
//
// The label is written once. It ties the file to the manifest, so that an empty
// journal differs from a zeroed one and from that of an earlier copy of the store.
// A checksum is the CRC-32C of all else in its label or entry. The mark comes from the
// random seed and n, and tells the entries of a pass from what is left of
// earlier ones. An encrypted payload starts with its AES-CTR vector.
//
// Invariant: the mark that follows an entry is written only once the entry is
// durable. So a faulty entry with no mark after it was torn by a crash and never
// acknowledged, and one with a mark after it is damage. The size of the file
// never changes, so a cut shows too.
package journal

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// FileName is the journal's name in the directory of a store.
const FileName = "JOURNAL"

// The places in an entry.
const (
	markSize   = 8
	passAt     = markSize
	lengthAt   = passAt + 8
	checksumAt = lengthAt + 4
	headerSize = checksumAt + 4
)

// Overhead is the room that an entry needs beyond its payload, at most.
const Overhead = headerSize + aes.BlockSize + markSize

const labelSize = 20

// Identity is what the manifest knows of the journal. It is zero if the store
// was closed, and has none.
type Identity struct {
	Seed  uint64 `json:"seed"`
	Half  int    `json:"half"`  // bytes
	After uint64 `json:"after"` // the last pass that was in tables when it was created
}

func (id Identity) label() []byte {
	label := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, id.Seed), id.After)
	return binary.BigEndian.AppendUint32(label, crc32.Checksum(label, castagnoli))
}

func (id Identity) mark(pass uint64) []byte {
	const spread = 0x9E3779B97F4A7C15 // so that two marks differ in many bits
	return binary.BigEndian.AppendUint64(nil, id.Seed+pass*spread)
}

func (id Identity) start(pass uint64) int { return int(pass%2) * id.Half }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(entry []byte) uint32 {
	return crc32.Update(crc32.Checksum(entry[:checksumAt], castagnoli), castagnoli, entry[headerSize:])
}

// Writer appends to a journal, for one goroutine at a time. After an error it
// must only be closed, since what reached the disk is unknown.
type Writer struct {
	Identity
	file   *os.File
	key    cipher.Block // nil if not encrypted
	synced bool

	pass   uint64
	end    int // within the half
	buffer []byte
}

// Create makes an empty journal for the passes after one, in place of any other.
// Its name needs a sync of the directory.
func Create(dir volume.Dir, half int, after uint64, key cipher.Block, synced bool) (*Writer, error) {
	file, err := dir.Create(FileName)
	if err != nil {
		return nil, err
	}
	var seed [8]byte
	_, _ = rand.Read(seed[:]) // never fails
	id := Identity{Seed: binary.BigEndian.Uint64(seed[:]), Half: half, After: after}
	if err := prepare(file, id); err != nil {
		return nil, volume.Classify(errors.Join(err, file.Close()))
	}
	return &Writer{Identity: id, file: file, key: key, synced: synced}, nil
}

func prepare(file *os.File, id Identity) error {
	if err := file.Truncate(2 * int64(id.Half)); err != nil {
		return err
	}
	for half := range uint64(2) {
		if _, err := file.WriteAt(id.label(), int64(id.start(half))); err != nil {
			return err
		}
	}
	return file.Sync()
}

// Begin starts a pass. The last but one must be in tables by now.
func (w *Writer) Begin(pass uint64) { w.pass, w.end = pass, labelSize }

// Fits reports whether the pass has room for a payload.
func (w *Writer) Fits(size int) bool { return w.end+size+Overhead <= w.Half }

// Append makes a payload durable, wholly or not at all.
func (w *Writer) Append(payload []byte) error {
	mark := w.mark(w.pass)
	entry := binary.BigEndian.AppendUint64(append(w.buffer[:0], mark...), w.pass)
	entry = append(entry, make([]byte, headerSize-lengthAt)...)
	entry = w.appendEncrypted(entry, payload)
	binary.BigEndian.PutUint32(entry[lengthAt:], uint32(len(entry)-headerSize))
	binary.BigEndian.PutUint32(entry[checksumAt:], checksum(entry))
	w.buffer = entry

	at := int64(w.start(w.pass) + w.end)
	if _, err := w.file.WriteAt(entry, at); err != nil {
		return err
	}
	if w.synced {
		if err := volume.SyncData(w.file); err != nil {
			return err
		}
	}
	w.end += len(entry)
	_, err := w.file.WriteAt(mark, at+int64(len(entry)))
	return err
}

func (w *Writer) appendEncrypted(entry, payload []byte) []byte {
	if w.key == nil {
		return append(entry, payload...)
	}
	var vector [aes.BlockSize]byte
	_, _ = rand.Read(vector[:]) // never fails
	entry = append(append(entry, vector[:]...), payload...)
	secret := entry[len(entry)-len(payload):]
	cipher.NewCTR(w.key, vector[:]).XORKeyStream(secret, secret)
	return entry
}

// Close releases the file, which stays.
func (w *Writer) Close() {
	_ = w.file.Close() // all that counts was synced
}
