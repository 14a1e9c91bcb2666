package write

import (
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// A statement that changes rows in several ways has a part for each: the UPDATE of
// ON CONFLICT, the actions of MERGE, and WITH queries. A part is a Statement that
// runs within the job of its owner, which settles the foreign keys of them all.

// part prepares a part of the statement.
func (p *preparation) part(bound logical.Statement) *Statement {
	part := &preparation{Statement: &Statement{helpers: p.helpers}, options: p.options}
	part.plan(bound)
	p.note(part.err)
	p.parts, p.helpers.actions = append(p.parts, part.Statement), append(p.helpers.actions, part.Statement)
	return part.Statement
}

// lend lets a part do some work, and returns the number of rows that it changed.
func (s *Statement) lend(part *Statement, returning *types.Batch, work func() error) (int64, error) {
	part.job = job{run: s.run, tx: s.tx, returning: returning, ledger: s.ledger}
	defer func() { part.job = job{} }()
	err := work()
	return part.count, err
}

// delegate is lend for a part whose rows count as the statement's own.
func (s *Statement) delegate(part *Statement, work func() error) error {
	count, err := s.lend(part, s.returning, work)
	s.count += count
	return err
}

// tables returns those that the statement and its parts change, some perhaps twice.
func (s *Statement) tables() (tables []*catalog.Table) {
	if s.table != nil {
		tables = append(tables, s.table)
	}
	for _, part := range s.parts {
		tables = append(tables, part.tables()...)
	}
	return tables
}

// ledger keeps the parts of a statement from changing a row twice, and from
// losing it when another part has moved it.
type ledger struct {
	changed   map[rowID]bool
	bookmarks map[*nucleus.File]*nucleus.Bookmark
}

// rowID is a row by its place in the statement's view.
type rowID struct {
	table catalog.ID
	place
}

// openLedger makes sure that the job has one.
func (s *Statement) openLedger() {
	if s.ledger == nil {
		s.ledger = &ledger{changed: map[rowID]bool{}, bookmarks: map[*nucleus.File]*nucleus.Bookmark{}}
	}
}

func (s *Statement) hasChanged(at place) bool { return s.ledger.changed[rowID{s.table.ID, at}] }

func (s *Statement) noteChanged(at place) { s.ledger.changed[rowID{s.table.ID, at}] = true }

// trace returns where a row of the statement's view is now, if it is left. Its record is held.
func (s *Statement) trace(seen place) (now place, present bool, err error) {
	file := s.table.File
	if s.ledger.bookmarks[file] == nil {
		s.ledger.bookmarks[file] = s.run.View.Bookmark(file)
	}
	at, fate := follow(s.tx, s.ledger.bookmarks[file], s.table, seen)
	if fate == nucleus.Untraceable {
		const format = "the record with ISN %d has changed so that the statement's row of %s cannot be found again"
		return now, false, sqlerr.New(sqlerr.SerializationFailure, format, seen.isn, s.table.Name).WithHint("make the changes one statement at a time")
	}
	return place{seen.isn, at}, fate == nucleus.Present, nil
}

// holdAsSeen holds the records of some rows. If one is no longer as the statement's
// view shows it, that fails, and the statement starts again.
func (s *Statement) holdAsSeen(rows []match) error {
	records := make([]exec.Record, len(rows))
	for i, row := range rows {
		records[i] = exec.Record{File: s.table.File, ISN: row.isn}
	}
	_, err := s.run.Holder.Hold(s.run, slices.Compact(records), exec.Wait)
	return err
}
