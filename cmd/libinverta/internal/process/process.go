// Package process has what direct calls and embedded SQL share within one
// program: where its data is, the one store that it opens, and its end.
//
// A caller first asks [Server]. If there is none, it uses [Store].
package process

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"sync"

	"github.com/invertadb/inverta/adabas"
)

// defaultDirectory is that of the inverta command.
const defaultDirectory = "inverta.db"

// ErrExited is the error of a call that comes after [Exit].
var ErrExited = errors.New("the program is ending, and its store is closed")

var state struct {
	mu       sync.Mutex
	store    *adabas.Store
	cleanups []func()
	exited   bool
}

// Store returns the store in INVERTA_DB, or else in ./inverta.db. The first call
// that succeeds opens it, and [Exit] closes it. With create, a missing store is
// made, but only where INVERTA_DB names it.
func Store(create bool) (*adabas.Store, error) {
	state.mu.Lock()
	defer state.mu.Unlock()
	switch {
	case state.exited:
		return nil, ErrExited
	case state.store != nil:
		return state.store, nil
	}
	named := os.Getenv("INVERTA_DB")
	var options []adabas.Option
	if !create || named == "" {
		options = append(options, adabas.MustExist())
	}
	store, err := adabas.Open(cmp.Or(named, defaultDirectory), options...)
	if err != nil {
		return nil, err
	}
	state.store = store
	return store, nil
}

// AtExit has [Exit] call cleanup before it closes the store, the latest first.
// A cleanup backs out what is open, and never commits.
func AtExit(cleanup func()) {
	state.mu.Lock()
	defer state.mu.Unlock()
	state.cleanups = append(state.cleanups, cleanup)
}

// Exit runs the cleanups and closes the store. Other threads may still be in calls.
func Exit() error {
	state.mu.Lock()
	store, cleanups := state.store, state.cleanups
	state.store, state.cleanups, state.exited = nil, nil, true
	state.mu.Unlock()

	for _, cleanup := range slices.Backward(cleanups) {
		cleanup()
	}
	if store == nil {
		return nil
	}
	return store.Close()
}
