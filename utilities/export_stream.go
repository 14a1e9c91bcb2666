package utilities

import (
	"io"
	"sync"

	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/internal/export"
)

func init() { viewer.WriteParquet = writeParquet }

func writeParquet(out io.Writer, run func() (columnar.Result, error), mostRows int64) error {
	first, err := run()
	if err != nil {
		return err
	}
	unread := first.(*sqlmap.Result)
	defer unread.Close()
	t := &export.Table{Name: "query"}
	for _, c := range unread.Columns() {
		t.Columns = append(t.Columns, exportColumn(c))
	}
	t.Open = func(bool) (_ export.Rows, err error) {
		result := first
		first = nil
		if result == nil {
			if result, err = run(); err != nil {
				return nil, err
			}
		}
		return &limitedRows{Rows: &exportRows{turn: new(sync.Mutex), result: result.(*sqlmap.Result)}, left: mostRows}, nil
	}
	return export.ParquetFile(out, t)
}

// limitedRows fails once there are too many.
type limitedRows struct {
	export.Rows
	left int64
}

func (r *limitedRows) Next() (*columnar.Batch, error) {
	b, err := r.Rows.Next()
	if err != nil {
		return nil, err
	}
	r.left -= int64(b.Len)
	if r.left < 0 {
		return nil, viewer.ErrTooManyRows
	}
	return b, nil
}
