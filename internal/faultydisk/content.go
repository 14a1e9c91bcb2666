package faultydisk

import (
	"bytes"
	"errors"
	"hash/maphash"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
)

// sectorSize is what a disk writes wholly or not at all.
const sectorSize = 512

type sector = [sectorSize]byte

// content is the bytes of a file, which may have large holes. It never changes.
type content struct {
	size    int64
	sectors map[int64]*sector // by offset; none is all zeros
	sum     uint64
}

var seed = maphash.MakeSeed()

func newContent(size int64, sectors map[int64]*sector) *content {
	c := &content{size: size, sectors: sectors, sum: maphash.Comparable(seed, size)}
	for offset, s := range sectors {
		c.sum += maphash.Comparable(seed, [2]uint64{uint64(offset), maphash.Bytes(seed, s[:])})
	}
	return c
}

// nextData returns where a file may next have bytes other than zero.
func nextData(file *os.File, from, size int64) int64 {
	const seekData = 3
	if runtime.GOOS != "linux" {
		return from
	}
	at, err := file.Seek(from, seekData)
	if err != nil {
		return size
	}
	return at - at%sectorSize
}

func readContent(file *os.File) (*content, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	sectors := make(map[int64]*sector)
	const step = 64 * sectorSize
	for at := nextData(file, 0, info.Size()); at < info.Size(); at = nextData(file, at+step, info.Size()) {
		buffer := make([]byte, min(step, info.Size()-at)+sectorSize)
		n, err := file.ReadAt(buffer[:min(step, info.Size()-at)], at)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		for start := 0; start < n; start += sectorSize {
			if s := (*sector)(buffer[start:]); *s != (sector{}) {
				sectors[at+int64(start)] = s
			}
		}
	}
	return newContent(info.Size(), sectors), nil
}

// torn returns a later content of which only some sectors have reached the disk.
// The same two contents always give the same one.
func (c *content) torn(later *content) *content {
	if c.sum == later.sum {
		return c
	}
	sectors := make(map[int64]*sector)
	for _, source := range []*content{c, later} {
		for offset, s := range source.sectors {
			reached := rand.NewPCG(uint64(offset), uint64(len(later.sectors))).Uint64()%2 == 0
			if reached == (source == later) && offset < later.size {
				sectors[offset] = s
			}
		}
	}
	return newContent(later.size, sectors)
}

func (c *content) writeTo(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	for offset := range c.sectors {
		if c.sectors[offset-sectorSize] != nil {
			continue // it is written with the one before
		}
		var extent bytes.Buffer
		for at := offset; c.sectors[at] != nil; at += sectorSize {
			extent.Write(c.sectors[at][:])
		}
		_, failure := file.WriteAt(extent.Bytes(), offset)
		err = errors.Join(err, failure)
	}
	return errors.Join(err, file.Truncate(c.size), file.Close())
}
