package catalog

import (
	"fmt"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Spelling marks a type of IDMS whose values are those of another type of ours.
type Spelling string

// The spellings.
const (
	Graphic Spelling = "graphic" // of CHAR or VARCHAR
	Float   Spelling = "float"   // of REAL or DOUBLE PRECISION
)

// SpellingOf returns that for the name of a type, or "".
func SpellingOf(typeName string) Spelling {
	switch typeName {
	case "graphic", "vargraphic":
		return Graphic
	case "float":
		return Float
	}
	return ""
}

// SpeltName returns the name with which a column was declared if it has a Spelling, and otherwise "".
func (c *Column) SpeltName() string {
	switch {
	case c.Spelling == Graphic && c.Type.Kind == types.Char:
		return "GRAPHIC"
	case c.Spelling == Graphic && c.Type.Kind == types.VarChar:
		return "VARGRAPHIC"
	case c.Spelling == Float && (c.Type.Kind == types.Real || c.Type.Kind == types.Double):
		return "FLOAT"
	}
	return ""
}

// SpeltType is SpeltName with the length or precision.
func (c *Column) SpeltType() string {
	switch name := c.SpeltName(); {
	case name == "" || c.Type.Kind == types.Double:
		return name
	case c.Type.Kind == types.Real:
		return name + "(21)"
	default:
		return fmt.Sprintf("%s(%d)", name, c.Type.Length)
	}
}
