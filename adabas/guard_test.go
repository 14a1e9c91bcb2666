package adabas_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
)

func init() {
	adabas.RegisterHyper(21, func(parents [][]adabas.Value, emit func(any, int)) error {
		if parents[0][0].String() == "HYPER" {
			panic("the exit's fault")
		}
		emit(1, 0)
		return nil
	})
	adabas.RegisterCollation(8, func(dst, text []byte) []byte {
		if string(text) == "COLLATE" {
			panic("the exit's fault")
		}
		return append(dst, text...)
	})
}

// panickingBench has a file with some committed records, in a store that panics on demand.
func panickingBench(t *testing.T, records int) (bench, *nucleustest.Panics) {
	n, panics := nucleustest.OpenPanicking(t)
	b := benchOn(t, (*adabas.Store)(n), "1,AA,8,A,DE%1,AB,8,A%1,AC,8,W%HY,2,F=HYPER(21,AA)%CO=COLLATING(AC,'de')")
	b.check(b.file.Alter(t.Context(), withCollationExit))
	for range records {
		must(b.tryAdd(adabas.Fields{"AA": "OLD"}))
	}
	b.check(b.session.Commit(t.Context()))
	return b, panics
}

func (b bench) activity() nucleus.Activity { return (*nucleus.Nucleus)(b.store).Activity() }

func (b bench) mentions(err error, words ...string) {
	b.Helper()
	for _, word := range words {
		if !strings.Contains(fmt.Sprint(err), word) {
			b.Errorf("got %v, want an error with %q", err, word)
		}
	}
}

func setting(field, value string) func(*adabas.Record) error {
	return func(r *adabas.Record) error { return r.Set(field, value) }
}

func panicOf(work func()) (value any) {
	defer func() { value = recover() }()
	work()
	return nil
}

func TestPanickingExitFailsOnlyItsCall(t *testing.T) {
	for field, value := range map[string]string{"AA": "HYPER", "AC": "COLLATE"} {
		b, _ := panickingBench(t, 2)
		ctx := t.Context()
		b.check(b.session.Modify(ctx, b.file, 1, setting("AA", "KEPT")))
		holds := b.activity().Holds

		bad := must(b.session.Read(ctx, b.file, 2))
		b.check(bad.Set(field, value))
		for _, err := range []error{
			b.session.Update(ctx, bad), second(b.session.Store(ctx, bad)), b.session.Modify(ctx, b.file, 2, setting(field, value)),
		} {
			b.refuses(adabas.ErrInvalidValue, err)
			b.mentions(err, "panicked at adabas/guard_test.go:", "the exit's fault")
		}
		b.expect(b.activity().Holds, fmt.Sprint(holds))
		b.check(b.session.Commit(ctx))
		b.expect(must(b.session.Read(ctx, b.file, 1)).Get("AA"), "KEPT")

		b.mentions(second(b.file.Load(ctx, func(yield func(*adabas.Record, error) bool) { yield(bad, nil) })), "the exit's fault")
		b.expect(b.activity(), "{1 0 0}")
	}
}

func TestPanickingExitFailsSearchAndInversion(t *testing.T) {
	b, _ := panickingBench(t, 1)
	err := second(b.session.Find(t.Context(), b.file, adabas.Field("CO").Eq("COLLATE")))
	b.refuses(adabas.ErrInvalidSearch, err)
	b.mentions(err, "collation exit 8 panicked")

	b.check(b.session.Modify(t.Context(), b.file, 1, setting("AB", "HYPER")))
	b.check(b.session.Commit(t.Context()))
	b.mentions(b.file.AddFields(t.Context(), must(fdt.ParseField("H2,2,F=HYPER(21,AB)"))), "hyperexit 21 panicked")
	b.expect(b.activity(), "{1 0 0}")
}

func TestOwnPanicBacksOut(t *testing.T) {
	b, panics := panickingBench(t, 2)
	attempts := 0
	err := b.session.Transact(t.Context(), func() error {
		attempts++
		b.check(b.session.Delete(t.Context(), b.file, 1))
		panics.OnRead.Store(true)
		defer panics.OnRead.Store(false)
		b.refuses(adabas.ErrBackedOut, b.session.Delete(t.Context(), b.file, 2))
		b.expect(b.activity().Holds, "0")
		return nil
	})
	b.refuses(adabas.ErrBackedOut, err)
	b.mentions(err, "internal error: panic at nucleustest/panicking.go:")
	b.expect([]int{attempts, must(b.session.Count(t.Context(), b.file))}, "[1 2]")
}

func TestOwnPanicFailsReadsAndBulkWork(t *testing.T) {
	b, panics := panickingBench(t, 2)
	panics.OnRead.Store(true)
	b.refuses(adabas.ErrStorage, second(b.session.Read(t.Context(), b.file, 1)))
	b.refuses(adabas.ErrStorage, second(b.session.Find(t.Context(), b.file, adabas.Field("AA").Eq("OLD"))))
	b.refuses(adabas.ErrStorage, lastError(b.session.ReadPhysical(t.Context(), b.file)))
	panics.OnRead.Store(false)

	panics.OnStage.Store(true) // a list is staged by a goroutine of its own
	b.mentions(b.file.Invert(t.Context(), "AB"), "the store's fault")
	panics.OnStage.Store(false)
	b.expect(b.activity(), "{1 0 0}")
	b.check(b.file.Invert(t.Context(), "AB"))
}

func lastError(records func(func(*adabas.Record, error) bool)) (last error) {
	for _, last = range records {
	}
	return last
}

func TestCallersPanicReachesTheCaller(t *testing.T) {
	b, _ := panickingBench(t, 2)
	ctx := t.Context()
	b.expect(panicOf(func() {
		for range b.session.ReadPhysical(ctx, b.file) {
			panic("loop")
		}
	}), "loop")
	b.expect(panicOf(func() { _ = b.session.Modify(ctx, b.file, 1, func(*adabas.Record) error { panic("change") }) }), "change")
	b.expect(panicOf(func() {
		_ = b.session.Step(ctx, func() error { panic(fmt.Sprint("step ", b.session.Delete(ctx, b.file, 2))) })
	}), "step <nil>")
	other := b.another()
	must(other.session.TryHold(ctx, b.file, 1))
	other.session.Close()
	b.check(b.session.Commit(ctx))
	b.expect(must(b.session.Count(ctx, b.file)), "2")
	b.expect(b.activity(), "{1 0 0}")
}

func TestPanicInTheCommitterStopsWrites(t *testing.T) {
	const writers = 16
	b, panics := panickingBench(t, writers)
	panics.OnApply.Store(true)
	remove := func(id adabas.ISN) error {
		return b.store.Transact(t.Context(), func(s *adabas.Session) error { return s.Delete(t.Context(), b.file, id) })
	}
	var all sync.WaitGroup
	for id := range adabas.ISN(writers) {
		all.Go(func() { b.refuses(adabas.ErrStorage, remove(id+1)) })
	}
	all.Wait()
	panics.OnApply.Store(false)
	b.mentions(remove(1), "takes no writes", "the store's fault")
	b.expect(must(b.session.Count(t.Context(), b.file)), fmt.Sprint(writers))
	b.expect(b.activity(), "{1 0 0}")
}

func TestPanicFailsADirectCommand(t *testing.T) {
	b, panics := panickingBench(t, 2)
	s := must(direct.NewSession(b.store, direct.Options{}))
	defer s.Close()
	update := func(value string) error {
		return s.Call(t.Context(), &direct.Call{Command: "A1", File: 1, ISN: 1, Option2: 'H', Format: "AA.", Record: []byte(value)})
	}
	b.refuses(adabas.ErrInvalidValue, update("HYPER   "))
	b.expect(b.activity().Holds, "0")
	b.check(update("NEW     "))
	panics.OnRead.Store(true)
	b.refuses(adabas.ErrBackedOut, update("NEWER   "))
	panics.OnRead.Store(false)
	b.expect(b.activity(), "{1 0 0}")
	b.check(update("NEWEST  "))
	b.refuses(adabas.ErrInvalidCommand, s.Call(t.Context(), nil))
}

// waitingContext tells when a call has begun to wait.
type waitingContext struct {
	context.Context
	waiting chan struct{}
}

func (c waitingContext) Done() <-chan struct{} {
	close(c.waiting)
	return nil
}

func TestSessionInAnotherCallIsBusy(t *testing.T) {
	b, _ := panickingBench(t, 2)
	commands := must(direct.NewSession(b.store, direct.Options{}))
	hi := func(ctx context.Context, id adabas.ISN) error {
		return commands.Call(ctx, &direct.Call{Command: "HI", File: 1, ISN: id})
	}
	hold := func(ctx context.Context, id adabas.ISN) error { return second(b.session.Hold(ctx, b.file, id)) }
	for _, session := range []struct {
		hold  func(context.Context, adabas.ISN) error
		close func()
	}{{hold, b.session.Close}, {hi, commands.Close}} {
		holder := b.another().session
		must(holder.Hold(t.Context(), b.file, 1))
		ctx, done := waitingContext{t.Context(), make(chan struct{})}, make(chan error)
		go func() { done <- session.hold(ctx, 1) }()
		<-ctx.waiting
		b.refuses(adabas.ErrSessionBusy, session.hold(t.Context(), 2))
		session.close()
		holder.Close()
		b.check(<-done)
		b.expect(b.activity(), "{1 0 0}")
	}
}

func TestSharedSessionHarmsNoOther(t *testing.T) {
	const goroutines, each = 4, 100
	b, _ := panickingBench(t, goroutines*each)
	share := func(work func(id adabas.ISN)) {
		var all sync.WaitGroup
		for g := range adabas.ISN(goroutines) {
			all.Go(func() {
				for i := range adabas.ISN(each) {
					work(1 + g*each + i)
				}
			})
		}
		all.Wait()
	}
	share(func(id adabas.ISN) {
		if _, err := b.session.Read(t.Context(), b.file, id); err != nil {
			t.Errorf("a read outside a transaction: %v", err)
		}
	})
	var deleted atomic.Int64
	share(func(id adabas.ISN) {
		err := b.session.Delete(t.Context(), b.file, id)
		if err == nil {
			deleted.Add(1)
			err = b.session.Commit(t.Context())
		}
		if err != nil && !errors.Is(err, adabas.ErrSessionBusy) {
			t.Error(err)
		}
	})
	b.check(b.session.Commit(t.Context()))
	b.expect(must(b.another().session.Count(t.Context(), b.file)), fmt.Sprint(goroutines*each-deleted.Load()))
}

func TestNilRecordOrListIsAnError(t *testing.T) {
	b, _ := panickingBench(t, 1)
	ctx, s := t.Context(), b.session
	for _, r := range []*adabas.Record{nil, {}} {
		for _, err := range []error{
			second(s.Store(ctx, r)), s.StoreAt(ctx, 9, r), s.Update(ctx, r), s.Replace(ctx, 1, r),
			second(b.file.Load(ctx, func(yield func(*adabas.Record, error) bool) { yield(r, nil) })),
			r.Get("AA").Err(), r.Set("AA", "A"), r.SetFields(nil), r.Append("AA", "A"), r.Remove("AA", 1), second(r.Count("AA")),
			r.Decode(&struct{}{}), r.Encode(struct{}{}), second(adabas.Values[string](r, "AA")),
		} {
			b.refuses(adabas.ErrInvalidCommand, err)
		}
	}
	for _, list := range []*adabas.List{nil, {}} {
		b.refuses(adabas.ErrInvalidSearch, lastError(s.ReadList(ctx, list)))
		b.refuses(adabas.ErrInvalidSearch, second(s.Sort(ctx, list)))
		b.refuses(adabas.ErrInvalidSearch, second(s.Find(ctx, b.file, list)))
		b.expect(list.ISNs(), "[]")
	}
}

func withCollationExit(d *adabas.Definition) (err error) {
	fields := d.Table.Definitions()
	for i := range fields {
		if fields[i].Kind == fdt.Collation {
			fields[i].Exit, fields[i].Locale = 8, ""
		}
	}
	d.Table, err = fdt.New(fields)
	return err
}
