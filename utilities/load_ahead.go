package utilities

import (
	"context"
	"errors"
	"io"
	"math"
	"sync"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// span is the part of the input that is loaded: the records after the first
// skip, up to number last.
type span struct{ skip, last int64 }

func spanOf(o LoadOptions) span {
	if o.Limit == 0 || o.Limit > math.MaxInt64-o.Skip {
		return span{o.Skip, math.MaxInt64}
	}
	return span{o.Skip, o.Skip + o.Limit}
}

// recoverable returns the fault if err is one that spoils only its record.
func recoverable(err error) *stream.Fault {
	if fault, ok := errors.AsType[*stream.Fault](err); ok && !fault.Fatal {
		return fault
	}
	return nil
}

const (
	batchBytes   = 256 << 10
	batchRecords = 4096
	batchesAhead = 4
)

// batch is some records on their way from the parser to the loader.
type batch struct {
	data    []byte // of each entry, its compressed record or else its source
	entries []batchEntry
	end     error // what ended the input; io.EOF for its regular end
}

type batchEntry struct {
	end      int // in data
	id       isn.ISN
	position stream.Position
	fault    *stream.Fault
}

// readAhead parses and compresses records on a goroutine of its own, while the
// loader builds blocks and lists from earlier ones.
type readAhead struct {
	reader  stream.Reader
	table   *fdt.Table
	span    span
	sieve   *sieve
	rejects *rejectLog
	read    int64
}

func (r *readAhead) feed(ctx context.Context, loader *nucleus.Loader, newISNs bool) error {
	empty, full := make(chan *batch, batchesAhead), make(chan *batch, batchesAhead)
	for range batchesAhead {
		empty <- &batch{}
	}
	var parser sync.WaitGroup
	defer parser.Wait()
	defer close(empty)
	parser.Go(func() {
		record := r.table.NewRecord()
		for b := range empty {
			r.fill(b, record)
			ended := b.end != nil
			full <- b
			if ended {
				return
			}
		}
	})
	for ctx.Err() == nil {
		b := <-full
		switch err := r.hand(b, loader, newISNs); {
		case err != nil:
			return err
		case errors.Is(b.end, io.EOF):
			return nil
		case b.end != nil:
			return b.end
		}
		empty <- b
	}
	return ctx.Err()
}

func (r *readAhead) fill(b *batch, record *fdt.Record) {
	defer guard.Catch(&b.end)
	b.data, b.entries = b.data[:0], b.entries[:0]
	for n := 0; n < batchRecords && len(b.data) < batchBytes; n++ {
		if r.read == r.span.last {
			b.end = r.reader.Stop()
			return
		}
		origin, err := r.reader.Read(record)
		entry := batchEntry{id: origin.ISN, position: origin.Position}
		if err != nil {
			entry.fault = recoverable(err)
			if entry.fault == nil {
				b.end = err
				return
			}
		}
		r.read++
		if r.read <= r.span.skip {
			continue
		}
		var wanted bool
		b.data, entry.fault, wanted = r.sieve.pass(b.data, record, origin, entry.fault)
		if wanted {
			entry.end = len(b.data)
			b.entries = append(b.entries, entry)
		}
	}
}

func (r *readAhead) hand(b *batch, loader *nucleus.Loader, newISNs bool) (err error) {
	start := 0
	for i := 0; i < len(b.entries) && err == nil; i++ {
		entry := &b.entries[i]
		switch data := b.data[start:entry.end]; {
		case entry.fault != nil:
			err = r.rejects.add(entry.fault, data)
		case newISNs:
			err = loader.Add(data, 0, entry.position)
		default:
			err = loader.Add(data, entry.id, entry.position)
		}
		start = entry.end
	}
	return err
}
