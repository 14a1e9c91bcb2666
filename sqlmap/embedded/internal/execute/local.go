package execute

import (
	"context"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// local is a session on a store of this process.
type local struct{ session *session.Session }

func openLocal(store *nucleus.Nucleus, mode *dialect.Dialect) (backend, error) {
	s, err := session.New(store, session.Options{Settings: map[string]string{"sqlmode": mode.Name}})
	if err != nil {
		return nil, err
	}
	return local{s}, nil
}

func (l local) declareOpens() bool { return false }

func (l local) end() error {
	_, err := l.session.End()
	return err
}

func (l local) run(s statement, keep int) (r reply, err error) {
	declared, args := make([]types.Type, len(s.args)), make([]types.Value, len(s.args))
	for i, v := range s.args {
		if t := pgcatalog.TypeWithOID(parameterOID(v)); t != nil {
			declared[i] = t.Ours
		}
		if v.Class == hostvar.Binary {
			args[i] = types.NewBinary([]byte(v.Text))
		} else if v.Class != hostvar.Null {
			args[i] = types.NewText(v.Text)
		}
	}
	prepared, err := l.session.Prepare(s.text, declared)
	if err != nil {
		return r, err
	}
	result, err := l.session.Execute(context.Background(), prepared, session.Arguments{Positional: args})
	if err != nil {
		return r, err
	}
	defer result.Close()
	if r.rows, err = firstRows(result, keep); err != nil {
		return r, err
	}
	r.count, r.counted, r.warnings = result.Count, result.Counted, result.Warnings()
	return r, nil
}

// firstRows reads a result to its end.
func firstRows(result *session.Result, keep int) (rows [][]hostvar.Value, err error) {
	for {
		batch, err := result.Next()
		if batch == nil {
			return rows, err
		}
		for i := range min(batch.Len, keep-len(rows)) {
			row := make([]hostvar.Value, len(result.Columns))
			for j, column := range result.Columns {
				v := batch.Cols[j].Value(i)
				if v.IsNull() {
					continue
				}
				if row[j], err = valueOf(column.Type.Postgres().OID, column.Type.AppendWireText(nil, v)); err != nil {
					return nil, err
				}
			}
			rows = append(rows, row)
		}
	}
}
