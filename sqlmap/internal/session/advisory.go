package session

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// advisoryLock is a lock on a number or a pair of them, in one of the two modes.
type advisoryLock struct {
	name      string
	exclusive bool
}

// advisoryLocks is those of a connection. Each lasts until it has been given up as
// often as it was taken.
type advisoryLocks struct {
	client        *nucleus.Client
	counts        map[advisoryLock]int // of both kinds
	ofSession     map[advisoryLock]int
	ofTransaction []advisoryLock // in the order in which they were taken
}

// maxAdvisoryLocks limits the different locks of a connection.
const maxAdvisoryLocks = 100_000

func newAdvisoryLocks(store *nucleus.Nucleus) advisoryLocks {
	return advisoryLocks{client: store.NewClient(), counts: map[advisoryLock]int{}, ofSession: map[advisoryLock]int{}}
}

func (all *advisoryLocks) take(ctx context.Context, l advisoryLock, forTransaction bool, wait time.Duration) error {
	if len(all.counts) >= maxAdvisoryLocks && all.counts[l] == 0 {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection has at most %d advisory locks", maxAdvisoryLocks)
	}
	if err := all.client.Hold(ctx, l.name, l.exclusive, wait); err != nil {
		return err
	}
	switch {
	case !forTransaction:
		all.ofSession[l]++
	case all.counts[l] > all.ofSession[l]:
		return nil // the transaction has it, and will for at least as long
	default:
		all.ofTransaction = append(all.ofTransaction, l)
	}
	all.counts[l]++
	return nil
}

// giveUp undoes some takings of a lock.
func (all *advisoryLocks) giveUp(l advisoryLock, times int) {
	all.counts[l] -= times
	if all.counts[l] > 0 {
		return
	}
	delete(all.counts, l)
	switch {
	case all.counts[advisoryLock{l.name, !l.exclusive}] == 0:
		all.client.Release(l.name)
	case l.exclusive:
		all.client.Weaken(l.name)
	}
}

// unlock gives up a lock of the session once, and reports whether it had it.
func (all *advisoryLocks) unlock(l advisoryLock) bool {
	switch all.ofSession[l] {
	case 0:
		return false
	case 1:
		delete(all.ofSession, l)
	default:
		all.ofSession[l]--
	}
	all.giveUp(l, 1)
	return true
}

// unlockAll gives up those of the session.
func (all *advisoryLocks) unlockAll() {
	for l, times := range all.ofSession {
		all.giveUp(l, times)
	}
	clear(all.ofSession)
}

// keepFirst gives up those of the transaction, but for the first count.
func (all *advisoryLocks) keepFirst(count int) {
	for len(all.ofTransaction) > count {
		last := len(all.ofTransaction) - 1
		all.giveUp(all.ofTransaction[last], 1)
		all.ofTransaction = all.ofTransaction[:last]
	}
}

// advisoryVerb is what a function does with a lock.
type advisoryVerb struct{ unlocks, tries, forTransaction bool }

// advisoryVerbs has the functions for exclusive locks. Each has a twin with the suffix _shared.
var advisoryVerbs = map[string]advisoryVerb{
	"pg_advisory_lock":          {},
	"pg_try_advisory_lock":      {tries: true},
	"pg_advisory_xact_lock":     {forTransaction: true},
	"pg_try_advisory_xact_lock": {tries: true, forTransaction: true},
	"pg_advisory_unlock":        {unlocks: true},
}

// nothing is the result of a function whose type in PostgreSQL is void.
var nothing = types.NewText("")

// advisoryFunction returns the signatures of a function about advisory locks, or nil.
func (l library) advisoryFunction(name string) []*expr.Function {
	f := expr.Function{Name: name, Volatility: expr.Volatile, Result: types.TextType}
	if name == "pg_advisory_unlock_all" {
		f.Apply = func(*expr.Env, []types.Value) (types.Value, error) {
			l.session.connections.nearest().advisory.unlockAll()
			return nothing, nil
		}
		return []*expr.Function{&f}
	}
	base, shared := strings.CutSuffix(name, "_shared")
	verb, known := advisoryVerbs[base]
	if !known {
		return nil
	}
	if verb.tries || verb.unlocks {
		f.Result = types.BooleanType
	}
	f.Apply = func(env *expr.Env, args []types.Value) (types.Value, error) {
		lock := advisoryLock{fmt.Sprintf("advisory lock %d", args[0].Int()), !shared}
		if len(args) > 1 {
			lock.name = fmt.Sprintf("advisory lock (%d, %d)", args[0].Int(), args[1].Int())
		}
		return verb.apply(env, l.session.connections.nearest(), lock)
	}
	ofPair := f
	f.Params, ofPair.Params = []types.Type{types.BigIntType}, []types.Type{types.BigIntType, types.BigIntType}
	return []*expr.Function{&f, &ofPair}
}

func (v advisoryVerb) apply(env *expr.Env, c *connection, l advisoryLock) (types.Value, error) {
	switch {
	case v.unlocks:
		had := c.advisory.unlock(l)
		if !had {
			env.Warn(sqlerr.New(sqlerr.Warning, "the session does not hold %s in that mode", l.name))
		}
		return types.NewBool(had), nil
	case v.tries:
		err := c.advisory.take(env.Context, l, v.forTransaction, nucleus.NoWait)
		if errors.Is(err, nucleus.RecordHeld) {
			return types.NewBool(false), nil
		}
		return types.NewBool(true), err
	}
	err := c.advisory.take(env.Context, l, v.forTransaction, c.settings.lockWait())
	if errors.Is(err, nucleus.BackedOut) {
		// As after any deadlock, what the transaction holds must go, so that the others can go on.
		if tx, failed := c.begin(c.isolation()); failed == nil {
			tx.Rollback()
		}
	}
	return nothing, err
}
