package journal

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// Read returns the payloads of the two passes after the one that is in tables, in order.
func Read(dir volume.Dir, id Identity, done uint64, key cipher.Block, losses *volume.Losses) ([][]byte, error) {
	r := reader{dir: dir, key: key, losses: losses}
	err := r.withFile(func(data []byte) error {
		if len(data) != 2*id.Half {
			if err := losses.Tolerate(dir.Damaged(FileName, "has %d bytes, and should have %d", len(data), 2*id.Half)); err != nil {
				return err
			}
		}
		for _, pass := range []uint64{done + 1, done + 2} {
			start, end := min(id.start(pass), len(data)), min(id.start(pass)+id.Half, len(data))
			if err := r.readPass(data[:end], start, id.mark(pass)); err != nil {
				return err
			}
		}
		return nil
	})
	return r.payloads, err
}

// Identify finds the identity of the journal in a store whose manifest is lost,
// and the pass before those that it holds. It returns zeros if there is no entry.
func Identify(dir volume.Dir, losses *volume.Losses) (id Identity, before uint64, err error) {
	if !dir.Has(FileName) {
		return id, 0, nil
	}
	r := reader{dir: dir, losses: losses}
	err = r.withFile(func(data []byte) error {
		for _, start := range []int{0, len(data) / 2} {
			entry, whole := entryAt(data[start:])
			if !whole {
				continue
			}
			pass := binary.BigEndian.Uint64(entry[passAt:])
			if id.Half == 0 || pass <= before {
				before = pass - 1
			}
			id.Half = len(data) / 2
			id.Seed = binary.BigEndian.Uint64(entry) - binary.BigEndian.Uint64(Identity{}.mark(pass))
		}
		return nil
	})
	return id, before, err
}

type reader struct {
	dir      volume.Dir
	key      cipher.Block
	losses   *volume.Losses
	payloads [][]byte
}

func (r *reader) withFile(read func(data []byte) error) error {
	data, err := r.dir.Map(FileName)
	if err == nil {
		defer volume.Unmap(data)
		err = r.dir.Guard(FileName, func() error { return read(data) })
	}
	return r.losses.Tolerate(err)
}

// readPass reads the pass that lies between at and the end of data.
func (r *reader) readPass(data []byte, at int, mark []byte) error {
	for at < len(data) {
		if entry, whole := entryAt(data[at:]); whole && bytes.HasPrefix(entry, mark) {
			r.payloads = append(r.payloads, r.decrypt(entry[headerSize:]))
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
