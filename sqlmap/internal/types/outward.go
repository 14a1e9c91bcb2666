package types

import (
	"cmp"
	"database/sql/driver"
)

// This file gives values to other systems: PostgreSQL's clients and Go programs.

// PostgresType describes one of PostgreSQL's types.
type PostgresType struct {
	OID      uint32
	Name     string // as in pg_type
	Spelling string // as format_type gives it
	Size     int16  // -1 if it varies
	Category string
}

// Kinds returns all kinds but the unknown one.
func Kinds() []Kind {
	var kinds []Kind
	for k := Unknown + 1; k < kindCount; k++ {
		kinds = append(kinds, k)
	}
	return kinds
}

// Outward returns the kind that t has for other systems, whose times end with the day.
func (t Type) Outward() Kind { return cmp.Or(entries[t.Kind].outward, t.Kind) }

// Postgres returns the type that stands for t in PostgreSQL.
func (t Type) Postgres() PostgresType {
	if t.alias != NoAlias {
		return t.aliasedPostgres()
	}
	if t.Kind == Array {
		return t.Element().Postgres().Array()
	}
	if t.Kind.IsComposite() || t.Kind == Inet {
		return entries[t.Kind].postgres
	}
	return entries[t.Outward()].postgres
}

// AppendWireText appends a value that is not NULL in PostgreSQL's text form.
func (t Type) AppendWireText(dst []byte, v Value) []byte {
	if write := entries[t.Kind].wireText; write != nil {
		return write(dst, t, v)
	}
	return append(dst, t.Format(v)...)
}

// AppendWireBinary appends a value that is not NULL in PostgreSQL's binary form.
func (t Type) AppendWireBinary(dst []byte, v Value) []byte {
	if t.alias != NoAlias {
		if written, changed := t.appendAliasedBinary(dst, v); changed {
			return written
		}
	}
	if write := entries[t.Kind].wireBinary; write != nil {
		return write(dst, t, v)
	}
	return t.AppendWireText(dst, v)
}

// GoValue returns a value of type t as database/sql takes it.
func (t Type) GoValue(v Value) driver.Value {
	switch convert := entries[t.Kind].goValue; {
	case v.IsNull():
		return nil
	case convert != nil:
		return convert(t, v)
	}
	return t.Format(v)
}

// Receive returns an argument as a place of type t takes it. A Go value says more than
// most types have room for: a time its zone, a duration its hours, bytes their leading zeros.
func (t Type) Receive(v Value) Value {
	switch {
	case v.kind == t.Kind:
	case v.kind == Binary && t.Filled: // as a number, it has lost the zeros at its start
		return NewBytea(BinaryType(t.Length).Pad(v.s))
	case v.kind == TimestampTZ && t.Kind != TimeTZ:
		return NewTimestamp(v.Micros())
	case v.kind == Bytea && t.Kind == UUID && len(v.s) == UUIDSize:
		v.kind = UUID
	case v.kind == Bytea && t.Kind == UUID:
		return NewText(v.s)
	case v.kind == Bytea:
		return NewBinary([]byte(v.s))
	case v.kind == Interval && t.Kind.IsText():
		v, _ = v.JustifyHours() // a duration has few days
	}
	return v
}
