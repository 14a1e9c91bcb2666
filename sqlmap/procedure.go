package sqlmap

import (
	"context"
	"fmt"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/govalue"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Procedure is the code of a procedure or a table procedure. It gets a value for
// each parameter, as [Result.Value] gives them, and passes rows with a value for
// each parameter to yield, until that returns false. It may run in several
// goroutines at once. Its panic fails the statement. To run a statement in the
// session that called it, it must pass ctx on.
type Procedure func(ctx context.Context, args []any, yield func(row []any) bool) error

// RegisterProcedure gives the code for the EXTERNAL NAME of CREATE PROCEDURE, to
// all stores of the process. Names have no case.
func RegisterProcedure(external string, procedure Procedure) {
	session.RegisterProcedure(external, func(env *expr.Env, args []types.Value, yield func([]types.Value) bool) (err error) {
		defer guard.CatchExit(&err, "procedure", external)
		given := make([]any, len(args))
		for i, v := range args {
			given[i] = govalue.Of(v, v.Type())
		}
		wanted := true
		failed := procedure(procedureContext(env.Context), given, func(row []any) bool {
			if !wanted {
				return false
			}
			var values []types.Value
			values, err = govalue.ToSQLAll(row)
			wanted = err == nil && yield(values)
			return wanted
		})
		if failed != nil {
			return sqlerr.Wrap(sqlerr.ExternalRoutineException, fmt.Errorf("%s: %w", external, failed))
		}
		return err
	})
}
