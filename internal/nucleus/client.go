package nucleus

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/hold"
)

// Client holds names that mean something only to applications, for as long as it
// likes. It waits in the queue of the records, so a deadlock is found whichever
// of the two kinds it runs through. It serves one goroutine at a time.
type Client struct{ holds *hold.Owner }

// NewClient returns one that holds nothing. The caller must release what it holds.
func (n *Nucleus) NewClient() *Client { return &Client{n.engine.holds.NewParty()} }

// Runs tells that a transaction, which has only just begun, is the client's.
func (c *Client) Runs(tx *Tx) { tx.holds.Join(c.holds) }

// clientKey has a file ID that no file has.
func clientKey(name string) hold.Key { return hold.Key{File: math.MaxUint64, Value: name} }

// Hold takes or strengthens the hold on a name. It fails with [RecordHeld] after the
// wait, and with [BackedOut] in a deadlock; the caller must then roll back its transaction.
func (c *Client) Hold(ctx context.Context, name string, exclusive bool, wait time.Duration) error {
	mode := hold.Shared
	if exclusive {
		mode = hold.Exclusive
	}
	err := c.holds.Acquire(ctx, clientKey(name), mode, wait)
	switch {
	case errors.Is(err, hold.ErrBusy):
		return failure(RecordHeld, "%s is held by another session", name)
	case errors.Is(err, hold.ErrTimeout):
		return failure(RecordHeld, "%s is still held by another session after %v", name, wait).sub(SubWaitLimit)
	case errors.Is(err, hold.ErrDeadlock):
		const format = "deadlock: %s is held by a session that waits for this one, whose transaction was backed out"
		return failure(BackedOut, format, name).sub(SubDeadlock)
	}
	return err
}

// Weaken makes the hold on a name a shared one.
func (c *Client) Weaken(name string) { c.holds.Weaken(clientKey(name)) }

// Release gives up the hold on a name.
func (c *Client) Release(name string) { c.holds.Release(clientKey(name)) }
