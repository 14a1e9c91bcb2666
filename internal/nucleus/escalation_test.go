package nucleus_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"runtime/debug"
	"testing"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
)

// A record of a loadBench, with its three lists, is reckoned at 2000 bytes if it has this size.
const reckonedSize = 500

func (b loadBench) begin(options nucleus.TxOptions) *nucleus.Tx {
	tx, err := b.n.Begin(options)
	if err != nil {
		b.t.Fatal(err)
	}
	b.t.Cleanup(tx.Rollback)
	return tx
}

func (b loadBench) escalates(ctx context.Context, tx *nucleus.Tx, records int, memory int64) bool {
	b.t.Helper()
	large, err := tx.Escalate(ctx, b.file, nucleus.Workload{Records: records, Size: reckonedSize}, memory)
	if err != nil {
		b.t.Fatal(err)
	}
	return large
}

// writing returns a transaction that has changed a record of the file.
func (b loadBench) writing() *nucleus.Tx {
	tx := b.begin(nucleus.TxOptions{})
	if err := tx.Delete(b.t.Context(), b.file, fillerISN); err != nil {
		b.t.Fatal(err)
	}
	return tx
}

func TestLimitsOfEscalation(t *testing.T) {
	const giga = 1 << 30
	b := newLoadBench(t, nucleustest.Open(t), 1, loadFDT, 800)
	for _, c := range []struct {
		name            string
		records         int
		memory, goLimit int64
		want            bool
	}{
		{"it just fits", 200, 400_000, math.MaxInt64, false},
		{"it does not fit", 200, 399_999, math.MaxInt64, true},
		{"an eighth of the file", 100, 100_000, math.MaxInt64, false},
		{"more than an eighth", 101, 100_000, math.MaxInt64, true},
		{"eight times the memory", 40, 10_000, math.MaxInt64, false},
		{"more than eight times", 41, 10_000, math.MaxInt64, true},
		{"half of Go's limit", 400_000, giga, 1600e6, false},
		{"more than half of Go's limit", 400_001, giga, 1600e6, true},
		{"under half the memory, with a low limit", 268_000, giga, 600e6, false},
		{"over half the memory, with a low limit", 269_000, giga, 600e6, true},
	} {
		tx := b.begin(nucleus.TxOptions{})
		before := debug.SetMemoryLimit(c.goLimit)
		got := b.escalates(t.Context(), tx, c.records, c.memory)
		debug.SetMemoryLimit(before)
		other := b.begin(nucleus.TxOptions{Wait: nucleus.NoWait})
		held := errors.Is(other.HoldDefinition(t.Context(), b.file), nucleus.RecordHeld)
		if got != c.want || held != c.want {
			t.Errorf("%s: escalated %v and holds the file %v, want %v", c.name, got, held, c.want)
		}
		tx.Rollback()
		other.Rollback()
	}
}

func TestEscalationCountsEarlierChanges(t *testing.T) {
	b := newLoadBench(t, nucleustest.Open(t), 1, loadFDT, 8)
	if tx := b.writing(); !b.escalates(t.Context(), tx, 2, 5000) {
		t.Error("three records of 2000 bytes were taken to fit in 5000")
	}
}

func TestEscalationWaitsOnlyOnceAndForFarMore(t *testing.T) {
	b := newLoadBench(t, nucleustest.Open(t), 1, loadFDT, 8)
	writer, tx := b.writing(), b.begin(nucleus.TxOptions{})
	waits := func(memory int64) bool {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		done := make(chan struct{})
		go func() {
			defer close(done)
			_, _ = tx.Escalate(ctx, b.file, nucleus.Workload{Records: 8, Size: reckonedSize}, memory)
		}()
		for b.n.Activity().Waiting == 0 {
			select {
			case <-done:
				return false
			case <-time.After(time.Millisecond):
			}
		}
		cancel()
		<-done
		return true
	}
	if waits(2000) {
		t.Error("it waited, though memory would do")
	}
	if !waits(1999) {
		t.Error("it did not wait")
	}
	tx.SetWait(time.Millisecond)
	if b.escalates(t.Context(), tx, 8, 0) {
		t.Error("it escalated beside another writer")
	}
	tx.SetWait(time.Minute)
	if waits(0) {
		t.Error("it waited again, as an INSERT would for each batch of rows")
	}
	writer.Rollback()
	if !b.escalates(t.Context(), tx, 8, 0) {
		t.Error("it did not escalate once it was alone")
	}
}

func TestEscalationOnASnapshot(t *testing.T) {
	n := nucleustest.Open(t)
	same, changed, loaded := newLoadBench(t, n, 1, loadFDT, 8), newLoadBench(t, n, 2, loadFDT, 8), newLoadBench(t, n, 3, loadFDT, 0)
	tx := same.begin(nucleus.TxOptions{Isolation: nucleus.RepeatableRead})
	if err := tx.HoldDefinition(t.Context(), same.file); err != nil {
		t.Fatal(err)
	}
	_, _, err := loaded.load(nucleus.LoadOptions{}, false, loadRow{key: "new"})
	if err := errors.Join(err, changed.writing().Commit(t.Context())); err != nil {
		t.Fatal(err)
	}
	if changed.escalates(t.Context(), tx, 8, 0) || loaded.escalates(t.Context(), tx, 8, 0) {
		t.Error("it would show what another has changed since the snapshot")
	}
	for statement := range 2 {
		if !same.escalates(t.Context(), tx, 8, 0) {
			t.Fatalf("statement %d stays in memory, though nobody else has changed its file", statement+1)
		}
		if err := tx.Revise(t.Context(), same.file, func(*nucleus.Revision) error { return nil }); err != nil {
			t.Fatal(err)
		}
	}
}

func TestWhatCannotBeWrittenAnew(t *testing.T) {
	n, ctx := nucleustest.Open(t), t.Context()
	plain, withExit := newLoadBench(t, n, 1, loadFDT, 8), newLoadBench(t, n, 2, loadFDT+"\nHY,6,A=HYPER(9,AA)", 0)
	deferring := plain.begin(nucleus.TxOptions{DeferChecks: true})
	if plain.escalates(ctx, deferring, 8, 0) {
		t.Error("it would make checks that have been put off")
	}
	deferring.Rollback()
	tx := plain.begin(nucleus.TxOptions{})
	if withExit.escalates(ctx, tx, 8, 0) {
		t.Error("it would call an exit for records that do not change")
	}
	err := tx.Statement(ctx, func() error {
		return tx.Statement(ctx, func() error {
			if plain.escalates(ctx, tx, 8, 0) {
				t.Error("it would make checks before the outer statement has ended")
			}
			return nil
		})
	})
	if err != nil {
		t.Fatal(err)
	}
}

// SQL takes the key that it reports from the refused record.
func TestBulkWorkNamesTheRecordWithADuplicate(t *testing.T) {
	b := newLoadBench(t, nucleustest.Open(t), 1, loadFDT, 2)
	key := b.file.Table.Short("AA")
	record := b.file.Table.NewRecord()
	record.Set(key, fdt.At{}, fdt.Value("f0"))
	_, _, ofLoad := b.load(nucleus.LoadOptions{}, false, loadRow{key: "f0"})
	ofRevision := b.begin(nucleus.TxOptions{}).Revise(t.Context(), b.file, func(r *nucleus.Revision) error {
		return r.Update(t.Context(), b.file, fillerISN+1, record)
	})
	for _, err := range []error{ofLoad, ofRevision} {
		e, ours := errors.AsType[*nucleus.Error](err)
		if !ours || e.Response != nucleus.DuplicateValue || !bytes.Equal(nucleus.RefusedRecord(e), record.Compress(nil)) {
			t.Errorf("%v comes without its record", err)
		}
	}
}
