package utilities

import (
	"context"
	"io"
	"sync"

	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/internal/export"
)

// exportRows is the result of a query, which takes turns with others of its session.
type exportRows struct {
	turn   *sync.Mutex
	result *sqlmap.Result
	batch  columnar.Batch
}

func (s *exportSource) openRows(ctx context.Context, query string) (export.Rows, error) {
	s.turn.Lock()
	defer s.turn.Unlock()
	result, err := s.db.Run(ctx, query)
	if err != nil {
		return nil, err
	}
	return &exportRows{turn: &s.turn, result: result}, nil
}

func (r *exportRows) Next() (*columnar.Batch, error) {
	r.turn.Lock()
	defer r.turn.Unlock()
	if err := columnar.Read(r.result, &r.batch); err != nil {
		return nil, err
	}
	if r.batch.Len == 0 {
		return nil, io.EOF
	}
	return &r.batch, nil
}

func (r *exportRows) Close() error {
	r.turn.Lock()
	defer r.turn.Unlock()
	r.result.Close()
	return nil
}
