package adatcp

import (
	"context"
	"time"
)

// slowCall is the time after which a call is worth watching.
const slowCall = 100 * time.Millisecond

// whileConnected runs a call with a context that ends if the client goes away.
// Otherwise a client that died while it waited for a hold would keep its own holds.
func (c *connection) whileConnected(ctx context.Context, call func(context.Context)) error {
	if err := c.socket.SetReadDeadline(time.Time{}); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watched := make(chan struct{})
	watch := time.AfterFunc(slowCall, func() {
		defer close(watched)
		if _, err := c.input.Peek(1); err != nil {
			cancel()
		}
	})
	call(ctx)
	if watch.Stop() {
		return nil
	}
	if err := c.socket.SetReadDeadline(time.Now()); err != nil { // which ends the watch
		return err
	}
	<-watched
	return nil
}
