package stream

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
)

// Coverage says which fields of a faulty record were read all the same, so that
// a condition can tell a record of another layout from a damaged one.
type Coverage struct {
	read, spoilt []*fdt.Field
	// Partial is set if the reader did not get to every field.
	Partial bool
}

// Reset starts another record.
func (c *Coverage) Reset() { c.read, c.spoilt, c.Partial = c.read[:0], c.spoilt[:0], false }

// Read notes that the reader got to an elementary field.
func (c *Coverage) Read(f *fdt.Field) { c.read = append(c.read, f) }

// Spoil notes that some value of a field, or of the fields of a group, is missing.
func (c *Coverage) Spoil(f *fdt.Field) { c.spoilt = append(append(c.spoilt, f), f.Members()...) }

// Has reports whether the record has all values of an elementary field. The nil
// Coverage has no field.
func (c *Coverage) Has(f *fdt.Field) bool {
	return c != nil && !slices.Contains(c.spoilt, f) && (!c.Partial || slices.Contains(c.read, f))
}
