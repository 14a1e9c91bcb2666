package dialect

import "github.com/invertadb/inverta/sqlmap/internal/sqlerr"

// Class says how far a feature is from the Adabas SQL Server manual's ANSI subset.
type Class uint8

// The classes, from narrow to wide.
const (
	// Standard features are allowed in every mode.
	Standard Class = iota
	// Extension features are those the Adabas SQL Server manual's "ANSI Specifics" exclude.
	Extension
	// Lifted features are those the Adabas SQL Server manual forbids under "Limitations".
	Lifted
)

// Feature is something that not every mode allows. A package declares the
// features it checks beside the code that checks them.
type Feature struct {
	Class Class
	// Name completes the sentence "... is not allowed in ANSI mode".
	Name string
}

// Feature returns the feature of class c that has the given name.
func (c Class) Feature(name string) Feature { return Feature{Class: c, Name: name} }

// SubtableDelete is DELETE on a subtable, which removes an occurrence.
var SubtableDelete = Lifted.Feature("DELETE on a subtable")

// Allows reports whether the mode has the feature.
func (d *Dialect) Allows(f Feature) bool { return f.Class <= d.Accepts }

// Require returns nil if the mode has the feature, and otherwise an error at
// pos that names a mode which does.
func (d *Dialect) Require(f Feature, pos sqlerr.Pos) error {
	if d.Allows(f) {
		return nil
	}
	other := Inverta
	if Adabas.Allows(f) {
		other = Adabas
	}
	return sqlerr.New(sqlerr.FeatureNotSupported, "%s is not allowed in %s mode", f.Name, d.Name).
		WithHint("SET SQLMODE %s allows it", other.Name).At(pos)
}
