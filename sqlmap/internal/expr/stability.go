package expr

import (
	"slices"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// readNoClock has the functions that take an instant without looking at the session's clock.
var readNoClock = dialect.NewWords("isfinite greatest least nullif")

// MayChange reports whether the root of e can give something else for the same
// operands, at another time or in a session with another zone.
func MayChange(e Expr) bool {
	isInstant := func(e Expr) bool { return e.Type().Kind == types.TimestampTZ }
	switch e := e.(type) {
	case *Call:
		if e.Func.Name == "timezone" { // which is told the zone
			return false
		}
		return e.Func.Volatility != Immutable || slices.ContainsFunc(e.Args, isInstant) && !readNoClock[e.Func.Name]
	case *Cast:
		return isInstant(e) != isInstant(e.Arg) && readsColumns(e.Arg)
	case *Compare:
		return isInstant(e.Left) != isInstant(e.Right)
	}
	return false
}

// withOffsets writes the offsets of the builder's zone into a string that stands for instants.
func (b *Builder) withOffsets(text types.Value, t types.Type) types.Value {
	if b.Zone == nil || !needsSession(t) {
		return text
	}
	env := NewEnv(impatient, Session{Dialect: b.Dialect, Now: time.Now().In(b.Zone)}, nil)
	instants, err := Convert(env, text, t.Unbounded(), Explicit)
	if err != nil {
		return text // the run reports it
	}
	return types.NewText(instants.String())
}
