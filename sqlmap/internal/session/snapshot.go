package session

import (
	"fmt"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// exportedSnapshots has those that open transactions offer to others, so that
// several connections can read one state.
type exportedSnapshots struct {
	mu     sync.Mutex
	byName map[string]exportedSnapshot
	count  int64 // of all that there have been
}

type exportedSnapshot struct {
	view *nucleus.View
	user string
}

// maxExports limits the snapshots that one transaction offers.
const maxExports = 1000

// add takes over a view, and returns its name.
func (all *exportedSnapshots) add(session int, s exportedSnapshot) string {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.byName == nil {
		all.byName = make(map[string]exportedSnapshot)
	}
	all.count++
	name := fmt.Sprintf("%08X-%08X-1", session, all.count)
	all.byName[name] = s
	return name
}

func (all *exportedSnapshots) withdraw(names []string) {
	if len(names) == 0 {
		return
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	for _, name := range names {
		all.byName[name].view.Close()
		delete(all.byName, name)
	}
}

// open returns a view that the caller must close. Only the DBA gets another user's,
// since it shows a past in which privileges may have been different.
func (all *exportedSnapshots) open(name, user string) (*nucleus.View, error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	s, found := all.byName[name]
	switch {
	case !found:
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "no open transaction has exported a snapshot %q", name)
	case !catalog.Controls(user, s.user):
		return nil, sqlerr.New(sqlerr.InsufficientPrivilege, "only the DBA may read another user's snapshot")
	}
	return s.view.Committed(), nil
}

// exportSnapshot offers what the statement sees of committed data until its transaction ends.
func (l library) exportSnapshot(env *expr.Env, _ []types.Value) (types.Value, error) {
	c, all := l.session.connections.nearest(), &l.session.engine.snapshots
	if len(c.work.exported) >= maxExports {
		return types.Null, sqlerr.New(sqlerr.ProgramLimitExceeded, "a transaction exports at most %d snapshots", maxExports)
	}
	run, inQuery := env.Host.(*exec.Run)
	if !inQuery || run.View == nil {
		return types.Null, sqlerr.New(sqlerr.FeatureNotSupported, "only a query can export a snapshot")
	}
	name := all.add(l.session.id, exportedSnapshot{run.View.Committed(), c.user})
	if c.autocommits() { // the transaction is over before anyone learns the name
		all.withdraw([]string{name})
	} else {
		c.work.exported = append(c.work.exported, name)
	}
	return types.NewText(name), nil
}

// importSnapshot begins the work of a transaction on a snapshot that another has exported.
func (c *connection) importSnapshot(name string) error {
	switch {
	case c.autocommits() || c.isolation() == nucleus.ReadCommitted:
		return sqlerr.New(sqlerr.FeatureNotSupported, "only a transaction that reads one snapshot can take another's").
			WithHint("use BEGIN ISOLATION LEVEL REPEATABLE READ first")
	case c.work.used || c.work.tx != nil:
		return sqlerr.New(sqlerr.ActiveTransaction, "the snapshot of a transaction must be set before its first query")
	}
	view, err := c.session.engine.snapshots.open(name, c.user)
	if err != nil {
		return err
	}
	defer view.Close()
	tx, err := c.begin(c.isolation())
	if err != nil {
		return err
	}
	c.work.used = true
	return tx.AdoptSnapshot(view)
}
