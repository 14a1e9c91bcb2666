package tablespace

import "time"

// youth is the first moments after a store is opened, in which its reads take
// turns on one connection. Another costs the server as much as a scan of a million
// records does, and most processes that run one query end before it would pay.
type youth struct {
	turn chan struct{}
	over chan struct{}
}

// start takes the time that the first connection took.
func (y *youth) start(connecting time.Duration) {
	const connections, longest = 16, 250 * time.Millisecond
	y.turn, y.over = make(chan struct{}, 1), make(chan struct{})
	time.AfterFunc(min(connections*connecting, longest), func() { close(y.over) })
}

// await returns once a read may start, with what to call at its end.
func (y *youth) await() (done func()) {
	select {
	case y.turn <- struct{}{}:
		return func() { <-y.turn }
	case <-y.over:
		return func() {}
	}
}
