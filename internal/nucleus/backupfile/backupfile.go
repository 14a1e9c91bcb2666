// Package backupfile frames the items of a backup in a checksummed stream.
//
// A plain backup is a header and frames; an encrypted one wraps a plain one. A
// frame is a 4-byte length, that many bytes, and the CRC-32C of everything in
// the stream before it but the checksums, so a lost or moved frame shows too.
// An empty frame ends the stream. These numbers are big-endian.
//
// The frames' bytes, joined, are the items: a kind byte, a uvarint number, a
// uvarint length and that many bytes. No byte is returned before its frame's
// checksum has been verified.
package backupfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"math"
)

const frameSize = 256 << 10

// ErrDamaged is wrapped by the errors for a stream that is not a whole backup.
var ErrDamaged = errors.New("the backup is damaged")

// Item is one unit of a backup. The meaning of its parts is the caller's.
type Item struct {
	Kind   byte
	Number uint64
	Data   []byte
}

func newChecksum() hash.Hash32 { return crc32.New(crc32.MakeTable(crc32.Castagnoli)) }

// Writer writes a backup.
type Writer struct {
	frames *frameWriter
	items  *bufio.Writer
}

// NewWriter returns a writer whose stream is whole once Close returns nil.
func NewWriter(w io.Writer) *Writer {
	frames := &frameWriter{out: w, sum: newChecksum(), pending: newHeader(plainForm)}
	return &Writer{frames: frames, items: bufio.NewWriterSize(frames, frameSize)}
}

// Write adds an item.
func (w *Writer) Write(item Item) error {
	header := binary.AppendUvarint(append(w.items.AvailableBuffer(), item.Kind), item.Number)
	if _, err := w.items.Write(binary.AppendUvarint(header, uint64(len(item.Data)))); err != nil {
		return err
	}
	_, err := w.items.Write(item.Data)
	return err
}

// Close ends the stream. It does not close the underlying writer.
func (w *Writer) Close() error {
	if err := w.items.Flush(); err != nil {
		return err
	}
	return w.frames.writeFrame(nil)
}

type frameWriter struct {
	out     io.Writer
	sum     hash.Hash32
	pending []byte
}

func (w *frameWriter) Write(data []byte) (int, error) {
	for done := 0; done < len(data); done += frameSize {
		if err := w.writeFrame(data[done:min(done+frameSize, len(data))]); err != nil {
			return done, err
		}
	}
	return len(data), nil
}

func (w *frameWriter) writeFrame(data []byte) error {
	frame := append(binary.BigEndian.AppendUint32(w.pending, uint32(len(data))), data...)
	w.sum.Write(frame)
	frame = w.sum.Sum(frame)
	w.pending = frame[:0]
	_, err := w.out.Write(frame)
	return err
}

// Reader reads a backup.
type Reader struct {
	items *bufio.Reader
	data  bytes.Buffer
}

// NewReader checks the start of a plain backup and returns a reader of its items.
func NewReader(r io.Reader) (*Reader, error) {
	header, encrypted, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	if encrypted {
		return nil, ErrNoKey
	}
	frames := &frameReader{in: r, sum: newChecksum(), offset: int64(len(header))}
	frames.sum.Write(header)
	return &Reader{items: bufio.NewReader(frames)}, nil
}

// Next returns the next item, whose Data is valid until the next call. It
// returns io.EOF only at the end of a whole stream.
func (r *Reader) Next() (Item, error) {
	kind, err := r.items.ReadByte()
	if err != nil {
		return Item{}, err
	}
	number, err := binary.ReadUvarint(r.items)
	if err != nil {
		return Item{}, cutItem(err)
	}
	length, err := binary.ReadUvarint(r.items)
	if err != nil {
		return Item{}, cutItem(err)
	}
	// The buffer grows with what arrives, not with what the length claims.
	r.data.Reset()
	if _, err := io.CopyN(&r.data, r.items, int64(min(length, math.MaxInt64))); err != nil {
		return Item{}, cutItem(err)
	}
	return Item{Kind: kind, Number: number, Data: r.data.Bytes()}, nil
}

func cutItem(err error) error {
	if isEnd(err) {
		return fmt.Errorf("%w: its last item is cut off", ErrDamaged)
	}
	return err
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

type frameReader struct {
	in     io.Reader
	sum    hash.Hash32
	offset int64
	buffer [frameSize + crc32.Size]byte
	unread []byte
	err    error
}

func (r *frameReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 && r.err == nil {
		r.unread, r.err = r.readFrame()
	}
	if r.err != nil {
		return 0, r.err
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *frameReader) readFrame() ([]byte, error) {
	start := r.offset
	header, err := r.take(4)
	if err != nil {
		return nil, err
	}
	r.sum.Write(header)
	length := binary.BigEndian.Uint32(header)
	if length > frameSize {
		return nil, fmt.Errorf("%w: the frame at byte offset %d has an impossible length", ErrDamaged, start)
	}
	frame, err := r.take(int(length) + crc32.Size)
	if err != nil {
		return nil, err
	}
	r.sum.Write(frame[:length])
	if r.sum.Sum32() != binary.BigEndian.Uint32(frame[length:]) {
		return nil, fmt.Errorf("%w: the frame at byte offset %d fails its checksum", ErrDamaged, start)
	}
	if length > 0 {
		return frame[:length], nil
	}
	if n, _ := io.ReadFull(r.in, r.buffer[:1]); n > 0 {
		return nil, fmt.Errorf("%w: more bytes follow its end at byte offset %d", ErrDamaged, r.offset)
	}
	return nil, io.EOF
}

// take returns the next n bytes, valid until the next call.
func (r *frameReader) take(n int) ([]byte, error) {
	n, err := io.ReadFull(r.in, r.buffer[:n])
	r.offset += int64(n)
	if isEnd(err) {
		err = fmt.Errorf("%w: it is cut off at byte offset %d", ErrDamaged, r.offset)
	}
	return r.buffer[:n], err
}
