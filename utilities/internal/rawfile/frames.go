package rawfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// A record descriptor word (RDW) is a big-endian length that includes the word,
// one of these segment codes, and a zero. A block descriptor word has the same
// form with code 0, or with its top bit set a length of 31 bits.
const (
	wordSize = 4

	wholeRecord   = 0
	firstSegment  = 1
	lastSegment   = 2
	middleSegment = 3

	extendedBlock = 1 << 31
)

// errCutOff marks the faults that more input might have cured.
var errCutOff = errors.New("the record is cut off")

// frame is the contents of one record.
type frame struct {
	data   []byte
	pieces []piece
}

// piece says where in the file a frame's data continues.
type piece struct {
	from   int
	offset int64
}

const pieceSize = 16 // in memory

// offsetOf returns the place in the file of a byte of the frame.
func (f *frame) offsetOf(index int) int64 {
	p := f.pieces[0]
	for _, next := range f.pieces[1:] {
		if next.from <= index {
			p = next
		}
	}
	return p.offset + int64(index-p.from)
}

// frameReader cuts the input into frames, for the structures that give a length.
type frameReader struct {
	*settings
	in        *stream.Window
	frame     frame
	joined    []byte // the segments of a spanned record
	blockLeft int64  // unread bytes of the current block
}

// next reads a frame, or returns io.EOF.
func (r *frameReader) next() error {
	r.frame.pieces = r.frame.pieces[:0]
	if !r.in.Need(1) && r.in.Err() == nil && r.blockLeft == 0 {
		return io.EOF
	}
	if hasWords(r.Structure) {
		return r.readSegments()
	}
	size, counted := r.lengthPrefix()
	length := uint64(r.RecordLength)
	if size > 0 {
		prefix, err := r.take(uint64(size), "its length")
		if err != nil {
			return err
		}
		length = r.arch.Uint(prefix)
		if length < uint64(counted) {
			return fmt.Errorf("%d is not a record length that includes its own %d bytes", length, counted)
		}
	}
	r.frame.pieces = append(r.frame.pieces, piece{0, r.in.Offset()})
	var err error
	r.frame.data, err = r.take(length-uint64(counted), "its data")
	return err
}

// take consumes n bytes, which are valid until the next call.
func (r *frameReader) take(n uint64, what string) ([]byte, error) {
	if n > uint64(r.in.Limit()) {
		return nil, fmt.Errorf("its length is %d: %w", n, stream.TooLargeError(r.in.Limit()))
	}
	if !r.in.Need(int(n)) {
		if err := r.in.Err(); err != nil {
			return nil, err
		}
		r.frame.data = r.in.Bytes()
		return r.frame.data, fmt.Errorf("%w: the input ends after %d of the %d bytes of %s", errCutOff, len(r.in.Bytes()), n, what)
	}
	data := r.in.Bytes()[:n]
	r.in.Skip(int(n))
	return data, nil
}

func (r *frameReader) readSegments() error {
	r.joined = r.joined[:0]
	for {
		length, code, err := r.readSegmentWord()
		if err != nil {
			r.frame.pieces = r.frame.pieces[:0]
			return err
		}
		starts := code == wholeRecord || code == firstSegment
		if starts != (len(r.frame.pieces) == 0) {
			return fmt.Errorf("the segment of a spanned record at byte offset %d is out of sequence", r.in.Offset()-wordSize)
		}
		r.frame.pieces = append(r.frame.pieces, piece{len(r.joined), r.in.Offset()})
		r.frame.data, err = r.take(uint64(length), "its data")
		if code == wholeRecord {
			return err
		}
		if len(r.joined)+pieceSize*len(r.frame.pieces)+length > r.in.Limit() {
			return stream.TooLargeError(r.in.Limit())
		}
		r.joined = append(r.joined, r.frame.data...)
		r.frame.data = r.joined
		if code == lastSegment || err != nil {
			return err
		}
	}
}

// readSegmentWord returns the length of a segment's data, and its code.
func (r *frameReader) readSegmentWord() (length int, code byte, err error) {
	if r.Structure == format.VB && r.blockLeft == 0 {
		if err := r.readBlockWord(); err != nil {
			return 0, 0, err
		}
	}
	word, err := r.take(wordSize, "its descriptor word")
	if err != nil {
		return 0, 0, err
	}
	length = int(binary.BigEndian.Uint16(word)) + wordSize - r.wordBytesCounted()
	if length < wordSize || word[2] > middleSegment || word[3] != 0 {
		return 0, 0, fmt.Errorf("X'%X' is not a record descriptor word (RDW)", word)
	}
	if r.Structure == format.VB {
		if int64(length) > r.blockLeft {
			return 0, 0, fmt.Errorf("the record has %d bytes, but its block has only %d left", length, r.blockLeft)
		}
		r.blockLeft -= int64(length)
	}
	return length - wordSize, word[2], nil
}

func (r *frameReader) readBlockWord() error {
	word, err := r.take(wordSize, "its block descriptor word")
	if err != nil {
		return err
	}
	length := binary.BigEndian.Uint32(word)
	switch {
	case length >= extendedBlock:
		length -= extendedBlock
	case length&0xFFFF == 0:
		length >>= 16
	default:
		length = 0
	}
	if length < 2*wordSize {
		return fmt.Errorf("X'%X' is not a block descriptor word", word)
	}
	r.blockLeft = int64(length - wordSize)
	return nil
}

// frameWriter puts records into the record structure.
type frameWriter struct {
	*settings
	out   []byte // finished output
	block []byte // the open block of structure VB, without its word
}

func (w *frameWriter) write(data []byte) error {
	switch w.Structure {
	case format.RDW, format.ERDW, format.VB:
		w.writeSegments(data)
	case format.Newline:
		w.out = append(append(w.out, data...), '\n')
	case format.Fixed:
		if w.RecordLength > 0 && len(data) > w.RecordLength {
			return fmt.Errorf("the record has %d bytes, more than --record-length %d", len(data), w.RecordLength)
		}
		w.out = append(w.out, data...)
		for range w.RecordLength - len(data) {
			w.out = append(w.out, w.arch.Encoding.Blank())
		}
	default:
		size, counted := w.lengthPrefix()
		length := uint64(len(data) + counted)
		if length >= 1<<(8*size) {
			return fmt.Errorf("the record has %d bytes, too many for a %d-byte length; use --record-structure e4length", len(data), size)
		}
		w.out = append(w.arch.AppendUint(w.out, length, size), data...)
	}
	return nil
}

// writeSegments spans only a record that no block could hold whole.
func (w *frameWriter) writeSegments(data []byte) {
	room := w.BlockSize - 2*wordSize
	if len(data) <= room {
		w.writeSegment(data, wholeRecord)
		return
	}
	for code := byte(firstSegment); len(data) > room; code, data = middleSegment, data[room:] {
		w.writeSegment(data[:room], code)
	}
	w.writeSegment(data, lastSegment)
}

func (w *frameWriter) writeSegment(data []byte, code byte) {
	if w.Structure != format.VB {
		w.out = w.appendUnderWord(w.out, data, code)
		return
	}
	if 2*wordSize+len(w.block)+len(data) > w.BlockSize {
		w.endBlock()
	}
	w.block = w.appendUnderWord(w.block, data, code)
}

func (w *frameWriter) endBlock() {
	if len(w.block) > 0 {
		w.out, w.block = w.appendUnderWord(w.out, w.block, 0), w.block[:0]
	}
}

func (w *frameWriter) appendUnderWord(dst, data []byte, code byte) []byte {
	dst = binary.BigEndian.AppendUint16(dst, uint16(len(data)+w.wordBytesCounted()))
	return append(append(dst, code, 0), data...)
}
