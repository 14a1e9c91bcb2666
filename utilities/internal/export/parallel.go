package export

import (
	"cmp"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/guard"
)

// mostJobs bounds the memory of an export, since each job may hold a row group.
const mostJobs = 4

// job writes the files of some tables.
type job struct {
	tables []*Table // if there are several, their rows are addressed
	// write gets the rows of each table, and returns their summaries.
	write func(rows []Rows) ([]*TableSummary, error)

	abandoned atomic.Bool // an earlier job has failed
	summaries []*TableSummary
	err       error
}

var errAbandoned = errors.New("an earlier table has failed")

// run does several jobs at a time. Its error and its manifest are those of doing
// one after the other: jobs open their tables in order, and a failure stops only
// the later ones.
func (d *Directory) run(jobs []*job) error {
	var running sync.WaitGroup
	places := make(chan struct{}, min(runtime.GOMAXPROCS(0), mostJobs))
	for i, j := range jobs {
		places <- struct{}{}
		if j.abandoned.Load() {
			break
		}
		rows, err := j.open()
		if err != nil {
			j.err = errors.Join(err, closeAll(rows))
			break
		}
		running.Go(func() {
			defer func() { <-places }()
			j.do(rows)
			if j.err != nil {
				for _, later := range jobs[i+1:] {
					later.abandoned.Store(true)
				}
			}
		})
	}
	running.Wait()
	var err error
	for _, j := range jobs {
		err = cmp.Or(err, j.err)
		d.Manifest.Tables = append(d.Manifest.Tables, j.summaries...)
	}
	return err
}

// open returns the rows that it has opened, even with an error.
func (j *job) open() (opened []Rows, err error) {
	defer guard.Catch(&err)
	for _, t := range j.tables {
		rows, err := t.Open(len(j.tables) > 1)
		if err != nil {
			return opened, err
		}
		opened = append(opened, jobRows{rows, j})
	}
	return opened, nil
}

func (j *job) do(rows []Rows) {
	defer func() { j.err = errors.Join(j.err, closeAll(rows)) }()
	defer guard.Catch(&j.err)
	j.summaries, j.err = j.write(rows)
}

func closeAll(all []Rows) (err error) {
	for _, rows := range all {
		err = errors.Join(err, rows.Close())
	}
	return err
}

// jobRows are rows that fail once their job is abandoned.
type jobRows struct {
	Rows
	job *job
}

func (r jobRows) Next() (*columnar.Batch, error) {
	if r.job.abandoned.Load() {
		return nil, errAbandoned
	}
	return r.Rows.Next()
}
