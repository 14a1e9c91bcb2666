// Package write runs INSERT, UPDATE, DELETE and MERGE, by changing the records that
// hold a table's rows.
//
// A statement finds its rows in the view it was given, and so never meets its
// own changes. It changes a record only under its hold, starting from the
// version that the hold returned. The nucleus judges unique values when the
// statement ends, and this package then judges the foreign keys.
package write

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/plan"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Statement is a prepared change, or a part of one. It serves one goroutine for
// any number of runs, as long as the schema stays the same.
type Statement struct {
	title   string // for EXPLAIN
	target  *logical.Target
	table   *catalog.Table
	change  change
	source  exec.Operator // nil if the rows need no plan
	stream  exec.Stream
	exprs   []expr.Expr // all that it evaluates itself
	helpers *helpers
	parts   []*Statement
	holds   bool // it runs with an exec.Holder

	editor  *editor
	outcome *outcome
	links   []*link
	guards  []*guard

	job
}

// change is the part of a statement that differs with its verb.
type change interface {
	// apply changes the rows, and leaves foreign keys to be settled.
	apply() error
}

// job is one run of a statement.
type job struct {
	run       *exec.Run
	tx        *nucleus.Tx
	returning *types.Batch
	count     int64
	ledger    *ledger // nil unless the statement could meet a row twice

	outermost bool              // it runs once, and not as a part or referential action of another
	revision  *nucleus.Revision // nil unless the file is being written anew
}

// Prepare plans a change that was bound against the catalog.
func Prepare(bound logical.Statement, cat *catalog.Catalog, options plan.Options) (*Statement, error) {
	return prepare(bound, newHelpers(cat), options)
}

// preparation is a statement while it is being prepared.
type preparation struct {
	*Statement
	options plan.Options
	err     error // the first failure
}

func prepare(bound logical.Statement, helpers *helpers, options plan.Options) (*Statement, error) {
	options.NextColumn = bound.Head().NextColumn
	p := &preparation{Statement: &Statement{helpers: helpers, holds: bound.Head().Holds}, options: options}
	p.plan(bound)
	if p.err != nil {
		return nil, p.err
	}
	return p.Statement, nil
}

func (p *preparation) plan(bound logical.Statement) {
	switch bound := bound.(type) {
	case *logical.Insert:
		p.aim("Insert into", &bound.Target)
		p.change = p.insertion(bound)
	case *logical.Update:
		p.aim("Update", &bound.Target)
		p.change = p.update(bound)
	case *logical.Delete:
		p.aim("Delete from", &bound.Target)
		p.change = p.deletion(bound)
	case *logical.Merge:
		p.aim("Merge into", &bound.Target)
		p.change = p.merge(bound)
	case *logical.Compound:
		p.change = p.compound(bound)
	default:
		p.note(sqlerr.New(sqlerr.InternalError, "a %T changes no rows", bound))
	}
}

func (p *preparation) aim(verb string, target *logical.Target) {
	p.title, p.target, p.table = verb+" "+target.Table.Name, target, target.Table
	p.editor = newEditor(target.Table, p.options.Dialect)
}

func (p *preparation) note(err error) {
	if p.err == nil {
		p.err = err
	}
}

// planSource plans the node whose rows drive the statement, unless that is nil.
func (p *preparation) planSource(node logical.Node) {
	if node == nil {
		return
	}
	source, err := plan.Query(node, p.options)
	p.note(err)
	if err == nil {
		p.source, p.stream = source, source.NewStream()
	}
}

// compile prepares an expression for the rows of an image. It keeps nil.
func (p *preparation) compile(e expr.Expr, in *image) *expr.Evaluator {
	if e == nil {
		return nil
	}
	planned, err := plan.Expr(e, p.options)
	p.note(err)
	if err != nil {
		return nil
	}
	p.exprs = append(p.exprs, planned)
	return expr.Compile(planned, in.layout)
}

// Run runs the statement and returns the number of rows that it changed. The
// run's view must be the transaction's. The rows of RETURNING are added to
// returning, unless that is nil. If Run fails, it has changed nothing.
//
// The position of the row of WHERE CURRENT OF follows the run's other arguments.
func (s *Statement) Run(run *exec.Run, tx *nucleus.Tx, returning *types.Batch) (int64, error) {
	if !s.holds {
		return s.perform(job{run: run, tx: tx, returning: returning, outermost: true}, s.change.apply)
	}
	var count int64
	err := holding(run, tx, func(run *exec.Run) (err error) {
		if returning != nil {
			returning.Reset()
		}
		count, err = s.perform(job{run: run, tx: tx, returning: returning}, s.change.apply)
		return err
	})
	return count, err
}

// Files returns those that the statement changes, in the order of their IDs.
func (s *Statement) Files() []*nucleus.File {
	var files []*nucleus.File
	for _, t := range s.tables() {
		files = append(files, t.File)
	}
	slices.SortFunc(files, func(a, b *nucleus.File) int { return cmp.Compare(a.ID, b.ID) })
	return slices.Compact(files)
}

// perform does work and settles its foreign keys, as one step of the transaction.
func (s *Statement) perform(j job, work func() error) (int64, error) {
	s.job = j
	defer s.finish()
	err := j.tx.Statement(j.run.Env.Context, func() error {
		if err := work(); err != nil {
			return err
		}
		if err := s.settleLinks(); err != nil {
			return err
		}
		return s.settleGuards()
	})
	if err != nil {
		return 0, s.explain(err)
	}
	return s.count, nil
}

// finish forgets what the last run left.
func (s *Statement) finish() {
	s.job = job{}
	for _, g := range s.helpers.guards {
		g.records = nil
	}
	for _, l := range s.links {
		l.reset()
	}
	for _, action := range s.helpers.actions {
		for _, l := range action.links {
			l.reset()
		}
	}
}

// explain restates an error of the nucleus in terms of the table.
func (s *Statement) explain(err error) error { return Explain(err, s.tables()...) }

// Explain restates an error of the nucleus in terms of some tables.
func Explain(err error, tables ...*catalog.Table) error {
	e := sqlerr.From(err)
	native, ok := errors.AsType[*nucleus.Error](err)
	if !ok || native.Response != nucleus.DuplicateValue {
		return e
	}
	for _, t := range tables {
		at := slices.IndexFunc(t.Indexes, func(x *catalog.Index) bool { return x.Unique && x.ShortName == native.Field })
		if at < 0 || native.Database != t.File.Database || native.File != t.File.Number {
			continue
		}
		name := constraintName(t, t.Indexes[at])
		named := t.BlameConstraint(name, e)
		named.Message = fmt.Sprintf("duplicate key (%s) violates unique constraint %q of %s: %s",
			strings.Join(t.Indexes[at].ColumnNames(), ", "), name, t.Name, native.Message)
		if values := refusedKey(native, t, t.Indexes[at]); values != nil {
			return withKey(named, t.Indexes[at], values)
		}
		return named
	}
	return e
}

func constraintName(t *catalog.Table, x *catalog.Index) string {
	if k := t.KeyOf(x); k != nil {
		return k.Name
	}
	return x.Name
}

// hold takes the hold on a record, and reports false if it is gone.
func (s *Statement) hold(at place) (record fdt.Compressed, found bool, err error) {
	return holdRecord(s.run, s.writer(), s.table, at.isn)
}

// Explain returns the statement as a plan to print. Its stream gives the rows
// that the statement would work on, and changes nothing.
func (s *Statement) Explain() exec.Operator {
	d := exec.Description{Title: s.title, Exprs: s.exprs}
	for _, part := range s.parts {
		d.Inputs = append(d.Inputs, part.Explain())
	}
	for _, l := range s.links {
		d.Details = append(d.Details, "Foreign key "+l.key.Name)
	}
	if s.source == nil {
		return &explained{&exec.Values{}, d}
	}
	d.Inputs = append(d.Inputs, s.source)
	return &explained{s.source, d}
}

type explained struct {
	exec.Operator
	description exec.Description
}

func (e *explained) Describe() exec.Description { return e.description }
