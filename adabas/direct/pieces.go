package direct

import (
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
)

// pieceSource is the record whose large value L1 is reading in pieces. Loading it for
// each piece would take a time that grows with the square of its size. Any other
// command drops it, so only another session's commit can make it stale.
type pieceSource struct {
	name         recordName
	state        uint64
	record       *fdt.Record
	storedLength int
}

func (c *command) readsPiece() bool { return c.Command == "L1" && c.isOnLargeValue() }

// readPiece runs L1 with option L.
func (c *command) readPiece() error {
	buffers, err := c.parseAll((*formatbuffer.Buffer).Readable)
	if err != nil {
		return err
	}
	source := c.pieces
	c.pieces = nil
	if source == nil || source.name != (recordName{c.file.ID, c.ISN}) || source.state != c.snapshot.StateNumber() {
		if source, err = c.loadPieceSource(c.ISN); err != nil {
			return err
		}
	}
	if err := c.appendRecord(buffers, source.record); err != nil {
		return err
	}
	c.pieces, c.StoredLength = source, source.storedLength
	return nil
}

func (c *command) loadPieceSource(id adabas.ISN) (*pieceSource, error) {
	stored, err := c.reader.Read(id)
	if err != nil {
		return nil, err
	}
	record := c.file.Table.NewRecord()
	if err := record.Decompress(slices.Clone(stored)); err != nil { // it outlasts the view
		return nil, err
	}
	return &pieceSource{recordName{c.file.ID, id}, c.snapshot.StateNumber(), record, len(stored)}, nil
}
