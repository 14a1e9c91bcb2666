package hold

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

var a, b = Key{File: 1, ISN: 1}, Key{File: 1, ISN: 2}

// start requests a hold and returns once the request is granted, refused or waiting.
func start(ctx context.Context, o *Owner, key Key, mode Mode) chan error {
	done := make(chan error, 1)
	go func() { done <- o.Acquire(ctx, key, mode, time.Minute) }()
	synctest.Wait()
	return done
}

func expect(t *testing.T, done chan error, want error) {
	t.Helper()
	if err := <-done; !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
}

func expectWaiting(t *testing.T, done chan error) {
	t.Helper()
	if synctest.Wait(); len(done) > 0 {
		t.Fatalf("not waiting: %v", <-done)
	}
}

func TestWaitingEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var q Queue
		holder, other := q.NewOwner(), q.NewOwner()
		expect(t, start(t.Context(), holder, a, Exclusive), nil)
		if err := other.Acquire(t.Context(), a, Shared, 0); !errors.Is(err, ErrBusy) {
			t.Fatal(err)
		}
		expect(t, start(t.Context(), other, a, Exclusive), ErrTimeout)
		ctx, cancel := context.WithCancel(t.Context())
		cancelled := start(ctx, other, a, Exclusive)
		cancel()
		expect(t, cancelled, context.Canceled)
		granted := start(t.Context(), other, a, Exclusive)
		holder.Release(a)
		expect(t, granted, nil)
		if other.ReleaseAll(); q.Len() != 0 {
			t.Errorf("%d holds are left", q.Len())
		}
	})
}

func TestSharedHoldsDoNotStarveAnExclusiveOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var q Queue
		first, exclusive, late := q.NewOwner(), q.NewOwner(), q.NewOwner()
		expect(t, start(t.Context(), first, a, Shared), nil)
		second, third := start(t.Context(), exclusive, a, Exclusive), start(t.Context(), late, a, Shared)
		expectWaiting(t, third)
		first.ReleaseAll()
		expect(t, second, nil)
		expectWaiting(t, third)
		exclusive.ReleaseAll()
		expect(t, third, nil)
	})
}

func TestDeadlocks(t *testing.T) {
	type request struct {
		owner int
		key   Key
		mode  Mode
	}
	for name, requests := range map[string][]request{
		"crosswise":       {{0, a, Exclusive}, {1, b, Exclusive}, {0, b, Exclusive}, {1, a, Exclusive}},
		"two upgrades":    {{0, a, Shared}, {1, a, Shared}, {0, a, Exclusive}, {1, a, Exclusive}},
		"behind a waiter": {{0, a, Shared}, {1, b, Exclusive}, {2, a, Exclusive}, {0, b, Shared}, {1, a, Shared}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var q Queue
				owners := []*Owner{q.NewOwner(), q.NewOwner(), q.NewOwner()}
				var last [3]chan error
				for _, r := range requests {
					last[r.owner] = start(t.Context(), owners[r.owner], r.key, r.mode)
				}
				expect(t, last[1], ErrDeadlock)
				owners[1].ReleaseAll()
				expect(t, last[0], nil)
				owners[0].ReleaseAll()
			})
		})
	}
}

func TestWatchersKeepOutOnlyExclusiveHolds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var q Queue
		watcher, freezer, writer, definer := q.NewOwner(), q.NewOwner(), q.NewOwner(), q.NewOwner()
		expect(t, start(t.Context(), watcher, a, Watching), nil)
		expect(t, start(t.Context(), freezer, a, Frozen), nil)
		expect(t, start(t.Context(), writer, b, Exclusive), nil)

		// The writer waits for the freezer alone, so the watcher may wait for the writer.
		writing := start(t.Context(), writer, a, Shared)
		watching := start(t.Context(), watcher, b, Shared)
		expectWaiting(t, writing)
		expectWaiting(t, watching)
		freezer.ReleaseAll()
		expect(t, writing, nil)
		writer.ReleaseAll()
		expect(t, watching, nil)

		defining := start(t.Context(), definer, a, Exclusive)
		expectWaiting(t, defining)
		expect(t, start(t.Context(), watcher, a, Shared), nil)
		if got := watcher.Mode(a); got != Shared {
			t.Errorf("the watcher that writes has mode %v", got)
		}
		watcher.ReleaseAll()
		expect(t, defining, nil)
		if err := watcher.Acquire(t.Context(), a, Watching, 0); !errors.Is(err, ErrBusy) {
			t.Errorf("watching an exclusive hold: %v", err)
		}
	})
}
