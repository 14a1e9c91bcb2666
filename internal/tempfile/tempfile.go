// Package tempfile is the home of files that hold data only while one piece of
// work runs, such as the runs of a sort.
//
// The data may be that of an encrypted store, so every such file is encrypted,
// with AES-CTR under a random key that is never written down. A file can only be
// appended to, so no part of its key stream serves twice. Its contents are not
// authenticated.
package tempfile

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
)

// writeSize bounds the buffer in which a File encrypts.
const writeSize = 64 << 10

// File is a temporary file. Several goroutines may read it while none writes.
type File struct {
	file   *os.File
	named  bool // the file is still in its directory
	block  cipher.Block
	size   int64
	buffer []byte
	err    error // of a write that failed
}

// Create makes an empty file in dir, or if that is "" in the system's temporary
// directory. The purpose, such as "sort", becomes part of its name.
func Create(dir, purpose string) (*File, error) {
	key := make([]byte, 32)
	rand.Read(key)
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	file, err := os.CreateTemp(dir, "inverta-"+purpose+"-*")
	if err != nil {
		return nil, err
	}
	// Where an open file can lose its name, not even a kill leaves it behind.
	named := os.Remove(file.Name()) != nil
	return &File{file: file, named: named, block: block}, nil
}

// Write appends to the file. Once it has failed, it always fails.
func (f *File) Write(data []byte) (written int, err error) {
	stream := f.keyStream(f.size)
	for part := range slices.Chunk(data, writeSize) {
		if f.err != nil {
			break
		}
		f.buffer = slices.Grow(f.buffer[:0], len(part))[:len(part)]
		stream.XORKeyStream(f.buffer, part)
		var n int
		n, f.err = f.file.WriteAt(f.buffer, f.size)
		f.size += int64(n)
		written += n
	}
	return written, f.err
}

// Size returns the number of bytes written.
func (f *File) Size() int64 { return f.size }

// ReadAt implements io.ReaderAt.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	if n > 0 {
		f.keyStream(offset).XORKeyStream(p[:n], p[:n])
	}
	return n, err
}

// Reader returns a reader of all that has been written so far.
func (f *File) Reader() *io.SectionReader { return io.NewSectionReader(f, 0, f.size) }

// keyStream returns the key stream from a byte of the file on.
func (f *File) keyStream(offset int64) cipher.Stream {
	var counter, skipped [aes.BlockSize]byte
	binary.BigEndian.PutUint64(counter[8:], uint64(offset/aes.BlockSize))
	stream := cipher.NewCTR(f.block, counter[:])
	before := skipped[:offset%aes.BlockSize]
	stream.XORKeyStream(before, before)
	return stream
}

// Close removes the file.
func (f *File) Close() error {
	err := f.file.Close()
	if f.named {
		err = errors.Join(err, os.Remove(f.file.Name()))
	}
	return err
}
