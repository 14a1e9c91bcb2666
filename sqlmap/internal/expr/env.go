package expr

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Session is what expressions can learn about the session that runs them.
type Session struct {
	Dialect  *dialect.Dialect
	User     string
	Schema   string // the default schema
	Database string
	// Encoding names that of the client, or is empty for UTF-8.
	Encoding string
	// Login is the user's own name if User is that of their group.
	Login string
	// SessionUser is who has connected, if that is not Login.
	SessionUser string
	// DateFormat and TimeFormat are among types.TimeFormats, or empty for the mode's.
	DateFormat, TimeFormat string
	// Now is the time that CURRENT_TIMESTAMP and its kin show, in the zone in
	// which to show it. If it is zero, a run reads the clock when first asked.
	Now time.Time
	// SinceNow is how much later the statement started, if Now is the start of its transaction.
	SinceNow time.Duration
}

// Env is one run of a statement as one goroutine sees it.
type Env struct {
	Session
	Context context.Context
	// Params holds the arguments as they were given; each Param converts its own.
	Params []types.Value
	// Host is the executor's state for the run, which a Runner takes back.
	// This package only carries it.
	Host any

	outer     []types.Value // by ColumnID
	meter     meter
	run       *run
	outermost *Env // takes the warnings of a nested Env
}

// run is what the forks of an Env share.
type run struct {
	mu         sync.Mutex
	now        time.Time
	warnings   []*sqlerr.Error
	subqueries map[Query]*sharedResult
}

// NewEnv starts a run, with one allocation. An Evaluator that is given a new
// Env forgets what it remembered from the last.
func NewEnv(ctx context.Context, session Session, params []types.Value) *Env {
	both := &struct {
		env Env
		run run
	}{}
	both.env = Env{Session: session, Context: ctx, Params: params, run: &both.run}
	return &both.env
}

// Fork returns an Env for another goroutine of the same run, with a copy of the
// outer values.
func (env *Env) Fork() *Env {
	fork := *env
	fork.outer = slices.Clone(env.outer)
	return &fork
}

// Nested returns the Env of another plan that runs for the same statement.
func (env *Env) Nested(params []types.Value) *Env {
	nested := NewEnv(env.Context, env.Session, params)
	nested.outermost = cmp.Or(env.outermost, env)
	return nested
}

// SetOuter sets the value of a column for expressions whose layout lacks it.
func (env *Env) SetOuter(id ColumnID, v types.Value) {
	if missing := int(id) + 1 - len(env.outer); missing > 0 {
		env.outer = append(env.outer, make([]types.Value, missing)...)
	}
	env.outer[id] = v
}

// Outer returns what SetOuter set, or NULL.
func (env *Env) Outer(id ColumnID) types.Value {
	if int(id) >= len(env.outer) {
		return types.Null
	}
	return env.outer[id]
}

// maxWarnings bounds the warnings of one state that a run keeps.
const maxWarnings = 5

// Warn records a warning, unless the run has the same one or several of its state.
func (env *Env) Warn(warning *sqlerr.Error) {
	env = cmp.Or(env.outermost, env)
	env.run.mu.Lock()
	defer env.run.mu.Unlock()
	alike := 0
	for _, w := range env.run.warnings {
		if w.State != warning.State {
			continue
		}
		alike++
		if alike == maxWarnings || w.Message == warning.Message {
			return
		}
	}
	env.run.warnings = append(env.run.warnings, warning)
}

// Warnings returns the run's warnings so far.
func (env *Env) Warnings() []*sqlerr.Error {
	env.run.mu.Lock()
	defer env.run.mu.Unlock()
	return slices.Clone(env.run.warnings)
}

// instant returns the time of the run, which never changes, in the session's zone.
func (env *Env) instant() time.Time {
	if !env.Now.IsZero() {
		return env.Now
	}
	env.run.mu.Lock()
	defer env.run.mu.Unlock()
	if env.run.now.IsZero() {
		env.run.now = time.Now()
	}
	return env.run.now
}

// now returns the run's TIMESTAMP.
func (env *Env) now() types.Value { return types.TimestampOf(env.instant()) }

// zone returns the session's zone, or UTC if there is no Env.
func (env *Env) zone() *time.Location {
	switch {
	case env == nil:
		return time.UTC
	case env.Now.IsZero():
		return time.Local
	}
	return env.Now.Location()
}
