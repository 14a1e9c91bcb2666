package web

import (
	"maps"
	"net/netip"
	"strings"
	"sync"
	"time"
)

// throttle slows down the guessing of passwords. After some failures the next
// attempt must wait, twice as long each time.
//
// Failures count for a user at an address, and with more room for each of the two
// alone. So someone who mistypes keeps out neither the office nor themselves at home.
type throttle struct {
	now func() time.Time

	mu       sync.Mutex
	failures map[culprit]failures
	pruned   time.Time
}

type culprit struct{ user, address string }

type failures struct {
	count int
	last  time.Time
}

const (
	freeFailures     = 3  // of a user at an address
	freeFailuresWide = 20 // of a user anywhere, and of all users at an address
	longestWait      = 5 * time.Minute
	failureMemory    = time.Hour
)

func newThrottle(now func() time.Time) *throttle {
	return &throttle{now: now, failures: make(map[culprit]failures)}
}

// attempt runs check, unless the client must wait first. Attempts take turns, so
// sending many at once gains nothing.
func (t *throttle) attempt(user, remote string, check func() (passed bool)) (wait time.Duration) {
	const longestName = 128
	user = "user " + strings.ToLower(user[:min(len(user), longestName)])
	both := culprit{user, networkOf(remote)}
	allowances := map[culprit]int{both: freeFailures, {user: user}: freeFailuresWide, {address: both.address}: freeFailuresWide}

	t.mu.Lock()
	defer t.mu.Unlock()
	now := t.now()
	if now.Sub(t.pruned) > time.Minute {
		maps.DeleteFunc(t.failures, func(_ culprit, f failures) bool { return now.Sub(f.last) > failureMemory })
		t.pruned = now
	}
	for who, free := range allowances {
		if f := t.failures[who]; f.count >= free {
			delay := min(time.Second<<min(f.count-free, 20), longestWait)
			wait = max(wait, f.last.Add(delay).Sub(now))
		}
	}
	switch {
	case wait > 0:
	case check():
		delete(t.failures, both)
	default:
		for who := range allowances {
			t.failures[who] = failures{t.failures[who].count + 1, now}
		}
	}
	return wait
}

// networkOf returns the host of an address, or for IPv6 the network that one client has.
func networkOf(remote string) string {
	address, err := netip.ParseAddrPort(remote)
	if err != nil {
		return remote
	}
	host := address.Addr().Unmap()
	if host.Is4() {
		return host.String()
	}
	return netip.PrefixFrom(host.WithZone(""), 64).Masked().String()
}
