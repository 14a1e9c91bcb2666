package sealed

import (
	"crypto/cipher"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// A stream is a header and chunks:
//
//	chunk = ciphertext tag(16)
//
// Every chunk holds chunkSize bytes but the last, which holds fewer and may hold
// none. A chunk's nonce is its number, from 0, in 12 big-endian bytes. So a
// stream that is cut, lengthened or out of order fails.
const chunkSize = 64 << 10

type chunks struct {
	aead  cipher.AEAD
	count uint64
	nonce [nonceSize]byte
}

func (c *chunks) nextNonce() []byte {
	binary.BigEndian.PutUint64(c.nonce[nonceSize-8:], c.count)
	c.count++
	return c.nonce[:]
}

// Writer encrypts a stream. After an error, every call returns that error.
type Writer struct {
	out     io.Writer
	chunks  chunks
	pending []byte
	err     error
}

var errClosed = errors.New("the encrypted stream is closed")

// NewWriter writes the header of a stream, which is whole once Close returns nil.
func NewWriter(w io.Writer, userKey []byte, purpose Purpose) (*Writer, error) {
	header, block, err := newHeader(userKey, purpose)
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCM(block)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(header); err != nil {
		return nil, err
	}
	return &Writer{out: w, chunks: chunks{aead: aead}, pending: make([]byte, 0, chunkSize+tagSize)}, nil
}

// Write adds to the stream.
func (w *Writer) Write(data []byte) (written int, err error) {
	for w.err == nil && written < len(data) {
		n := min(len(data)-written, chunkSize-len(w.pending))
		w.pending = append(w.pending, data[written:written+n]...)
		written += n
		if len(w.pending) == chunkSize {
			w.err = w.writeChunk()
		}
	}
	return written, w.err
}

// Close ends the stream. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.err != nil {
		return w.err
	}
	w.err = errClosed
	return w.writeChunk()
}

func (w *Writer) writeChunk() error {
	chunk := w.chunks.aead.Seal(w.pending[:0], w.chunks.nextNonce(), w.pending, nil)
	w.pending = w.pending[:0]
	_, err := w.out.Write(chunk)
	return err
}

// Reader decrypts a stream. It returns no byte before that byte's chunk has been
// authenticated, and io.EOF only at the end of a whole stream.
type Reader struct {
	in     io.Reader
	chunks chunks
	buffer []byte
	unread []byte
	err    error // follows the unread bytes
}

// NewReader reads the header of a stream. Apart from the errors of r, it fails
// with ErrNoKey, ErrWrongKey or ErrDamaged.
func NewReader(r io.Reader, userKey []byte, purpose Purpose) (*Reader, error) {
	buffer := make([]byte, chunkSize+tagSize)
	header, err := readUpTo(r, buffer[:HeaderSize])
	if err != nil {
		return nil, err
	}
	block, err := openHeader(userKey, purpose, header)
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCM(block)
	if err != nil {
		return nil, err
	}
	return &Reader{in: r, chunks: chunks{aead: aead}, buffer: buffer}, nil
}

// Read returns the next bytes of the stream.
func (r *Reader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 && r.err == nil {
		r.unread, r.err = r.readChunk()
	}
	if len(r.unread) == 0 {
		return 0, r.err
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// readChunk returns the contents of the next chunk, and with the last io.EOF.
func (r *Reader) readChunk() ([]byte, error) {
	offset := HeaderSize + r.chunks.count*(chunkSize+tagSize)
	chunk, err := readUpTo(r.in, r.buffer)
	if err != nil {
		return nil, err
	}
	contents, err := r.chunks.aead.Open(chunk[:0], r.chunks.nextNonce(), chunk, nil)
	switch {
	case err != nil:
		return nil, &ChunkError{Offset: int64(offset), Last: len(chunk) < len(r.buffer)}
	case len(contents) < chunkSize:
		return contents, io.EOF
	}
	return contents, nil
}

// ChunkError says where a stream is damaged. It wraps ErrDamaged.
type ChunkError struct {
	Offset int64 // of the chunk, from the start of the header
	Last   bool  // the input ends in this chunk, so it may have been cut off
}

func (e *ChunkError) Error() string {
	if e.Last {
		return fmt.Sprintf("%v: it is cut off or changed after byte offset %d", ErrDamaged, e.Offset)
	}
	return fmt.Sprintf("%v: the chunk at byte offset %d is changed", ErrDamaged, e.Offset)
}

func (e *ChunkError) Unwrap() error { return ErrDamaged }

// readUpTo fills the buffer, or the part of it for which there is input.
func readUpTo(r io.Reader, buffer []byte) ([]byte, error) {
	n, err := io.ReadFull(r, buffer)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	return buffer[:n], err
}
