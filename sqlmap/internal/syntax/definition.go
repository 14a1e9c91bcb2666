package syntax

// Definition is a statement that changes the catalog: DDL, GRANT and REVOKE.
type Definition interface {
	Statement
	Define(Definer) (command string, err error)
}

// Definer has a method for each definition, which returns the name of its command.
type Definer interface {
	AccessModule(*AccessModule) (string, error)
	Account(*Account) (string, error)
	AlterObject(*AlterObject) (string, error)
	AlterTable(*AlterTable) (string, error)
	AlterUser(*AlterUser) (string, error)
	Annotate(*Annotate) (string, error)
	Change(*Change) (string, error)
	ChangePassword(*ChangePassword) (string, error)
	CreateCluster(*CreateCluster) (string, error)
	CreateDatabase(*CreateDatabase) (string, error)
	CreateDomain(*CreateDomain) (string, error)
	CreateIndex(*CreateIndex) (string, error)
	CreateSchema(*CreateSchema) (string, error)
	CreateSnapshot(*CreateSnapshot) (string, error)
	CreateSynonym(*CreateSynonym) (string, error)
	CreateTable(*CreateTable) (string, error)
	CreateTableAs(*CreateTableAs) (string, error)
	CreateTableLike(*CreateTableLike) (string, error)
	CreateTablespace(*CreateTablespace) (string, error)
	CreateUser(*CreateUser) (string, error)
	CreateView(*CreateView) (string, error)
	DefaultPrivileges(*DefaultPrivileges) (string, error)
	DefineEnum(*DefineEnum) (string, error)
	DefineSequence(*DefineSequence) (string, error)
	Drop(*Drop) (string, error)
	DropObject(*DropObject) (string, error)
	Grant(*Grant) (string, error)
	GrantRole(*GrantRole) (string, error)
	HandOver(*HandOver) (string, error)
	Owned(*Owned) (string, error)
	Permit(*Permit) (string, error)
	Procedure(*Procedure) (string, error)
	RefreshSnapshot(*RefreshSnapshot) (string, error)
	RenameView(*RenameView) (string, error)
	Role(*Role) (string, error)
	Several(*Several) (string, error)
	SnapshotLog(*SnapshotLog) (string, error)
	Transfer(*Transfer) (string, error)
	Truncate(*Truncate) (string, error)
}

func (s *AccessModule) Define(d Definer) (string, error)      { return d.AccessModule(s) }
func (s *Account) Define(d Definer) (string, error)           { return d.Account(s) }
func (s *AlterObject) Define(d Definer) (string, error)       { return d.AlterObject(s) }
func (s *AlterTable) Define(d Definer) (string, error)        { return d.AlterTable(s) }
func (s *AlterUser) Define(d Definer) (string, error)         { return d.AlterUser(s) }
func (s *Annotate) Define(d Definer) (string, error)          { return d.Annotate(s) }
func (s *Change) Define(d Definer) (string, error)            { return d.Change(s) }
func (s *ChangePassword) Define(d Definer) (string, error)    { return d.ChangePassword(s) }
func (s *CreateCluster) Define(d Definer) (string, error)     { return d.CreateCluster(s) }
func (s *CreateDatabase) Define(d Definer) (string, error)    { return d.CreateDatabase(s) }
func (s *CreateDomain) Define(d Definer) (string, error)      { return d.CreateDomain(s) }
func (s *CreateIndex) Define(d Definer) (string, error)       { return d.CreateIndex(s) }
func (s *CreateSchema) Define(d Definer) (string, error)      { return d.CreateSchema(s) }
func (s *CreateSnapshot) Define(d Definer) (string, error)    { return d.CreateSnapshot(s) }
func (s *CreateSynonym) Define(d Definer) (string, error)     { return d.CreateSynonym(s) }
func (s *CreateTable) Define(d Definer) (string, error)       { return d.CreateTable(s) }
func (s *CreateTableAs) Define(d Definer) (string, error)     { return d.CreateTableAs(s) }
func (s *CreateTableLike) Define(d Definer) (string, error)   { return d.CreateTableLike(s) }
func (s *CreateTablespace) Define(d Definer) (string, error)  { return d.CreateTablespace(s) }
func (s *CreateUser) Define(d Definer) (string, error)        { return d.CreateUser(s) }
func (s *CreateView) Define(d Definer) (string, error)        { return d.CreateView(s) }
func (s *DefaultPrivileges) Define(d Definer) (string, error) { return d.DefaultPrivileges(s) }
func (s *DefineEnum) Define(d Definer) (string, error)        { return d.DefineEnum(s) }
func (s *DefineSequence) Define(d Definer) (string, error)    { return d.DefineSequence(s) }
func (s *Drop) Define(d Definer) (string, error)              { return d.Drop(s) }
func (s *DropObject) Define(d Definer) (string, error)        { return d.DropObject(s) }
func (s *Grant) Define(d Definer) (string, error)             { return d.Grant(s) }
func (s *GrantRole) Define(d Definer) (string, error)         { return d.GrantRole(s) }
func (s *HandOver) Define(d Definer) (string, error)          { return d.HandOver(s) }
func (s *Owned) Define(d Definer) (string, error)             { return d.Owned(s) }
func (s *Permit) Define(d Definer) (string, error)            { return d.Permit(s) }
func (s *Procedure) Define(d Definer) (string, error)         { return d.Procedure(s) }
func (s *RefreshSnapshot) Define(d Definer) (string, error)   { return d.RefreshSnapshot(s) }
func (s *RenameView) Define(d Definer) (string, error)        { return d.RenameView(s) }
func (s *Role) Define(d Definer) (string, error)              { return d.Role(s) }
func (s *Several) Define(d Definer) (string, error)           { return d.Several(s) }
func (s *SnapshotLog) Define(d Definer) (string, error)       { return d.SnapshotLog(s) }
func (s *Transfer) Define(d Definer) (string, error)          { return d.Transfer(s) }
func (s *Truncate) Define(d Definer) (string, error)          { return d.Truncate(s) }

func (s *AccessModule) Accept(v Visitor) error      { return v.Definition(s) }
func (s *Account) Accept(v Visitor) error           { return v.Definition(s) }
func (s *AlterObject) Accept(v Visitor) error       { return v.Definition(s) }
func (s *AlterTable) Accept(v Visitor) error        { return v.Definition(s) }
func (s *AlterUser) Accept(v Visitor) error         { return v.Definition(s) }
func (s *Annotate) Accept(v Visitor) error          { return v.Definition(s) }
func (s *Change) Accept(v Visitor) error            { return v.Definition(s) }
func (s *ChangePassword) Accept(v Visitor) error    { return v.Definition(s) }
func (s *CreateCluster) Accept(v Visitor) error     { return v.Definition(s) }
func (s *CreateDatabase) Accept(v Visitor) error    { return v.Definition(s) }
func (s *CreateDomain) Accept(v Visitor) error      { return v.Definition(s) }
func (s *CreateIndex) Accept(v Visitor) error       { return v.Definition(s) }
func (s *CreateSchema) Accept(v Visitor) error      { return v.Definition(s) }
func (s *CreateSnapshot) Accept(v Visitor) error    { return v.Definition(s) }
func (s *CreateSynonym) Accept(v Visitor) error     { return v.Definition(s) }
func (s *CreateTable) Accept(v Visitor) error       { return v.Definition(s) }
func (s *CreateTableAs) Accept(v Visitor) error     { return v.Definition(s) }
func (s *CreateTableLike) Accept(v Visitor) error   { return v.Definition(s) }
func (s *CreateTablespace) Accept(v Visitor) error  { return v.Definition(s) }
func (s *CreateUser) Accept(v Visitor) error        { return v.Definition(s) }
func (s *CreateView) Accept(v Visitor) error        { return v.Definition(s) }
func (s *DefaultPrivileges) Accept(v Visitor) error { return v.Definition(s) }
func (s *DefineEnum) Accept(v Visitor) error        { return v.Definition(s) }
func (s *DefineSequence) Accept(v Visitor) error    { return v.Definition(s) }
func (s *Drop) Accept(v Visitor) error              { return v.Definition(s) }
func (s *DropObject) Accept(v Visitor) error        { return v.Definition(s) }
func (s *Grant) Accept(v Visitor) error             { return v.Definition(s) }
func (s *GrantRole) Accept(v Visitor) error         { return v.Definition(s) }
func (s *HandOver) Accept(v Visitor) error          { return v.Definition(s) }
func (s *Owned) Accept(v Visitor) error             { return v.Definition(s) }
func (s *Permit) Accept(v Visitor) error            { return v.Definition(s) }
func (s *Procedure) Accept(v Visitor) error         { return v.Definition(s) }
func (s *RefreshSnapshot) Accept(v Visitor) error   { return v.Definition(s) }
func (s *RenameView) Accept(v Visitor) error        { return v.Definition(s) }
func (s *Role) Accept(v Visitor) error              { return v.Definition(s) }
func (s *Several) Accept(v Visitor) error           { return v.Definition(s) }
func (s *SnapshotLog) Accept(v Visitor) error       { return v.Definition(s) }
func (s *Transfer) Accept(v Visitor) error          { return v.Definition(s) }
func (s *Truncate) Accept(v Visitor) error          { return v.Definition(s) }
