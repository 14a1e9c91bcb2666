package web

import (
	"bufio"
	"maps"
	"net/url"
	"strconv"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/csvcell"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
)

// downloadBuffer is how much is held back at a time. An error within the first
// part still gets an answer that says what is wrong.
const downloadBuffer = 64 << 10

func downloadLinks(path string, params url.Values) []link {
	whole := maps.Clone(params)
	whole.Set("_download", "1")
	return []link{{"CSV", withParams(path+asCSV, params)}, {"JSON", withParams(path+asJSON, whole)}, {"Parquet", withParams(path+asParquet, params)}}
}

// download streams all rows of a query, in the form of the request's extension.
func download(r *request, name, query string) error {
	var last *sqlmap.Result
	run := func() (rows *sqlmap.Result, err error) {
		if rows, err = r.query(query); err == nil {
			last = rows
		}
		return rows, err
	}
	defer func() {
		if last != nil {
			last.Close()
			r.noteRows(last.Count())
		}
	}()

	r.attach(name + r.extension)
	out, most := bufio.NewWriterSize(r, downloadBuffer), r.server.options.DownloadRows
	var err error
	switch header := r.out.Header(); r.extension {
	case asCSV:
		header.Set("Content-Type", "text/csv; charset=utf-8; header=present")
		err = writeRows(out, run, most, new(csvLines))
	case asJSON:
		header.Set("Content-Type", "application/json")
		err = writeRows(out, run, most, new(jsonLines))
	default:
		header.Set("Content-Type", "application/vnd.apache.parquet")
		err = viewer.WriteParquet(out, func() (columnar.Result, error) { return run() }, most)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// lines is a form of text with a line for each row.
type lines interface {
	start(columns []resultColumn) []byte
	appendRow(dst []byte, row []browse.Value) []byte
	end() []byte
}

func writeRows(out *bufio.Writer, run func() (*sqlmap.Result, error), most int64, form lines) error {
	rows, err := run()
	if err != nil {
		return err
	}
	columns := columnsOf(rows)
	line, row := form.start(columns), make([]browse.Value, len(columns))
	for ; rows.Next(); most-- {
		if most == 0 {
			return viewer.ErrTooManyRows
		}
		readRow(rows, columns, row)
		if _, err := out.Write(form.appendRow(line, row)); err != nil {
			return err
		}
		line = out.AvailableBuffer()
	}
	if err := rows.Err(); err != nil {
		return err
	}
	_, err = out.Write(append(line, form.end()...))
	return err
}

// csvLines has NULL as nothing, and puts an apostrophe before what a spreadsheet would run.
type csvLines struct{}

func (c csvLines) start(columns []resultColumn) []byte {
	names := make([]browse.Value, len(columns))
	for i, column := range columns {
		names[i].Text = column.Name
	}
	return c.appendRow(nil, names)
}

func (csvLines) appendRow(dst []byte, row []browse.Value) []byte {
	for i, v := range row {
		if i > 0 {
			dst = append(dst, ',')
		}
		switch {
		case v.Null:
		case v.Kind == browse.Binary: // or 1E10 would be taken for a number
			dst = append(append(dst, "0x"...), v.Text...)
		default:
			dst = csvcell.Append(dst, v.Plain(), ',', !v.Kind.IsNumber())
		}
	}
	return append(dst, '\n')
}

func (csvLines) end() []byte { return nil }

// jsonLines is an array of objects. A name that is taken gets a number.
type jsonLines struct {
	keys  [][]byte
	begun bool
}

func (j *jsonLines) start(columns []resultColumn) []byte {
	taken := make(map[string]bool)
	for _, c := range columns {
		name := c.Name
		for n := 2; taken[name]; n++ {
			name = c.Name + "_" + strconv.Itoa(n)
		}
		taken[name] = true
		j.keys = append(j.keys, append(browse.AppendJSONString(nil, name), ':'))
	}
	return []byte("[")
}

func (j *jsonLines) appendRow(dst []byte, row []browse.Value) []byte {
	if j.begun {
		dst = append(dst, ',')
	}
	j.begun = true
	dst = append(dst, "\n{"...)
	for i, v := range row {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = v.AppendJSON(append(dst, j.keys[i]...))
	}
	return append(dst, '}')
}

func (*jsonLines) end() []byte { return []byte("\n]\n") }
