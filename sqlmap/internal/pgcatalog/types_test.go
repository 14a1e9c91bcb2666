package pgcatalog

import "testing"

// A client sends the OID 0 for a parameter whose type it leaves open.
func TestEveryTypeHasAnOID(t *testing.T) {
	if found := TypeWithOID(0); found != nil {
		t.Errorf("%s has none", found.Name)
	}
}
