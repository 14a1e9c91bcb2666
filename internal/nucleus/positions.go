package nucleus

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/invertadb/inverta/internal/tempfile"
	"github.com/invertadb/inverta/isn"
)

// positionLog remembers where in its input each record of a load stood, for
// the errors that show only at the end. Each entry is four varints, as
// differences from the one before, and a long log moves to a temporary file.
type positionLog struct {
	last [4]int64
	tail []byte
	file *tempfile.File
}

func (p *positionLog) add(id isn.ISN, at Position) (err error) {
	const inMemory = 1 << 20
	for i, n := range [...]int64{int64(id), at.Record, at.Line, at.Offset} {
		p.tail, p.last[i] = binary.AppendVarint(p.tail, n-p.last[i]), n
	}
	if len(p.tail) < inMemory {
		return nil
	}
	if p.file == nil {
		if p.file, err = tempfile.Create("", "load"); err != nil {
			return err
		}
	}
	_, err = p.file.Write(p.tail)
	p.tail = p.tail[:0]
	return err
}

// each visits the records of a set in input order.
func (p *positionLog) each(among *isn.Set, visit func(isn.ISN, Position) error) error {
	var log io.Reader = bytes.NewReader(p.tail)
	if p.file != nil {
		log = io.MultiReader(p.file.Reader(), log)
	}
	r := bufio.NewReader(log)
	var entry [4]int64
	for {
		for i := range entry {
			step, err := binary.ReadVarint(r)
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return storageFailure(err)
			}
			entry[i] += step
		}
		if id := isn.ISN(entry[0]); among.Contains(id) {
			if err := visit(id, Position{Record: entry[1], Line: entry[2], Offset: entry[3]}); err != nil {
				return err
			}
		}
	}
}

func (p *positionLog) close() {
	if p.file != nil {
		_ = p.file.Close() // the log is of no use any more
	}
}
