package session

import (
	"sync"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// activity is what other sessions may know of one. It never changes.
type activity struct {
	user, application string
	status            Status
	statement         *Statement // nil between statements
}

func (s *Session) noteActivity(st *Statement) {
	now := activity{user: s.User(), status: s.Status(), statement: st}
	if c := s.connections.current; c != nil {
		now.application = c.settings.application()
	}
	s.activity.set(now)
}

type sharedActivity struct {
	mu sync.Mutex
	activity
}

func (a *sharedActivity) set(now activity) {
	a.mu.Lock()
	a.activity = now
	a.mu.Unlock()
}

func (a *sharedActivity) get() activity {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.activity
}

func (a activity) describe() (state string, query types.Value) {
	switch {
	case a.statement == nil:
		return [...]string{"idle", "idle in transaction", "idle in transaction (aborted)"}[a.status], types.Null
	case a.statement.HasSecret():
		return "active", types.NewText("(a statement with a password)")
	}
	return "active", types.NewText(a.statement.Text)
}

func newVirtual(schema, name string, columns ...*catalog.Column) *catalog.Virtual {
	return &catalog.Virtual{Heading: catalog.Heading{QualifiedName: catalog.QualifiedName{Schema: schema, Name: name}, Columns: columns}}
}

func textColumn(name string) *catalog.Column {
	return &catalog.Column{Name: name, Type: types.TextType}
}

// sessionsView returns dba_schema.sessions.
func (e *engine) sessionsView() *catalog.Virtual {
	v := newVirtual(sysviews.DBASchema, "sessions", &catalog.Column{Name: "pid", Type: types.IntegerType}, textColumn("datname"), textColumn("usename"),
		textColumn("application_name"), textColumn("client_addr"), &catalog.Column{Name: "backend_start", Type: types.TimestampType},
		textColumn("state"), textColumn("query"))
	v.Rows = func(_ *catalog.Catalog, user string) (rows [][]types.Value) {
		for _, s := range e.all() {
			now, address := s.activity.get(), types.Null
			if s.options.Remote != nil {
				address = types.NewText(s.options.Remote.Address)
			}
			state, query := now.describe()
			if catalog.Controls(user, now.user) {
				rows = append(rows, []types.Value{
					types.NewInt(int64(s.id)), types.NewText(sysviews.CatalogName), types.NewText(now.user), types.NewText(now.application),
					address, types.TimestampOf(s.started.Truncate(time.Second)), types.NewText(state), query,
				})
			}
		}
		return rows
	}
	return v
}
