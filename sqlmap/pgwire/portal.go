package pgwire

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// portal is a statement with its arguments, and its rows while they are read.
type portal struct {
	statement *session.Statement
	args      []types.Value
	params    []types.Type // as the statement has them
	formats   []int16
	describes bool // it sends its own row description, as for a simple query
	// promised is what the client was told that the columns are, if anything.
	promised []logical.Result
	span     *session.Span // with which it ends, if Bind made it

	ctx    context.Context
	cancel context.CancelCauseFunc
	result *session.Result // nil until it has run
	batch  *types.Batch
	next   int
	cursor *session.Cursor // has the rows in the place of result, if not nil
	spent  bool            // it must not run again
}

func (p *portal) close() {
	if p.cursor != nil {
		p.cursor.Close()
	}
	if p.result != nil {
		p.result.Close()
	}
	if p.cancel != nil {
		p.cancel(nil)
	}
}

func (p *portal) ended() bool { return p.span.Ended() || p.cursor != nil && !p.cursor.IsOpen() }

// boundPortal returns the portal that Bind gave a name, or nil if it has ended.
func (b *backend) boundPortal(name string) *portal {
	if p := b.portals[name]; p != nil && p.ended() {
		b.dropPortal(name)
	}
	return b.portals[name]
}

// portal also finds a cursor.
func (b *backend) portal(name string) (*portal, error) {
	if p := b.boundPortal(name); p != nil {
		return p, nil
	}
	if c := b.session.Cursor(name); c != nil {
		return &portal{statement: c.Fetch(1), promised: c.Columns(), cursor: c}, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidCursorName, "there is no portal %q", name)
}

// dropPortal closes a portal that Bind made, if there is one of that name.
func (b *backend) dropPortal(name string) {
	if p := b.portals[name]; p != nil {
		p.close()
		delete(b.portals, name)
	}
}

func (b *backend) closePortals() {
	for name := range b.portals {
		b.dropPortal(name)
	}
}

func (b *backend) closeEndedPortals() {
	for name, p := range b.portals {
		if p.ended() {
			b.dropPortal(name)
		}
	}
}

// execute sends up to limit more rows of a portal, or with 0 all.
func (b *backend) execute(p *portal, limit int) error {
	if err := b.session.CheckUsable(p.statement); err != nil {
		return err
	}
	if p.spent {
		return sqlerr.New(sqlerr.ObjectNotInState, "the portal has run, and cannot run again").WithHint("bind its statement once more")
	}
	if err := b.admitCursorStatement(p); err != nil {
		return err
	}
	tree, isCopy := p.statement.Statement.(*syntax.Copy)
	var err error
	switch {
	case isCopy && tree.From:
		b.giveContext(p)
		err = b.cancellable(p.cancel, func() error { return b.copyIn(p, tree) })
	case isCopy:
		err = b.watched(p, func() error { return b.copyOut(p, tree) })
	case p.cursor != nil:
		err = b.watched(p, func() error { return b.sendFromCursor(p, limit) })
	default:
		err = b.watched(p, func() error { return b.sendRows(p, limit) })
	}
	rowless := p.result != nil && p.result.Command != "" && p.result.Columns == nil
	p.spent = err != nil || isCopy || rowless && b.session.Dialect().StrictPortals
	return err
}

func (b *backend) giveContext(p *portal) {
	if p.ctx == nil {
		p.ctx, p.cancel = context.WithCancelCause(context.Background())
		b.server.statements.Add(1)
	}
}

// watched does work for a portal, which ends if the client cancels or vanishes.
func (b *backend) watched(p *portal, work func() error) error {
	b.giveContext(p)
	return b.cancellable(p.cancel, func() error {
		b.socket.startWatch(func() { b.interrupt(true) })
		defer b.socket.stopWatch()
		return work()
	})
}

// open starts a portal ahead of its first Execute, unless it has been started.
func (b *backend) open(p *portal) error {
	if p.result != nil {
		return nil
	}
	err := b.watched(p, func() error { return b.start(p) })
	p.spent = err != nil
	return err
}

// onlyReads reports whether a portal is a query that has no FOR clause and changes nothing.
func (p *portal) onlyReads() bool {
	query, is := p.statement.Statement.(*syntax.Query)
	return is && query.Lock.Pos() == 0 && !query.With.HasChanges()
}

// readsNoTable reports whether a portal is a SELECT without FROM.
func (p *portal) readsNoTable() bool {
	query, is := p.statement.Statement.(*syntax.Query)
	if !is {
		return false
	}
	body, is := query.Body.(*syntax.Select)
	return is && body.From == nil
}
