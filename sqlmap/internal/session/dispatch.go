package session

import (
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// dispatch has a case for every statement. Package ddl tells definitions apart.
func dispatch(x *execution) error {
	switch s := x.statement.Statement.(type) {
	case nil:
		return nil

	case *syntax.Query:
		return runQuery(x, s)
	case *syntax.Insert:
		return runInsert(x, s)
	case *syntax.Update:
		return change(x, "UPDATE", nil)
	case *syntax.Delete:
		return change(x, "DELETE", nil)
	case *syntax.Copy:
		return sqlerr.New(sqlerr.FeatureNotSupported, "COPY needs a PostgreSQL client").WithHint("use inverta load --table, or inverta export")
	case *syntax.Explain:
		return runExplain(x, s)
	case *syntax.Sequence:
		return runSequence(x, s)

	case syntax.Definition:
		return runDefinition(x, s)
	case *syntax.Temporary:
		return runTemporary(x, s)
	case *syntax.Display:
		return runDisplay(x, s)
	case *syntax.ExistsTable:
		return runExistsTable(x, s)

	case *syntax.Begin:
		return runBegin(x, s)
	case *syntax.SetTransaction:
		return runSetTransaction(x, s)
	case *syntax.Commit:
		return runCommit(x, s)
	case *syntax.Rollback:
		return runRollback(x, s)
	case *syntax.Savepoint:
		return runSavepoint(x, s)
	case *syntax.Release:
		return runRelease(x, s)
	case *syntax.Locking:
		return runLock(x, s)

	case *syntax.DeclareCursor:
		return runDeclare(x, s)
	case *syntax.Open:
		return runOpen(x, s)
	case *syntax.Fetch:
		return runFetch(x, s)
	case *syntax.Close:
		return runClose(x, s)

	case *syntax.Prepare:
		return runPrepare(x, s)
	case *syntax.Execute:
		return runExecute(x, s)
	case *syntax.ExecuteImmediate:
		return runExecuteImmediate(x, s)
	case *syntax.Describe:
		return runDescribe(x, s)
	case *syntax.Deallocate:
		return runDeallocate(x, s)

	case *syntax.Set:
		return runSet(x, s)
	case *syntax.Show:
		return runShow(x, s)
	case *syntax.Connect:
		return runConnect(x, s)
	case *syntax.SetConnection:
		return runSetConnection(x, s)
	case *syntax.Disconnect:
		return runDisconnect(x, s)
	case *syntax.SessionControl:
		return runSessionControl(x, s)
	case *syntax.Backup:
		return runBackup(x, s)
	case *syntax.Maintenance:
		return runMaintenance(x, s)
	}
	return sqlerr.New(sqlerr.InternalError, "nothing runs a %T", x.statement.Statement)
}
