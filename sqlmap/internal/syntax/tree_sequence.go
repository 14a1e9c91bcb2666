package syntax

// DefineSequence is CREATE or ALTER SEQUENCE.
type DefineSequence struct {
	definition
	Alter bool
	// Conditional is IF NOT EXISTS or, with Alter, IF EXISTS.
	Conditional bool
	Name        Name
	Options     SequenceOptions
}

// SequenceOptions are the clauses of a sequence. Those that were not written are nil.
type SequenceOptions struct {
	At
	Type                    *TypeName
	Start, Increment, Cache *int64
	Min, Max                *OptionalNumber // without a number for NO MINVALUE and NO MAXVALUE
	Restart                 *OptionalNumber
	Cycle                   *bool
	OwnedBy                 *Object // a column, or without a Name for NONE
	Name                    *Name   // SEQUENCE NAME, of an identity column
}

// OptionalNumber is a clause whose number may be left out.
type OptionalNumber struct {
	Given  bool
	Number int64
}

// Identity is GENERATED ... AS IDENTITY, or what ALTER COLUMN changes of that.
type Identity struct {
	Generation string // "ALWAYS" or "BY DEFAULT"; "" if it stays as it is
	Options    SequenceOptions
}

// AlterIdentity is ALTER [COLUMN] Column with ADD GENERATED, with SET and RESTART
// or, if Identity is nil, with DROP IDENTITY.
type AlterIdentity struct {
	alteration
	Column        Ident
	Add, IfExists bool
	Identity      *Identity
}

// Overriding says which value an INSERT sets aside for an identity column.
type Overriding uint8

// The choices of Overriding.
const (
	OverridingNothing Overriding = iota
	OverridingSystem             // the column takes the value given
	OverridingUser               // it takes the sequence's
)
