package journal

import (
	"bytes"
	"cmp"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// Commit is an entry of the journal.
type Commit struct {
	Pass    uint64
	Payload []byte
}

// File is the bytes of a journal. It is read and not mapped, since mapping its
// holes takes room on some file systems.
type File struct {
	dir  volume.Dir
	data []byte
}

// Load reads the journal of a store.
func Load(dir volume.Dir) (File, error) {
	data, err := dir.Read(FileName)
	return File{dir, data}, err
}

// Contents is what a journal says of itself.
type Contents struct {
	Identity // zero if no half has a label
	// First and Last are the passes that it has, or 0.
	First, Last uint64
}

// Identify reads the label and the first entry of each half.
func (f File) Identify() (c Contents) {
	half := len(f.data) / 2
	if half < labelSize {
		return c
	}
	for _, data := range [][]byte{f.data, f.data[half:]} {
		id := Identity{Seed: binary.BigEndian.Uint64(data), Half: half, After: binary.BigEndian.Uint64(data[8:])}
		if !bytes.HasPrefix(data, id.label()) {
			continue
		}
		c.Identity = id
		if entry, whole := entryAt(data[labelSize:]); whole {
			pass := binary.BigEndian.Uint64(entry[passAt:])
			c.First, c.Last = min(cmp.Or(c.First, pass), pass), max(c.Last, pass)
		}
	}
	return c
}

// Read returns the commits of the two passes after the one that is in tables, in order.
func (f File) Read(id Identity, done uint64, key cipher.Block, losses *volume.Losses) ([]Commit, error) {
	r := reader{dir: f.dir, key: key, losses: losses}
	if err := losses.Tolerate(f.check(id)); err != nil {
		return nil, err
	}
	for _, pass := range []uint64{done + 1, done + 2} {
		start, end := id.start(pass)+labelSize, min(id.start(pass)+id.Half, len(f.data))
		if err := r.readPass(f.data[:end], start, pass, id.mark(pass)); err != nil {
			return nil, err
		}
	}
	return r.commits, nil
}

func (f File) check(id Identity) error {
	if len(f.data) != 2*id.Half {
		return f.dir.Damaged(FileName, "has %d bytes, and should have %d", len(f.data), 2*id.Half)
	}
	if !bytes.HasPrefix(f.data, id.label()) || !bytes.HasPrefix(f.data[id.Half:], id.label()) {
		return f.dir.Damaged(FileName, "has a faulty label, or is from another copy of the store than MANIFEST")
	}
	return nil
}

type reader struct {
	dir     volume.Dir
	key     cipher.Block
	losses  *volume.Losses
	commits []Commit
}

// readPass reads the pass that lies between at and the end of data.
func (r *reader) readPass(data []byte, at int, pass uint64, mark []byte) error {
	for at < len(data) {
		if entry, whole := entryAt(data[at:]); whole && bytes.HasPrefix(entry, mark) {
			r.commits = append(r.commits, Commit{pass, r.decrypt(entry[headerSize:])})
			at += len(entry)
			continue
		}
		next := bytes.Index(data[at+1:], mark)
		if next < 0 {
			break
		}
		if err := r.losses.Tolerate(r.dir.Damaged(FileName, "has a faulty commit at byte %d", at)); err != nil {
			return err
		}
		at += 1 + next
	}
	return nil
}

// entryAt returns the entry at the start of data, if it is whole.
func entryAt(data []byte) (entry []byte, whole bool) {
	if len(data) < headerSize {
		return nil, false
	}
	length := int64(binary.BigEndian.Uint32(data[lengthAt:])) + headerSize
	if length > int64(len(data)) {
		return nil, false
	}
	entry = data[:length]
	return entry, binary.BigEndian.Uint32(entry[checksumAt:]) == checksum(entry)
}

// decrypt returns a payload in memory of its own.
func (r *reader) decrypt(stored []byte) []byte {
	if r.key == nil {
		return bytes.Clone(stored)
	}
	payload := make([]byte, len(stored)-aes.BlockSize)
	cipher.NewCTR(r.key, stored[:aes.BlockSize]).XORKeyStream(payload, stored[aes.BlockSize:])
	return payload
}
