package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// Costs, in about nanoseconds. Only their ratios matter.
const (
	keyTestCost  = 3    // testing a record's number against the keys of a join
	testCost     = 6    // evaluating an expression for a row
	scanCost     = 16   // reading the next record
	hashCost     = 16   // finding a row's key in a hash table
	rankCost     = 20   // offering a row to a top-N sort
	walkCost     = 10   // finding a row inside a record
	textTestCost = 40   // keyTestCost for a value that must be spelt out and hashed
	pickCost     = 100  // reading one of many records that a search has found
	sortCost     = 300  // sorting a row
	fetchCost    = 500  // reading a record by ISN
	seekCost     = 1000 // finding a key in a list
	valueCost    = 80   // reading the next value of a list
	postingCost  = 1    // adding a list's entry to a set
	passCost     = 3000 // passing a join's keys to a scan, however few
	reopenCost   = 400  // running a plan once more

	// slack is what a statement may spend on a list that saves nothing at the
	// present sizes. Small files thus get the plans that they will need once grown.
	slack = 10_000
)

// Guesses, for where no list tells.
const (
	equalityShare = 0.02
	rangeShare    = 0.3
	otherShare    = 0.5
	occurrences   = 3 // of an MU field or PE group
)

// Basis records the sizes of files that a plan was made for.
type Basis struct{ files []sizedFile }

type sizedFile struct {
	file    *nucleus.File
	records int
}

// Stale reports whether a file has grown or shrunk so much that planning again
// is worth its cost.
func (b *Basis) Stale(view *nucleus.View) bool {
	const factor, few = 4, 16
	for _, f := range b.files {
		reader, err := view.Reader(f.file)
		if err != nil {
			return true
		}
		if now := reader.EstimateCount(); max(now, f.records) > factor*min(now, f.records)+few {
			return true
		}
	}
	return false
}

// file is what the planner has learnt about a file.
type file struct {
	planner *planner
	reader  nucleus.Reader
	records float64 // at least 1
	// descriptors holds those that SQL can search: on fields and on slices of them.
	descriptors []*descriptors.Descriptor
	lists       map[*fdt.Field]listSize
}

type listSize struct{ entries, values float64 }

func (p *planner) fileOf(table *catalog.Table) *file {
	if f := p.files[table.File]; f != nil {
		return f
	}
	f := &file{planner: p, records: 1, lists: map[*fdt.Field]listSize{}}
	p.files[table.File] = f
	var err error
	if f.reader, err = p.View.Reader(table.File); err != nil {
		p.note(err)
		return f
	}
	records := f.reader.EstimateCount()
	f.records = float64(max(records, 1))
	if p.Basis != nil {
		p.Basis.files = append(p.Basis.files, sizedFile{table.File, records})
	}
	for _, field := range slices.Concat(table.File.Table.Elementary(), table.File.Table.Derived()) {
		if field.Has(fdt.DE) && (field.Kind == fdt.Stored || field.Kind == fdt.Sub || field.Kind == fdt.Super) {
			d, err := f.reader.Descriptor(field)
			p.note(err)
			if err == nil {
				f.descriptors = append(f.descriptors, d)
			}
		}
	}
	return f
}

// descriptor returns that of a stored field, or nil.
func (f *file) descriptor(field *fdt.Field) *descriptors.Descriptor {
	for _, d := range f.descriptors {
		if d.Field() == field {
			return d
		}
	}
	return nil
}

func (f *file) measure(field *fdt.Field, ranges ...descriptors.Range) listSize {
	estimate, err := f.reader.Estimate(field, ranges...)
	f.planner.note(err)
	return listSize{float64(estimate.Entries), float64(estimate.Values)}
}

// list returns the size of a descriptor's whole list, as at least one entry.
func (f *file) list(field *fdt.Field) listSize {
	size, known := f.lists[field]
	if !known {
		size = f.measure(field, descriptors.Range{})
		if size.entries < 1 || size.values < 1 {
			size = listSize{f.records, f.records} // the transaction itself has filled the file, if anything has
		}
		f.lists[field] = size
	}
	return size
}

// reading returns the cost of reading so many of the records.
func (f *file) reading(records float64) float64 {
	return math.Min(records*fetchCost, (f.records+records)*scanCost/2)
}

// origin is the column of a table that a column of the statement shows.
type origin struct {
	file   *file
	source *catalog.Column
}

// distinctValues estimates how many values an expression has, if a list tells.
func (p *planner) distinctValues(e expr.Expr) (values float64, known bool) {
	c, ok := expr.Uncast(e).(*expr.Column)
	if !ok {
		return 0, false
	}
	switch o := p.origins[c.ID]; {
	case o.file == nil:
	case o.source.IsSeqno() && o.source.Level == 0:
		return o.file.records, true
	case o.source.IsSeqno():
		return occurrences, true
	case o.file.descriptor(o.source.Field) != nil:
		return o.file.list(o.source.Field).values, true
	}
	return 0, false
}

// selectivity estimates the share of rows that meet all the conditions.
func (p *planner) selectivity(conditions []expr.Expr) float64 {
	share := 1.0
	for _, e := range conditions {
		share *= p.share(e)
	}
	return share
}

func (p *planner) share(e expr.Expr) float64 {
	switch e := e.(type) {
	case *expr.And:
		return p.selectivity(e.Args)
	case *expr.Or:
		if share, known := p.shares[e]; known {
			return share
		}
		none := 1.0
		for _, alternative := range e.Args {
			none *= 1 - p.share(alternative)
		}
		return 1 - none
	case *expr.InList:
		return math.Min(float64(len(e.List))*p.equalShare(p.equalGuess(e.Arg), e.Arg), 1)
	case *expr.Compare:
		switch e.Op {
		case expr.Eq, expr.NotDistinct:
			return p.equalShare(p.equalGuess(e.Left), e.Left, e.Right)
		case expr.Lt, expr.Le, expr.Gt, expr.Ge:
			return rangeShare
		}
	case *expr.Like:
		return rangeShare
	}
	return otherShare
}

// fileBehind returns the file whose column e is, or nil.
func (p *planner) fileBehind(e expr.Expr) *file {
	if c, ok := expr.Uncast(e).(*expr.Column); ok {
		return p.origins[c.ID].file
	}
	return nil
}

// equalGuess takes a value that is asked for to occur, also in a small file.
func (p *planner) equalGuess(e expr.Expr) float64 {
	if f := p.fileBehind(e); f != nil {
		return max(equalityShare, 1/f.records)
	}
	return equalityShare
}

// equalShare estimates the share of rows in which the operands of an equality
// agree, and gives the guess if no list tells.
func (p *planner) equalShare(guess float64, operands ...expr.Expr) float64 {
	most := 0.0
	for _, e := range operands {
		values, _ := p.distinctValues(e)
		most = math.Max(most, values)
	}
	if most == 0 {
		return guess
	}
	return 1 / most
}
