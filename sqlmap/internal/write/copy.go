package write

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// bulkRows is the number of rows from which a stream is worth a bulk load, which
// is faster and needs bounded memory, but keeps other writers out of the file.
const bulkRows = 4096

// Copy runs an INSERT ... VALUES once for each list of arguments that next
// returns, until that is nil, and returns the number of rows. All of it is one
// statement. Next may reuse its slice. An error names the row, counting from 1.
func (s *Statement) Copy(run *exec.Run, tx *nucleus.Tx, next func() ([]types.Value, error)) (int64, error) {
	in, ok := s.change.(*insertion)
	if !ok || in.source != nil {
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "only an INSERT with VALUES and without subqueries can take a stream of rows")
	}
	rows := &stream{insertion: in, next: next}
	return s.perform(job{run: run, tx: tx}, func() error {
		if err := rows.readAhead(); err != nil {
			return err
		}
		if len(rows.ahead) < bulkRows || !in.suitsLoad() {
			return rows.each(in.insert)
		}
		_, err := tx.Load(run.Env.Context, s.table.File, nucleus.LoadOptions{}, rows.load)
		return err
	})
}

// suitsLoad reports whether a bulk load stores the rows as single inserts would,
// and whether they can be checked before they have an ISN and system fields.
func (in *insertion) suitsLoad() bool {
	return in.table.Level == 0 && !in.table.File.ReuseISN && len(in.guards) == 0 &&
		!slices.ContainsFunc(in.outcome.columns, func(c logical.ScanColumn) bool {
			return c.Source.IsSeqno() || c.Source.Field.System != ""
		})
}

// stream is the input of Copy.
type stream struct {
	*insertion
	next   func() ([]types.Value, error)
	ahead  [][]types.Value
	number int64 // of the row at hand
}

func (s *stream) readAhead() error {
	for len(s.ahead) < bulkRows {
		args, err := s.next()
		if args == nil || err != nil {
			return err
		}
		s.ahead = append(s.ahead, slices.Clone(args))
	}
	return nil
}

// each passes the row that each list of arguments makes to store.
func (s *stream) each(store func(row []types.Value) error) error {
	for env := s.run.Env; ; s.number++ {
		var err error
		switch {
		case s.number < int64(len(s.ahead)):
			env.Params = s.ahead[s.number]
		case len(s.ahead) < bulkRows:
			return nil
		default:
			if env.Params, err = s.next(); env.Params == nil || err != nil {
				return err
			}
		}
		if s.number%types.BatchSize == 0 {
			err = s.run.Err()
		}
		if err == nil {
			err = s.evaluate(store)
		}
		if err != nil {
			return inRow(s.number+1, err)
		}
	}
}

func (s *stream) load(loader *nucleus.Loader) error { return s.each(s.loading(loader)) }

// loading returns a function that adds a row to a load.
func (in *insertion) loading(loader *nucleus.Loader) func(row []types.Value) error {
	var record fdt.Compressed
	return func(row []types.Value) error {
		id, err := in.newRecord(row)
		if err != nil {
			return err
		}
		if in.outcome.idle {
			record = in.editor.record.Compress(record[:0])
			in.count++
		} else {
			record = in.editor.record.Compress(nil) // the keys that are noted point into it
			err = in.inspect(row, record, place{isn: id})
		}
		if err != nil {
			return err
		}
		return loader.Add(record, id, nucleus.Position{Record: in.count})
	}
}

// inRow names the row that an error concerns, unless the loader has.
func inRow(number int64, err error) error {
	if native, ok := errors.AsType[*nucleus.Error](err); ok && native.Position.Record != 0 {
		return err
	}
	named := *sqlerr.From(err)
	named.Message = fmt.Sprintf("row %d: %s", number, named.Message)
	return &named
}
