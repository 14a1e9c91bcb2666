package pgtest

import (
	"math/rand/v2"
	"net"
	"strconv"
)

// FreePort returns a loopback port that stays free until the test ends, for a
// server that starts later or starts again.
//
// The port lies below those that a system gives to outgoing connections and to
// listeners on port 0. Other tests, in any process, pass over it because this
// one holds the UDP port of the same number.
func FreePort(t Test) int {
	t.Helper()
	const first, count, tries = 20000, 10000, 100
	var err error
	for range tries {
		port := first + rand.IntN(count)
		if err = claimPort(t, port); err == nil {
			return port
		}
	}
	t.Fatalf("found no free port: %v", err)
	return 0
}

func claimPort(t Test, port int) error {
	address := net.JoinHostPort("127.0.0.1", strconv.Itoa(port))
	claim, err := net.ListenPacket("udp", address)
	if err != nil {
		return err
	}
	t.Cleanup(func() { _ = claim.Close() })
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	return listener.Close()
}
