package utilities

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/filekind"
	"github.com/invertadb/inverta/internal/textfile"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Input is a file to read.
type Input struct {
	// Name is what errors call the input. Its extension may give the format.
	Name string
	// Reader has the contents, which may be compressed with gzip.
	Reader io.Reader
}

// explain puts the input's name before an error in it.
func (in Input) explain(err error) error {
	if err == nil || in.Name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", in.Name, err)
}

// InputError is a fault in a record of the input, with its position and field.
type InputError = stream.Fault

// source is an input that has been uncompressed, and whose format is known.
type source struct {
	data    io.Reader
	sample  rawfile.Sample // the start of data
	options format.Options
	fields  *fdt.Table       // of the file under a table that is loaded, if it has one
	limit   int              // of a record's bytes; 0 is the default
	text    *textfile.Reader // once documents are read
}

func openSource(in Input, options format.Options) (*source, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	s := &source{options: options}
	if err := s.start(in.Reader); err != nil {
		return nil, err
	}
	if bytes.HasPrefix(s.sample.Data, []byte(gzipMagic)) {
		unzipped, err := gzip.NewReader(bufio.NewReaderSize(s.data, stream.BufferSize))
		if err != nil {
			return nil, fmt.Errorf("the gzip data is damaged: %w", err)
		}
		if err := s.start(gzipReader{unzipped}); err != nil {
			return nil, err
		}
	}
	s.options.Format = options.FormatOf(in.Name)
	if s.options.Format == "" {
		s.options.Format = formatOfContent(s.inASCII())
	}
	// Raw records can start with any bytes, so they are judged by their definition.
	if err := filekind.Check(s.sample.Data); err != nil && s.options.Format != format.Raw {
		return nil, err
	}
	return s, s.options.Check()
}

func (s *source) start(r io.Reader) error {
	head, err := io.ReadAll(io.LimitReader(r, rawfile.SampleSize))
	s.sample = rawfile.Sample{Data: head, Whole: len(head) < rawfile.SampleSize}
	s.data = bytes.NewReader(head)
	if !s.sample.Whole {
		s.data = io.MultiReader(s.data, r)
	}
	return err
}

const gzipMagic = "\x1f\x8b\x08"

// gzipReader says in its errors that they are gzip's.
type gzipReader struct{ io.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the gzip data is damaged or cut off: %w", err)
	}
	return n, err
}
