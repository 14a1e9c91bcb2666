package session

import (
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// library has the functions that need the session or the catalog.
type library struct{ session *Session }

func (l library) TableFunction(name string) *bind.TableFunction {
	return pgcatalog.TableFunction(l.session.Catalog, name)
}

func (l library) Function(cat *catalog.Catalog, name string) []*expr.Function {
	if signatures := l.advisoryFunction(name); signatures != nil {
		return signatures
	}
	f := &expr.Function{Name: name, Volatility: expr.Volatile}
	switch name {
	case "pg_backend_pid":
		f.Result = types.IntegerType
		f.Apply = func(*expr.Env, []types.Value) (types.Value, error) { return types.NewInt(int64(l.session.id)), nil }
	case "pg_cancel_backend", "pg_terminate_backend":
		f.Params, f.Result = []types.Type{types.BigIntType}, types.BooleanType
		f.Apply = func(env *expr.Env, args []types.Value) (types.Value, error) {
			return l.interrupt(env.User, int(args[0].Int()), name == "pg_terminate_backend")
		}
	case "pg_export_snapshot":
		f.Result, f.Apply = types.TextType, l.exportSnapshot
	case "pg_sleep":
		f.Params, f.Result, f.Apply = []types.Type{types.DoubleType}, types.TextType, sleep
	case "current_setting", "set_config":
		return l.settingFunction(name)
	case "version":
		f.Result = types.TextType
		f.Apply = func(*expr.Env, []types.Value) (types.Value, error) {
			return types.NewText("PostgreSQL " + ServerVersion + " protocol, served by Inverta"), nil
		}
	default:
		return pgcatalog.Function(cat, l, name)
	}
	return []*expr.Function{f}
}

func (l library) interrupt(user string, id int, terminate bool) (types.Value, error) {
	for _, s := range l.session.engine.all() {
		switch {
		case s.id != id || s.options.Remote == nil:
		case !catalog.Controls(user, s.activity.get().user):
			return types.Null, sqlerr.New(sqlerr.InsufficientPrivilege, "only the DBA may interrupt another user's session")
		default:
			s.options.Remote.Interrupt(terminate)
			return types.NewBool(true), nil
		}
	}
	return types.NewBool(false), nil
}

func sleep(env *expr.Env, args []types.Value) (types.Value, error) {
	const longest = 1e9
	select {
	case <-env.Context.Done():
		return types.Null, env.Context.Err()
	case <-time.After(time.Duration(min(args[0].Float(), longest) * float64(time.Second))):
		return types.NewText(""), nil
	}
}
