package session

import (
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func dispatch(x *execution) error {
	if x.statement.Statement == nil { // the text was empty
		return nil
	}
	return x.statement.Statement.Accept(dispatcher{x})
}

// dispatcher is the [syntax.Visitor] that runs statements. Package ddl tells definitions apart.
type dispatcher struct{ x *execution }

func (d dispatcher) Query(s *syntax.Query) error   { return runQuery(d.x, s) }
func (d dispatcher) Insert(s *syntax.Insert) error { return runInsert(d.x, s) }
func (d dispatcher) Update(*syntax.Update) error   { return change(d.x, "UPDATE", nil) }
func (d dispatcher) Delete(*syntax.Delete) error   { return change(d.x, "DELETE", nil) }
func (d dispatcher) Merge(*syntax.Merge) error     { return change(d.x, "MERGE", nil) }

func (dispatcher) Copy(*syntax.Copy) error {
	return sqlerr.New(sqlerr.FeatureNotSupported, "COPY needs a PostgreSQL client").WithHint("use inverta load --table, or inverta export")
}
func (d dispatcher) Explain(s *syntax.Explain) error   { return runExplain(d.x, s) }
func (d dispatcher) Sequence(s *syntax.Sequence) error { return runSequence(d.x, s) }

func (d dispatcher) Definition(s syntax.Definition) error    { return runDefinition(d.x, s) }
func (d dispatcher) Temporary(s *syntax.Temporary) error     { return runTemporary(d.x, s) }
func (d dispatcher) Display(s *syntax.Display) error         { return runDisplay(d.x, s) }
func (d dispatcher) ExistsTable(s *syntax.ExistsTable) error { return runExistsTable(d.x, s) }

func (d dispatcher) Begin(s *syntax.Begin) error                   { return runBegin(d.x, s) }
func (d dispatcher) SetTransaction(s *syntax.SetTransaction) error { return runSetTransaction(d.x, s) }
func (d dispatcher) SetConstraints(s *syntax.SetConstraints) error { return runSetConstraints(d.x, s) }
func (d dispatcher) Commit(s *syntax.Commit) error {
	return chained(d.x, s.Chain, func() error { return runCommit(d.x, s) })
}
func (d dispatcher) Rollback(s *syntax.Rollback) error {
	return chained(d.x, s.Chain, func() error { return runRollback(d.x, s) })
}
func (d dispatcher) Savepoint(s *syntax.Savepoint) error { return runSavepoint(d.x, s) }
func (d dispatcher) Release(s *syntax.Release) error     { return runRelease(d.x, s) }
func (d dispatcher) Locking(s *syntax.Locking) error     { return runLock(d.x, s) }

func (d dispatcher) DeclareCursor(s *syntax.DeclareCursor) error { return runDeclare(d.x, s) }
func (d dispatcher) Open(s *syntax.Open) error                   { return runOpen(d.x, s) }
func (d dispatcher) Fetch(s *syntax.Fetch) error                 { return runFetch(d.x, s) }
func (d dispatcher) Close(s *syntax.Close) error                 { return runClose(d.x, s) }

func (d dispatcher) Prepare(s *syntax.Prepare) error { return runPrepare(d.x, s) }
func (d dispatcher) Execute(s *syntax.Execute) error { return runExecute(d.x, s) }
func (d dispatcher) ExecuteImmediate(s *syntax.ExecuteImmediate) error {
	return runExecuteImmediate(d.x, s)
}
func (d dispatcher) Describe(s *syntax.Describe) error     { return runDescribe(d.x, s) }
func (d dispatcher) Deallocate(s *syntax.Deallocate) error { return runDeallocate(d.x, s) }

func (d dispatcher) Set(s *syntax.Set) error                       { return runSet(d.x, s) }
func (d dispatcher) Show(s *syntax.Show) error                     { return runShow(d.x, s) }
func (d dispatcher) Connect(s *syntax.Connect) error               { return runConnect(d.x, s) }
func (d dispatcher) SetConnection(s *syntax.SetConnection) error   { return runSetConnection(d.x, s) }
func (d dispatcher) Disconnect(s *syntax.Disconnect) error         { return runDisconnect(d.x, s) }
func (d dispatcher) SessionControl(s *syntax.SessionControl) error { return runSessionControl(d.x, s) }
func (d dispatcher) Backup(s *syntax.Backup) error                 { return runBackup(d.x, s) }
func (d dispatcher) Maintenance(s *syntax.Maintenance) error       { return runMaintenance(d.x, s) }
