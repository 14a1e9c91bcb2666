package exec

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/fnv"
	"io"
	"slices"

	"github.com/invertadb/inverta/internal/tempfile"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// spillFile holds batches on disk, each after its length. It is written, then
// read once. The file is made by the first write.
type spillFile struct {
	run    *Run
	file   *tempfile.File
	reader *bufio.Reader
	batch  *types.Batch // rows not yet written; later, those last read
	bytes  []byte
}

func newSpillFile(run *Run, columns []types.Type) *spillFile {
	return &spillFile{run: run, batch: types.NewBatch(columns)}
}

func spillError(err error) error {
	if err == nil {
		return nil
	}
	failure := sqlerr.New(sqlerr.IOError, "cannot use a temporary file for a large result: %v", err)
	failure.Cause = err
	return failure.WithHint("make room in the temporary directory, or raise work_mem")
}

// write adds all rows of b.
func (f *spillFile) write(b *types.Batch) error {
	if b.Size() > maxBatchBytes && b.Len > 1 {
		return errLongRows
	}
	if f.file == nil {
		file, err := tempfile.Create(f.run.limits.TempDir, "spill")
		if err != nil {
			return spillError(err)
		}
		f.file = file
	}
	const header = 8
	f.bytes = b.Encode(append(f.bytes[:0], make([]byte, header)...))
	binary.LittleEndian.PutUint64(f.bytes, uint64(len(f.bytes)-header))
	_, err := f.file.Write(f.bytes)
	return spillError(err)
}

// add adds the listed rows of b.
func (f *spillFile) add(b *types.Batch, rows []int32) error {
	f.batch.Gather(b, rows)
	if f.batch.Len < types.BatchSize {
		return nil
	}
	return f.flush()
}

func (f *spillFile) flush() error {
	if f.batch.Len == 0 {
		return nil
	}
	defer f.batch.Reset()
	return f.write(f.batch)
}

// Next ends the writing, and returns the batches in turn.
func (f *spillFile) Next() (*types.Batch, error) {
	if f.reader == nil {
		if err := f.flush(); err != nil || f.file == nil {
			return nil, err
		}
		f.reader = bufio.NewReader(f.file.Reader())
	}
	var header [8]byte
	if _, err := io.ReadFull(f.reader, header[:]); errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, spillError(err)
	}
	size := int(binary.LittleEndian.Uint64(header[:]))
	if size < 0 || size > cap(f.bytes) { // the buffer has held every batch that was written
		return nil, spillError(types.ErrBadEncoding)
	}
	f.bytes = f.bytes[:size]
	if _, err := io.ReadFull(f.reader, f.bytes); err != nil {
		return nil, spillError(err)
	}
	if _, err := f.batch.Decode(f.bytes); err != nil {
		return nil, spillError(err)
	}
	return f.batch, f.run.Err()
}

// close removes the file, whose contents no longer matter. A nil f is closed.
func (f *spillFile) close() {
	if f == nil || f.file == nil {
		return
	}
	_ = f.file.Close()
	f.file = nil
}

// fanOut is the number of files over which one pass spreads its rows.
const fanOut = 16

// partitions spreads rows over files so that equal keys meet in one. The choice
// is the same in every process, and differs from level to level.
type partitions struct {
	files [fanOut]*spillFile
	level int
	rows  [fanOut][]int32
	key   []byte
}

func newPartitions(run *Run, columns []types.Type, level int) *partitions {
	p := &partitions{level: level}
	for i := range p.files {
		p.files[i] = newSpillFile(run, columns)
	}
	return p
}

// add writes the rows of b for which wanted is true, or all if it is nil.
func (p *partitions) add(b *types.Batch, keys []*types.Vector, wanted func(row int) bool) error {
	hash := fnv.New64a()
	for row := range b.Len {
		if wanted != nil && !wanted(row) {
			continue
		}
		p.key = types.AppendRowKey(append(p.key[:0], byte(p.level)), keys, row)
		hash.Reset()
		hash.Write(p.key)
		const golden = 0x9e3779b97f4a7c15 // carries FNV's good low bits to the top
		file := (hash.Sum64() * golden) >> 56 % fanOut
		p.rows[file] = append(p.rows[file], int32(row))
	}
	for i, file := range p.files {
		for rows := range slices.Chunk(p.rows[i], types.BatchSize) {
			if err := file.add(b, rows); err != nil {
				return err
			}
		}
		p.rows[i] = p.rows[i][:0]
	}
	return nil
}

// close removes the files. A nil p is closed.
func (p *partitions) close() {
	if p == nil {
		return
	}
	for _, file := range p.files {
		file.close()
	}
}
