package utilities

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/filekind"
	"github.com/invertadb/inverta/internal/textfile"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/csvfile"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/jsonfile"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/yamlfile"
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
	if s.options.Format = options.FormatOf(in.Name); s.options.Format == "" {
		s.options.Format = formatOfContent(s.inASCII())
	}
	// Raw records can start with any bytes, so they are judged by their definition.
	if err := filekind.Check(s.sample.Data); err != nil && s.options.Format != format.Raw {
		return nil, err
	}
	return s, s.options.Check()
}

// inASCII returns the start of the input, converted if it is text in EBCDIC.
func (s *source) inASCII() []byte {
	page, err := codepage.Open(cmp.Or(s.options.Encoding, "utf-8"))
	if err != nil || !page.EBCDIC() {
		return s.sample.Data
	}
	return page.Decode(nil, s.sample.Data)
}

func (s *source) start(r io.Reader) error {
	head, err := io.ReadAll(io.LimitReader(r, rawfile.SampleSize))
	s.sample = rawfile.Sample{Data: head, Whole: len(head) < rawfile.SampleSize}
	if s.data = bytes.NewReader(head); !s.sample.Whole {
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

var (
	jsonLinesStart = regexp.MustCompile(`^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{`)
	jsonStart      = regexp.MustCompile(`^\s*(\{|\[\s*([{\]]|$))`)
	yamlStart      = regexp.MustCompile(`^(\s*#[^\r\n]*[\r\n])*\s*(---|%YAML|-\s|[\w#@$-]+:[^\r\n]*[\r\n]\s*([\w#@$-]+:|-\s|$))`)
)

func formatOfContent(head []byte) format.Name {
	const enough = 4096
	text, isText := asciiOf(head[:min(len(head), enough)])
	switch {
	case !isText:
		return format.Raw
	case jsonLinesStart.Match(text):
		return format.JSONL
	case jsonStart.Match(text):
		return format.JSON
	case yamlStart.Match(text):
		return format.YAML
	}
	return format.CSV
}

// asciiOf tells text, in UTF-16 too, from raw records, and returns it in a form
// in which its ASCII characters can be matched.
func asciiOf(head []byte) (text []byte, isText bool) {
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		if rest, marked := bytes.CutPrefix(head, []byte(mark)); marked {
			return bytes.ReplaceAll(rest, []byte{0}, nil), true
		}
	}
	if zeros := bytes.Count(head, []byte{0}); zeros > len(head)*2/5 && !bytes.Contains(head, []byte{0, 0}) {
		head = bytes.ReplaceAll(head, []byte{0}, nil)
	}
	isControl := func(r rune) bool { return r < '\t' || r > '\r' && r < ' ' && r != '\x1a' }
	return head, !bytes.ContainsFunc(head, isControl)
}

// documents returns the parser of a text format. Only CSV needs the schema.
func (s *source) documents(schema csvfile.Schema) (document.Reader, error) {
	var err error
	if s.text, err = textfile.NewReader(s.data, s.options.Encoding); err != nil {
		return nil, err
	}
	s.text.RefuseMixtures()
	text := s.limited(s.text)
	switch s.options.Format {
	case format.CSV:
		return csvfile.NewReader(text, schema, s.options.Text), nil
	case format.YAML:
		return yamlfile.NewReader(text), nil
	}
	return jsonfile.NewReader(text, s.options.Format == format.JSONL), nil
}

// limitFor settles the limit of a record's bytes, unless one was given.
func (s *source) limitFor(table *fdt.Table) {
	if s.limit == 0 && slices.ContainsFunc(table.Elementary(), func(f *fdt.Field) bool { return f.Has(fdt.LB) }) {
		s.limit = stream.LargeRecordLimit
	}
}

func (s *source) limited(r io.Reader) io.Reader {
	return stream.Limited{Reader: r, Limit: cmp.Or(s.limit, stream.RecordLimit)}
}

// checkContainer refuses an archive or the like that is given as raw records,
// unless it reads well as those of table.
func (s *source) checkContainer(table *fdt.Table) error {
	err := filekind.Check(s.sample.Data)
	if err != nil && rawfile.ReadsCleanly(s.sample, table, s.options) {
		return nil
	}
	return err
}

// warnings says what is doubtful about the encoding of a text.
func (s *source) warnings() []string {
	if s.text == nil {
		return nil
	}
	return s.text.Warnings()
}
