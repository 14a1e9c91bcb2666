package adabas

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
)

// ReadLOB returns a reader of one A or W value, such as a large object, as it is now.
// Of the record's large values it loads only that field's. The reader needs no
// closing, and stays valid whatever becomes of the record.
func (s *Session) ReadLOB(ctx context.Context, f *File, id ISN, name string, index ...int) (*io.SectionReader, error) {
	return readFile(ctx, s, f, func(r reading) (*io.SectionReader, error) {
		n, at, err := s.record(r.version, id, nil).textAddress(name, index)
		if err != nil {
			return nil, err
		}
		stored, found, err := r.ReadFields(id, []*fdt.Field{n.Field})
		if err != nil {
			return nil, err
		}
		if !found {
			return nil, r.version.locate(failure(ErrNotFound, "there is no such record"), id)
		}
		value, _ := stored.Value(n.Field, at)
		return io.NewSectionReader(bytes.NewReader(value), 0, int64(len(value))), nil
	})
}

// WriteLOB holds a record, replaces one A or W value by all that src gives, and returns
// how many bytes that was. If it fails, the value is as it was. As always, trailing
// blanks are kept only under option NB.
func (s *Session) WriteLOB(ctx context.Context, f *File, id ISN, name string, src io.Reader, index ...int) (written int64, err error) {
	err = s.Modify(ctx, f, id, func(r *Record) error {
		n, _, err := r.textAddress(name, index)
		if err != nil {
			return err
		}
		// A field's capacity is in characters, so this is the most that could fit.
		limit := min(utf8.UTFMax*int64(n.Capacity()), fdt.MaxLargeObject)
		var value bytes.Buffer
		if written, err = value.ReadFrom(io.LimitReader(contextReader{ctx, src}, limit+1)); err != nil {
			return err
		}
		if written > limit {
			return r.locate(fieldFailure(ErrConversion, n.Field, fmt.Errorf("%w: the source has more than %d bytes", fdt.ErrTooLong, limit)))
		}
		return r.Set(name, value.Bytes(), index...)
	})
	if err != nil {
		return 0, err
	}
	return written, nil
}

func (r *Record) textAddress(name string, index []int) (*named, fdt.At, error) {
	n, at, err := r.address(name, index, 0)
	if err == nil && (!n.IsElementary() || !n.Format.IsText()) {
		err = r.misuse(n, "only a field of format A or W is read and written as a stream")
	}
	return n, at, err
}

// contextReader ends a long copy with its context.
type contextReader struct {
	ctx context.Context
	src io.Reader
}

func (r contextReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.src.Read(p)
}
