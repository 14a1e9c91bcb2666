package tablespace

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// cluster is the hosts that a URL names, of which one at a time is in use.
//
// A promotion starts a new timeline, so of two hosts that both act as the
// primary, that on the lower one has been replaced.
//
// Invariant: once a host has named a timeline, no primary on a lower one is used.
// Nor is a host that has started again, until all have been asked for theirs.
type cluster struct {
	hosts   []*host
	writing bool // so a standby will not do

	chosen  atomic.Pointer[choice]
	doubted atomic.Bool // the chosen host has failed since it was chosen

	surveyMu sync.Mutex
	timeline atomic.Uint64 // the highest that a host has named; changed under surveyMu
}

type host struct {
	address string
	pool    *pgxpool.Pool
	started atomic.Int64 // when its server did, as of the last survey that chose it
}

// choice is a host in use. Its context ends when another takes its place.
type choice struct {
	*host
	ctx context.Context
	end context.CancelFunc
}

// These failures pass.
var (
	errNoHost       = errors.New("no host can be used")
	errHostReplaced = errors.New("another host has become the primary")
	errRestarted    = errors.New("the host has started again")
	errLagging      = errors.New("the host lacks commits that this process has seen")
	errUnreplicated = errors.New("the wait for a synchronous standby was cancelled")
)

// cancelledWait is set in the custom data of a connection whose last commit
// PostgreSQL has reported as done, though no standby may have it.
const cancelledWait = "cancelled wait"

func noteCancelledWait(conn *pgconn.PgConn, notice *pgconn.Notice) {
	if notice.Routine == "SyncRepWaitForLSN" { // the message depends on the language
		conn.CustomData()[cancelledWait] = true
	}
}

// serverStart is the time at which the server of a connection started, in its custom data.
const serverStart = "server start"

// noteServerStart lets a restart be seen, which the pool hides by connecting again.
func noteServerStart(ctx context.Context, conn *pgx.Conn) error {
	var started time.Time
	err := conn.QueryRow(ctx, "SELECT pg_postmaster_start_time()").Scan(&started)
	if isUnsupported(err) {
		return nil
	}
	conn.PgConn().CustomData()[serverStart] = started.UnixMicro()
	return err
}

// serverStartOf returns 0 in an engine that does not tell.
func serverStartOf(conn *pgx.Conn) int64 {
	started, _ := conn.PgConn().CustomData()[serverStart].(int64)
	return started
}

// newCluster does not connect yet.
func newCluster(ctx context.Context, config *pgxpool.Config, writing bool) (*cluster, error) {
	all := config.ConnConfig
	all.OnNotice = noteCancelledWait
	// A host stands twice if it may be reached with TLS and without.
	ways := append([]*pgconn.FallbackConfig{{Host: all.Host, Port: all.Port, TLSConfig: all.TLSConfig}}, all.Fallbacks...)
	c := &cluster{writing: writing}
	for len(ways) > 0 {
		first, n := ways[0], 1
		for n < len(ways) && ways[n].Host == first.Host && ways[n].Port == first.Port {
			n++
		}
		own := config.Copy()
		one := own.ConnConfig
		one.Host, one.Port, one.TLSConfig, one.Fallbacks = first.Host, first.Port, first.TLSConfig, ways[1:n]
		if n < len(ways) || len(c.hosts) > 0 {
			own.AfterConnect = noteServerStart
		}
		pool, err := pgxpool.NewWithConfig(ctx, own)
		if err != nil {
			c.close()
			return nil, err
		}
		c.hosts = append(c.hosts, &host{address: net.JoinHostPort(first.Host, strconv.Itoa(int(first.Port))), pool: pool})
		ways = ways[n:]
	}
	if !c.hasSeveral() {
		c.choose(c.hosts[0])
	}
	return c, nil
}

func (c *cluster) hasSeveral() bool { return len(c.hosts) > 1 }

func (c *cluster) String() string {
	var addresses []string
	for _, h := range c.hosts {
		addresses = append(addresses, h.address)
	}
	return strings.Join(addresses, ",")
}

// close does not wait long for a host that is silent. Its connections then end in the background.
func (c *cluster) close() {
	closed := make(chan struct{}, len(c.hosts))
	for _, h := range c.hosts {
		go func() {
			h.pool.Close()
			closed <- struct{}{}
		}()
	}
	deadline := time.After(time.Second)
	for range c.hosts {
		select {
		case <-closed:
		case <-deadline:
			return
		}
	}
}

// exchange is some statements on one connection. One that fails may have taken effect.
type exchange func(context.Context, *pgx.Conn) error

// try runs an exchange once.
func (c *cluster) try(ctx context.Context, do exchange) error {
	if !c.hasSeveral() {
		return c.hosts[0].try(ctx, do)
	}
	chosen, err := c.current(ctx)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(chosen.ctx, cancel)()
	err = chosen.try(ctx, func(ctx context.Context, conn *pgx.Conn) error {
		if serverStartOf(conn) != chosen.started.Load() {
			return errRestarted
		}
		return do(ctx, conn)
	})
	switch {
	case err == nil:
	case chosen.ctx.Err() != nil:
		return errHostReplaced
	case sqlState(err) == readOnlyTransaction:
		c.doubted.Store(true)
		return fmt.Errorf("%w: %s: %s", errNoHost, chosen.address, err.Error())
	case isTransient(err):
		c.doubted.Store(true)
	}
	return err
}

func (h *host) try(ctx context.Context, do exchange) error {
	conn, err := h.pool.Acquire(ctx)
	if err != nil {
		return err
	}
	defer conn.Release()
	notes := conn.Conn().PgConn().CustomData()
	delete(notes, cancelledWait)
	err = do(ctx, conn.Conn())
	if sqlState(err) == readOnlyTransaction {
		h.pool.Reset() // after a failover, its name may lead to the new primary
	}
	if err == nil && notes[cancelledWait] != nil {
		return errUnreplicated
	}
	return err
}

// current returns the host to use, and looks for one if need be.
func (c *cluster) current(ctx context.Context) (*choice, error) {
	if chosen := c.chosen.Load(); chosen != nil && !c.doubted.Load() {
		return chosen, nil
	}
	c.surveyMu.Lock()
	defer c.surveyMu.Unlock()
	if c.chosen.Load() == nil || c.doubted.Load() {
		if err := c.surveyLocked(ctx); err != nil {
			return nil, err
		}
	}
	return c.chosen.Load(), nil
}

// review moves to a better host, if there is one. A primary that has been
// replaced need not fail: it may hang, or go on answering.
func (c *cluster) review(ctx context.Context) {
	c.surveyMu.Lock()
	defer c.surveyMu.Unlock()
	_ = c.surveyLocked(ctx) // whoever needs a host learns that there is none
}

// surveyLocked asks all hosts what they are, and chooses the best.
func (c *cluster) surveyLocked(ctx context.Context) error {
	hosts := c.inOrderOfPreference()
	roles := make([]role, len(hosts))
	failures := make([]error, len(hosts))
	var probes sync.WaitGroup
	for i, h := range hosts {
		probes.Go(func() { roles[i], failures[i] = h.probe(ctx) })
	}
	probes.Wait()
	for _, r := range roles {
		c.timeline.Store(max(c.timeline.Load(), r.timeline))
	}
	best := -1
	var reasons []string
	for i, r := range roles {
		switch {
		case failures[i] != nil:
			reasons = append(reasons, hosts[i].address+": "+failures[i].Error())
		case r.standby && c.writing:
			reasons = append(reasons, hosts[i].address+" is a standby")
		case !r.standby && r.timeline < c.timeline.Load():
			reasons = append(reasons, hosts[i].address+" is a former primary")
		case best < 0 || r.rank() > roles[best].rank():
			best = i
		}
	}
	if best < 0 {
		c.doubted.Store(true)
		return fmt.Errorf("%w: %s", errNoHost, strings.Join(reasons, "; "))
	}
	hosts[best].started.Store(roles[best].started)
	c.choose(hosts[best])
	return nil
}

// inOrderOfPreference starts with the host in use, or after it if it has failed.
func (c *cluster) inOrderOfPreference() []*host {
	first := 0
	if chosen := c.chosen.Load(); chosen != nil {
		first = slices.Index(c.hosts, chosen.host)
		if c.doubted.Load() {
			first++
		}
	}
	return slices.Concat(c.hosts[first:], c.hosts[:first])
}

func (c *cluster) choose(h *host) {
	if former := c.chosen.Load(); former == nil || former.host != h {
		next := &choice{host: h}
		next.ctx, next.end = context.WithCancel(context.Background())
		c.chosen.Store(next)
		if former != nil {
			former.end()
		}
	}
	c.doubted.Store(false)
}

// role is what a host says of itself.
type role struct {
	standby    bool
	started    int64  // see serverStartOf
	timeline   uint64 // 0 in an engine that has none; that of a standby may be out of date
	lastResort bool   // by target_session_attrs in the URL
}

func (r role) rank() int {
	switch {
	case r.lastResort:
		return 0
	case r.standby:
		return 1
	}
	return 2
}

func (h *host) probe(ctx context.Context) (r role, err error) {
	const usualTimeout = 3 * time.Second
	config := h.pool.Config().ConnConfig
	timeout := config.ConnectTimeout
	if timeout == 0 {
		timeout = usualTimeout
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	ask := func(ctx context.Context, conn *pgx.Conn) (err error) {
		r, err = roleOf(ctx, conn)
		if err == nil && config.ValidateConnect != nil {
			r.lastResort = config.ValidateConnect(ctx, conn.PgConn()) != nil
		}
		return err
	}
	if err = h.try(ctx, ask); err != nil && ctx.Err() == nil {
		h.pool.Reset() // its connections may be older than the server
		err = h.try(ctx, ask)
	}
	if err != nil {
		return role{}, err
	}
	return r, nil
}

func roleOf(ctx context.Context, conn *pgx.Conn) (r role, err error) {
	r.started = serverStartOf(conn)
	if err := conn.QueryRow(ctx, "SELECT pg_is_in_recovery()").Scan(&r.standby); err != nil {
		return r, err
	}
	query := "SELECT left(pg_walfile_name(pg_current_wal_lsn()), 8)"
	if r.standby {
		query = "SELECT to_hex(timeline_id) FROM pg_control_checkpoint()"
	}
	var timeline string
	err = conn.QueryRow(ctx, query).Scan(&timeline)
	if isUnsupported(err) {
		return r, nil
	}
	if err == nil {
		r.timeline, err = strconv.ParseUint(timeline, 16, 32)
	}
	return r, err
}
