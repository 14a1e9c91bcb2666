package write

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// HoldRows runs a query that has a FOR UPDATE anywhere in it, and returns all its rows.
// Reading is told of each view that it tries; the rows are those of the last.
func HoldRows(run *exec.Run, tx *nucleus.Tx, query exec.Operator, reading func(*nucleus.View)) (*types.Batch, error) {
	rows, stream := types.NewBatch(exec.Types(query.Output())), query.NewStream()
	err := holding(run, tx, func(run *exec.Run) error {
		reading(run.View)
		rows.Reset()
		return exec.Each(run, stream, func(b *types.Batch) error {
			rows.AppendBatch(b)
			return nil
		})
	})
	return rows, err
}

// holding runs a statement whose plans have an exec.Lock. If a record has changed
// by the time its hold is granted, the attempt fails, and must leave no change.
// The statement then runs again on a newer view. It keeps its holds meanwhile,
// so that each attempt gets further than the last.
func holding(run *exec.Run, tx *nucleus.Tx, attempt func(*exec.Run) error) error {
	h := &holder{tx: tx, unwanted: map[recordID]*nucleus.File{}}
	run.Holder = h
	err := attempt(run)
	for h.stale {
		err = h.retry(run, attempt)
	}
	if err != nil {
		return err
	}
	// Others may be waiting for the records that only an earlier attempt wanted.
	for id, file := range h.unwanted {
		tx.Release(file, id.isn)
	}
	return nil
}

// holder is the exec.Holder of one statement.
type holder struct {
	tx *nucleus.Tx
	// stale tells that the present attempt has met a record that has changed.
	stale bool
	// taken has the records that the statement has come to hold, and unwanted
	// those of them that the present attempt has not asked for.
	taken    []exec.Record
	unwanted map[recordID]*nucleus.File
}

type recordID struct {
	file uint64
	isn  isn.ISN
}

var errStale = errors.New("a record has changed since the statement read it")

func (h *holder) retry(run *exec.Run, attempt func(*exec.Run) error) error {
	h.stale = false
	for _, r := range h.taken {
		h.unwanted[recordID{r.File.ID, r.ISN}] = r.File
	}
	view, err := h.tx.View()
	if err != nil {
		return err
	}
	defer view.Close()
	again := run.Nested(view, run.Env.Params)
	defer again.End()
	again.Holder = h
	return attempt(again)
}

// Hold takes the holds in a fixed order, so that two statements cannot deadlock
// each other by that.
func (h *holder) Hold(run *exec.Run, records []exec.Record, wait exec.LockWait) (granted bool, err error) {
	if wait != exec.Wait {
		defer h.tx.SetWait(h.tx.Wait())
		h.tx.SetWait(nucleus.NoWait)
	}
	slices.SortFunc(records, func(a, b exec.Record) int {
		return cmp.Or(cmp.Compare(a.File.ID, b.File.ID), cmp.Compare(a.ISN, b.ISN))
	})
	before := len(h.taken)
	current, err := h.take(run, records)
	switch {
	case wait == exec.SkipLocked && (errors.Is(err, nucleus.RecordHeld) || err == nil && !current):
		// A record that has changed was held by another a moment ago, and is skipped too.
		for _, r := range h.taken[before:] {
			h.tx.Release(r.File, r.ISN)
		}
		h.taken = h.taken[:before]
		return false, nil
	case err != nil:
		return false, err
	case !current:
		h.stale = true
		return false, errStale
	}
	for _, r := range records {
		delete(h.unwanted, recordID{r.File.ID, r.ISN})
	}
	return true, nil
}

// take holds records, and reports whether all are as the run's view shows them.
func (h *holder) take(run *exec.Run, records []exec.Record) (current bool, err error) {
	current = true
	for _, r := range records {
		if err := run.Err(); err != nil {
			return false, err
		}
		before, mode := h.tx.HoldMode(r.File, r.ISN), hold.Exclusive
		if r.Shared {
			mode = hold.Shared
		}
		if before >= mode {
			continue
		}
		latest, err := h.tx.HoldAs(run.Env.Context, r.File, r.ISN, mode)
		if errors.Is(err, nucleus.InvalidISN) {
			current = false
			continue
		}
		if err != nil {
			return false, err
		}
		if before != hold.None { // so nobody has changed it, and the hold outlasts the statement
			continue
		}
		h.taken = append(h.taken, r)
		reader, err := run.View.Reader(r.File)
		if err != nil {
			return false, err
		}
		seen, err := reader.Read(r.ISN)
		if err != nil {
			return false, err
		}
		current = current && bytes.Equal(latest, seen)
	}
	return current, nil
}

// holdRecord takes the hold on a record and returns its latest version, or
// reports that it is gone.
func holdRecord(run *exec.Run, tx recordWriter, t *catalog.Table, id isn.ISN) (record fdt.Compressed, found bool, err error) {
	record, err = tx.Hold(run.Env.Context, t.File, id)
	if errors.Is(err, nucleus.InvalidISN) {
		return nil, false, nil
	}
	return record, err == nil, err
}

func readRecord(view *nucleus.View, t *catalog.Table, id isn.ISN) (fdt.Compressed, error) {
	reader, err := view.Reader(t.File)
	if err != nil {
		return nil, err
	}
	return reader.Read(id)
}
