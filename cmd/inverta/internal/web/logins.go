package web

import (
	"crypto/rand"
	"crypto/sha256"
	"maps"
	"sync"
	"time"

	"github.com/invertadb/inverta/internal/viewer"
)

// A login ends after so long without a request, and after so long in any case.
const (
	loginIdleLimit = time.Hour
	loginLimit     = 12 * time.Hour
)

// logins knows whom each cookie stands for.
type logins struct {
	now func() time.Time

	mu         sync.Mutex
	byDigest   map[[sha256.Size]byte]*login // so that timing tells nothing of a secret
	ticketUsed bool
}

type login struct {
	account       viewer.Account
	started, seen time.Time
}

func newLogins(now func() time.Time) *logins {
	return &logins{now: now, byDigest: make(map[[sha256.Size]byte]*login)}
}

func (l *login) hasEnded(now time.Time) bool {
	return now.Sub(l.seen) > loginIdleLimit || now.Sub(l.started) > loginLimit
}

// start returns the secret of a new login.
func (all *logins) start(account viewer.Account) string {
	all.mu.Lock()
	defer all.mu.Unlock()
	secret, now := rand.Text(), all.now()
	maps.DeleteFunc(all.byDigest, func(_ [sha256.Size]byte, l *login) bool { return l.hasEnded(now) })
	all.byDigest[sha256.Sum256([]byte(secret))] = &login{account: account, started: now, seen: now}
	return secret
}

func (all *logins) find(secret string) (account viewer.Account, found bool) {
	all.mu.Lock()
	defer all.mu.Unlock()
	l, now := all.byDigest[sha256.Sum256([]byte(secret))], all.now()
	if l == nil || l.hasEnded(now) {
		return account, false
	}
	l.seen = now
	return l.account, true
}

func (all *logins) end(secret string) {
	all.mu.Lock()
	defer all.mu.Unlock()
	delete(all.byDigest, sha256.Sum256([]byte(secret)))
}

// useTicket reports whether this is the first use.
func (all *logins) useTicket() bool {
	all.mu.Lock()
	defer all.mu.Unlock()
	first := !all.ticketUsed
	all.ticketUsed = true
	return first
}
