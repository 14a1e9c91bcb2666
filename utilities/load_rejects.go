package utilities

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/jsonfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// rejection is a line of the rejects file. It has the record as the input had
// it, in Text or Hex, or if the store refused it as Fields.
type rejection struct {
	Record int64           `json:"record"`
	Line   int64           `json:"line,omitempty"`
	Offset int64           `json:"offset"`
	Field  string          `json:"field,omitempty"`
	Reason string          `json:"reason"`
	Text   string          `json:"text,omitempty"`
	Hex    string          `json:"hex,omitempty"`
	Fields json.RawMessage `json:"fields,omitempty"`
}

// rejectLog takes the bad records of a load. Without an output, the first fails it.
type rejectLog struct {
	out    io.Writer
	binary bool
	count  int64
	first  *stream.Fault
}

func (l *rejectLog) add(fault *stream.Fault, input []byte) error {
	if l.out == nil {
		return fault
	}
	r := rejection{Field: fault.Field, Reason: fault.Err.Error()}
	if l.binary {
		r.Hex = strings.ToUpper(hex.EncodeToString(input))
	} else {
		r.Text = strings.TrimRight(string(input), "\r\n")
	}
	return l.write(fault.Position, r)
}

// refusals returns the function that logs the records which the store refuses.
func (l *rejectLog) refusals(table *fdt.Table) func(fdt.Compressed, *nucleus.Error) error {
	builder, record := document.NewBuilder(table), table.NewRecord()
	return func(refused fdt.Compressed, reason *nucleus.Error) error {
		if err := record.Decompress(refused); err != nil {
			return err
		}
		r := rejection{Field: reason.Field, Reason: reason.Message}
		r.Fields = jsonfile.Append(nil, builder.Build(0, record), 0)
		if f := table.Lookup(reason.Field); f != nil {
			r.Field = f.String()
		}
		return l.write(reason.Position, r)
	}
}

func (l *rejectLog) write(at stream.Position, r rejection) error {
	if l.count == 0 {
		l.first = &stream.Fault{Position: at, Field: r.Field, Offset: stream.NoOffset, Err: errors.New(r.Reason)}
	}
	l.count++
	r.Record, r.Line, r.Offset = at.Record, at.Line, at.Offset
	encoder := json.NewEncoder(l.out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return fmt.Errorf("writing a rejected record: %w", err)
	}
	return nil
}
