package pgcatalog

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Type is one of PostgreSQL's types.
type Type struct {
	types.PostgresType
	Ours types.Type // as which a parameter of the type is read
}

// Types lists those that clients meet: one for each of ours and for its arrays, and two of the catalog's.
var Types = func() []Type {
	all := []Type{
		{types.PostgresType{OID: 19, Name: "name", Spelling: "name", Size: 64, Category: "S"}, types.TextType},
		{types.PostgresType{OID: 26, Name: "oid", Spelling: "oid", Size: 4, Category: "N"}, types.BigIntType},
	}
	for _, kind := range types.Kinds() {
		t := types.Type{Kind: kind}
		if t.Outward() != kind && !kind.IsJSON() && kind != types.Inet || kind == types.Numeric || kind == types.Binary {
			continue
		}
		postgres := t.Postgres()
		if kind == types.TimestampTZ { // clients declare it for any time that they send
			t = types.TimestampType
		}
		all = append(all, Type{postgres, t}, Type{postgres.Array(), types.ArrayOf(types.Type{Kind: kind})})
	}
	slices.SortFunc(all, func(a, b Type) int { return cmp.Compare(a.OID, b.OID) })
	return all
}()

// TypeWithOID returns a type by its number, or nil.
func TypeWithOID(oid uint32) *Type {
	for i := range Types {
		if Types[i].OID == oid {
			return &Types[i]
		}
	}
	return nil
}

// headerSize is what PostgreSQL adds to each length in a type modifier.
const headerSize = 4

// TypeOf returns the type that stands for one of ours, with its modifier.
func TypeOf(t types.Type) (_ *Type, modifier int32) {
	switch digits, stated := t.Fraction(); {
	case t.Kind == types.Array:
		_, modifier = TypeOf(t.Element())
	case stated && (t.Kind != types.Time || digits < types.MaxFraction): // which is what PostgreSQL means by TIME
		modifier = int32(digits)
	case t.Precision > 0:
		modifier = int32(t.Precision<<16|t.Scale) + headerSize
	case t.Kind.IsText() && t.Length > 0:
		modifier = int32(t.Length) + headerSize
	default:
		modifier = -1
	}
	if t.Alias() != types.NoAlias {
		return &Type{t.Postgres(), t}, -1
	}
	return cmp.Or(TypeWithOID(t.Postgres().OID), &Type{t.Postgres(), t}), modifier
}
