package types

import (
	"cmp"
	"encoding/binary"
	"strconv"
	"strings"
)

// Alias names a type of PostgreSQL's catalog that is held as one of our kinds.
// It shows on the wire, and is lost as soon as something is computed from the value.
type Alias uint8

// The aliases. The catalog stores these numbers with a view, so a new one goes at the end.
const (
	NoAlias Alias = iota
	OID
	Name
	Letter // "char"
	XID
	CID
	ACLItem
	NodeTree
	Int2Vector
	OIDVector
	LSN
	AnyArray
	NDistinct
	Dependencies
	MCVList
	RegClass
	RegType
	RegProc
	RegProcedure
	RegNamespace
	RegRole
	RegCollation
	RegOper
	RegOperator
	RegConfig
	RegDictionary
	aliasCount
)

// aliasEntry is the definition of an alias.
type aliasEntry struct {
	held       Type
	name       string
	oid, array uint32
	size       int16
	category   string
}

var aliases = [aliasCount]aliasEntry{
	OID:           {BigIntType, "oid", 26, 1028, 4, "N"},
	Name:          {TextType, "name", 19, 1003, 64, "S"},
	Letter:        {Type{Kind: VarChar, Length: 1}, "char", 18, 1002, 1, "Z"},
	XID:           {BigIntType, "xid", 28, 1011, 4, "U"},
	CID:           {BigIntType, "cid", 29, 1012, 4, "U"},
	ACLItem:       {TextType, "aclitem", 1033, 1034, 12, "U"},
	NodeTree:      {TextType, "pg_node_tree", 194, 1009, -1, "Z"},
	Int2Vector:    {Type{Kind: Array, element: SmallInt}, "int2vector", 22, 1006, -1, "A"},
	OIDVector:     {Type{Kind: Array, element: BigInt}, "oidvector", 30, 1013, -1, "A"},
	LSN:           {TextType, "pg_lsn", 3220, 3221, 8, "U"},
	AnyArray:      {TextType, "anyarray", 2277, 1009, -1, "P"},
	NDistinct:     {TextType, "pg_ndistinct", 3361, 1009, -1, "Z"},
	Dependencies:  {TextType, "pg_dependencies", 3402, 1009, -1, "Z"},
	MCVList:       {TextType, "pg_mcv_list", 5017, 1009, -1, "Z"},
	RegClass:      {Type{Kind: Reg}, "regclass", 2205, 2210, 4, "N"},
	RegType:       {Type{Kind: Reg}, "regtype", 2206, 2211, 4, "N"},
	RegProc:       {Type{Kind: Reg}, "regproc", 24, 1008, 4, "N"},
	RegProcedure:  {Type{Kind: Reg}, "regprocedure", 2202, 2207, 4, "N"},
	RegNamespace:  {Type{Kind: Reg}, "regnamespace", 4089, 4090, 4, "N"},
	RegRole:       {Type{Kind: Reg}, "regrole", 4096, 4097, 4, "N"},
	RegCollation:  {Type{Kind: Reg}, "regcollation", 4191, 4192, 4, "N"},
	RegOper:       {Type{Kind: Reg}, "regoper", 2203, 2208, 4, "N"},
	RegOperator:   {Type{Kind: Reg}, "regoperator", 2204, 2209, 4, "N"},
	RegConfig:     {Type{Kind: Reg}, "regconfig", 3734, 3735, 4, "N"},
	RegDictionary: {Type{Kind: Reg}, "regdictionary", 3769, 3770, 4, "N"},
}

// AliasNamed returns the alias with a name in pg_type, or NoAlias.
func AliasNamed(name string) Alias {
	for a := OID; a < aliasCount; a++ {
		if aliases[a].name == name {
			return a
		}
	}
	return NoAlias
}

func (a Alias) String() string { return aliases[a].name }

// Type returns the type that has the alias.
func (a Alias) Type() Type {
	t := aliases[a].held
	t.alias = a
	return t
}

// isVector reports whether a is the alias of a whole array, and not of its elements.
func (a Alias) isVector() bool { return a == Int2Vector || a == OIDVector }

// ofElements returns the alias that the elements of an array have.
func (a Alias) ofElements() Alias {
	switch a {
	case Int2Vector:
		return NoAlias
	case OIDVector:
		return OID
	}
	return a
}

// Alias returns the alias of t. That of an array is its elements', unless it is a vector.
func (t Type) Alias() Alias { return t.alias }

// Plain returns t without its alias. A Reg keeps it, since it tells what is named.
func (t Type) Plain() Type {
	if t.Kind != Reg && t.element != Reg {
		t.alias = NoAlias
	}
	return t
}

// aliasedPostgres is Postgres for a type with an alias.
func (t Type) aliasedPostgres() PostgresType {
	e := &aliases[t.alias]
	p := PostgresType{OID: e.oid, Name: e.name, Spelling: e.name, Size: e.size, Category: e.category}
	if t.alias == Letter {
		p.Spelling = `"char"`
	}
	if t.Kind == Array && !t.alias.isVector() {
		return PostgresType{OID: e.array, Name: "_" + p.Name, Spelling: p.Spelling + "[]", Size: -1, Category: "A"}
	}
	return p
}

// appendAliasedBinary appends PostgreSQL's binary form, if the alias changes that.
func (t Type) appendAliasedBinary(dst []byte, v Value) (_ []byte, changed bool) {
	switch {
	case t.Kind == Array:
		return dst, false
	case t.Kind == Reg || t.Kind == BigInt:
		return binary.BigEndian.AppendUint32(dst, uint32(v.n)), true
	case t.alias == Letter:
		return append(dst, cmp.Or(v.s, "\x00")[0]), true
	}
	return dst, false
}

// A Reg is the number of an object together with its name, as a regclass or one
// of its kin is. It is ordered by the number, and shown by the name.
func regEntry() entry {
	return entry{
		name:    "REG",
		rep:     RepValue,
		parse:   parseReg,
		format:  Value.Text,
		literal: func(v Value) string { return quote(v.s) },
		compare: func(a, b Value) int { return cmp.Compare(a.n, b.n) },
		outward: Text,
	}
}

// NewReg returns a Reg. Without a name it is shown as its number, and 0 as a dash.
func NewReg(oid uint32, name string) Value {
	switch {
	case oid == 0:
		name = "-"
	case name == "":
		name = strconv.FormatUint(uint64(oid), 10)
	}
	return Value{kind: Reg, n: int64(oid), s: name}
}

// parseReg reads a number. Only the catalog can look up a name.
func parseReg(text string, _ Type) (Value, error) {
	if text == "-" {
		return NewReg(0, ""), nil
	}
	oid, err := strconv.ParseUint(text, 10, 32)
	return NewReg(uint32(oid), ""), numberError(err, text, Reg)
}

// regName returns the name of a Reg type as SQL writes it.
func (t Type) regName() string { return strings.ToUpper(cmp.Or(t.alias, RegClass).String()) }
