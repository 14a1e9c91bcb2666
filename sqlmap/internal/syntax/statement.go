package syntax

// Statement is a whole statement. A node becomes one by calling its own method of
// [Visitor], so a statement that nothing runs does not compile.
type Statement interface {
	Node
	Accept(Visitor) error
}

// statement and definition give a node its position.
type (
	statement  struct{ At }
	definition struct{ At }
)

// Visitor has a method for each statement, and one for all definitions.
type Visitor interface {
	Definition(Definition) error
	Backup(*Backup) error
	Begin(*Begin) error
	Close(*Close) error
	Commit(*Commit) error
	Connect(*Connect) error
	Copy(*Copy) error
	Deallocate(*Deallocate) error
	DeclareCursor(*DeclareCursor) error
	Delete(*Delete) error
	Describe(*Describe) error
	Disconnect(*Disconnect) error
	Display(*Display) error
	Execute(*Execute) error
	ExecuteImmediate(*ExecuteImmediate) error
	ExistsTable(*ExistsTable) error
	Explain(*Explain) error
	Fetch(*Fetch) error
	Insert(*Insert) error
	Locking(*Locking) error
	Maintenance(*Maintenance) error
	Merge(*Merge) error
	Open(*Open) error
	Prepare(*Prepare) error
	Query(*Query) error
	Release(*Release) error
	Rollback(*Rollback) error
	Savepoint(*Savepoint) error
	Sequence(*Sequence) error
	SessionControl(*SessionControl) error
	Set(*Set) error
	SetConnection(*SetConnection) error
	SetConstraints(*SetConstraints) error
	SetTransaction(*SetTransaction) error
	Show(*Show) error
	Temporary(*Temporary) error
	Update(*Update) error
}

func (s *Backup) Accept(v Visitor) error           { return v.Backup(s) }
func (s *Begin) Accept(v Visitor) error            { return v.Begin(s) }
func (s *Close) Accept(v Visitor) error            { return v.Close(s) }
func (s *Commit) Accept(v Visitor) error           { return v.Commit(s) }
func (s *Connect) Accept(v Visitor) error          { return v.Connect(s) }
func (s *Copy) Accept(v Visitor) error             { return v.Copy(s) }
func (s *Deallocate) Accept(v Visitor) error       { return v.Deallocate(s) }
func (s *DeclareCursor) Accept(v Visitor) error    { return v.DeclareCursor(s) }
func (s *Delete) Accept(v Visitor) error           { return v.Delete(s) }
func (s *Describe) Accept(v Visitor) error         { return v.Describe(s) }
func (s *Disconnect) Accept(v Visitor) error       { return v.Disconnect(s) }
func (s *Display) Accept(v Visitor) error          { return v.Display(s) }
func (s *Execute) Accept(v Visitor) error          { return v.Execute(s) }
func (s *ExecuteImmediate) Accept(v Visitor) error { return v.ExecuteImmediate(s) }
func (s *ExistsTable) Accept(v Visitor) error      { return v.ExistsTable(s) }
func (s *Explain) Accept(v Visitor) error          { return v.Explain(s) }
func (s *Fetch) Accept(v Visitor) error            { return v.Fetch(s) }
func (s *Insert) Accept(v Visitor) error           { return v.Insert(s) }
func (s *Locking) Accept(v Visitor) error          { return v.Locking(s) }
func (s *Maintenance) Accept(v Visitor) error      { return v.Maintenance(s) }
func (s *Merge) Accept(v Visitor) error            { return v.Merge(s) }
func (s *Open) Accept(v Visitor) error             { return v.Open(s) }
func (s *Prepare) Accept(v Visitor) error          { return v.Prepare(s) }
func (s *Query) Accept(v Visitor) error            { return v.Query(s) }
func (s *Release) Accept(v Visitor) error          { return v.Release(s) }
func (s *Rollback) Accept(v Visitor) error         { return v.Rollback(s) }
func (s *Savepoint) Accept(v Visitor) error        { return v.Savepoint(s) }
func (s *Sequence) Accept(v Visitor) error         { return v.Sequence(s) }
func (s *SessionControl) Accept(v Visitor) error   { return v.SessionControl(s) }
func (s *Set) Accept(v Visitor) error              { return v.Set(s) }
func (s *SetConnection) Accept(v Visitor) error    { return v.SetConnection(s) }
func (s *SetConstraints) Accept(v Visitor) error   { return v.SetConstraints(s) }
func (s *SetTransaction) Accept(v Visitor) error   { return v.SetTransaction(s) }
func (s *Show) Accept(v Visitor) error             { return v.Show(s) }
func (s *Temporary) Accept(v Visitor) error        { return v.Temporary(s) }
func (s *Update) Accept(v Visitor) error           { return v.Update(s) }
