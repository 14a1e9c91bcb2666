// Package profile says what the fields of a file hold: how many records fill
// them, their range, their distinct and commonest values, and what looks wrong.
//
// It reads the file once, a column at a time and in bounded memory. Every figure
// is exact unless it is marked as an estimate. An empty value (blanks, or zero) is
// no value here, except under option NC, where it differs from null.
package profile

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// File is the profile of a file.
type File struct {
	Records int64
	// Fields has the elementary fields and the PE groups, in definition order.
	Fields []Field
}

// Field is the profile of a field. That of a PE group has no values.
type Field struct {
	*fdt.Field
	Filled int64 // records with a value, or with an occurrence of the group
	Values int64 // in all occurrences
	// MostOccurrences is the longest list of an MU field, or the most
	// occurrences of the PE group that this is or stands in; otherwise 0.
	MostOccurrences int
	// Longest is the most characters of a text, bytes of a B value or digits of
	// an F, P or U number.
	Longest int

	Min, Max  string // as [fdt.Field.Text] shows them; a long text is cut
	Distinct  Count
	Commonest []Frequency // by falling count
	Suspects  []Suspect
	// LooksLike, if not empty, is what the values seem to be beyond their format.
	LooksLike string
}

// Count is a number that may be an estimate.
type Count struct {
	N int64
	// Estimate is set where the values were too many to keep. The number of
	// distinct values is then within about 1%, and a frequency is a lower bound.
	Estimate bool
}

// Frequency is how often a value occurs.
type Frequency struct {
	Value string
	Count Count
}

// Suspect is the values of a field that look wrong in one way.
type Suspect struct {
	Kind    string
	Count   int64
	ISN     isn.ISN // of the first
	Example string  // its value
}

// Options are the settings of a profile. The zero value is the default.
type Options struct {
	Commonest int // how many values to list; by default 3
	Memory    int // bytes for the values of all fields; by default 256 MB
	// Progress, if not nil, is told now and then how many records have been read.
	Progress func(read int64)
}

// Read makes the profile of a file.
func Read(ctx context.Context, file nucleus.Reader, options Options) (*File, error) {
	table := file.File().Table
	fields := newFieldTallies(table, options)
	columns := make([]column, min(runtime.GOMAXPROCS(0), len(fields)))
	result, batch := new(File), newSharedBatch(table)
	cursor := file.Scan(nucleus.Scan{})
	for {
		if err := cmp.Or(ctx.Err(), batch.fill(cursor)); err != nil {
			return nil, err
		}
		if len(batch.isns) == 0 {
			break
		}
		if err := addBatch(fields, batch, columns); err != nil {
			return nil, err
		}
		result.Records += int64(len(batch.isns))
		if options.Progress != nil {
			options.Progress(result.Records)
		}
	}
	for _, f := range fields {
		result.Fields = append(result.Fields, f.result(cmp.Or(options.Commonest, 3)))
	}
	return result, nil
}

// addBatch shares the fields out among one goroutine for each column. Every field
// still gets its values in the order of the file, so timing never shows in a result.
func addBatch(fields []*fieldTally, batch *sharedBatch, columns []column) error {
	var taken atomic.Int64
	work := func(c *column) (err error) {
		defer guard.Catch(&err)
		for n := taken.Add(1); n <= int64(len(fields)); n = taken.Add(1) {
			tally := fields[n-1]
			if err := c.read(batch, tally.Field.Field); err != nil {
				return err
			}
			tally.addColumn(c, batch.isns)
		}
		return nil
	}
	var workers sync.WaitGroup
	errs := make([]error, len(columns))
	for i := range columns {
		workers.Go(func() { errs[i] = work(&columns[i]) })
	}
	workers.Wait()
	return cmp.Or(errs...)
}

func newFieldTallies(table *fdt.Table, options Options) (fields []*fieldTally) {
	memory := cmp.Or(options.Memory, 256<<20) / max(len(table.Elementary()), 1)
	for _, f := range table.Fields() {
		if f.IsElementary() || f.Has(fdt.PE) {
			fields = append(fields, &fieldTally{Field: Field{Field: f}, values: newValueTally(memory), judge: newJudge(f)})
		}
	}
	return fields
}
