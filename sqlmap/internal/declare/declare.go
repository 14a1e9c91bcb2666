// Package declare binds declarations: it gives types and columns, which the tree
// has as they were written, the meaning of a mode.
package declare

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Type returns the type that a name stands for in a mode.
func Type(t syntax.TypeName, mode *dialect.Dialect) types.Type {
	if t.Type.Kind == types.Array {
		t.Type = t.Type.Element()
		return types.ArrayOf(Type(t, mode))
	}
	if mode.BinaryInBytes && (t.Name == "binary" || t.Name == "bin") {
		return binaryOfBytes(t)
	}
	if !mode.DecimalTypes {
		return t.Type
	}
	switch {
	case isFloat(t) && !t.Sized:
		return types.DoubleType
	case t.Sized:
		return t.Type
	case t.Name == "integer" || t.Name == "int":
		return types.DecimalType(10, 0)
	case t.Name == "smallint" || t.Name == "decimal" || t.Name == "dec":
		return types.DecimalType(5, 0)
	case t.Name == "time":
		return types.ElapsedTimeType
	}
	return t.Type
}

// binaryOfBytes returns a BINARY whose length counts bytes. One that is too long for a number is a string of bytes.
func binaryOfBytes(t syntax.TypeName) types.Type {
	switch bits := 8 * t.Type.Length; {
	case !t.Sized:
		return types.BinaryType(8)
	case bits > types.MaxBinaryBits:
		return types.ByteString(t.Type.Length)
	default:
		return types.BinaryType(bits)
	}
}

func isFloat(t syntax.TypeName) bool { return t.Name == "float" || t.Name == "real" }

// ColumnType is Type for a column, where the mode also chooses the digits that are not written.
func ColumnType(name syntax.TypeName, mode *dialect.Dialect) types.Type {
	if name.Type.Kind == types.Array {
		name.Type = name.Type.Element()
		return types.ArrayOf(ColumnType(name, mode))
	}
	t := Type(name, mode)
	switch {
	case t.IsFree() && !mode.BareNumericKeepsScale && !isFloat(name):
		t.Precision = types.DefaultPrecision
	case t == types.TimeType && mode.BareTimeKeepsFraction:
		t = t.WithFraction(types.MaxFraction)
	}
	return t
}

// Column returns a copy of a column's definition, with what the mode adds to it.
func Column(written *syntax.ColumnDef, mode *dialect.Dialect) *syntax.ColumnDef {
	c := *written
	if c.Settled {
		return &c
	}
	c.Settled = true
	c.Type = ColumnType(syntax.TypeName{Name: c.Spelling, Type: c.Type, Sized: c.Sized}, mode)
	switch {
	case c.Default == nil:
	case c.Default.OfType:
		c.Default = &syntax.Default{At: c.Default.At, Text: typeDefault(c.Type), Mode: c.Default.Mode}
		c.Default.Expr, _ = syntax.ParseExpr(c.Default.Text, mode) // the texts are valid
	case mode.DefaultsAreNotNull && !isNull(c.Default.Expr):
		c.Null = cmp.Or(c.Null, syntax.NotNull)
	}
	return &c
}

func isNull(e syntax.Expr) bool {
	literal, is := e.(*syntax.Literal)
	return is && literal.Kind == syntax.NullLiteral
}

// DomainColumn returns the definition of a column that has a domain, in the
// mode in which that was made.
func DomainColumn(d *catalog.Domain, name string) (*syntax.ColumnDef, error) {
	mode, err := dialect.Lookup(d.Mode)
	if err != nil {
		return nil, err
	}
	written, err := syntax.ParseDomain(d.Text, mode, d.Name, name)
	if err != nil {
		return nil, err
	}
	c := Column(written, mode)
	if c.Default != nil {
		c.Default.Mode = d.Mode
	}
	for _, k := range c.Constraints {
		k.Mode = d.Mode
	}
	return c, nil
}

// typeDefault returns the default that WITH DEFAULT gives a type.
func typeDefault(t types.Type) string {
	switch {
	case t.Kind.IsText():
		return "''"
	case t.Kind.IsComposite():
		return "'{}'"
	case t == types.ElapsedTimeType:
		return "CURRENT_TIME"
	case t.Kind == types.TimeTZ:
		return "CURRENT_TIME"
	case t.Kind == types.TimestampTZ:
		return "CURRENT_TIMESTAMP"
	case t.Kind == types.Bytea:
		return "''"
	case t.Kind == types.Interval:
		return "'0'"
	case t.Kind == types.Inet:
		return "'0.0.0.0/0'"
	case t.Kind == types.UUID:
		return "'00000000-0000-0000-0000-000000000000'"
	case t.Kind.IsDateTime():
		return "CURRENT_" + t.Kind.String()
	}
	return cmp.Or(map[types.Kind]string{types.Boolean: "FALSE", types.Binary: "X'00'"}[t.Kind], "0")
}
