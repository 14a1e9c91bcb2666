package plog

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"

	"github.com/invertadb/inverta/internal/sealed"
)

// fileReader reads the frames of a file, which may be growing.
type fileReader struct {
	file   *os.File
	path   string
	header Header
	text   []byte // of the header
	codec  codec

	in     *bufio.Reader
	offset int64 // of the next frame
	size   int64 // as last seen
}

// errPartial says that a file ends within a frame.
var errPartial = errors.New("a frame is incomplete")

// openShared opens a file that its writer may rename meanwhile. On Windows,
// only a file that is opened through a root allows that.
func openShared(path string) (*os.File, error) {
	if runtime.GOOS == "windows" {
		return os.OpenInRoot(filepath.Split(path))
	}
	return os.Open(path)
}

// read opens a file of the log, and checks that it is one.
func (l Log) read(path string) (*fileReader, error) {
	f, err := readHeader(path)
	if err != nil {
		return nil, err
	}
	switch {
	case l.ID != "" && f.header.Log != l.ID:
		err = foreign(path)
	case l.Encrypted && f.header.Seal == nil:
		err = damaged(path, "is not encrypted, though its store is")
	default:
		err = f.unlock(l.Key)
	}
	if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

// readChained is read for a file of the chain, whose header must fit its name.
func (l Log) readChained(n name) (*fileReader, error) {
	f, err := l.read(l.path(n))
	if err == nil && f.header.After.Position+1 != n.first {
		f.close()
		return nil, damaged(f.path, "does not start at the position in its name")
	}
	return f, err
}

func readHeader(path string) (*fileReader, error) {
	file, err := openShared(path)
	if err != nil {
		return nil, err
	}
	f := &fileReader{file: file, path: path, in: bufio.NewReaderSize(nil, 32<<10)}
	if err := f.readHeader(); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *fileReader) readHeader() error {
	var preamble [preambleSize]byte
	if _, err := f.file.ReadAt(preamble[:], 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if string(preamble[:len(magic)]) != magic {
		return damaged(f.path, "does not start as the file of a log does")
	}
	if found := binary.BigEndian.Uint32(preamble[len(magic):]); found != version {
		return fmt.Errorf("%s has format version %d, and this release reads version %d; use a newer release, unless the file is damaged", f.path, found, version)
	}
	f.seek(int64(preambleSize))
	text, state, err := f.next()
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, errPartial):
		return damaged(f.path, "is cut off in its header")
	case err != nil:
		return err
	case state != confirmed || json.Unmarshal(text, &f.header) != nil || f.header.Log == "":
		return damaged(f.path, "has no valid header")
	}
	f.text = text
	return nil
}

// unlock prepares for the frames after the header.
func (f *fileReader) unlock(key []byte) (err error) {
	var seal *sealed.Frames
	if f.header.Seal != nil {
		seal, err = sealed.OpenFrames(key, purpose, f.header.Seal)
	}
	if err != nil {
		return fmt.Errorf("the protection log is encrypted, and %s needs the key of its store: %w", f.path, err)
	}
	f.codec = newCodec(f.text, seal)
	return nil
}

// seek forgets what has been read ahead.
func (f *fileReader) seek(offset int64) {
	f.offset, f.size = offset, 0
	f.in.Reset(io.NewSectionReader(f.file, offset, math.MaxInt64-offset))
}

// left returns how many bytes follow the offset. It looks at the file again
// only if it knows of fewer than are wanted.
func (f *fileReader) left(wanted uint64) (uint64, error) {
	if uint64(max(f.size-f.offset, 0)) < wanted {
		info, err := f.file.Stat()
		if err != nil {
			return 0, err
		}
		f.size = info.Size()
	}
	return uint64(max(f.size-f.offset, 0)), nil
}

// next returns a frame, whose contents may be kept. It fails with io.EOF between
// frames and errPartial within one, and can be called again after any error.
func (f *fileReader) next() (contents []byte, state byte, err error) {
	contents, state, err = f.readFrame()
	if err != nil {
		f.seek(f.offset)
	}
	return contents, state, err
}

func (f *fileReader) readFrame() ([]byte, byte, error) {
	var head [headSize]byte
	if _, err := io.ReadFull(f.in, head[:]); errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, 0, errPartial
	} else if err != nil {
		return nil, 0, err
	}
	length, sound := f.codec.length(head[:], f.offset)
	if !sound || length > math.MaxInt64/2 {
		return nil, 0, f.badFrame()
	}
	whole := headSize + length + tailSize
	if left, err := f.left(whole); err != nil {
		return nil, 0, err
	} else if left < whole {
		return nil, 0, errPartial
	}
	rest := make([]byte, length+tailSize)
	if _, err := io.ReadFull(f.in, rest); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, 0, errPartial
	} else if err != nil {
		return nil, 0, err
	}
	contents, state, sound := f.codec.contents(rest, f.offset)
	if !sound {
		return nil, 0, f.badFrame()
	}
	f.offset += int64(whole)
	return contents, state, nil
}

func (f *fileReader) badFrame() error {
	return damaged(f.path, "fails a checksum in the frame at byte offset %d", f.offset)
}

func (f *fileReader) cutOff() error {
	return damaged(f.path, "is cut off after byte offset %d", f.offset)
}

// isStillAt reports whether an open file still has a name.
func isStillAt(file *os.File, path string) bool {
	own, _ := file.Stat() // without either, SameFile is false
	named, _ := os.Stat(path)
	return os.SameFile(own, named)
}

func (f *fileReader) close() { _ = f.file.Close() } // it was only read
