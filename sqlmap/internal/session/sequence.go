package session

import (
	"context"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/counter"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// drawn is what a connection has drawn from sequences. A query may draw on several goroutines.
type drawn struct {
	mu      sync.Mutex
	current map[catalog.ID]drawnNumber
	latest  catalog.ID
}

// drawnNumber has the counter too, since a sequence may get the ID of one that was rolled back.
type drawnNumber struct {
	number  int64
	counter string
}

func (d *drawn) note(s *catalog.Sequence, number int64, latest bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.current == nil {
		d.current = make(map[catalog.ID]drawnNumber)
	}
	d.current[s.ID] = drawnNumber{number, s.Counter}
	if latest {
		d.latest = s.ID
	}
}

func (d *drawn) forget() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.current, d.latest = nil, 0
}

// Next is part of [bind.Counters], as are the methods below it.
func (l library) Next(ctx context.Context, cat *catalog.Catalog, s *catalog.Sequence) (int64, error) {
	c := l.session.connections.nearest()
	if err := c.checkWritable("nextval"); err != nil {
		return 0, err
	}
	number, err := l.session.engine.counters.Next(ctx, l.session.store, cat, s)
	if err == nil {
		c.drawn.note(s, number, true)
	}
	return number, err
}

func (l library) Move(ctx context.Context, cat *catalog.Catalog, s *catalog.Sequence, to counter.State) error {
	c := l.session.connections.nearest()
	if err := c.checkWritable("setval"); err != nil {
		return err
	}
	err := l.session.engine.counters.Move(ctx, l.session.store, cat, s, to)
	if err == nil && to.Called {
		c.drawn.note(s, to.Last, false)
	}
	return err
}

func (l library) Read(cat *catalog.Catalog, s *catalog.Sequence) (counter.State, error) {
	return l.session.engine.counters.Read(l.session.store, cat, s)
}

func (l library) Current(s *catalog.Sequence) (int64, error) {
	d := &l.session.connections.nearest().drawn
	d.mu.Lock()
	defer d.mu.Unlock()
	if last, known := d.current[s.ID]; known && counter.SameSequence(last.counter, s.Counter) {
		return last.number, nil
	}
	return 0, sqlerr.New(sqlerr.ObjectNotInState, "this connection has drawn no number from sequence %s", s.QualifiedName)
}

func (l library) Latest(cat *catalog.Catalog) (*catalog.Sequence, error) {
	d := &l.session.connections.nearest().drawn
	d.mu.Lock()
	defer d.mu.Unlock()
	if s := cat.SequenceByID(d.latest); s != nil {
		return s, nil
	}
	return nil, sqlerr.New(sqlerr.ObjectNotInState, "this connection has drawn no number from a sequence")
}
