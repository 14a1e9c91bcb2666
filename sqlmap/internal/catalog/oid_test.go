package catalog

import "testing"

func TestOIDsAreShortAndDistinct(t *testing.T) {
	owners := map[uint32]ID{}
	for _, file := range []uint64{1, 2, 16383, 16384, 70000, 1 << 24} {
		for view := range 4 {
			cluster := &Cluster{Origin: Generated, FileID: file, View: view}
			for _, short := range []string{"", "AA", "AB", "zz"} {
				id := cluster.derivedID(tableRole, short)
				oid := id.OID()
				if other, taken := owners[oid]; taken || oid >= 1<<31 || oid < firstGeneratedOID {
					t.Errorf("ID %d has the OID %d, as has %d", id, oid, other)
				}
				owners[oid] = id
			}
		}
	}
	if next := NextOID(oidLimit - 1); next != firstHashedOID {
		t.Errorf("after the last OID comes %d", next)
	}
}
