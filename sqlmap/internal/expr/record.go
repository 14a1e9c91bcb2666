package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// makeRecord takes the names, as an array, and then the values.
var makeRecord = total("row", nil, anyType, func(a values) types.Value {
	return types.NewRecord(a[0].Elements(), a[1:])
}).ofAnyValues()

// Record returns some values as one, with a name for each.
func (b *Builder) Record(names []string, items []Expr) Expr {
	args := make([]Expr, 1, 1+len(items))
	fields, texts := make([]types.RecordField, len(items)), make(values, len(items))
	for i, item := range items {
		item = b.Settle(item)
		args = append(args, item)
		fields[i], texts[i] = types.RecordField{Name: names[i], Type: item.Type()}, types.NewText(names[i])
	}
	args[0] = &Constant{types.NewArray(texts...), arrayType}
	return b.fold(&Call{makeRecord, args, types.RecordOf(fields)})
}

var recordField = total("field", nil, anyType, func(a values) types.Value {
	_, fields := a[0].Fields()
	return fields[a[1].Int()]
})

// Field returns (record).name.
func (b *Builder) Field(record Expr, name string) (Expr, error) {
	if record.Type().Kind != types.Record {
		return nil, sqlerr.New(sqlerr.WrongObjectType, "%s is no row, and has no field %s", record.Type(), name)
	}
	fields := record.Type().RecordFields()
	at := slices.IndexFunc(fields, func(f types.RecordField) bool { return f.Name == name })
	if at < 0 {
		return nil, sqlerr.New(sqlerr.UndefinedColumn, "the value has no field %s", name)
	}
	return b.FieldAt(record, at), nil
}

// FieldAt returns the field of a record at a position from 0.
func (b *Builder) FieldAt(record Expr, at int) Expr {
	return b.fold(&Call{recordField, []Expr{record, intConstant(at)}, record.Type().RecordFields()[at].Type})
}

// commonRecord is CommonType for two records. Their fields are not converted, so
// they must be held alike.
func commonRecord(a, b types.Type) (types.Type, bool) {
	fields, others := a.RecordFields(), b.RecordFields()
	if len(fields) != len(others) {
		return a, false
	}
	for i, other := range others {
		x, y := fields[i].Type, other.Type
		common, ok := CommonType(x, y)
		if !ok || x != y && x.Unbounded() != textType && x.Unbounded() != intType || x.Unbounded() != y.Unbounded() {
			return a, false
		}
		fields[i].Type = common
	}
	return types.RecordOf(fields), true
}
