package syntax

// Statement is a whole statement. The set is sealed: its members are the pointers
// listed in this file, and dispatch_test.go at the module's root finds one that
// nothing runs.
type Statement interface {
	Node
	isStatement()
}

// Definition is a statement that changes the catalog: DDL, GRANT and REVOKE.
type Definition interface {
	Statement
	isDefinition()
}

// statement and definition give a member of the set its position.
type (
	statement  struct{ At }
	definition struct{ At }
)

func (*AccessModule) isStatement()     {}
func (*Account) isStatement()          {}
func (*AlterTable) isStatement()       {}
func (*AlterUser) isStatement()        {}
func (*Annotate) isStatement()         {}
func (*Backup) isStatement()           {}
func (*Begin) isStatement()            {}
func (*Change) isStatement()           {}
func (*ChangePassword) isStatement()   {}
func (*Close) isStatement()            {}
func (*Commit) isStatement()           {}
func (*Connect) isStatement()          {}
func (*Copy) isStatement()             {}
func (*CreateCluster) isStatement()    {}
func (*CreateDatabase) isStatement()   {}
func (*CreateDomain) isStatement()     {}
func (*CreateIndex) isStatement()      {}
func (*CreateSchema) isStatement()     {}
func (*CreateSnapshot) isStatement()   {}
func (*CreateSynonym) isStatement()    {}
func (*CreateTable) isStatement()      {}
func (*CreateTableAs) isStatement()    {}
func (*CreateTableLike) isStatement()  {}
func (*CreateTablespace) isStatement() {}
func (*CreateUser) isStatement()       {}
func (*CreateView) isStatement()       {}
func (*Deallocate) isStatement()       {}
func (*DeclareCursor) isStatement()    {}
func (*Delete) isStatement()           {}
func (*Describe) isStatement()         {}
func (*Disconnect) isStatement()       {}
func (*Display) isStatement()          {}
func (*Drop) isStatement()             {}
func (*DropObject) isStatement()       {}
func (*Execute) isStatement()          {}
func (*ExecuteImmediate) isStatement() {}
func (*ExistsTable) isStatement()      {}
func (*Explain) isStatement()          {}
func (*Fetch) isStatement()            {}
func (*Grant) isStatement()            {}
func (*HandOver) isStatement()         {}
func (*Insert) isStatement()           {}
func (*Locking) isStatement()          {}
func (*Maintenance) isStatement()      {}
func (*Open) isStatement()             {}
func (*Permit) isStatement()           {}
func (*Prepare) isStatement()          {}
func (*Procedure) isStatement()        {}
func (*Query) isStatement()            {}
func (*RefreshSnapshot) isStatement()  {}
func (*Release) isStatement()          {}
func (*RenameView) isStatement()       {}
func (*Rollback) isStatement()         {}
func (*Savepoint) isStatement()        {}
func (*Sequence) isStatement()         {}
func (*SessionControl) isStatement()   {}
func (*Set) isStatement()              {}
func (*SetConnection) isStatement()    {}
func (*SetTransaction) isStatement()   {}
func (*Several) isStatement()          {}
func (*Show) isStatement()             {}
func (*SnapshotLog) isStatement()      {}
func (*Temporary) isStatement()        {}
func (*Transfer) isStatement()         {}
func (*Truncate) isStatement()         {}
func (*Update) isStatement()           {}

func (*AccessModule) isDefinition()     {}
func (*Account) isDefinition()          {}
func (*AlterTable) isDefinition()       {}
func (*AlterUser) isDefinition()        {}
func (*Annotate) isDefinition()         {}
func (*Change) isDefinition()           {}
func (*ChangePassword) isDefinition()   {}
func (*CreateCluster) isDefinition()    {}
func (*CreateDatabase) isDefinition()   {}
func (*CreateDomain) isDefinition()     {}
func (*CreateIndex) isDefinition()      {}
func (*CreateSchema) isDefinition()     {}
func (*CreateSnapshot) isDefinition()   {}
func (*CreateSynonym) isDefinition()    {}
func (*CreateTable) isDefinition()      {}
func (*CreateTableAs) isDefinition()    {}
func (*CreateTableLike) isDefinition()  {}
func (*CreateTablespace) isDefinition() {}
func (*CreateUser) isDefinition()       {}
func (*CreateView) isDefinition()       {}
func (*Drop) isDefinition()             {}
func (*DropObject) isDefinition()       {}
func (*Grant) isDefinition()            {}
func (*HandOver) isDefinition()         {}
func (*Permit) isDefinition()           {}
func (*Procedure) isDefinition()        {}
func (*RefreshSnapshot) isDefinition()  {}
func (*RenameView) isDefinition()       {}
func (*Several) isDefinition()          {}
func (*SnapshotLog) isDefinition()      {}
func (*Transfer) isDefinition()         {}
func (*Truncate) isDefinition()         {}
