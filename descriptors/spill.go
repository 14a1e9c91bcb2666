package descriptors

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/invertadb/inverta/internal/tempfile"
	"github.com/invertadb/inverta/isn"
)

// spillFile holds sorted runs, one after another. Each is a series of blocks:
//
//	block = length(4) checksum(4) group...
//	group = length(uvarint) count(uvarint) entry gap(uvarint)...
//
// A gap is the step from one ISN to the next, modulo 2^32.
type spillFile struct {
	dir  string
	file *tempfile.File
	ends []int64 // of each run
}

const (
	spillBlockSize  = 32 << 10
	spillHeaderSize = 8
	spillGroupISNs  = 4 << 10
)

// write adds a run.
func (f *spillFile) write(run source) (err error) {
	if f.file == nil {
		f.file, err = tempfile.Create(f.dir, "sort")
	}
	if err == nil {
		err = f.writeBlocks(run)
	}
	if err != nil {
		return fmt.Errorf("sorting descriptor values in a temporary file: %w", err)
	}
	f.ends = append(f.ends, f.file.Size())
	return nil
}

func (f *spillFile) writeBlocks(run source) error {
	block := make([]byte, spillHeaderSize, 2*spillBlockSize)
	flush := func() error {
		binary.BigEndian.PutUint32(block, uint32(len(block)-spillHeaderSize))
		binary.BigEndian.PutUint32(block[4:], crc32.ChecksumIEEE(block[spillHeaderSize:]))
		_, err := f.file.Write(block)
		block = block[:spillHeaderSize]
		return err
	}
	for {
		entry, isns, err := run.next()
		if err != nil {
			return err
		}
		if entry == nil {
			return flush()
		}
		for group := range slices.Chunk(isns, spillGroupISNs) {
			if len(block) >= spillBlockSize {
				if err := flush(); err != nil {
					return err
				}
			}
			block = appendGroup(block, entry, group)
		}
	}
}

func appendGroup(dst, entry []byte, isns []isn.ISN) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(entry)))
	dst = append(binary.AppendUvarint(dst, uint64(len(isns))), entry...)
	var previous isn.ISN
	for _, n := range isns {
		dst, previous = binary.AppendUvarint(dst, uint64(n-previous)), n
	}
	return dst
}

// sources returns a reader of each run.
func (f *spillFile) sources() []source {
	var all []source
	var start int64
	for _, end := range f.ends {
		run := io.NewSectionReader(f.file, start, end-start)
		all, start = append(all, &spillSource{reader: bufio.NewReader(run)}), end
	}
	return all
}

func (f *spillFile) close() error {
	if f.file == nil {
		return nil
	}
	err := f.file.Close()
	f.file = nil
	return err
}

var errSpillDamaged = errors.New("its checksum is wrong")

type spillSource struct {
	reader io.Reader
	block  []byte
	rest   []byte // of the block
	isns   []isn.ISN
}

func (s *spillSource) next() (entry []byte, isns []isn.ISN, err error) {
	if len(s.rest) == 0 {
		if err := s.readBlock(); errors.Is(err, io.EOF) {
			return nil, nil, nil
		} else if err != nil {
			return nil, nil, fmt.Errorf("reading sorted descriptor values from a temporary file: %w", err)
		}
	}
	length, count := s.uvarint(), s.uvarint()
	entry, s.rest, s.isns = s.rest[:length], s.rest[length:], s.isns[:0]
	var n isn.ISN
	for range count {
		n += isn.ISN(s.uvarint())
		s.isns = append(s.isns, n)
	}
	return entry, s.isns, nil
}

func (s *spillSource) uvarint() uint64 {
	n, size := binary.Uvarint(s.rest)
	s.rest = s.rest[size:]
	return n
}

func (s *spillSource) readBlock() error {
	var header [spillHeaderSize]byte
	if _, err := io.ReadFull(s.reader, header[:]); err != nil {
		return err
	}
	length := int(binary.BigEndian.Uint32(header[:]))
	if length > 4*spillBlockSize {
		return errSpillDamaged
	}
	s.block = slices.Grow(s.block[:0], length)[:length]
	if _, err := io.ReadFull(s.reader, s.block); err != nil {
		return err
	}
	if crc32.ChecksumIEEE(s.block) != binary.BigEndian.Uint32(header[4:]) {
		return errSpillDamaged
	}
	s.rest = s.block
	return nil
}
