package nucleus

import (
	"cmp"
	"context"
	"runtime/debug"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
)

// A transaction keeps its changes in memory, and holds each record by itself. A
// statement that is too large for that holds the whole file, and writes it anew.
// That shuts other writers out, and costs as much for the records that do not
// change. So it is the last resort for a small share of a file.

// Workload is what a statement is about to change in one file.
type Workload struct {
	Records int
	Size    int // of a usual one, in bytes
}

// memory returns what the changes would take in a transaction, at most.
func (w Workload) memory(l *layout) int64 {
	const holdMemory = 200
	each := 2*w.Size + holdMemory + changeMemory*(1+len(l.lists))
	return int64(w.Records) * int64(each)
}

// WorkloadOf returns that of changing some records of a file, by reading a few of them.
func (tx *Tx) WorkloadOf(f *File, among *isn.Set) (Workload, error) {
	const samples = 16
	r, err := tx.latestOf(f)
	if err != nil || among.IsEmpty() {
		return Workload{}, err
	}
	first, step, total := among.Min(), (among.Max()-among.Min())/samples, 0
	for i := range isn.ISN(samples) {
		record, _, err := r.ReadFields(among.After(first+i*step-1), nil)
		if err != nil {
			return Workload{}, err
		}
		total += len(record)
	}
	return Workload{among.Len(), total / samples}, nil
}

// Escalate reports whether a statement should do its work by [Tx.Revise] or
// [Tx.Load]. If so, the transaction now holds the file.
//
// That is so if the work would need more than the given bytes of memory, concerns
// a good share of the file, and nobody else is writing there. If it would need far
// more, the share does not matter, and Escalate waits for the other writers.
// A wait that fails is no error, since the work may still succeed in memory. The
// transaction then does not wait for that file again.
func (tx *Tx) Escalate(ctx context.Context, f *File, w Workload, memory int64) (bool, error) {
	r, err := tx.latestOf(f)
	if err != nil || !tx.canWriteAnew(r.layout) {
		return false, err
	}
	if r.own != nil { // writing the file anew frees these too
		w.Records += r.own.records.Len()
	}
	need := w.memory(r.layout)
	wait := NoWait
	switch {
	case need > mostMemory(memory):
		if !tx.waitedInVain[f.ID] {
			wait = cmp.Or(tx.options.Wait, DefaultWait)
		}
	case need <= memory || w.Records <= r.EstimateCount()/inPlaceCost:
		return false, nil
	}
	if err := tx.nucleus.mayWrite(); err != nil {
		return false, err
	}
	if tx.holds.Acquire(ctx, hold.Key{File: f.ID}, hold.Exclusive, wait) != nil {
		if wait != NoWait && ctx.Err() == nil {
			tx.waitedInVain = withEntry(tx.waitedInVain, f.ID, true)
		}
		return false, ctx.Err()
	}
	l, err := tx.holdFile(ctx, f, hold.Exclusive)
	return err == nil && tx.canWriteAnew(l), err
}

// mostMemory returns how far changes may exceed the usual memory. That is less
// if Go has been given a limit, as by GOMEMLIMIT.
func mostMemory(usual int64) int64 {
	const farMore = 8
	limit := debug.SetMemoryLimit(-1) // only reads it
	return max(min(farMore*usual, limit/2), usual/2)
}

func (tx *Tx) latestOf(f *File) (Reader, error) {
	if err := tx.usable(); err != nil {
		return Reader{}, err
	}
	l, err := tx.catalog().resolve(f)
	if err != nil {
		return Reader{}, err
	}
	return tx.reader(l)
}

// canWriteAnew reports whether writing a file anew has the same outcome as changing its records.
func (tx *Tx) canWriteAnew(l *layout) bool {
	hasReferrers := len(tx.catalog().referrers[l.address()]) > 0 // their actions need each change
	checksLater := tx.options.DeferChecks || tx.depth > 1
	// The new file would show what others have changed since the snapshot.
	isBehind := tx.snapshot != nil && tx.snapshot.future.changesFile(l.ID, tx.latest.future)
	return !hasReferrers && !checksLater && !isBehind && !slices.ContainsFunc(l.lists, needsExit)
}
