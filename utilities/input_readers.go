package utilities

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/invertadb/inverta/fdt"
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

// records returns the reader of the source for a file with the fields of table.
func (s *source) records(table *fdt.Table) (stream.Reader, error) {
	s.limitFor(table)
	if s.options.Format == format.Raw {
		if err := s.checkContainer(table); err != nil {
			return nil, err
		}
		return rawfile.NewLayoutReader(s.limited(s.data), table, s.sample.Layout, s.options)
	}
	documents, err := s.documents(csvfile.SchemaOf(table))
	if err != nil {
		return nil, err
	}
	reader := document.NewRecordReader(documents, table, s.options.Text)
	reader.TreatDates(s.options.Values.BadDates)
	return reader, nil
}

// advice names the flags that would fit a raw file which has had faults.
func (s *source) advice(table *fdt.Table, faulty bool) string {
	if !faulty || s.options.Format != format.Raw {
		return ""
	}
	return rawfile.Advice(s.sample, table, s.options)
}

func (s *source) withAdvice(err error, table *fdt.Table) error {
	_, faulty := errors.AsType[*InputError](err)
	if advice := s.advice(table, faulty); advice != "" {
		return fmt.Errorf("%w\n%s", err, advice)
	}
	return err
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
