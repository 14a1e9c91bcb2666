package rawfile

import (
	"bytes"
	"errors"
	"io"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Record is one record taken apart.
type Record struct {
	Position stream.Position
	Parts    []Part
	Fault    error // nil if it is good
}

// Dissect takes apart the first records of a sample, at most limit of them.
func Dissect(sample Sample, table *fdt.Table, options format.Options, limit int) ([]Record, error) {
	r, err := newReader(stream.WindowOn(sample.Data), table, sample.Layout, options)
	if err != nil {
		return nil, err
	}
	var parts []Part
	r.decoder.trace = func(p Part) {
		if p.Offset == 0 {
			parts = nil // the reader may decode a record twice
		}
		p.Bytes, p.Value = bytes.Clone(p.Bytes), bytes.Clone(p.Value)
		parts = append(parts, p)
	}
	var records []Record
	for record := table.NewRecord(); len(records) < limit; parts = nil {
		origin, err := r.Read(record)
		if errors.Is(err, io.EOF) || errors.Is(err, errCutOff) && !sample.Whole {
			break
		}
		for i := range parts {
			parts[i].Offset = r.frames.frame.offsetOf(int(parts[i].Offset))
		}
		records = append(records, Record{origin.Position, parts, err})
		if fault, ok := errors.AsType[*stream.Fault](err); ok && fault.Fatal {
			break
		}
	}
	return records, nil
}
