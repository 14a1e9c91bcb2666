package utilities

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/jsonfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// ChangesOptions say which changes [WriteChanges] writes.
type ChangesOptions struct {
	Log   string // the directory of a protection log
	Store string // without that, the directory or URL of the store that keeps one
	Key   []byte // of an encrypted store
	// File selects by the number or name that the file had at the time. With only
	// a Database it selects all files of that, and without either, all.
	File   FileRef
	Since  uint64 // only the changes after this position
	Follow bool   // wait for further commits until the context ends
	// Warn, if not nil, is told when the directory lacks the log's start, or may lack its end.
	Warn func(string)
}

// WriteChanges writes the changes in a protection log as JSON Lines, and returns
// their number. It works while another process writes the store.
func WriteChanges(ctx context.Context, out io.Writer, options ChangesOptions) (count int64, err error) {
	var log plog.Log
	if options.Log != "" {
		log = nucleus.LogInDirectory(options.Log, options.Key)
	} else if log, err = nucleus.LogOfStore(options.Store, options.Key); err != nil {
		return 0, err
	}
	w := changeWriter{out: bufio.NewWriterSize(out, stream.BufferSize), forms: make(map[*nucleus.File]*changeForm)}
	feed := nucleus.FeedOptions{Since: options.Since, Follow: options.Follow, Idle: w.out.Flush, Warn: options.Warn}
	err = nucleus.ReadChanges(ctx, log, feed, func(c nucleus.Change) error {
		if !options.File.covers(c.File()) {
			return nil
		}
		count++
		return w.write(c)
	})
	return count, cmp.Or(w.out.Flush(), err)
}

func (r FileRef) covers(f *nucleus.File) bool {
	switch {
	case !r.IsSet():
		return r.Database == 0 || r.Database == f.Database
	case r.Number != 0:
		return r.database() == f.Database && r.Number == f.Number
	}
	return r.database() == f.Database && fdt.FoldName(r.Name) == fdt.FoldName(f.Name)
}

type changeWriter struct {
	out   *bufio.Writer
	line  []byte
	forms map[*nucleus.File]*changeForm
}

// changeForm spells the records of one definition.
type changeForm struct {
	file    []byte // the members that name it
	record  *fdt.Record
	builder *document.Builder
}

func (w *changeWriter) formOf(f *nucleus.File) *changeForm {
	if w.forms[f] == nil {
		const most = 1024
		if len(w.forms) == most {
			clear(w.forms)
		}
		name, _ := json.Marshal(f.Name) // a string cannot fail
		file := fmt.Appendf(nil, `,"dbid":%d,"file":%d,"name":%s`, f.Database, f.Number, name)
		w.forms[f] = &changeForm{file: file, record: f.Table.NewRecord(), builder: document.NewBuilder(f.Table)}
	}
	return w.forms[f]
}

func (w *changeWriter) write(c nucleus.Change) error {
	line := strconv.AppendUint(append(w.line[:0], `{"position":`...), c.Position, 10)
	line = strconv.AppendUint(append(line, `,"commit":`...), c.Commit.Position, 10)
	line = c.Commit.Time().AppendFormat(append(line, `,"time":"`...), plog.TimeLayout)
	line = append(append(append(line, `","op":"`...), c.Op()...), '"')
	line = append(line, w.formOf(c.File()).file...)
	line = strconv.AppendUint(append(line, `,"isn":`...), uint64(c.ISN), 10)
	line, err := w.appendRecord(append(line, `,"before":`...), c.ISN, c.Before)
	if err == nil {
		line, err = w.appendRecord(append(line, `,"after":`...), c.ISN, c.After)
	}
	if err != nil {
		return fmt.Errorf("%v, ISN %d, at position %d of the protection log: %w", c.File(), c.ISN, c.Position, err)
	}
	w.line = append(line, "}\n"...)
	_, err = w.out.Write(w.line)
	return err
}

func (w *changeWriter) appendRecord(line []byte, id isn.ISN, v nucleus.Version) ([]byte, error) {
	if v.File == nil {
		return append(line, "null"...), nil
	}
	form := w.formOf(v.File)
	if err := form.record.Decompress(v.Record); err != nil {
		return nil, err
	}
	return jsonfile.Append(line, form.builder.Build(id, form.record), 0), nil
}
