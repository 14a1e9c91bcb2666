package syntax

// AlterTable is ALTER TABLE with one or more changes.
type AlterTable struct {
	definition
	IfExists bool
	Name     Name
	Changes  []Alteration
}

// Alteration is one change in ALTER TABLE: a pointer to one of the types below.
type Alteration interface {
	Node
	isAlteration()
}

type alteration struct{ At }

func (alteration) isAlteration() {}

// AddColumn is ADD [COLUMN].
type AddColumn struct {
	alteration
	IfNotExists bool
	Column      *ColumnDef
}

// AddConstraint is ADD with a table constraint.
type AddConstraint struct {
	alteration
	Constraint *Constraint
}

// AddIndex is ADD with a table index.
type AddIndex struct {
	alteration
	Index *IndexDef
}

// DropColumn is DROP [COLUMN].
type DropColumn struct {
	alteration
	IfExists          bool
	Column            Ident
	Cascade, Restrict bool // as in Drop
	Listed            bool // it is one of the list that follows a bare DROP
}

// DropConstraint is DROP CONSTRAINT or, if Name is absent, DROP PRIMARY KEY.
type DropConstraint struct {
	alteration
	IfExists     bool
	Name         Ident
	KeepingIndex bool
	Cascade      bool
}

// DropIndex is DROP INDEX.
type DropIndex struct {
	alteration
	IfExists bool
	Name     Ident
}

// AlterType is ALTER [COLUMN] Column [[SET DATA] TYPE] Type, or the same with MODIFY.
type AlterType struct {
	alteration
	Column Ident
	Type   TypeName
	EBCDIC bool // the code attribute of a text
	Enum   Name // or a domain, in the place of Type, which then tells only whether it has []
	Using  Expr // or nil
}

// AlterDefault is ALTER [COLUMN] Column SET DEFAULT or, if Default is nil, DROP DEFAULT.
type AlterDefault struct {
	alteration
	Column  Ident
	Default *Default
}

// AlterNull is ALTER [COLUMN] Column SET or DROP NOT NULL.
type AlterNull struct {
	alteration
	Column  Ident
	NotNull bool
}

// SetBlockSize is SET BLOCK SIZE, from 1 to 191.
type SetBlockSize struct {
	alteration
	Size int
}

// Rename is RENAME [COLUMN] Column TO To or, if Column is absent, RENAME TO To.
type Rename struct {
	alteration
	Column, To Ident
}

// DropChecks is the DROP CHECK of ALTER TABLE.
type DropChecks struct{ alteration }

// RenameConstraint is RENAME CONSTRAINT.
type RenameConstraint struct {
	alteration
	Name, To Ident
}

// ValidateConstraint is VALIDATE CONSTRAINT.
type ValidateConstraint struct {
	alteration
	Name Ident
}

// AlterTiming is ALTER CONSTRAINT with a new [Timing].
type AlterTiming struct {
	alteration
	Name   Ident
	Timing Timing
}
