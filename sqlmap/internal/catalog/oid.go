package catalog

import (
	"encoding/binary"
	"hash/fnv"
)

// An OID is an ID as PostgreSQL's clients get it: below 2^31, since many keep it in
// a signed integer. It depends on the ID alone, and so outlasts renames and restarts.
const (
	firstGeneratedOID = 1 << 30 // those below are stored IDs as they are
	firstHashedOID    = 3 << 29 // for what fits neither range
	oidLimit          = 1 << 31
)

// OID returns the number by which PostgreSQL's clients know the object. Two IDs have
// the same only by rare chance, and only among the tables of a file's further DDMs,
// or once a store has defined 16,384 files or objects.
func (id ID) OID() uint32 {
	switch {
	case id < firstGeneratedOID:
		return uint32(id)
	case id >= firstGeneratedID && id-firstGeneratedID < firstHashedOID-firstGeneratedOID:
		return uint32(id - firstGeneratedID + firstGeneratedOID)
	}
	return id.PartOID("")
}

// PartOID returns a number for a part of the object that has no ID of its own.
func (id ID) PartOID(part string) uint32 {
	hash := fnv.New64a()
	_, _ = hash.Write(append(binary.BigEndian.AppendUint64(nil, uint64(id)), part...)) // it cannot fail
	sum := hash.Sum64()
	return firstHashedOID + uint32(sum^sum>>32)%(oidLimit-firstHashedOID)
}

// NextOID returns the number to try if an OID is taken.
func NextOID(oid uint32) uint32 { return max((oid+1)%oidLimit, firstHashedOID) }
