package bind

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file binds rows that stand for one value, and their fields.

var rowValue = dialect.Extension.Feature("a row as a value")

// record binds ROW(...), in which table.* stands for the table's columns.
func (b *exprBinder) record(node *syntax.Row, s *scope) expr.Expr {
	b.require(rowValue)
	var items []expr.Expr
	for _, item := range node.Items {
		if star, is := item.(*syntax.Star); is {
			items = append(items, b.valuesOf(s.table(star.Table).columns)...)
		} else {
			items = append(items, b.expr(item, s))
		}
	}
	return b.recordOf(items)
}

// recordOf returns a row whose fields are named by their positions.
func (b *binding) recordOf(items []expr.Expr) expr.Expr {
	names := make([]string, len(items))
	for i := range names {
		names[i] = fmt.Sprint("f", i+1)
	}
	return b.build.Record(names, items)
}

// valuesOf checks that some columns may be read, and returns their values.
func (b *binding) valuesOf(columns []*column) []expr.Expr {
	values := make([]expr.Expr, len(columns))
	for i, c := range columns {
		values[i] = b.use(c).value
	}
	return values
}

// hasTable reports whether a name without a schema stands for an item of FROM.
func (s *scope) hasTable(name string) bool {
	for ; s != nil; s = s.parent {
		if slices.ContainsFunc(s.tables, func(t *table) bool { return t.name == name }) {
			return true
		}
	}
	return false
}

// wholeRow returns the row of a table as one value, which is NULL where an outer
// join has found none. A query has no SEQNO to tell that by, so there it is any
// row of NULLs.
func (b *binding) wholeRow(t *table) expr.Expr {
	b.require(rowValue)
	values := b.valuesOf(t.columns)
	if t.scalar {
		return values[0]
	}
	row := b.build.Record(namesOf(t.columns), values)
	if !t.optional {
		return row
	}
	if len(t.seqnos) > 0 {
		values = []expr.Expr{t.seqnos[0]}
	}
	missing := make([]expr.Expr, len(values))
	for i, value := range values {
		missing[i] = b.build.IsNull(value, false)
	}
	return must(b.build.Case(nil, []expr.Expr{must(b.build.And(missing...))}, []expr.Expr{expr.NewNull(row.Type())}, row))
}

// field binds (row).name. Of a table, it reads only that column.
func (b *exprBinder) field(node *syntax.FieldSelection, s *scope) expr.Expr {
	if node.All {
		fail(sqlerr.SyntaxError, "(...).* can stand only in a select list")
	}
	if columns := b.fieldColumns(node.Operand, s); columns != nil {
		c := only(columns, node.Name)
		if c == nil {
			fail(sqlerr.UndefinedColumn, "the value has no field %s", node.Name)
		}
		return b.use(c).value
	}
	return must(b.build.Field(b.expr(node.Operand, s), node.Name))
}

// allFields binds (row).*.
func (b *exprBinder) allFields(node *syntax.FieldSelection, s *scope) (columns []*column) {
	for _, c := range b.fieldColumns(node.Operand, s) {
		columns = append(columns, new(*b.use(c)))
	}
	if columns != nil {
		return columns
	}
	row := b.expr(node.Operand, s)
	if row.Type().Kind != types.Record {
		fail(sqlerr.WrongObjectType, "%s is no row, and has no fields", row.Type())
	}
	fields := row.Type().RecordFields()
	for i, value := range b.fieldsOf(row) {
		columns = append(columns, &column{name: fields[i].Name, value: value})
	}
	return columns
}

func (b *binding) fieldsOf(row expr.Expr) (fields []expr.Expr) {
	for i := range row.Type().RecordFields() {
		b.budget.poll()
		check(b.build.Repeat(row))
		fields = append(fields, b.build.FieldAt(row, i))
	}
	return fields
}

// fieldColumns returns the columns of a table or a table function, or nil if the node is neither.
func (b *exprBinder) fieldColumns(node syntax.Expr, s *scope) []*column {
	switch node := node.(type) {
	case *syntax.Call:
		if b.generators.findTableFunction(node.Name.Name) == nil {
			return nil
		}
		rows := b.generators.expansion(node, s)
		if len(rows.Columns) == 1 && rows.Columns[0].DataType.Kind == types.Record {
			return nil
		}
		return columnsFor(rows.Columns)
	case *syntax.ColumnRef:
		if c, _ := s.find(node); c == nil && node.Table.Name == "" && s.hasTable(node.Name) {
			return s.table(syntax.Name{Name: node.Name}).columns
		}
	}
	return nil
}
