package session

import (
	"strings"
	"sync/atomic"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
)

// monitor counts the statements of all sessions, between MONITOR ON and MONITOR OFF.
type monitor struct {
	on       atomic.Bool
	counts   [len(monitored)]atomic.Int64
	outcomes [len(outcomes)]atomic.Int64
}

var monitored = [...]struct {
	name   string
	counts func(syntax.Statement) bool
}{
	{"SQL COMMANDS", is[syntax.Statement]},
	{"SELECTS AND FETCHES", func(s syntax.Statement) bool { return is[*syntax.Query](s) || is[*syntax.Fetch](s) }},
	{"INSERTS", is[*syntax.Insert]}, {"UPDATES", is[*syntax.Update]}, {"DELETES", is[*syntax.Delete]},
	{"COMMITS", is[*syntax.Commit]}, {"ROLLBACKS", is[*syntax.Rollback]},
	{"PREPARES", is[*syntax.Prepare]}, {"EXECUTES", is[*syntax.Execute]},
	{"LOCKS AND UNLOCKS", is[*syntax.Locking]}, {"SUBTRANS BEGINS", is[*syntax.Savepoint]},
	{"SUBTRANS ENDS", is[*syntax.Release]},
}

// outcomes names the counter of the rows that each command changes, or of the definitions that start with a word.
var outcomes = [...]struct{ command, name string }{
	{"INSERT", "INSERTS, ROWS INSERTED"}, {"UPDATE", "UPDATES, ROWS UPDATED"}, {"DELETE", "DELETES, ROWS DELETED"},
	{"CREATE ", "CREATES"}, {"ALTER ", "ALTERS"}, {"DROP ", "DROPS"},
}

func (m *monitor) turn(on bool) {
	for i := 0; on && i < len(m.counts); i++ {
		m.counts[i].Store(0)
	}
	for i := 0; on && i < len(m.outcomes); i++ {
		m.outcomes[i].Store(0)
	}
	m.on.Store(on)
}

func (m *monitor) count(statement syntax.Statement) {
	if !m.on.Load() {
		return
	}
	for i, counter := range monitored {
		if counter.counts(statement) {
			m.counts[i].Add(1)
		}
	}
}

// countResult counts what a statement has done.
func (m *monitor) countResult(r *Result) {
	if !m.on.Load() {
		return
	}
	for i, counter := range outcomes {
		if r.Command == counter.command {
			m.outcomes[i].Add(r.Count)
		} else if strings.HasSuffix(counter.command, " ") && strings.HasPrefix(r.Command, counter.command) {
			m.outcomes[i].Add(1)
		}
	}
}

// systemTables returns those that only a mode has.
func (e *engine) systemTables(mode *dialect.Dialect) []*catalog.Virtual {
	e.mu.Lock()
	defer e.mu.Unlock()
	if tables, known := e.modeTables[mode]; known || mode.SystemSchema == "" {
		return tables
	}
	sessions := func(idleToo bool) (facts []sysviews.Fact) {
		for _, s := range e.all() {
			if now := s.activity.get(); idleToo || now.status != Idle {
				facts = append(facts, sysviews.Fact{Name: now.user, Number: s.id})
			}
		}
		return facts
	}
	live := sysviews.Live{
		Store:        e.store,
		Origins:      origins,
		Sessions:     func() []sysviews.Fact { return sessions(true) },
		Transactions: func() []sysviews.Fact { return sessions(false) },
		Counters: func() (counters []sysviews.Fact) {
			for i, counter := range monitored {
				counters = append(counters, sysviews.Fact{Name: counter.name, Number: int(e.monitor.counts[i].Load())})
			}
			for i, counter := range outcomes {
				counters = append(counters, sysviews.Fact{Name: counter.name, Number: int(e.monitor.outcomes[i].Load())})
			}
			return counters
		},
	}
	e.modeTables[mode] = sysviews.OfMode(mode, live)
	return e.modeTables[mode]
}

// origins is [sysviews.Live.Origins]. A view that no longer fits its tables has none.
func origins(cat *catalog.Catalog, v *catalog.View) []catalog.Use {
	query, err := bind.Stored(bind.Env{Catalog: cat, User: v.Owner}, v)
	if err != nil || len(query.Results) != len(v.Columns) {
		return nil
	}
	uses := make([]catalog.Use, len(v.Columns))
	for i, r := range query.Results {
		if r.Column != nil {
			uses[i] = catalog.Use{QualifiedName: r.Relation.Head().QualifiedName, Columns: []string{r.Column.Name}}
		}
	}
	return uses
}

func turnMonitor(x *execution, on bool) error {
	cat, err := x.conn.catalog()
	if err != nil {
		return err
	}
	if !cat.HasClass(x.conn.user, catalog.Administrator) {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "only a user of class DBA may switch the monitor")
	}
	x.session.engine.monitor.turn(on)
	return nil
}
